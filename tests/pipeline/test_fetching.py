import json
import subprocess
import sys

import pytest

from tests.agencies.service import collection, report
from tests.pipeline.events import run, states
from tests.support import ROOT

LIST = {"download/stationlist.json": collection(report(22.1, 39, 7))}
QUICK = "[defaults]\npictures = false\ntowns = false\nresolution = 10\n"


@pytest.fixture
def schedule(service, write):
    """The shipped example, pointed at the stand-in."""
    service.add("us1")
    text = (
        (ROOT / "pipelines/last_week.toml")
        .read_text()
        .replace("[[fetch]]", f'[[fetch]]\nservice = "{service.address}"')
    )
    return write(text + QUICK, "pipelines/p.toml")


def summary_of(schedule, name):
    return json.loads((schedule.parent / f"../outputs/last_week/maps/{name}/run.json").read_text())["summary"]


def test_an_event_is_predicted_at_once_remade_as_reports_arrive_and_dropped_when_deleted(schedule, service, in_process):
    assert states(run(schedule)) == {"us1": "done"} and summary_of(schedule, "us1")["predicted"]
    service.events["us1"]["properties"]["updated"] += 1
    assert states(run(schedule)) == {"us1": "up to date"}
    service.publish("us1", "shakemap", LIST)
    summary = run(schedule)
    assert states(summary) == {"us1": "done"} and summary_of(schedule, "us1")["sites_used"] == 1
    assert [(each["event"], each["state"]) for each in summary["fetched"]] == [("usgs:us1", "revised")]
    service.deleted.add(service.events.pop("us1")["id"])
    summary = run(schedule)
    assert summary["ok"] and states(summary) == {"us1": "withdrawn"}
    assert json.loads((schedule.parent / "../outputs/last_week/maps/catalogue.geojson").read_text())["features"] == []


def test_a_failing_service_stops_no_map_and_shows_in_the_summary_and_the_status(schedule, service, cli, in_process):
    service.faults["query"] = [(503, b"")] * 3
    assert sorted(states(run(schedule)).values()) == ["failed", "skipped"]
    cli("fetch", "usgs:us1", "--service", service.address, "-o", schedule.parent / "../outputs/last_week/events")
    service.faults["query"] = [(503, b"")] * 3
    finished = cli("run", schedule, "--json")
    summary = json.loads(finished.out)
    assert (finished.status, summary["failed"], states(summary)["us1"]) == (1, ["fetch usgs"], "done")
    assert "fetch usgs" not in (schedule.parent / "../outputs/last_week/maps/index.html").read_text()


def test_a_dry_run_and_an_offline_one_ask_nothing(schedule, service, tmp_path):
    assert states(run(schedule, dry_run=True))["fetch usgs"] == "would run" and not (tmp_path / "outputs").exists()
    summary = run(schedule, offline=True)
    assert summary["ok"] and states(summary)["fetch usgs"] == "skipped" and service.asked == []


def test_in_processes_of_its_own(schedule, service):
    schedule.write_text(schedule.read_text().partition("[[map]]")[0])
    assert subprocess.run([sys.executable, "-m", "isomap", "run", schedule], capture_output=True).returncode == 0
    assert (schedule.parent / "../outputs/last_week/events/us1/event.xml").exists()


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ('events = "usgs:a"', "needs the folder"),
        ('events = "usgs"\noutput = "e"', "agency alone"),
        ('events = "usgs:a"\noutput = "out"', "another folder"),
    ],
)
def test_a_bad_table_is_refused_before_any_work(cli, write, table, cause):
    finished = cli("run", write(f'format_version = 1\noutput = "out"\n[[fetch]]\n{table}', "p.toml"))
    assert finished.status == 2 and cause in finished.err
