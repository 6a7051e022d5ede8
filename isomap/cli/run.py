import logging
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from isomap.cli.console import print_json, printable, tell
from isomap.cli.options import AsJson
from isomap.cli.process import SIGNALLED


class _PlainLines(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(logging.Formatter("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%dT%H:%M:%S%z").format(record))


@contextmanager
def _stopped_by_signals() -> Iterator[None]:
    """Make SIGTERM, with which a service is stopped, end the run as tidily as Ctrl-C."""
    received = signal.SIGINT

    def stop(*_: object) -> None:
        nonlocal received
        if received != signal.SIGTERM:  # a second one must not cut the tidying short
            received = signal.SIGTERM
            raise KeyboardInterrupt(received.name)

    may_handle = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGTERM, stop) if may_handle else None
    try:
        yield
    except KeyboardInterrupt:
        raise typer.Exit(SIGNALLED + received) from None
    finally:
        if before is not None:
            signal.signal(signal.SIGTERM, before)


def command(
    pipeline: Annotated[Path, typer.Argument(help="A TOML file of jobs.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would run and why; write nothing.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Run jobs that are up to date too.")] = False,
    workers: Annotated[int | None, typer.Option(min=1, help="Local processes. Default: one for each core.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")] = None,
    wait: Annotated[float, typer.Option(min=0, help="Seconds to wait for another run on the same output.")] = 600,
    timeout: Annotated[float, typer.Option(help="Seconds that one job may take.")] = 3600,
    worker_wait: Annotated[float, typer.Option(min=0, help="Seconds to wait while Dask has no worker.")] = 300,
    offline: Annotated[bool, typer.Option("--offline", help="Fetch nothing, and map what is there.")] = False,
    as_json: AsJson = False,
) -> None:
    """Run the jobs of a pipeline that are not up to date."""
    from isomap.pipeline.run import log, run_pipeline

    log.handlers, log.propagate = [_PlainLines()], False
    log.setLevel(logging.INFO)
    with _stopped_by_signals():
        summary = run_pipeline(
            pipeline,
            workers=workers,
            scheduler=scheduler,
            dry_run=dry_run,
            force=force,
            wait_seconds=wait,
            timeout_seconds=timeout,
            worker_wait_seconds=worker_wait,
            offline=offline,
        )
    if as_json:
        print_json(summary)
    else:
        for job in summary["jobs"] if dry_run else ():
            print(printable(f"{job['name']}: {job['state']}" + (f" ({job['reason']})" if job["reason"] else "")))
        print(", ".join(f"{count} {state}" for state, count in summary["counts"].items()))
    if not summary["ok"]:
        failed = [job for job in summary["jobs"] if job["state"] == "failed"]
        raise typer.Exit(2 if failed and all(job["bad_input"] for job in failed) else 1)
