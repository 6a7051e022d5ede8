"""How recordings scatter about their trend: a regional field, a local field and each station's own error.

The priors are isomap's own, and the same for every earthquake. The deviations are shares of the published model's
deviation within an earthquake, and all three may grow or shrink with distance from the source.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import log
from typing import ClassVar, NamedTuple

import numpy as np
from scipy.optimize import minimize

from isomap.arrays import Bools, Floats, Ints
from isomap.kriging.covariance import distances, remoteness, scaled, two_fields
from isomap.kriging.likelihood import Evaluation, SiteTerms, evaluate


class _Parameters(NamedTuple):
    log_regional_share: float
    log_regional_km: float
    log_local_share: float
    log_local_km: float
    log_site_share: float
    growth: float


_PRIOR_MEAN = _Parameters(log(0.55), log(60), log(0.55), log(8), log(0.6), 0.08)
_PRIOR_STD = _Parameters(0.4, 0.6, 0.4, 0.7, 0.35, 0.1)
_WIDEST_SCORE = 4
_MOST_ITERATIONS = 15
_COST_TOLERANCE = 1e-4
# The deviations are the usual ones at this distance from the epicentre.
_USUAL_KM = 60
# Well inside this distance they no longer change.
_NEAR_KM = 15


def _remoteness(points: Floats) -> Floats:
    """From about -1 at the epicentre, which is the plane's origin, through 0 at the usual distance, to 2."""
    return remoteness(points[:, 0] ** 2 + points[:, 1] ** 2 + _NEAR_KM**2, _USUAL_KM)


@dataclass(frozen=True, eq=False)
class Residuals:
    """Recordings less their expected values, with the trend's terms, each times its coefficient's prior deviation."""

    points: Floats
    values: Floats
    basis: Floats
    # Variance beyond that of an ordinary station.
    extra_noise: Floats
    blocks: Sequence[Ints]


@dataclass(frozen=True, eq=False)
class Scatter:
    """For one set of parameters. It is the kernel of the two fields together."""

    phi: float
    p: _Parameters = _PRIOR_MEAN
    tolerance: ClassVar[float] = 1e-6

    @property
    def parameters(self) -> dict[str, float]:
        p = self.p
        shares = {"regional_std": p.log_regional_share, "local_std": p.log_local_share, "site_std": p.log_site_share}
        deviations = {name: self.phi * float(np.exp(share)) for name, share in shares.items()}
        return deviations | {"regional_km": float(np.exp(p.log_regional_km)), "local_km": float(np.exp(p.log_local_km))}

    def between(self, a: Floats, b: Floats) -> Floats:
        p = self.p
        regional, local = (p.log_regional_share, p.log_regional_km), (p.log_local_share, p.log_local_km)
        return scaled(two_fields(distances(a, b), regional, local), self._size(a), self._size(b))

    def variance(self, points: Floats) -> Floats:
        share = np.exp(2 * self.p.log_regional_share) + np.exp(2 * self.p.log_local_share)
        return np.asarray(share * self._size(points) ** 2)

    def kinks(self, sites: Floats, middle: Floats, corners: Floats) -> Bools:
        return np.zeros(len(sites), dtype=bool)

    def noise(self, points: Floats) -> Floats:
        return np.asarray(np.exp(2 * self.p.log_site_share) * self._size(points) ** 2)

    def likelihood(self, residuals: Residuals) -> Evaluation:
        return evaluate(self._terms(residuals), residuals.blocks)

    def fitted(self, residuals: Residuals) -> "Scatter":
        """The parameters of greatest posterior density."""

        def at(scores: Floats) -> Scatter:
            return Scatter(self.phi, _Parameters(*(_PRIOR_MEAN + scores * _PRIOR_STD).tolist()))

        def cost(scores: Floats) -> tuple[float, Floats]:
            log_likelihood, gradient = at(scores)._likelihood_and_gradient(residuals)
            return float(scores @ scores) / 2 - log_likelihood, scores - np.multiply(gradient, _PRIOR_STD)

        start = np.subtract(self.p, _PRIOR_MEAN) / _PRIOR_STD
        bounds = [(-_WIDEST_SCORE, _WIDEST_SCORE)] * len(start)
        options = {"maxiter": _MOST_ITERATIONS, "ftol": _COST_TOLERANCE}
        return at(minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x)

    def _size(self, points: Floats) -> Floats:
        return np.asarray(self.phi * np.exp(self.p.growth * _remoteness(points)))

    def _terms(self, residuals: Residuals) -> SiteTerms:
        points, p = residuals.points, self.p

        def field(log_share: float, log_km: float) -> Floats:
            return np.column_stack([points / np.exp(log_km), np.exp(log_share) * self._size(points)])

        return SiteTerms(
            residuals.values,
            residuals.basis,
            self.noise(points) + residuals.extra_noise,
            field(p.log_regional_share, p.log_regional_km),
            field(p.log_local_share, p.log_local_km),
        )

    def _likelihood_and_gradient(self, residuals: Residuals) -> tuple[float, _Parameters]:
        terms = self._terms(residuals)
        found = evaluate(terms, residuals.blocks)
        # For each station, the derivatives by the logarithms of its terms.
        regional, local = terms.regional * found.gradient.regional, terms.local * found.gradient.local
        by_site = 2 * self.noise(residuals.points) * found.gradient.noise
        return found.log_likelihood, _Parameters(
            log_regional_share=regional[:, 2].sum(),
            log_regional_km=-regional[:, :2].sum(),
            log_local_share=local[:, 2].sum(),
            log_local_km=-local[:, :2].sum(),
            log_site_share=by_site.sum(),
            growth=float((regional[:, 2] + local[:, 2] + by_site) @ _remoteness(residuals.points)),
        )
