"""The ways in which people write a coordinate."""

import math
import re

from isomap.ingest.cells import number, tidy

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
_GROUPED = re.compile(r"(?P<whole>[+-]?\d{1,3}(?P<mark>[ ,.'])\d{3}(?:(?P=mark)\d{3})*)(?:[.,](?P<fraction>\d+))?")


def read_degrees(cell: object, axis: str, sign: int = 1) -> float:
    """Decimal degrees, or NaN. `sign` is the hemisphere of a value that shows none itself.

    >>> read_degrees("20°42'36\\"E", "lon"), read_degrees("S 33 30", "lat"), read_degrees("20.7 N", "lon")
    (20.71, -33.5, nan)
    """
    if not math.isnan(plain := number(cell)):
        return plain * sign if plain > 0 else plain
    found = _SEXAGESIMAL.fullmatch(tidy(cell).replace(" \u030a", "°"))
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
