"""A user's raster of heights, in any CRS and cell size. It is averaged piece by piece, so that memory stays bounded."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS
from rasterio.enums import ColorInterp, Resampling
from rasterio.features import rasterize
from rasterio.transform import Affine, array_bounds
from rasterio.warp import reproject
from shapely import Geometry

from isomap.arrays import Bools, Floats
from isomap.errors import InputError, warn
from isomap.geo.coastline import continents, land
from isomap.geo.grid import KM_PER_DEGREE, Bounds
from isomap.geo.plane import GEOD, WGS84
from isomap.geo.raster import Raster
from isomap.geo.terrain import SLOPE_CELL_DEG, Terrain, averaged
from isomap.ingest.cells import words
from isomap.ingest.not_heights import refuse_unless_heights
from isomap.ingest.rasters import cells_over, crs_of, opened_raster, unit_of, window_of

_MOST_GIVEN_CELLS = 2_000_000_000
_MOST_SLOPE_CELLS = 40_000_000
# A fine raster is kept finer than the slopes need, for the shading, within both of these.
_MOST_FINE_CELLS = 10_000_000
_FINEST = 10
_CELLS_AT_ONCE = 4_000_000
# In metres. What is lower than any land is the floor of the sea, or a mark for no data.
_BELOW_ALL_LAND = -500
_ABOVE_ALL_LAND = 9000
_METRES_IN = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters", "masl"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet", "ftus"), 0.3048),
    **dict.fromkeys(("dm", "decimetre", "decimetres", "decimeter", "decimeters"), 0.1),
    **dict.fromkeys(("cm", "centimetre", "centimetres", "centimeter", "centimeters"), 0.01),
    **dict.fromkeys(("km", "kilometre", "kilometres", "kilometer", "kilometers"), 1000.0),
}
_WORDS_OF_A_RATE = {"s", "sec", "second", "per", "people", "persons"}
_NAMES_OF_OTHER_THINGS = {"vs30", "vs", "hillshade", "shade", "slope", "aspect", "population", "pop"}


def read_elevation(path: Path, region: Bounds) -> Terrain:
    """Over the whole region, with gaps where the raster does not reach."""
    with opened_raster(path, "elevation") as dataset:
        _refuse_a_picture(dataset)
        crs = crs_of(dataset, "elevation")
        metres = _metres_in_a_unit(dataset, crs)
        source = _Source(dataset, crs, metres or 1.0)
        cell_km = source.cell_km(region)
        heights, fineness = _empty_heights(path.name, region, source, cell_km)
        source.average_into(heights, *map(range, heights.values.shape))
        is_land = _cells_in(land, heights)
        if is_land.any() and not np.isfinite(heights.values[is_land]).any():
            raise _misses(region)
        if metres is None:
            coarse, is_ashore = averaged(heights, fineness), _cells_in(continents, heights)
            middles = slice(fineness // 2, None, fineness)
            refuse_unless_heights(coarse.values, is_land[middles, middles], ~is_ashore[middles, middles])
    if metres is None:
        _warn_of_doubts(path, crs)
    heights.values[~is_land] = np.nan
    return Terrain(heights, is_land, fineness, cell_km)


@dataclass(frozen=True)
class _Source:
    dataset: Any
    crs: CRS
    metres_in_a_unit: float

    def cell_km(self, region: Bounds) -> float:
        """The longer side of a cell in the region. It refuses a raster with no cells there, or too many."""
        columns, rows = cells_over(self.dataset, self.crs, region)
        if not columns or not rows:
            raise _misses(region)
        if len(columns) * len(rows) > _MOST_GIVEN_CELLS:
            raise InputError(
                f"{len(columns):,} x {len(rows):,} of its cells lie near the map, over the limit of "
                f"{_MOST_GIVEN_CELLS:,}. Average it to cells of 100 m or more, or give smaller --bounds."
            )
        placed = Raster("", np.empty((0, 0)), self.dataset.transform, self.crs)
        row, column = rows[len(rows) // 2], columns[len(columns) // 2]
        corners = placed.lonlat(row + np.array([1.0, 0, 0]), column + np.array([0.0, 0, 1]))
        if not np.isfinite(corners).all():
            raise _misses(region)
        return float(max(GEOD.line_lengths(*corners))) / 1000

    def average_into(self, heights: Raster, rows: range, columns: range) -> None:
        """Fill these cells, or each half of them in turn if too much of the raster lies under them."""
        t = heights.transform
        west, north = t.c + t.a * columns.start, t.f + t.e * rows.start
        east, south = t.c + t.a * columns.stop, t.f + t.e * rows.stop
        with_margin = Bounds(west - t.a, max(south - t.a, -90), east + t.a, min(north + t.a, 90))
        count = math.prod(map(len, cells_over(self.dataset, self.crs, with_margin)))
        if count > _CELLS_AT_ONCE and len(rows) > len(columns):
            for half in _halves(rows):
                self.average_into(heights, half, columns)
        elif count > _CELLS_AT_ONCE and len(columns) > 1:
            for half in _halves(columns):
                self.average_into(heights, rows, half)
        elif count:
            piece = self._warped(with_margin, Affine(t.a, 0, west, 0, t.e, north), (len(rows), len(columns)))
            heights.values[rows.start : rows.stop, columns.start : columns.stop] = piece

    def _warped(self, bounds: Bounds, transform: Affine, shape: tuple[int, int]) -> Floats:
        given = window_of(self.dataset, self.crs, bounds, "")
        metres = self._in_metres(given.values)
        t, crs = given.transform, self.crs
        if crs.is_geographic:
            # On the same turn round the globe as the map, where GDAL has no seam to cross.
            turns = round((bounds.centre[0] - t.c - t.a * metres.shape[1] / 2) / 360)
            t, crs = Affine(t.a, t.b, t.c + 360 * turns, t.d, t.e, t.f), WGS84
        # A mean of cells that are larger than the new ones would be a staircase.
        is_coarser = self.cell_km(bounds) > 1.05 * transform.a * KM_PER_DEGREE
        warped = np.full(shape, np.nan, dtype=np.float32)
        reproject(
            metres,
            warped,
            src_transform=t,
            src_crs=crs.to_2d().to_wkt(),
            src_nodata=np.nan,
            dst_transform=transform,
            dst_crs=WGS84.to_wkt(),
            dst_nodata=np.nan,
            resampling=Resampling.bilinear if is_coarser else Resampling.average,
        )
        return warped

    def _in_metres(self, values: Floats) -> Floats:
        with np.errstate(over="ignore"):  # a mark for no data may be the lowest number there is
            metres = values * np.float32(self.metres_in_a_unit)
        metres[metres < _BELOW_ALL_LAND] = np.nan
        if (highest := np.fmax.reduce(metres, axis=None)) > _ABOVE_ALL_LAND:
            raise InputError(
                f"an elevation raster holds heights, and no land is {highest:g} m high. If they are in feet or "
                "centimetres, set the band's unit to ft or cm. If that value stands for no data, save the raster with "
                "it as its no-data value."
            )
        return metres


def _halves(cells: range) -> tuple[range, range]:
    return cells[: len(cells) // 2], cells[len(cells) // 2 :]


def _empty_heights(name: str, region: Bounds, source: _Source, cell_km: float) -> tuple[Raster, int]:
    """With the number of its cells in 30 arc-seconds. Their edges follow those of a raster that is in degrees."""
    given = source.dataset.transform
    lon, lat = (given.c, given.f) if source.crs.is_geographic else (0.0, 0.0)
    west = lon + SLOPE_CELL_DEG * math.floor((region.west - lon) / SLOPE_CELL_DEG)
    north = lat + SLOPE_CELL_DEG * math.ceil((region.north - lat) / SLOPE_CELL_DEG)
    rows, columns = (math.ceil(span / SLOPE_CELL_DEG) for span in (north - region.south, region.east - west))
    if rows * columns > _MOST_SLOPE_CELLS:
        raise InputError(
            f"the map's region has {columns:,} x {rows:,} cells of 30 arc-seconds, over the limit of "
            f"{_MOST_SLOPE_CELLS:,} for --elevation. Give smaller --bounds."
        )
    given_in_a_cell = 1.01 * SLOPE_CELL_DEG * KM_PER_DEGREE / cell_km
    fineness = max(1, int(min(given_in_a_cell, math.sqrt(_MOST_FINE_CELLS / (rows * columns)), _FINEST)))
    values, step = np.full((rows * fineness, columns * fineness), np.nan, dtype=np.float32), SLOPE_CELL_DEG / fineness
    return Raster(name, values, Affine(step, 0, west, 0, -step, north), WGS84, "m"), fineness


def _cells_in(area_within: Callable[[Bounds], Geometry], raster: Raster) -> Bools:
    area = area_within(Bounds(*array_bounds(*raster.values.shape, raster.transform)))
    if area.is_empty:
        return np.zeros(raster.values.shape, dtype=bool)
    return np.asarray(rasterize([area], raster.values.shape, transform=raster.transform, dtype="uint8"), dtype=bool)


def _misses(region: Bounds) -> InputError:
    lon, lat = region.centre
    return InputError(
        f"it has no heights for the land near the map, which lies about {lon:.1f}, {lat:.1f}. Check its CRS, or give "
        "one that covers the place."
    )


def _refuse_a_picture(dataset: Any) -> None:
    wanted = "Give the heights themselves, as a GeoTIFF of one band with 16 bits or more."
    if dataset.count > 1:
        raise InputError(f"it has {dataset.count} bands, as a picture has. {wanted}")
    is_of_bytes = dataset.count and dataset.dtypes[0] in ("uint8", "int8") and dataset.scales[0] == 1
    if is_of_bytes or ColorInterp.palette in dataset.colorinterp:
        raise InputError(f"it holds shades or classes, as a hillshade or a picture does. {wanted}")


def _metres_in_a_unit(dataset: Any, crs: CRS) -> float | None:
    """As the band or the CRS states it; None if neither does."""
    unit = unit_of(dataset).strip()
    if unit.lower() in ("", "1", "unknown", "none"):
        return next((axis.unit_conversion_factor for axis in crs.axis_info if axis.direction == "up"), None)
    lengths = [_METRES_IN[word] for word in words(unit) if word in _METRES_IN]
    if not lengths or "/" in unit or "-1" in unit or _WORDS_OF_A_RATE & set(words(unit)):
        raise InputError(f"its unit is {unit!r}, so it does not hold heights. Give heights in m, ft or cm.")
    return lengths[0]


def _warn_of_doubts(path: Path, crs: CRS) -> None:
    taken = f"{path.name} states no unit, and is taken as heights in metres"
    if _NAMES_OF_OTHER_THINGS & set(words(path.stem)):
        warn(f"{taken}, though its name suggests something else. If they are heights, set its band's unit to m.")
    elif "foot" in crs.axis_info[0].unit_name.lower():
        warn(f"{taken}, though its CRS is in feet. Set its band's unit to ft or m.")
