"""Faults that users report in similar tools. Each test stands for a kind of fault."""

import json
import tracemalloc

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
import xarray as xr

import isomap
from tests.support import EXAMPLE, METHODS, field_of, lonlat, sites_km, synthetic_rows, table_km

KRIGING = METHODS[:2]


def bump(x, y, height, width, size=61):
    column, row = np.meshgrid(np.arange(size), np.arange(size))
    return height * np.exp(-((column - x) ** 2 + (row - y) ** 2) / width**2)


@pytest.mark.parametrize("method", METHODS)
def test_repeated_readings_of_one_place_in_any_order(method):
    rows = np.array([(0, 0, 6), (0, 0, 8), (10, 0, 5), (0, 10, 5)])
    where = lonlat([0, 2, 4], [0, 2, 1])
    first, second = (isomap.fit(sites_km(order), method).predict(*where) for order in (rows, rows[::-1]))
    assert 5.5 < first.intensity[0] <= 7 + 1e-9
    np.testing.assert_allclose(first.intensity, second.intensity, atol=1e-9)
    assert first.std is None or (first.std >= 0).all()


@pytest.mark.parametrize("method", METHODS)
def test_sites_that_all_agree_give_a_flat_field_and_a_warning(method):
    with pytest.warns(isomap.IsomapWarning, match="flat"):
        model = isomap.fit(sites_km([(0, 0, 5), (10, 0, 5), (0, 10, 5), (10, 10, 5), (4, 6, 5)]), method)
    field = model.grid(1)
    # The default method cannot be flat, or a hundredth of a degree at one site would change it all.
    assert abs(field.intensity - 5).max() <= (0.5 if method == "trend-kriging" else 0)
    assert list(isomap.isoseismals(field).label) == ["V"]


@pytest.mark.parametrize("lat", [[39, 39, 39], [39, 39.2, 39.4]])
def test_sites_on_a_line_name_a_method_that_works(lat):
    sites = isomap.read_sites(pd.DataFrame({"lon": [22, 22.2, 22.4], "lat": lat, "intensity": [5, 7, 6]}))
    with pytest.raises(isomap.InputError, match=r"one line.*--method kriging"):
        isomap.fit(sites, "natural-neighbour")
    for method in KRIGING:
        assert 5 < isomap.fit(sites, method).grid(2).intensity.mean() < 7


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("method", METHODS)
def test_one_or_two_sites_are_refused_with_an_alternative(count, method):
    with pytest.raises(isomap.InputError, match=r"too few sites.*isomap scenario"):
        isomap.fit(sites_km([(0, 0, 6), (9, 3, 5)][:count]), method)


def test_memory_is_bounded_by_tiles():
    model = isomap.fit(sites_km(synthetic_rows(300)), "kriging")
    tracemalloc.start()
    cells = model.grid(0.5).intensity.size
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert cells > 400 * 400
    assert peak < 300 * cells * 8 / 4, "a quarter of one matrix of sites by nodes"


def test_an_absurd_grid_is_refused_before_it_is_allocated():
    with pytest.raises(isomap.InputError, match=r"limit.*--resolution"):
        isomap.fit(sites_km(synthetic_rows(10)), "kriging").grid(1e-6)


def test_projected_coordinates_are_refused_with_the_row_and_the_option(cli, write, tmp_path):
    path = write("lon,lat,intensity\n22,39,5\n22.1,39,6\n470000,4280000,7\n22,39.2,6\n")
    status, _, message = cli("map", path, "-o", tmp_path / "out")
    assert status == 2
    assert "sites.csv" in message and "line 4" in message and "--input-crs" in message
    assert not (tmp_path / "out").exists()


def test_the_long_axis_of_anisotropy_is_clockwise_from_north():
    ring = [(80 * np.sin(a), 80 * np.cos(a), 4) for a in np.linspace(0, 2 * np.pi, 12, endpoint=False)]
    variogram = isomap.Variogram(
        "exponential", partial_sill=1, range_km=40, nugget=0, anisotropy_ratio=3, anisotropy_azimuth=30
    )
    model = isomap.fit(sites_km([(0, 0, 9), *ring]), "kriging", variogram=variogram)
    azimuth = np.arange(180)
    around = model.predict(*lonlat(10 * np.sin(np.radians(azimuth)), 10 * np.cos(np.radians(azimuth))))
    assert azimuth[around.intensity.argmax()] == pytest.approx(30, abs=1)


def test_a_lattice_gives_its_plane_over_the_closed_hull():
    model = isomap.fit(sites_km([(x, y, 5 + x + y / 2) for x in (-1, 0, 1) for y in (-1, 0, 1)]), "natural-neighbour")
    x, y = np.meshgrid(np.linspace(-1, 1, 41), np.linspace(-1, 1, 41))
    np.testing.assert_allclose(model.predict(*lonlat(x, y)).intensity, 5 + x + y / 2, atol=1e-7)
    assert np.isnan(model.predict(*lonlat([1.01, 0], [0, -1.01])).intensity).all()


def test_no_gap_beside_a_site_or_among_cocircular_sites():
    angle = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    x, y = np.append(10 * np.sin(angle), 20 * np.sin(angle)), np.append(10 * np.cos(angle), 20 * np.cos(angle))
    model = isomap.fit(sites_km(np.column_stack([x, y, 6 + x / 10])), "natural-neighbour")
    grid_x, grid_y = np.mgrid[-13:13:53j, -13:13:53j].reshape(2, -1)
    for offset in (0, 1e-12, 1e-9, 1e-7):
        east, north = np.append(x + offset, grid_x), np.append(y - offset, grid_y)
        np.testing.assert_allclose(model.predict(*lonlat(east, north)).intensity, 6 + east / 10, atol=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_a_filtered_frame_is_as_good_as_a_fresh_one(method):
    fresh = table_km([(0, 0, 7), (10, 0, 5), (0, 10, 6), (12, 12, 4)])
    filtered = fresh.set_axis([3, 7, 9, 12])
    variants = (isomap.read_sites(fresh), isomap.read_sites(filtered), isomap.read_sites(fresh).set_axis([3, 7, 9, 12]))
    expected, *others = (isomap.fit(sites, method).grid(1) for sites in variants)
    for other in others:
        xr.testing.assert_identical(other, expected)


@pytest.mark.parametrize("method", METHODS)
def test_across_180_degrees_is_the_same_as_ten_degrees_west(method):
    def mapped(lon):
        table = pd.DataFrame({"lon": lon, "lat": [-17, -17, -17.3], "intensity": [7, 6, 5]})
        return isomap.fit(isomap.read_sites(table), method).grid(0.5)

    across, west = mapped([179.8, -179.8, 179.9]), mapped([169.8, 170.2, 169.9])
    assert np.ptp(across.lon.values) < 1
    np.testing.assert_allclose(across.intensity, west.intensity, atol=1e-4)
    zones = isomap.isoseismals(across)
    assert (zones.total_bounds[[0, 2]] == [-180, 180]).all()
    assert (np.ptp(zones.explode().bounds[["minx", "maxx"]].values, axis=1) < 1).all()
    np.testing.assert_allclose(zones.area_km2, isomap.isoseismals(west).area_km2, rtol=1e-3)


def test_a_peak_in_a_corner_gives_quarter_discs_marked_as_cut():
    column, row = np.meshgrid(np.arange(101), np.arange(101))
    zones = isomap.isoseismals(field_of(np.maximum(8.5 - np.hypot(column, row) / 20, 4))).set_index("intensity")
    assert zones.geometry[8].area == pytest.approx(np.pi * 0.2**2 / 4, rel=0.01)
    assert zones.geometry[7].area == pytest.approx(np.pi * (0.4**2 - 0.2**2) / 4, rel=0.01)
    assert zones.truncated.all()
    assert list(isomap.isoseismals(field_of(5 + bump(30, 30, 2, 9))).truncated) == [True, False, False]


@pytest.mark.parametrize("seed", range(5))
def test_nodes_exactly_on_the_levels_give_valid_polygons(seed):
    rng = np.random.default_rng(seed)
    values = np.where(rng.random((30, 30)) < 0.05 * seed, np.nan, rng.integers(8, 16, (30, 30)) / 2)
    zones = isomap.isoseismals(field_of(values))
    assert zones.is_valid.all() and zones.to_crs(2100).is_valid.all()
    assert gpd.GeoDataFrame.from_features(json.loads(zones.to_json())).is_valid.all()
    assert zones.union_all().area == pytest.approx(shapely.area(zones.geometry.values).sum(), rel=1e-9)


def test_a_half_degree_belongs_to_the_higher_zone():
    assert list(isomap.isoseismals(field_of(np.full((5, 5), 6.5))).intensity) == [7]


def test_two_peaks_and_a_pit_give_two_parts_and_one_hole():
    values = 6 + np.minimum(bump(15, 30, 3, 8), 1.2) + np.minimum(bump(45, 30, 3, 8), 1.2) - bump(45, 30, 2.3, 3)
    seven = isomap.isoseismals(field_of(values)).set_index("label").geometry["VII"]
    assert sorted(len(part.interiors) for part in seven.geoms) == [0, 1]
    assert all(part.exterior.is_ccw and not any(hole.is_ccw for hole in part.interiors) for part in seven.geoms)


@pytest.mark.parametrize("min_area", [0, 15])
def test_nested_bands_share_their_edges_and_fill_the_map(min_area):
    values = 4 + bump(30, 30, 5, 15) + np.random.default_rng(0).normal(0, 0.2, (61, 61))
    zones = isomap.isoseismals(field_of(values), min_area_km2=min_area)
    assert shapely.coverage_is_valid(zones.geometry.values)
    assert zones.union_all().symmetric_difference(shapely.box(22, 39, 22.6, 39.6)).area < 1e-12
    frame = gpd.GeoSeries([shapely.box(22, 39, 22.6, 39.6)], crs=4326).to_crs(6933)
    assert zones.area_km2.sum() == pytest.approx(frame.area[0] / 1e6, rel=1e-4)
    assert zones.explode().to_crs(6933).area.min() / 1e6 >= min_area


def test_every_row_is_in_the_output_and_a_flag_is_obeyed(cli, write, tmp_path):
    table = table_km(synthetic_rows(8), nresp=[1, 2, 3, 1, 2, 3, 1, 2], **{"Suspect?": [0] * 7 + [1]})
    assert cli("map", write(table.to_csv(index=False)), "-o", tmp_path / "out", "--no-pictures").status == 0
    assert list(gpd.read_file(tmp_path / "out" / "sites.geojson").status) == ["used"] * 7 + ["flagged"]


@pytest.mark.parametrize("method", KRIGING)
@pytest.mark.parametrize(("column", "sure", "unsure"), [("nresp", 50, 1), ("sigma", 0.2, 1.5), ("quality", "A", "C")])
def test_a_less_certain_site_pulls_less(method, column, sure, unsure):
    rows = synthetic_rows(40)
    rows[0, 2] += 1

    def pulled(own):
        return (
            isomap.fit(sites_km(rows, **{column: [own] + [sure] * 39}), method).predict(*lonlat(*rows[0, :2])).intensity
        )

    assert pulled(unsure) < pulled(sure) - 0.01


def test_blanks_stay_blank_and_motions_rise():
    sites = isomap.read_sites(pd.DataFrame({"lon": [22, 22.1], "lat": [39, 39.1], "intensity": ["", "V"]}))
    assert np.isnan(sites.intensity[0]) and sites.status[0] == "no intensity"
    field = isomap.add_ground_motion(field_of([[1, 6, 12, np.nan]] * 2))
    for measure, unit in (("pga", "g"), ("pgv", "cm/s")):
        low, middle, high, blank = field[measure].values[0]
        assert 0 < low < middle < high and np.isnan(blank)
        assert field[measure].units == unit


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:2100"])
def test_the_written_raster_has_the_model_value_at_each_coordinate(cli, write, tmp_path, crs):
    table = table_km([(x, y, 9 - np.hypot(x + 50, y - 20) / 25) for x in range(-60, 61, 20) for y in (-25, 0, 25)])
    options = ["--method", "kriging", "--crs", crs, "--resolution", 2, "--no-pictures"]
    assert cli("map", write(table.to_csv(index=False)), "-o", tmp_path / "out", *options).status == 0
    with rasterio.open(tmp_path / "out" / "intensity.tif") as raster:
        assert raster.width > 1.5 * raster.height and raster.crs == crs
        values = raster.read(1)
        rows, columns = np.nonzero(np.isfinite(values))
        centres = gpd.GeoSeries.from_xy(*raster.xy(rows, columns), crs=crs).to_crs(4326)
    expected = isomap.fit(isomap.read_sites(table), "kriging").predict(centres.x, centres.y).intensity
    np.testing.assert_allclose(values[rows, columns], expected, atol=1e-5)


def test_no_data_is_tagged_and_survives_conversion_and_overviews(cli, tmp_path):
    options = ["--method", "natural-neighbour", "--resolution", 0.15, "--no-pictures"]
    assert cli("map", EXAMPLE, "-o", tmp_path, *options).status == 0
    with rasterio.open(tmp_path / "intensity.tif") as intensity, rasterio.open(tmp_path / "pga.tif") as pga:
        assert np.isnan(intensity.nodata) and np.isnan(pga.nodata) and pga.units == ("g",)
        assert intensity.read_masks(1)[0, 0] == 0 and (intensity.read_masks(1) == pga.read_masks(1)).all()
        assert intensity.overviews(1)
        overview, whole = intensity.read(1, masked=True, out_shape=(100, 100)), intensity.read(1, masked=True)
    assert whole.min() <= overview.min() <= overview.max() <= whole.max()
