"""What a result was made from, by content, and what was said on the way."""

import hashlib
import json
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from isomap.errors import keep_warnings, warn
from isomap.ingest.event_folder import event_files, is_event_folder
from isomap.ingest.fetch_record import read_fetch_record
from isomap.job.settings.shared import FolderSettings
from isomap.version import __version__

_COMPANIONS = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".tab": (".dat", ".map", ".id")}
_FILES_OF_A_MAP = (
    "run.json",
    "intensity.tif",
    "intensity_std.tif",
    "pga.tif",
    "pgv.tif",
    "extrapolated.geojson",
    "sites.csv",
)
_LARGE_BYTES = 10_000_000
# File systems keep times as coarsely as this, so a younger file could change again and look the same.
_SETTLED_SECONDS = 3
# By path: a large file's size, times and inode, and its checksum then. Every job may name the same global raster.
large_files: dict[str, tuple[str, str]] = {}


_TOO_LARGE_TO_READ_TWICE = 100_000_000


def file_checksum(path: Path) -> str | None:
    """SHA-256, or None for what cannot be read."""
    try:
        if not path.is_file():
            return None
        status = path.stat()
        if status.st_size < _LARGE_BYTES or time.time() - max(status.st_mtime, status.st_ctime) < _SETTLED_SECONDS:
            return _digest(path)
        look = f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"
        if large_files.get(str(path), ("", ""))[0] != look:
            large_files[str(path)] = look, _digest(path)
        return large_files[str(path)][1]
    except OSError:
        return None


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def value_checksum(value: object) -> str:
    return hashlib.sha256(json.dumps([__version__, value], sort_keys=True).encode()).hexdigest()


def is_geodatabase(path: Path) -> bool:
    return path.suffix.lower() == ".gdb" and path.is_dir()


def with_companions(path: Path) -> list[Path]:
    """The files that together make one data set."""
    if is_geodatabase(path):
        return sorted(path.iterdir())
    if is_event_folder(path):
        return [each for name in event_files([str(path)]) for each in with_companions(Path(name))]
    suffixes = [spelt for suffix in _COMPANIONS.get(path.suffix.lower(), ()) for spelt in (suffix, suffix.upper())]
    return [path, *(other for suffix in suffixes if (other := path.with_suffix(suffix)).exists())]


def files_of_a_map(folder: Path) -> list[Path]:
    """Those that a history reads, whether or not the folder has them."""
    return [folder / name for name in _FILES_OF_A_MAP]


def input_files(settings: FolderSettings) -> list[Path]:
    return [
        each
        for name, paths in settings.files().items()
        for path in map(Path, paths)
        for each in (files_of_a_map(path) if name == "folders" else with_companions(path))
    ]


def input_checksums(settings: FolderSettings) -> dict[str, str | None]:
    return {str(path): file_checksum(path) for path in input_files(settings)}


def modification_times(checksums: dict[str, str | None]) -> list[int | None]:
    return [Path(path).stat().st_mtime_ns if Path(path).exists() else None for path in checksums]


def stamp_of(settings: FolderSettings, contents: Collection[str | None], version: str = __version__) -> dict[str, str]:
    """What a pipeline compares to know that a folder is up to date. It is free of the inputs' folders."""
    values = settings.with_paths(lambda path: Path(path).name).model_dump(mode="json")
    return {
        "version": version,
        "settings": value_checksum([settings.kind, values]),
        "inputs": value_checksum(list(contents)),
    }


class Provenance:
    def __init__(self, settings: FolderSettings, in_memory: Mapping[str, object]) -> None:
        self.settings = settings
        self.checksums = input_checksums(settings)
        # Taken now, because a program may change its working folder before it saves.
        self.absolute_paths = [Path(path).absolute() for path in self.checksums]
        self.warnings: list[str] = []
        # For a pipeline's job: the folder of the pipeline's file, from which the record gives its paths.
        self.home: Path | None = None
        homes = dict.fromkeys(Path(path).parent for path in self.checksums)
        fetched = {home: record for home in homes if (record := read_fetch_record(home))}
        # The agencies whose files the job reads.
        self.credits = list(dict.fromkeys(record.credit for record in fetched.values()))
        with self.working():
            for home, record in fetched.items():
                if record.withdrawn:
                    warn(f"The event {home.absolute().name} is withdrawn: {record.withdrawn}.")
        # None where the checksums cannot vouch for what was read.
        self.stamp = None if in_memory else stamp_of(settings, self.checksums.values())

    @contextmanager
    def reading(self) -> Iterator[None]:
        before = modification_times(self.checksums)
        with self.working():
            yield
            if modification_times(self.checksums) != before or self._contents_changed():
                self._distrust()

    def _contents_changed(self) -> bool:
        """A second reading of a raster of the whole world would cost more than the job, so its date must do."""
        small = [
            path
            for path in map(Path, self.checksums)
            if not path.is_file() or path.stat().st_size < _TOO_LARGE_TO_READ_TWICE
        ]
        return any(file_checksum(path) != self.checksums[str(path)] for path in small)

    def working(self) -> AbstractContextManager[None]:
        return keep_warnings(self.warnings)

    def planned_as(self, checksums: dict[str, str | None], stamp: dict[str, str]) -> None:
        """Take a pipeline's stamp, if the inputs were still those for which it was made."""
        if checksums != self.checksums:
            self._distrust()
        elif self.stamp is not None:
            self.stamp = stamp

    def _distrust(self) -> None:
        self.stamp = None
        with self.working():
            warn("An input changed while it was being read. A pipeline's next run will make this folder again.")
