"""What a pipeline's paths and patterns name."""

import errno
import json
import os

import pytest

from isomap.job.output import provenance
from tests.pipeline.events import SITES, TOML, run, stale, states
from tests.support import link

pytestmark = pytest.mark.usefixtures("in_process")

EVENT = '<earthquake id="x" lon="22.1" lat="38.95" depth="10" mag="6.2"/>'


def with_sites(value, more=""):
    return TOML.replace('"events.csv"', json.dumps(value)) + more


def planned(path):
    return states(run(path, dry_run=True))


@pytest.mark.parametrize("pattern", ["incomming/*.csv", "incomming/**/*.csv", "incoming/2026/*/a.csv", "p.toml/*"])
def test_a_missing_input_folder_fails(cli, write, tmp_path, pattern):
    (tmp_path / "incoming").mkdir()
    finished = cli("run", write(with_sites(pattern), "p.toml"), "--json")
    assert finished.status == 2 and not json.loads(finished.out)["ok"]
    assert "ERROR" in finished.err and f"the folder {tmp_path / pattern.split('/*')[0]} " in finished.err


def test_an_empty_input_folder_does_not_fail_and_an_unreadable_one_does(write, tmp_path, monkeypatch):
    (tmp_path / "incoming").mkdir()
    path, scandir = write(with_sites("incoming/*.csv"), "p.toml"), os.scandir
    assert run(path)["counts"] == {"skipped": 1}

    def as_another_user(folder):
        if str(folder).endswith("incoming"):
            raise PermissionError(errno.EACCES, "Permission denied")
        return scandir(folder)

    monkeypatch.setattr(os, "scandir", as_another_user)
    assert "cannot be read: Permission denied" in run(path)["jobs"][0]["reason"]


def test_a_missing_folder_stops_a_merged_map_and_no_job_of_another_folder(write):
    write(SITES, "in/a.csv")
    patterns = ["in/*.csv", "gone/*.csv"]
    assert planned(write(with_sites(patterns), "p.toml")) == {"a": "would run", "gone/*.csv": "failed"}
    assert planned(write(with_sites(patterns, 'name = "all"\nmerge = true'), "p.toml")) == {"all": "failed"}


def test_a_broken_link_or_an_impossible_path_fails_alone(write, tmp_path):
    write(SITES, "in/a.csv")
    link(tmp_path / "in/b.csv", "unmounted/b.csv")
    others = f'[[map]]\nname = "c"\nsites = "{"x" * 300}.shp"\n[[scenario]]\nname = "d"\nsource = "{"x" * 300}.shp"'
    found = planned(write(with_sites("in/*.csv", others), "p.toml"))
    assert found == {"a": "would run"} | dict.fromkeys("bcd", "failed")


def test_a_tilde_is_the_home_folder_in_every_path(write, tmp_path, monkeypatch):
    home = write(SITES, "home [1]/in/a.csv").parents[1]
    write(EVENT, "home [1]/event.xml")
    write(with_sites("~/in/*.csv", 'source = "~/event.xml"').replace('"out"', '"~/maps"'), "home [1]/etc/p.toml")
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(home))
    assert states(run("~/etc/p.toml")) == {"a": "done"}
    assert (home / "maps/a/epicentre.geojson").exists() and list(tmp_path.rglob("~")) == []


def test_a_tilde_that_names_no_user_is_part_of_a_name(write):
    write(SITES, "~no-such-user.csv")
    assert list(planned(write(with_sites("~no-such-user.csv"), "p.toml")).values()) == ["would run"]


@pytest.mark.parametrize("pattern", ["events/*", "events/*/", "events/**"])
def test_a_glob_takes_each_event_folder_whole_and_no_other_folder(write, tmp_path, pattern):
    for place in ("us.1", "us2/current", "old/input"):
        write(EVENT, f"events/{place}/event.xml")
        write(SITES, f"events/{place}/reports.csv")
    (tmp_path / "events/archive").mkdir()
    assert planned(write(with_sites(pattern), "p.toml")) == dict.fromkeys(["old", "us.1", "us2"], "would run")


def test_an_event_folder_is_mapped_with_its_source_and_again_only_when_an_input_changes(write, tmp_path):
    write(EVENT, "us1/current/event.xml")
    write(SITES, "us1/current/reports.csv")
    path = write(with_sites("us1"), "p.toml")
    assert states(run(path)) == {"us1": "done"}
    (epicentre,) = json.loads((tmp_path / "out/us1/epicentre.geojson").read_text())["features"]
    assert epicentre["geometry"]["coordinates"] == [22.1, 38.95]
    write("ShakeMap ran again", "us1/current/shake.log")
    assert stale(path) == {}
    write(SITES, "us1/current/more_reports.csv")
    assert stale(path) == {"us1": "the inputs changed"}


def test_an_event_folder_is_never_its_own_output(write):
    write(EVENT, "out/us1/event.xml")
    (job,) = run(write(with_sites("out/*"), "p.toml"))["jobs"]
    assert job["state"] == "failed" and "both the input and the output" in job["reason"]


def test_a_large_file_is_read_again_only_when_it_has_changed(done, write, monkeypatch):
    digest, read = provenance._digest, []
    monkeypatch.setattr(provenance, "_LARGE_BYTES", 0)
    monkeypatch.setattr(provenance, "_SETTLED_SECONDS", 0)
    monkeypatch.setattr(provenance, "_digest", lambda path: read.append(path.name) or digest(path))
    for _ in range(2):
        provenance.large_files.clear()  # as in a new process
        assert run(done)["counts"] == {"up to date": 2}
    assert read.count("events.csv") == 1
    table = done.with_name("events.csv")
    before = table.stat()
    table.write_text(table.read_text().replace("22.", "23."))
    os.utime(table, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert stale(done) == dict.fromkeys("ab", "the inputs changed")
