"""An origin time, from the ways in which files write one: whole, as a date beside a time of day, or in parts."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any

from isomap.dates import Date, date_in, date_of_milliseconds
from isomap.errors import InputError, warn
from isomap.ingest.cells import number, tidy

_MILLISECONDS = re.compile(r"-?\d{11,13}")
# A year of fewer digits may as well be a day, as in 13-05-12.
_YEAR_FIRST = re.compile(r"(-\d{1,4}|\d{3,4})(?:[-/. ](\d\d?)(?:[-/. ](\d\d?))?)?")
_BEFORE_THE_CLOCK = re.compile(r"(?<=\d)T(?=\d)|,? +(?=\d\d?:)")
_OTHER_FORMS = ("%d %m %Y", "%m %d %Y", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")


def origin_time(facts: Mapping[str, Any], identifier: str) -> Date | None:
    """The fullest that the facts give. A time that is written and cannot be used is named in a warning."""
    time, day = (tidy(facts[name]).removesuffix(".0") for name in ("time", "date"))
    in_parts = _from_parts(facts)
    if day and re.match(r"\d\d?:", time):
        wholes = [f"{_BEFORE_THE_CLOCK.split(day)[0]} {time}"]
    elif in_parts and re.match(r"\d\d?:", time):
        wholes = [f"{in_parts} {time}"]
    else:
        # Beside a date, 1047 is a time of day and no year.
        is_bare_clock = bool(day or in_parts) and bool(re.fullmatch(r"\d{1,6}", time))
        wholes = [text for text in ("" if is_bare_clock else time, day) if text]
    dates = [_without_padding(date, identifier) for text in wholes if (date := _from_text(text))]
    if known := [date for date in (*dates, in_parts) if date]:
        return max(known, key=lambda date: (bool(date.month), bool(date.day), bool(date.clock)))
    if wholes and re.search("[1-9]", wholes[0]):
        warn(f"The source's time, {wholes[0]!r}, was not understood and is left out. Write it as 1995-05-13T08:47Z.")
    return None


def _from_text(text: str) -> Date | None:
    """A date whose order is in doubt, such as 01/02/2024, gives None.

    >>> [_from_text(text).iso for text in ("1995/05/13 10:47:12.000+0200", "1408875644000", "13.05.1995", "-373")]
    ['1995-05-13T08:47:12Z', '2014-08-24T10:20:44Z', '1995-05-13', '-0373']
    """
    if _MILLISECONDS.fullmatch(text):
        return date_of_milliseconds(int(text))
    written_day, *clock = _BEFORE_THE_CLOCK.split(text, maxsplit=1)
    if (day := _day(written_day)) is None or not (clock and day.day):
        return day
    return _with_clock(day, clock[0], text)


def _day(text: str) -> Date | None:
    if found := _YEAR_FIRST.fullmatch(text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        # A year of 0 is a placeholder.
        return date_in("-".join(filter(None, found.groups()))) if int(found[1]) else None
    readings = set()
    for form in _OTHER_FORMS:
        with suppress(ValueError):
            readings.add(Date(*datetime.strptime(re.sub(r"[-/.,\s]+", " ", text), form).timetuple()[:3]))
    return readings.pop() if len(readings) == 1 else None


def _with_clock(day: Date, clock: str, written: str) -> Date:
    try:
        return Date.parse(f"{day}T{clock}")
    except InputError:
        warn(f"The time of day in {written!r} was not understood, and only the date is kept. Give it in UTC.")
        return day


def _from_parts(facts: Mapping[str, Any]) -> Date | None:
    """As far as the parts go: a historical catalogue may know only the year."""
    if not 1 <= abs(year := number(facts["year"])) < 10_000:
        return None
    parts = []
    for name, lowest in {"month": 1, "day": 1, "hour": 0, "minute": 0, "second": 0}.items():
        if not lowest <= (value := number(facts[name])) < 100:
            break
        parts.append(f"{int(value):02d}")
    written = "-".join([str(int(year)), *parts[:2]])
    if (day := date_in(written)) is None:
        warn(f"The source's date, {written}, is in no calendar, and only its year is kept.")
        return Date(int(year))
    clock = f"{':'.join(parts[2:])} {tidy(facts['timezone'])}".strip()
    return _with_clock(day, clock, f"{day} {clock}") if parts[2:] else day


def _without_padding(date: Date, identifier: str) -> Date:
    """event.xml must give a whole date, so archives pad it with firsts. Their identifiers keep the zeros.

    >>> _without_padding(Date.parse("1577-01-01T00:00:00Z"), "15770000_0000_000").iso
    '1577'
    """
    known = Date.in_name(identifier)
    return known if known and not known.day and date.first == known.first else date
