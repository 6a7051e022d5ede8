import json

import pandas as pd
import pytest

import isomap
from tests.pipeline.events import TOML, events_csv, run, stale, states

pytestmark = pytest.mark.usefixtures("in_process")
HISTORY = "[[history]]\nat = [22, 39]\n"


def test_it_runs_after_the_maps_and_only_when_one_has_changed(done):
    done.write_text(TOML + HISTORY)
    out = done.parent / "out"
    assert states(run(done)) == {"a": "up to date", "b": "up to date", "history": "done"}
    assert set(states(run(done)).values()) == {"up to date"}
    assert len(json.loads((out / "catalogue.geojson").read_text())["features"]) == 2
    assert 'History: <a href="./history/' in (out / "index.html").read_text()
    before = pd.read_csv(out / "history/history.csv").intensity

    (done.parent / "events.csv").write_text(events_csv(a=1, b=3))
    assert stale(done) == {"b": "the inputs changed", "history": "a map would change"}
    assert states(run(done)) == {"a": "up to date", "b": "done", "history": "done"}
    assert list(pd.read_csv(out / "history/history.csv").intensity == before) == [True, False]

    (done.parent / "events.csv").write_text(events_csv(a=1))
    assert states(run(done)) == {"a": "up to date", "history": "done"}


def test_folders_may_be_named_before_they_exist_and_never_include_a_history(write, tmp_path):
    write(events_csv(a=1), "events.csv")
    path = write(TOML + HISTORY + 'folders = "out/*"\n' + HISTORY + 'name = "old"\nfrom = 1600-01-31\n', "p.toml")
    assert set(stale(path)) == {"a", "history", "old"}
    summary = run(path)
    assert states(summary) == {"a": "done", "history": "done", "old": "failed"}
    assert "None of them has a date" in summary["jobs"][-1]["reason"]
    assert states(run(path))["history"] == "up to date"


def test_with_no_map_it_is_skipped(write):
    assert states(run(write(TOML.replace("events.csv", "*.csv") + HISTORY, "p.toml")))["history"] == "skipped"


def test_a_bad_date_stops_the_run_before_any_work(write):
    with pytest.raises(isomap.InputError, match=r"\[\[history\]\] number 1.*not a date"):
        run(write(TOML + HISTORY + 'to = "soon"', "p.toml"))
