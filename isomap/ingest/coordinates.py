"""The ways in which people write a coordinate."""

import math
import re

import numpy as np
import pandas as pd

from isomap.arrays import Floats
from isomap.ingest.cells import mapped, number, numbers, tidy

# O is ouest, ovest and oeste. Greek Ν is left out: it is south, but is also typed for north.
HEMISPHERES = {
    "lon": {"E": 1, "W": -1, "O": -1, "Α": 1, "Δ": -1},
    "lat": {"N": 1, "S": -1, "Β": 1},
}
_PART = r"\d+(?:[.,]\d+)?"
_SEXAGESIMAL = re.compile(
    rf"(?P<before>[^\W\d])?\s*(?P<sign>[+-])?\s*(?P<degrees>{_PART})"
    rf"(?:(?:\s*[°˚d:]\s*|\s+)(?P<minutes>{_PART})(?:(?:\s*['′’m:]\s*|\s+)(?P<seconds>{_PART}))?)?"
    r"\s*[°˚'′’\"″”]{0,2}\s*(?P<after>[^\W\d])?"
)
# 39-24.6N, 021-55-12 and 39.24.36N. Not 9-10, which is an intensity, nor a bare 39.24.36, which may be a gross error.
_JOINED_PARTS = re.compile(
    r"(?!(?:\d|1[01])-(?:\d|1[012])(?:[.,]5)?$|[-+\d.]*\.\d+\.\d+$)(\D*\d{1,3})"
    r"(?:([-_./])(\d\d?)\2(\d\d?(?:[.,]\d+)?)|[-_](\d\d?(?:[.,]\d+)?))(\D*)"
)
# Hours past 24, as Python writes a duration, and as Excel writes one in full: a day of January 1900.
_DURATION = re.compile(
    r"(?:(?P<days>-?\d+) days?,? \+?"
    r"|(?:1900-01-(?P<iso>\d\d)|0?1[/.](?P<us>\d\d?)[/.]1900|(?P<eu>\d\d?)[/.]0?1[/.]1900)[ T])"
    r"(?P<clock>\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)"
)
_GROUPED = re.compile(r"(?P<whole>[+-]?\d{1,3}(?P<mark>[ ,.'])\d{3}(?:(?P=mark)\d{3})*)(?:[.,](?P<fraction>\d+))?")


def read_degrees(cell: object, axis: str, sign: int = 1) -> float:
    """Decimal degrees, or NaN. `sign` is the hemisphere of a value that shows none itself.

    >>> read_degrees("20°42'36\\"E", "lon"), read_degrees("S 33 30", "lat"), read_degrees("20.7 N", "lon")
    (20.71, -33.5, nan)
    """
    if not math.isnan(plain := number(cell)):
        return plain * sign if plain > 0 else plain
    text = tidy(cell).replace(" \u030a", "°")
    if duration := _DURATION.fullmatch(text):
        days = next(filter(None, duration.group("days", "iso", "us", "eu")))
        hours = 24 * int(days) + read_degrees(duration["clock"], axis)
        return hours * sign if hours > 0 else hours
    if joined := _JOINED_PARTS.fullmatch(text):
        text = ":".join(filter(None, joined.group(1, 3, 4, 5))) + joined[6]
    found = _SEXAGESIMAL.fullmatch(text)
    if not found or (found["before"] and found["after"]):
        return math.nan
    degrees, *smaller = (number(part) for part in found.group("degrees", "minutes", "seconds") if part)
    if any(part >= 60 for part in smaller) or any(not part.is_integer() for part in [degrees, *smaller][:-1]):
        return math.nan
    letter = found["before"] or found["after"]
    if letter:
        # After 38d30m15 an s is seconds or south, and there is no telling which.
        ambiguous = letter == "s" and "m" in found.string
        sign = 0 if ambiguous else HEMISPHERES[axis].get(letter.upper(), 0)
        if sign == 0 or (sign > 0 and found["sign"] == "-"):
            return math.nan
    value = degrees + sum(part / 60**power for power, part in enumerate(smaller, 1))
    return -value if found["sign"] == "-" else sign * value


def degrees_of(column: pd.Series, axis: str, sign: int = 1) -> Floats:
    """`read_degrees` of every cell."""
    values = numbers(column)
    values[values > 0] *= sign
    if (other := np.isnan(values)).any():
        values[other] = mapped(column[other], lambda cell: read_degrees(cell, axis, sign))
    return values


def grouping_mark(cell: object) -> str:
    """The thousands separator of a number that certainly has one; otherwise empty."""
    found = _GROUPED.fullmatch(tidy(cell))
    return found["mark"] if found and math.isnan(number(cell)) else ""


def read_projected(cell: object, mark: str = "") -> float:
    """An easting or northing. `mark` groups thousands elsewhere in the table, which settles 470,000.

    >>> read_projected("4 280 000,5"), read_projected("470,000", mark=",")
    (4280000.5, 470000.0)
    """
    found = _GROUPED.fullmatch(tidy(cell))
    if found and (found["mark"] == mark or grouping_mark(cell)):
        return float(f"{found['whole'].replace(found['mark'], '')}.{found['fraction'] or 0}")
    return number(cell)
