import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.parse import unquote

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from defusedxml import ElementTree
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import isomap
from isomap.export.palette import PALETTES
from tests.support import EXAMPLE, contents, shared

MARKUP = "</script><img src=x onerror=\"document.title='hacked'\"> $\\x$ & ]]>"
FORMULA = "=1+1"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    home = tmp_path_factory.mktemp("products")
    table = pd.read_csv(EXAMPLE, comment="#")
    table.loc[[3, 5], "name"] = MARKUP, FORMULA
    table.loc[len(table)] = [MARKUP, np.nan, np.nan, "V"]
    table.assign(fid="x").to_csv(home / "sites.csv", index=False)
    options = ["--format", "gpkg,shp,kml,pdf,svg", "--title", MARKUP, "--resolution", "1", "--probability", "7"]
    source = ["--epicentre", "20.58", "38.76", "--magnitude", "6.4", "--arias"]
    subprocess.run(
        [sys.executable, "-m", "isomap", "map", home / "sites.csv", "-o", home / "out", *options, *source], check=True
    )
    return home / "out"


def test_the_record_vouches_for_the_input_and_every_output(folder):
    record = json.loads((folder / "run.json").read_text())
    assert record["format_version"] == 1 and record["sites"]["set_aside"] == {
        "felt without a degree": 1,
        "no coordinates": 1,
    }
    assert record["inputs"][0]["sha256"] == hashlib.sha256((folder.parent / "sites.csv").read_bytes()).hexdigest()
    files = {name: hashlib.sha256(data).hexdigest() for name, data in contents(folder).items() if name[0] != "."}
    assert record["outputs"] | {"run.json": files["run.json"]} == files


def test_the_recorded_command_gives_the_same_bytes(folder, cli, tmp_path):
    assert cli(*shlex.split(json.loads((folder / "run.json").read_text())["command"])[1:-1], tmp_path).status == 0
    again, first = contents(tmp_path), contents(folder)
    assert [name for name in first if again[name] != first[name]] == []


def test_rasters_are_cloud_optimised_and_agree_with_the_netcdf(folder):
    with xr.open_dataset(folder / "field.nc") as field:
        for name in ("intensity", "intensity_std", "pga", "pga_std", "pgv", "pgv_std", "probability_7", "arias"):
            with rasterio.open(folder / f"{name}.tif") as raster:
                assert raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG" and raster.dtypes == ("float32",)
                np.testing.assert_array_equal(raster.read(1)[::-1], field[name])
                assert raster.tags().get("relation") == field[name].attrs.get("relation")
                assert ("Kotha 2020" in raster.tags().get("relation", "")) == name.startswith("pg")
        assert (
            isomap.isoseismals(field).area_km2.tolist()
            == gpd.read_file(folder / "isoseismals.geojson").area_km2.tolist()
        )


def test_geojson_is_strict(folder):
    for path in folder.glob("*.geojson"):
        document = json.loads(path.read_bytes(), parse_constant=pytest.fail)
        assert "crs" not in document and document["features"]


@pytest.mark.parametrize(("file", "layer"), [("map.gpkg", "sites"), ("sites.shp", None), ("sites.geojson", None)])
def test_names_survive_in_every_vector_format(folder, file, layer):
    assert gpd.read_file(folder / file, layer=layer).name[[0, 3, 5]].tolist() == ["Λευκάδα", MARKUP, FORMULA]


def test_markup_stays_text_in_xml_and_a_formula_in_csv(folder):
    assert MARKUP in [element.text for element in ElementTree.parse(folder / "map.kml").iter()]
    assert ElementTree.fromstring(zipfile.ZipFile(folder / "map.qgz").read("map.qgs")).findtext("title") == MARKUP
    table = pd.read_csv(folder / "sites.csv")
    assert table.name[5] == "'" + FORMULA and table.status.iloc[-1] == "no coordinates"


def test_its_own_sites_are_read_back_alike(folder):
    columns = ["lon", "lat", "intensity", "uncertainty", "status"]
    expected = isomap.read_sites(folder.parent / "sites.csv")[columns]
    pd.testing.assert_frame_equal(isomap.read_sites(folder / "sites.csv")[columns], expected)
    pd.testing.assert_frame_equal(isomap.read_sites(folder / "sites.geojson")[columns], expected[:-1])


def test_the_picture_is_painted_in_the_colours_of_its_zones(folder):
    pixels = imread(folder / "map.png")[..., :3]
    for colour in ("#ffff00", "#ffc800", "#7aff93"):
        assert (np.abs(pixels - to_rgb(colour)).max(axis=-1) < 0.01).mean() > 0.003


def test_the_colour_blind_palette_darkens_at_every_degree():
    luminance = [np.dot(np.power(to_rgb(c), 2.2), [0.2126, 0.7152, 0.0722]) for c in PALETTES["colour-blind"].split()]
    assert len(luminance) == 12 and (np.diff(luminance) < 0).all()


def test_qgis_opens_every_layer_styled(folder, tmp_path):
    check = shared("tools", "qgis_check.py")
    if not Path("/usr/lib/python3/dist-packages/qgis").exists():
        pytest.skip("needs Debian's python3-qgis")
    lines = subprocess.run(
        ["/usr/bin/python3", check, folder, tmp_path / "a.png"], check=True, capture_output=True, text=True
    ).stdout
    assert "WARN" not in lines and "ok   map.qgz valid=True" in lines
    assert all("field.nc" in line for line in lines.splitlines() if "default_style=False" in line)


PROBE = """<script>
const found = {}, box = () => map.getAttribute("viewBox").split(" ").map(Number);
const shown = (part) => getComputedStyle(document.querySelector(`#map [data-part=${part}]`)).display !== "none";
found.details = [...document.querySelectorAll("#sites circle")].map((site) => {
  site.dispatchEvent(new MouseEvent("click"));
  return document.getElementById("details").textContent;
});
const [west, , width] = box();
map.dispatchEvent(new PointerEvent("pointerdown", { clientX: 100, clientY: 100 }));
dispatchEvent(new PointerEvent("pointermove", { clientX: 160, clientY: 100 }));
found.panned = box()[0] < west;
map.dispatchEvent(new WheelEvent("wheel", { deltaY: -1, clientX: 200, clientY: 300 }));
found.zoomed = box()[2] < width;
found.before = ["zones", "pga", "sites"].map(shown);
for (const layer of ["pga", "sites"]) document.querySelector(`input[data-layer=${layer}]`).click();
found.after = ["zones", "pga", "sites"].map(shown);
found.title = document.title;
found.links = [...document.querySelectorAll("[src], [href]")]
  .map((e) => (e.getAttribute("src") || e.getAttribute("href")).slice(0, 5));
document.body.textContent = "FOUND" + encodeURIComponent(JSON.stringify(found));
</script>"""


def test_the_report_works_in_a_browser(folder, tmp_path):
    if not (browser := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs Chromium")
    page = tmp_path / "report.html"
    page.write_bytes((folder / "report.html").read_bytes().replace(b"</body>", PROBE.encode() + b"</body>"))
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --dump-dom" + " --no-sandbox" * (os.geteuid() == 0)
    # Whatever its flags, it tries to call home. It may resolve no name.
    offline = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"]
    line = [browser, *flags.split(), *offline, f"--user-data-dir={tmp_path / 'profile'}", page.as_uri()]
    dom = subprocess.run(line, capture_output=True, text=True, timeout=120, check=True).stdout
    found = json.loads(unquote(re.search("FOUND(%7B[^<\\s]*)", dom)[1]))
    assert found["title"] == MARKUP and sum(MARKUP in details for details in found["details"]) == 1
    assert len(found["details"]) == 69 and found["panned"] and found["zoomed"]
    assert (found["before"], found["after"]) == ([True, False, True], [False, True, False])
    assert set(found["links"]) == {"data:"}
