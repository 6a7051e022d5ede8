import gc
from typing import NamedTuple

import pytest
from hypothesis import settings

from isomap.cli import main
from tests import loopback
from tests.agencies.service import Service

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# As the command line does: with every library loaded, frequent collections take much of the time.
gc.set_threshold(200_000)


@pytest.fixture(scope="session", autouse=True)
def closed_proxy():
    with pytest.MonkeyPatch.context() as patch, loopback.install(patch) as proxy:
        yield proxy


@pytest.fixture(autouse=True)
def _stays_on_loopback(closed_proxy):
    yield
    assert loopback.callers(closed_proxy) == []


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Finished(ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def service(monkeypatch):
    """The agencies, with no pause between tries."""
    monkeypatch.setattr("isomap.agencies.service.PAUSES", (0, 0))
    with Service() as running:
        yield running


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="sites.csv", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write_file
