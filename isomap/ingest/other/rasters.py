"""A user's raster: only the window over a region is read."""

import math
import warnings
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS, Transformer

from isomap.errors import InputError, about
from isomap.geo.grid import Bounds
from isomap.geo.plane import WGS84
from isomap.geo.raster import Raster
from isomap.platforms import path_for_netcdf

# By their first bytes. Formats that can name other files, such as VRT, are never opened.
_DRIVERS = {b"II*\0": "GTiff", b"MM\0*": "GTiff", b"II+\0": "GTiff", b"MM\0+": "GTiff"}
_DRIVERS |= {b"CDF\1": "netCDF", b"CDF\2": "netCDF", b"\x89HDF": "netCDF"}
_MOST_CELLS = 400_000_000
_ROWS_AT_ONCE = 1024


def read_raster(path: Path, region: Bounds, subject: str, alone: bool = False) -> Raster:
    """The first band of a GeoTIFF or netCDF grid. `subject` says what it should hold, for messages.

    The window is empty where the raster misses the region. With `alone`, a file of several bands is refused.
    """
    import rasterio

    with about(path):
        try:
            with path.open("rb") as file:
                driver = _DRIVERS.get(file.read(4))
        except OSError as error:
            raise InputError(f"the {subject} raster cannot be read: {error.strerror}.") from None
        if driver is None:
            raise InputError(f"a {subject} raster must be a GeoTIFF or a netCDF grid.")
        try:
            # Without its side files or overviews: those may name other sources.
            with (
                warnings.catch_warnings(action="ignore", category=rasterio.errors.NotGeoreferencedWarning),
                rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR"),
                path_for_netcdf(path) if driver == "netCDF" else nullcontext(path.absolute()) as opened,
                rasterio.open(opened, driver=driver, OVERVIEW_LEVEL="NONE") as dataset,
            ):
                if alone and dataset.count > 1:
                    raise InputError(
                        f"it has {dataset.count} bands. Save the {subject} alone, as a GeoTIFF of one band."
                    )
                return _window_of(dataset, _crs_of(dataset, subject), region, path.name)
        except rasterio.errors.RasterioError as error:
            raise InputError(f"the {subject} raster is damaged ({error.__cause__ or error}).") from None


def _crs_of(dataset: Any, subject: str) -> CRS:
    if not dataset.count:
        raise InputError(f"it holds several grids. Save the {subject} alone, as a GeoTIFF.")
    if dataset.transform.is_identity:
        raise InputError(f"the {subject} raster has no place on the earth. Georeference it.")
    if dataset.crs is not None:
        return CRS.from_user_input(dataset.crs)
    west, south, east, north = dataset.bounds
    # GMT writes its geographic grids with no CRS.
    if dataset.driver == "netCDF" and west >= -181 and east <= 361 and max(abs(south), abs(north)) <= 91:
        return WGS84
    raise InputError(f"the {subject} raster has no CRS. Save it with one.")


def _window_of(dataset: Any, crs: CRS, region: Bounds, name: str) -> Raster:
    from rasterio.transform import Affine

    columns, rows = _cells_over(dataset, crs, region)
    if len(columns) * len(rows) > _MOST_CELLS:
        raise InputError(
            f"{len(columns):,} x {len(rows):,} of its cells lie near the map, over the limit of {_MOST_CELLS:,}. "
            "Give a coarser raster or smaller --bounds."
        )
    values = np.full((len(rows), len(columns)), np.nan, dtype=np.float32)
    # A window over the seam of a raster that circles the globe, or nearly, has a piece on either side.
    for offset, piece in _pieces(columns, dataset.width, _columns_round_the_globe(dataset, crs)) if values.size else ():
        target = values[:, piece.start - columns.start : piece.stop - columns.start]
        for top in range(0, len(rows), _ROWS_AT_ONCE):
            strip = rows[top : top + _ROWS_AT_ONCE]
            window = ((strip.start, strip.stop), (piece.start - offset, piece.stop - offset))
            cells = dataset.read(1, window=window, masked=True, out_dtype="float32").filled(np.nan)
            target[top : top + _ROWS_AT_ONCE] = cells * dataset.scales[0] + dataset.offsets[0]
    t = dataset.transform
    x, y = t.c + t.a * columns.start + t.b * rows.start, t.f + t.d * columns.start + t.e * rows.start
    return Raster(name, values, Affine(t.a, t.b, x, t.d, t.e, y), crs, _unit_of(dataset))


def _unit_of(dataset: Any) -> str:
    tags = {key.lower().rpartition("#")[2]: value for key, value in (dataset.tags() | dataset.tags(1)).items()}
    return str(dataset.units[0] or tags.get("units") or tags.get("unit") or "")


def _columns_round_the_globe(dataset: Any, crs: CRS) -> int | None:
    is_in_degrees = crs.is_geographic and dataset.transform.b == dataset.transform.d == 0
    return round(360 / abs(dataset.transform.a)) if is_in_degrees else None


def _pieces(columns: range, width: int, period: int | None) -> list[tuple[int, range]]:
    """Those of the columns that the raster has, on each turn round the globe, after that turn's first column.

    A raster that is a little wider than the globe repeats its first columns at its end. They count once.
    """
    if period is None:
        offsets = [0]
    else:
        offsets, width = list(range(columns.start // period * period, columns.stop, period)), min(width, period)
    found = [(offset, range(max(columns.start, offset), min(columns.stop, offset + width))) for offset in offsets]
    return [(offset, piece) for offset, piece in found if piece]


def _cells_over(dataset: Any, crs: CRS, region: Bounds) -> tuple[range, range]:
    """Columns and rows, with one to spare all round. The columns of a global raster run on past its ends."""
    lon, lat = np.meshgrid(np.linspace(region.west, region.east, 101), np.linspace(region.south, region.north, 101))
    if crs.is_geographic:
        x, y = lon + 360 * round(((dataset.bounds.left + dataset.bounds.right) / 2 - region.centre[0]) / 360), lat
    else:
        x, y = Transformer.from_crs(WGS84, crs, always_xy=True).transform(lon, lat)
    held = np.isfinite(x) & np.isfinite(y)
    if not held.any():
        return range(0), range(0)
    to_cells, x, y = ~dataset.transform, x[held], y[held]

    def span(cells: np.ndarray, count: int, period: int | None = None) -> range:
        first, last = math.floor(cells.min()) - 1, math.ceil(cells.max()) + 1
        pieces = _pieces(range(first, last if period is None else min(last, first + period)), count, period)
        return range(pieces[0][1].start, pieces[-1][1].stop) if pieces else range(0)

    return (
        span(to_cells.a * x + to_cells.b * y + to_cells.c, dataset.width, _columns_round_the_globe(dataset, crs)),
        span(to_cells.d * x + to_cells.e * y + to_cells.f, dataset.height),
    )
