"""What a reply may change in an event's folder. Nothing is lost that the service no longer offers.

A kind of data that the reply lacks altogether stays in use. Where the reply has fewer of a kind, that is the agency's
revision and is followed, but the earlier file is set aside. So is any file that the user has changed.
"""

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any, NamedTuple

from isomap.agencies.agency import File
from isomap.agencies.search import Listed
from isomap.agencies.service import ServiceError
from isomap.agencies.station_lists import Kind, features_in, kind_of, stations_in, with_only
from isomap.dates import Date, date_in
from isomap.errors import counted, listed, warn
from isomap.ingest.fetch_record import FetchRecord

# Files of one family stand in for each other.
_FAMILIES = {
    "list": r"(stationlist|.*_dat)\.(json|xml)",
    "cells": r"dyfi_.*\.geojson",
    "archive": r"macroseismic\.xml",
    "rupture": r"rupture\.json|.*_fault\.txt",
}
_DATA_POINT = re.compile(rb"<(\w+:)?mdp[\s>]", re.IGNORECASE)
_OF_THE_ORIGIN = {"lon": "epicentre", "depth": "depth", "mag": "magnitude", "time": "time", "mech": "mechanism"}
# isomap's own limits for one earthquake under two identifiers. The Julian and Gregorian dates lie up to 13 days apart.
_SAME_DAYS = 14
_SAME_KM = 250


class Loss(NamedTuple):
    reason: str
    # An agency often drops a few stations, which is worth a word but no warning.
    is_slight: bool = False


class Revision(NamedTuple):
    files: dict[str, File]
    # The earlier files that must be copied before they are replaced.
    set_aside: dict[str, Loss]


def require_same_earthquake(asked: str, reply: Listed, origin: Mapping[str, Any], earlier: FetchRecord | None) -> None:
    """A reply under none of the identifiers that were known must be of the same time and place."""
    known_ids = {each.lower() for each in (asked, *(earlier.ids if earlier else ()))}
    if known_ids.intersection(each.lower() for each in reply.ids):
        return
    known = earlier.origin if earlier else {}
    expected, given = date_in(known.get("time")) or Date.in_name(asked), date_in(origin.get("time"))
    if expected and given and expected.days_from(given) > _SAME_DAYS:
        difference = f"of {given} and not of {expected}"
    elif (apart_km := _apart_km(known, origin)) > _SAME_KM:
        difference = f"{apart_km:,.0f} km away"
    else:
        return
    raise ServiceError(f"the reply is about another earthquake, {reply.id}, {difference}")


def revised_origin(offered: Mapping[str, Any], earlier: Mapping[str, Any]) -> dict[str, Any]:
    kept = {name: value for name, value in earlier.items() if value is not None and offered.get(name) is None}
    if nouns := [noun for name, noun in _OF_THE_ORIGIN.items() if name in kept]:
        warn(f"The reply gives no {listed(nouns, 'or')}, so the folder keeps what it had.")
    return {**offered, **kept}


def revised_files(offered: Mapping[str, File], held: Mapping[str, File]) -> Revision:
    """`held` are the folder's files as they now are."""
    if _contents(offered) == _contents(held):
        return Revision(dict(offered), {})
    new = _total(offered)
    tallies = {name: _tally(name, file) for name, file in held.items()}
    files = dict(offered)
    for name, tally in tallies.items():
        if tally is not None:
            staying = _staying(name, held[name], tally, new, _family(name) in map(_family, offered))
            files |= staying
            for kept_name, kept in staying.items():
                if amounts := [counted(count, kind) for kind, count in (_tally(kept_name, kept) or {}).items()]:
                    warn(f"The reply offers nothing in place of the folder's {listed(amounts)}, kept in {kept_name}.")
    now = _total(files)
    replaced = [name for name, file in held.items() if file.content not in _contents(files).values()]
    losses = {name: _loss(held[name], tallies[name] or Counter(), now) for name in replaced}
    return Revision(files, {name: loss for name, loss in losses.items() if loss})


def _staying(name: str, file: File, own: Counter[Kind], new: Counter[Kind], is_replaced: bool) -> dict[str, File]:
    """What is left in use of one earlier file. It `is_replaced` if the reply has a file of its family."""
    lacking = [kind for kind in own if not new[kind]]
    if not is_replaced and len(lacking) == len(own):
        return {name: file}
    if _family(name) != "list" or not lacking:
        return {}
    note = "Only those rows for which a later reply had nothing."
    if not is_replaced:
        return {name: with_only(file, lacking, note)}
    return {
        f"earlier_{kind.name.lower()}_dat{PurePath(name).suffix}": with_only(file, [kind], note) for kind in lacking
    }


def _loss(file: File, own: Counter[Kind], now: Counter[Kind]) -> Loss | None:
    if not file.is_intact:
        return Loss("the folder's file was changed or damaged after it was fetched")
    if not (fewer := [kind for kind in own if now[kind] < own[kind]]):
        return None
    amounts = [f"{counted(now[kind], kind)} in place of {own[kind]:,}" for kind in fewer]
    return Loss(f"the reply has {listed(amounts)}", all(2 * now[kind] > own[kind] for kind in fewer))


def _family(name: str) -> str:
    return next((family for family, pattern in _FAMILIES.items() if re.fullmatch(pattern, name)), name)


def _tally(name: str, file: File) -> Counter[Kind] | None:
    """None for a file that cannot be read."""
    try:
        match _family(name):
            case "list":
                return Counter(map(kind_of, stations_in(file.content)))
            case "cells":
                return Counter(Kind.DYFI for _ in features_in(file.content))
            case "archive":
                return Counter(Kind.OBSERVATION for _ in _DATA_POINT.finditer(file.content))
            case "rupture" if b'"Point"' not in file.content:
                return Counter([Kind.FAULT])
    except (ValueError, LookupError, TypeError, AttributeError):
        return None
    return Counter()


def _total(files: Mapping[str, File]) -> Counter[Kind]:
    return sum((_tally(name, file) or Counter() for name, file in files.items()), Counter())


def _contents(files: Mapping[str, File]) -> dict[str, bytes]:
    return {name: file.content for name, file in files.items()}


def _apart_km(one: Mapping[str, Any], other: Mapping[str, Any]) -> float:
    """0 where either has no epicentre."""
    from isomap.geo.plane import GEOD

    ends: list[Any] = [origin.get(axis) for origin in (one, other) for axis in ("lon", "lat")]
    return float(GEOD.inv(*ends)[2]) / 1000 if all(isinstance(each, int | float) for each in ends) else 0.0
