"""The job of `isomap fetch`: bring event folders up to date, and let no failure stop the others."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Literal

from isomap.agencies.agency import Agency, Contents, Event, File
from isomap.agencies.event_folders import EventFolders, require_plain
from isomap.agencies.revision import Loss, require_same_earthquake, revised_files, revised_origin
from isomap.agencies.search import Listed, Search
from isomap.agencies.service import Absent, Deleted
from isomap.errors import InputError, IsomapError, collect_warnings, warn
from isomap.ingest.fetch_record import FetchRecord
from isomap.job.output.folder import check_target
from isomap.job.settings.commands import FetchSettings
from isomap.progress import track

_ORIGIN_FILE = "event.xml"


@dataclass(frozen=True)
class Fetched:
    # As in usgs:ci3144585, or the agency alone for a search that failed.
    event: str
    state: Literal["new", "revised", "unchanged", "withdrawn", "failed"]
    folder: str | None = None
    reason: str = ""
    bad_input: bool = False
    warnings: list[str] = field(default_factory=list)


def fetch_events(settings: FetchSettings, home: Path, is_dry_run: bool = False) -> list[Fetched]:
    """A dry run asks for the events but not for their files, and writes nothing."""
    wanted, search = settings.wanted(), Search.of(settings)
    for identifier in filter(None, (identifier for identifiers in wanted.values() for identifier in identifiers)):
        require_plain(identifier)
    if not is_dry_run:
        check_target(home)
    results: list[Fetched] = []
    for name, identifiers in wanted.items():
        agency = _agency(name)(settings.service, settings.timeout)
        fetcher = _Fetcher(agency, EventFolders(home, name, is_dry_run), is_dry_run)
        with closing(agency.service):
            for identifier in track(identifiers, "Fetching", len(identifiers)):
                results += fetcher.named(identifier) if identifier else fetcher.searched(agency.completed(search))
    return results


def _agency(name: str) -> type[Agency]:
    """The archives need the heavy readers, and a schedule that asks the USGS for news must not load those."""
    if name == "usgs":
        from isomap.agencies.usgs import Usgs

        return Usgs
    from isomap.agencies.archives import Ahead, Asmi

    return {"ahead": Ahead, "asmi": Asmi}[name]


def _offered(event: Event, kept: Mapping[str, File]) -> Contents:
    files, is_whole = event.download(kept)
    if event.origin["lon"] is not None:
        origin = event.origin_file()
        is_same = _ORIGIN_FILE in kept and kept[_ORIGIN_FILE].content == origin.content
        files = {_ORIGIN_FILE: kept[_ORIGIN_FILE] if is_same else origin} | files
    return Contents(files, is_whole)


class _Fetcher:
    def __init__(self, agency: Agency, folders: EventFolders, is_dry_run: bool) -> None:
        self._agency, self._folders, self._is_dry_run = agency, folders, is_dry_run

    def named(self, identifier: str) -> list[Fetched]:
        return self._guarded(identifier, partial(self._named, identifier))

    def searched(self, search: Search) -> list[Fetched]:
        return self._guarded("", partial(self._searched, search))

    def _named(self, identifier: str) -> Iterator[Fetched]:
        try:
            event = self._event(identifier)
        except Deleted:
            yield from self._deleted(identifier)
            raise InputError("the agency has deleted this event.") from None
        except Absent as error:
            if self._folders.holding([identifier]):
                raise
            raise InputError(f"the agency has no such event ({error}).") from None
        yield from self._stored(event, self._folders.name_for(event.listed, identifier), event.listed.revision)

    def _searched(self, search: Search) -> Iterator[Fetched]:
        found = self._agency.search(search)
        for listed in track(found, "Fetching", len(found)):
            yield from self._guarded(listed.id, partial(self._refreshed, listed))
        # A search leaves out what has been deleted, or revised out of its limits.
        seen = {name for listed in found for name in self._folders.holding(listed.ids)}
        for name, record in self._folders.live():
            if name not in seen and search.should_find(record.origin):
                yield from self._guarded(name, partial(self._refreshed, Listed(record.preferred_id, record.ids, None)))

    def _refreshed(self, listed: Listed) -> Iterator[Fetched]:
        name = self._folders.name_for(listed)
        record = self._folders.record(name)
        is_known = record and listed.revision and (record.revision, record.ids) == (listed.revision, listed.ids)
        if is_known and record and not record.withdrawn and self._folders.is_intact(name):
            yield self._result(name, "unchanged")
            return
        try:
            event = self._event(listed.id)
        except Deleted:
            yield from self._deleted(listed.id)
            return
        revision = (event.listed if self._agency.dates_its_revisions else listed).revision
        yield from self._stored(event, self._folders.name_for(event.listed), revision)

    def _event(self, identifier: str) -> Event:
        event = self._agency.event(identifier)
        earlier = next(map(self._folders.record, [*self._folders.holding([identifier]), identifier]))
        require_same_earthquake(identifier, event.listed, event.origin, earlier)
        return event

    def _stored(self, event: Event, name: str, revision: str | None) -> Iterator[Fetched]:
        earlier, listed = self._folders.record(name), event.listed
        if self._is_dry_run:
            is_same = earlier and earlier.revision == revision and self._folders.is_intact(name)
            yield self._result(name, "unchanged" if is_same else "revised" if earlier else "new")
            return
        held = self._folders.files(name)
        with collect_warnings() as warnings:
            event = event._replace(origin=revised_origin(event.origin, earlier.origin if earlier else {}))
            offered, is_whole = _offered(event, {each: file for each, file in held.items() if file.is_intact})
            files, losses = revised_files(offered, held)
            remarks = self._set_aside(name, held, losses)
        record = FetchRecord(
            self._agency.name,
            event.credit,
            event.references,
            listed.id,
            listed.ids,
            revision if is_whole else None,
            event.origin,
            {file_name: file.stored for file_name, file in files.items()},
        )
        contents = [{each: file.content for each, file in version.items()} for version in (files, held)]
        if earlier and contents[0] == contents[1]:
            self._folders.amend(name, record)
            yield self._result(name, "revised" if earlier.withdrawn else "unchanged", warnings=warnings)
        else:
            self._folders.replace(name, record, files)
            remarks += [f"its preferred identifier is now {listed.id}"] * (listed.id != name)
            yield self._result(name, "revised" if earlier else "new", "; ".join(remarks), warnings)
        for other in self._folders.holding(listed.ids):
            if other != name:
                yield self._withdrawn(other, f"it is the same earthquake as {name}")

    def _set_aside(self, name: str, held: Mapping[str, File], losses: Mapping[str, Loss]) -> list[str]:
        """Return what is to be said of the slight losses, and warn of the others."""
        remarks = []
        for file_name, loss in losses.items():
            copy = self._folders.set_aside(name, file_name, held[file_name].content)
            if loss.is_slight:
                remarks.append(f"{loss.reason}, and the earlier file is now {copy}")
            else:
                warn(f"The earlier {file_name} is set aside as {copy}, which no map reads: {loss.reason}.")
        return remarks

    def _deleted(self, identifier: str) -> Iterator[Fetched]:
        for name in self._folders.holding([identifier]):
            yield self._withdrawn(name, "the agency has deleted it")

    def _withdrawn(self, name: str, reason: str) -> Fetched:
        self._folders.withdraw(name, reason)
        return self._result(name, "withdrawn", reason)

    def _result(
        self,
        name: str,
        state: Literal["new", "revised", "unchanged", "withdrawn"],
        reason: str = "",
        warnings: list[str] | None = None,
    ) -> Fetched:
        return Fetched(
            f"{self._agency.name}:{name}", state, str(self._folders.home / name), reason, False, warnings or []
        )

    def _guarded(self, identifier: str, work: Callable[[], Iterator[Fetched]]) -> list[Fetched]:
        results = []
        try:
            for result in work():
                results.append(result)
        except (IsomapError, OSError) as error:
            kept = ". Its last good folder is kept" * bool(identifier and self._folders.holding([identifier]))
            event = ":".join(filter(None, [self._agency.name, identifier[:120]]))
            reason = f"{str(error).rstrip('.')}{kept}."
            results.append(Fetched(event, "failed", None, reason, isinstance(error, InputError)))
        return results
