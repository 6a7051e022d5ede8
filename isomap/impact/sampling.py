"""A field between the middles of its cells."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from isomap.arrays import Floats, Ints
from isomap.field.dataset import grid_of
from isomap.geo.grid import Grid
from isomap.geo.plane import WGS84

_POINTS_AT_ONCE = 250_000


def sample(field: xr.Dataset, names: Sequence[str], lon: Floats, lat: Floats) -> Floats:
    """A row for each layer, interpolated bilinearly; NaN where the cell that holds the place has no value.

    Beside a gap or the edge, the neighbours that have values share the weight of those that have none.
    """
    return sample_layers(grid_of(field), [field[name].to_numpy() for name in names], lon, lat)


def sample_layers(grid: Grid, layers: Sequence[Floats], lon: Floats, lat: Floats) -> Floats:
    values = np.full((len(layers), len(lon)), np.nan)
    for first in range(0, len(lon), _POINTS_AT_ONCE):
        part = slice(first, first + _POINTS_AT_ONCE)
        (x, y), (dx, dy) = grid.from_lonlat(lon[part], lat[part]), grid.step
        row, column = (y - grid.y[0]) / dy, (x - grid.x[0]) / dx
        inside = (row >= -0.5) & (row <= len(grid.y) - 0.5) & (column >= -0.5) & (column <= len(grid.x) - 0.5)
        cells, weights = _neighbours(row[inside], column[inside], grid.shape)
        for sampled, layer in zip(values, layers, strict=True):
            sampled[part][inside] = _blend(layer.take(cells), weights)
    return values


def degree_grid(field: xr.Dataset) -> Grid:
    """The field's grid if that is in longitude and latitude, and otherwise one as fine that covers it."""
    grid = grid_of(field)
    return grid if grid.crs == WGS84 else Grid.over(grid.bounds, field.attrs["resolution_km"])


def _neighbours(row: Floats, column: Floats, shape: tuple[int, int]) -> tuple[Ints, Floats]:
    """The flat indices of the four cells round each place, and their weights."""
    rows, columns = shape
    south, west = np.clip(row.astype(int), 0, rows - 2), np.clip(column.astype(int), 0, columns - 2)
    up, across = np.clip(row - south, 0, 1), np.clip(column - west, 0, 1)
    cells = south * columns + west + np.array([[0], [1], [columns], [columns + 1]])
    return cells, np.array([(1 - up) * (1 - across), (1 - up) * across, up * (1 - across), up * across])


def _blend(values: Floats, weights: Floats) -> Floats:
    known = np.isfinite(values)
    if known.all():
        return np.asarray((values * weights).sum(axis=0))
    own_cell_is_known = known[weights.argmax(axis=0), np.arange(known.shape[1])]
    total = np.where(own_cell_is_known, (weights * known).sum(axis=0), np.nan)
    return np.asarray((np.where(known, values, 0) * weights).sum(axis=0) / total)
