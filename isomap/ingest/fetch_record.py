"""fetch.json: where the files of a fetched event folder came from. It imports nothing heavy."""

import json
from pathlib import Path
from typing import Any, NamedTuple

FETCH_RECORD = "fetch.json"
FORMAT_VERSION = 1


class StoredFile(NamedTuple):
    url: str
    fetched: str
    sha256: str
    # How the service listed it; the same listing is not downloaded again.
    listing: str = ""
    # Of what the service sent, where isomap changed that. `note` says how.
    original_sha256: str | None = None
    note: str | None = None


class FetchRecord(NamedTuple):
    agency: str
    credit: str
    references: list[str]
    preferred_id: str
    ids: list[str]
    # The service's mark of the event's last change. None has the next run look again.
    revision: str | None
    origin: dict[str, Any]
    files: dict[str, StoredFile]
    # Why the folder is no longer to be mapped: the event was deleted, or another folder has it.
    withdrawn: str | None = None

    def as_bytes(self) -> bytes:
        files = {name: file._asdict() for name, file in self.files.items()}
        return (
            json.dumps({"format_version": FORMAT_VERSION, **self._asdict(), "files": files}, indent=1).encode() + b"\n"
        )


def read_fetch_record(folder: Path) -> FetchRecord | None:
    """None where the folder has no sound one."""
    try:
        stored = json.loads((folder / FETCH_RECORD).read_bytes())
        files = {name: StoredFile(**file) for name, file in stored["files"].items()}
        record = FetchRecord(*(stored[name] for name in FetchRecord._fields))._replace(files=files)
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
    is_sound = isinstance(record.ids, list) and all(isinstance(text, str) for text in (record.credit, *record.ids))
    return record if is_sound and isinstance(record.origin, dict) else None
