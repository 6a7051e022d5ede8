"""What a run leaves for its operator: log lines, summary.json and the catalogue."""

import json
import logging
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from isomap.export.catalogue import Event, catalogue_files
from isomap.export.overview import OVERVIEW_FILE
from isomap.job.output.folder import write_file
from isomap.job.output.record import read_record
from isomap.job.output.relative_paths import with_relative_paths
from isomap.pipeline.job import Outcome
from isomap.pipeline.pipeline_file import Pipeline
from isomap.version import __version__

SUMMARY = "summary.json"
_FOLDER_IN_A_TRACEBACK = re.compile(r'(?<=  File ")[^"\n]*[/\\]')
log = logging.getLogger("isomap")


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def log_outcome(outcome: Outcome) -> None:
    if outcome.state != "up to date":
        level = logging.ERROR if outcome.state == "failed" else logging.INFO
        took = f" in {outcome.seconds:.1f} s" if outcome.seconds else ""
        log.log(level, "%s: %s%s (%s)", outcome.name, outcome.state, took, outcome.reason)
    for warning in outcome.warnings:
        log.warning("%s: %s", outcome.name, warning)


def summary_of(
    pipeline: Pipeline, started: str, outcomes: Sequence[Outcome], fetched: Sequence[dict[str, Any]], error: str
) -> dict[str, Any]:
    """`error` is what ended the run early, if anything did."""
    counts = Counter(outcome.state for outcome in outcomes)
    return {
        "format_version": 1,
        "isomap": __version__,
        "pipeline": str(pipeline.path),
        "output": str(pipeline.output),
        "started": started,
        "finished": now(),
        "ok": "failed" not in counts and not error,
        "error": error,
        "counts": dict(counts),
        "failed": sorted(outcome.name for outcome in outcomes if outcome.state == "failed"),
        "fetched": list(fetched),
        "jobs": [asdict(outcome) for outcome in sorted(outcomes, key=lambda outcome: outcome.name)],
    }


def for_publication(summary: dict[str, Any], pipeline: Pipeline) -> dict[str, Any]:
    """With paths from the pipeline's file, and with the files of a traceback by their bare names."""
    jobs = [job | {"traceback": _FOLDER_IN_A_TRACEBACK.sub("", job["traceback"])} for job in summary["jobs"]]
    return dict(with_relative_paths(summary | {"jobs": jobs}, pipeline.path.parent, pipeline.folders))


def seconds_wasted(output: Path) -> dict[str, float]:
    """How long each job that failed in the last run took to fail."""
    try:
        jobs = json.loads((output / SUMMARY).read_bytes())["jobs"]
        return {job["name"]: float(job["seconds"]) for job in jobs if job["state"] == "failed"}
    except (OSError, ValueError, LookupError, TypeError):
        return {}


def write_catalogue(pipeline: Pipeline, outcomes: Sequence[Outcome]) -> None:
    reasons = with_relative_paths([each.reason for each in outcomes], pipeline.path.parent, pipeline.folders)
    outcomes = [replace(each, reason=reason) for each, reason in zip(outcomes, reasons, strict=True)]
    last_overview = path.read_bytes() if (path := pipeline.output / OVERVIEW_FILE).is_file() else b""
    records = {folder.name: read_record(folder) or {} for folder in sorted(pipeline.output.iterdir())}
    histories = {name: list(record["outputs"]) for name, record in records.items() if "history" in record}
    of_events = [each for each in outcomes if each.name not in histories and not each.name.startswith("fetch ")]
    events = _events(
        records, of_events + [each for each in outcomes if each.name in histories and each.state == "failed"]
    )
    write_changed(pipeline.output, catalogue_files(pipeline.path.stem, events, last_overview, histories))


def write_changed(output: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        if not (target := output / name).is_file() or target.read_bytes() != content:
            write_file(target, content)


def _events(every_record: dict[str, dict[str, Any]], outcomes: Sequence[Outcome]) -> list[Event]:
    """Every event in the output folder, whether or not the pipeline still names it."""
    records = {name: record for name, record in every_record.items() if "summary" in record}
    states = dict.fromkeys(records, ("not in this run", ""))
    states |= {outcome.name: (outcome.state, outcome.reason) for outcome in outcomes}
    # Last, because a job that was refused for wanting another's folder has that one's name.
    states |= {outcome.name: ("current", "") for outcome in outcomes if outcome.state in ("done", "up to date")}
    shown = {name: record for name, record in records.items() if states[name][0] != "withdrawn"}
    return [Event.recorded(name, *states[name], shown.get(name)) for name in sorted(states)]
