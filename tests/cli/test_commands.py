import json
import os
import subprocess
import sys
import zipfile

import pytest

import isomap
from tests.support import EXAMPLE, ROOT, shared


@pytest.mark.parametrize("arguments", [["--help"], ["map", "--help"]])
def test_help_loads_no_heavy_library(arguments):
    finished = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "isomap", *arguments], capture_output=True, text=True
    )
    assert "Usage: isomap" in finished.stdout and "numpy" not in finished.stderr


def test_every_public_name_loads():
    assert all(callable(getattr(isomap, name)) for name in isomap.__all__ if name != "__version__")


def test_inspect_prints_only_json_to_stdout(cli):
    finished = cli("inspect", EXAMPLE, "--json")
    facts = json.loads(finished.out)
    assert (facts["rows"], facts["used"], facts["set_aside"]) == (69, 68, {"felt without a degree": 1})
    assert sum(facts["degrees"].values()) == 68


def test_a_warning_does_not_spoil_the_json(cli, write):
    finished = cli("inspect", write("lon,lat,intensity\n20.1,38.2,5\n20.3,38.4,NC\n"), "--json")
    assert json.loads(finished.out)["used"] == 1 and "--unclassified" in finished.err


def test_convert_goes_both_ways(cli):
    pga = json.loads(cli("convert", "VII", "--json").out)["pga"]
    assert pga * 981 == pytest.approx(10 ** (8.6 / 3.7))
    assert json.loads(cli("convert", "--pga", pga, "--json").out)["intensity"] == pytest.approx(7)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--method splines", "--method cannot be 'splines'"),
        ("--resolution 0", "--resolution"),
        ("--resolution nan", "--resolution"),
        ("--scale richter", "unknown scale"),
        ("--relation worden", "Did you mean 'worden2012'"),
        ("--crs EPSG:0", "not a known CRS"),
        ("--bounds 0 0 1 1", "no supported cells"),
        ("--mask absent.gpkg", "absent.gpkg: there is no such file"),
        ("--nugget 0.1", "--method kriging"),
        ("--method kriging --range-km 5", "linear variogram has no range_km"),
        ("--method natural-neighbour --probability 7", "no uncertainty"),
        ("--probability 13", "not a whole degree"),
        ("--arias", "--epicentre"),
        ("--epicentre 38.8 20.6", "with its axes swapped"),
        ("--code HD", "the degree for"),
        ("--format docx", "--format"),
    ],
)
def test_bad_options_get_status_2_and_one_line_and_write_nothing(cli, tmp_path, options, message):
    finished = cli("map", EXAMPLE, "--resolution", 5, "-o", tmp_path / "a" / "out", *options.split())
    assert finished.status == 2 and message in finished.err and finished.err.count("\n") == 1
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("method", ["kriging", "natural-neighbour"])
def test_a_whole_shakemap_folder_can_be_given(cli, tmp_path, method):
    files = sorted(shared("data", "originals", "northridge1994").iterdir())
    assert cli("map", *files, "-o", tmp_path, "--method", method, "--mask", "land", "--resolution", 4).status == 0
    assert json.loads((tmp_path / "run.json").read_text())["sites"]["used"] == 547
    assert (tmp_path / "fault.geojson").exists()


SLOW_LOOP = """
import time
from isomap.cli.console import progress_bars
from isomap.progress import track
with progress_bars():
    for _ in track(range(8), "Toiling", 8):
        time.sleep(0.1)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_progress_shows_on_a_terminal_only():
    line, environment = [sys.executable, "-c", SLOW_LOOP], os.environ | {"TERM": "xterm"}
    assert subprocess.run(line, capture_output=True, env=environment, check=True).stderr == b""
    screen, terminal = os.openpty()
    subprocess.run(line, stderr=terminal, env=environment, check=True)
    assert b"Toiling" in os.read(screen, 10_000)


@pytest.mark.skipif(sys.flags.isolated, reason="this Python ignores PYTHONPATH")
def test_a_wheel_runs_outside_the_checkout_and_caches_kernels_where_it_cannot_write(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    site = tmp_path / "site"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    assert (site / "isomap" / "geo" / "tectonic_regions.geojson").is_file()
    # A file where a folder should be keeps even root from writing there.
    for blocked in (site / "isomap" / "interpolate" / "__pycache__", tmp_path / "home"):
        blocked.touch()
    homes = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "home"))
    environment = os.environ | homes | {"PYTHONPATH": str(site), "TMPDIR": str(tmp_path)}
    options = [
        "--method",
        "natural-neighbour",
        "--resolution",
        "2",
        "--epicentre",
        "20.6",
        "38.8",
        "--magnitude",
        "6",
        "--arias",
    ]
    subprocess.run(
        [sys.executable, "-m", "isomap", "map", EXAMPLE, "-o", "out", *options],
        cwd=tmp_path,
        env=environment,
        check=True,
    )
    assert (tmp_path / "out" / "report.html").exists() and (tmp_path / "out" / "arias.tif").exists()
    assert list(tmp_path.glob("isomap-kernels-*/*/sibson*.nbi"))
