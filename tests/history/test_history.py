import json
import shutil

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from pyproj import Transformer
from scipy.interpolate import RegularGridInterpolator
from scipy.stats import norm

import isomap
from isomap.dates import Date
from isomap.errors import collect_warnings
from tests.history.conftest import PLAIN, TOWN, observed_map, scenario_map
from tests.support import EXAMPLE, ROOT, contents, lonlat

IN_ORDER = ["west", "middle", "east"]
RELEASES = ROOT / "tests/compatibility/releases"


def raster_at(path, lon, lat):
    with rasterio.open(path) as raster:
        x, y = Transformer.from_crs(4326, raster.crs, always_xy=True).transform(lon, lat)
        cells = raster.transform
        columns, rows = (x - cells.c) / cells.a, (y - cells.f) / cells.e
        centres = [np.arange(count) + 0.5 for count in raster.shape]
        return RegularGridInterpolator(centres, raster.read(1).astype(float), bounds_error=False)((rows, columns))[()]


def history(folders, **settings):
    with collect_warnings() as warnings:
        return isomap.make_history(folders, **PLAIN | {"at": TOWN} | settings), " ".join(warnings)


def redated(folder, time, **summary):
    record = json.loads((folder / "run.json").read_text())
    record["summary"] |= {"time": time, **summary}
    (folder / "run.json").write_text(json.dumps(record))


@pytest.fixture(scope="module")
def saved(archive, tmp_path_factory):
    folder = tmp_path_factory.mktemp("history") / "out"
    record = isomap.make_history(archive, resolution=4, format=["gpkg", "kml"]).save(folder)
    (warning,) = record["warnings"]
    assert "mixes real earthquakes with 2 scenarios: west, east" in warning
    return folder


def test_the_region_has_the_highest_of_each_measure_whose_it_is_and_the_expected_counts(archive, saved):
    with rasterio.open(saved / "intensity.tif") as raster:
        lon, lat = map(np.ravel, raster.xy(*map(np.ravel, np.indices(raster.shape))))
    near = (abs(lon - 21.9) < 0.5) & (abs(lat - 39) < 0.25)
    lon, lat = lon[near], lat[near]

    def of_each(layer):
        return np.array([raster_at(archive / name / f"{layer}.tif", lon, lat) for name in IN_ORDER])

    for layer in ("intensity", "pga", "pgv"):
        assert raster_at(saved / f"{layer}.tif", lon, lat) == pytest.approx(of_each(layer).max(axis=0), rel=1e-4)
    strongest = raster_at(saved / "strongest_event.tif", lon, lat).round()
    assert (strongest == of_each("intensity").argmax(axis=0) + 1).all() and len(set(strongest)) > 1
    events = gpd.read_file(saved / "events.geojson", DATE_AS_STRING="YES")
    assert (list(events.event), list(events.date)) == (IN_ORDER, ["1303", "1612-05-26", "1867-02"])
    assert events.strongest_km2.sum() == pytest.approx(gpd.read_file(saved / "isoseismals.geojson").area_km2.sum(), 0.1)
    for degree in (6, 8):
        expected = norm.sf(degree - 0.5, of_each("intensity"), of_each("intensity_std")).sum(axis=0)
        assert raster_at(saved / f"count_{degree}.tif", lon, lat) == pytest.approx(expected, abs=2e-3)


def test_what_rests_on_a_prediction_is_marked(saved):
    predicted = gpd.read_file(saved / "extrapolated.geojson").union_all()
    assert [predicted.contains(shapely.Point(lonlat(x, 0))) for x in (-80, 0, 70)] == [True, False, True]


def test_by_default_the_towns_have_histories_and_charts(saved):
    rows, places = pd.read_csv(saved / "history.csv"), gpd.read_file(saved / "places.geojson").set_index("place")
    assert not rows.duplicated(["place", "event"]).any() and places.index.is_unique
    assert rows.groupby("place").intensity.max().to_dict() == places.intensity.to_dict()
    report = (saved / "report.html").read_text()
    assert 'aria-label="Lamía"' in report
    assert report.count("hazard") == 1 and str(saved.parent.parent) not in report


def test_a_place_keeps_what_was_observed_apart_from_what_is_mapped(archive, cli, tmp_path):
    spots = pd.DataFrame([TOWN, lonlat(0, 400), lonlat(0, -40), lonlat(14, 0), (0, 50)], columns=["lon", "lat"])
    spots.assign(name=["Town", "North", "South", "Town", "Far"]).to_csv(tmp_path / "places.csv", index=False)
    options = ["--places", tmp_path / "places.csv", "--resolution", 8, "--no-pictures"]
    finished = cli("history", archive, *options, "-o", tmp_path / "out")
    assert finished.status == 0 and "No map reaches 1 place, whose shaking is unknown: Far" in finished.err
    rows = pd.read_csv(tmp_path / "out/history.csv", dtype={"date": str}).set_index(["place", "event"])
    town = rows.loc["Town"]
    assert (list(town.index), list(town.basis)) == (IN_ORDER, ["predicted", "data", "predicted"])
    for layer in ("intensity", "intensity_std"):
        mapped = [raster_at(archive / name / f"{layer}.tif", *TOWN) for name in IN_ORDER]
        assert list(town[layer]) == pytest.approx(mapped, abs=0.006)
    assert town.observed.dropna().to_dict() == {"middle": 7} and town.observed_site["middle"] == "'=Town"
    assert rows.loc["Town (2)"].observed.isna().all()
    unfelt, felt = rows.loc["North", "middle"], rows.loc["South", "middle"]
    assert (unfelt.observed_status, unfelt.observed, np.isnan(unfelt.intensity)) == ("not felt", 1, True)
    assert (felt.observed_status, np.isnan(felt.observed)) == ("felt without a degree", True)
    # A scenario's deviation is already that of one place; an observed field's is not.
    widths = (town.intensity_high - town.intensity_low) / (2 * norm.ppf(0.95))
    assert list(widths) == pytest.approx(np.hypot(town.intensity_std, [0, 0.55, 0]), abs=0.01)


def test_a_polygon_has_its_mean_its_maximum_and_its_highest_site(archive):
    box = shapely.box(21.8, 38.8, 22.2, 39.2)
    result, _ = history(archive, at=None, places=gpd.GeoDataFrame({"nom": ["Commune"]}, geometry=[box], crs=4326))
    row = result.history.set_index("event").loc["middle"]
    field = raster_at(archive / "middle/intensity.tif", *np.mgrid[21.8:22.2:99j, 38.8:39.2:99j])
    sites = pd.read_csv(archive / "middle/sites.csv")
    assert (row.place, row.observed) == (
        "Commune",
        sites.intensity[shapely.contains_xy(box, sites.lon, sites.lat)].max(),
    )
    assert [row.intensity, row.intensity_max] == pytest.approx([field.mean(), field.max()], abs=0.06)


def test_ground_beyond_a_map_is_unknown_and_may_hide_the_maximum(maps):
    scenario_map(150, 7.4, "1700", bounds=[23.4, 38.6, 24.2, 39.4]).save(maps / "cut")
    result, _ = history(maps, at=lonlat(110, 0))
    assert "east" in list(result.history.event) and "cut" not in list(result.history.event)
    assert result.places.may_be_higher_in[0] == "cut"
    assert [result.incomplete.contains(shapely.Point(lonlat(x, 0))) for x in (110, 150, -80)] == [True, False, False]
    assert pd.isna(history(maps, at=lonlat(-80, 0))[0].places.may_be_higher_in[0])


@pytest.mark.parametrize(
    ("period", "events", "said"),
    [
        ({}, ["west", "middle", "east"], ""),
        ({"from_": 1303, "to": 1612}, ["west", "middle"], "1 map with no date: east"),
        ({"to": "1612-05-25"}, ["west"], "no date"),
        ({"from_": "1303-06"}, ["west", "middle"], "too vague to be surely in the period: west"),
    ],
)
def test_periods(maps, period, events, said):
    redated(maps / "east", None)
    result, warnings = history(maps, **period)
    assert list(result.events.event) == events and said in warnings


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--from", "1900"], "They run from 1303 to 1867-02"),
        (["--from", "1700", "--to", "1600"], "lies after"),
        (["--to", "26/05/1612"], "--to cannot be '26/05/1612'"),
        (["--from", "1700-02-30"], "not a date"),
        (["--at", "39", "220"], "latitude"),
        (["--bounds", "0", "0", "1", "1"], "no map reaches"),
        (["--places", "nowhere.csv"], "nowhere.csv"),
    ],
)
def test_bad_options(cli, archive, tmp_path, options, cause):
    finished = cli("history", archive, "--resolution", 10, *options, "-o", tmp_path / "out")
    assert finished.status == 2 and cause in finished.err and not (tmp_path / "out").exists()


def test_dates_sort_and_span():
    texts = ["-0373", "0062-02-05", "1577", "1577-03", "1577-03-02", "1700-02-29"]
    assert [str(date) for date in sorted(map(Date.parse, reversed(texts)))] == texts
    assert Date.parse("1577").decimal_year == pytest.approx(1577.5)


def test_scales_differ(maps):
    observed_map("1700", scale="mcs").save(maps / "italian")
    with pytest.raises(isomap.InputError, match=r"MCS \(such as italian\).*--to-scale"):
        history(maps)
    result, warnings = history(maps, to_scale="mmi")
    rows, columns = result.history.set_index("event"), ["intensity", "intensity_std", "observed"]
    assert list(rows.loc["italian", columns]) == pytest.approx(list(rows.loc["middle", columns] * 5 / 6), abs=0.01)
    assert "5/6" in warnings


def test_damaged_and_unfinished_folders_are_named_and_left_out(maps):
    (maps / "east/pga.tif").write_bytes((maps / "east/pga.tif").read_bytes()[:500])
    (maps / "west/run.json").unlink()
    (maps / "middle/intensity.qml").write_text("restyled by its user")
    redated(shutil.copytree(maps / "middle", maps / "edited"), "1700", lon=None)
    result, warnings = history([maps, maps / "misspelt"])
    assert list(result.events.event) == ["middle"] and set(result.left_out) == {"east", "west", "edited", "misspelt"}
    assert "east is left out: its pga.tif is missing or damaged" in warnings
    with pytest.raises(isomap.InputError, match=r"west is left out: its run\.json"):
        history(maps / "west")


def test_a_pooled_folder_gives_no_observed_values(tmp_path):
    observed_map(aggregate=1).save(tmp_path / "pooled")
    (row,) = history(tmp_path / "pooled")[0].history.itertuples()
    assert row.intensity > 6 and pd.isna(row.observed) and pd.isna(row.observed_status)


@pytest.mark.parametrize(
    ("time", "lon", "is_one"),
    [
        ("1612-05-26T07:00:09Z", 22.3, True),
        ("1612-05-26", 22.05, True),
        ("1612-05-26T07:02:00Z", 22, False),
        ("1612-05-26T07:00:00Z", 25, False),
        ("1612-05-27", 22, False),
    ],
)
def test_two_maps_of_one_earthquake_count_once(maps, time, lon, is_one):
    redated(maps / "east", time, lon=lon, lat=39)
    result, warnings = history(maps)
    assert ("east" not in list(result.events.event), "east (as middle)" in warnings) == (is_one, is_one)


def test_a_copy_is_a_duplicate_and_a_set_of_scenarios_is_not(maps, tmp_path):
    shutil.copytree(maps / "west", tmp_path / "elsewhere/west")
    scenario_map(-80, 7.0, "1303").save(maps / "larger")
    folders = [maps, maps / "west", tmp_path / "elsewhere"]
    result, warnings = history(folders)
    assert len(result.events) == 4 and "elsewhere/west (as maps/west)" in warnings
    result, warnings = history(folders, keep_duplicates=True)
    assert len(result.events) == 5 and "counted twice" in warnings


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0"])
def test_the_folders_of_every_release_are_read(release):
    folders = [RELEASES / release / "stored/maps" / name for name in ("observed", "what-if")]
    result, _ = history(folders, at=(20.707, 38.831))
    rows = result.history.set_index("event")
    mapped = [raster_at(folder / "intensity.tif", 20.707, 38.831) for folder in folders]
    assert list(rows.intensity) == pytest.approx(mapped, abs=0.006) and not result.left_out
    assert (list(rows.basis), rows.observed["observed"]) == (["data", "predicted"], 7)


def test_an_older_folder_is_dated_by_its_source_file_or_else_its_name(write, tmp_path):
    source = write('<earthquake lon="20.6" lat="38.8" depth="8" time="1625-06-28T00:00:00Z"/>', "event.xml")
    folder = tmp_path / "16250600_0000_000"
    record = isomap.make_map(EXAMPLE, source=source, method="natural-neighbour", **PLAIN).save(folder)
    del record["summary"]["time"]
    (folder / "run.json").write_text(json.dumps(record))
    result, _ = history(folder, at=(20.707, 38.831))
    assert list(result.history.date) == ["1625-06-28"]
    # Natural neighbour gives no deviation, so it counts whole.
    assert (result.places.count_6[0], result.places.count_8[0], "intensity_std" in result.field) == (1, 0, False)
    source.write_text('<earthquake lon="20.6" lat="38.8" time="2000-01-01T00:00:00Z"/>')
    assert list(history(folder)[0].events.date) == ["1625-06"]


def test_across_the_180th_meridian(tmp_path):
    for lon in (179.6, -179.5):
        isomap.make_scenario(lon=lon, lat=-17, depth=10, magnitude=6.2, **PLAIN).save(tmp_path / str(lon))
    result, _ = history(tmp_path, at=(-179.95, -17))
    assert len(result.history) == 2 and result.grid.bounds.east - result.grid.bounds.west < 5
    assert result.model.predict([179.6, -179.5], -17).intensity.min() > 7 and result.extrapolated is None


def test_cells_that_miss_a_peak_are_warned_of(archive):
    assert "miss the peak" in history(archive, resolution=90)[1]


def test_the_result_does_not_depend_on_the_threads_or_the_order(archive, monkeypatch, tmp_path):
    for threads, order in (("1", IN_ORDER), ("3", IN_ORDER[::-1])):
        monkeypatch.setenv("ISOMAP_THREADS", threads)
        history([archive / name for name in order])[0].save(tmp_path / threads)
        (tmp_path / threads / "run.json").unlink()
    assert contents(tmp_path / "1") == contents(tmp_path / "3")


@pytest.mark.parametrize(("cells", "sizes"), [(10**9, [3]), (1, [1, 1, 1])])
def test_large_maps_are_read_one_at_a_time_however_many_the_threads(archive, monkeypatch, cells, sizes):
    batches = []
    monkeypatch.setenv("ISOMAP_THREADS", "16")
    monkeypatch.setattr("isomap.job.kinds.history._CELLS_AT_ONCE", cells)
    monkeypatch.setattr(
        "isomap.job.kinds.history.thread_map", lambda read, maps: batches.append(maps) or map(read, maps)
    )
    assert list(history(archive)[0].events.event) == IN_ORDER
    assert list(map(len, batches)) == sizes


def test_a_lean_folder_is_small_and_gives_the_same_history(archive, tmp_path):
    outputs = observed_map(lean=True, pictures=True).save(tmp_path / "middle")["outputs"]
    assert {name for name in outputs if not name.endswith(".tif")} <= {
        "isoseismals.geojson",
        "extrapolated.geojson",
        "sites.csv",
    }
    lean, whole = (history(home / "middle")[0] for home in (tmp_path, archive))
    assert lean.history.equals(whole.history) and lean.field.equals(whole.field)
