"""Gridding a costly field that is mostly smooth: on a lattice that is fine only where it must be.

The lattice is halved again and again. Each new node is foretold by the cubic through its four neighbours (Dubuc 1986).
Where a node that is also computed departs from that, the squares round it are computed at the next level too.
"""

import math
from collections.abc import Callable

import numpy as np

from isomap.arrays import Bools, Floats, Ints
from isomap.geo.grid import Grid

# In cells.
_WIDEST_STEP = 16
_FEWEST_CELLS = 10_000
# Kriging has a peak at every datum, which a wider lattice could step over.
_WIDEST_STEP_AT_DATA_KM = 1.5


def _allows_a_lattice(grid: Grid) -> bool:
    """The lattice runs on a little past the grid, which near a pole or round the globe has no meaning."""
    west, south, east, north = grid.bounds
    beyond = _WIDEST_STEP * (north - south) / grid.shape[0]
    return math.prod(grid.shape) >= _FEWEST_CELLS and east - west < 120 and max(-south, north + beyond) < 85


def on_grid(
    evaluate: Callable[[Ints, Ints], Floats],
    grid: Grid,
    wanted: Bools,
    peaks: tuple[Floats, Floats] | None,
    tolerance: float,
) -> Floats:
    """Layers of the grid's shape, with NaN where they are not wanted: by the lattice if it serves, or cell by cell.

    Args:
        peaks: The longitudes and latitudes away from which the field is smooth; None if it is not smooth.
    """
    if peaks is not None and _allows_a_lattice(grid):
        return on_lattice(evaluate, grid, wanted, peaks, tolerance)
    found = evaluate(*np.nonzero(wanted))
    layers = np.full((len(found), *wanted.shape), np.nan)
    layers[:, wanted] = found
    return layers


def on_lattice(
    evaluate: Callable[[Ints, Ints], Floats], grid: Grid, wanted: Bools, data: tuple[Floats, Floats], tolerance: float
) -> Floats:
    """Layers of the grid's shape, with NaN where they are not wanted. They err by little more than the tolerance.

    Args:
        evaluate: From rows and columns, which may lie past the grid's last, to a row of values for each layer.
        data: The longitudes and latitudes at which the field may have a peak.
    """
    squares = [math.ceil((count - 1) / _WIDEST_STEP) for count in grid.shape]
    step, cell_km = _WIDEST_STEP, grid.bounds.size_km[1] / grid.shape[0]
    is_exact = np.ones((squares[0] + 1, squares[1] + 1), dtype=bool)
    values = evaluate(*(step * index for index in np.nonzero(is_exact))).reshape(-1, *is_exact.shape).astype(np.float32)
    is_wanted = _squares_that_hold(wanted, squares)
    *at_data, is_on_grid = grid.cells(*data)
    is_rough = np.ones(squares, dtype=bool)
    while step > 1:
        if step * cell_km > _WIDEST_STEP_AT_DATA_KM:
            is_rough |= _around([index[is_on_grid] // step for index in at_data], is_rough.shape)
        values, is_exact = _halved(values), _spread_out(is_exact)
        rows, columns = np.nonzero(_nodes_of(is_rough & is_wanted[step]) & ~is_exact)
        step //= 2
        departs: Bools = np.zeros(len(rows), dtype=bool)
        if len(rows):
            found = evaluate(step * rows, step * columns)
            departs = np.asarray(~(abs(found - values[:, rows, columns]) <= tolerance).all(axis=0))
            values[:, rows, columns], is_exact[rows, columns] = found, True
        if step > 1:
            is_rough = _around([rows[departs], columns[departs]], is_wanted[step].shape)
    return np.where(wanted, values[:, : grid.shape[0], : grid.shape[1]], np.nan)


def _squares_that_hold(wanted: Bools, widest: list[int]) -> dict[int, Bools]:
    """For each step, the squares that have a wanted cell inside or on their edge."""
    nodes = np.pad(wanted, [(0, _WIDEST_STEP * n + 1 - has) for n, has in zip(widest, wanted.shape, strict=True)])
    holds, step = {1: nodes[:-1, :-1] | nodes[1:, :-1] | nodes[:-1, 1:] | nodes[1:, 1:]}, 1
    while step < _WIDEST_STEP:
        finer, step = holds[step], 2 * step
        holds[step] = finer[::2, ::2] | finer[1::2, ::2] | finer[::2, 1::2] | finer[1::2, 1::2]
    return holds


def _around(squares: list[Ints], shape: tuple[int, ...]) -> Bools:
    """These squares and their neighbours."""
    marked = np.zeros((shape[0] + 2, shape[1] + 2), dtype=bool)
    rows, columns = np.minimum(squares[0], shape[0] - 1), np.minimum(squares[1], shape[1] - 1)
    for up, across in np.ndindex(3, 3):
        marked[rows + up, columns + across] = True
    return marked[1:-1, 1:-1]


def _spread_out(nodes: Bools) -> Bools:
    finer = np.zeros((2 * nodes.shape[0] - 1, 2 * nodes.shape[1] - 1), dtype=bool)
    finer[::2, ::2] = nodes
    return finer


def _nodes_of(squares: Bools) -> Bools:
    """Those of the halved lattice that lie in the squares, or on their edges."""
    nodes = np.zeros((2 * squares.shape[0] + 1, 2 * squares.shape[1] + 1), dtype=bool)
    for row, column in np.ndindex(3, 3):
        nodes[row : row + 2 * squares.shape[0] : 2, column : column + 2 * squares.shape[1] : 2] |= squares
    return nodes


def _halved(layers: Floats) -> Floats:
    """With a node between each two: (9 (b + c) - (a + d)) / 16, and at either end the same by a parabola."""
    for axis in (2, 1):
        shape = list(layers.shape)
        shape[axis] = 2 * shape[axis] - 1
        finer = np.empty(shape, dtype=layers.dtype)
        given, into = np.moveaxis(layers, axis, 0), np.moveaxis(finer, axis, 0)
        into[::2], into[1::2] = given, (given[:-1] + given[1:]) / 2
        if len(given) > 2:
            bend = np.diff(given, 2, axis=0) / 16
            into[3:-2:2] -= bend[:-1] + bend[1:]
            into[[1, -2]] -= 2 * bend[[0, -1]]
        layers = finer
    return layers
