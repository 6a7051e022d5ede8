"""Degrees and bounds as the likelihood of a source needs them: pooled, and with the covariance of their residuals."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.linalg import solve_triangular

from isomap.arrays import Floats
from isomap.interpolate.evidence.bounds import BoundReports
from isomap.interpolate.observations import Observations
from isomap.interpolate.trend.model import ResidualCovariance, TrendModel
from isomap.interpolate.trend.posterior import Posterior, noise_inflation
from isomap.interpolate.trend.stand_ins import field_without, stand_ins
from isomap.source.locating.cells import cell_numbers, pooled

# Surveys differ in whether they list the places that felt nothing. Counting those as II keeps the two kinds alike.
WEAKEST = 2.0
# Left free, these would explain away whatever a wrongly placed source leaves. They keep the means of their priors.
_HELD = ("log_regional_std", "log_regional_km", "field_growth", "site_growth", "stretch_cos", "stretch_sin")
_ITERATIONS = 12
# The covariance is fitted about a trend that was itself fitted, so it comes out a little small.
_WIDENING = 1.1
_MOST_BOUND_CELLS = 30


@dataclass(frozen=True, eq=False)
class Evidence:
    cells: Observations
    # Turns rows of residuals at the cells into independent standard scores.
    whitener: Floats

    @classmethod
    def of(cls, sites: Observations, bounds: BoundReports) -> Self:
        unfelt = (bounds.side < 0) & (bounds.edge <= WEAKEST)
        sites = sites.joined(sites.others(bounds.points[unfelt], np.ones(unfelt.sum()), bounds.rows[unfelt]))
        cells, bounds = pooled(_from_weakest(sites)), bounds.take(~unfelt)
        model = TrendModel.for_sites(cells, None, has_trend=True)
        model = replace(model, priors={**model.priors, **{name: (model.priors[name][0], 0) for name in _HELD}})
        scores = Posterior(model, cells, np.ones(len(cells))).mode(np.zeros(model.size), _ITERATIONS)
        if len(bounds):
            bounds = bounds.unsatisfied(field_without(bounds, model, scores, cells), cells.scale)
        if len(bounds):
            bounds = bounds.gathered(cell_numbers(bounds.points, cells, _MOST_BOUND_CELLS))
            cells = _from_weakest(cells.joined(stand_ins(model, scores, cells, bounds)))
        factor = np.linalg.cholesky(_WIDENING * _covariance(model, scores, cells))
        return cls(cells, solve_triangular(factor, np.eye(len(cells)), lower=True).T)


def _from_weakest(sites: Observations) -> Observations:
    return replace(sites, intensity=np.maximum(sites.intensity, WEAKEST))


def _covariance(model: TrendModel, start: Floats, cells: Observations) -> Floats:
    """The trend model's two fields, and each cell's own variance with gross errors weighted down."""
    inflation = noise_inflation(model, start, cells)
    scores = Posterior(model, cells, inflation).mode(start, _ITERATIONS)[None]
    fields = ResidualCovariance(model, model.decode(scores)).between(cells.points, cells.points)
    return np.asarray(fields + np.diag(model.terms(scores, cells, inflation).noise[0]))
