"""Degrees and bounds as the likelihood of a source needs them: pooled, with the covariance of their residuals.

Cells are small near the strongest sites and large far away, so that any number of sites costs the same.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.linalg import solve_triangular

from isomap.arrays import Floats, Ints
from isomap.geo.plane import length
from isomap.intensity.bounds import BoundReports
from isomap.intensity.inference import infer
from isomap.intensity.mean import AUTO
from isomap.intensity.sources import PossibleSources
from isomap.kriging.covariance import distances, two_fields
from isomap.relations.scales import DEFAULT_EQUIVALENCE
from isomap.sites.observations import Observations
from isomap.sites.pooling import group_means

# Surveys differ in whether they list the places that felt nothing. Counting those as II keeps the two kinds alike.
WEAKEST = 2.0
# The model's regional field would explain away whatever a wrongly placed source leaves. The law has its own departures
# in decay, so here the fields are plain ones: each a deviation in degrees, and a correlation length in km.
FIELDS = ((0.45, 75.0), (0.3, 10.0))
# Those lengths suit sites 100 km from the source, and grow with that distance to this power.
_LENGTHS_SUIT_KM = 100
_LENGTH_SCALING = 0.7
_LEAST_TYPICAL_KM = 20.0
# The covariance is fitted about a trend that was itself fitted, so it comes out a little small.
_WIDENING = 1.1
_MOST_BOUND_CELLS = 30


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


@dataclass(frozen=True, eq=False)
class PooledSites:
    cells: Observations
    # Turns rows of residuals at the cells into independent standard scores.
    whitener: Floats

    @classmethod
    def of(cls, sites: Observations, bounds: BoundReports) -> Self:
        unfelt = (bounds.side < 0) & (bounds.edge <= WEAKEST)
        sites = sites.joined(sites.others(bounds.points[unfelt], np.ones(unfelt.sum()), bounds.rows[unfelt]))
        cells, bounds = pooled(_from_weakest(sites)), bounds.take(~unfelt)
        sources = PossibleSources.of(None, cells, AUTO, DEFAULT_EQUIVALENCE)
        posterior = infer(cells, np.arange(len(cells)), bounds, sources, most_bound_cells=_MOST_BOUND_CELLS)
        cells = _from_weakest(posterior.data)
        factor = np.linalg.cholesky(_WIDENING * (_fields(cells) + np.diag(posterior.model.noise(cells))))
        return cls(cells, solve_triangular(factor, np.eye(len(cells)), lower=True).T)


def _from_weakest(sites: Observations) -> Observations:
    return replace(sites, intensity=np.maximum(sites.intensity, WEAKEST))


def _fields(cells: Observations) -> Floats:
    typical_km = max(_LEAST_TYPICAL_KM, float(np.median(length(cells.points - cells.peak))))
    stretch = (typical_km / _LENGTHS_SUIT_KM) ** _LENGTH_SCALING
    regional, local = ((np.log(std), np.log(km * stretch)) for std, km in FIELDS)
    return two_fields(distances(cells.points, cells.points), regional, local)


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
    x, y, intensity, uncertainty = group_means(columns, cell).T
    rows = sites.rows[np.unique(cell, return_index=True)[1]]
    return sites.others(np.column_stack([x, y]), intensity, rows, uncertainty=uncertainty, count=count)
