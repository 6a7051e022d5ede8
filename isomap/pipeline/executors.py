"""Where jobs run: on this machine's cores, or on a Dask cluster."""

import multiprocessing
import os
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool

from isomap.errors import InputError, IsomapError
from isomap.parallel import THREADS_VARIABLE, core_count
from isomap.pipeline.job import Job, Outcome, attempt

_CONNECT_SECONDS = 30


def run_locally(jobs: Sequence[Job], workers: int | None) -> Iterator[Outcome]:
    """The workers share the cores between them."""
    workers = min(workers or core_count(), len(jobs))
    if workers == 1:
        yield from map(attempt, jobs)
        return
    orphans = []
    for job, outcome in _in_processes(jobs, workers):
        if outcome:
            yield outcome
        else:
            orphans.append(job)
    # A process that dies takes its pool with it. Alone, only the job that kills it fails.
    for orphan in orphans:
        for job, outcome in _in_processes([orphan], 1):
            yield outcome or Outcome(job.folder.name, "failed", "its process died, perhaps for lack of memory")


def _in_processes(jobs: Sequence[Job], workers: int) -> Iterator[tuple[Job, Outcome | None]]:
    threads = max(1, core_count() // workers)
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker, (threads,))
    try:
        futures = {}
        for job in jobs:
            try:
                futures[pool.submit(attempt, job)] = job
            except (BrokenProcessPool, OSError):  # a worker died before all the jobs were handed over
                yield job, None
        for future in as_completed(futures):
            yield futures[future], None if isinstance(future.exception(), BrokenProcessPool) else future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(threads: int) -> None:
    for variable in (THREADS_VARIABLE, "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(variable, str(threads))

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


def run_on_dask(jobs: Sequence[Job], scheduler: str) -> Iterator[Outcome]:
    """Dask itself gives the job of a worker that dies to another."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. Install the extra: pip install ".[dask]".') from None
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise IsomapError(f"no Dask scheduler answers at {scheduler} ({error}).") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=10 * _CONNECT_SECONDS)
        except TimeoutError:
            raise IsomapError(f"the Dask scheduler at {scheduler} has no workers.") from None
        futures = {client.submit(attempt, job, pure=False): job for job in jobs}
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                yield future.result()
            except Exception as error:  # whatever the cluster did to the job
                yield Outcome(futures[future].folder.name, "failed", f"Dask: {type(error).__name__}: {error}")
