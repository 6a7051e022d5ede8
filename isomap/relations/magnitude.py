"""Conversions between magnitude scales, as collected by Arapis 2007 (Aristotle University of Thessaloniki)."""

import math
from collections import deque
from typing import NamedTuple

from isomap.errors import InputError, choose, require_between, warn


class Link(NamedTuple):
    """result = slope * argument + offset."""

    result: str
    argument: str
    slope: float
    offset: float
    citation: str


LINKS = (
    Link("Ms", "ML", 0.95, 0.72, "Ms = 0.95 ML + 0.72 for Greece (Kiratzi 1989)"),
    Link("mb", "Ms", 0.56, 2.9, "mb = 0.56 Ms + 2.9"),
    Link("MD", "mb", 0.63, 1.327, "MD = 0.63 mb(ISC) + 1.327 for central Greece"),
    Link("Mw", "Ms", 1.0, 0.0, "Mw = Ms, which holds from 6 to 8"),
    Link("Mw", "ML", 1.0, 0.0, "Mw = ML, which holds up to 6"),
    Link("Mw", "M0-dyne-cm", 2 / 3, -10.7, "Mw = 2/3 log M0 - 10.7 (Hanks and Kanamori 1979)"),
    Link("M0-dyne-cm", "M0", 1.0, 7.0, "1 N m = 1e7 dyne cm"),
)
_SCALES = {name: name for link in LINKS for name in link[:2]} | {"moment": "M0", "M0-Nm": "M0"}
SATURATION = {"ML": 6.0, "mb": 6.0, "Ms": 8.0}


def convert_magnitude(value: float, from_type: str, to_type: str) -> float:
    """A magnitude on another scale, or a seismic moment.

    Args:
        value: The magnitude, or the moment in the unit that its type names.
        from_type, to_type: "ML", "Ms", "mb", "MD", "Mw", "M0" (N m) or "M0-dyne-cm".

    >>> round(convert_magnitude(5.0, "ML", "Ms"), 2)
    5.47
    """
    return convert_with_steps(value, from_type, to_type)[0]


def convert_with_steps(value: float, from_type: str, to_type: str) -> tuple[float, list[str]]:
    """The result, and the relations that led to it."""
    source, target = (choose("magnitude type", name, _SCALES) for name in (from_type, to_type))
    if source.startswith("M0"):
        require_between("the moment", value, 1e6, 1e32)
        value = math.log10(value)
    else:
        require_between("the magnitude", value, -2, 10)
    routes = _routes(source, target, value)
    values, links = min(routes, key=lambda route: (len(_faults(*route)), len(route[1])))
    for problem in _faults(values, links):
        warn(problem)
    if values.get("Mw", 0) > 10 or values.get("Ms", 0) > 10:
        raise InputError(f"that {source} would be a magnitude above 10. Check its type and its unit.")
    return (10 ** values[target] if target.startswith("M0") else values[target]), [link.citation for link in links]


def _routes(source: str, target: str, value: float) -> list[tuple[dict[str, float], list[Link]]]:
    """Every chain of links, except those that pass through Mw between two scales that have their own."""
    found = []
    queue: deque[tuple[str, dict[str, float], list[Link]]] = deque([(source, {source: value}, [])])
    while queue:
        here, values, links = queue.popleft()
        if here == target:
            found.append((values, links))
        elif not (here == "Mw" != source and not source.startswith("M0") and not target.startswith("M0")):
            for link in LINKS:
                if link.argument == here and link.result not in values:
                    queue.append(
                        (link.result, {**values, link.result: link.slope * values[here] + link.offset}, [*links, link])
                    )
                elif link.result == here and link.argument not in values:
                    inverse = (values[here] - link.offset) / link.slope
                    queue.append((link.argument, {**values, link.argument: inverse}, [*links, link]))
    return found


def _faults(values: dict[str, float], links: list[Link]) -> list[str]:
    problems = [
        f"{name} saturates near {limit:g}, so {name} {values[name]:.1f} says little about the earthquake's size."
        for name, limit in SATURATION.items()
        if values.get(name, 0) > limit
    ]
    if any(link[:2] == ("Mw", "Ms") for link in links) and values["Ms"] < 6:
        problems.append(f"Mw = Ms holds from 6 to 8, and was used at {values['Ms']:.1f}.")
    return problems
