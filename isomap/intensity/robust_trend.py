"""A robust attenuation trend, and each site's neighbours: what the other sites say that a site should be.

    I = a - b log10 R - c R

for a grid of trial sources, refitted without the worst site until none is suspect.

It is cruder than the model of intensity, but needs no source and is not led astray by the sites that it judges.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from isomap.arrays import MAD_TO_STD, Bools, Floats, Ints
from isomap.geo.plane import circle, length
from isomap.intensity.decay import ABSORPTION, SPREADING, decay_terms
from isomap.sites.observations import Observations, felt_area

_MOST_SITES = 300
# Trial sources lie on rings about the strongest sites,
_RINGS = 11
_AZIMUTHS = 12
_INNERMOST_KM = 2.0
# and under this many of the highest sites.
_HIGHEST_TRIED = 6
_DEPTHS_KM = np.array([4.0, 10.0, 25.0, 70.0])
_USUAL_DEPTH_KM = 10.0
_LOG_DEPTH_STD = 0.7
# In degrees: so wide that the sites alone set the level.
_LEVEL_STD = 5.0
# In degrees: isomap's own prior for the scatter about the trend.
_USUAL_SCATTER = 0.7
# The number of sites that the prior counts as.
_PRIOR_SITES = 10
# In degrees.
_LEAST_SCATTER = 0.5
# A site this many deviations off does not shape the trend.
_SUSPECT_SCORE = 3.0
# Far out, the slopes' errors would allow an intensity that no longer falls. Their effect is held to this many degrees.
_WIDEST_EXTRAPOLATION = 0.5
_MOST_SUSPECT_SHARE = 0.15
_NEIGHBOURS = 3
_NEIGHBOURS_AMONG_MANY = 9
# From this number of sites, more neighbours are asked.
_MANY_SITES = 2000


class _Fits(NamedTuple):
    """For each trial source: the best coefficients, their covariance, and chi-squared with the priors' part."""

    coefficients: Floats
    covariance: Floats
    cost: Floats


@dataclass(frozen=True, eq=False)
class _Trials:
    """Rows of x, y and depth in km, with what each depth costs under its prior."""

    sources: Floats
    depth_cost: Floats
    typical_km: float
    typical_intensity: float

    @classmethod
    def around(cls, sites: Observations) -> Self:
        typical_km = max(20.0, float(np.median(length(sites.points - sites.peak))))
        rings = [sites.peak + circle(km, _AZIMUTHS) for km in np.geomspace(_INNERMOST_KM, 1.5 * typical_km, _RINGS)]
        highest = sites.points[np.argsort(-sites.intensity, kind="stable")[:_HIGHEST_TRIED]]
        epicentres = np.vstack([sites.peak, *rings, highest])
        depths = np.tile(_DEPTHS_KM, len(epicentres))
        sources = np.column_stack([np.repeat(epicentres, len(_DEPTHS_KM), axis=0), depths])
        return cls(
            sources,
            (np.log(depths / _USUAL_DEPTH_KM) / _LOG_DEPTH_STD) ** 2,
            typical_km,
            float(np.median(sites.intensity)),
        )

    def terms(self, points: Floats, which: slice = slice(None)) -> tuple[Floats, Floats]:
        """Each source's trend under the prior, and its three terms times their prior deviations. Points come last."""
        sources = self.sources[which]
        spreading, absorption = decay_terms(np.hypot(cdist(sources[:, :2], points), sources[:, 2:]), self.typical_km)
        (b, b_std), (c, c_std) = SPREADING, ABSORPTION
        basis = np.stack([np.full_like(spreading, _LEVEL_STD), b_std * spreading, c_std * absorption], axis=1)
        return self.typical_intensity + b * spreading + c * absorption, basis


class _NormalEquations(NamedTuple):
    """For each trial source, with the basis H and the residuals r: H Hᵀ, H r and rᵀ r."""

    gram: Floats
    projected: Floats
    squares: Floats

    @classmethod
    def of(cls, residual: Floats, basis: Floats) -> Self:
        gram = np.einsum("skn,sln->skl", basis, basis)
        return cls(gram, np.einsum("skn,sn->sk", basis, residual), np.einsum("sn,sn->s", residual, residual))

    def solve(self, scatter: float, depth_cost: Floats) -> _Fits:
        covariance = np.linalg.inv(np.eye(3) + self.gram / scatter**2)
        coefficients = np.einsum("skl,sl->sk", covariance, self.projected) / scatter**2
        misfit = (self.squares - (self.projected * coefficients).sum(axis=1)) / scatter**2
        return _Fits(coefficients, covariance, misfit + depth_cost)


@dataclass(frozen=True, eq=False)
class RobustTrend:
    sites: Observations
    scatter: float
    _trials: _Trials
    _fits: _Fits
    # The sites that shape the trend, and the score of each against the rest.
    _fitted: Ints
    _fitted_score: Floats

    @classmethod
    def of(cls, sites: Observations) -> Self:
        """The worst site is left out of the trend, again and again, until none is suspect."""
        trials, fitted = _Trials.around(sites), sites.sample_about_peak(_MOST_SITES)
        # One far site would bend the whole trend to itself.
        fitted = fitted[felt_area(sites.points[fitted], sites.peak)]
        prior, basis = trials.terms(sites.points[fitted])
        residual, scatter = sites.intensity[fitted] - prior, _USUAL_SCATTER
        fewest = len(fitted) - max(1, int(_MOST_SUSPECT_SHARE * len(fitted)))
        while True:
            equations = _NormalEquations.of(residual, basis)
            scatter = _scatter_about(equations.solve(scatter, trials.depth_cost), residual, basis)
            fits = equations.solve(scatter, trials.depth_cost)
            misfit, variance = _misfit_and_variance(fits, residual, basis)
            # What each site adds to chi-squared, the source being free to move without it.
            cost_without = fits.cost[:, None] - misfit**2 / (scatter**2 - variance)
            score = np.sqrt(np.maximum(fits.cost.min() - cost_without.min(axis=0), 0))
            if score.max() < _SUSPECT_SCORE or len(fitted) <= fewest:
                return cls(sites, scatter, trials, fits, fitted, score)
            worst = score.argmax()
            fitted = np.delete(fitted, worst)
            residual, basis = np.delete(residual, worst, axis=-1), np.delete(basis, worst, axis=-1)

    def trend(self, points: Floats) -> Floats:
        """It runs on below the scale, where nothing is felt."""
        best = int(self._fits.cost.argmin())
        prior, basis = self._trials.terms(points, slice(best, best + 1))
        return np.asarray(prior[0] + self._fits.coefficients[best] @ basis[0])

    def expected(self, points: Floats) -> Floats:
        """The trend, but no less than the weakest report: far away, only those who felt something report."""
        return np.asarray(np.maximum(self.trend(points), self.sites.scale.lowest + 1))

    @cached_property
    def departure(self) -> Floats:
        """Each site's intensity less what is expected, in degrees."""
        return self.sites.intensity - self.expected(self.sites.points)

    def score(self, which: Ints) -> Floats:
        """How many deviations these sites lie from the trend that suits them best.

        The source may move to explain a site, at the cost of the others' fit. That is what spares a true lone peak.
        """
        points, floor = self.sites.points[which], self.sites.scale.lowest + 1
        scores = np.empty(len(which))
        for part in np.array_split(np.arange(len(which)), len(which) // _MOST_SITES + 1):
            prior, basis = self._trials.terms(points[part])
            intensity = self.sites.intensity[which[part]]
            misfit, variance = _misfit_and_variance(self._fits, intensity - prior, basis)
            misfit = np.minimum(misfit, np.maximum(intensity - floor, 0))
            variance = np.minimum(variance, _WIDEST_EXTRAPOLATION**2)
            cost_with = self._fits.cost[:, None] + misfit**2 / (self.scatter**2 + variance)
            scores[part] = np.sqrt(cost_with.min(axis=0) - self._fits.cost.min())
        is_fitted: Bools = np.isin(which, self._fitted)
        scores[is_fitted] = self._fitted_score[np.searchsorted(self._fitted, which[is_fitted])]
        return scores

    def beyond_neighbours(self, which: Ints) -> Floats:
        """How much of each site's departure its neighbours do not share, in degrees."""
        own, theirs = self.departure[which], self.departure[self.neighbours(which)]
        sign = np.sign(own)
        shared = np.median(sign[:, None] * theirs, axis=1)
        if len(self.sites) < _MANY_SITES:
            # Sites are few enough that one witness next door is not chance.
            shared = np.maximum(shared, sign * theirs[:, 0])
        return np.asarray(abs(own) - np.maximum(shared, 0))

    def neighbours(self, which: Ints) -> Ints:
        """A row for each of these sites: its few nearest others, the nearest first."""
        count = min(_NEIGHBOURS if len(self.sites) < _MANY_SITES else _NEIGHBOURS_AMONG_MANY, len(self.sites) - 1)
        nearest = self._tree.query(self.sites.points[which], count + 1)[1]
        # Among several at one place, the site itself may come anywhere in the list, or nowhere.
        itself_last = np.argsort(nearest == which[:, None], axis=1, kind="stable")
        return np.take_along_axis(nearest, itself_last, axis=1)[:, :count]

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.sites.points, balanced_tree=False, compact_nodes=False)


def _misfit_and_variance(fits: _Fits, residual: Floats, basis: Floats) -> tuple[Floats, Floats]:
    """For each source and site: its departure from the fitted trend, and that trend's variance there."""
    misfit = residual - np.einsum("sk,skn->sn", fits.coefficients, basis)
    return misfit, np.einsum("skn,skn->sn", fits.covariance @ basis, basis)


def _scatter_about(fits: _Fits, residual: Floats, basis: Floats) -> float:
    best = fits.cost.argmin()
    misfit = residual[best] - fits.coefficients[best] @ basis[best]
    seen, count = MAD_TO_STD * np.median(abs(misfit - np.median(misfit))), len(misfit)
    variance = (_PRIOR_SITES * _USUAL_SCATTER**2 + count * seen**2) / (_PRIOR_SITES + count)
    return max(_LEAST_SCATTER, float(np.sqrt(variance)))
