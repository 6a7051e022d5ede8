import configparser
import inspect
import json
import shutil
import subprocess
import sys

import geopandas as gpd
import pytest
from filelock import FileLock

import isomap
from isomap.job.kinds import mapping
from tests.pipeline.events import SITES, TOML, events_csv, run, stale, states
from tests.support import ROOT, contents, synthetic_rows, table_km

pytestmark = pytest.mark.usefixtures("in_process")


def test_a_run_with_nothing_to_do_loads_nothing_heavy_and_touches_no_map(done):
    before = (done.parent / "out/a/run.json").stat().st_mtime_ns
    (done.parent / "events.csv").touch()
    line = [sys.executable, "-X", "importtime", "-m", "isomap", "run", done]
    finished = subprocess.run(line, capture_output=True, text=True, check=True)
    assert finished.stdout == "2 up to date\n" and "numpy" not in finished.stderr
    assert (done.parent / "out/a/run.json").stat().st_mtime_ns == before


def test_only_the_event_whose_rows_changed_runs_again(done, write):
    header, rows = events_csv(a=1, b=2).split("\n", 1)
    write(f"{header}\n22.0,39.0,7,a\n{rows}", "events.csv")
    assert stale(done) == {"a": "the inputs changed"}
    assert states(run(done)) == {"a": "done", "b": "up to date"}


def test_settings_and_version_count_as_changes(done, write, monkeypatch):
    write(TOML + "min-area = 9", "p.toml")
    assert set(stale(done).values()) == {"the settings changed"}
    write(TOML, "p.toml")
    record = done.parent / "out/a/run.json"
    record.write_text(record.read_text().replace(f'"version": "{isomap.__version__}"', '"version": "0.0"'))
    assert stale(done) == {"a": "the version changed"}


@pytest.mark.parametrize("name", ["pga.tif", "run.json"])
def test_a_missing_or_damaged_output_is_made_again_the_same(done, name):
    out = done.parent / "out"
    before = [contents(out / event) for event in "ab"]
    (out / "a" / name).unlink()
    (out / "b" / name).write_bytes(bytes(len(before[1][name])))
    assert states(run(done)) == {"a": "done", "b": "done"}
    for event, files in zip("ab", before, strict=True):
        assert [name for name, _ in files.items() ^ contents(out / event).items()] == []


def test_a_moved_pipeline_is_still_up_to_date(done, tmp_path_factory):
    assert stale(shutil.copytree(done.parent, tmp_path_factory.mktemp("moved") / "here") / "p.toml") == {}


def test_a_bad_event_keeps_its_last_outputs_and_stops_no_other(done, write, cli):
    out = done.parent / "out"
    before = contents(out / "a")
    write(events_csv(b=3) + "22,39,5,a\n", "events.csv")
    finished = cli("run", done, "--workers", 1)
    summary = json.loads((out / "summary.json").read_text())
    assert finished.status == 2 and "ERROR a: failed" in finished.err and "\x1b" not in finished.err
    assert summary["failed"] == ["a"] and states(summary)["b"] == "done" and contents(out / "a") == before
    assert gpd.read_file(out / "catalogue.geojson").state.tolist() == ["failed", "current"]


def test_an_input_that_changes_while_it_is_read_is_not_recorded(write, monkeypatch):
    write(SITES, "events.csv")
    path, load = write(TOML, "p.toml"), mapping.load_sites

    def load_another_version(*arguments):
        write(SITES + "22,39,9\n", "events.csv")
        sites = load(*arguments)
        write(SITES, "events.csv")
        return sites

    monkeypatch.setattr(mapping, "load_sites", load_another_version)
    assert states(run(path)) == {"events": "done"}
    assert stale(path) == {"events": "its inputs were not recorded"}


def test_an_event_s_name_cannot_leave_the_output_folder(write, tmp_path):
    names = ["../up", str(tmp_path / "absolute"), "..", "summary.json", "<b>x</b>"]
    write(events_csv(**dict.fromkeys(names, 1)), "events.csv")
    assert run(write(TOML, "p.toml"))["counts"] == {"done": 5}
    assert sorted(path.name for path in tmp_path.iterdir()) == ["events.csv", "out", "p.toml"]
    assert len(list(tmp_path.glob("out/*/run.json"))) == 5 and "<b>x" not in (tmp_path / "out/index.html").read_text()


def test_globs_merges_and_all_three_kinds_of_job(write):
    for name in ("in/x/sites.csv", "in/y/sites.csv"):
        write(SITES, name)
    write("", "in/z/sites.csv")
    jobs = """
    [[map]]
    name = "both"
    sites = ["in/[xy]/sites.csv"]
    merge = true
    [[scenario]]
    name = "what-if"
    lon = 22
    lat = 39
    depth = 10
    magnitude = [6, 6.5]
    members = 5
    [[invert]]
    name = "source"
    sites = "many.csv"
    bootstrap = 10
    demes = 1
    """
    write(table_km(synthetic_rows(40, half_width=60)).to_csv(index=False), "many.csv")
    found = states(run(write(TOML.replace("events.csv", "in/*/*.csv") + jobs, "p.toml")))
    assert found == dict.fromkeys(["both", "source", "what-if", "x-sites", "y-sites"], "done") | {"z-sites": "failed"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TOML + "resolutoin = 1", "unknown key 'resolutoin'. Did you mean 'resolution'"),
        (TOML.replace("pictures", "picture"), "[defaults]: unknown key 'picture'. Did you mean 'pictures'"),
        (TOML.replace("[[map]]", "[[maps]]"), "Did you mean 'map'"),
        (TOML.replace('"kriging"', '"splines"'), "'method' cannot be 'splines'"),
        (TOML.replace("= 5", "= -5"), "'resolution' cannot be -5"),
        (TOML.replace("version = 1", "version = 2"), "Upgrade"),
        (TOML.replace("version = 1", 'version = "1"'), "without quotes: format_version = 1"),
        (TOML.replace("version = 1", "version = 0"), "no format_version 0. Write: format_version = 1"),
        (TOML.replace("format_version = 1", ""), "Make this its first line: format_version = 1"),
        (TOML + "=", "line 9"),
    ],
)
def test_a_faulty_pipeline_is_refused_before_any_work(cli, write, tmp_path, text, message):
    finished = cli("run", write(text, "p.toml"))
    assert finished.status == 2 and message in finished.err and not (tmp_path / "out").exists()


def test_a_dry_run_writes_nothing(cli, write, tmp_path):
    write(events_csv(a=1), "events.csv")
    assert "a: would run (new)" in cli("run", write(TOML, "p.toml"), "--dry-run").out
    assert not (tmp_path / "out").exists()


def test_a_run_gives_way_to_one_that_is_at_work(done, cli):
    with FileLock(done.parent / "out/.isomap-lock"):
        finished = cli("run", done, "--wait", 0.1)
    assert finished.status == 1 and "waiting for up to 0.1 s" in finished.err and "did nothing" in finished.err


def test_the_shipped_pipelines_plan_their_jobs():
    plans = [
        isomap.run_pipeline(ROOT / "pipelines" / f"{name}.toml", dry_run=True, force=True)
        for name in ("lefkada_historical", "incoming")
    ]
    assert [plan["counts"] for plan in plans] == [{"would run": 13, "skipped": 1}, {"would run": 1}]


def test_a_wide_glob_takes_the_inputs_and_none_of_the_outputs(write):
    write(SITES, "in/a.csv")
    path = write(TOML.replace('"out"', '"."').replace("events.csv", "**/*.csv"), "p.toml")
    assert [states(run(path)) for _ in range(2)] == [{"in-a": "done"}, {"in-a": "up to date"}]


def test_the_shipped_service_has_a_limit_longer_than_its_waits_and_a_command_that_works(cli, monkeypatch):
    unit = configparser.ConfigParser()
    unit.read(ROOT / "pipelines/isomap.service")
    arguments = unit["Service"]["ExecStart"].split()[1:]
    hours = float(unit["Service"]["TimeoutStartSec"].removesuffix("h"))
    lock_seconds = inspect.signature(isomap.run_pipeline).parameters["wait_seconds"].default
    assert 3600 * hours > lock_seconds + 2 * float(arguments[arguments.index("--timeout") + 1])
    monkeypatch.chdir(ROOT)
    assert cli(*arguments, "--dry-run").status == 0
