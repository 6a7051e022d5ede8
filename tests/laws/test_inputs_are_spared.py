"""No command replaces one of its own inputs, however the two paths are spelt."""

import shutil
from pathlib import Path

import pytest

import isomap
from isomap.job.kinds.location import run_location
from isomap.job.settings.commands import LocateSettings
from tests.support import EXAMPLE, link, synthetic_rows, table_km

SMALL = ["--resolution", 20, "--lean"]
SOURCE = ["--lon", 22, "--lat", 39, "--depth", 10, "--magnitude", 6]
# Each command, with the earlier output that holds one of its inputs.
COMMANDS = {
    "map of its sites": ("maps/a", ["map", "maps/a/sites.csv", "--method", "kriging", *SMALL]),
    "map with a source": ("located", ["map", "sites.csv", "--source", "located/event.xml", *SMALL]),
    "map with assets": ("maps/a", ["map", "sites.csv", "--assets", "maps/a/sites.csv", *SMALL]),
    "scenario from a source": ("located", ["scenario", "--source", "located/event.xml", *SMALL]),
    "scenario from a folder": ("located", ["scenario", "--source", "located", *SMALL]),
    "scenario with a mask": ("maps/a", ["scenario", *SOURCE, "--mask", "maps/a/isoseismals.geojson", *SMALL]),
    "locate": ("maps/a", ["locate", "maps/a/sites.csv", "--no-pictures"]),
    "invert": ("maps/a", ["invert", "maps/a/sites.csv", *SMALL]),
    "history of a folder of maps": ("maps/a", ["history", "maps", *SMALL]),
    "history of one map": ("maps/b", ["history", "maps/b", *SMALL]),
    "history that leaves the map out": ("maps/a", ["history", "maps", "--from", 1802, *SMALL]),
}


def everything(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    home = tmp_path_factory.mktemp("made")
    table_km(synthetic_rows(24, half_width=50)).to_csv(home / "sites.csv", index=False)
    for name, year in (("a", "1801"), ("b", "1802")):
        source = isomap.Origin(22, 39, time=year)
        plain = {"method": "kriging", "resolution": 20, "pictures": False, "towns": False}
        isomap.make_map(home / "sites.csv", source=source, **plain).save(home / "maps" / name)
    run_location(LocateSettings(sites=[str(home / "sites.csv")], pictures=False)).save(home / "located")
    return home


@pytest.fixture
def project(made, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(made, tmp_path / "project"))
    return Path.cwd()


@pytest.mark.parametrize(("folder", "words"), COMMANDS.values(), ids=COMMANDS)
def test_no_command_saves_over_an_input(project, cli, folder, words):
    before, finished = everything(project), cli(*words, "-o", folder)
    assert finished.status == 2 and "is an input of this job" in finished.err
    assert everything(project) == before


def test_however_the_input_and_the_output_are_spelt(project, monkeypatch):
    link(project / "shortcut", project / "maps/a")
    link(project / "table.csv", project / "maps/a/sites.csv")
    before = everything(project)
    for sites in ("maps/b/../a/sites.csv", "shortcut/sites.csv", "table.csv", project / "maps/a/sites.csv"):
        result = isomap.make_map(sites, method="kriging", resolution=20, lean=True)
        with monkeypatch.context() as elsewhere:
            elsewhere.chdir("maps/a")
            for output in (".", "../a/", "../../shortcut", project / "maps/a"):
                with pytest.raises(isomap.InputError, match="is an input of this job"):
                    result.save(output)
    assert everything(project) == before


def test_nor_does_a_pipeline(project):
    (project / "pipeline.toml").write_text(
        'format_version = 1\noutput = "."\n[[scenario]]\nname = "located"\nsource = "located/event.xml"\nlean = true\n'
    )
    before = everything("located")
    (job,) = isomap.run_pipeline("pipeline.toml", workers=1)["jobs"]
    assert job["state"] == "failed" and "is an input of this job" in job["reason"]
    assert everything("located") == before


def test_an_input_of_the_user_s_own_may_lie_in_the_output_folder(project, cli):
    shutil.copy(EXAMPLE, "maps/a/mine.csv")
    assert cli("map", "maps/a/mine.csv", "--method", "kriging", *SMALL, "-o", "maps/a").status == 0
    assert Path("maps/a/mine.csv").read_bytes() == EXAMPLE.read_bytes()


def test_a_history_is_made_again_among_its_maps(project, cli):
    for folders in (["maps"], ["maps/a", "maps/history"], ["maps"]):
        assert cli("history", *folders, "--at", 22, 39, *SMALL, "-o", "maps/history").status == 0
        if len(folders) > 1:
            Path("maps/history/run.json").write_text("{")
