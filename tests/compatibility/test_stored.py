"""What users stored with any release opens whole."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import isomap
from scripts.record_release import EVENTS, HISTORY, STAND_IN, agencies
from tests.support import contents

RELEASES = sorted((Path(__file__).parent / "releases").iterdir())
WITH_A_LOCATION = [release for release in RELEASES if (release / "stored/located").exists()]
WITH_EVENTS_AND_A_HISTORY = [release for release in RELEASES if (release / "stored/history").exists()]


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def project(request, tmp_path):
    return shutil.copytree(request.param / "stored", tmp_path / "project")


@pytest.fixture
def jobs(project):
    return [record.parent.name for record in project.glob("maps/*/run.json")]


def load(path):
    return json.loads(path.read_bytes())


def keys(value, prefix=""):
    """Every path into nested tables. Those keyed by degree or by file vary with the map."""
    if not isinstance(value, dict) or prefix.endswith(("areas_km2.", "outputs.", "counts.")):
        return set()
    return {path for key, inner in value.items() for path in (prefix + key, *keys(inner, f"{prefix}{key}."))}


def test_a_stored_pipeline_recognises_its_folders(project, jobs):
    same_version = load(project / "maps/summary.json")["isomap"] == isomap.__version__
    planned = isomap.run_pipeline(project / "pipeline.toml", dry_run=True)["jobs"]
    expected = ("up to date", "") if same_version else ("would run", "the version changed")
    assert {job["name"]: (job["state"], job["reason"]) for job in planned} == dict.fromkeys(jobs, expected)


def test_stored_folders_are_taken_over_with_no_file_or_key_lost(project, jobs):
    maps = project / "maps"
    (maps / "observed/notes.txt").write_text("mine")
    before = {path.relative_to(maps): load(path) for path in maps.rglob("[!.]*.json")}
    files = {job: set(contents(maps / job)) for job in jobs}
    assert isomap.run_pipeline(project / "pipeline.toml", workers=1, force=True)["counts"] == {"done": len(jobs)}
    assert (maps / "observed/notes.txt").read_text() == "mine"
    assert {job: files[job] - set(contents(maps / job)) for job in jobs} == {job: set() for job in jobs}
    assert {path.name for path in before} == {"run.json", "summary.json", "source.json"}
    for path, stored in before.items():
        assert keys(stored) - keys(load(maps / path)) == set(), path
        # Settings that name files have moved with the project.
        unmoved = {name: value for name, value in stored.get("settings", {}).items() if STAND_IN not in str(value)}
        assert {name: load(maps / path)["settings"][name] for name in unmoved} == unmoved


def test_folders_that_a_pipeline_no_longer_names_stay_in_its_catalogue(project, jobs):
    before = {job: contents(project / "maps" / job) for job in jobs}
    stored = {f["properties"]["name"]: f for f in load(project / "maps/catalogue.geojson")["features"]}
    (project / "pipeline.toml").write_text('format_version = 1\noutput = "maps"\n[[map]]\nsites = "*.txt"\n')
    isomap.run_pipeline(project / "pipeline.toml", workers=1)
    listed = {f["properties"]["name"]: f for f in load(project / "maps/catalogue.geojson")["features"]}
    for job in jobs:
        assert listed[job]["geometry"] == stored[job]["geometry"]
        assert listed[job]["properties"].items() >= (stored[job]["properties"] | {"state": "not in this run"}).items()
        assert contents(project / "maps" / job) == before[job]


def test_a_stored_sites_table_reads_back(project):
    again, first = (isomap.read_sites(project / name) for name in ("maps/observed/sites.csv", "sites.csv"))
    columns = ["name", "lon", "lat", "intensity", "status"]
    assert again[columns].equals(first[columns])


@pytest.mark.parametrize("project", WITH_A_LOCATION, ids=lambda release: release.name, indirect=True)
def test_a_stored_location_serves_as_a_source_and_is_taken_over_with_no_file_or_key_lost(project, cli):
    folder = project / "located"
    before = {name: load(folder / name) for name in ("location.json", "run.json")}
    files, origin = set(contents(folder)), isomap.read_origin(folder / "event.xml")
    stated = [before["location.json"][name] for name in ("lon", "lat", "magnitude")]
    assert [origin.lon, origin.lat, origin.magnitude] == pytest.approx(stated, abs=0.01)
    (folder / "notes.txt").write_text("mine")
    assert cli("locate", project / "sites.csv", "--no-pictures", "-o", folder).status == 0
    assert set(contents(folder)) == files | {"notes.txt"}
    for name, stored in before.items():
        assert keys(stored) - keys(load(folder / name)) == set(), name


@pytest.mark.parametrize("project", WITH_EVENTS_AND_A_HISTORY, ids=lambda release: release.name, indirect=True)
def test_stored_events_are_read_and_are_fetched_again_with_nothing_changed(project, cli):
    usgs, ahead = folders = [project / "events" / event.partition(":")[2] for event in EVENTS]
    sites, origin = isomap.read_sites(usgs), isomap.read_origin(usgs)
    assert sorted(sites.intensity.dropna()) == [5.1, 6, 7.2] and list(sites.pga_g.dropna()) == [0.05]
    assert (origin.magnitude, origin.time) == (6, "2020-09-13T12:26:40Z") and origin.rupture is not None
    assert list(isomap.read_sites(ahead).intensity) == [8] and isomap.read_origin(ahead).time == "1867-12"
    before = [contents(folder) for folder in folders]
    with agencies() as service:
        finished = cli("fetch", *EVENTS, "--service", service.address, "-o", project / "events")
        assert finished.out.count(": unchanged") == 2 and "warning" not in finished.err and service.downloads() == []
        assert [contents(folder) for folder in folders] == before
        service.events["synthetic1"]["properties"] |= {"mag": 6.1, "products": {}}
        assert "revised" in cli("fetch", EVENTS[0], "--service", service.address, "-o", project / "events").out
    assert {name for name, content in before[0].items() if contents(usgs)[name] != content} == {
        "event.xml",
        "fetch.json",
    }


@pytest.mark.parametrize("project", WITH_EVENTS_AND_A_HISTORY, ids=lambda release: release.name, indirect=True)
def test_a_stored_history_is_known_for_one_and_is_taken_over_with_no_file_key_or_row_lost(project, cli, monkeypatch):
    monkeypatch.chdir(project)
    folder = project / "history"
    files, record, rows = set(contents(folder)), load(folder / "run.json"), pd.read_csv(folder / "history.csv")
    (folder / "notes.txt").write_text("mine")
    # Among the folders to read, it is passed over.
    assert cli(*HISTORY, folder, "-o", folder).status == 0
    assert set(contents(folder)) >= files | {"notes.txt"} and keys(record) - keys(load(folder / "run.json")) == set()
    assert load(folder / "run.json")["history"] == record["history"]
    pd.testing.assert_frame_equal(pd.read_csv(folder / "history.csv")[rows.columns], rows)
