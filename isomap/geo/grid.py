"""Regions and the regular grids laid over them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple, Self

import numpy as np
import shapely
from pyproj import CRS, Transformer

from isomap.arrays import Bools, Floats, Ints
from isomap.errors import InputError, require_between, warn
from isomap.geo.plane import GEOD, WGS84, LocalPlane, parse_crs, wrap_longitude

MAX_CELLS = 50_000_000
KM_PER_DEGREE = 111.195
# For ticks, which read badly in steps of 2.5.
PLAIN_STEPS = (2, 5)
_BLOCK_SIDE = 1024
# The factor by which a CRS may stretch or shrink a cell without a warning, inside its area of use.
_STRETCH_AT_HOME = 1.5
# The same, outside it.
_STRETCH_ABROAD = 1.02


class Bounds(NamedTuple):
    """Degrees. Across the 180th meridian `east` runs on past 180."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def checked(cls, bounds: Sequence[float]) -> Self:
        if len(bounds) != 4:
            raise InputError("bounds are four numbers: west, south, east, north.")
        west, south, east, north = map(float, bounds)
        for name, value, limit in zip(cls._fields, bounds, (360, 90, 360, 90), strict=True):
            require_between(f"the {name} bound, in degrees,", value, -limit, limit)
        if west - east > 180:
            east += 360
        if south >= north or not 0 < east - west <= 360:
            raise InputError(f"the bounds {tuple(bounds)} enclose nothing. Their order is west, south, east, north.")
        shift = 360 * math.floor((west + 180) / 360)
        return cls(west - shift, south, east - shift, north)

    @classmethod
    def enclosing(cls, region_km: shapely.Polygon, plane: LocalPlane) -> Self:
        outline = region_km.exterior.segmentize(region_km.length / 200)
        lon, lat = plane.to_lonlat(shapely.get_coordinates(outline))
        pole = math.copysign(90, plane.lat)
        if region_km.contains(shapely.Point(plane.to_km(0, pole))):
            return cls(-180, min(float(lat.min()), pole), 180, max(float(lat.max()), pole))
        lon = np.unwrap(lon, period=360)
        return cls.checked([float(edge) for edge in (lon.min(), lat.min(), lon.max(), lat.max())])

    @classmethod
    def spanning(cls, regions: Sequence["Bounds"]) -> Self:
        """The narrowest that holds them all, unless that would cross both the 180th meridian and Greenwich's.

        >>> Bounds.spanning([Bounds(170, 0, 175, 1), Bounds(-178, -1, -170, 0)])
        Bounds(west=170.0, south=-1.0, east=190.0, north=1.0)
        >>> Bounds.spanning([Bounds(20, 0, 24, 1), Bounds(176, 0, 179, 1), Bounds(-73, 0, -69, 1)])
        Bounds(west=-73.0, south=0.0, east=179.0, north=1.0)
        """
        west, south, east, north = np.array(sorted(cls.checked(region) for region in regions)).T
        # Going east, and beginning with whatever has come round from the last turn.
        reached = np.maximum.accumulate(np.append(east.max() - 360, east[:-1]))
        first = int(np.argmax(west - reached))
        span = (west[first], reached[first] + 360) if west[first] > reached[first] else (-180, 180)
        if span[1] > 360:
            span = (west.min(), east.max()) if east.max() <= 180 else (-180, 180)
        return cls.checked([span[0], south.min(), span[1], north.max()])

    def holds(self, lon: Floats, lat: Floats) -> Bools:
        return np.asarray(
            ((lon - self.west) % 360 <= self.east - self.west) & (lat >= self.south) & (lat <= self.north)
        )

    @property
    def centre(self) -> tuple[float, float]:
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    @property
    def size_km(self) -> tuple[float, float]:
        width = (self.east - self.west) * math.cos(math.radians(self.centre[1]))
        return width * KM_PER_DEGREE, (self.north - self.south) * KM_PER_DEGREE


@dataclass(frozen=True)
class Grid:
    """Cell centres, west to east and south to north."""

    x: Floats
    y: Floats
    crs: CRS

    @classmethod
    def over(cls, bounds: Bounds, resolution_km: float, crs: object = None) -> Self:
        if not 0 < resolution_km < math.inf:
            raise InputError(f"the resolution must be a positive number of km, not {resolution_km:g}.")
        target = WGS84 if crs is None else parse_crs(crs)
        left, bottom, right, top = _bounds_in(bounds, target)
        if target.is_geographic:
            width, height = (size / resolution_km for size in bounds.size_km)
        else:
            step = resolution_km * 1000 / target.axis_info[0].unit_conversion_factor
            width, height = (right - left) / step, (top - bottom) / step
        if max(width, 2) * max(height, 2) > MAX_CELLS:
            raise InputError(
                f"a grid of {width:,.0f} x {height:,.0f} cells is over the limit of {MAX_CELLS:,}. "
                "Give a coarser --resolution or smaller --bounds."
            )
        columns, rows = (max(2, math.ceil(cells - 1e-6)) for cells in (width, height))
        if not target.is_geographic:
            right, top = left + columns * step, bottom + rows * step
        return cls(_centres(left, right, columns), _centres(bottom, top, rows), target)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.y), len(self.x)

    @property
    def step(self) -> tuple[float, float]:
        return float(np.ptp(self.x)) / (len(self.x) - 1), float(np.ptp(self.y)) / (len(self.y) - 1)

    @property
    def bounds(self) -> Bounds:
        """The outer edges of the cells, in degrees."""
        dx, dy = self.step
        edges = (self.x[0] - dx / 2, self.y[0] - dy / 2, self.x[-1] + dx / 2, self.y[-1] + dy / 2)
        if self.crs != WGS84:
            edges = Transformer.from_crs(self.crs, WGS84, always_xy=True).transform_bounds(*edges)
        west, south, east, north = map(float, edges)
        return Bounds(west, max(south, -90), east + 360 * (east < west), min(north, 90))

    @property
    def circles_the_globe(self) -> bool:
        return self.crs.is_geographic and math.isclose(len(self.x) * self.step[0], 360)

    def cell_areas_km2(self) -> Floats:
        """A column, with the area of a cell in each row: on a sphere, or as a projection states it."""
        dx, dy = self.step
        if self.crs.is_geographic:
            return np.asarray(dx * dy * KM_PER_DEGREE**2 * np.cos(np.radians(self.y[:, None])))
        return np.full((len(self.y), 1), dx * dy * (self.crs.axis_info[0].unit_conversion_factor / 1000) ** 2)

    def warn_if_distorted(self) -> None:
        """Of a projected CRS in which the cells are far from their stated size."""
        if not self.crs.is_projected:
            return
        (dx, dy), x, y = self.step, self.x.mean(), self.y.mean()
        to_degrees = Transformer.from_crs(self.crs, WGS84, always_xy=True)
        lon, lat = to_degrees.transform([x + dx, x, x], [y, y, y + dy])
        stated_km = dx * self.crs.axis_info[0].unit_conversion_factor / 1000
        sides_km = np.array(GEOD.line_lengths(lon, lat)) / 1000
        home = self.crs.area_of_use
        at_home = home is None or (
            home.south <= lat[1] <= home.north and (lon[1] - home.west) % 360 <= ((home.east - home.west) % 360 or 360)
        )
        if np.abs(np.log(sides_km / stated_km)).max() > math.log(_STRETCH_AT_HOME if at_home else _STRETCH_ABROAD):
            warn(
                f"The CRS {self.crs.name!r} does not suit this region: its {stated_km:.3g} km cells are "
                f"{sides_km[0]:.3g} by {sides_km[1]:.3g} km on the ground. Choose a local --crs, or leave it out."
            )

    def blocks(self) -> Iterator[tuple[slice, slice]]:
        """Windows of rows and columns, small enough to bound the memory of any work on them."""
        edges = [np.linspace(0, count, math.ceil(count / _BLOCK_SIDE) + 1).astype(int).tolist() for count in self.shape]
        for rows, columns in product(*map(pairwise, edges)):
            yield slice(*rows), slice(*columns)

    def lonlat(self, rows: slice = slice(None), columns: slice = slice(None)) -> tuple[Floats, Floats]:
        """Arrays that broadcast to the window."""
        return self.to_lonlat(self.x[None, columns], self.y[rows, None])

    def lonlat_at(self, rows: Ints, columns: Ints) -> tuple[Floats, Floats]:
        """Of single cells, which may lie beyond the grid."""
        dx, dy = self.step
        return self.to_lonlat(self.x[0] + dx * columns, self.y[0] + dy * rows)

    def window(self, rows: slice, columns: slice) -> "Grid":
        return Grid(self.x[columns], self.y[rows], self.crs)

    def to_lonlat(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Longitudes run on continuously across the grid."""
        if self.crs == WGS84:
            return x, y
        x, y = np.broadcast_arrays(x, y)
        lon, lat = Transformer.from_crs(self.crs, WGS84, always_xy=True).transform(x, y)
        return wrap_longitude(lon, self.bounds.centre[0]), lat

    def sample(self, layers: Floats, lon: Floats, lat: Floats) -> Floats:
        """The cell that holds each place, from an array or a stack of them; NaN off the grid."""
        row, column, inside = self.cells(lon, lat)
        return np.where(inside, layers[..., row, column], np.nan)

    def cells(self, lon: Floats, lat: Floats) -> tuple[Ints, Ints, Bools]:
        """The row and column that hold each place, and whether any does. Off the grid both are 0."""
        (x, y), (dx, dy) = self.from_lonlat(lon, lat), self.step
        row, column = np.round((y - self.y[0]) / dy), np.round((x - self.x[0]) / dx)
        inside = (row >= 0) & (row < len(self.y)) & (column >= 0) & (column < len(self.x))
        return np.where(inside, row, 0).astype(int), np.where(inside, column, 0).astype(int), inside

    def from_lonlat(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        x, y = np.asarray(lon, dtype=float), np.asarray(lat, dtype=float)
        if self.crs != WGS84:
            x, y = Transformer.from_crs(WGS84, self.crs, always_xy=True).transform(lon, lat)
        return (wrap_longitude(x, float(self.x.mean())) if self.crs.is_geographic else x), y


def round_down(value: float, steps: Sequence[float] = (2, 2.5, 5)) -> float:
    """The largest power of ten, or step times one, that does not exceed the value.

    >>> round_down(0.73), round_down(31)
    (0.5, 25.0)
    """
    power = 10.0 ** math.floor(math.log10(value))
    return max((step * power for step in steps if step * power <= value), default=power)


def _centres(low: float, high: float, count: int) -> Floats:
    return low + (np.arange(count) + 0.5) * (high - low) / count


def _bounds_in(bounds: Bounds, crs: CRS) -> tuple[float, float, float, float]:
    if crs == WGS84:
        return bounds
    forward = Transformer.from_crs(WGS84, crs, always_xy=True)
    left, bottom, right, top = forward.transform_bounds(*bounds)
    if crs.is_geographic and right < left:
        right += 360
    # A CRS that cannot reach the region, or tears it apart, shows a gap or a jump along its outline.
    outline = shapely.box(*bounds).exterior
    x, y = forward.transform(*outline.segmentize(outline.length / 200).xy)
    with np.errstate(invalid="ignore"):
        steps = np.hypot(np.diff(np.unwrap(x, period=360) if crs.is_geographic else x), np.diff(y))
    if not np.isfinite([*steps, left, bottom, right, top]).all() or steps.max() > steps.sum() / 10:
        raise InputError(f"the CRS {crs.name!r} cannot show this region in one piece. Choose another --crs.")
    return left, bottom, right, top
