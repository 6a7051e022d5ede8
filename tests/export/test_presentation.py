"""What a reader is shown: geography, evidence, and words."""

import html
import re
from dataclasses import replace
from itertools import combinations

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from defusedxml import ElementTree
from matplotlib.figure import Figure
from scipy.ndimage import map_coordinates

import isomap
from isomap.errors import collect_warnings
from isomap.export.captions import caption
from isomap.export.marks import marks_of
from isomap.export.pictures.lettering import lettering_for
from isomap.export.pictures.picture import write_heading
from isomap.export.pictures.plots import Axis, Chart, Series, laid_out
from isomap.export.pictures.scene import Scene
from isomap.geo.plane import GEOD
from tests.support import EXAMPLE, field_of


@pytest.fixture(scope="module")
def report(varied_folder):
    return html.unescape((varied_folder / "report.html").read_text())


def section(report, heading):
    return report.split(f"<h2>{heading}</h2>")[1].split("<h2>")[0]


def test_each_town_has_what_the_rasters_hold_at_its_place(varied_folder):
    towns = gpd.read_file((varied_folder / "towns.geojson").read_bytes())
    assert {"Lamía", "Kardítsa"} <= set(towns.name) and towns.intensity.is_monotonic_decreasing
    assert towns.set_index("name").population["Lamía"] == pytest.approx(50_000, rel=0.2)
    for name in ("intensity", "intensity_std", "pga", "pgv"):
        with rasterio.MemoryFile((varied_folder / f"{name}.tif").read_bytes()) as file, file.open() as raster:
            x, y = towns.get_coordinates().to_numpy().T
            column, row = (x - raster.bounds.left) / raster.res[0], (raster.bounds.top - y) / raster.res[1]
            between_cells = map_coordinates(raster.read(1), [row - 0.5, column - 0.5], order=1, mode="nearest")
            inland = np.isfinite(between_cells)
            assert inland.mean() > 0.8
            np.testing.assert_allclose(towns[name][inland], between_cells[inland], 2e-3)
    assert set(towns.source) == {"GeoNames (CC BY 4.0)"}


def test_a_town_s_isolation_is_its_distance_to_another_and_spaces_the_names(varied):
    towns = varied.towns
    shown = towns[~(towns.isolation_km < 25)].get_coordinates().to_numpy()
    assert towns.isolation_km.isna().sum() == 1 and len(shown) > 5
    assert min(GEOD.inv(*first, *second)[2] for first, second in combinations(shown, 2)) > 24_700


def test_the_report_lists_the_most_shaken_towns_and_credits_its_geography(report, varied):
    assert varied.towns.name[0] in section(report, "The most shaken towns")
    assert "GeoNames" in report and "GSHHG" in report


def test_the_report_shows_no_folder(report, varied):
    assert "secrets" in varied.command and "secrets" not in report
    assert "isomap map sites.csv stations.csv" in report


def test_the_title_comes_from_the_source_and_the_caption_says_what_was_assumed(varied):
    assert varied.title.startswith("Nowhere") and varied.title.endswith(", 1999-09-07")
    assert "MMI intensity (scale assumed) · trend-kriging of 60 sites, 3 bounds and 1 instrument" in caption(varied)
    told = varied.sites.copy()
    told.attrs["inputs"] = [file | {"scale_source": "option"} for file in told.attrs["inputs"]]
    assert "assumed" not in caption(replace(varied, sites=told))


def test_each_kind_of_row_has_its_mark(varied, varied_folder):
    marks = dict(zip(varied.sites.name, marks_of(varied.sites, varied.model.scale), strict=True))
    expected = {"bounded": "at_most", "felt": "felt", "damaged": "at_least", "blank": "unused"}
    expected |= {"mistyped": "slip", "station": "instrument", "site 1": "site"}
    assert expected.items() <= marks.items()
    places = ElementTree.parse(varied_folder / "map.kml").iterfind(".//{*}Placemark")
    styles = {place.findtext("{*}name"): place.findtext("{*}styleUrl") for place in places}
    assert all(styles[name].startswith(f"#{mark}-") for name, mark in expected.items())


def test_a_slip_is_listed_with_its_cause_and_left_out_of_the_legend(varied, report):
    (cause,) = varied.sites.slip[varied.sites.name == "mistyped"]
    assert cause and cause in section(report, "Likely slips")
    assert varied.legend[-1].number <= varied.zones.intensity.max() + 1 < 12 and 12 not in varied.site_degrees


def test_only_rows_that_gave_nothing_are_set_aside(report):
    listed = section(report, "Rows set aside")
    assert [name for name in ("bounded", "felt", "damaged", "station", "blank") if f"<td>{name}</td>" in listed] == [
        "blank"
    ]


def test_names_on_the_picture_stay_apart_and_inside_the_frame(varied):
    axes = varied.plot(Figure((8, 8)).add_subplot())
    boxes = [text.get_window_extent() for text in axes.texts]
    assert "Lamía" in [text.get_text() for text in axes.texts] and len(boxes) > 12
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert all(axes.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_a_speck_gets_no_numeral(varied):
    lon, lat = varied.grid.bounds.centre
    rings = [shapely.Point(lon, lat).buffer(radius).exterior for radius in (0.4, 0.01)]
    lines = gpd.GeoDataFrame({"label": ["VI", "VII"]}, geometry=rings)
    assert [label for label, _ in Scene.of(varied).line_labels(lines, 8)] == ["VI"]


def test_towns_and_borders_can_be_switched_off(tmp_path):
    """Prespa, where three countries meet."""
    source = {"lon": 21.0, "lat": 40.85, "depth": 10, "magnitude": 5, "resolution": 10, "pictures": False}
    for name, switches in (("modern", {}), ("historical", {"towns": False, "borders": False})):
        result = isomap.make_scenario(**source, **switches, ground_motion="table")
        written = set(result.save(tmp_path / name)["outputs"])
        scene, shown = Scene.of(result), not switches
        assert {"land.geojson", "coast.geojson"} <= written and "isoseismal_strokes.geojson" not in written
        assert ("towns.geojson" in written, "borders.geojson" in written) == (shown, shown)
        assert (scene.towns.empty, scene.borders.is_empty) == (not shown, not shown)


def test_the_whole_world_is_laid_flat(varied):
    zones = isomap.isoseismals(field_of(np.full((18, 36), 3), west=-175, south=-85, step=10))
    scene = Scene.of(replace(varied, zones=zones, field=field_of(np.full((18, 36), 3), -175, -85, 10)))
    assert zones.area_km2.tolist() == pytest.approx([510_065_621.7]) and not zones.truncated.any()
    assert scene.bounds == pytest.approx((-180, -90, 180, 90)) and not scene.is_true_to_scale


def test_a_control_character_leaves_the_svg_valid(varied_folder):
    assert "\x07" not in (varied_folder / "map.svg").read_text()
    assert ElementTree.fromstring((varied_folder / "map.svg").read_bytes(), forbid_dtd=False).tag.endswith("svg")


def test_letters_are_drawn_from_any_font_that_has_them_and_otherwise_warned_of():
    # Matplotlib's STIX has the first and its DejaVu Sans does not; the second is unassigned.
    rare, unknown = "\U0001d49c", "\U000e0fff"
    assert not lettering_for([rare]).is_usual and lettering_for(["Λευκάδα"]).is_usual
    for title, count in ((rare, 0), (unknown, 1)):
        with collect_warnings() as warnings:
            write_heading(Figure(), title, "")
        assert len(warnings) == count


def test_a_chart_puts_a_point_at_its_ticks():
    series = Series("points", [1, 10, 100, 0], [0, 4, 8, 3])
    chart = laid_out(Chart("", "", Axis("", log=True), Axis(""), [series]))
    across, up = ({label: place for place, label in chart[name]} for name in ("x_ticks", "y_ticks"))
    points = re.findall(r"M([\d.]+) ([\d.]+)", chart["series"][0]["path"])
    expected = [(across["1"], up["0"]), (across["10"], up["4"]), (across["100"], up["8"])]
    np.testing.assert_allclose(np.array(points, dtype=float), expected, atol=0.11)


def test_the_svg_s_hatching_is_neither_faint_nor_on_a_ground_of_its_own_colour(varied_folder):
    drawing = ElementTree.fromstring((varied_folder / "map.svg").read_bytes(), forbid_dtd=False)
    hatched = [style for each in drawing.iter() if "fill: url(" in (style := each.get("style", ""))]
    assert hatched and not any("fill-opacity" in style for style in hatched)
    assert {ground.get("fill") for ground in drawing.iterfind(".//{*}pattern/{*}rect")} == {"none"}


@pytest.mark.parametrize(
    ("time", "shown"), [("-0373-01-01T00:00:00", "373"), ("1815-12", "1815-12"), ("1899-09-21T08", "1899-09-21")]
)
def test_a_title_has_as_much_of_the_date_as_is_known(time, shown):
    source = isomap.Origin(20.6, 38.8, 10, 6, name="Helike", time=time)
    title = isomap.make_map(EXAMPLE, source=source, method="kriging", resolution=30, towns=False).title
    assert title.startswith("Helike, ") and shown in title and "T" not in title
