"""The posterior of the model. Every step is a closed form or a weighted mean, so the map is continuous in the data.

1. The sizes τ and σ, and the possible sources, are weighed together by their marginal likelihood.
2. A datum far from what the others say of its place is weighted down, and the first step is taken again.
3. Bounds that the field does not satisfy join the data, and the sources are weighed again.
4. The residuals from the sources' mean are kriged. The sources' disagreement adds to the variance.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.linalg import cho_factor, cho_solve, eigh
from scipy.special import softmax

from isomap.arrays import Floats, Ints
from isomap.geo.plane import circle
from isomap.intensity.bounds import BoundReports
from isomap.intensity.evidence import cells_of
from isomap.intensity.model import PRIORS, IntensityModel
from isomap.intensity.sources import PossibleSources
from isomap.kriging.covariance import heavy_tail_factor, inverse_of_covariance
from isomap.kriging.likelihood import spatial_blocks
from isomap.kriging.patchwork import covariance_solver_for
from isomap.kriging.system import KrigingData, Solver
from isomap.parallel import thread_map
from isomap.sites.observations import Observations

_ROUNDS = 2
_NEWTON_STEPS = 6
_MOST_BOUND_CELLS = 1000
_BLOCK_SIZE = 400
_SIZES_TRIED = 25
# The sources' disagreement is kept as this many principal components, found at the data and on rings about the pole.
_SOURCE_COMPONENTS = 32
_RINGS = np.vstack([circle(km, 12) for km in np.geomspace(2, 1000, 16)])
_POINTS_KRIGED_AT_ONCE = 30_000


@dataclass(frozen=True, eq=False)
class Posterior:
    """For given sizes. `weighed` is the part of the data that weighs the sources."""

    model: IntensityModel
    sources: PossibleSources
    data: Observations
    weighed: Ints

    @cached_property
    def weights(self) -> Floats:
        """Of the sources."""
        return np.asarray(softmax(self.sources.log_prior + self._log_likelihood))

    @property
    def implied_magnitude(self) -> tuple[float, float]:
        """The mean and the deviation of the magnitude that the data imply, had none been given."""
        weights = softmax(self.sources.log_prior_of_any_magnitude + self._log_likelihood)
        mean = weights @ self.sources.magnitudes
        return float(mean), float(np.sqrt(weights @ (self.sources.magnitudes - mean) ** 2))

    @property
    def misfit_of_level(self) -> tuple[float, float]:
        """How far the data stand above the scenario, and the deviation that the priors allow of that, in degrees."""
        usual, sample = replace(self.model, field_scale=1.0), self._sample
        weights = np.linalg.solve(usual.covariance(sample), np.ones(len(sample)))
        residuals = usual.degrees(sample) - self.sources.equation.intensity(sample.plane, sample.points)
        return float(weights @ residuals / weights.sum()), float(1 / np.sqrt(weights.sum()))

    def trend(self, points: Floats) -> Floats:
        """The sources' mean, and then columns whose sum of squares is their variance."""
        return self.sources.combined(points, self._to_columns)

    def estimate(self, points: Floats) -> tuple[Floats, Floats]:
        """The intensity, and its variance: that of kriging, plus that of what the sources and the offsets leave."""
        found = []
        for part in np.array_split(points, len(points) // _POINTS_KRIGED_AT_ONCE + 1):
            columns, variance = self._solver.estimate(part)
            trend = self.trend(part)
            columns[:, : trend.shape[1]] += trend
            found.append([columns[:, 0], variance + np.einsum("ij,ij->i", columns[:, 1:], columns[:, 1:])])
        intensity, variance = np.hstack(found)
        return intensity, variance + self.model.unseen_variance(self.data)

    @cached_property
    def withheld(self) -> Floats:
        """The intensity at each datum from the other places, with the sizes and the sources' weights as they are."""
        return np.asarray(self.data_trend[:, 0] + self._solver.withheld()[self.data.place, 0])

    @cached_property
    def data_trend(self) -> Floats:
        return self.trend(self.data.points)

    @cached_property
    def _solver(self) -> Solver:
        """It kriges each column of the residuals, and then what remains unknown of the recordings' offset."""
        data, terms = self.data, self.model.conversion_terms(self.data)
        coefficients = terms[self.weighed].T @ self._solved @ self._to_columns
        unknown = np.eye(terms.shape[1]) - terms[self.weighed].T @ cho_solve(self._factor, terms[self.weighed])
        residuals = -np.hstack([self.data_trend + terms @ coefficients, terms @ np.linalg.cholesky(unknown)])
        residuals[:, 0] += self.model.degrees(data)
        places = KrigingData(*data.merged(residuals, self.model.noise(data)), 1 / PRIORS.level_std**2)
        return covariance_solver_for(places, self.model)

    @cached_property
    def _to_columns(self) -> Floats:
        """From a value for each source to their weighted mean, and to the principal components of their departures."""
        to_departures = (np.eye(len(self.weights)) - self.weights[:, None]) * np.sqrt(self.weights)
        departures = self.sources.intensity(np.vstack([self.model.pole + _RINGS, self._sample.points])) @ to_departures
        axes = np.linalg.eigh(departures.T @ departures)[1][:, -_SOURCE_COMPONENTS:]
        return np.column_stack([self.weights, to_departures @ axes])

    @cached_property
    def _sample(self) -> Observations:
        return self.data.take(self.weighed)

    @cached_property
    def _residuals(self) -> Floats:
        """r: a column for each source."""
        return np.asarray(self.model.degrees(self._sample)[:, None] - self.sources.intensity(self._sample.points))

    @cached_property
    def _factor(self) -> tuple[Floats, bool]:
        """Cholesky's, of the sample's covariance K."""
        return cho_factor(self.model.covariance(self._sample), lower=True)  # type: ignore[no-any-return]

    @cached_property
    def _solved(self) -> Floats:
        """K⁻¹ r."""
        return np.asarray(cho_solve(self._factor, self._residuals))

    @property
    def _log_likelihood(self) -> Floats:
        return np.asarray(-(self._residuals * self._solved).sum(axis=0) / 2)

    def resized(self) -> Self:
        """With the posterior means of τ² and σ², over a grid of both and over the sources.

        The covariance is K = τ² A + σ² B. One decomposition of A against A + B makes K diagonal, τ² λ + σ² (1 - λ),
        for every pair of sizes. For this step alone, the level and the recordings' offset are scaled by τ too.
        """
        broad, whole = (replace(self.model, field_scale=1.0, site_std=std).covariance(self._sample) for std in (0, 1))
        shares, axes = eigh(broad, whole)
        rotated = axes.T @ self._residuals
        ranges = (np.geomspace(*ends, _SIZES_TRIED) for ends in (PRIORS.field_scale_range, PRIORS.site_std_range))
        tau, sigma = (axis.reshape(-1, 1) for axis in np.meshgrid(*ranges))
        variances = tau**2 * shares + sigma**2 * (1 - shares)
        log_likelihood = -((1 / variances) @ rotated**2 + np.log(variances).sum(axis=1, keepdims=True)) / 2
        log_prior = -(np.log(tau) ** 2 + np.log(sigma / PRIORS.site_std) ** 2) / (2 * PRIORS.log_size_std**2)
        weights = softmax(log_likelihood + log_prior + self.sources.log_prior).sum(axis=1)
        field_scale, site_std = (math.sqrt((weights @ size**2).item()) for size in (tau, sigma))
        return replace(self, model=replace(self.model, field_scale=field_scale, site_std=site_std))

    def reweighted(self, at_face_value: Observations) -> Self:
        """With wild data weighted down, and the sources and the pole drawn in to where the data favour them."""
        data = self.data
        residuals = self.model.degrees(data) - self.sources.combined(data.points, self.weights)
        added, scores = self.model.noise(data) - self.model.noise(at_face_value), np.empty(len(data))

        def score(block: Ints) -> None:
            """Each datum against the others of its block (Rasmussen and Williams 2006, equation 5.12)."""
            inverse = inverse_of_covariance(self.model.covariance(data.take(block)))[0]
            variance = 1 / inverse.diagonal()
            scores[block] = inverse @ residuals[block] * variance / np.sqrt(variance - added[block])

        thread_map(score, spatial_blocks(data.points, math.ceil(len(data) / _BLOCK_SIZE)), "Fitting")
        return replace(
            self,
            model=replace(self.model, pole=self.sources.pole(self.weights)),
            sources=self.sources.focused(self.weights),
            data=replace(data, count=at_face_value.count / heavy_tail_factor(scores)),
        )

    def bounded(self, bounds: BoundReports, most_cells: int) -> Self:
        """With stand-ins for the bounds that the field does not satisfy, found by Newton's method."""
        if len(bounds):
            bounds = bounds.unsatisfied(self.estimate(bounds.points)[0], self.data.scale)
        if not len(bounds):
            return self
        bounds = bounds.gathered(cells_of(bounds.points, self.model.pole, most_cells))
        field = self.estimate(bounds.points)[0]
        for _ in range(_NEWTON_STEPS):
            trial = self._with(bounds.stand_ins(field, self.data))
            # The posterior mean at a datum is its value less its noise times its element of K⁻¹ r.
            misfit = trial.model.noise(trial._sample) * (trial._solved @ trial.weights)
            field = (trial._sample.intensity - misfit)[-len(bounds) :]
        return self._with(bounds.stand_ins(field, self.data, are_all_kept=False))

    def _with(self, more: Observations) -> Self:
        weighed = np.append(self.weighed, len(self.data) + np.arange(len(more)))
        return replace(self, data=self.data.joined(more), weighed=weighed)


def infer(
    data: Observations,
    weighed: Ints,
    bounds: BoundReports,
    sources: PossibleSources,
    selection: float = 0.0,
    reveals_conversion: bool = True,
    most_bound_cells: int | None = None,
) -> Posterior:
    """The data and their sample are as `evidence.assembled` gives them. `IntensityModel` describes two options."""
    origin = sources.equation.origin
    model = IntensityModel(
        data.plane.to_km(origin.lon, origin.lat), origin.depth_km or 0.0, selection, reveals_conversion
    )
    posterior = Posterior(model, sources, data, weighed)
    if len(data):
        for _ in range(_ROUNDS):
            posterior = posterior.resized().reweighted(data)
        posterior = posterior.resized()
    return posterior.bounded(bounds, most_bound_cells or _MOST_BOUND_CELLS)
