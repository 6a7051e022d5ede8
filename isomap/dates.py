"""Dates as historical catalogues have them: of any century, and perhaps without a month or a day."""

import calendar
import re
from contextlib import suppress
from datetime import timedelta
from typing import NamedTuple, Self

from isomap.errors import InputError

Day = tuple[int, int, int]

_ISO = re.compile(r"(-?\d{1,4})(?:-(\d\d?)(?:-(\d\d?)(?:[T ](\d\d):(\d\d)(?::(\d\d))?.*)?)?)?")
# As archives name their earthquakes: 16120526_0000_000, or 15770000_0000_000 where only the year is known.
_IN_A_NAME = re.compile(r"(?<![^\W_])(1\d{3}|20\d\d)(-?)(\d\d)\2(\d\d)(?![^\W_])")
_LONGEST_MONTH = 31
_PERIOD = re.compile(r"(\d{1,6}(?:\.\d+)?) ?([hdw])")
_HOURS = {"h": 1, "d": 24, "w": 168}


class Date(NamedTuple):
    """0 stands for a month or a day that is not known. Dates sort in the order of time."""

    year: int
    month: int = 0
    day: int = 0
    # Since midnight; 0 also where the time of day is not known.
    seconds: int = 0

    @classmethod
    def parse(cls, text: str) -> Self:
        """
        >>> str(Date.parse("1612-05-26T10:30:00Z")), str(Date.parse("1577-00-00")), str(Date.parse("-373"))
        ('1612-05-26', '1577', '-0373')
        """
        if found := _ISO.fullmatch(text.strip()):
            year, month, day, hour, minute, second = (int(part or 0) for part in found.groups())
            # In the Julian calendar every fourth year is a leap year.
            days = calendar.monthrange(2000 + year % 4, month)[1] if 1 <= month <= 12 else 0
            if month <= 12 and day <= days:
                return cls(year, month, day, 3600 * hour + 60 * minute + second)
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
        return self.year, self.month or 12, self.day or calendar.monthrange(self.year, self.month or 12)[1]

    @property
    def decimal_year(self) -> float:
        """Of its middle, near enough for a chart."""
        (_, first_month, first_day), (_, last_month, last_day) = self.first, self.last
        return self.year + ((first_month + last_month) / 2 - 1 + (first_day + last_day - 1) / 2 / _LONGEST_MONTH) / 12

    def overlaps(self, other: "Date") -> bool:
        return self.first <= other.last and other.first <= self.last

    def __str__(self) -> str:
        year = f"{self.year:0{4 + (self.year < 0)}d}"
        return "-".join([year, *(f"{part:02d}" for part in (self.month, self.day) if part)])


def period_in(text: str) -> timedelta | None:
    """
    >>> period_in("36h"), period_in("7d").days, period_in("1783")
    (datetime.timedelta(days=1, seconds=43200), 7, None)
    """
    found = _PERIOD.fullmatch(text.strip().lower())
    return timedelta(hours=float(found[1]) * _HOURS[found[2]]) if found else None
