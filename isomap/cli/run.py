import logging
from pathlib import Path
from typing import Annotated

import typer

from isomap.cli.console import print_json, printable, tell
from isomap.cli.options import AsJson


class _PlainLines(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(logging.Formatter("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%dT%H:%M:%S%z").format(record))


def command(
    pipeline: Annotated[Path, typer.Argument(help="A TOML file of jobs.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would run and why; write nothing.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Run jobs that are up to date too.")] = False,
    workers: Annotated[int | None, typer.Option(min=1, help="Local processes. Default: one for each core.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")] = None,
    wait: Annotated[float, typer.Option(min=0, help="Seconds to wait for another run on the same output.")] = 600,
    as_json: AsJson = False,
) -> None:
    """Run the jobs of a pipeline that are not up to date."""
    from isomap.pipeline.run import log, run_pipeline

    log.handlers, log.propagate = [_PlainLines()], False
    log.setLevel(logging.INFO)
    summary = run_pipeline(
        pipeline, workers=workers, scheduler=scheduler, dry_run=dry_run, force=force, wait_seconds=wait
    )
    if as_json:
        print_json(summary)
    else:
        for job in summary["jobs"] if dry_run else ():
            print(printable(f"{job['name']}: {job['state']}" + (f" ({job['reason']})" if job["reason"] else "")))
        print(", ".join(f"{count} {state}" for state, count in summary["counts"].items()))
    if not summary["ok"]:
        raise typer.Exit(2 if all(job["bad_input"] for job in summary["jobs"] if job["state"] == "failed") else 1)
