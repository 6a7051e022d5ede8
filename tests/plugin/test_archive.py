"""What can be checked without QGIS."""

import ast
import configparser
import json
import sys
import zipfile
from typing import Annotated, Literal

import pytest

import isomap
from isomap.cli.console import progress_bars
from isomap.job.settings import JOB_KINDS, HistorySettings, Settings
from isomap.job.settings.base import FILE_IF_SUFFIXED, NamesFile, Shown, setting
from isomap.job.settings.commands import LocateSettings
from isomap.plugin import forms
from isomap.progress import track


@pytest.fixture
def archive(cli, tmp_path):
    assert cli("qgis-plugin", "-o", tmp_path / "new/plugin.zip").status == 0
    with zipfile.ZipFile(tmp_path / "new/plugin.zip") as opened:
        yield opened


def test_the_zip_is_one_package_that_remembers_its_isomap(archive):
    assert {name.split("/")[0] for name in archive.namelist()} == {"isomap_qgis"}
    metadata = configparser.ConfigParser()
    metadata.read_string(archive.read("isomap_qgis/metadata.txt").decode())
    general = metadata["general"]
    assert (general["version"], general["qgisMinimumVersion"]) == (isomap.__version__, "3.22")
    assert general["qgisMaximumVersion"].startswith("4.") and f"isomap_qgis/{general['icon']}" in archive.namelist()
    assert json.loads(archive.read("isomap_qgis/isomap.json"))["python"] == sys.executable


def test_its_code_is_python_3_8_and_imports_only_what_every_qgis_has(archive):
    imported = set()
    for name in (name for name in archive.namelist() if name.endswith(".py")):
        for node in ast.walk(ast.parse(archive.read(name), feature_version=(3, 8))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module)
    assert {name.split(".")[0] for name in imported} - sys.stdlib_module_names == {"qgis", "processing"}


@pytest.mark.parametrize(("name", "cause"), [("plugin", "a zip file"), ("a-file/plugin.zip", "is a file")])
def test_a_bad_output_is_refused(cli, write, tmp_path, name, cause):
    write("", "a-file")
    finished = cli("qgis-plugin", "-o", tmp_path / name)
    assert finished.status == 2 and cause in finished.err


@pytest.mark.parametrize(
    "form", [form for form in forms.forms() if form["command"] != "fetch"], ids=lambda form: form["command"]
)
def test_every_option_of_a_form_is_its_command_s_and_none_is_missing(cli, form):
    usage = cli(form["command"], "--help").out
    flags = {word.partition("=")[0] for entry in form["entries"] for word in entry["words"] if word.startswith("--")}
    assert [flag for flag in flags if flag not in usage] == []
    kind = (JOB_KINDS | {"locate": LocateSettings, "history": HistorySettings})[form["command"]]
    offered = {flag.removeprefix("--no").lstrip("-").replace("-", "_") for flag in flags} | {"not_felt"}
    opened_by_qgis = {"sites", "folders", "encoding", "delimiter", "layer", "assets_layer", "places_layer"}
    assert {name.rstrip("_") for name in kind.model_fields} - offered <= opened_by_qgis | {"lean"}
    names = [each["name"] for each in (*form["entries"], *form["outputs"])]
    assert len(set(names)) == len(names)


def test_a_new_setting_gets_a_fitting_widget_by_itself():
    class Later(Settings):
        shade: Literal["light", "dark"] = setting("dark", "")
        smooth: bool | None = setting(None, "")
        reach: float | None = setting(None, "In km.", gt=0)
        slopes: Annotated[str | None, NamesFile(), Shown("RASTER")] = setting(None, "")
        stiffness: Annotated[str | None, FILE_IF_SUFFIXED, Shown("RASTER_OR_NUMBER")] = setting(None, "")

    entries = {entry["name"]: entry for entry in forms._entries(Later)}
    assert [entry["widget"] for entry in entries.values()] == ["choice", "choice", "number", "raster", "text", "raster"]
    assert entries["SHADE"]["choices"] == {"dark": [], "light": ["--shade=light"]}
    assert entries["SMOOTH"]["choices"] == {"automatic": [], "yes": ["--smooth"], "no": ["--no-smooth"]}
    assert (entries["REACH"]["label"], entries["REACH"]["minimum"]) == ("Reach (km)", 0)


def test_progress_lines_follow_the_outermost_loop_and_stay_few(monkeypatch, capsys):
    monkeypatch.setenv("ISOMAP_PROGRESS", "lines")
    with progress_bars():
        inner = [list(track("ab", "Inner", 2)) for _ in track(range(2), "Outer", 2)]
        assert sum(track(range(5000), "Long", 5000)) == sum(range(5000))
    lines = capsys.readouterr().err.splitlines()
    assert inner == [["a", "b"]] * 2 and len(lines) <= 102
    assert lines[:3] == ["progress: Outer 0/2", "progress: Outer 1/2", "progress: Long 0/5000"]
