"""Which of an instrument's components give its larger horizontal, whether they are channels, rows or columns."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from isomap.errors import listed, warn
from isomap.ingest.cells import words


class Component(IntEnum):
    """The lower serves the better for the larger horizontal."""

    HORIZONTAL = 0
    # RotD100, or the vector sum of the horizontals.
    RESULTANT = 1
    # RotD50, or a mean of the horizontals.
    MEAN = 2
    # By its name, and by custom alone: a V, or the third of 1, 2 and 3.
    VERTICAL = 3
    PRESUMED_VERTICAL = 4

    @property
    def serves(self) -> bool:
        return self < Component.VERTICAL


_RESULTANT = re.compile(r"(gm)?rot[di]100|resultant[e]?|vector")
_MEAN = re.compile(r"(gm)?rot[di]\d*|geomean|gm|geometric|geom|arithmetic|mean|average|avg")
_VERTICAL = re.compile(r"z|(up|ud|do?wn|updown)\d?|ver|vrt|vert.*|κατακορυφ.*")
_ENDS_AS_VERTICAL = re.compile(r".*(z|(up|ud|do?wn)\d?)")
_ENDS_IN_AN_AXIS = re.compile(r".*[123]|[a-z]{0,3}[uv]|[wrt]")
_HORIZONTAL = re.compile(
    r"h[12]?|hor|horiz.*|oriz.*|οριζοντι.*|[nexyltr]|(ns|sn|ew|we|eo)\d?|[ns]\d{1,2}[ew]|north|south|east|west"
    r"|norte|nord|sur|sud|sul|este?|leste|oeste|ovest|ouest|ost|longitudinale?|long|transvers.*|trasvers.*|trans?|radial"
)
# SEED's band, instrument and orientation, as in HNZ. A location's code may stand before it or after it.
_SEED_CHANNEL = re.compile(r"([bcdefghlms][ghlnp])([zne123uvwrtxy])(\d\d)?")
# N-S and its like, which would otherwise be two words.
_AXIS = re.compile(r"(?<![a-z])(n(?=[-/_ ]s)|s(?=-n)|e(?=[-/_ ][wo])|w(?=-e)|u(?=[-/_ ]d))[-/_ ](?=[a-z](?![a-z]))")
_LETTERED_AXES = ("u", "v", "w")
_STAND_INS = {
    Component.RESULTANT: "the resultant of two components. It stands in for the larger one, and runs a little high",
    Component.MEAN: "a mean of two components. It stands in for the larger one, and runs a little low",
}


class _Name(NamedTuple):
    # None where only the sensor's other components can tell.
    component: Component | None
    sensor: str = ""
    axis: str = ""


def component_words(text: str) -> list[str]:
    """
    >>> component_words("N-S"), component_words("RotD(50.0)")
    (['ns'], ['rotd50'])
    """
    text = re.sub(r"(rot[di])[ _(]*(\d+)(\.0)?", r"\1\2", text.lower())
    return words(_AXIS.sub(r"\1", text))


def names_a_component(word: str) -> bool:
    patterns = (_RESULTANT, _MEAN, _VERTICAL, _HORIZONTAL, _SEED_CHANNEL)
    return word in _LETTERED_AXES or any(pattern.fullmatch(word) for pattern in patterns)


@lru_cache(maxsize=4096)
def components_of(names: tuple[str, ...]) -> tuple[Component, ...]:
    """What each of one instrument's names stands for. A name that says nothing is taken for a horizontal's.

    >>> [each.name for each in components_of(("HNE.00", "HNZ.00", "RotD50"))]
    ['HORIZONTAL', 'VERTICAL', 'MEAN']
    """
    parsed = [_parsed(name) for name in names]
    axes = defaultdict(set)
    for name in parsed:
        axes[name.sensor].add("z" if name.component == Component.VERTICAL else name.axis)
    return tuple(
        _by_custom(each.axis, axes[each.sensor]) if each.component is None else each.component for each in parsed
    )


def best_of(components: Iterable[Component]) -> Component | None:
    return min((component for component in components if component.serves), default=None)


def warn_of_stand_in(names: Sequence[str], component: Component, where: str = "") -> None:
    if component in _STAND_INS:
        warn(f"{where}{listed([repr(name) for name in sorted(set(names))], 'or')} is {_STAND_INS[component]}.")


def _parsed(name: str) -> _Name:
    parts = component_words(name)
    # The last: in NETWORK.STATION.LOCATION.CHANNEL a station's code may look like anything.
    for position in reversed(range(len(parts))):
        if seed := _SEED_CHANNEL.fullmatch(parts[position]):
            sensor = " ".join([*parts[:position], seed[1], seed[3] or "", *parts[position + 1 :]])
            return _Name(Component.VERTICAL if seed[2] == "z" else None, sensor, seed[2])
    for pattern, component in (
        (_VERTICAL, Component.VERTICAL),
        (_RESULTANT, Component.RESULTANT),
        (_MEAN, Component.MEAN),
    ):
        if any(map(pattern.fullmatch, parts)):
            return _Name(component)
    if len(parts) > 1 and parts[-2] in _LETTERED_AXES and parts[-1].isdecimal():
        parts.pop()
    last = parts[-1] if parts else ""
    if _ENDS_AS_VERTICAL.fullmatch(last) and not _HORIZONTAL.fullmatch(last):
        return _Name(Component.VERTICAL)
    return _Name(None, "", last[-1] if _ENDS_IN_AN_AXIS.fullmatch(last) else "")


def _by_custom(axis: str, axes_of_sensor: set[str]) -> Component:
    """Beside a Z, the axes 2 and 3, or U and V, are the horizontals. Without one, the last may be the vertical."""
    if axis == "r" and "t" not in axes_of_sensor:
        # Radial only beside a transverse.
        return Component.RESULTANT
    if "z" in axes_of_sensor:
        verticals = set()
    elif {"1", "2", "3"} <= axes_of_sensor:
        verticals = {"3"}
    elif {"u", "v", "w"} <= axes_of_sensor:
        verticals = {"w"}
    else:
        verticals = {"u", "v"}
    return Component.PRESUMED_VERTICAL if axis in verticals else Component.HORIZONTAL
