"""A search for earthquakes, in the terms of the FDSN's event services."""

import calendar
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple, Self

from isomap.agencies.service import NoContent, ServiceError
from isomap.dates import Date, period_in
from isomap.errors import InputError
from isomap.job.settings.commands import FetchSettings

_MOST_EVENTS = 20_000
_FIRST_SECOND, _LAST_SECOND = (0, 0, 0), (23, 59, 59)


class Listed(NamedTuple):
    """An earthquake as a search lists it."""

    id: str
    ids: list[str]
    revision: str | None


class Search(NamedTuple):
    # In ISO 8601 and UTC, to the second.
    start: str | None
    end: str | None
    min_magnitude: float | None
    bounds: tuple[float, float, float, float] | None

    @classmethod
    def of(cls, settings: FetchSettings) -> Self:
        start, end = _moment(settings.from_, is_end=False), _moment(settings.to, is_end=True)
        if start and end and Date.parse(start) > Date.parse(end):
            raise InputError(f"--from {settings.from_} lies after --to {settings.to}.")
        if settings.bounds is None:
            return cls(start, end, settings.min_magnitude, None)
        from isomap.geo.grid import Bounds

        return cls(start, end, settings.min_magnitude, Bounds.checked(settings.bounds))

    @property
    def query(self) -> dict[str, object]:
        edges = zip(("minlongitude", "minlatitude", "maxlongitude", "maxlatitude"), self.bounds or (), strict=False)
        return {"starttime": self.start, "endtime": self.end, "minmagnitude": self.min_magnitude, **dict(edges)}

    def should_find(self, origin: Mapping[str, Any]) -> bool:
        """Whether an earthquake that was fetched with this origin belongs among the results."""
        try:
            west, south, east, north = self.bounds or (-180, -90, 180, 90)
            is_inside = (origin["lon"] - west) % 360 <= east - west and south <= origin["lat"] <= north
            is_large = self.min_magnitude is None or origin["mag"] >= self.min_magnitude
            return bool(is_inside and is_large and self._may_hold(Date.parse(origin["time"])))
        except (LookupError, TypeError, AttributeError, InputError):
            return False

    def _may_hold(self, date: Date) -> bool:
        earliest, latest = (date, date) if date.clock else (Date(*date.first, _FIRST_SECOND), Date(*date.last, (24,)))
        has_begun = self.start is None or Date.parse(self.start) <= latest
        return has_begun and (self.end is None or earliest <= Date.parse(self.end))


def ago(period: timedelta) -> str:
    return (datetime.now(UTC) - period).replace(tzinfo=None).isoformat(timespec="seconds")


def _moment(text: str | None, is_end: bool) -> str | None:
    """
    >>> _moment("1783-02", is_end=False), _moment("1783-02", is_end=True), _moment("2017-07-29T03:02+03:00", True)
    ('1783-02-01T00:00:00', '1783-02-28T23:59:59', '2017-07-29T00:02:00')
    """
    if text is None:
        return None
    if period := period_in(text):
        try:
            return ago(period)
        except OverflowError:
            raise InputError(f"{text!r} is not a time that can be searched for.") from None
    date = Date.parse(text)
    known = tuple(map(int, date.clock))
    # A time to the minute means that moment, and an hour or a day means all of it.
    filling = _LAST_SECOND if is_end and len(known) < 2 else _FIRST_SECOND
    moment = Date(*(date.last if is_end else date.first), known + filling[len(known) :])
    if (moment.month, moment.day) == (2, 29) and not calendar.isleap(moment.year):
        # A service may refuse a Julian leap day, so the search reaches just beyond it.
        moment = Date(moment.year, 3, 1, _FIRST_SECOND) if is_end else Date(moment.year, 2, 28, _LAST_SECOND)
    return moment.iso


def all_pages(page_at: Callable[[int], tuple[Sequence[Listed], int]]) -> list[Listed]:
    """`page_at` takes an offset, from 1, and gives the events and how many a full page has."""
    found: dict[str, Listed] = {}
    offset = 1
    while len(found) <= _MOST_EVENTS:
        try:
            page, size = page_at(offset)
        except NoContent:
            return list(found.values())
        if page and all(each.id in found for each in page):
            raise ServiceError("the service gives the same page again, so the search cannot be completed")
        found |= {each.id: each for each in page}
        if len(page) < size or not page:
            return list(found.values())
        offset += len(page)
    raise InputError(f"the search finds over {_MOST_EVENTS:,} earthquakes. Narrow it.")
