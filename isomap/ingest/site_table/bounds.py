"""Reports that bound a degree without giving one: "not felt", "damage", "V or more"."""

import math
import re
import unicodedata
from enum import Enum, auto
from typing import NamedTuple

from isomap.relations.scales import Scale


class Effect(Enum):
    NOT_FELT = auto()
    FELT = auto()
    DAMAGE = auto()
    HEAVY_DAMAGE = auto()


class Inequality(NamedTuple):
    is_lower_bound: bool
    includes_end: bool
    degree_text: str


# The first degree whose text has damage to buildings, and the first that has heavy damage.
# EMS-98 (Grünthal 1998, short form): VI "slightly damaging", VIII "heavily damaging"; MSK is taken as equal to it.
# MMI (Wood and Neumann 1931, abridged): VI "damage slight", VIII "considerable ..., with partial collapse".
# MCS (Sieberg 1930): slight damage at VI, the first collapses at VIII.
# Rossi-Forel (1883): VII is "without damage to buildings", VIII cracks walls, IX destroys some buildings.
# JMA (1949): cracked walls at 5 and collapses at 6, here the lower class of each.
_TWELVE_DEGREES = (6.0, 8.0)
_FIRST_DAMAGE = {"rossi-forel": (8.0, 9.0), "jma": (4.75, 5.75)}
_JMA_CLASSES = (0, 1, 2, 3, 4, 4.75, 5.25, 5.75, 6.25, 7)

# By (is a lower bound, includes its end): what may stand before the degree, and what after it.
_WORDINGS = {
    (True, True): (
        r">=|=>|[≥≧⩾]|at least|not? less than|min(?:imum|\.)?|almeno|au moins|al menos|mindestens|τουλαχιστον",
        r"(?:or|and|&) (?:more|greater|higher|above|over|stronger|up)|[oe] (?:piu|superiore|oltre)|(?:ou|et) plus"
        r"|[oy] (?:mas|mayor|superior)|ou mais|(?:oder|und) (?:mehr|hoher)|(?:και|η) (?:ανω|περισσοτερο)|以上",
    ),
    (False, True): (
        r"<=|=<|[≤≦⩽]|at most|up to|not? more than|max(?:imum|\.)?|al massimo|au plus|hochstens|το πολυ|εωσ",
        r"(?:or|and|&) (?:less|lower|below|under|weaker)|o (?:meno|inferiore)|(?:ou|et) moins"
        r"|o (?:menos|menor|inferior)|ou menos|oder weniger|(?:και|η) (?:κατω|λιγοτερο)|以下",
    ),
    (True, False): (
        r">|(?:more|greater|higher) than|above|over|oltre|(?:maggiore|piu) di|plus de|mas de|mayor que|uber|ανω του",
        r"超",
    ),
    (False, False): (
        r"<|(?:less|lower) than|below|under|(?:minore|meno) di|moins de|menos de|menor que|unter|κατω του",
        r"未満",
    ),
}
_INEQUALITIES = {
    kind: re.compile(rf"(?:{before})\s*(.+)|(.+?)[\s(]*(?:{after})\)?") for kind, (before, after) in _WORDINGS.items()
}


def bounds_of_effect(effect: Effect, scale: Scale) -> tuple[float, float]:
    """At least and at most; NaN for an open end."""
    if effect == Effect.NOT_FELT:
        return math.nan, scale.lowest
    damage, heavy_damage = _FIRST_DAMAGE.get(scale.name, _TWELVE_DEGREES)
    return {Effect.FELT: scale.lowest + 1, Effect.DAMAGE: damage, Effect.HEAVY_DAMAGE: heavy_damage}[effect], math.nan


def find_inequality(text: str) -> Inequality | None:
    """
    >>> find_inequality("V or more")
    Inequality(is_lower_bound=True, includes_end=True, degree_text='v')
    """
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).casefold()
    for kind, pattern in _INEQUALITIES.items():
        if found := pattern.fullmatch(plain):
            return Inequality(*kind, found[1] or found[2])
    return None


def bounds_of_inequality(inequality: Inequality, low: float, high: float, scale: Scale) -> tuple[float, float]:
    """At least and at most, against a degree between `low` and `high`. Both are NaN if no degree satisfies it."""
    if inequality.includes_end:
        return (low, math.nan) if inequality.is_lower_bound else (math.nan, high)
    classes = _JMA_CLASSES if scale.has_split_classes else scale.degrees
    if inequality.is_lower_bound:
        return min((degree for degree in classes if degree > low), default=math.nan), math.nan
    return math.nan, max((degree for degree in classes if degree < high), default=math.nan)
