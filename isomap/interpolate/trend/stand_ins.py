"""Bounds become stand-in observations, by Laplace's approximation (Rasmussen and Williams 2006, section 3.4).

Where the field falls short of a bound's limit by d degrees, minus the log likelihood of the bound has the slope

    w d² / 2σ²   up to d = 1,        w (d - 1/2) / σ²   beyond,

where σ is the scatter of a site. That follows the censored normal likelihood closely, but is exactly zero once the
field has reached the limit, so no number of bounds can push the field past it. Under the censored normal they would,
whenever the places on the other side of the edge go unreported.

Each stand-in has the value and the weight that give this slope and curvature at the mode, which Newton's method finds.
Kriging and the likelihood then need to know nothing of bounds.
"""

from collections.abc import Callable

import numpy as np

from isomap.arrays import Floats
from isomap.interpolate.evidence.bounds import BoundReports
from isomap.interpolate.observations import Observations
from isomap.interpolate.trend.model import TrendModel
from isomap.interpolate.trend.posterior import Posterior

_NEWTON_STEPS = 6
# w, in sites: the curvature of the censored normal two deviations short of its edge.
_FULL_WEIGHT = 0.9
# In sites. A stand-in of less weight than this is left out.
_LEAST_WEIGHT = 1e-3
# Stands for zero, which would make a variance infinite.
_NO_WEIGHT = 1e-7


def stand_ins(model: TrendModel, scores: Floats, sites: Observations, bounds: BoundReports) -> Observations:
    """For the trend model with these parameters, beside these sites."""
    return stand_ins_under(lambda found: _field_at(found, model, scores, sites), sites, bounds)


def stand_ins_under(
    field_at: Callable[[Observations], Floats], sites: Observations, bounds: BoundReports
) -> Observations:
    """For any model. `field_at` gives its mean at some trial stand-ins, when it takes them beside the sites."""
    found = _linearised(sites, bounds, shortfall=np.zeros(len(bounds)))
    for _ in range(_NEWTON_STEPS):
        found = _linearised(sites, bounds, bounds.shortfall(field_at(found)))
    return found.take(found.count >= _LEAST_WEIGHT)


def field_without(bounds: BoundReports, model: TrendModel, scores: Floats, sites: Observations) -> Floats:
    """The intensity at each bound, from the sites alone."""
    return _field_at(_linearised(sites, bounds, shortfall=np.zeros(len(bounds))), model, scores, sites)


def _linearised(sites: Observations, bounds: BoundReports, shortfall: Floats) -> Observations:
    curvature = np.clip(shortfall, 0, 1)
    value = bounds.limit - bounds.side * curvature / 2
    weight = np.maximum(_FULL_WEIGHT * bounds.count * curvature, _NO_WEIGHT)
    return sites.others(bounds.points, value, bounds.rows, count=weight, uncertainty=sites.typical_uncertainty)


def _field_at(found: Observations, model: TrendModel, scores: Floats, sites: Observations) -> Floats:
    """The posterior mean at a datum is its value less its noise times its element of K⁻¹ r."""
    both = sites.joined(found)
    at_face_value = np.ones(len(both))
    weights = -Posterior(model, both, at_face_value).at(scores).gradient.residual
    noise = model.terms(scores[None], both, at_face_value).noise[0]
    return np.asarray(both.intensity - noise * weights)[len(sites) :]
