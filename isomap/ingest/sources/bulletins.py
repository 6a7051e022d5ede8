"""Sources from lists of earthquakes: tables, QuakeML, and the GeoJSON of the USGS and others."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import shapely

from isomap.errors import InputError, warn
from isomap.ingest.cells import identifier, mapped, number, numbers, words
from isomap.ingest.coordinates import degrees_of
from isomap.ingest.formats.archives import short_id
from isomap.ingest.formats.xml_tree import Element
from isomap.ingest.named_table import NamedTable
from isomap.ingest.options import ReadOptions
from isomap.ingest.site_table.events import event_of_rows, select_event
from isomap.ingest.sources.facts import NAMES, Rank, Statement, magnitude_type_in, plain_name
from isomap.ingest.sources.quakeml import statement_of
from isomap.ingest.table import Table

T = TypeVar("T")

TRACE_ALONE = (
    "it is a fault's trace alone, with no dip or depths. A fault needs its top and bottom edges: ShakeMap's "
    "rupture.json, or a closed ring of longitude, latitude and depth in km."
)
_MOST_LISTED = 12
_OF_A_SUBFAULT = frozenset(["slip", "subfault", "patch"])


def read_catalogue(path: Path, event: str | None) -> Statement:
    catalogue = NamedTable(path, NAMES | {"id": "id publicid"}, plain_name)
    table, roles = catalogue.table, catalogue.roles
    if len(table.cells) > 1 and any(_OF_A_SUBFAULT.intersection(words(heading)) for heading in table.cells):
        raise InputError(
            "it is a table of sub-faults, which isomap does not read. Give the fault's corners, as ShakeMap's "
            "rupture.json or lines of longitude, latitude and depth."
        )
    if table.points is not None and "lon" not in roles:
        raise InputError(_why_no_epicentre(table))
    # A row of units is no earthquake, but one with a mistyped coordinate is.
    is_placed = np.any([np.isfinite(degrees_of(catalogue.column(axis), axis)) for axis in ("lon", "lat")], axis=0)
    has_size = np.isfinite(numbers(catalogue.column("mag"))) if "mag" in roles else False
    table = table.where(is_placed | has_size) if is_placed.any() else table
    if event_of_rows(table, ReadOptions()) is not None:
        table = select_event(table, ReadOptions(event=event))
    elif len(table.cells) > 1 and (label := roles.get("id") or roles.get("name")):
        names = mapped(table.cells[label], identifier)
        if names.is_unique:
            table = table.where(np.asarray(names == chosen_event([(name, name) for name in names], event)))
    if table.cells.empty:
        raise InputError("it lists no earthquake.")
    if len(table.cells) > 1:
        raise InputError(
            f"a source must be one row, and here there are {len(table.cells):,}. "
            "Keep one, or give each its own name in a column headed event and choose with --event."
        )
    magnitudes = [heading for heading in table.cells if magnitude_type_in(heading) is not None]
    if lacking := [noun for noun, is_there in (("depth", "depth" in roles), ("magnitude", magnitudes)) if not is_there]:
        warn(
            f"{path.name} has no column that isomap knows for the {' or the '.join(lacking)}. If it has one, head it "
            f"{' or '.join(lacking)}: depths are in km, and magnitudes are Mw."
        )
    if len(magnitudes) == 1 and "mag" not in roles:
        warn(f"{path.name} has no column headed Mw or magnitude, so its {magnitudes[0]} was taken as Mw.")
    row = {name: table.cells[name].iloc[0] for name in (*roles.values(), *magnitudes)}
    return Statement.of(Rank.EVENT, row).located()


def read_epicentres(features: Sequence[Mapping[str, Any]], event: str | None) -> Statement:
    feature = chosen_event([(identifier(each.get("id", count)), each) for count, each in enumerate(features, 1)], event)
    position = dict(zip(("lon", "lat", "depth"), feature["geometry"]["coordinates"], strict=False))
    return Statement.of(Rank.EVENT, position | feature["properties"]).located()


def read_quakeml_event(root: Element, event: str | None) -> Statement:
    events: dict[str, Element] = {}
    for each in root.find("event"):
        # An event that is listed twice has the solutions of both.
        name = short_id(each.attributes.get("publicid", ""))
        events[name] = replace(each, children=events[name].children + each.children) if name in events else each
    return statement_of(chosen_event(list(events.items()), event and short_id(event)))


def read_cfti_event(root: Element) -> Statement:
    tags = {"lon": "lon", "lat": "lat", "mag": "mm", "name": "earthquakelocation"}
    tags |= {"year": "anno", "month": "mese", "day": "giorno", "hour": "ora", "minute": "minu"}
    facts = {fact: root.text_of("detail", tag) for fact, tag in tags.items()}
    if number(facts["mag"]) == 0:  # not determined
        del facts["mag"]
    return Statement.of(Rank.BULLETIN, facts).located()


def chosen_event(entries: Sequence[tuple[str, T]], wanted: str | None) -> T:
    """From a file's earthquakes, each with its identifier."""
    names = list(dict.fromkeys(name for name, _ in entries))
    listed = ", ".join(names[:_MOST_LISTED]) + (", ..." if len(names) > _MOST_LISTED else "")
    if not names:
        raise InputError("it gives no earthquake's epicentre or magnitude, so it cannot be a source.")
    if len(names) > 1 and wanted is None:
        raise InputError(f"it holds {len(names):,} earthquakes ({listed}). Choose one with --event.")
    if len(names) > 1 and identifier(wanted) not in names:
        raise InputError(f"it has no event {identifier(wanted)!r}. --event can be: {listed}.")
    first, *others = (entry for name, entry in entries if len(names) == 1 or name == identifier(wanted))
    if any(other != first for other in others):
        raise InputError(f"it has {len(others) + 1} solutions under one identifier, and prefers none. Keep one.")
    return first


def _why_no_epicentre(table: Table) -> str:
    """For a layer that has geometries and no columns of coordinates."""
    dimensions = 0 if table.shapes is None else int(shapely.get_dimensions(table.shapes).max())
    return (
        "its epicentres are geometries. Give them columns named lon and lat.",
        TRACE_ALONE,
        "its polygons are not read as a fault in this format. Save them as GeoJSON, with a depth in km at each corner.",
    )[max(dimensions, 0)]
