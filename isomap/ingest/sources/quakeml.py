"""One event of QuakeML, which may hold many agencies' origins, magnitudes and mechanisms.

What the event prefers is taken. Where it prefers nothing, the choice rests on what each solution says of itself, never
on their order, and a warning names it. A solution that is marked as rejected is never taken.
"""

import math
from collections.abc import Sequence

from isomap.errors import InputError, counted, warn
from isomap.ingest.cells import number
from isomap.ingest.formats.archives import short_id
from isomap.ingest.formats.xml_tree import Element
from isomap.ingest.sources.facts import Rank, Statement
from isomap.ingest.sources.magnitudes import Magnitude, chosen_magnitude

_STATUSES = {"final": 3, "reviewed": 2, "confirmed": 1}
# No earthquake is deeper than 700 km, and hardly one of this magnitude begins within 700 m of the surface.
_DEEPEST_KM = 700
_SHALLOW_MAGNITUDE = 4
_TIME_PARTS = ("year", "month", "day", "hour", "minute", "second")


def statement_of(event: Element) -> Statement:
    origin = _origin(event)
    magnitude = _magnitude(event, origin)
    depth_m = number(origin.text_of("depth", "value"))
    if 0 < depth_m <= _DEEPEST_KM and (magnitude or 0) >= _SHALLOW_MAGNITUDE:
        warn(
            f"The source's depth was read in metres, as QuakeML has it, but {depth_m:g} m is unlikely for M "
            f"{magnitude:g}. If {depth_m:g} km is meant, write {1000 * depth_m:g} in the file."
        )
    facts = {
        "lon": origin.text_of("longitude", "value"),
        "lat": origin.text_of("latitude", "value"),
        "depth": depth_m / 1000,
        "mag": magnitude,
        "rake": _rake(event),
        "name": event.text_of("description", "text") or origin.text_of("region"),
        "time": origin.text_of("time", "value"),
        "id": short_id(_id(event)),
        **{part: origin.text_of(part, "value") for part in _TIME_PARTS},
    }
    # The origin beside a moment tensor is often its centroid.
    return Statement.of(Rank.BY_THE_WAY if any(event.find("momenttensor")) else Rank.BULLETIN, facts)


def _origin(event: Element) -> Element:
    """Empty if there is none."""
    origins = _usable(event, "origin")
    if not origins and _solutions(event, "origin"):
        raise InputError("every origin in it is marked as rejected. Give one that its agency stands by.")
    if preferred := _preferred(event, "origin", origins):
        return preferred
    centroids = {tensor.text_of("derivedoriginid") for tensor in event.find("momenttensor")} - {""}

    def merits(origin: Element) -> tuple[object, ...]:
        is_placed = all(origin.text_of(axis, "value") for axis in ("longitude", "latitude"))
        is_centroid = _id(origin) in centroids or origin.text_of("type").lower() == "centroid"
        has_depth = bool(origin.text_of("depth", "value"))
        return is_placed, not is_centroid, _standing(origin), has_depth, _support(origin), _words(origin)

    best = max(origins, key=merits, default=Element("origin", {}, event.line))
    if len(_solutions(event, "origin")) > 1:
        place = ", ".join(best.text_of(axis, "value") for axis in ("longitude", "latitude"))
        depth_km = number(best.text_of("depth", "value")) / 1000
        depth = f", {depth_km:g} km deep" if math.isfinite(depth_km) else ""
        warn(
            f"The source prefers none of its {counted(len(_solutions(event, 'origin')), 'origin')}, so "
            f"{_id(best) or 'one'} was taken ({place}{depth}). preferredOriginID can name another."
        )
    return best


def _magnitude(event: Element, origin: Element) -> float | None:
    def read(element: Element) -> Magnitude:
        is_of_the_origin = element.text_of("originid") == _id(origin)
        merits = is_of_the_origin, _standing(element), _support(element)
        return Magnitude(number(element.text_of("mag", "value")), element.text_of("type"), merits)

    usable = [each for each in _usable(event, "magnitude") if math.isfinite(read(each).value)]
    preferred = _preferred(event, "magnitude", usable)
    if not preferred and (unused := len(_solutions(event, "magnitude")) - len(usable)):
        warn(f"Left out of the source, as rejected or without a value: {counted(unused, 'magnitude')}.")
    return chosen_magnitude(list(map(read, usable)), read(preferred) if preferred else None)


def _rake(event: Element) -> str | None:
    def rake_of(mechanism: Element) -> str:
        planes = next(mechanism.find("nodalplanes"), mechanism)
        return planes.text_of(f"nodalplane{planes.attributes.get('preferredplane', 1)}", "rake", "value")

    def merits(mechanism: Element) -> tuple[object, ...]:
        return any(mechanism.find("momenttensor")), _standing(mechanism), _support(mechanism), _words(mechanism)

    mechanisms = _usable(event, "focalmechanism")
    if preferred := _preferred(event, "focalmechanism", mechanisms):
        return rake_of(preferred)
    if not (with_a_rake := [each for each in mechanisms if rake_of(each)]):
        return None
    best = max(with_a_rake, key=merits)
    if len(set(map(rake_of, with_a_rake))) > 1:
        warn(f"The source prefers none of its mechanisms, so the one with a rake of {rake_of(best)} was taken.")
    return rake_of(best)


def _solutions(event: Element, tag: str) -> list[Element]:
    return [child for child in event.children if child.tag == tag]


def _usable(event: Element, tag: str) -> list[Element]:
    return [each for each in _solutions(event, tag) if each.text_of("evaluationstatus").lower() != "rejected"]


def _preferred(event: Element, tag: str, usable: Sequence[Element]) -> Element | None:
    wanted = {each.text for each in _solutions(event, f"preferred{tag}id")} - {""}
    named = [each for each in usable if _id(each) in wanted]
    # Where there is only one, nothing hangs on the name.
    if wanted and not named and len(_solutions(event, tag)) > 1:
        warn(f"What the source prefers, {min(wanted)}, is missing from it or cannot be used.")
    return named[0] if len(named) == 1 else None


def _standing(solution: Element) -> tuple[int, bool]:
    """How far people have checked it."""
    status, mode = (solution.text_of(tag).lower() for tag in ("evaluationstatus", "evaluationmode"))
    return _STATUSES.get(status, 0), mode == "manual"


def _support(solution: Element) -> tuple[float, str]:
    """How many readings it rests on, and when it was made."""
    counts = (number(solution.text_of(tag)) for tag in ("usedphasecount", "usedstationcount", "stationcount"))
    return next(filter(math.isfinite, counts), 0), solution.text_of("creationinfo", "creationtime")


def _words(solution: Element) -> list[str]:
    """The last resort between equals, so that their order still has no say."""
    return [_id(solution), *(element.text for element in solution.walk())]


def _id(element: Element) -> str:
    return element.attributes.get("publicid", "")
