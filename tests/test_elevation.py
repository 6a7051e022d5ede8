"""`--elevation`: Vs30 from slopes, shaded relief, and rasters that will not do. All the terrain is synthetic."""

import tracemalloc
import zipfile

import numpy as np
import pytest
import rasterio
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cbook import get_sample_data
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from pyproj import Proj, Transformer

import isomap
from isomap import InputError
from isomap.errors import collect_warnings
from isomap.export.palette import LIGHT, PALETTES, SHADE
from isomap.geo.coastline import on_land
from isomap.geo.grid import Bounds
from isomap.ingest import elevation
from isomap.ingest.elevation import read_elevation
from isomap.job.terrain import vs30_of
from isomap.relations.slope_vs30 import vs30_from_slope
from tests.support import sites_km, synthetic_rows

SECOND = 1 / 3600
# Inland, and in active crust; in a stable continent; on a coast; and on land across 180 degrees.
IRAN, AUSTRALIA, PORTUGAL, CHUKOTKA = (57, 33), (133, -24), (-8.9, 40), (180, 67.5)


def around(place, degrees=0.2):
    return Bounds(place[0] - degrees, place[1] - degrees, place[0] + degrees, place[1] + degrees)


def plane(slope, azimuth=60):
    """Heights by km east and north, rising towards the azimuth."""
    east, north = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
    return lambda x, y: 3000 + 1000 * slope * (east * x + north * y)


def hills(x, y):
    return 900 + 500 * np.sin(x / 3) * np.cos(y / 4) + x


def write(path, heights, place=IRAN, crs=4326, cell=30 * SECOND, cells=100, unit=None, dtype="float32", **profile):
    x, y = (place if crs == 4326 else Transformer.from_crs(4326, crs, always_xy=True).transform(*place))[:2]
    transform = rasterio.Affine(cell, 0, x - cell * cells / 2, 0, -cell, y + cell * cells / 2)
    offsets = cell * (np.arange(cells) + 0.5 - cells / 2)
    lon, lat = Transformer.from_crs(crs, 4326, always_xy=True).transform(*np.meshgrid(x + offsets, y - offsets))
    values = heights(*Proj(proj="aeqd", lon_0=place[0], lat_0=place[1], ellps="WGS84", units="km")(lon, lat))
    bands = np.reshape(values, (-1, cells, cells)).astype(dtype)
    with rasterio.open(
        path, "w", "GTiff", cells, cells, len(bands), f"EPSG:{crs}", transform, dtype, **profile
    ) as file:
        file.write(bands)
        if unit:
            file.set_band_unit(1, unit)
    return path


def scenario(path, place=IRAN, **options):
    usual = {"depth": 10, "magnitude": 6, "bounds": tuple(around(place)), "resolution": 2, "towns": False}
    return isomap.make_scenario(lon=place[0], lat=place[1], elevation=path, **usual | options)


def test_the_tables_give_the_usgss_values():
    slopes = np.array([0, 0.001, 0.005, 0.02, 0.08, 2])
    assert vs30_from_slope(slopes, 0) == pytest.approx([180, 207.3, 258.9, 371.6, 574.8, 900], abs=0.06)
    assert vs30_from_slope(slopes, 1) == pytest.approx([180, 229.8, 321.5, 661.8, 900, 900], abs=0.06)
    assert vs30_from_slope(slopes, 0.25)[3] == pytest.approx(0.75 * 371.6 + 0.25 * 661.8, abs=0.06)
    assert np.isnan(vs30_from_slope(np.array([np.nan]), 0.5)).all()


@pytest.mark.parametrize(
    ("place", "crs", "cell", "cells"),
    [
        pytest.param(IRAN, 4326, 30 * SECOND, 100, id="30 seconds"),
        pytest.param(IRAN, 4326, 7 * SECOND, 300, id="7 seconds"),
        pytest.param(IRAN, 32640, 200, 300, id="UTM"),
        pytest.param(IRAN, 32640, 1000, 100, id="UTM, 1 km"),
        pytest.param(IRAN, 3857, 250, 300, id="Web Mercator"),
        pytest.param((-105, 39), 2232, 800, 300, id="feet on the ground"),
        pytest.param(CHUKOTKA, 4326, 15 * SECOND, 200, id="past 180"),
        pytest.param((-180, 67.5), 4326, 15 * SECOND, 200, id="past -180"),
        pytest.param(CHUKOTKA, 32660, 200, 300, id="UTM across 180"),
        pytest.param(CHUKOTKA, 3413, 200, 400, id="polar, and so turned"),
    ],
)
def test_a_plane_has_its_slope_in_any_crs(tmp_path, place, crs, cell, cells):
    path = write(tmp_path / "z.tif", plane(0.02), place, crs, cell, cells)
    slopes = read_elevation(path, Bounds.checked(around(place))).slopes()
    lon, lat = np.meshgrid(place[0] + np.linspace(-0.1, 0.1, 24), place[1] + np.linspace(-0.1, 0.1, 24))
    assert slopes.at(lon, lat) == pytest.approx(np.full(lon.shape, 0.02), rel=0.03)
    assert slopes.at(lon, lat).mean() == pytest.approx(0.02, rel=0.003)


def test_a_global_raster_is_joined_over_its_seam(tmp_path):
    lon = -180 + (np.arange(43_200) + 0.5) / 120
    heights = np.tile(1000 + 500 * np.clip(lon % 360 - 180, -1, 1), (60, 1)).astype("float32")
    transform = rasterio.Affine(1 / 120, 0, -180, 0, -1 / 120, 67.75)
    with rasterio.open(tmp_path / "z.tif", "w", "GTiff", 43_200, 60, 1, "EPSG:4326", transform, "float32") as file:
        file.write(heights, 1)
        file.set_band_unit(1, "m")
    slopes = read_elevation(tmp_path / "z.tif", around(CHUKOTKA)).slopes()
    metres_a_degree = 42_722
    assert slopes.at(np.array([179.9, 179.999, -179.999, -179.9]), 67.5) == pytest.approx(500 / metres_a_degree, 1e-3)


def test_roughness_within_30_seconds_is_averaged_away_in_bounded_memory(tmp_path, monkeypatch):
    def rough(x, y):
        return plane(0.005)(x, y) + 50 * (-1) ** np.indices(x.shape).sum(axis=0)

    path = write(tmp_path / "z.tif", rough, cell=SECOND / 2, cells=900, unit="m")
    whole = read_elevation(path, around(IRAN, 0.05)).slopes()
    monkeypatch.setattr(elevation, "_CELLS_AT_ONCE", 50_000)
    tracemalloc.start()
    in_pieces = read_elevation(path, around(IRAN, 0.05)).slopes()
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert whole.values[1:-1, 1:-1] == pytest.approx(0.005, rel=0.01)
    assert in_pieces.values == pytest.approx(whole.values, rel=1e-3)
    assert peak_bytes < path.stat().st_size / 2


@pytest.mark.parametrize(("unit", "metres"), [("ft", 0.3048), ("US survey foot", 0.3048), ("cm", 0.01), ("Meters", 1)])
def test_a_stated_unit_is_converted(tmp_path, unit, metres):
    path = write(tmp_path / "z.tif", lambda x, y: plane(0.02)(x, y) / metres, unit=unit)
    assert read_elevation(path, around(IRAN)).slopes().at(*IRAN) == pytest.approx(0.02, rel=1e-3)


def is_ashore(x, y):
    lon, lat = Proj(proj="aeqd", lon_0=PORTUGAL[0], lat_0=PORTUGAL[1], ellps="WGS84", units="km")(x, y, inverse=True)
    return on_land(around(PORTUGAL, 0.5), lon, lat)


@pytest.mark.parametrize("sea", [0, -300, -9999, np.nan])
def test_the_shore_is_no_cliff_and_open_water_is_600(tmp_path, sea):
    path = write(tmp_path / "z.tif", lambda x, y: np.where(is_ashore(x, y), 60 + x, sea), PORTUGAL)
    terrain = read_elevation(path, around(PORTUGAL))
    vs30 = vs30_of(terrain, stable=0)
    assert vs30.values[terrain.is_land].max() == pytest.approx(207.3, abs=0.5)
    westwards = vs30.at(np.arange(-8.8, -9.09, -1 / 120), 40.0)
    first_at_sea = np.isnan(terrain.heights.at(np.arange(-8.8, -9.09, -1 / 120), 40.0)).argmax()
    assert westwards[first_at_sea] < 210
    assert set(np.round(westwards)) == {207, 600}
    assert np.isnan(terrain.relief(around(PORTUGAL)).at(-9.05, 40))


def test_a_map_of_the_open_ocean_is_all_water(tmp_path):
    atlantic = (-40, 30)
    result = scenario(write(tmp_path / "z.tif", lambda x, y: x - 4000, atlantic), atlantic, pictures=False)
    result.save(tmp_path / "out")
    assert (result.field["vs30"] == 600).all() and np.isnan(result.relief.values).all()


def people(x, y):
    return np.random.default_rng(0).lognormal(0, 2, x.shape).clip(0, 5000)


@pytest.mark.parametrize(
    ("heights", "options", "message"),
    [
        (lambda x, y: [hills(x, y) / 10] * 3, {"dtype": "uint8"}, "3 bands, as a picture"),
        (lambda x, y: hills(x, y) / 10, {"dtype": "uint8"}, "as a hillshade"),
        (lambda x, y: np.where(is_ashore(x, y), hills(x, y) / 7, 180), {"place": PORTUGAL}, "sea stands at 180"),
        (lambda x, y: hills(x, y) / 1500, {}, "between -1 and 1"),
        (lambda x, y: 180 + 40 * np.sin(2 * x + y), {}, "grainy"),
        (hills, {"unit": "m/s"}, "its unit is 'm/s'"),
        (hills, {"unit": "people per km2"}, "does not hold heights"),
        (lambda x, y: hills(x, y).clip(180, 900), {}, "highest value, 900, as in a map of Vs30"),
        (people, {}, "population"),
        (lambda x, y: 100 * hills(x, y), {}, "feet or centimetres"),
        (lambda x, y: np.where(x > 5, 32767, hills(x, y)), {}, "no land is 32767 m high"),
        (lambda x, y: np.where(x > 5, 0, hills(x, y)), {}, "0 should be the no-data value"),
        (lambda x, y: 0 * x, {}, "all the land is at 0"),
        (lambda x, y: 0 * x - 1, {"nodata": -1}, "no heights for the land near the map"),
    ],
)
def test_what_is_not_heights_is_refused(tmp_path, heights, options, message):
    with pytest.raises(InputError, match=f"z.tif: .*{message}"):
        read_elevation(write(tmp_path / "z.tif", heights, **options), around(options.get("place", IRAN)))


def test_a_stated_unit_overrules_a_guess(tmp_path):
    path = write(tmp_path / "z.tif", lambda x, y: hills(x, y).clip(180, 900), unit="m")
    assert np.nanmax(read_elevation(path, around(IRAN)).heights.values) == 900


def test_real_heights_raise_no_alarm(tmp_path):
    """Matplotlib installs a model of the Jacksboro fault, in Tennessee, at 3 arc-seconds."""
    with get_sample_data("jacksboro_fault_dem.npz") as sample:
        heights, west, north = sample["elevation"], float(sample["xmin"]), float(max(sample["ymin"], sample["ymax"]))
    transform = rasterio.Affine(3 * SECOND, 0, west, 0, -3 * SECOND, north)
    with rasterio.open(tmp_path / "z.tif", "w", "GTiff", *heights.T.shape, 1, "EPSG:4326", transform, "int16") as file:
        file.write(heights, 1)
    terrain = read_elevation(tmp_path / "z.tif", Bounds(west, north - 0.25, west + 0.3, north))
    assert np.nanmean(terrain.heights.values) == pytest.approx(heights[:300, :360].mean(), rel=0.02)


def test_too_much_is_refused_before_it_is_read(tmp_path):
    transform = rasterio.Affine(1e-5, 0, 56.5, 0, -1e-5, 33.5)
    profile = {"tiled": True, "blockxsize": 4096, "blockysize": 4096, "sparse_ok": True}
    rasterio.open(tmp_path / "z.tif", "w", "GTiff", 10**5, 10**5, 1, "EPSG:4326", transform, "int16", **profile).close()
    with pytest.raises(InputError, match="over the limit of 2,000,000,000"):
        read_elevation(tmp_path / "z.tif", around(IRAN, 0.5))
    with pytest.raises(InputError, match=r"over the limit of 40,000,000 .* --bounds"):
        read_elevation(write(tmp_path / "y.tif", hills), around(IRAN, 30))


@pytest.mark.parametrize(
    ("place", "options", "vs30"), [(IRAN, {}, 371.6), (AUSTRALIA, {}, 661.8), (AUSTRALIA, {"setting": "crust"}, 371.6)]
)
def test_the_crust_at_the_source_chooses_the_table_and_the_motion_is_that_of_its_vs30(tmp_path, place, options, vs30):
    result = scenario(write(tmp_path / "z.tif", plane(0.02), place), place, **options)
    assert result.field["vs30"].to_numpy() == pytest.approx(vs30, rel=2e-3)
    assert not [warning for warning in result.warnings if "z.tif" in warning]
    uniform = scenario(None, place, vs30=vs30, **options)
    assert result.field["pgv"].to_numpy() == pytest.approx(uniform.field["pgv"].to_numpy(), rel=0.02)


@pytest.mark.parametrize(
    ("raster", "options", "message"),
    [
        ({}, {"vs30": 300}, None),
        ({}, {"ground_motion": "table"}, "its Vs30 is not used"),
        ({"cell": 60 * SECOND}, {}, "too coarse for slopes"),
        ({"cells": 24}, {"vs30": 300}, "% of the land on the map, and the rest is not shaded"),
    ],
)
def test_where_it_only_shades(tmp_path, raster, options, message):
    result = scenario(write(tmp_path / "z.tif", hills, **raster), **options)
    said = [warning for warning in result.warnings if "z.tif" in warning or "--elevation" in warning]
    assert [message in warning for warning in said] == [True] * bool(message)
    assert "vs30" not in result.field and np.nanmax(result.relief.values) > 0.5


def test_a_raster_that_covers_part_of_the_map_or_none(tmp_path):
    result = scenario(write(tmp_path / "z.tif", hills, cells=24))
    (said,) = [warning for warning in result.warnings if "z.tif" in warning]
    assert "of the land on the map. The rest is taken as 450 m/s" in said
    with pytest.raises(InputError, match="no heights for the land near the map"):
        scenario(tmp_path / "z.tif", AUSTRALIA)
    # Near enough to be read, but beyond the map.
    beside = write(tmp_path / "y.tif", hills, (22, 41.5), cells=24)
    with pytest.raises(InputError, match="no heights for the land on the map"):
        isomap.make_map(sites_km(synthetic_rows(20, half_width=30)), method="kriging", resolution=5, elevation=beside)


def test_a_name_or_a_crs_in_feet_raises_a_doubt(tmp_path):
    with collect_warnings() as said:
        read_elevation(write(tmp_path / "vs30.tif", hills), around(IRAN))
        read_elevation(write(tmp_path / "z.tif", hills, (-105, 39), 2232, 3000), around((-105, 39)))
    assert "its name suggests something else" in said[0] and "its CRS is in feet" in said[1]


def test_slopes_that_face_away_from_the_north_west_are_darker_in_the_picture(tmp_path):
    def drawn(path):
        canvas = FigureCanvasAgg(Figure((3, 3), dpi=60))
        axes = scenario(path, vs30=400).plot(canvas.figure.add_subplot())
        canvas.draw()
        pixels = np.asarray(canvas.buffer_rgba())[::-1, :, :3].astype(float).sum(axis=2)
        corners = axes.transData.transform([(-13, 13), (13, -13)]).astype(int)
        return np.array([pixels[y - 5 : y + 5, x - 5 : x + 5].mean() for x, y in corners])

    cone = write(tmp_path / "z.tif", lambda x, y: 6000 - 100 * np.hypot(x, y))
    north_west, south_east = drawn(cone) / drawn(None)
    assert north_west > 1 and 1 - SHADE < south_east < 1 - SHADE / 2


def test_the_project_has_the_relief_over_the_zones(tmp_path):
    scenario(write(tmp_path / "z.tif", plane(0.1, azimuth=135)), pictures=False, crs="EPSG:32640").save(
        tmp_path / "out"
    )
    project = zipfile.ZipFile(tmp_path / "out/map.qgz").read("map.qgs").decode()
    assert project.index('source="./relief.tif"') < project.index('source="./isoseismals.geojson"')
    with rasterio.open(tmp_path / "out/relief.tif") as relief, rasterio.open(tmp_path / "out/vs30.tif") as vs30:
        assert next(relief.sample([IRAN]))[0] == pytest.approx(np.tanh(1), abs=0.03)
        assert np.nanmedian(vs30.read(1)) == pytest.approx(620, rel=2e-3)


def cielab(rgb):
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    to_xyz = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
    xyz = linear @ to_xyz.T / to_xyz.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116).T
    return np.column_stack([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("palette", PALETTES)
def test_no_shade_or_light_makes_a_colour_nearer_to_another_degrees(palette):
    colours = np.array([to_rgb(colour) for colour in PALETTES[palette].split()])
    for shaded in (colours * (1 - SHADE), colours * (1 - LIGHT) + LIGHT):
        differences = np.linalg.norm(cielab(shaded)[:, None] - cielab(colours), axis=2)
        assert differences.argmin(axis=1).tolist() == list(range(len(colours)))
