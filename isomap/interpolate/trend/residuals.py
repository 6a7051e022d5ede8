"""One trend model, fitted, with its residuals kriged."""

from functools import cached_property

import numpy as np

from isomap.arrays import Floats
from isomap.interpolate.blocks import likelihood_sample
from isomap.interpolate.evidence.bounds import BoundReports
from isomap.interpolate.observations import Observations
from isomap.interpolate.patchwork import covariance_solver_for
from isomap.interpolate.semivariance import Semivariance
from isomap.interpolate.system import KrigingData
from isomap.interpolate.trend.likelihood import Evaluation
from isomap.interpolate.trend.model import SLOPE_PRIORS, ResidualCovariance, TrendModel
from isomap.interpolate.trend.posterior import infer, noise_inflation
from isomap.interpolate.trend.stand_ins import stand_ins
from isomap.parallel import thread_map

_VALUES_AT_ONCE = 6_000_000
_TREND_POINTS_AT_ONCE = 4096
# Among the coefficients of the likelihood: b and c.
_SLOPES = slice(1, 3)
# Those of the recordings' bias.
_CONVERSION_BIAS = slice(3, None)


class ResidualKriging:
    """Kriges the residuals of several plausible trends at once; their spread is the trend's uncertainty.

    By the law of total variance, var = kriging variance + mean over the trends of (kriged field - their mean)².
    """

    def __init__(self, model: TrendModel, observations: Observations, bounds: Observations) -> None:
        """`bounds` are the stand-ins for any that the observations alone do not satisfy."""
        self.model, self._observations = model, observations
        data = observations.joined(bounds)
        sample = data.take(likelihood_sample(data))
        posterior, scores = infer(model, sample)
        self.covariance = ResidualCovariance(model, model.average(scores))
        self._typical_scores = scores.mean(axis=0)
        scores = (scores if len(scores) > 1 else scores[[0, 0]]) if model.has_trend else scores[:1]
        self._sources = model.decode(scores)
        fits = posterior.at_each(scores)
        self.slopes, self._slope_errors = self._slopes_of(fits)

        intensity = data.intensity - self._conversion_bias(data, fits)
        own_noise = model.own_noise(self.covariance.p, model.remoteness(self.covariance.p, data.points), data)[0]
        noise = own_noise * noise_inflation(model, self._typical_scores, data) + data.extra_variance
        # One intensity for each place, and the place of each observation.
        self.data = KrigingData(*data.merged(intensity[:, None], noise))
        observed = slice(len(observations))
        self.places, self.scale = data.place[observed], data.scale
        self._noise = (own_noise + data.extra_variance)[observed]

        trends = self._trends(data.points)
        residuals = -trends
        residuals[:, 0] += intensity
        self._solver = covariance_solver_for(KrigingData(*data.merged(residuals, noise)), self.covariance)
        self._site_trends = trends[observed]

    def _slopes_of(self, fits: list[Evaluation]) -> tuple[Floats, Floats]:
        """Each source's best b and c, and its departure from them along one of their two principal errors."""
        prior_mean, prior_std = np.transpose(SLOPE_PRIORS)
        best = np.array([prior_mean + prior_std * fit.coefficients[_SLOPES] for fit in fits])
        factors = [np.linalg.cholesky(fit.coefficient_covariance[_SLOPES, _SLOPES]) for fit in fits]
        return best, np.sqrt(2) * prior_std * np.array([factor[:, i % 2] for i, factor in enumerate(factors)])

    def _conversion_bias(self, data: Observations, fits: list[Evaluation]) -> Floats | float:
        if not self.model.has_conversion_bias:
            return 0.0
        coefficients = np.mean([fit.coefficients[_CONVERSION_BIAS] for fit in fits], axis=0)
        terms = self.model.conversion_bias_terms(self.model.remoteness(self.covariance.p, data.points)[0])
        return np.asarray(data.instrumental * np.dot(coefficients, terms))

    def stand_ins_for(self, bounds: BoundReports) -> Observations:
        return stand_ins(self.model, self._typical_scores, self._observations, bounds)

    @property
    def shows_decay(self) -> bool:
        """Whether the trend accounts for as much as a twentieth of the variance of the sites."""
        intensity = self._observations.intensity
        return bool(np.var(intensity - self._site_trends[:, 0]) < 0.95 * np.var(intensity))

    @cached_property
    def withheld(self) -> Floats:
        return np.asarray(self._site_trends[:, 0] + self._solver.withheld()[self.places, 0])

    def semivariance(self) -> Semivariance:
        residuals = self._observations.intensity - self._site_trends[:, 0]
        return Semivariance.of(
            "the residuals from the trend", self._observations, residuals, self.covariance, self._noise
        )

    def estimate(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """The intensity, the variance of the field, and the further variance of a typical site."""
        results = []
        for part in np.array_split(points, len(points) * self._site_trends.shape[1] // _VALUES_AT_ONCE + 1):
            kriged, variance = self._solver.estimate(part)
            kriged += self._trends(part)
            departures = kriged[:, 1:]
            results.append((kriged[:, 0], variance + np.einsum("ij,ij->i", departures, departures)))
        intensity, variance = map(np.concatenate, zip(*results, strict=True))
        return intensity, variance, self.site_variance(points)

    def site_variance(self, points: Floats) -> Floats:
        return self.covariance.noise(points, self._observations.typical_uncertainty)

    def _trends(self, points: Floats) -> Floats:
        """The mean trend, then columns whose sum of squares is the trend's variance."""
        if not self.model.has_trend:
            return np.zeros((len(points), 1))

        def columns(part: Floats) -> Floats:
            spreading, absorption = self.model.decay(self._sources, part)
            best, error = (b[:, :1] * spreading + b[:, 1:] * absorption for b in (self.slopes, self._slope_errors))
            mean = best.mean(axis=0)
            signs = np.where(np.arange(len(best)) % 4 < 2, 1, -1)[:, None]
            return np.vstack([mean, (best - mean + signs * error) / np.sqrt(len(best))]).T

        return np.vstack(thread_map(columns, np.array_split(points, len(points) // _TREND_POINTS_AT_ONCE + 1), "Trend"))
