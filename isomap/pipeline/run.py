"""Run a pipeline: only what changed, and as much of it as can be done."""

import json
import logging
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from isomap.errors import InputError, IsomapError
from isomap.export.catalogue import CATALOGUE_FILES
from isomap.job.output.folder import check_target, clear_leftovers, expanded
from isomap.job.output.record import RECORD
from isomap.parallel import core_count
from isomap.pipeline import monitoring
from isomap.pipeline.cluster import DaskCrew
from isomap.pipeline.executors import LocalCrew, run_jobs
from isomap.pipeline.job import Job, Outcome
from isomap.pipeline.pipeline_file import Fetch, Pipeline, read_pipeline
from isomap.pipeline.plan import MEMORY, Planner
from isomap.pipeline.worker import Worker

_LOCK = ".isomap-lock"
log = logging.getLogger("isomap")


def run_pipeline(
    path: str | PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    dry_run: bool = False,
    force: bool = False,
    wait_seconds: float = 600,
    timeout_seconds: float = 3600,
    worker_wait_seconds: float = 300,
    offline: bool = False,
) -> dict[str, Any]:
    """Run those jobs of a pipeline that are not up to date, each in a process apart from this one.

    Args:
        path: The pipeline's TOML file.
        workers: The number of local processes. Default: one for each core.
        scheduler: The address of a Dask scheduler, to run there instead.
        dry_run: Only say what would run, and why.
        force: Also run the jobs that are up to date.
        wait_seconds: How long to wait for another run on the same output.
        timeout_seconds: How long one job may take.
        worker_wait_seconds: How long to wait while the Dask scheduler has no worker.
        offline: Fetch nothing, and map what is there. A dry run never fetches.

    Returns:
        The summary. A failed job raises nothing: see `summary["ok"]`. It is also written as summary.json, where its
        paths are relative to the pipeline's file.

    >>> run_pipeline("pipelines/incoming.toml", dry_run=True)["ok"]
    True
    """
    if not timeout_seconds > 0:
        raise InputError(f"the timeout must be more than 0 s, not {timeout_seconds:g}.")
    pipeline = read_pipeline(expanded(path))
    check_target(pipeline.output)
    with closing(_Run(pipeline, timeout_seconds)) as run:
        if dry_run or offline:
            for name in (fetch.name for fetch in pipeline.fetches):
                run.outcomes.append(Outcome(name, "skipped", "offline") if offline else Outcome(name, "would run"))
        if dry_run:
            run.plan(force)
            run.plan_histories(force)
            run.outcomes += [Outcome(name, "would run", why) for name, (_, why) in run.stale.items()]
            return run.summary()
        with _sole_run(pipeline.output, wait_seconds):
            try:
                clear_leftovers(pipeline.output, is_alone=True)
                for fetch in () if offline else pipeline.fetches:
                    run.fetch(fetch)
                run.plan(force)
                run.work(workers, scheduler, worker_wait_seconds)
                if run.plan_histories(force):
                    run.work(workers, scheduler, worker_wait_seconds)
                return run.publish()
            except KeyboardInterrupt as stop:
                run.abandon(IsomapError(_stopped_by(stop)))
                run.publish()
                raise
            except Exception as error:
                run.abandon(error)
                return run.publish()


class _Run:
    def __init__(self, pipeline: Pipeline, seconds: float) -> None:
        self._pipeline, self._seconds, self._started = pipeline, seconds, monitoring.now()
        # It reads the tables and then takes jobs, so the libraries load once.
        self._first_worker = Worker()
        self._planner: Planner | None = None
        self._logged = 0
        self._fetched: list[dict[str, Any]] = []
        self._error = ""
        self.outcomes: list[Outcome] = []
        # The jobs still to be done, each with the reason.
        self.stale: dict[str, tuple[Job, str]] = {}

    def fetch(self, fetch: Fetch) -> None:
        """Only its failures count among the jobs."""
        log.info("%s: started, with a limit of %g s", fetch.name, self._seconds)
        try:
            results = self._first_worker.call(partial(_fetched, fetch), self._seconds)
        except (IsomapError, OSError) as error:
            self.outcomes.append(Outcome.failure(fetch.name, error))
            return
        self._fetched += results
        for each in results:
            name = f"fetch {each['event']}"
            if each["state"] == "failed":
                self.outcomes.append(Outcome(name, "failed", each["reason"], each["bad_input"]))
            elif each["state"] != "unchanged":
                log.info("%s: %s", name, ", as ".join(filter(None, [each["state"], each["reason"]])))
            for warning in each["warnings"]:
                log.warning("%s: %s", name, warning)

    def plan(self, force: bool) -> None:
        planner = Planner(self._pipeline, self._first_worker, self._seconds)
        self._sort(planner.plan(), force)
        self._planner = planner

    def plan_histories(self, force: bool) -> bool:
        """Return whether there are any."""
        histories = self._planner.plan_histories() if self._planner else []
        self._sort(histories, force)
        return bool(histories)

    def _sort(self, planned: Sequence[Job | Outcome], force: bool) -> None:
        # Only in a dry run are any left, and their folders are not yet as they would be.
        records = {str(job.folder / RECORD) for job, _ in self.stale.values()}
        for item in planned:
            if isinstance(item, Outcome):
                self.outcomes.append(item)
            elif (
                why := "forced"
                if force
                else item.why_stale() or "a map would change" * bool(records & item.inputs.keys())
            ):
                self.stale[item.name] = (item, why)
            else:
                self.outcomes.append(Outcome(item.name, "up to date"))

    def work(self, workers: int | None, scheduler: str | None, worker_wait_seconds: float) -> None:
        settled = self.outcomes[self._logged :]
        log.info("%d of %d jobs to run", len(self.stale), len(self.stale) + len(settled))
        for outcome in settled:
            monitoring.log_outcome(outcome)
        self._logged = len(self.outcomes) + len(self.stale)
        # A job that hung last time goes last, so that it does not hold up the others in every run.
        wasted = monitoring.seconds_wasted(self._pipeline.output)
        jobs = sorted((job for job, _ in self.stale.values()), key=lambda job: wasted.get(job.name, 0))
        if not jobs:
            return
        with closing(self._crew(jobs, workers, scheduler, worker_wait_seconds)) as crew:
            # On one machine, a job may have died of the memory that the others took.
            for outcome in run_jobs(jobs, crew, self._seconds, retry_alone=not scheduler):
                _, why = self.stale.pop(outcome.name)
                self.outcomes.append(replace(outcome, reason=outcome.reason or why))
                monitoring.log_outcome(self.outcomes[-1])

    def _crew(
        self, jobs: Sequence[Job], workers: int | None, scheduler: str | None, wait_seconds: float
    ) -> LocalCrew | DaskCrew:
        # A crew closes its workers.
        first, self._first_worker = self._first_worker, Worker()
        if scheduler:
            first.close()
            return DaskCrew(scheduler, wait_seconds)
        count = min(workers or core_count(), len(jobs))
        return LocalCrew([first, *(Worker() for _ in range(count - 1))])

    def abandon(self, error: Exception) -> None:
        """Fail the jobs that are left."""
        failure = Outcome.failure("", error)
        self._error = failure.reason
        log.error("%s", failure.reason)
        self.outcomes += [replace(failure, name=name) for name in self.stale]
        self.stale = {}

    def summary(self) -> dict[str, Any]:
        return monitoring.summary_of(self._pipeline, self._started, self.outcomes, self._fetched, self._error)

    def publish(self) -> dict[str, Any]:
        output, summary = self._pipeline.output, self.summary()
        published = json.dumps(monitoring.for_publication(summary, self._pipeline), indent=1)
        monitoring.write_changed(output, {monitoring.SUMMARY: published.encode()})
        clear_leftovers(output, is_alone=True)
        if self._planner is not None:  # otherwise the run ended before it knew its jobs
            monitoring.write_changed(output, {MEMORY: json.dumps(self._planner.memory).encode()})
            monitoring.write_catalogue(self._pipeline, self.outcomes)
        return summary

    def close(self) -> None:
        self._first_worker.close()


def _fetched(fetch: Fetch) -> list[dict[str, Any]]:
    from isomap.agencies.fetching import fetch_events

    return [asdict(result) for result in fetch_events(fetch.settings, fetch.output)]


@contextmanager
def _sole_run(output: Path, wait_seconds: float) -> Iterator[None]:
    """The system holds the lock, so it goes when its run does, however that ends."""
    if not (output / _LOCK).exists() and not (output / MEMORY).exists():
        for name in (monitoring.SUMMARY, *CATALOGUE_FILES):
            if (output / name).exists():
                raise InputError(f"{output / name} was not written by isomap. Move it, or choose another output.")
    output.mkdir(parents=True, exist_ok=True)
    lock = FileLock(output / _LOCK)
    if not _acquired(lock, 0):
        log.info("another run is working in %s; waiting for up to %g s", output, wait_seconds)
        if not _acquired(lock, wait_seconds):
            raise IsomapError(
                f"another run has been working in {output} for over {wait_seconds:g} s; this one did nothing."
            )
    try:
        (output / MEMORY).touch()
        yield
    finally:
        lock.release()


def _acquired(lock: FileLock, seconds: float) -> bool:
    try:
        lock.acquire(timeout=seconds)
    except Timeout:
        return False
    except KeyboardInterrupt as stop:
        log.error("%s", _stopped_by(stop))
        raise
    return True


def _stopped_by(stop: KeyboardInterrupt) -> str:
    return f"the run was stopped by {str(stop) or 'Ctrl-C'}"
