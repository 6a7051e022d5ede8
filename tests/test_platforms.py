"""What went wrong on Windows. Elsewhere these tests imitate it; `make platforms` runs them under Wine."""

import errno
import json
import os
import stat
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
import rasterio
import xarray as xr

import isomap
from isomap import platforms
from isomap.errors import IsomapError
from isomap.job.output import folder
from isomap.job.settings import MapSettings
from tests.support import EXAMPLE, contents, shared

QUICK = ("--resolution", 5, "--method", "kriging")
AWKWARD_WORDS = ["C:\\My maps\\", "José's", 'say "no"', "a&b", "6,7", "(1995)", "", "C:\\plain\\sites.csv"]


@pytest.fixture
def held(monkeypatch):
    """Hold a file open, as QGIS and Excel do."""

    @contextmanager
    def hold(path):
        def refusing(move):
            def refuse(source, destination):
                if path in (source, Path(destination)):
                    raise PermissionError(errno.EACCES, "Access is denied")
                return move(source, destination)

            return refuse

        with path.open("rb"), monkeypatch.context() as patch:
            if not platforms.IS_WINDOWS:
                patch.setattr(folder, "IS_WINDOWS", True)
                for name in ("rename", "replace"):
                    patch.setattr(Path, name, refusing(getattr(Path, name)))
            yield

    return hold


def test_any_folder_name_serves_for_the_inputs_the_outputs_and_the_temporary_files(tmp_path):
    home = tmp_path / "Λευκάδα" / "José"
    first = isomap.make_map(EXAMPLE, method="kriging", resolution=5, format=["shp"], pictures=False)
    first.save(home / "first")
    (home / "vs30.nc").write_bytes((first.field.intensity * 0 + 400).drop_vars("spatial_ref").to_netcdf())
    words = [home / "first/sites.shp", "--intensity-column", "intensity", "--mask", home / "first/isoseismals.shp"]
    words += ["--population", home / "first/intensity.tif", "--vs30", home / "vs30.nc", *QUICK]
    words += ["--format", "gpkg,shp,kml,pdf,shakemap", "-o", home / "地図"]
    environment = os.environ | {"TEMP" if platforms.IS_WINDOWS else "TMPDIR": str(home)}
    run = subprocess.run(
        [sys.executable, "-m", "isomap", "map", *map(str, words)], env=environment, capture_output=True
    )
    assert run.returncode == 0 and "地図" in run.stderr.decode(), run.stderr
    with xr.open_dataset((home / "地図/field.nc").read_bytes()) as field, rasterio.open(home / "地図/pga.tif") as pga:
        assert float(field.pga.max()) == pga.read(1, masked=True).max() > 0


def test_kozani_is_mapped_into_such_a_folder(cli, tmp_path):
    out = tmp_path / "Λευκάδα" / "José"
    assert cli("map", shared("data", "originals", "kozani1995", "stationlist.json"), "-o", out).status == 0
    assert json.loads((out / "run.json").read_bytes())["sites"]["used"] == 629


@pytest.mark.parametrize("name", ["intensity.tif", "sites.csv", "run.json"])
def test_a_file_that_is_held_open_is_named_and_nothing_changes(cli, held, tmp_path, name):
    out = tmp_path.resolve() / "out"
    cli("map", EXAMPLE, "-o", out, *QUICK, "--no-pictures")
    before = contents(out)
    with held(out / name):
        run = cli("map", EXAMPLE, "-o", out, "--resolution", 7, "--method", "kriging", "--no-pictures")
    assert run.status == 1 and f"{out / name} is open in another program" in run.err and run.err.count("\n") == 1
    assert contents(out) == before and list(tmp_path.rglob(".isomap-work-*")) == []


def test_a_catalogue_that_is_held_open_is_named(held, write):
    path = write("old", "catalogue.geojson")
    with held(path), pytest.raises(IsomapError, match=r"catalogue\.geojson is open"):
        folder.write_file(path, b"new")
    assert contents(path.parent) == {path.name: b"old"}


def test_an_output_is_never_made_inside_a_private_folder(tmp_path, monkeypatch):
    """On Windows a folder of mode 700 admits its owner alone, and what is moved out of it keeps that."""
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: (modes.append(mode), mkdir(path, mode)))
    with folder.staged(tmp_path / "out") as new:
        (new / "a").write_text("x")
    folder.write_file(tmp_path / "b", b"x")
    assert modes and all(mode & stat.S_IROTH for mode in modes)


def test_redirected_output_is_utf_8_whatever_the_code_page(write):
    events = write("name,max_intensity,magnitude\nΛευκάδα,VI,5\nb,VIII,6\nc,X,7.1\n")
    line = [sys.executable, "-m", "isomap", "magnitude", "fit", events, "--apply", events]
    run = subprocess.run(line, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True, check=True)
    assert "Λευκάδα" in run.stdout.decode()


def test_words_are_quoted_for_windows_as_its_programs_read_them(monkeypatch):
    monkeypatch.setattr(platforms, "IS_WINDOWS", True)
    expected = r""""C:\My maps\\" "José's" "say \"no\"" "a&b" "6,7" "(1995)" "" C:\plain\sites.csv"""
    assert " ".join(map(platforms.quoted, AWKWARD_WORDS)) == expected


def test_the_recorded_command_survives_this_system_s_shell(write):
    echo = write("import json, sys; print(json.dumps(sys.argv[1:]))", "echo.py")
    command = MapSettings(sites=[word for word in AWKWARD_WORDS if word]).command()
    line = " ".join([platforms.quoted(sys.executable), platforms.quoted(str(echo)), command])
    received = json.loads(subprocess.run(line, shell=True, capture_output=True, check=True).stdout)
    assert received[2:-2] == [word for word in AWKWARD_WORDS if word]


def test_on_windows_netcdf_is_given_a_copy_with_a_plain_name(tmp_path, monkeypatch):
    monkeypatch.setattr(platforms, "IS_WINDOWS", True)
    with platforms.path_for_netcdf(tmp_path / "José.nc") as written:
        written.write_bytes(b"CDF")
    with platforms.path_for_netcdf(tmp_path / "José.nc") as read:
        assert read.read_bytes() == b"CDF" and f"{written}{read}".isascii()
    assert not written.exists() and not read.exists()
