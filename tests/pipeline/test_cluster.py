"""A real Dask scheduler on 127.0.0.1, with workers that are really killed."""

import os
import signal
import subprocess
import sys
from contextlib import closing, suppress

import pytest

import isomap
from isomap.errors import IsomapError
from isomap.pipeline import cluster as cluster_module
from isomap.pipeline.cluster import DaskCrew
from isomap.pipeline.executors import run_jobs
from isomap.pipeline.worker import Worker
from tests.pipeline.events import TOML, events_csv, states
from tests.pipeline.stunts import stunts
from tests.support import ROOT, contents

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs fork and SIGKILL")

# For each line that it is sent, forks a scheduler or a worker, which prints its process id and address.
# Forking spares the imports.
NURSERY = """
import asyncio, os, sys
import distributed, isomap.pipeline.cluster, tests.pipeline.stunts
async def serve(scheduler):
    local = dict(host="127.0.0.1", dashboard=False, dashboard_address="127.0.0.1:0")
    node = distributed.Worker(scheduler, nthreads=2, **local) if scheduler else distributed.Scheduler(port=0, **local)
    async with node:
        print(os.getpid(), node.address, flush=True)
        await node.finished()
for line in sys.stdin:
    if not os.fork():
        asyncio.run(serve(line.strip()))
        os._exit(0)
"""


@pytest.fixture(scope="module")
def nursery(tmp_path_factory):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path_factory.mktemp("dask"))}
    with subprocess.Popen([sys.executable, "-c", NURSERY], cwd=ROOT, env=environment, **pipes) as process:
        yield process


class Cluster:
    def __init__(self, nursery):
        self._nursery, self.pids = nursery, []
        self.address = self._fork("")

    def _fork(self, line):
        print(line, file=self._nursery.stdin, flush=True)
        pid, address = self._nursery.stdout.readline().split()
        self.pids.append(int(pid))
        return address

    def add_workers(self, count):
        return [self._fork(self.address) for _ in range(count)]

    def run(self, jobs, seconds=100, wait_seconds=100):
        with closing(DaskCrew(self.address, wait_seconds)) as crew:
            return {each.name: each for each in run_jobs(list(jobs.values()), crew, seconds, retry_alone=False)}


@pytest.fixture
def cluster(nursery):
    started = Cluster(nursery)
    yield started
    for pid in started.pids:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)


def failed(outcomes):
    return {name: outcome.reason for name, outcome in outcomes.items() if outcome.state != "done"}


def test_dask_gives_the_same_bytes_as_this_process(cluster, write, tmp_path, monkeypatch):
    monkeypatch.setattr(Worker, "call", lambda self, function, *limits: function())  # here only, not on the cluster
    write(events_csv(a=1, b=2), "events.csv")
    isomap.run_pipeline(write(TOML.replace('"out"', '"local"'), "local.toml"), workers=1)
    cluster.add_workers(1)
    assert states(isomap.run_pipeline(write(TOML, "p.toml"), scheduler=cluster.address)) == dict.fromkeys("ab", "done")
    for event in "ab":
        assert contents(tmp_path / "out" / event) == contents(tmp_path / "local" / event)


def test_a_job_that_kills_its_worker_fails_alone_and_one_that_lost_its_worker_once_is_done(cluster, tmp_path):
    cluster.add_workers(4)
    jobs = stunts(tmp_path, "kills-its-worker kills-its-worker-once a b c d e")
    outcomes = cluster.run(jobs)
    assert set(outcomes) == set(jobs) and list(failed(outcomes)) == ["kills-its-worker"]
    assert "died or left" in outcomes["kills-its-worker"].reason
    assert [len(job.pids()) for job in jobs.values()] == [2, 2, 1, 1, 1, 1, 1]


def test_the_only_worker_survives_a_job_that_crashes_and_one_that_hangs(cluster, tmp_path):
    cluster.add_workers(1)
    assert list(failed(cluster.run(stunts(tmp_path, "sound")))) == []
    assert "stopped after 0.5 s" in cluster.run(stunts(tmp_path, "hangs"), seconds=0.5)["hangs"].reason
    assert list(failed(cluster.run(stunts(tmp_path, "crashes sound")))) == ["crashes"]


def test_losing_the_last_worker_is_logged_and_ends_the_run_after_the_stated_wait(cluster, tmp_path, caplog):
    cluster.add_workers(1)
    with pytest.raises(IsomapError, match=r"has had no workers for 0\.3 s"):
        cluster.run(stunts(tmp_path, "kills-its-worker sound"), wait_seconds=0.3)
    assert "no workers; waiting for one for up to 0.3 s" in caplog.text


def test_a_run_without_workers_fails_its_jobs_and_frees_the_lock(cluster, write, cli, in_process):
    write(events_csv(a=1), "events.csv")
    path = write(TOML, "p.toml")
    finished = cli("run", path, "--scheduler", cluster.address, "--worker-wait", 0)
    assert finished.status == 1 and finished.out == "1 failed\n" and "no workers" in finished.err
    assert isomap.run_pipeline(path, wait_seconds=0)["ok"]


def test_a_worker_that_freezes_is_given_up_and_another_takes_its_job(cluster, tmp_path, monkeypatch):
    frozen, _ = cluster.add_workers(2)
    cluster.run(stunts(tmp_path, "warm up"))
    os.kill(cluster.pids[1], signal.SIGSTOP)
    monkeypatch.setattr(cluster_module, "_QUEUE_SECONDS", 0)
    with closing(DaskCrew(cluster.address, 100)) as crew:
        outcomes = list(run_jobs(list(stunts(tmp_path, "a b").values()), crew, 1, retry_alone=False))
        assert [outcome.state for outcome in outcomes] == ["done", "done"] and frozen not in crew.members()


@pytest.mark.parametrize("sent", ["SIGKILL", "SIGSTOP"], ids=["dies", "freezes"])
def test_a_scheduler_that_is_lost_in_mid_run_ends_it(cluster, tmp_path, monkeypatch, sent):
    cluster.add_workers(1)
    with closing(DaskCrew(cluster.address, 100)) as crew:
        outcomes = run_jobs(list(stunts(tmp_path, "sound sleeps").values()), crew, 100, retry_alone=False)
        assert next(outcomes).state == "done"
        monkeypatch.setattr(cluster_module, "_ANSWER_SECONDS", 0.3)
        monkeypatch.setattr(cluster_module, "_CLOSE_SECONDS", 0.3)
        os.kill(cluster.pids[0], getattr(signal, sent))
        with pytest.raises(IsomapError, match="no longer answers"):
            next(outcomes)
