"""Tell a source file by its content, and read it."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from isomap.errors import InputError, collect_warnings
from isomap.ingest.cells import number
from isomap.ingest.formats import is_json, is_xml, read_bytes, text_in
from isomap.ingest.formats.geojson import parse_json
from isomap.ingest.formats.xml_tree import Element, parse_xml
from isomap.ingest.site_table.names import role_of
from isomap.ingest.sources.bulletins import (
    TRACE_ALONE,
    chosen_event,
    read_catalogue,
    read_cfti_event,
    read_epicentres,
    read_quakeml_event,
)
from isomap.ingest.sources.facts import NAMES, Rank, Statement, magnitude_type_in, plain_name
from isomap.ingest.sources.openquake import read_nrml
from isomap.ingest.sources.rings import rings_in_text, rupture_from_rings, vertex_in

_LARGEST_SOURCE_FILE = 1_000_000
_ASSIGNMENT = re.compile(r"\s*([A-Za-z_]\w*)\s*=(.*)")
_TWO_NUMBERS = re.compile(r"[-+]?[\d.]+[\s,;]+[-+]?[\d.]+")
_XML_OF_SITES = re.compile(r"<(\w+:)?(station|mdp)[\s>/]", re.IGNORECASE)
_XML_OF_A_SOURCE = re.compile(r"<(\w+:)?(earthquake|quakeml|nrml|shakemap_grid)[\s>/]", re.IGNORECASE)
# ShakeMap's grid.xml names its earthquake before megabytes of numbers.
_GRID_EVENT = re.compile(r"<shakemap_grid\b.*?(<event\s[^>]*?)/?>", re.DOTALL)


def read_statement(path: Path, event: str | None) -> Statement:
    text = text_in(read_bytes(path)) or ""
    if is_xml(text):
        if grid := _GRID_EVENT.search(text):
            return Statement.of(Rank.BY_THE_WAY, parse_xml(grid[1] + "/>").attributes).located()
        return _from_xml(parse_xml(text), event)
    if is_json(text):
        return _from_json(parse_json(text), event)
    lines = _content_lines(text)
    if _is_correction(path, lines):
        assignments = filter(None, map(_ASSIGNMENT.fullmatch, lines))
        return Statement.of(Rank.CORRECTION, {found[1]: found[2] for found in assignments})
    if text and not lines:
        raise InputError("it holds only comments. A fault is lines of longitude, latitude and depth in km.")
    if lines and (lines[0].startswith(">") or vertex_in(lines[0])):
        return Statement.of(Rank.RUPTURE, {}, rupture_from_rings(rings_in_text(text)))
    if order := _order_of_headed_fault(lines):
        rings = rings_in_text(text.replace(lines[0], "", 1))
        return Statement.of(Rank.RUPTURE, {}, rupture_from_rings([np.array(ring)[:, order] for ring in rings]))
    if len(lines) > 1 and all(_TWO_NUMBERS.fullmatch(line) for line in lines):
        raise InputError(
            "it is a trace of points with no depths. A fault needs its top and bottom edges: a closed ring of "
            "longitude, latitude and depth in km."
        )
    return read_catalogue(path, event)


def is_source_file(path: Path) -> bool:
    """Whether a file given among site files describes the earthquake, and holds no sites."""
    try:
        if not path.is_file() or (path.stat().st_size > _LARGEST_SOURCE_FILE and path.name != "grid.xml"):
            return False
        with collect_warnings():
            text = text_in(read_bytes(path)) or ""
            if is_xml(text):
                return bool(_XML_OF_A_SOURCE.search(text)) and not _XML_OF_SITES.search(text)
            if is_json(text):
                return '"rupture type"' in text or ('"channels"' not in text and _is_source_json(parse_json(text)))
            lines = _content_lines(text)
            return _is_correction(path, lines) or _is_fault_text(path, lines)
    except (InputError, OSError):  # the reader of sites will say why
        return False


def _content_lines(text: str) -> list[str]:
    return [content for line in text.split("\n") if (content := line.partition("#")[0].strip(' \t,;"'))]


def _is_correction(path: Path, lines: list[str]) -> bool:
    """ShakeMap's source.txt, whose `key=value` lines override event.xml."""
    return all(map(_ASSIGNMENT.fullmatch, lines)) and (path.name.lower() == "source.txt" or len(lines) > 1)


def _order_of_headed_fault(lines: list[str]) -> list[int] | None:
    """The columns of longitude, latitude and depth, where only those are named and the points make closed rings."""
    header = lines[0] if lines else ""
    headings = [plain_name(each) for each in re.split(r"[,;\t]" if re.search(r"[,;\t]", header) else r"\s+", header)]
    columns = [[heading in NAMES[fact].split() for heading in headings] for fact in ("lon", "lat", "depth")]
    points = [line for line in lines[1:] if not line.startswith(">")]
    if len(headings) != 3 or not all(map(any, columns)) or not points or not all(map(vertex_in, points)):
        return None
    return [column.index(True) for column in columns] if _closes(lines[1:]) else None


def _closes(lines: list[str]) -> bool:
    return all(len(ring) > 4 and ring[0] == ring[-1] for ring in rings_in_text("\n".join(lines)))


def _is_fault_text(path: Path, lines: list[str]) -> bool:
    """Three columns of numbers may as well be sites. A fault has a `>`, or closes, or says so by its name."""
    if lines[:1] == [">"] or _order_of_headed_fault(lines):
        return True
    points = [line for line in lines if not line.startswith(">")]
    if not points or not vertex_in(points[0]):
        return False
    if path.stem.lower().endswith("fault"):
        return True
    vertices = [vertex for line in points if (vertex := vertex_in(line))]
    depths = {depth for _, _, depth in vertices}
    could_be_degrees = len(depths) > 2 and min(depths) >= 1 and max(depths) <= 12
    return len(points) < len(lines) or (_closes(lines) and not could_be_degrees)


def _from_xml(root: Element, event: str | None) -> Statement:
    if root.tag == "nrml":
        return read_nrml(root)
    if root.tag == "quakeml":
        return read_quakeml_event(root, event)
    if root.tag == "quake":
        return read_cfti_event(root)
    if earthquakes := [(each.attributes.get("id", ""), each.attributes) for each in root.find("earthquake")]:
        rank = Rank.BY_THE_WAY if any(root.find("station")) else Rank.EVENT
        return Statement.of(rank, chosen_event(earthquakes, event)).located()
    raise InputError(
        f"its XML (<{root.tag}>) describes no source. Give ShakeMap's event.xml, QuakeML or an OpenQuake rupture."
    )


def _from_json(document: Any, event: str | None) -> Statement:
    try:
        if "event_information" in document.get("input", {}):  # ShakeMap's info.json
            return Statement.of(Rank.BY_THE_WAY, document["input"]["event_information"]).located()
        if not (features := _features(document)):
            return Statement.of(Rank.EVENT, document).located()
        metadata = document.get("metadata") or {}
        if rings := list(_rings(features)):
            return Statement.of(Rank.RUPTURE_JSON, metadata, rupture_from_rings(rings))
        if all(each["geometry"]["type"] in ("LineString", "MultiLineString") for each in features):
            raise InputError(TRACE_ALONE)
        if any(magnitude_type_in(name) is not None for each in features for name in each.get("properties") or {}):
            return read_epicentres(features, event)
        (point,) = (feature["geometry"] for feature in features)
        if point["type"] == "Point":
            position = dict(zip(("lon", "lat", "depth"), np.ravel(point["coordinates"]), strict=False))
            return Statement.of(Rank.RUPTURE_JSON, position | metadata).located()
    except InputError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError):
        pass
    raise InputError("it is not a ShakeMap rupture file: that has one Point, or polygons of lon, lat and depth.")


def _is_source_json(document: Any) -> bool:
    try:
        if not (features := _features(document)):
            return "event_information" in document.get("input", {}) or _is_lone_origin(document)
        if any((role_of(name) or [""])[0] == "intensity" for each in features for name in each.get("properties") or {}):
            return False
        if rings := list(_rings(features)):
            return all(len({number(vertex[2]) for vertex in ring}) > 1 for ring in rings)
        return len(features) == 1 and bool({"mag", "magnitude"} & set(document.get("metadata") or {}))
    except (LookupError, TypeError, AttributeError):
        return False


def _is_lone_origin(document: dict[str, Any]) -> bool:
    """As isomap's own source.json is. A list of records beside the epicentre would be sites."""
    has_records = any(isinstance(value, list) and value and isinstance(value[0], dict) for value in document.values())
    return {"lon", "lat"} <= set(document) and ("format_version" in document or not has_records)


def _features(document: Any) -> list[Any]:
    if "coordinates" in document:
        return [{"geometry": document}]
    return [document] if "geometry" in document else list(document.get("features", []))


def _rings(features: list[Any]) -> Iterator[Any]:
    for feature in features:
        geometry = feature.get("geometry") or {}
        for part in geometry.get("geometries", [geometry]):
            if part.get("type") in ("Polygon", "MultiPolygon"):
                yield from _rings_within(part["coordinates"])


def _rings_within(coordinates: Any) -> Iterator[Any]:
    """Rupture files nest their rings to differing depths."""
    if coordinates and isinstance(coordinates[0][0], list):
        for inner in coordinates:
            yield from _rings_within(inner)
    elif coordinates:
        yield coordinates
