"""GeoJSON, which includes ShakeMap's station lists and DYFI's cells, and plain JSON records.

It is read here and not by GDAL, which would follow links and rejects DYFI's unclosed rings.
"""

import json
import re
from typing import Any

import numpy as np
import shapely

from isomap.errors import InputError
from isomap.geo.plane import parse_crs
from isomap.ingest.cells import as_text, number, tidy, words
from isomap.ingest.formats.centres import with_geometry
from isomap.ingest.formats.motion_packet import as_station, objects_in
from isomap.ingest.formats.recordings import Channel, ListedInstruments, is_observation
from isomap.ingest.limits import enforce
from isomap.ingest.table import Table, from_records


def parse_json(text: str) -> Any:
    brackets = np.frombuffer(re.sub(r'"(?:[^"\\]++|\\.)*+"?|[^\[\]{}"]++', "", text).encode(), dtype=np.uint8)
    enforce("levels of nesting", int(np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1)).max(initial=0)))
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":
            try:
                return [json.loads(line.strip("\x1e")) for line in text.split("\n") if line.strip()]
            except ValueError:
                pass
        if text.startswith(("//", "/*", "#"), error.pos):
            raise InputError(f"line {error.lineno} is not valid JSON, which allows no comments. Remove them.") from None
        fault = f"column {error.colno}: {error.msg}"
        raise InputError(f"line {error.lineno} is not valid JSON ({fault}). Repair it or fetch it again.") from None
    except ValueError as error:
        raise InputError(f"it is not valid JSON ({error}). Repair it or fetch it again.") from None


def read_json(text: str) -> Table:
    document = parse_json(text)
    items, instruments = _items(document), ListedInstruments()
    if not any("geometry" in item for item in items):
        records = [_flat(item, instruments) for item in items]
        return instruments.accounted_for(from_records(records, "JSON records", line_noun="record"))
    records = [_flat(as_station(item.get("properties")), instruments) for item in items]
    if records and all(tidy(record.get("units")).lower() in ("mmi", "intensity") for record in records):
        # ShakeMap's contours, cont_mmi.json.
        records = [{"mmi" if name == "value" else name: cell for name, cell in each.items()} for each in records]
    is_shakemap = any("station_type" in record for record in records)
    name = "ShakeMap station list" if is_shakemap else "GeoJSON"
    table = from_records(records, name, line_noun="feature", crs=_declared_crs(document))
    return with_geometry(instruments.accounted_for(table), [_shape(item.get("geometry")) for item in items])


def read_shapes(text: str) -> tuple[list[shapely.Geometry | None], Any]:
    """The geometries alone, and their CRS."""
    document = parse_json(text)
    items = [{"geometry": document}] if "coordinates" in document else _items(document)
    return [_shape(item.get("geometry")) for item in items], _declared_crs(document)


def _items(document: Any) -> list[dict[str, Any]]:
    if isinstance(document, dict):
        lists = [value for value in document.values() if isinstance(value, list) and value]
        lists = [value for value in lists if isinstance(value[0], dict)]
        is_one_record = not any(isinstance(value, dict | list) for value in document.values())
        if "geometry" in document or (document and is_one_record):
            return [document]
        if records := _keyed_records(document):
            return records
        document = document.get("features", lists[0] if len(lists) == 1 else None)
    if not isinstance(document, list):
        raise InputError("this JSON holds no list of sites. Save it as a GeoJSON FeatureCollection.")
    return [item if isinstance(item, dict) else {} for item in document]


def _keyed_records(document: dict[str, Any]) -> list[dict[str, Any]]:
    """From an object of records, each under its code; or of columns, as pandas and R write them."""
    values = list(document.values())
    if len(values) > 1 and all(isinstance(value, list) and len(value) == len(values[0]) for value in values):
        are_cells = not any(isinstance(cell, dict | list) for value in values for cell in value)
        return [dict(zip(document, row, strict=True)) for row in zip(*values, strict=True)] if are_cells else []
    if not all(isinstance(value, dict) and value for value in values) or "features" in document:
        return []
    fields = list(dict.fromkeys(field for value in values for field in value))
    if all(map(str.isdecimal, fields)):
        return [{name: column.get(row) for name, column in document.items()} for row in fields]
    # Records share their fields, and the parts of any other document do not.
    if len(values) < 2 or len(set.intersection(*map(set, values))) < 2:
        return []
    return [record if "geometry" in record else {"key": key, **record} for key, record in document.items()]


def _flat(properties: Any, instruments: ListedInstruments) -> dict[str, Any]:
    """Nested values are kept as text, except the amplitudes and predictions that fill a ShakeMap list."""
    if not isinstance(properties, dict):
        return {}
    bulky = "station_type" in properties or "channels" in properties
    if isinstance(properties.get("channels"), list):
        properties = _with_recordings(properties, instruments)
    return {
        _encodable(key): _encodable(json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value)
        for key, value in properties.items()
        if not (bulky and isinstance(value, dict | list))
    }


def _with_recordings(station: dict[str, Any], instruments: ListedInstruments) -> dict[str, Any]:
    channels = [
        Channel(as_text(channel.get("name")), tidy(channel.get("orientation")), objects_in(channel.get("amplitudes")))
        for channel in objects_in(station["channels"])
    ]
    # Version 3 does not state a station's type.
    observed = is_observation(station.get("network"), station.get("instrumentType"), channels)
    kind = tidy(station.get("station_type")) or ("macroseismic" if observed else "seismic")
    if kind.lower() == "macroseismic":
        return station | {"station_type": kind}
    peaks = Channel("peak", "h", [{"name": measure, "value": station.get(measure)} for measure in ("pga", "pgv")])
    return station | {"station_type": kind} | instruments.cells(channels or [peaks])


def _encodable(value: Any) -> Any:
    """JSON can hold half of a surrogate pair, which no output file can."""
    return value.encode(errors="replace").decode() if isinstance(value, str) and not value.isascii() else value


def _shape(geometry: Any) -> shapely.Geometry | None:
    try:
        kind = "".join(words(geometry["type"]))
        if kind == "geometrycollection":
            return shapely.GeometryCollection([part for part in map(_shape, geometry["geometries"]) if part])
        coordinates = geometry["coordinates"]
        if kind == "point" and isinstance(coordinates, list):
            return shapely.Point(number(coordinates[0]), number(coordinates[1]))
        return shapely.geometry.shape({"type": kind, "coordinates": coordinates})
    except (TypeError, LookupError, ValueError, AttributeError, shapely.errors.ShapelyError):
        return None


def _declared_crs(document: Any) -> Any:
    declared = document.get("crs") if isinstance(document, dict) else None
    if not declared:
        return None
    name = re.search(r"EPSG\W+(?:[\d.]+[:/])?(\d+)|CRS84", json.dumps(declared), re.IGNORECASE)
    return parse_crs(int(name[1])) if name and name[1] else None
