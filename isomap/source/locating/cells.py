"""Sites pooled into cells that are small near the strongest and large far away, so that any number costs the same."""

import numpy as np

from isomap.arrays import Floats, Ints
from isomap.geo.plane import length
from isomap.interpolate.observations import Observations

_MOST_CELLS = 150
# A cell's side is this share of its distance from the strongest sites.
_FIRST_SHARE = 0.01
# The share grows by this factor until the cells are few enough.
_GROWTH = 1.15
_LEAST_CORE_KM = 2.0
_TRIAL_POINTS = 3000
# Keeps the strongest sites off the corner of a cell, at every size of cell.
_GRID_SHIFT = 1 / 3
# More than any cell's column or row can be from zero.
_KEY_SPAN = 1024


def cell_numbers(points: Floats, sites: Observations, most: int) -> Ints:
    """Numbers from 0 the cells, about the strongest of the sites, in which the points lie."""
    offsets = points - sites.peak
    distance = length(offsets) + max(sites.peak_radius_km, _LEAST_CORE_KM)

    def keys(share: float, step: int) -> Floats:
        power = np.ceil(np.log2(share * distance[::step]))
        column, row = np.floor(offsets[::step].T / 2**power + _GRID_SHIFT)
        return np.asarray((power * _KEY_SPAN + column) * _KEY_SPAN + row)

    share = _FIRST_SHARE
    # Of very many points, a sample finds the share roughly and sooner.
    for step in (len(points) // _TRIAL_POINTS + 1, 1):
        while len(np.unique(keys(share, step))) > most:
            share *= _GROWTH
    return np.unique(keys(share, 1), return_inverse=True)[1]


def pooled(sites: Observations) -> Observations:
    """An observation for each cell, which counts its sites."""
    cell = cell_numbers(sites.points, sites, _MOST_CELLS)
    count = np.bincount(cell)
    columns = (*sites.points.T, sites.intensity, sites.uncertainty)
    x, y, intensity, uncertainty = (np.bincount(cell, column) / count for column in columns)
    rows = sites.rows[np.unique(cell, return_index=True)[1]]
    return sites.others(np.column_stack([x, y]), intensity, rows, uncertainty=uncertainty, count=count)
