"""Sources from lists of earthquakes: tables, QuakeML, and the GeoJSON of the USGS and others."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from isomap.errors import InputError, warn
from isomap.ingest.cells import identifier, mapped, number, numbers, words
from isomap.ingest.coordinates import degrees_of
from isomap.ingest.formats.archives import short_id
from isomap.ingest.formats.xml_tree import Element
from isomap.ingest.named_table import NamedTable
from isomap.ingest.options import ReadOptions
from isomap.ingest.site_table.events import event_of_rows, select_event
from isomap.ingest.sources.facts import NAMES, Rank, SourceFacts, plain_name

T = TypeVar("T")

_MOST_LISTED = 12
_OF_A_SUBFAULT = frozenset(["slip", "subfault", "patch"])


def read_catalogue(path: Path, event: str | None) -> SourceFacts:
    catalogue = NamedTable(path, NAMES | {"id": "id publicid"}, plain_name)
    table, roles = catalogue.table, catalogue.roles
    if len(table.cells) > 1 and any(_OF_A_SUBFAULT.intersection(words(heading)) for heading in table.cells):
        raise InputError(
            "it is a table of sub-faults, which isomap does not read. Give the fault's corners, as ShakeMap's "
            "rupture.json or lines of longitude, latitude and depth."
        )
    if table.points is not None and "lon" not in roles:
        raise InputError("its epicentres are geometries. Give them columns named lon and lat.")
    # A row of units is no earthquake, but one with a mistyped coordinate is.
    is_placed = np.any([np.isfinite(degrees_of(catalogue.column(axis), axis)) for axis in ("lon", "lat")], axis=0)
    has_size = np.isfinite(numbers(catalogue.column("mag"))) if "mag" in roles else False
    table = table.where(is_placed | has_size) if is_placed.any() else table
    if event_of_rows(table, ReadOptions()) is not None:
        table = select_event(table, ReadOptions(event=event))
    elif len(table.cells) > 1 and (label := roles.get("id") or roles.get("name")):
        names = mapped(table.cells[label], identifier)
        if names.is_unique:
            table = table.where(np.asarray(names == _chosen({name: name for name in names}, event)))
    if table.cells.empty:
        raise InputError("it lists no earthquake.")
    if len(table.cells) > 1:
        raise InputError(
            f"a source must be one row, and here there are {len(table.cells):,}. "
            "Keep one, or give each its own name in a column headed event and choose with --event."
        )
    if lacking := [noun for role, noun in (("depth", "depth"), ("mag", "magnitude")) if role not in roles]:
        warn(
            f"{path.name} has no column that isomap knows for the {' or the '.join(lacking)}. If it has one, head it "
            f"{' or '.join(lacking)}: depths are in km, and magnitudes are Mw."
        )
    return SourceFacts.of(Rank.EVENT, {name: table.cells[name].iloc[0] for name in roles.values()}).located()


def read_epicentres(features: Sequence[Mapping[str, Any]], event: str | None) -> SourceFacts:
    feature = _chosen({identifier(each.get("id", count)): each for count, each in enumerate(features, 1)}, event)
    position = dict(zip(("lon", "lat", "depth"), feature["geometry"]["coordinates"], strict=False))
    return SourceFacts.of(Rank.EVENT, position | feature["properties"]).located()


def read_quakeml_event(root: Element, event: str | None) -> SourceFacts:
    events = {short_id(each.attributes.get("publicid", "")): each for each in root.find("event")}
    chosen = _chosen(events, event and short_id(event))
    origin, magnitude, mechanism = (_preferred(chosen, tag) for tag in ("origin", "magnitude", "focalmechanism"))
    planes = next(mechanism.find("nodalplanes"), mechanism)
    facts = {
        "lon": origin.text_of("longitude", "value"),
        "lat": origin.text_of("latitude", "value"),
        "depth": number(origin.text_of("depth", "value")) / 1000,
        "mag": magnitude.text_of("mag", "value"),
        "rake": planes.text_of(f"nodalplane{planes.attributes.get('preferredplane', 1)}", "rake", "value"),
        "name": chosen.text_of("description", "text") or origin.text_of("region"),
        "time": origin.text_of("time", "value"),
        "id": short_id(chosen.attributes.get("publicid", "")),
        **{part: origin.text_of(part, "value") for part in ("year", "month", "day", "hour", "minute", "second")},
    }
    # The origin beside a moment tensor is often its centroid.
    return SourceFacts.of(Rank.BY_THE_WAY if any(chosen.find("momenttensor")) else Rank.BULLETIN, facts)


def read_cfti_event(root: Element) -> SourceFacts:
    tags = {"lon": "lon", "lat": "lat", "mag": "mm", "name": "earthquakelocation"}
    tags |= {"year": "anno", "month": "mese", "day": "giorno", "hour": "ora", "minute": "minu"}
    facts = {fact: root.text_of("detail", tag) for fact, tag in tags.items()}
    if number(facts["mag"]) == 0:  # not determined
        del facts["mag"]
    return SourceFacts.of(Rank.BULLETIN, facts).located()


def _preferred(event: Element, tag: str) -> Element:
    """The one that the event prefers, or else the first; empty if there is none."""
    candidates = [child for child in event.children if child.tag == tag] or [Element(tag, {}, event.line)]
    wanted = event.text_of(f"preferred{tag}id")
    return next((each for each in candidates if each.attributes.get("publicid") == wanted), candidates[0])


def _chosen(events: Mapping[str, T], wanted: str | None) -> T:
    if not events:
        raise InputError("it gives no earthquake's epicentre or magnitude, so it cannot be a source.")
    if len(events) == 1:
        return next(iter(events.values()))
    listed = ", ".join(list(events)[:_MOST_LISTED]) + (", ..." if len(events) > _MOST_LISTED else "")
    if wanted is None:
        raise InputError(f"it holds {len(events):,} earthquakes ({listed}). Choose one with --event.")
    if identifier(wanted) not in events:
        raise InputError(f"it has no event {identifier(wanted)!r}. --event can be: {listed}.")
    return events[identifier(wanted)]
