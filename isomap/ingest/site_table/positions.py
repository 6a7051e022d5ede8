"""Each row's longitude and latitude in WGS 84."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS, Transformer

from isomap.arrays import Bools, Floats
from isomap.errors import InputError, warn
from isomap.geo.plane import WGS84, wrap_longitude
from isomap.ingest.cells import as_text, mapped, number, tidy, words
from isomap.ingest.coordinates import HEMISPHERES, degrees_of, grouping_mark, read_projected
from isomap.ingest.formats.centres import with_geometry
from isomap.ingest.site_table.names import hemisphere_in
from isomap.ingest.table import Table
from isomap.sites.status import Status

_AREA_OF_USE_MARGIN_DEG = 8


def with_written_shapes(table: Table, roles: Mapping[str, str]) -> Table:
    """The table with the geometry that a column of WKT gives it."""
    if "wkt" not in roles:
        return table
    with np.errstate(invalid="ignore"):
        return with_geometry(table, shapely.from_wkt(mapped(table.cells[roles["wkt"]], tidy), on_invalid="ignore"))


def read_positions(table: Table, roles: Mapping[str, str], crs: CRS | None, observed: Bools) -> pd.DataFrame:
    """Columns lon and lat, NaN where `status` is not "used". `observed` marks the rows that have an intensity."""
    x, y, blank = _as_written(table, roles, crs)
    unreadable = np.isnan(x + y)
    at_zero = (x == 0) & (y == 0)
    if crs is None or crs.is_geographic:
        _refuse_other_than_degrees(table, np.where(observed, x, np.nan), y)
    lon, lat = (x, y) if crs in (None, WGS84) else Transformer.from_crs(crs, WGS84, always_xy=True).transform(x, y)
    # Of several problems, the later here is the one reported.
    status = np.array([Status.USED.value], dtype=object).repeat(len(x))
    status[at_zero & (crs is not None and crs.is_projected)] = Status.AT_ZERO.value
    status[~((abs(lon) <= 360) & (abs(lat) <= 90))] = Status.COORDINATES_OUT_OF_RANGE.value
    status[unreadable] = Status.UNREADABLE_COORDINATES.value
    status[blank] = Status.NO_COORDINATES.value
    located = status == Status.USED
    lon, lat = wrap_longitude(np.where(located, lon, np.nan)), np.where(located, lat, np.nan)
    if crs is not None and located.any():
        _check_area_of_use(crs, float(lon[located][0]), float(np.nanmedian(lat)))
    return pd.DataFrame({"lon": lon, "lat": lat, "status": pd.Series(status, dtype=object)})


def written_position(table: Table, roles: Mapping[str, str], row: int) -> str:
    if "lon" in roles:
        return ", ".join(as_text(table.cells[roles[axis]].iloc[row]) for axis in ("lon", "lat"))
    return "" if table.points is None else ", ".join(f"{value:g}" for value in table.points[row])


def _as_written(table: Table, roles: Mapping[str, str], crs: CRS | None) -> tuple[Floats, Floats, Bools]:
    if "lon" not in roles or "lat" not in roles:
        points = np.asarray(table.points)
        return points[:, 0], points[:, 1], np.isnan(points[:, 0] + points[:, 1])
    columns = [table.cells[roles[axis]] for axis in ("lon", "lat")]
    if crs is not None and crs.is_projected:
        mark = max(grouping_mark(cell) for column in columns for cell in column[:1000])
        x, y = (mapped(column, lambda cell: read_projected(cell, mark)).to_numpy(float) for column in columns)
    else:
        x, y = (_degrees(table, roles[axis], axis) for axis in ("lon", "lat"))
    blank = np.isnan(x + y)
    if blank.any():
        blank[blank] = np.any([mapped(column[blank], tidy) == "" for column in columns], axis=0)
    return x, y, blank


def _degrees(table: Table, name: str, axis: str) -> Floats:
    """The column, with any columns of minutes, seconds or hemispheres that follow it."""
    values = degrees_of(table.cells[name], axis, hemisphere_in(name, axis))
    position = table.cells.columns.get_loc(name)
    for follower in table.cells.columns[position + 1 : position + 4]:
        units = [unit for word in words(follower) for unit in (1, 2) if word.startswith(("min", "sec")[unit - 1])]
        if units and not np.any(values[np.isfinite(values)] % 1):
            values = values + np.copysign(mapped(table.cells[follower], number).fillna(0), values) / 60 ** units[0]
            continue
        if {tidy(cell).upper() for cell in table.cells[follower][:50]} - {""} <= set(HEMISPHERES[axis]):
            signs = mapped(table.cells[follower], lambda cell: HEMISPHERES[axis].get(tidy(cell).upper(), 1))
            values = np.where(signs < 0, -abs(values), values)
        break
    return np.asarray(values)


def _refuse_other_than_degrees(table: Table, x: Floats, y: Floats) -> None:
    known = np.isfinite(x + y)
    # 9999 for both is a mark for a missing place, not a projection.
    projected = known & (abs(x) > 360) & (abs(y) > 360) & (x != y)
    if projected.any():
        row = int(projected.argmax())
        raise InputError(
            f"{table.place(row)}: {x[row]:.10g}, {y[row]:.10g} is not a longitude and a latitude. "
            "If the coordinates are projected, name their CRS with --input-crs, such as EPSG:2100."
        )
    swapped = known & (abs(y) > 90) & (abs(y) <= 360) & (abs(x) <= 90)
    if swapped.sum() > known.sum() / 4 and swapped.sum() >= min(3, known.sum()):
        row = int(swapped.argmax())
        raise InputError(
            f"{table.place(row)}: a latitude of {y[row]:g} is impossible, so the axes look swapped. "
            "Exchange them in the file, or with --lon-column and --lat-column."
        )


def _check_area_of_use(crs: CRS, lon: float, lat: float) -> None:
    if (area := crs.area_of_use) is None:
        return
    half_width = (area.east - area.west + 360 * (area.east < area.west)) / 2
    beyond_lon = abs(wrap_longitude(lon - area.west - half_width)) - half_width
    if max(float(beyond_lon), area.south - lat, lat - area.north) > _AREA_OF_USE_MARGIN_DEG:
        warn(
            f"In {crs.name} the sites lie near {lon:.1f}, {lat:.1f}, outside the area of that CRS. "
            "Check --input-crs and the order of the axes."
        )
