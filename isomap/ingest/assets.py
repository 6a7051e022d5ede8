"""A user's own points, lines and polygons, with all their columns."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from isomap.errors import InputError, about, collect_warnings, warn
from isomap.geo.plane import WGS84, parse_crs
from isomap.ingest.cells import mapped, tidy
from isomap.ingest.formats import read_table
from isomap.ingest.formats.vector import from_frame
from isomap.ingest.named_table import TableSource
from isomap.ingest.options import ReadOptions
from isomap.ingest.site_table.columns import heading_of_names_alone
from isomap.ingest.site_table.names import lack_of_coordinates, role_of
from isomap.ingest.site_table.positions import read_positions
from isomap.ingest.table import Table
from isomap.sites.status import Status

_AXES = {"lon": "longitude", "lat": "latitude"}
# Text that survives as a number: no leading zero or plus, no trailing zero as in 1.10, and few enough digits.
_QUANTITY = re.compile(r"(-?(0|[1-9]\d{0,14})(\.(0|\d*[1-9]))?)?", re.ASCII)
_THOUSANDS = re.compile(r"-?\d{0,3}(\.\d{3})?")
_WITH_GAPS = {"integer": "Int64", "boolean": "boolean"}
# The readers are shared with site files, and their advice names the options of those.
_OWN_ADVICE = {
    r"--layer\b": "--{noun}s-layer",
    r"--input-crs\b": "--{noun}s-crs",
    r", or with --lon-column and --lat-column": "",
    r"give --encoding": "save the file of {noun}s as UTF-8",
    r"a longitude, a latitude and an intensity": "a longitude and a latitude",
    r"(?<= )sites\b(?![-_]|\.\w)": "{noun}s",
}


def read_assets(
    source: TableSource, layer: str | None = None, crs: str | None = None, noun: str = "asset"
) -> gpd.GeoDataFrame:
    """A row for every input row, in degrees. A row with no usable place has no geometry, and is warned of.

    `noun` is what the messages and the options call a feature.
    """
    label = f"the {noun}s" if isinstance(source, pd.DataFrame) else str(source)
    with about(label), _advising_on(noun):
        table = from_frame(source) if isinstance(source, pd.DataFrame) else _read_file(Path(source), layer)
        if not len(table.cells):
            raise InputError(f"it holds no {noun}s.")
        shapes, consumed = _shapes(source, table, table.crs if crs is None else parse_crs(crs))
        shapes[np.isin(table.lines, list(table.statuses))] = None
        _report_unplaced(shapes, table, label, noun)
    columns = table.cells.drop(columns=consumed)
    if isinstance(source, pd.DataFrame):
        columns = columns.set_axis(source.index)
    else:
        delimiter = table.details.get("delimiter")
        columns = pd.DataFrame({name: _typed(column, delimiter) for name, column in columns.items()}, columns.index)
    return gpd.GeoDataFrame(columns.rename(columns={"geometry": "geometry_input"}), geometry=shapes.array)


@contextmanager
def _advising_on(noun: str) -> Iterator[None]:
    def reworded(message: str) -> str:
        for for_sites, for_assets in _OWN_ADVICE.items():
            message = re.sub(for_sites, for_assets.format(noun=noun), message)
        return message

    try:
        with collect_warnings() as warnings:
            yield
    except InputError as error:
        raise InputError(reworded(str(error))) from None
    for message in warnings:
        warn(reworded(message))


def _read_file(path: Path, layer: str | None) -> Table:
    def names_a_place(header: Sequence[str]) -> int:
        roles = {found[0] for name in header if (found := role_of(name[:200]))}
        return len(_AXES) if "wkt" in roles or roles >= set(_AXES) else 0

    # Any layer of a database may be the one meant, whatever its columns.
    is_database = path.suffix.lower() in (".gpkg", ".gdb")
    return read_table(path, ReadOptions(layer=layer), (lambda header: 0) if is_database else names_a_place)


def _shapes(source: TableSource, table: Table, crs: CRS | None) -> tuple[gpd.GeoSeries, list[str]]:
    """The geometries in degrees, and the column of WKT if they came from one."""
    if isinstance(source, gpd.GeoDataFrame) and source.active_geometry_name in source:
        return _in_degrees(source.geometry.to_numpy(), table, crs), []
    if table.shapes is not None:
        return _in_degrees(table.shapes, table, crs), []
    if table.points is not None and np.isfinite(table.points).any():
        return _in_degrees(shapely.points(table.points), table, crs), []
    for name in _columns_for(table, "wkt"):
        with np.errstate(invalid="ignore"):
            shapes = shapely.from_wkt(mapped(table.cells[name], tidy), on_invalid="ignore")
        if shapely.is_geometry(shapes).any():
            return _in_degrees(np.asarray(shapes), table, crs), [name]
    roles = {axis: _coordinate_column(table, axis) for axis in _AXES}
    places = read_positions(table, roles, crs, np.ones(len(table.cells), dtype=bool))
    # Zero for both stands for a missing place.
    placed = (places.status == Status.USED) & ((places.lon != 0) | (places.lat != 0))
    return gpd.GeoSeries.from_xy(places.lon, places.lat, crs=WGS84).where(placed, None), []


def _columns_for(table: Table, role: str) -> list[str]:
    """Those whose names suit the role best."""
    ranks = {name: found[1] for name in table.cells if (found := role_of(name)) and found[0] == role}
    return [name for name, rank in ranks.items() if rank == min(ranks.values())]


def _coordinate_column(table: Table, axis: str) -> str:
    names = _columns_for(table, axis)
    if not names:
        listed = ", ".join(repr(name[:40]) for name in table.cells.columns[:25])
        if heading := heading_of_names_alone(table):
            raise InputError(f"no column holds the {_AXES[axis]}, among {listed}: {lack_of_coordinates(heading)}")
        raise InputError(
            f"it has no geometry, and no column holds the {_AXES[axis]}. Head the columns lon and lat, or give one "
            f"of WKT; they are now: {listed}."
        )
    if any(not table.cells[name].equals(table.cells[names[0]]) for name in names):
        raise InputError(f"several columns could hold the {_AXES[axis]}: {', '.join(map(repr, names))}. Keep one.")
    return names[0]


def _in_degrees(written: np.ndarray, table: Table, crs: CRS | None) -> gpd.GeoSeries:
    shapes = gpd.GeoSeries(shapely.force_2d(written), crs=crs or WGS84).to_crs(WGS84)
    places, row = shapely.get_coordinates(shapes.to_numpy(), return_index=True)
    known = np.isfinite(places).all(axis=1)
    if (impossible := known & (abs(places) > (360, 90)).any(axis=1)).any():
        lon, lat = places[impossible][0]
        raise InputError(
            f"{table.place(row[impossible][0])}: {lon:.10g}, {lat:.10g} is not a longitude and a latitude. Check the "
            "order of the axes or, if the coordinates are projected, name their CRS with --input-crs."
        )
    return shapes.mask(shapes.index.isin(row[~known]) | shapes.is_empty, None)


def _report_unplaced(shapes: gpd.GeoSeries, table: Table, label: str, noun: str) -> None:
    unplaced = np.flatnonzero(shapes.isna())
    if not unplaced.size:
        return
    cause = table.statuses.get(int(table.lines[unplaced[0]]), "no readable coordinates")
    example = f"{table.place(unplaced[0])} ({cause})"
    if unplaced.size == len(shapes):
        raise InputError(f"no {noun} has a place: see {example}.")
    warn(f"{label}: {unplaced.size:,} of {len(shapes):,} {noun}s have no place, and so no value, such as {example}.")


def _typed(column: pd.Series, delimiter: str | None) -> pd.Series:
    """Quantities in a text file become numbers, and whole numbers stay whole beside a gap."""
    if delimiter and column.str.fullmatch(_QUANTITY).all() and (column != "").any():
        # Where commas may be decimal marks, 1.200 may be twelve hundred.
        if (
            delimiter != "comma"
            and column.str.fullmatch(_THOUSANDS).all()
            and column.str.contains(".", regex=False).any()
        ):
            return column.infer_objects()
        return pd.to_numeric(column.mask(column == ""), dtype_backend="numpy_nullable")
    kind = pd.api.types.infer_dtype(column) if column.dtype == object else None
    try:
        return column.astype(_WITH_GAPS[kind]) if kind in _WITH_GAPS else column.infer_objects()
    except (OverflowError, TypeError):  # an identifier too long for a number
        return column.astype("string")
