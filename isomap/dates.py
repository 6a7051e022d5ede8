"""Dates as historical catalogues have them: of any century, and known only to the year, month, day, hour or minute.

`datetime` holds none of these. It has no year before Christ, no partial date, and no 29 February 1400, which the
Julian calendar had. A date stays in the calendar and the numbering of years in which it was written.
"""

import calendar
import re
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta
from typing import NamedTuple, Self

from isomap.errors import InputError

Day = tuple[int, int, int]

SECONDS_A_DAY = 86_400
_ISO = re.compile(r"(?P<year>-?\d{1,4})(?:-(?P<month>\d\d?)(?:-(?P<day>\d\d?)(?:[T ](?P<clock>\d.*))?)?)?")
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?::?(?P<minute>\d\d)(?::?(?P<second>\d\d(?:[.,]\d+)?))?)? ?(?P<zone>[A-Za-z]+|[-+][\d:]+)?"
)
# Hours ahead of UTC. Abbreviations that stand for several zones, such as CST, IST and PST, are left out.
_ZONES = {"UTC": 0, "GMT": 0, "UT": 0, "Z": 0, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "WIB": 7, "WITA": 8, "WIT": 9}
_ZONES |= {"JST": 9, "KST": 9, "NZST": 12, "NZDT": 13, "EDT": -4, "MDT": -6, "PDT": -7, "AKDT": -8, "AKST": -9}
_ZONES |= {"HST": -10}
# As archives name their earthquakes: 16120526_0000_000, or 15770000_0000_000 where only the year is known.
_IN_A_NAME = re.compile(r"(?<![^\W_])(1\d{3}|20\d\d)(-?)(\d\d)\2(\d\d)(?![^\W_])")
_LONGEST_MONTH = 31
# These stand in for any year when `datetime` is to count days.
_A_LEAP_YEAR, _A_COMMON_YEAR = 2000, 2001
_PERIOD = re.compile(r"(\d{1,6}(?:\.\d+)?) ?([hdw])")
_HOURS = {"h": 1, "d": 24, "w": 168}


class Date(NamedTuple):
    """0 stands for a month or a day that is not known. Dates sort in the order of time.

    `str` gives it to the day, for people, and `iso` gives all that is known, for files.
    """

    year: int
    month: int = 0
    day: int = 0
    # The hour, the minute and the second, as far as they are known.
    clock: tuple[float, ...] = ()
    is_utc: bool = False

    @classmethod
    def parse(cls, text: str) -> Self:
        """From ISO 8601, ending wherever knowledge does. A time with a zone is brought to UTC.

        >>> [Date.parse(text).iso for text in ("1899-09-21T08", "1577-00-00", "-373", "1400-02-29 00:30+01:00")]
        ['1899-09-21T08', '1577', '-0373', '1400-02-28T23:30Z']
        """
        if found := _ISO.fullmatch(text.strip()):
            year, month, day = (int(part or 0) for part in found.group("year", "month", "day"))
            if month <= 12 and day <= (_days_in(year, month) if month else 0):
                date = cls(year, month, day)
                with suppress(ValueError):
                    return date._at(found["clock"]) if found["clock"] and day else date
        raise InputError(f"{text!r} is not a date. Write it as 1783, 1783-03 or 1783-03-23.")

    @classmethod
    def in_name(cls, name: str) -> Self | None:
        """
        >>> str(Date.in_name("12700300_0000_000")), str(Date.in_name("Kozani, 1995-05-13")), Date.in_name("ci14120607")
        ('1270-03', '1995-05-13', None)
        """
        for found in _IN_A_NAME.finditer(name):
            with suppress(InputError):
                return cls.parse("-".join(found.group(1, 3, 4)))
        return None

    @property
    def first(self) -> Day:
        return self.year, self.month or 1, self.day or 1

    @property
    def last(self) -> Day:
        return self.year, self.month or 12, self.day or _days_in(self.year, self.month or 12)

    @property
    def seconds(self) -> float:
        """Since midnight; 0 also where the time of day is not known."""
        return sum(part * unit for part, unit in zip(self.clock, (3600, 60, 1), strict=False))

    @property
    def day_number(self) -> int:
        """Of its first day, counted in the Julian calendar, for telling how far apart two dates lie."""
        year, month, day = self.first
        return 365 * year + (year + 3) // 4 + sum(_days_in(year, earlier) for earlier in range(1, month)) + day

    @property
    def decimal_year(self) -> float:
        """Of its middle, near enough for a chart."""
        (_, first_month, first_day), (_, last_month, last_day) = self.first, self.last
        return self.year + ((first_month + last_month) / 2 - 1 + (first_day + last_day - 1) / 2 / _LONGEST_MONTH) / 12

    @property
    def iso(self) -> str:
        if not self.clock:
            return str(self)
        parts = [f"{part:09.6f}".rstrip("0").rstrip(".") for part in self.clock]
        return f"{self}T{':'.join(parts)}" + "Z" * self.is_utc

    def days_from(self, other: "Date") -> int:
        """The fewest that can lie between the two.

        >>> Date(1400, 3, 1).days_from(Date(1400, 2, 28)), Date(1577).days_from(Date(1577, 6, 2))
        (2, 0)
        """
        return max(0, self.day_number - Date(*other.last).day_number, other.day_number - Date(*self.last).day_number)

    def as_datetime(self) -> datetime | None:
        """Its first moment, with no zone; None for a day that `datetime` does not have."""
        with suppress(ValueError):
            return datetime(*self.first) + timedelta(seconds=self.seconds)
        return None

    def __str__(self) -> str:
        year = f"{self.year:0{4 + (self.year < 0)}d}"
        return "-".join([year, *(f"{part:02d}" for part in (self.month, self.day) if part)])

    def _at(self, time_of_day: str) -> Self:
        """Raises ValueError for what is no time of day."""
        if not (found := _CLOCK.fullmatch(time_of_day)):
            raise ValueError(time_of_day)
        clock = tuple(float(part.replace(",", ".")) for part in found.group("hour", "minute", "second") if part)
        # Catalogues have 24:00 for the end of a day, and a 60th second.
        if clock > (24, 0, 0) or any(part >= limit for part, limit in zip(clock[1:], (60, 61), strict=False)):
            raise ValueError(time_of_day)
        local = self._replace(clock=clock)
        return local._to_utc(_ahead_of_utc(found["zone"])) if found["zone"] else local

    def _to_utc(self, ahead: timedelta) -> Self:
        is_leap = calendar.isleap(self.year) or (self.month, self.day) == (2, 29)
        stand_in = datetime(_A_LEAP_YEAR if is_leap else _A_COMMON_YEAR, self.month, self.day)
        hour, minute, *_ = (*self.clock, 0)
        moved = stand_in + timedelta(hours=hour, minutes=minute) - ahead
        clock = (moved.hour, moved.minute, *self.clock[2:])[: max(len(self.clock), 1 + bool(moved.minute))]
        year = self.year + moved.year - stand_in.year
        return self._replace(year=year, month=moved.month, day=moved.day, clock=clock, is_utc=True)


def date_in(text: object) -> Date | None:
    """For a time that was stored, or given from Python, and may be anything. A clock that cannot be read is dropped.

    >>> date_in("1612-05-26 7 in the morning").iso, date_in("long ago"), date_in(None)
    ('1612-05-26', None, None)
    """
    for attempt in (str(text), re.split(r"(?<=\d-\d\d)[T ]", str(text))[0]):
        with suppress(InputError):
            return Date.parse(attempt)
    return None


def date_of_milliseconds(since_1970: float) -> Date:
    """As the USGS catalogue gives its times."""
    return Date.parse((datetime(1970, 1, 1, tzinfo=UTC) + timedelta(milliseconds=since_1970)).isoformat())


def period_in(text: str) -> timedelta | None:
    """
    >>> period_in("36h"), period_in("7d").days, period_in("1783")
    (datetime.timedelta(days=1, seconds=43200), 7, None)
    """
    found = _PERIOD.fullmatch(text.strip().lower())
    return timedelta(hours=float(found[1]) * _HOURS[found[2]]) if found else None


def _days_in(year: int, month: int) -> int:
    """In the Julian calendar, which some countries kept until the 1920s, every fourth year is a leap year."""
    return calendar.monthrange(_A_COMMON_YEAR if year % 4 else _A_LEAP_YEAR, month)[1]


def _ahead_of_utc(zone: str) -> timedelta:
    if zone.upper() in _ZONES:
        return timedelta(hours=_ZONES[zone.upper()])
    if (offset := time.fromisoformat(f"00:00{zone}").utcoffset()) is None:
        raise ValueError(zone)
    return offset
