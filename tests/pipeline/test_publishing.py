"""A pipeline's folder, as the public sees it."""

import json
import shlex
from pathlib import Path

import pytest

import isomap
from isomap.job.output.relative_paths import with_relative_paths
from isomap.pipeline.job import Outcome
from isomap.pipeline.monitoring import for_publication, summary_of
from isomap.pipeline.pipeline_file import read_pipeline
from tests.support import synthetic_rows, table_km

PIPELINE = """
format_version = 1
output = "../public"
[[map]]
sites = ["events/*", '{elsewhere}/*.csv']
method = "natural-neighbour"
resolution = 20
format = "kml"
lean = true
[[history]]
lean = true
at = [22, 39]
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    root = tmp_path_factory.mktemp("private") / "the server"
    event, elsewhere = root / "Jo's work/events/18880909_0000_000", root / "incoming"
    for folder in (event, elsewhere):
        folder.mkdir(parents=True)
    table_km(synthetic_rows(12)).to_csv(event / "reports.csv", index=False)
    (event / "event.xml").write_text('<earthquake lon="22" lat="39" locstring="Aigio" time="1888-09-09T15:15:00Z"/>')
    (elsewhere / "bad.csv").write_text("a,b\n1,2\n")
    (root / "Jo's work/p.toml").write_text(PIPELINE.format(elsewhere=elsewhere))
    summary = isomap.run_pipeline(root / "Jo's work/p.toml", workers=1)
    assert summary["counts"] == {"done": 2, "failed": 1}, summary
    assert Path(summary["output"]) == root / "public"
    return root


def test_no_file_names_the_server_s_folders(server):
    files = [path for path in (server / "public").rglob("[!.]*") if path.is_file()]
    assert {"summary.json", "run.json", "index.html"} <= {path.name for path in files}
    assert [path.name for path in files if b"the server" in path.read_bytes()] == []


def test_the_recorded_paths_lead_to_the_files_from_the_pipeline_s_folder(server):
    home, summary = server / "Jo's work", json.loads((server / "public/summary.json").read_text())
    assert (home / summary["output"]).samefile(server / "public") and summary["pipeline"] == "p.toml"
    (failure,) = (job["reason"] for job in summary["jobs"] if job["state"] == "failed")
    assert (home / failure.partition(": ")[0]).samefile(server / "incoming/bad.csv")
    record = json.loads((server / "public/18880909_0000_000/run.json").read_text())
    assert all((home / each["path"]).is_file() for each in record["inputs"])
    assert shlex.split(record["command"], posix=False)[2] == str(Path("events/18880909_0000_000"))
    jobs = isomap.run_pipeline(home / "p.toml", dry_run=True)["jobs"]
    assert (jobs[0]["name"], jobs[0]["state"]) == ("18880909_0000_000", "up to date")


def test_an_event_s_folder_is_titled_as_by_the_command(server):
    assert "<name>Aigio, 1888-09-09</name>" in (server / "public/18880909_0000_000/map.kml").read_text("utf-8")


def test_a_published_traceback_keeps_its_lines_and_loses_its_folders(server):
    pipeline = read_pipeline(server / "Jo's work/p.toml")
    with pytest.raises(KeyError) as caught:
        {}["lost"]
    summary = summary_of(pipeline, "", [Outcome.failure("a", caught.value)], [], "")
    assert 'File "test_publishing.py", line' in for_publication(summary, pipeline)["jobs"][0]["traceback"]


def test_only_whole_folders_are_shortened(tmp_path):
    home = tmp_path / "maps"
    kept = [f"{home}2/a.csv", f"{home}.old", f"copy{home}/a.csv", "PGA / PGV", 3, None]
    assert with_relative_paths(kept, home) == kept
    assert with_relative_paths({"why": f"see '{home / 'a.csv'}'."}, home) == {"why": "see 'a.csv'."}
