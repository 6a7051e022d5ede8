"""The rows of ShakeMap's station lists, in JSON or XML, and leaving out those that came from Did You Feel It?"""

import json
import re
from collections.abc import Mapping
from typing import Any
from xml.etree import ElementTree

import defusedxml.ElementTree

from isomap.agencies.agency import File
from isomap.errors import counted

_FROM_DYFI = re.compile(r"\b(dyfi|ciim)\b|did you feel it", re.IGNORECASE)


def features_in(content: bytes) -> list[Mapping[str, Any]]:
    """The properties of each."""
    return [dict(feature.get("properties") or {}) for feature in json.loads(content)["features"]]


def stations_in(content: bytes) -> list[Mapping[str, Any]]:
    return [row.attrib for row in _tree(content).iter("station")] if _is_xml(content) else features_in(content)


def without_dyfi(station_list: File) -> File:
    """Those rows are earlier sums of the same reports as DYFI's cells."""
    content = station_list.content
    if not (count := sum(map(_is_from_dyfi, stations_in(content)))):
        return station_list
    if _is_xml(content):
        root = _tree(content)
        for parent in list(root.iter("stationlist")):
            parent[:] = [row for row in parent if not _is_from_dyfi(row.attrib)]
        others = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    else:
        document = json.loads(content)
        rows = [row for row in document["features"] if not _is_from_dyfi(row.get("properties") or {})]
        others = json.dumps(document | {"features": rows}).encode()
    return station_list.changed_to(others, f"Without its {counted(count, 'row')} from DYFI, whose cells are newer.")


def _is_from_dyfi(station: Mapping[str, Any]) -> bool:
    return any(_FROM_DYFI.search(str(station.get(key))) for key in ("network", "netid", "source"))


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
