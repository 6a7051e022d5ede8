"""One job: its settings, its folder, whether it is up to date, and running it."""

import time
import traceback
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Self

from isomap.errors import InputError, IsomapError, collect_warnings
from isomap.job.kinds.dispatch import run_job
from isomap.job.output.folder import check_target
from isomap.job.output.provenance import file_checksum, stamp_of
from isomap.job.output.record import read_record
from isomap.job.settings import DrawnSettings
from isomap.parallel import serial_blas
from isomap.version import __version__


@dataclass(frozen=True)
class Outcome:
    name: str
    state: Literal["done", "up to date", "failed", "skipped", "withdrawn", "would run"]
    reason: str = ""
    bad_input: bool = False
    seconds: float = 0.0
    warnings: list[str] = field(default_factory=list)
    traceback: str = ""

    @classmethod
    def failure(cls, name: str, error: Exception) -> Self:
        if isinstance(error, IsomapError | OSError):
            # A worker's stand-in for an unexpected error has the traceback as a note.
            notes = "".join(getattr(error, "__notes__", ()))
            return cls(name, "failed", str(error), bad_input=isinstance(error, InputError), traceback=notes)
        trace = "".join(traceback.format_exception(error))
        return cls(name, "failed", f"{type(error).__name__}: {error}", traceback=trace)


@dataclass(frozen=True)
class Job:
    folder: Path
    settings: DrawnSettings
    # The checksum of each input when the job was planned.
    inputs: dict[str, str | None]
    # For one event of a table: the table, and a checksum of that event's rows, which stands in for the file's.
    own_rows: dict[str, str] = field(default_factory=dict)
    version: str = __version__
    # The folder of the pipeline's file.
    home: Path | None = None

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def stamp(self) -> dict[str, str]:
        contents = [self.own_rows.get(path, checksum) for path, checksum in self.inputs.items()]
        return stamp_of(self.settings, contents, self.version)

    def why_stale(self) -> str | None:
        if not self.folder.exists():
            return "new"
        if (record := read_record(self.folder)) is None:
            return "run.json is missing or damaged"
        if not isinstance(stamp := record.get("stamp"), dict):
            return "its inputs were not recorded"
        for part, value in self.stamp.items():
            if stamp.get(part) != value:
                return f"the {part} changed"
        for name, checksum in record["outputs"].items():
            if file_checksum(self.folder / name) != checksum:
                return f"{name} is missing or damaged"
        return None

    def attempt(self) -> Outcome:
        """Compute the job and write its folder. A failure is an outcome, so that it stops no other job."""
        started = time.monotonic()
        try:
            warnings = self._make_folder()
        except Exception as error:
            return Outcome.failure(self.name, error)
        return Outcome(self.name, "done", seconds=round(time.monotonic() - started, 2), warnings=warnings)

    def _make_folder(self) -> list[str]:
        if self.version != __version__:
            raise IsomapError(f"the worker has isomap {__version__}, not {self.version}. Install the same everywhere.")
        check_target(self.folder)
        with collect_warnings(), serial_blas():
            result = run_job(self.settings)
            result.provenance.planned_as(self.inputs, self.stamp)
            result.provenance.home = self.home
            result.save(self.folder)
            return list(result.warnings)
