"""Which of a file's magnitudes to take. The models want a moment magnitude, and none is converted."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from isomap.errors import listed, warn
from isomap.relations.magnitude import SATURATION

# The surest first. Moment magnitudes are from the W phase, the centroid, any method, body waves, regional waves and the
# P wave alone. A plain M is its agency's summary.
_ORDER = ("mww", "mwc", "mw", "mwb", "mwr", "mwp", "m", "large ms", "ml", "ms", "mb", "md")
# Ms stands for Mw from here upwards, and ML below.
_LARGE = 6.0
# Magnitudes that differ by no more make much the same map.
_SAME = 0.2


class Magnitude(NamedTuple):
    value: float
    # As the file writes it; empty where it does not say.
    type: str = ""
    # Whatever else the file says for it, the more the better. It decides between two of one type.
    merits: tuple[object, ...] = ()

    @property
    def is_moment(self) -> bool:
        return self.type.lower().startswith("mw")

    def __str__(self) -> str:
        return f"{self.type or 'M'} {self.value:g}"


def chosen_magnitude(candidates: Sequence[Magnitude], preferred: Magnitude | None = None) -> float | None:
    """The one that the file prefers, or else the nearest in kind to Mw. Their order has no say."""
    if not candidates:
        return None
    best, *others = sorted(candidates, key=lambda each: (-_rank(each), each.merits, each[:2]), reverse=True)
    taken = preferred or best
    if preferred is None and (rivals := [str(each) for each in others if each.value != best.value]):
        warn(f"The source prefers none of its magnitudes, so {best} was taken, and not {listed(rivals, 'or')}.")
    if best.is_moment and not taken.is_moment and round(abs(best.value - taken.value), 2) > _SAME:
        warn(f"The source prefers {taken}, which was taken as Mw. It also has {best}, which --magnitude can give.")
    elif taken.value > {name.lower(): limit for name, limit in SATURATION.items()}.get(_family(taken), taken.value):
        warn(f"The source's {taken} was taken as Mw, but that scale saturates. --magnitude can give the true Mw.")
    return taken.value


def _family(magnitude: Magnitude) -> str:
    """Without the variant: Ms_20 and MSZ are ms."""
    return re.sub("[^a-z]", "", magnitude.type.lower())[:2]


def _rank(magnitude: Magnitude) -> int:
    family = _family(magnitude) or "m"
    if family == "ms" and magnitude.value >= _LARGE:
        return _ORDER.index("large ms")
    names = (magnitude.type.lower(), family)
    return next((_ORDER.index(name) for name in names if name in _ORDER), len(_ORDER))
