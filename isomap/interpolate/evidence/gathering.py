"""Very many reports are gathered into small cells before they are kriged. Their mean says all that they can."""

import numpy as np

from isomap.arrays import Floats, Ints
from isomap.geo.plane import length
from isomap.interpolate.observations import Observations
from isomap.sites.pooling import robust_means

MOST_SINGLE_REPORTS = 20_000
_FINEST_KM = 0.125
# Cells double in size each time that the distance from the strongest sites does, from this distance on.
_FINE_WITHIN_KM = 30


def cells_of(points: Floats, centre: Floats, most: int) -> Ints:
    """Numbers from 0 the finest cells of which there are no more than `most`."""
    growth = np.floor(np.log2(np.maximum(length(points - centre) / _FINE_WITHIN_KM, 0.5))).astype(np.int64) + 1
    column, row = np.floor((points - points.min(axis=0)) / (_FINEST_KM * 2.0 ** growth[:, None])).astype(np.int64).T
    cell = np.arange(len(points))
    while True:
        _, first, merged = np.unique(growth << 48 | column << 24 | row, return_index=True, return_inverse=True)
        cell = merged[cell]
        if len(first) <= most:
            return cell
        growth, column, row = growth[first], column[first] >> 1, row[first] >> 1


def gathered(reports: Observations) -> tuple[Observations, Ints]:
    """An observation for each cell, at the middle of its reports; and the cell of each report."""
    cell = cells_of(reports.points, reports.peak, MOST_SINGLE_REPORTS)
    count = np.bincount(cell)
    points = np.column_stack([np.bincount(cell, axis) / count for axis in reports.points.T])
    uncertainty = np.sqrt(np.bincount(cell, reports.uncertainty**2) / count)
    intensity, rows = robust_means(reports.intensity, cell), np.full(len(count), -1)
    return reports.others(points, intensity, rows, uncertainty=uncertainty, count=count), cell
