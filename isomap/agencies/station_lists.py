"""The rows of ShakeMap's station lists, in JSON or XML, and of DYFI's cells: their kinds, and keeping some of them."""

import json
import re
from collections.abc import Collection, Iterable, Mapping
from enum import StrEnum
from typing import Any
from xml.etree import ElementTree

import defusedxml.ElementTree

from isomap.agencies.agency import File
from isomap.errors import counted

Row = Mapping[str, Any]

_FROM_DYFI = re.compile(r"\b(dyfi|ciim)\b|did you feel it", re.IGNORECASE)
_FROM_OBSERVERS = re.compile(r"macroseismic|observed|intensity|mmi", re.IGNORECASE)


class Kind(StrEnum):
    """Of data in an event folder. Each is named as a count of it would be."""

    INSTRUMENT = "instrument"
    DYFI = "DYFI row"
    OBSERVATION = "observation"
    FAULT = "fault"


def features_in(content: bytes) -> list[Row]:
    """The properties of each."""
    return [dict(feature.get("properties") or {}) for feature in json.loads(content)["features"]]


def stations_in(content: bytes) -> list[Row]:
    return [row.attrib for row in _tree(content).iter("station")] if _is_xml(content) else features_in(content)


def kind_of(station: Row) -> Kind:
    if any(_FROM_DYFI.search(str(station.get(key))) for key in ("network", "netid", "source")):
        return Kind.DYFI
    marks = (str(station.get(key)) for key in ("station_type", "network", "netid", "insttype", "instrumentType"))
    return Kind.OBSERVATION if any(map(_FROM_OBSERVERS.fullmatch, marks)) else Kind.INSTRUMENT


def responses_in(rows: Iterable[Row]) -> int:
    """A row that does not say how many it sums has one at least."""
    return sum(max(int(count), 1) if (count := str(row.get("nresp"))).isdecimal() else 1 for row in rows)


def without_dyfi(station_list: File) -> File:
    """Those rows are earlier sums of the same reports as DYFI's cells."""
    count = [kind_of(row) for row in stations_in(station_list.content)].count(Kind.DYFI)
    note = f"Without its {counted(count, 'row')} from DYFI, whose cells are newer."
    return with_only(station_list, set(Kind) - {Kind.DYFI}, note)


def with_only(station_list: File, kinds: Collection[Kind], note: str) -> File:
    content = station_list.content
    if all(kind_of(row) in kinds for row in stations_in(content)):
        return station_list
    if _is_xml(content):
        root = _tree(content)
        for parent in list(root.iter("stationlist")):
            parent[:] = [row for row in parent if kind_of(row.attrib) in kinds]
        return station_list.changed_to(ElementTree.tostring(root, "utf-8", xml_declaration=True), note)
    document = json.loads(content)
    rows = [row for row in document["features"] if kind_of(row.get("properties") or {}) in kinds]
    return station_list.changed_to(json.dumps(document | {"features": rows}).encode(), note)


def _is_xml(content: bytes) -> bool:
    return content.lstrip().startswith(b"<")


def _tree(content: bytes) -> ElementTree.Element:
    try:
        root: ElementTree.Element = defusedxml.ElementTree.fromstring(content)
    except ElementTree.ParseError as error:
        raise ValueError(error) from None
    if next(root.iter("stationlist"), None) is None:
        raise ValueError("it is no station list")
    return root
