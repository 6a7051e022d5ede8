"""What every agency offers: a search, and one earthquake with its files."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import Any, ClassVar, NamedTuple, Self
from xml.etree import ElementTree

from isomap.agencies.search import Listed, Search
from isomap.agencies.service import Service
from isomap.dates import Date
from isomap.export.templating import printable
from isomap.ingest.fetch_record import StoredFile


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class File(NamedTuple):
    content: bytes
    stored: StoredFile

    @classmethod
    def from_service(cls, content: bytes, url: str, listing: str = "") -> Self:
        now = datetime.now(UTC).isoformat(timespec="seconds")
        return cls(content, StoredFile(url, now, checksum(content), listing))

    @property
    def is_intact(self) -> bool:
        """Whether it is still as isomap wrote it."""
        return checksum(self.content) == self.stored.sha256

    def changed_to(self, content: bytes, note: str) -> "File":
        original = self.stored.original_sha256 or self.stored.sha256
        return File(content, self.stored._replace(sha256=checksum(content), original_sha256=original, note=note))


class Contents(NamedTuple):
    files: dict[str, File]
    # False where the service lists a file that it does not yet have.
    is_whole: bool = True


class Event(NamedTuple):
    listed: Listed
    url: str
    # The attributes of ShakeMap's event.xml.
    origin: dict[str, Any]
    credit: str
    references: list[str]
    # Its data, given the files that its folder has already, so that those are not downloaded again.
    download: Callable[[Mapping[str, File]], Contents]

    def origin_file(self) -> File:
        attributes = {"id": self.listed.id, **self.origin}
        if attributes.get("time") and not (date := Date.parse(attributes["time"])).day:
            attributes |= {"time": None, "year": date.year, "month": date.month or None}
        known = {name: printable(str(value)) for name, value in attributes.items() if value is not None}
        content = ElementTree.tostring(ElementTree.Element("earthquake", known), "utf-8", xml_declaration=True) + b"\n"
        file = File.from_service(content, self.url)
        return file._replace(stored=file.stored._replace(note="Written by isomap from the service's origin."))


class Agency(ABC):
    name: ClassVar[str]
    home: ClassVar[str]
    # Whether a search and an event's own reply give the same revision. The reply's is then the one to keep, since
    # it may come from a cache and be the older.
    dates_its_revisions: ClassVar[bool] = False

    def __init__(self, address: str | None, timeout: float) -> None:
        self.service = Service(self.home, address, timeout)

    def completed(self, search: Search) -> Search:
        """With the limits that the service would assume."""
        return search

    @abstractmethod
    def search(self, search: Search) -> list[Listed]: ...

    @abstractmethod
    def event(self, identifier: str) -> Event: ...
