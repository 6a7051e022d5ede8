"""Part of a user's raster, held in memory."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pyproj import CRS, Transformer

from isomap.arrays import Bools, Floats
from isomap.geo.grid import Grid
from isomap.geo.plane import GEOD, WGS84, geocentric_km, length, wrap_longitude

_CORNERS = ((0, 0), (0, 1), (1, 1), (1, 0))


@dataclass(frozen=True, eq=False)
class Raster:
    """`values` has NaN for no data. `transform` is the Affine from column and row to x and y in the `crs`."""

    name: str
    values: Floats
    transform: Any
    crs: CRS
    # As its file states it.
    unit: str = ""

    @property
    def cell_km(self) -> float:
        """The side of a square with the true area of a typical cell."""
        rows, columns = self.values.shape
        row, column = (
            part.ravel() for part in np.meshgrid(np.linspace(0, rows - 1, 5), np.linspace(0, columns - 1, 5))
        )
        corners = [np.transpose(self.lonlat(row + down, column + along)) for down, along in _CORNERS]
        rings = [ring for ring in np.stack(corners, axis=1) if np.isfinite(ring).all()]
        areas_m2 = np.abs([GEOD.polygon_area_perimeter(*ring.T)[0] for ring in rings])
        return float(np.sqrt(np.nanmedian(areas_m2))) / 1000 if rings else 0.0

    def areas_km2(self, rows: slice) -> Floats:
        """Of each cell of some rows, from the vectors that span it on the ellipsoid; NaN off the earth."""
        row, column = np.mgrid[slice(*rows.indices(len(self.values))), : self.values.shape[1]] + 0.5
        with np.errstate(invalid="ignore"):
            down, along = (
                geocentric_km(*self.lonlat(row + dr, column + dc)) - geocentric_km(*self.lonlat(row - dr, column - dc))
                for dr, dc in ((0.5, 0), (0, 0.5))
            )
            return length(np.cross(down, along))

    def at(self, lon: Floats, lat: Floats) -> Floats:
        """The value of the cell that holds each place; NaN off the raster."""
        row, column, inside = self._cells(lon, lat)
        if not self.values.size:
            return np.full(inside.shape, np.nan)
        picked = self.values[np.where(inside, row, 0).astype(int), np.where(inside, column, 0).astype(int)]
        return np.where(inside, picked, np.nan)

    def interpolated(self, lon: Floats, lat: Floats) -> Floats:
        """Linearly between the middles of the cells. No data counts as zero, and so does all beyond the raster."""
        from scipy.ndimage import map_coordinates

        row, column, _ = self._cells(lon, lat)
        places = [row - 0.5, column - 0.5]
        return np.asarray(map_coordinates(np.nan_to_num(self.values), places, order=1, mode="grid-constant"))

    def covers(self, lon: Floats, lat: Floats) -> Bools:
        """Whether a cell holds each place, with data or without."""
        return self._cells(lon, lat)[2]

    def lonlat(self, row: Floats, column: Floats) -> tuple[Floats, Floats]:
        """The middle of the first cell is at row 0.5 and column 0.5. A place off the earth is infinite."""
        t = self.transform
        x, y = t.a * column + t.b * row + t.c, t.d * column + t.e * row + t.f
        return (x, y) if self.crs == WGS84 else Transformer.from_crs(self.crs, WGS84, always_xy=True).transform(x, y)

    def on(self, grid: Grid) -> Floats:
        """The value at the middle of each cell of a grid."""
        values = np.empty(grid.shape, dtype=np.float32)
        for block in grid.blocks():
            values[block] = self.at(*grid.lonlat(*block))
        return values

    def _cells(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats, Bools]:
        """The row and the column of each place, and whether the raster has them."""
        rows, columns = self.values.shape
        lon, lat = np.broadcast_arrays(lon, lat)
        x, y = Transformer.from_crs(WGS84, self.crs, always_xy=True).transform(lon, lat)
        if self.crs.is_geographic:
            x = wrap_longitude(x, self.transform.c + self.transform.a * columns / 2)
        to_cells = ~self.transform
        with np.errstate(invalid="ignore"):  # a place that the CRS cannot hold is infinite
            column, row = to_cells.a * x + to_cells.b * y + to_cells.c, to_cells.d * x + to_cells.e * y + to_cells.f
        return row, column, np.asarray((row >= 0) & (row < rows) & (column >= 0) & (column < columns))
