"""The fetched folders in one place: which holds an earthquake, and replacing or marking it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from isomap.agencies.agency import File
from isomap.agencies.search import Listed
from isomap.errors import InputError
from isomap.export.writing import write_bytes
from isomap.ingest.fetch_record import FETCH_RECORD, FetchRecord, StoredFile, read_fetch_record
from isomap.job.output.folder import own_files, staged, write_file
from isomap.job.output.record import RECORD

_PLAIN = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))[a-z\d]([\w.-]{0,98}[a-z\d])?", re.ASCII | re.IGNORECASE)
_UNRECORDED = StoredFile(url="", fetched="", sha256="")


def require_plain(identifier: str) -> str:
    """It names a folder, and so must not lead out of one."""
    if not _PLAIN.fullmatch(identifier):
        raise InputError(f"{identifier[:120]!r} is no identifier: one has only letters, digits, dots, - and _.")
    return identifier


class EventFolders:
    """Those of one agency. A folder keeps its first name, whatever identifier the agency later prefers."""

    def __init__(self, home: Path, agency: str, is_dry_run: bool) -> None:
        self.home, self._agency, self._is_dry_run = home, agency, is_dry_run
        found = {
            path.parent.name: read_fetch_record(path.parent) for path in sorted(home.glob(f"[!.]*/{FETCH_RECORD}"))
        }
        self._every_record = {name: record for name, record in found.items() if record}
        self._by_id: dict[str, dict[str, None]] = {}
        for name in self._every_record:
            self._index(name)

    def record(self, name: str) -> FetchRecord | None:
        return self._every_record.get(name)

    def live(self) -> Iterator[tuple[str, FetchRecord]]:
        for name, record in list(self._every_record.items()):
            if record.agency == self._agency and not record.withdrawn:
                yield name, record

    def holding(self, ids: list[str]) -> list[str]:
        """The folders that have this earthquake under any of its identifiers, and are not withdrawn."""
        names = {name: None for each in ids for name in self._by_id.get(each.lower(), ())}
        return [name for name in names if not self._every_record[name].withdrawn]

    def name_for(self, listed: Listed, asked: str | None = None) -> str:
        """The identifier that was asked for, unless that folder has given way to another."""
        live = self.holding(listed.ids)
        has_given_way = bool(live and asked and (record := self.record(asked)) and record.withdrawn)
        name = asked if asked and not has_given_way else listed.id if listed.id in live or not live else live[0]
        if (record := self.record(require_plain(name))) and record.agency != self._agency:
            raise InputError(f"{self.home / name} has this event from {record.agency}. Choose another folder.")
        if (self.home / name / RECORD).exists():
            raise InputError(f"{self.home / name} holds a map. Choose another folder.")
        return name

    def files(self, name: str) -> dict[str, File]:
        """Those that isomap wrote, as they now are. If the record is damaged, none of them counts as intact."""
        folder, record = self.home / name, self.record(name)
        recorded = record.files if record else {}
        written = sorted(own_files(folder) - {FETCH_RECORD}) if folder.is_dir() else []
        files = {}
        for file_name in dict.fromkeys([*recorded, *written]):
            with suppress(FileNotFoundError, InputError):
                content = (folder / require_plain(file_name)).read_bytes()
                files[file_name] = File(content, recorded.get(file_name, _UNRECORDED))
        return files

    def is_intact(self, name: str) -> bool:
        intact = {file_name for file_name, file in self.files(name).items() if file.is_intact}
        return (record := self.record(name)) is not None and intact == record.files.keys()

    def set_aside(self, name: str, file_name: str, content: bytes) -> str:
        """Keep a copy under the name of a numbered backup, which no map reads and no later run removes."""
        copies = (self.home / name / f"{file_name}.~{number}~" for number in count(1))
        copy = next(path for path in copies if not path.exists() or path.read_bytes() == content)
        write_file(copy, content)
        return copy.name

    def replace(self, name: str, record: FetchRecord, files: dict[str, File]) -> None:
        """Whole or not at all. Files that isomap did not write are kept."""
        if not self._is_dry_run:
            with staged(self.home / name) as new:
                for file_name, file in files.items():
                    write_bytes(new / file_name, file.content)
                write_bytes(new / FETCH_RECORD, record.as_bytes())
        self._every_record[name] = record
        self._index(name)

    def amend(self, name: str, record: FetchRecord) -> None:
        """The record alone."""
        if record != self.record(name) and not self._is_dry_run:
            write_file(self.home / name / FETCH_RECORD, record.as_bytes())
        self._every_record[name] = record
        self._index(name)

    def withdraw(self, name: str, reason: str) -> None:
        self.amend(name, self._every_record[name]._replace(withdrawn=reason))

    def _index(self, name: str) -> None:
        if (record := self._every_record[name]).agency == self._agency:
            for each in (name, *record.ids):
                self._by_id.setdefault(each.lower(), {})[name] = None
