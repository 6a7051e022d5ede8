"""grid.xml and uncertainty.xml, as ShakeMap lays them out for OpenQuake, PAGER, ShakeCast and InaSAFE.

Every classic column is written, in the classic order: OpenQuake takes a missing one for zero, and InaSAFE takes the
fifth for MMI. Values are parted by one space, as ShakeCast requires.
"""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from isomap.arrays import Floats
from isomap.dates import date_in
from isomap.errors import warn
from isomap.export.content import MapContent
from isomap.export.templating import render
from isomap.export.writing import writing
from isomap.geo.grid import Grid
from isomap.geo.origin import Origin
from isomap.geo.plane import wrap_longitude
from isomap.impact.sampling import degree_grid, sample
from isomap.relations.measures import SPECTRAL_PERIODS
from isomap.relations.scales import SCALES, conversion_note, equivalent
from isomap.version import __version__


class Column(NamedTuple):
    """`factor` turns the values of the field's `layer` into the column's `units`."""

    name: str
    units: str
    layer: str
    factor: float = 1.0


_PERCENT = 100
_LN_10 = math.log(10)
_SPECTRAL = {f"P{name.upper()}": name for name in SPECTRAL_PERIODS}
_STDPGA = Column("STDPGA", "ln(pctg)", "pga_std", _LN_10)
_FILES = {
    "grid.xml": (
        Column("PGA", "pctg", "pga", _PERCENT),
        Column("PGV", "cms", "pgv"),
        Column("MMI", "intensity", "intensity"),
        *(Column(name, "pctg", layer, _PERCENT) for name, layer in _SPECTRAL.items()),
        _STDPGA,
        Column("URAT", "", "uncertainty_ratio"),
        Column("SVEL", "ms", "vs30"),
    ),
    "uncertainty.xml": (
        _STDPGA,
        Column("STDPGV", "ln(cms)", "pgv_std", _LN_10),
        Column("STDMMI", "intensity", "intensity_std"),
        *(Column(f"STD{name}", "ln(pctg)", f"{layer}_std", _LN_10) for name, layer in _SPECTRAL.items()),
    ),
}
# Where the field was made for no particular ground: the rock to which site terms refer, in m/s.
_REFERENCE_VS30 = 760.0
# For a time that is not known. The time of writing would make the same map differ from run to run.
_SOME_TIME = "2000-01-01T00:00:00"


def write_shakemap(result: MapContent, folder: Path) -> None:
    grid = degree_grid(result.field)
    layers = _layers(result, grid)
    if missing := dict.fromkeys(each.name for file in _FILES.values() for each in file if each.layer not in layers):
        warn(f"This map has no {', '.join(missing)}, so grid.xml and uncertainty.xml hold nan for them.")
    heading = {"event": _event(result), "grid": _specification(grid), "version": __version__, "made": _SOME_TIME}
    for name, columns in _FILES.items():
        head, tail = render("shakemap.xml", columns=columns, **heading).split(b"<grid_data>\n")
        with writing(folder / name) as path, path.open("wb") as file:
            file.write(head + b"<grid_data>\n")
            file.writelines(_lines(grid, columns, layers))
            file.write(tail + b"\n")


def _layers(result: MapContent, grid: Grid) -> dict[str, Floats]:
    """The field at the nodes, south to north, with its intensity in MMI."""
    field = result.field
    layers = _at_nodes(field, grid)
    if (scale := result.model.scale) != SCALES["mmi"]:
        equivalence = result.conversion.equivalence
        warn(f"For grid.xml, {conversion_note(scale, SCALES['mmi'], equivalence)}.")
        own, own_std = layers["intensity"], layers.get("intensity_std", 0)
        low, middle, high = (equivalent(own + side * own_std, scale, SCALES["mmi"], equivalence) for side in (-1, 0, 1))
        layers["intensity"] = SCALES["mmi"].clip(middle)
        if "intensity_std" in layers:
            layers["intensity_std"] = (high - low) / 2
    assumed = float(field["pga"].attrs.get("vs30", _REFERENCE_VS30))
    layers["vs30"] = np.nan_to_num(layers.get("vs30", np.full(grid.shape, assumed)), nan=assumed)
    # ShakeMap's ratio of the map's deviation to that of its ground-motion model alone. 1 claims no gain on that.
    layers["uncertainty_ratio"] = np.ones(grid.shape)
    return layers


def _at_nodes(field: xr.Dataset, grid: Grid) -> dict[str, Floats]:
    wanted = {column.layer for columns in _FILES.values() for column in columns}
    names = [str(name) for name in field if name in wanted]
    lon, lat = (axis.ravel() for axis in np.meshgrid(grid.x, grid.y))
    return dict(zip(names, sample(field, names, lon, lat).reshape(-1, *grid.shape), strict=True))


def _lines(grid: Grid, columns: tuple[Column, ...], layers: Mapping[str, Floats]) -> list[bytes]:
    """One node a line, from the north-west corner eastwards."""
    unknown = np.full(grid.shape, np.nan)
    values = [layers.get(column.layer, unknown) * column.factor for column in columns]
    line = ("%.6f %.6f" + " %.4g" * len(columns) + "\n").encode()
    lon, rows = grid.x, []
    for row in reversed(range(len(grid.y))):
        nodes = np.column_stack([lon, np.full(len(lon), grid.y[row]), *(layer[row] for layer in values)])
        rows.append(line * len(lon) % tuple(nodes.ravel().tolist()))
    return rows


def _specification(grid: Grid) -> dict[str, str]:
    """Bounds are the outermost nodes. Across 180 degrees the longitudes run on."""
    west, east = grid.x[[0, -1]]
    bounds = {"lon_min": west, "lat_min": grid.y[0], "lon_max": east, "lat_max": grid.y[-1]}
    return {
        **{name: f"{value:.6f}" for name, value in bounds.items()},
        "nominal_lon_spacing": f"{grid.step[0]:.10f}",
        "nominal_lat_spacing": f"{grid.step[1]:.10f}",
        "nlon": str(len(grid.x)),
        "nlat": str(len(grid.y)),
    }


def _event(result: MapContent) -> dict[str, Any]:
    origin = result.model.origin or Origin(*result.model.epicentre)
    if origin.magnitude is None or origin.depth_km is None:
        warn("grid.xml must state a magnitude and a depth, and has 0 for what is not known. --source gives them.")
    is_scenario = not (result.model.is_observed or result.source_is_estimated)
    return {
        "id": re.sub(r"[^a-z0-9]+", "_", result.title.lower()).strip("_") or "isomap",
        "type": "SCENARIO" if is_scenario else "ACTUAL",
        "magnitude": origin.magnitude or 0,
        "depth": origin.depth_km or 0,
        "lon": float(wrap_longitude(origin.lon)),
        "lat": origin.lat,
        "time": _in_utc(origin.time),
        "description": result.title,
    }


def _in_utc(time: str | None) -> str:
    """The programs that read grid.xml need a whole time, of a day that today's calendar has."""
    if (date := date_in(time)) and (moment := date.as_datetime()):
        return moment.isoformat(timespec="seconds")
    if time:
        cause = "of no day that its readers' calendar has" if date else "not in ISO 8601"
        warn(f"The origin time {time!r} is {cause}, so grid.xml has {_SOME_TIME}.")
    return _SOME_TIME
