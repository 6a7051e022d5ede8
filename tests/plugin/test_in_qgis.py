"""The plugin, from its zip, in real QGIS."""

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import psutil
import pytest
import rasterio
from pyproj import Transformer

import isomap
from tests.support import EXAMPLE, ROOT

GREEK_GRID = Transformer.from_crs(4326, 2100, always_xy=True)
# The columns lon and lat are stale, and fid is what a GeoPackage would refuse.
URI = "Point?crs=EPSG:2100&field=name:string&field=grade:double&field=lon:double&field=lat:double&field=fid:integer"
SITES = isomap.read_sites(EXAMPLE)[["name", "lon", "lat", "intensity"]].dropna()
ROWS = [
    ["Point({} {})".format(*GREEK_GRID.transform(lon, lat)), f"{name} Λ", intensity, 1.0, 2.0, 7]
    for name, lon, lat, intensity in SITES.itertuples(index=False)
]
POLLUTION = {
    "PYTHONHOME": "/no/such/python",
    "PYTHONPATH": "/usr/lib/python3/dist-packages",
    "PYTHONEXECUTABLE": "/no/such/python",
    "GDAL_DATA": "/usr/share/gdal",
    "PROJ_LIB": "/usr/share/proj",
    "MPLBACKEND": "no-such-backend",
    "DYLD_LIBRARY_PATH": "/no/such/libraries",
    "LD_LIBRARY_PATH": "/no/such/libraries",
}


def layers_in(tree):
    return [leaf for node in tree for leaf in (layers_in(node[2]) if isinstance(node[2], list) else [node])]


def handed_sites(stand_in, **options):
    return isomap.read_sites(stand_in.handed / stand_in.words[1], intensity_column="grade", **options)


def write_raster(path, values, driver="GTiff", crs="EPSG:4326", cell=0.05):
    height, width = values.shape
    place = {"crs": crs, "transform": rasterio.Affine(cell, 0, 18.5, 0, -cell, 41)}
    with rasterio.open(path, "w", driver, width, height, 1, dtype="float32", **place) as raster:
        raster.write(values.astype("float32"), 1)
    return path


@pytest.fixture
def sites(qgis, request):
    if "stand_in" in request.fixturenames:
        request.getfixturevalue("stand_in")
    return qgis.add_scratch_layer("Reports: 2015", URI, ROWS)


@pytest.fixture
def form(sites, tmp_path):
    return {"INPUT": sites, "OUTPUT": tmp_path / "out"}


def test_a_projected_scratch_layer_is_mapped_in_a_polluted_environment_with_people_and_assets(qgis, tmp_path):
    qgis.reset("", POLLUTION)
    out = tmp_path / "Ελλάδα maps"
    hospital = "Point({} {})".format(*GREEK_GRID.transform(20.65, 38.78))
    parameters = {
        "INPUT": qgis.add_scratch_layer("Reports 2015", URI, [*ROWS, [ROWS[0][0], "Unknown", None, 1, 2, 7]]),
        "INTENSITY_COLUMN": "grade",
        "METHOD": "kriging",
        "RESOLUTION": 4,
        "PICTURES": False,
        "POPULATION": qgis.add_raster_layer(write_raster(tmp_path / "people.asc", np.full((90, 90), 10), "AAIGrid")),
        "ASSETS": qgis.add_scratch_layer("Hospitals", "Point?crs=EPSG:2100&field=beds:integer", [[hospital, 80]]),
        "OUTPUT": out,
    }
    said = qgis.run("map", parameters)
    assert said["error"] is None and said["results"]["OUTPUT"] == str(out)
    mapped = pd.read_csv(out / "sites.csv")
    assert mapped.name.tolist() == [row[1] for row in ROWS] + ["Unknown"]
    np.testing.assert_allclose(mapped[["lon", "lat", "intensity"]][:-1], SITES[["lon", "lat", "intensity"]], atol=1e-5)
    assert pd.read_csv(said["results"]["EXPOSURE"]).population.sum() > 0
    assert gpd.read_file(said["results"]["SHAKEN_ASSETS"]).query("beds == 80").intensity.item() > 6
    assert len(said["progress"]) > 2 and "Gridding" in said["steps"]
    assert qgis.tree()[0][0] == "Reports 2015 (map)" and all(layer["valid"] for *_, layer in layers_in(qgis.tree()))


def test_a_clicked_epicentre_makes_a_scenario_from_the_real_dialog(qgis, tmp_path):
    point = "{},{} [EPSG:2100]".format(*GREEK_GRID.transform(20.6, 38.8))
    parameters = {"EPICENTRE": point, "DEPTH": 8, "MAGNITUDE": 6.4, "RESOLUTION": 8, "PICTURES": False}
    log = qgis.run_dialog("scenario", parameters | {"OUTPUT": tmp_path / "out"})
    assert "Execution completed" in log, log
    settings = json.loads((tmp_path / "out/run.json").read_text())["settings"]
    assert [settings[name] for name in ("lon", "lat", "depth", "magnitude")] == pytest.approx([20.6, 38.8, 8, 6.4])
    ((_, _, group),) = qgis.tree()
    assert group == qgis.tree_of_project(tmp_path / "out/map.qgz")


def test_a_location_loads_its_layers_and_gives_a_model_its_numbers_and_its_source(qgis, form, tmp_path):
    results = qgis.run("locate", form | {"INTENSITY_COLUMN": "grade", "DEPTH": 10, "PICTURES": False})["results"]
    origin = isomap.read_origin(results["SOURCE"])
    numbers = [results[name] for name in ("LON", "LAT", "MAGNITUDE", "DEPTH_KM")]
    assert numbers == pytest.approx([origin.lon, origin.lat, origin.magnitude, 10], abs=0.01)
    assert gpd.read_file(results["REGIONS"]).contains(gpd.read_file(results["EPICENTRE"]).geometry[0]).all()
    assert qgis.tree()[0][2] == qgis.tree_of_project(tmp_path / "out/map.qgz")


@pytest.mark.parametrize("name", ["map", "scenario", "locate"])
def test_an_untouched_dialog_adds_no_option(qgis, stand_in, sites, name):
    assert "Execution completed" in qgis.run_dialog(name, {})
    assert stand_in.words == ([name] if name == "scenario" else [name, "Reports_ 2015.geojson"])


def test_each_kind_of_widget_gives_its_setting(qgis, stand_in, form, tmp_path, cli, monkeypatch):
    (source := tmp_path / "event.xml").touch()
    (fault := tmp_path / "fault.txt").touch()
    coast = "Polygon((20 38, 21 38, 21 39, 20 38))"
    form |= {
        "METHOD": "natural-neighbour",
        "FORMAT": ["gpkg", "shakemap"],
        "TOWNS": False,
        "STRICT": True,
        "RESOLUTION": 0.25,
        "TITLE": "-{0} 地震",
        "EPICENTRE": "-72.5,-36.1 [EPSG:4326]",
        "BOUNDS": "-74,-71,-38,-35 [EPSG:4326]",
        "CRS": "EPSG:32719",
        "SOURCE": source,
        "SOURCE_2": fault,
        "PROBABILITY": "6,7",
        "CODE": "HD=8.5; D=6",
        "NAME_COLUMN": "name",
        "MASK_LAYER": qgis.add_scratch_layer("Coast", "Polygon?crs=EPSG:4326", [[coast]]),
    }
    assert "Execution completed" in qgis.run_dialog("map", form)
    given = []
    monkeypatch.setattr("isomap.cli.mapping.make_output", lambda settings, _: given.append(settings))
    assert cli(*stand_in.calls[-1]["words"]).status == 0
    assert given[0].model_dump(exclude_defaults=True) == {
        "sites": ["Reports_ 2015.geojson"],
        "method": "natural-neighbour",
        "format": ["gpkg", "shakemap"],
        "towns": False,
        "strict": True,
        "resolution": 0.25,
        "title": "-{0} 地震",
        "epicentre": (-72.5, -36.1),
        "bounds": (-74, -38, -71, -35),
        "crs": "EPSG:32719",
        "source": [str(source), str(fault)],
        "probability": [6, 7],
        "code": ["HD=8.5", "D=6"],
        "name_column": "name",
        "mask": "Coast.geojson",
    }


def test_bounds_drawn_across_180_degrees_stay_small(qgis, stand_in, form):
    (west, east), (south, north) = Transformer.from_crs(4326, 3832, always_xy=True).transform([178, -178], [-20, -16])
    qgis.run("map", form | {"BOUNDS": f"{west},{east},{south},{north} [EPSG:3832]", "LOAD": False})
    assert list(map(float, stand_in.words[-4:])) == pytest.approx([178, -20, -178, -16])


@pytest.mark.parametrize(
    ("state", "expected"),
    [
        ({"subset": "grade >= 7"}, [row for row in ROWS if row[2] >= 7]),
        ({"selected": [1, 2, 5]}, [ROWS[0], ROWS[1], ROWS[4]]),
        ({"uncommitted": [[ROWS[0][0], "Typed", 9, 1, 2, 7]]}, [*ROWS, [None, "Typed"]]),
    ],
    ids=["filtered", "selected", "uncommitted"],
)
def test_isomap_gets_the_features_that_the_analyst_sees(qgis, stand_in, tmp_path, state, expected):
    form = {"INPUT": qgis.add_scratch_layer("sites", URI, ROWS, **state), "OUTPUT": tmp_path / "out", "LOAD": False}
    qgis.run("map", form, selected_only="selected" in state)
    assert sorted(handed_sites(stand_in).name) == sorted(row[1] for row in expected)


def test_a_table_without_geometry_and_a_feature_without_one_are_handed_over(qgis, stand_in, tmp_path):
    form = {"OUTPUT": tmp_path / "out", "LOAD": False}
    SITES.rename(columns={"intensity": "grade"}).to_csv(tmp_path / "table.csv", index=False)
    qgis.run("map", form | {"INPUT": tmp_path / "table.csv"})
    assert handed_sites(stand_in).lon.tolist() == SITES.lon.tolist()
    qgis.run("map", form | {"INPUT": qgis.add_scratch_layer("sites", URI, [*ROWS, ["", "Nowhere", 5, 1, 2, 7]])})
    assert handed_sites(stand_in).status.tolist() == ["used"] * len(ROWS) + ["no coordinates"]


@pytest.mark.parametrize("layer_crs", ["crs=EPSG:2100&", "crs=EPSG:3857&", "crs=&"], ids=["right", "wrong", "none"])
def test_a_crs_stated_in_the_form_is_that_of_the_layer_s_own_coordinates(qgis, stand_in, tmp_path, layer_crs):
    layer = qgis.add_scratch_layer("sites", URI.replace("crs=EPSG:2100&", layer_crs), ROWS)
    qgis.run("map", {"INPUT": layer, "INPUT_CRS": "EPSG:2100", "OUTPUT": tmp_path / "out", "LOAD": False})
    assert stand_in.words[2:] == ["--input-crs=EPSG:2100"]
    np.testing.assert_allclose(handed_sites(stand_in, input_crs="EPSG:2100").lon, SITES.lon, atol=1e-5)


def test_a_geotiff_is_read_in_place_unless_qgis_knows_more_than_its_file(qgis, stand_in, form, tmp_path):
    path = write_raster(tmp_path / "people.tif", np.array([[1, 2], [9999, 4]]))
    qgis.run("map", form | {"POPULATION": qgis.add_raster_layer(path), "LOAD": False})
    assert f"--population={path}" in stand_in.words
    qgis.run("map", form | {"POPULATION": qgis.add_raster_layer(path, "EPSG:4121", 9999), "LOAD": False})
    with rasterio.open(stand_in.handed / "people.tif") as copy, rasterio.open(path) as original:
        assert copy.read(1, masked=True).tolist() == [[1, 2], [None, 4]] and copy.crs.to_epsg() == 4121
        assert copy.transform.almost_equals(original.transform)


def test_the_layers_load_as_the_folder_s_project_has_them_and_only_when_asked(qgis, stand_in, form, tmp_path):
    qgis.run("map", form, load=False)
    qgis.run("map", form | {"LOAD": False})
    assert len(qgis.tree()) == 1
    qgis.run("map", form)
    group, own = qgis.tree()
    assert (
        group == ["Lefkada (map)", True, qgis.tree_of_project(tmp_path / "out/map.qgz")] and own[0] == "Reports: 2015"
    )


def test_the_land_does_not_cover_the_analyst_s_own_base_map(qgis, stand_in, form, tmp_path):
    qgis.add_raster_layer(write_raster(tmp_path / "relief.tif", np.ones((2, 2))))
    qgis.run("map", form)
    assert [name for name, is_checked, _ in qgis.tree()[0][2] if not is_checked] == ["Geography", "Land"]


def test_a_second_run_replaces_the_group_of_its_folder_and_no_other(qgis, stand_in, form, tmp_path):
    qgis.run("map", form | {"OUTPUT": tmp_path / "other"})
    qgis.run("map", form)
    stand_in.acts("""
shutil.copytree(home / "folder", out := sys.argv[-1].partition("=")[2], dirs_exist_ok=True)
zones = json.loads((path := pathlib.Path(out, "isoseismals.geojson")).read_text())
path.unlink()
path.write_text(json.dumps(zones | {"features": zones["features"][:1]}))
sys.exit()""")
    qgis.run("map", form)
    assert len(qgis.tree()) == 3 and all(is_checked for _, is_checked, _ in qgis.tree()[0][2])
    zones = {
        layer["source"]: layer["count"] for *_, layer in layers_in(qgis.tree()) if "isoseismals." in layer["source"]
    }
    assert zones[str(tmp_path / "out/isoseismals.geojson")] == 1 < zones[str(tmp_path / "other/isoseismals.geojson")]


def test_it_is_a_step_of_a_saved_model(qgis, stand_in, sites, tmp_path, mapped_folder):
    assert qgis.run_model_in_background(sites, tmp_path / "out") is True
    assert len(handed_sites(stand_in)) == (SITES.intensity > 5).sum() and "--method=kriging" in stand_in.words
    zones = gpd.read_file(mapped_folder / "isoseismals.geojson")
    assert gpd.read_file(tmp_path / "out-centres.geojson").intensity.tolist() == zones.intensity.tolist()
    assert qgis.tree()[0][0] == "Lefkada (map)"


def test_a_batch_goes_on_after_a_failure_and_gives_each_row_its_group(qgis, stand_in, sites, tmp_path):
    stand_in.acts("if '--title=bad' in sys.argv: sys.exit('error: too few sites.')")
    log = qgis.run_batch(
        "map", [{"INPUT": sites, "TITLE": name, "OUTPUT": tmp_path / name} for name in ("a", "bad", "c")]
    )
    assert "too few sites." in log and "1 executions failed" in log and "Traceback" not in log
    assert [call["words"][2:-1] for call in stand_in.calls] == [["--title=a"], ["--title=bad"], ["--title=c"]]
    assert [node[0] for node in qgis.tree()] == ["Lefkada (map)", "Lefkada (map)", "Reports: 2015"]


def test_progress_only_rises_and_warnings_name_the_dialog_s_fields(qgis, stand_in, form):
    lines = [f"progress: {step} {done}/2" for step in ("Fitting", "Gridding", "Gridding") for done in (0, 1)]
    stand_in.acts(f"print(*{lines}, 'warning: Far reports. --bounds can widen the map; --unknown cannot.', sep='\\n')")
    said = qgis.run("map", form, load=False)
    assert said["steps"][1:] == ["Fitting", "Gridding"]
    assert said["progress"] == sorted(said["progress"]) and len(said["progress"]) >= 6 and said["progress"][-1] == 100
    assert said["warnings"] == ["Far reports. “Bounds” can widen the map; --unknown cannot."]


@pytest.mark.parametrize(
    ("act", "message"),
    [
        ("print('error: name it with --intensity-column.'); sys.exit(2)", "name it with “Intensity field”."),
        ("os.kill(os.getpid(), 9)", "perhaps for lack of memory"),
        ("sys.exit('Error: No such option: --towns')", "install its zip again"),
    ],
    ids=["bad input", "killed", "another version"],
)
def test_a_failure_is_one_plain_message_and_loads_nothing(qgis, stand_in, form, act, message):
    stand_in.acts(act)
    error = qgis.run("map", form)["error"]
    assert message in error and "Traceback" not in error and len(qgis.tree()) == 1


def test_what_the_plugin_itself_refuses_is_plain_too(qgis, stand_in, form):
    coast = qgis.add_scratch_layer("Coast", "Polygon?crs=EPSG:4326", [["Polygon((20 38, 21 38, 21 39, 20 38))"]])
    both = qgis.run("map", form | {"MASK": "land", "MASK_LAYER": coast})
    assert both["error"] == "Give “Mask” or “Mask, from a layer”, not both."
    empty = qgis.add_scratch_layer("Strong", URI, ROWS, subset="grade > 12")
    assert "“Strong” has no features" in qgis.run("map", form | {"INPUT": empty})["error"]
    stand_in.program.unlink()
    assert "could not be started: No such file" in qgis.run("map", form)["error"]


def test_the_dialog_s_cancel_button_ends_isomap_and_the_processes_that_it_forked(qgis, stand_in, form, tmp_path):
    stand_in.acts("""
if not (child := os.fork()):
    time.sleep(600)
(home / "child").write_text(str(child))
print("progress: Gridding 0/9", flush=True)
time.sleep(600)""")
    log = qgis.run_dialog("map", form, cancel_at="Gridding")
    assert "Cancelled." in log and len(qgis.tree()) == 1 and not (tmp_path / "out").exists()
    for pid in (stand_in.calls[0]["pid"], int((stand_in.program.parent / "child").read_text())):
        assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_qgis_s_variables_and_its_folders_on_the_path_are_kept_out(qgis, stand_in, tmp_path):
    path = f"{tmp_path}/OSGeo4W/bin:{tmp_path}/OSGeo4W-tools:/usr/bin:/bin"
    qgis.reset(stand_in.program, POLLUTION | {"OSGEO4W_ROOT": f"{tmp_path}/OSGeo4W", "PATH": path, "LANGUAGE": "el"})
    qgis.run("scenario", {"OUTPUT": tmp_path / "out", "LOAD": False})
    environment = stand_in.calls[0]["environment"]
    assert environment.keys().isdisjoint([*POLLUTION, "QT_QPA_PLATFORM"]) and environment["LANGUAGE"] == "el"
    assert environment["PATH"].split(":") == [str(stand_in.program.parent), *path.split(":")[1:]]


def test_an_isomap_in_qgis_s_own_python_keeps_the_variables_that_it_needs(qgis, stand_in, tmp_path):
    needed = {"OSGEO4W_ROOT": str(tmp_path), "PYTHONHOME": f"{tmp_path}/apps/Python312", "PATH": f"{tmp_path}/bin"}
    qgis.reset(stand_in.program, needed)
    qgis.run("scenario", {"OUTPUT": tmp_path / "out", "LOAD": False})
    assert stand_in.calls[0]["environment"].items() >= needed.items()


def test_it_unloads_and_loads_again_as_qgis_process_does(qgis):
    assert qgis.reload() == [f"isomap:{name}" for name in ("fetch", "history", "locate", "map", "scenario")]


def test_a_history_of_a_folder_of_maps(qgis, tmp_path):
    maps = ROOT / "tests/compatibility/releases/0.2.0/stored/maps"
    place = "{}, {} [EPSG:2100]".format(*GREEK_GRID.transform(20.707, 38.831))
    outcome = qgis.run("history", {"INPUT": maps, "AT": place, "PICTURES": False, "OUTPUT": tmp_path / "out"})
    assert pd.read_csv(outcome["results"]["HISTORY"]).observed.max() == 7
    assert {"Earthquakes", "Places", "Strongest earthquake"} <= {layer[0] for layer in layers_in(qgis.tree())}


def test_an_identifier_gives_a_map(qgis, service, tmp_path):
    service.add("us1")
    form = {"SERVICE": service.address, "RESOLUTION": 10, "PICTURES": False, "OUTPUT": tmp_path / "out"}
    assert "no such event" in qgis.run("fetch", form | {"IDENTIFIER": "usgs:us2"})["error"]
    results = qgis.run("fetch", form | {"IDENTIFIER": "usgs:us1"})["results"]
    assert (
        gpd.read_file(results["ISOSEISMALS"]).intensity.max() >= 6 and (tmp_path / "out/events/us1/fetch.json").exists()
    )
