import json
import shutil

import pytest

from isomap.pipeline.worker import Worker
from tests.pipeline.events import TOML, events_csv, run, states


def _call_here(worker, function, *limits):
    return function()


@pytest.fixture
def in_process(monkeypatch):
    """For tests that are not about processes: each worker would spend seconds on imports."""
    monkeypatch.setattr(Worker, "call", _call_here)


@pytest.fixture(scope="session")
def _done_once(tmp_path_factory):
    home = tmp_path_factory.mktemp("done") / "project"
    home.mkdir()
    (home / "events.csv").write_text(events_csv(a=1, b=2))
    (home / "p.toml").write_text(TOML)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Worker, "call", _call_here)
        assert states(run(home / "p.toml")) == {"a": "done", "b": "done"}
    return home


@pytest.fixture
def done(_done_once, tmp_path):
    """A pipeline of two events that has been run in tmp_path, as far as its records show."""
    shutil.copytree(_done_once, tmp_path, dirs_exist_ok=True)
    there, here = (json.dumps(str(path))[1:-1].encode() for path in (_done_once, tmp_path))
    for record in tmp_path.rglob("*.json"):
        record.write_bytes(record.read_bytes().replace(there, here))
    return tmp_path / "p.toml"
