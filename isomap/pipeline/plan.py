"""Expand a pipeline's entries into jobs: one for each file of a glob, and for each event of a table."""

import hashlib
import json
import logging
import os
import re
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from isomap.errors import InputError, confidential
from isomap.ingest.event_folder import is_bare_event_folder
from isomap.ingest.fetch_record import read_fetch_record
from isomap.job.output.finished import map_folders
from isomap.job.output.folder import expanded, own_files
from isomap.job.output.provenance import (
    file_checksum,
    input_checksums,
    is_geodatabase,
    large_files,
    value_checksum,
    with_companions,
)
from isomap.job.settings import DrawnSettings, HistorySettings, JobSettings
from isomap.pipeline.job import Job, Outcome
from isomap.pipeline.matching import folders_matching, matches, stem_of
from isomap.pipeline.pipeline_file import Entry, Expansion, Pipeline
from isomap.pipeline.worker import Lost, Worker

MEMORY = ".isomap-tables.json"
_LARGE_FILES = "large files"
_RESERVED = re.compile(r"(?i)(summary\.json|index\.html|catalogue\.\w+|(con|prn|aux|nul|com\d|lpt\d)(\..*)?)")
log = logging.getLogger("isomap")


def folder_name(name: str) -> str:
    """One plain folder, whatever the name. A changed name gains a checksum, so that two never meet.

    >>> folder_name("Λευκάδα-2003"), folder_name("../up")
    ('Λευκάδα-2003', 'up-8c722b')
    """
    plain = re.sub(r"[^\w.-]+", "_", name).encode()[:120].decode(errors="ignore").strip("._-")
    if plain == name and plain and not _RESERVED.fullmatch(plain):
        return name
    return f"{plain.replace('.', '_') or 'event'}-{hashlib.sha256(os.fsencode(name)).hexdigest()[:6]}"


class Planner:
    def __init__(self, pipeline: Pipeline, reader: Worker, seconds: float) -> None:
        """Tables are opened by the `reader`, for at most `seconds` each."""
        self._pipeline, self._reader, self._seconds = pipeline, reader, seconds
        # What each table was found to hold, by a checksum of its content and of how it was read.
        self._tables: dict[str, Any] = {}
        self._jobs: list[Job] = []
        self._taken: set[str] = set()
        self._withdrawn: list[Path] = []
        try:
            self._earlier = dict(json.loads((pipeline.output / MEMORY).read_bytes()))
            large_files.update({path: (look, digest) for path, look, digest in self._earlier.get(_LARGE_FILES, [])})
        except (OSError, ValueError, TypeError):
            self._earlier = {}

    def plan(self) -> list[Job | Outcome]:
        """All but the histories. An entry that cannot become a job is already an outcome."""
        planned: list[Job | Outcome] = []
        for entry in self._pipeline.entries:
            if isinstance(settings := entry.settings, JobSettings):
                expand = self._scenarios if settings.kind == "scenario" else self._site_jobs
                name = entry.expansion.name or Path(entry.expansion.events or "entry").stem
                planned += map(self._with_own_folder, _guarded(name, expand(settings, entry.expansion)))
        return planned

    def plan_histories(self) -> list[Job | Outcome]:
        """Of the folders as they are now, and so after the other jobs have run."""
        entries = [entry for entry in self._pipeline.entries if isinstance(entry.settings, HistorySettings)]
        items = [item for entry in entries for item in _guarded(str(entry.expansion.name), self._history(entry))]
        return list(map(self._with_own_folder, items))

    def _with_own_folder(self, item: Job | Outcome) -> Job | Outcome:
        is_taken = item.name.casefold() in self._taken
        self._taken.add(item.name.casefold())
        if isinstance(item, Outcome):
            self._withdrawn += [self._pipeline.output / item.name] * (item.state == "withdrawn")
            return item
        if is_taken:
            reason = "an earlier job has the same folder. Rename its file or event, or give the entry a name."
            return Outcome(item.name, "failed", reason, bad_input=True)
        self._jobs.append(item)
        return item

    @property
    def memory(self) -> dict[str, Any]:
        """For the next run: what each table was found to hold, and the checksums of large files."""
        inputs = {path for job in self._jobs for path in job.inputs}
        return self._tables | {
            _LARGE_FILES: [[path, *large_files[path]] for path in sorted(inputs & large_files.keys())]
        }

    def _history(self, entry: Entry) -> Iterator[Job | Outcome]:
        """By default of the pipeline's maps or, if it has none, of its other jobs."""
        name, patterns = str(entry.expansion.name), entry.settings.files().get("folders")
        others = [job for job in self._jobs if isinstance(job.settings, JobSettings)]
        has_maps = any(other.settings.kind == "map" for other in self._pipeline.entries)
        folders = [str(job.folder) for job in others if job.settings.kind == "map" or not has_maps]
        if patterns:
            planned = [job.folder for job in others]
            found = [
                path for pattern in patterns for path in folders_matching(pattern, self._pipeline.path.parent, planned)
            ]
            folders = map_folders(found)
        passed_over = {self._pipeline.output / folder_name(name), *self._withdrawn}
        if own := [folder for folder in folders if Path(folder) not in passed_over]:
            yield self._job(name, entry.settings.model_copy(update={"folders": own}))
        else:
            yield Outcome(folder_name(name), "skipped", "there is no map for it")

    def _absolute(self, path: str) -> str:
        return str(self._pipeline.path.parent / expanded(path))

    def _job(self, name: str, settings: DrawnSettings) -> Job:
        settings = settings.with_paths(self._absolute).model_copy(update={"title": settings.title or name})
        return Job(
            self._pipeline.output / folder_name(name),
            settings,
            input_checksums(settings),
            home=self._pipeline.path.parent,
        )

    def _recall(self, path: str, how: object, read: Callable[[], Any]) -> Any:
        """The answer of `read`, which is called only for content that it has not seen."""

        def key() -> str:
            return value_checksum([how, [file_checksum(part) for part in with_companions(Path(path))]])

        before = key()
        if before not in self._earlier:
            log.info("reading %s, for up to %g s", path, self._seconds)
            try:
                answer = self._reader.call(read, self._seconds)
            except Lost as error:
                log.warning("%s: %s; it will be read once more", path, error)
                answer = self._reader.call(read, self._seconds)
            if key() != before:
                raise InputError(f"{path} changed while it was being read. The next run will take it up.")
            self._earlier[before] = answer
        return self._tables.setdefault(before, self._earlier[before])

    def _is_output(self, path: Path) -> bool:
        """A wide glob must not feed the pipeline its own outputs. Some of those hold an event.xml."""
        real, output = Path(os.path.realpath(path)), self._pipeline.output
        if real.parent == output and _RESERVED.fullmatch(path.name):
            return True
        return any(folder.parent == output and own_files(folder) for folder in (real, real.parent))

    def _awaits_fetching(self, pattern: str) -> bool:
        """A folder that a fetch is yet to make is no misspelt one."""
        fixed = Path(os.path.realpath(self._absolute(re.split(r"[*?[]", pattern)[0])))
        return not fixed.exists() and any(fixed.is_relative_to(fetch.output) for fetch in self._pipeline.fetches)

    def _site_jobs(self, settings: JobSettings, expansion: Expansion) -> Iterator[Job | Outcome]:
        prefix, patterns = expansion.name, settings.sites
        files: dict[str, str] = {}
        problems = []
        for pattern in patterns:
            if self._awaits_fetching(pattern):
                continue
            try:
                files |= matches(pattern, self._pipeline.path.parent, self._is_output)
            except Exception as error:
                problems.append(Outcome.failure(prefix or pattern, error))
        yield from problems
        if not files and not problems:
            yield Outcome(prefix or patterns[0], "skipped", f"no file matches {', '.join(patterns)}")
        elif not expansion.merge:
            for path, name in files.items():
                joined = _joined(prefix, name or (stem_of(Path(path)) if len(patterns) > 1 else ""))
                yield from _guarded(joined or stem_of(Path(path)), self._events_of(path, joined, settings))
        elif not problems:  # a map of only some of the files would look whole
            yield self._job(str(prefix), settings.model_copy(update={"sites": list(files)}))

    def _events_of(self, path: str, prefix: str, settings: JobSettings) -> Iterator[Job | Outcome]:
        if is_bare_event_folder(Path(path)):
            yield Outcome(folder_name(prefix or Path(path).name), "skipped", "it has no event.xml and no station list")
            return
        if (fetched := read_fetch_record(Path(path))) and fetched.withdrawn:
            yield Outcome(folder_name(prefix or Path(path).name), "withdrawn", fetched.withdrawn)
            return
        settings = settings.model_copy(update={"sites": [path]})
        # Checksums are taken before the table is read, so a change in between is seen when the job ends.
        whole = self._job(prefix or stem_of(Path(path)), settings)
        is_table = not Path(path).is_dir() or is_geodatabase(Path(path))
        if not is_table:  # an event's place and date make a better title than its folder's name
            whole = replace(whole, settings=whole.settings.model_copy(update={"title": settings.title}))
        if os.path.realpath(path) == str(whole.folder):
            raise InputError(f"{path} would be both the input and the output. Choose another output, or give a name.")
        events = self._recall(path, settings.read_options(), partial(_site_events, path, settings)) if is_table else {}
        if not events or (settings.event is not None and settings.event not in events):
            yield whole
            return
        for event in events if settings.event is None else [settings.event]:
            name = prefix if prefix and settings.event else _joined(prefix, event)
            own = whole.settings.model_copy(update={"event": event, "title": settings.title or name})
            parts = dict.fromkeys(map(str, with_companions(Path(path))), events[event])
            yield replace(whole, folder=self._pipeline.output / folder_name(name), settings=own, own_rows=parts)

    def _scenarios(self, settings: JobSettings, expansion: Expansion) -> Iterator[Job | Outcome]:
        if expansion.events is None:
            yield self._job(str(expansion.name), settings)
            return
        path = self._absolute(expansion.events)
        rows = self._recall(path, expansion.columns, partial(_source_rows, path, expansion.columns))
        for row in rows:
            name = _joined(expansion.name, row["name"])
            values = {key: value for key, value in row.items() if key != "name"}
            if not values and len(rows) > 1 and any(len(other) > 1 for other in rows):
                yield Outcome(folder_name(name), "skipped", "its row gives no source")
                continue
            try:
                yield self._job(name, settings.checked(settings.model_dump() | values))
            except InputError as error:
                yield Outcome(folder_name(name), "failed", f"{path}: {error}", bad_input=True)


def _guarded(name: str, items: Iterator[Job | Outcome]) -> Iterator[Job | Outcome]:
    """Whatever goes wrong in planning one input must not stop the others."""
    try:
        yield from items
    except Exception as error:
        yield Outcome.failure(folder_name(name), error)


def _site_events(path: str, settings: JobSettings) -> dict[str, str]:
    from isomap.pipeline.event_tables import site_events

    with confidential(path) if settings.aggregate else nullcontext():
        return site_events(Path(path), settings)


def _source_rows(path: str, columns: dict[str, str]) -> list[dict[str, str]]:
    from isomap.pipeline.event_tables import source_rows

    return source_rows(Path(path), columns)


def _joined(*names: str | None) -> str:
    return "-".join(filter(None, names))
