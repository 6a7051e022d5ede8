"""A search for earthquakes, in the terms of the FDSN's event services."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple, Self

from isomap.agencies.service import NoContent, ServiceError
from isomap.dates import Date, period_in
from isomap.errors import InputError
from isomap.job.settings.commands import FetchSettings

_MOST_EVENTS = 20_000


class Listed(NamedTuple):
    """An earthquake as a search lists it."""

    id: str
    ids: list[str]
    revision: str | None


class Search(NamedTuple):
    # In ISO 8601 and UTC, and so in the order of their text.
    start: str | None
    end: str | None
    min_magnitude: float | None
    bounds: tuple[float, float, float, float] | None

    @classmethod
    def of(cls, settings: FetchSettings) -> Self:
        start, end = _moment(settings.from_, is_end=False), _moment(settings.to, is_end=True)
        if start and end and start > end:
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
            return bool(is_inside and is_large and (self.start or "") <= origin["time"] <= (self.end or "9999"))
        except (LookupError, TypeError):
            return False


def ago(period: timedelta) -> str:
    return (datetime.now(UTC) - period).replace(tzinfo=None).isoformat(timespec="seconds")


def _moment(text: str | None, is_end: bool) -> str | None:
    """
    >>> _moment("1783-02", is_end=False), _moment("1783-02", is_end=True), _moment("2017-07-29T03:02+03:00", True)
    ('1783-02-01T00:00:00', '1783-02-28T23:59:59', '2017-07-29T00:02:00')
    """
    if text is None:
        return None
    try:
        if period := period_in(text):
            return ago(period)
        if re.search(r"\d:\d", text):
            moment = datetime.fromisoformat(text)
            return (moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment).isoformat("T", "seconds")
    except (ValueError, OverflowError):
        raise InputError(f"{text!r} is not a time that can be searched for.") from None
    date = Date.parse(text)
    return f"{Date(*date.last)}T23:59:59" if is_end else f"{Date(*date.first)}T00:00:00"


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
