"""The heights of the land, their slopes and their shading."""

import math
from dataclasses import dataclass, replace

import numpy as np

from isomap.arrays import Bools, Floats
from isomap.geo.grid import Bounds
from isomap.geo.plane import geocentric_km, length, wrap_longitude
from isomap.geo.raster import Raster

# 30 arc-seconds: the cell for which slopes are turned into Vs30.
SLOPE_CELL_DEG = 1 / 120
_MOST_SHADED_ACROSS = 2000
# Slopes of this percentile take three quarters of the deepest shade, but a plain is never shaded like mountains.
_SHADED_PERCENTILE = 90
_LEAST_SHADED_SLOPE = 0.03


@dataclass(frozen=True, eq=False)
class Terrain:
    """`heights` are in metres, north up, on cells of longitude and latitude, with NaN for water and for no data."""

    heights: Raster
    is_land: Bools
    # So many cells of the heights span 30 arc-seconds.
    fineness: int
    # The longer side of a cell of the user's raster.
    given_cell_km: float

    def slopes(self) -> Raster:
        """In m/m, at 30 arc-seconds."""
        coarse = averaged(self.heights, self.fineness)
        return replace(coarse, values=np.hypot(*_gradient(coarse)), unit="m/m")

    def is_water(self) -> Bools:
        """For each cell of the slopes: whether it has no land at all."""
        return np.asarray(~_in_blocks(self.is_land, self.fineness).any(axis=(1, 3)))

    def relief(self, bounds: Bounds) -> Raster:
        """From -1 in deep shade, through 0 on level ground, to 1 facing a light in the north-west."""
        heights = _cropped(self.heights, bounds)
        heights = averaged(heights, math.ceil(max(heights.values.shape) / _MOST_SHADED_ACROSS))
        rise_east, rise_north = _gradient(heights)
        towards_light = (rise_east - rise_north) / math.sqrt(2)
        steepness = np.abs(towards_light[np.isfinite(towards_light)])
        usual = float(np.percentile(steepness, _SHADED_PERCENTILE)) if steepness.size else 0.0
        return replace(heights, values=np.tanh(towards_light / max(usual, _LEAST_SHADED_SLOPE)), unit="1")


def averaged(raster: Raster, side: int) -> Raster:
    """In square blocks of cells, over those that have data."""
    if side == 1:
        return raster
    blocks = _in_blocks(raster.values, side)
    is_known = np.isfinite(blocks)
    with np.errstate(invalid="ignore"):
        means = blocks.sum(axis=(1, 3), where=is_known, dtype=float) / is_known.sum(axis=(1, 3))
    t = raster.transform
    return replace(raster, values=means.astype(np.float32), transform=type(t)(t.a * side, 0, t.c, 0, t.e * side, t.f))


def _in_blocks(cells: np.ndarray, side: int) -> np.ndarray:
    rows, columns = (count // side for count in cells.shape)
    return cells[: rows * side, : columns * side].reshape(rows, side, columns, side)


def _cropped(raster: Raster, bounds: Bounds) -> Raster:
    """It keeps to the bounds' own run of longitudes."""
    t = raster.transform
    middle = t.c + t.a * raster.values.shape[1] / 2
    west = t.c + float(wrap_longitude(middle, bounds.centre[0])) - middle
    left, top = max(0, math.floor((bounds.west - west) / t.a)), max(0, math.floor((bounds.north - t.f) / t.e))
    right, bottom = math.ceil((bounds.east - west) / t.a), math.ceil((bounds.south - t.f) / t.e)
    transform = type(t)(t.a, 0, west + left * t.a, 0, t.e, t.f + top * t.e)
    return replace(raster, values=raster.values[top:bottom, left:right], transform=transform)


def _gradient(heights: Raster) -> tuple[Floats, Floats]:
    """The rise eastwards and northwards, in m/m on the ellipsoid."""
    t, values = heights.transform, heights.values
    lat = t.f + t.e * (np.arange(len(values))[:, None] + 0.5)
    zero = np.zeros_like(lat)
    width_m = 1000 * length(geocentric_km(zero + t.a, lat) - geocentric_km(zero, lat))
    height_m = 1000 * length(geocentric_km(zero, lat + t.e / 2) - geocentric_km(zero, lat - t.e / 2))
    rise_east, rise_north = _rise_along_rows(values), -_rise_along_rows(values.T).T
    rise_east /= width_m
    rise_north /= height_m
    return rise_east, rise_north


def _rise_along_rows(heights: Floats) -> Floats:
    """From one cell to the next: the mean of both sides, or the side that has data, so that a shore is no cliff."""
    steps = np.diff(np.pad(heights, ((0, 0), (1, 1)), constant_values=np.nan))
    before, after = steps[:, :-1], steps[:, 1:]
    rise = np.where(np.isnan(before), after, np.where(np.isnan(after), before, (before + after) / 2))
    return np.where(np.isnan(rise) & np.isfinite(heights), np.float32(0), rise)
