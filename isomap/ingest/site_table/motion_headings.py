"""Which columns hold recorded motions, and in what unit. A unit is never guessed."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from isomap.ingest.cells import words
from isomap.ingest.components import Component, component_words, components_of, names_a_component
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
    "pga": r"pga|pha|amax|peak[ _]?(?:ground[ _]?)?acc(?:el(?:erations?)?)?",
    "pgv": r"pgv|phv|vmax|peak[ _]?(?:ground[ _]?)?vel(?:ocity)?",
    # ShakeMap's sa10 is one second; SA(10) is ten.
    "sa03": rf"{_SPECTRAL}0[.,p_]?30*{_SECONDS}",
    "sa10": rf"p?sa_?10(?![.,]?\d| ?s(?![a-z]))|{_SPECTRAL}1(?:[.,p_]0+)?{_SECONDS}",
    "sa30": rf"p?sa_?30(?![.,]?\d| ?s(?![a-z]))|{_SPECTRAL}3(?:[.,p_]0+)?{_SECONDS}",
}
_PLAIN = re.compile(r"value|obs|observed|recorded|max|maximum|peak|larger|largest|comp|compo[ns][ae]nte?|corrected")
_NO_RECORDING = re.compile(
    r"sigma|std.*|sd|err.*|unc.*|res(id.*)?|pred.*|model.*|estim.*|conv.*|from|mmi|gmpe|gmice"
    r"|flag.*|units?|time|ratio|input"
)
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_RIGHT_ANGLE = 90


class MotionColumn(NamedTuple):
    name: str
    measure: str
    # How many of the column's units make a g or a cm/s; None where the heading does not tell.
    per_unit: float | None
    # The heading's words for the component, and what they stand for among the measure's other columns.
    label: str = ""
    component: Component = Component.HORIZONTAL
    # What keeps a heading from being understood, though its unit is known.
    unknown_words: str = ""
    is_unit_of_the_format: bool = False


def motion_columns(headings: Iterable[str]) -> list[MotionColumn]:
    """For each measure the columns that serve best: several, where each holds one horizontal component."""
    found = [column for column in all_motion_columns(headings) if column.component.serves]

    def doubt(column: MotionColumn) -> tuple[bool, Component, bool]:
        return column.per_unit is None, column.component, column.name != RECORDED[column.measure]

    least = {column.measure: doubt(column) for column in sorted(found, key=doubt, reverse=True)}
    return [column for column in found if doubt(column) == least[column.measure]]


def all_motion_columns(headings: Iterable[str]) -> list[MotionColumn]:
    """With the verticals, and whatever else is passed over."""
    names = list(headings)
    spelt = {"".join(words(name)) for name in names}
    is_openquake = "stationtype" in spelt or any(name.endswith("lnsigma") for name in spelt)
    found = [column for name in names if (column := motion_column(name, is_openquake))]
    placed = {}
    for measure in _MEASURES:
        own = _with_numbers_checked([column for column in found if column.measure == measure])
        # "est" is east beside a "nord", and otherwise an estimate.
        has_north = any("nord" in column.label.split() for column in own)
        own = [column for column in own if has_north or "est" not in column.label.split()]
        for column, component in zip(own, components_of(tuple(column.label for column in own)), strict=True):
            placed[column.name] = column._replace(component=component)
    return [placed[name] for name in names if name in placed]


def _with_numbers_checked(columns: list[MotionColumn]) -> list[MotionColumn]:
    """A number names a component only in a set: 1 and 2, or two azimuths at right angles. Alone, it may be a factor."""
    numbers = sorted({int(column.label) for column in columns if column.label.isdecimal()})
    are_azimuths = len(numbers) == 2 and numbers[1] <= 360 and (numbers[1] - numbers[0]) % 180 == _RIGHT_ANGLE
    if are_azimuths or numbers in ([1, 2], [2, 3], [1, 2, 3]):
        return columns
    return [
        column._replace(per_unit=None, unknown_words=column.label) if column.label.isdecimal() else column
        for column in columns
    ]


@lru_cache(maxsize=4096)
def motion_column(name: str, is_openquake: bool = False) -> MotionColumn | None:
    """
    >>> [motion_column(name)[1:3] for name in ("PGA (%g)", "pgv_m_s", "SA(1.0) [g]", "PGA")]
    [('pga', 100.0), ('pgv', 0.01), ('sa10', 1.0), ('pga', None)]
    """
    text = unicodedata.normalize("NFKC", re.sub(r" \(\d+\)$", "", name)).lower()
    for measure, pattern in _MEASURES.items():
        if not (found := re.search(rf"(?<![a-z])(?:{pattern})(?=([a-z]*))", text)):
            continue
        rest = re.sub(rf"(?<![a-z])(?:{pattern})", " ", text)
        others = component_words(rest.replace("%", " pct "))
        if any(map(_NO_RECORDING.fullmatch, others)):
            return None
        if is_openquake and others == ["value"]:
            # OpenQuake's station table defines the units of its PGA_VALUE and the like.
            return MotionColumn(name, measure, 1.0, is_unit_of_the_format=True)
        column = _described(MotionColumn(name, measure, None), others, _IN_BRACKETS.findall(rest))
        # PHASE and ShakeMap's PGAPOL_ only begin like a measure.
        ending = found[1]
        is_another_word = bool(ending) and not (_PLAIN.fullmatch(ending) or names_a_component(ending))
        return None if is_another_word and column.per_unit is None and not column.unknown_words else column
    return None


def _described(column: MotionColumn, others: list[str], bracketed: list[str]) -> MotionColumn:
    """With the unit and the component that the heading's other words give."""
    label = " ".join(word for word in others if names_a_component(word))
    left = [word for word in others if not _PLAIN.fullmatch(word) and not names_a_component(word)]
    if per_unit := _per_unit(left, column.measure):
        return column._replace(per_unit=per_unit, label=label)
    for position, word in enumerate(left):
        is_number = word.isdecimal() and not label
        if is_number and (per_unit := _per_unit(left[:position] + left[position + 1 :], column.measure)):
            return column._replace(per_unit=per_unit, label=word)
    for unit in (text for text in bracketed if units_in_one(text, column.measure)):
        of_the_unit = words(unit.replace("%", " pct "))
        return column._replace(label=label, unknown_words=" ".join(word for word in left if word not in of_the_unit))
    return column._replace(label=label)


def units_in_one(unit: str, measure: str) -> float | None:
    """How many of a unit make a g, or a cm/s; None if it is unknown.

    >>> [units_in_one(unit, "pga") for unit in ("%g", "m/s^2", "cm/s**2", "furlongs")]
    [100.0, 9.80665, 980.665, None]
    """
    return _per_unit(words(unicodedata.normalize("NFKC", unit).lower().replace("%", " pct ")), measure)


def _per_unit(others: list[str], measure: str) -> float | None:
    unit = "".join(_SPELT_OUT.get(word, word) for word in others)
    known = _PER_CMS if measure == "pgv" else _PER_G
    return known.get(unit) or known.get(unit.removeprefix("in"))


def heading_advice(measure: str) -> str:
    stem = RECORDED[measure].partition("_")[0]
    units = ("cm/s", "m/s") if measure == "pgv" else ("g", "%g", "cm/s2", "m/s2")
    *first, last = (f"'{stem} ({unit})'" for unit in units)
    return f"{', '.join(first)} or {last}"
