"""The ground-motion packet of the SCEDC and the USGS: GeoJSON, with streams of traces at each station."""

from itertools import product
from typing import Any

import numpy as np

from isomap.errors import warn
from isomap.ingest.cells import number, tidy
from isomap.relations.measures import SPECTRAL_PERIODS

# A sensor in a borehole records less than the surface does.
_DEEPEST_AT_SURFACE_M = 5


def as_station(properties: Any) -> Any:
    """A feature of a ground-motion packet, as ShakeMap's station list would have it; any other as it is."""
    if not isinstance(properties, dict) or "station_code" not in properties or "streams" not in properties:
        return properties
    streams = [stream for stream in objects_in(properties["streams"]) if not _is_buried(stream)]
    channels = [_channel_of(trace) for stream in streams for trace in objects_in(stream.get("traces"))]
    named = {
        "network": properties.get("network_code"),
        "code": properties["station_code"],
        "name": properties.get("name"),
    }
    return named | {"station_type": "seismic", "channels": channels}


def _is_buried(stream: dict[str, Any]) -> bool:
    return number(_part(_part(stream, "properties"), "stream_housing").get("stream_depth")) > _DEEPEST_AT_SURFACE_M


def _channel_of(trace: dict[str, Any]) -> dict[str, Any]:
    about = _part(trace, "properties")
    amplitudes = [amplitude for metric in objects_in(trace.get("metrics")) for amplitude in _amplitudes_of(metric)]
    is_vertical = abs(number(about.get("dip"))) > 45
    return {"name": about.get("channel_code"), "orientation": "v" * is_vertical, "amplitudes": amplitudes}


def _amplitudes_of(metric: dict[str, Any]) -> list[dict[str, Any]]:
    """A spectrum has a value for each damping and period. Those at 5% count."""
    about, dimensions = _part(metric, "properties"), _part(metric, "dimensions")
    if tidy(about.get("name")).lower() != "sa":
        return [{"name": about.get("name"), "value": metric.get("values"), "units": about.get("units")}]
    try:
        names = ["damping" if "damping" in name.lower() else name.lower() for name in dimensions["names"]]
        cells = zip(product(*dimensions["axis_values"]), np.ravel(metric["values"]), strict=True)
        found = [(dict(zip(names, axes, strict=True)), value) for axes, value in cells]
        return [
            {"name": f"sa({float(at['period']):.1f})", "value": value, "units": about.get("units")}
            for at, value in found
            if at.get("damping", 5) in (5, 0.05) and at["period"] in SPECTRAL_PERIODS.values()
        ]
    except (LookupError, TypeError, ValueError, AttributeError):
        warn("A spectrum whose values do not match its dimensions was left out.")
        return []


def _part(item: dict[str, Any], name: str) -> dict[str, Any]:
    return dict(item[name]) if isinstance(item.get(name), dict) else {}


def objects_in(items: Any) -> list[dict[str, Any]]:
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []
