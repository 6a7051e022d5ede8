"""Which columns hold recorded motions, and in what unit. A unit is never guessed."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from isomap.ingest.cells import words
from isomap.sites.columns import RECORDED

_GRAVITY_CMS2 = 980.665
# How many of each unit make a g, or a cm/s. Units are compared without punctuation: cm/s², cm s-2 and cm_s2 are one.
_PER_G = {
    **dict.fromkeys(("g", "gs"), 1.0),
    **dict.fromkeys(("pctg", "pcg", "percg", "percentg", "pctofg", "percentofg", "gpct", "gpercent"), 100.0),
    **dict.fromkeys(("mg", "millig"), 1000.0),
    **dict.fromkeys(("gal", "gals"), _GRAVITY_CMS2),
    **{
        f"{length}{per_second_squared}": _GRAVITY_CMS2 * per_cm
        for length, per_cm in (("mm", 10), ("cm", 1), ("m", 0.01))
        for per_second_squared in ("s2", "ss", "ps2", "psps")
    },
}
_PER_CMS = {
    "kine": 1.0,
    **{
        f"{length}{per_second}": per_cm
        for length, per_cm in (("mm", 10.0), ("cm", 1.0), ("m", 0.01), ("in", 1 / 2.54))
        for per_second in ("s", "s1", "ps")
    },
}
_SPELT_OUT = {"sec": "s", "sec2": "s2", "second": "s", "per": "p", "squared": "2"}

_SPECTRAL = r"(?:p?sa|spectral[ _]acceleration)[ _(\[@]*(?:t ?=? ?)?"
_SECONDS = r"(?: ?s(?:ec)?(?![a-z]))?(?![.,]?\d)"
_MEASURES = {
    "pga": r"pga|pha|amax|peak[ _]?(?:ground[ _]?)?acc(?:el(?:eration)?)?",
    "pgv": r"pgv|phv|vmax|peak[ _]?(?:ground[ _]?)?vel(?:ocity)?",
    # ShakeMap's sa10 is one second; SA(10) is ten.
    "sa03": rf"{_SPECTRAL}0[.,p_]?30*{_SECONDS}",
    "sa10": rf"p?sa_?10(?![.,]?\d| ?s(?![a-z]))|{_SPECTRAL}1(?:[.,p_]0+)?{_SECONDS}",
    "sa30": rf"p?sa_?30(?![.,]?\d| ?s(?![a-z]))|{_SPECTRAL}3(?:[.,p_]0+)?{_SECONDS}",
}
_HORIZONTAL = "h h1 h2 horizontal horiz hor n e ns ew north east x y l t hne hnn"
_PLAIN = "value obs observed recorded max maximum peak larger largest component rotd100 corrected"
_OF_THE_LARGER = frozenset(f"{_HORIZONTAL} {_PLAIN}".split())
_OF_THE_MEAN = frozenset(["rotd50", "gmroti50", "geomean", "gm", "geometric", "geom", "mean", "average", "avg"])
_NO_HORIZONTAL_RECORDING = re.compile(
    r"z|v|ud|up|hnz|vert.*|sigma|std.*|sd|err.*|unc.*|res(id.*)?|pred.*|model.*|est(im.*)?|conv.*|from|mmi|gmpe|gmice"
    r"|flag.*|units?|time|ratio|input"
)


class MotionColumn(NamedTuple):
    name: str
    measure: str
    # How many of the column's units make a g or a cm/s; None where the heading does not tell.
    per_unit: float | None
    is_mean_of_components: bool = False


def motion_columns(headings: Iterable[str]) -> list[MotionColumn]:
    """For each measure the columns that serve best: several, where each holds one horizontal component."""
    names = list(headings)
    spelt = {"".join(words(name)) for name in names}
    is_openquake = "stationtype" in spelt or any(name.endswith("lnsigma") for name in spelt)
    found = [column for name in names if (column := motion_column(name, is_openquake))]

    def doubt(column: MotionColumn) -> tuple[bool, bool, bool]:
        return column.per_unit is None, column.is_mean_of_components, column.name != RECORDED[column.measure]

    least = {column.measure: doubt(column) for column in sorted(found, key=doubt, reverse=True)}
    return [column for column in found if doubt(column) == least[column.measure]]


@lru_cache(maxsize=4096)
def motion_column(name: str, is_openquake: bool = False) -> MotionColumn | None:
    """
    >>> [motion_column(name)[1:3] for name in ("PGA (%g)", "pgv_m_s", "SA(1.0) [g]", "PGA")]
    [('pga', 100.0), ('pgv', 0.01), ('sa10', 1.0), ('pga', None)]
    """
    text = unicodedata.normalize("NFKC", re.sub(r" \(\d+\)$", "", name)).lower()
    for measure, pattern in _MEASURES.items():
        rest, count = re.subn(rf"(?<![a-z])(?:{pattern})", " ", text)
        if not count:
            continue
        rest = re.sub(r"(?<![a-z])(n(?=-s)|e(?=-w)|u(?=-d))-", r"\1", rest).replace("%", " pct ")
        others = words(rest)
        if any(map(_NO_HORIZONTAL_RECORDING.fullmatch, others)):
            return None
        # OpenQuake's station table defines the units of its PGA_VALUE and the like.
        per_unit = 1.0 if is_openquake and others == ["value"] else _per_unit(others, measure)
        return MotionColumn(name, measure, per_unit, bool(_OF_THE_MEAN.intersection(others)))
    return None


def units_in_one(unit: str, measure: str) -> float | None:
    """How many of a unit make a g, or a cm/s; None if it is unknown.

    >>> [units_in_one(unit, "pga") for unit in ("%g", "m/s^2", "cm/s**2", "furlongs")]
    [100.0, 9.80665, 980.665, None]
    """
    return _per_unit(words(unicodedata.normalize("NFKC", unit).lower().replace("%", " pct ")), measure)


def _per_unit(others: list[str], measure: str) -> float | None:
    unit = "".join(_SPELT_OUT.get(word, word) for word in others if word not in _OF_THE_LARGER | _OF_THE_MEAN)
    known = _PER_CMS if measure == "pgv" else _PER_G
    return known.get(unit) or known.get(unit.removeprefix("in"))


def heading_advice(measure: str) -> str:
    stem = RECORDED[measure].partition("_")[0]
    units = ("cm/s", "m/s") if measure == "pgv" else ("g", "%g", "cm/s2", "m/s2")
    *first, last = (f"'{stem} ({unit})'" for unit in units)
    return f"{', '.join(first)} or {last}"
