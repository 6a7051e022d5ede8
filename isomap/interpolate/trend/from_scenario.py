"""For a known source and few sites, or none: the scenario, with the sites' residuals kriged about zero.

    I(x) = usual equation(x) + level + curve(log10 R) + local field + site error

Chronicles record the damage and omit the weak shaking. Sites that were chosen so stand above the field by a further
constant. The chance of that follows by Bayes's rule from how high and how alike the degrees are, and the result is the
mixture of the two cases.

The numbers, in degrees, are isomap's own, from 40 earthquakes; "chosen" there means among the strongest 15%.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import expit, logit

from isomap.arrays import Floats
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane, circle, length
from isomap.interpolate.evidence.bounds import BoundReports
from isomap.interpolate.evidence.gathering import cells_of
from isomap.interpolate.evidence.instrumental import CONVERSION_BIAS_STD
from isomap.interpolate.observations import Observations
from isomap.interpolate.trend.equations import equation_of, log_evidence, predicted_mmi
from isomap.interpolate.trend.stand_ins import stand_ins_under
from isomap.relations.intensity_equations.registry import USUAL
from isomap.relations.scales import SCALES, Scale, equivalent
from isomap.relations.setting import PEAK_WIDTH_KM, setting_of

_LEVEL_STD = 0.4
_CURVE_STD = 0.55
# The curve's correlation length, in decades of distance.
_CURVE_DECADES = 0.5
_SHALLOWEST_KM = 10
_LOCAL_STD = 0.35
_LOCAL_KM = 30
SITE_STD = 0.55
_FIELD_VARIANCE = _LEVEL_STD**2 + _CURVE_STD**2 + _LOCAL_STD**2
_MOST_BOUND_CELLS = 100
_WRONG_LEVEL_STD = 2.5
_WRONG_SOURCE_CHANCE = 0.05

# How far chosen sites stand above the field, beyond what any site does.
_SELECTION_SHIFT = 0.5
_SELECTION_CHANCE = 0.4
# Felt degrees lie between II and the epicentral intensity, so those of a weak earthquake are all high and alike.
# Between these epicentral intensities, in MMI, the shift and the shortfalls below shrink by these factors.
_NARROWING = ((4, 6.5), (0.6, 1))

_SMALLEST_FRAME_KM = 30
_FRAMED_MMI = 4.5
# A fitted field widens the frame to at most this many times the equation's radius.
_MOST_WIDENING = 2
_RING_SPACING = 1.1
_POINTS_ON_A_RING = 24


class _Shortfall(NamedTuple):
    """Of the sites' degrees below the scenario's epicentral intensity."""

    mean: float
    between_earthquakes: float
    within_one: float

    def log_density(self, shortfall: Floats) -> float:
        covariance = self.between_earthquakes**2 + self.within_one**2 * np.eye(len(shortfall))
        return float(log_evidence((shortfall - self.mean)[None], covariance)[0])


_OF_ANY_SITES = _Shortfall(2.0, 1.05, 1.0)
_OF_CHOSEN_SITES = _Shortfall(0.6, 0.95, 0.5)


@dataclass(frozen=True, eq=False)
class UsualEquation:
    """The scenario of an origin that has a magnitude, on the plane and the scale of some sites."""

    origin: Origin
    plane: LocalPlane
    scale: Scale
    equivalence: str

    @property
    def name(self) -> str:
        return equation_of(self._family, self.origin).name

    @property
    def citation(self) -> str:
        return equation_of(self._family, self.origin).citation

    @cached_property
    def epicentre(self) -> Floats:
        return self.plane.to_km(self.origin.lon, self.origin.lat)

    @property
    def epicentral_mmi(self) -> float:
        return predicted_mmi(self._family, self.origin, self.plane, self.epicentre[None]).item()

    @property
    def peak_width_km(self) -> float:
        return PEAK_WIDTH_KM[setting_of(self.origin)]

    def intensity(self, points: Floats) -> Floats:
        return self._on_scale(predicted_mmi(self._family, self.origin, self.plane, points))

    def error_variance(self, sites: Observations) -> float:
        """Of the equation as a field. Its level errs as far as the sites say; its shape, by at least the usual."""
        misfit = sites.intensity - self.intensity(sites.points)
        return float(misfit.mean() ** 2 + max(misfit.var() - SITE_STD**2, _CURVE_STD**2 + _LOCAL_STD**2))

    def radius_of_degree_v(self, fitted: Callable[[Floats], Floats]) -> float:
        """In km: beyond it the equation gives less than V. So does a fitted field, unless it runs on twice as far."""
        least = min(_FRAMED_MMI, float(self._on_scale(np.array(_FRAMED_MMI))))
        farthest_km = equation_of(self._family, self.origin).farthest_km
        radii = np.exp(np.arange(np.log(_SMALLEST_FRAME_KM), np.log(2 * farthest_km), np.log(_RING_SPACING)))
        rings = self.epicentre + np.vstack([circle(radius, _POINTS_ON_A_RING) for radius in radii])

        def radius(intensity_at: Callable[[Floats], Floats]) -> float:
            reached = intensity_at(rings).reshape(len(radii), -1).max(axis=1) >= least
            return float(radii[reached].max() * _RING_SPACING**2 if reached.any() else radii[0])

        expected = radius(self.intensity)
        return float(np.clip(radius(fitted), expected, _MOST_WIDENING * expected))

    @property
    def widest_radius_km(self) -> float:
        """That `radius_of_degree_v` may give for any fitted field."""
        return _MOST_WIDENING * self.radius_of_degree_v(self.intensity)

    @property
    def _family(self) -> str:
        return USUAL[setting_of(self.origin)]

    def _on_scale(self, mmi: Floats) -> Floats:
        return equivalent(mmi, SCALES["mmi"], self.scale, self.equivalence)


class ScenarioKriging:
    """Simple kriging, solved directly. The first of its data are the observations, and the rest stand for bounds."""

    def __init__(
        self, equation: UsualEquation, observations: Observations, stand_ins: Observations | None = None
    ) -> None:
        self.equation, self._observations = equation, observations
        self._data = data = observations if stand_ins is None else observations.joined(stand_ins)
        is_report = ~data.instrumental & (np.arange(len(data)) < len(observations))
        self._narrowing = float(np.interp(equation.epicentral_mmi, *_NARROWING))
        self.selection_chance = self._chance_of_selection(data.intensity[is_report])
        self._shift = _SELECTION_SHIFT * self._narrowing * is_report
        self._residuals = data.intensity - equation.intensity(data.points) - self.selection_chance * self._shift
        noise = (SITE_STD**2 + data.uncertainty**2) / data.count
        # Recordings share the error of their conversion.
        shared = CONVERSION_BIAS_STD**2 * np.outer(data.instrumental, data.instrumental)
        self._data_covariance = self._covariance(data.points) + shared + np.diag(noise)
        self._precision = np.linalg.inv(self._data_covariance)

    @property
    def sound_source_chance(self) -> float:
        """By Bayes's rule, against a source so wrong that it says nothing of the level."""
        residuals = (self._data.intensity - self.equation.intensity(self._data.points))[None]
        sound, wrong = (log_evidence(residuals, self._data_covariance + std**2)[0] for std in (0, _WRONG_LEVEL_STD))
        return float(expit(sound - wrong - logit(_WRONG_SOURCE_CHANCE)))

    def beside(self, bounds: BoundReports) -> "ScenarioKriging":
        """The same, with those of the bounds that it does not satisfy."""
        sites = self._observations
        bounds = bounds.unsatisfied(self.estimate(bounds.points)[0], sites.scale) if len(bounds) else bounds
        if not len(bounds):
            return self
        bounds = bounds.gathered(cells_of(bounds.points, self.equation.epicentre, _MOST_BOUND_CELLS))

        def field_at(trial: Observations) -> Floats:
            return ScenarioKriging(self.equation, sites, trial).estimate(trial.points)[0]

        return ScenarioKriging(self.equation, sites, stand_ins_under(field_at, sites, bounds))

    @property
    def withheld(self) -> Floats:
        """Rasmussen and Williams 2006, equation 5.12."""
        error = self._precision @ self._residuals / self._precision.diagonal() + self.selection_chance * self._shift
        return np.asarray(self._data.intensity - error)[: len(self._observations)]

    def estimate(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """The intensity, the variance of the field, and the further variance of a typical site."""
        covariance = self._covariance(points)
        weights, chance = covariance @ self._precision, self.selection_chance
        between_cases = chance * (1 - chance) * (weights @ self._shift) ** 2
        variance = _FIELD_VARIANCE - np.einsum("ij,ij->i", weights, covariance) + between_cases
        site_variance = np.full(len(points), SITE_STD**2 + self._observations.typical_uncertainty**2)
        return self.equation.intensity(points) + weights @ self._residuals, variance, site_variance

    def _chance_of_selection(self, degrees: Floats) -> float:
        if not len(degrees):
            return 0.0
        shortfall = (self.equation.intensity(self.equation.epicentre[None]) - degrees) / self._narrowing
        log_ratio = _OF_CHOSEN_SITES.log_density(shortfall) - _OF_ANY_SITES.log_density(shortfall)
        return float(expit(logit(_SELECTION_CHANCE) + log_ratio))

    def _covariance(self, points: Floats) -> Floats:
        """Of the field, between these points and the data."""
        depth_km = max(self.equation.origin.depth_km or 0, _SHALLOWEST_KM)
        here, there = (
            np.log10(np.hypot(length(each - self.equation.epicentre), depth_km)) for each in (points, self._data.points)
        )
        curve = _CURVE_STD**2 * np.exp(-0.5 * ((here[:, None] - there) / _CURVE_DECADES) ** 2)
        local = _LOCAL_STD**2 * np.exp(-cdist(points, self._data.points) / _LOCAL_KM)
        return np.asarray(_LEVEL_STD**2 + curve + local)
