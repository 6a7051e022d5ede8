"""The default method: the model of `isomap.intensity` as a field, with its frame, its figures and its words."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from isomap.arrays import Floats, Ints
from isomap.errors import warn
from isomap.field.model import Prediction
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane, circle
from isomap.intensity import Survey
from isomap.intensity.evidence import OtherEvidence, assembled
from isomap.intensity.inference import Posterior, infer
from isomap.intensity.mean import AUTO, Equation
from isomap.intensity.model import PRIORS, chance_of_damage_record, selection_allowed
from isomap.intensity.sources import PossibleSources
from isomap.intensity.words import model_in_words
from isomap.interpolate.interpolator import FEWEST_PLACES, Interpolator
from isomap.interpolate.released import ReleasedNames, released_parameters
from isomap.interpolate.semivariance import Semivariance
from isomap.interpolate.support import Support
from isomap.kriging.patchwork import MOST_KEPT_SITES
from isomap.relations.scales import DEFAULT_EQUIVALENCE, SCALES, equivalent
from isomap.relations.setting import PEAK_WIDTH_KM, setting_of
from isomap.sites.observations import Observations

NAME = "trend-kriging"
# Fewer sites than this cannot show that the epicentral zone is narrower than a scenario's,
_SITES_THAT_SHOW_WIDTH = 30
# and with fewer than this, a peak above them all is only to be expected.
_SITES_THAT_SHOW_HEIGHT = 8
_SMALLEST_FRAME_KM = 30
_FRAMED_MMI = 4.5
# A fitted field widens the frame to at most this many times the equation's radius.
_MOST_WIDENING = 2
_RING_SPACING = 1.1
_POINTS_ON_A_RING = 24
# The sites show a centre if the trend accounts for this share of their variance.
_LEAST_EXPLAINED = 0.05


@dataclass(frozen=True)
class ModelChoice:
    """What the user asked of the default method. `isomap.fit` describes the fields."""

    model: str = AUTO
    survey: Survey | None = None
    equivalence: str = DEFAULT_EQUIVALENCE
    without: frozenset[str] = frozenset()

    def has_scenario(self, origin: Origin | None) -> bool:
        """Whether the source alone can make and frame a map."""
        return bool(origin and origin.magnitude is not None) and not self.without & {"magnitude", "scenario"}


@dataclass(frozen=True, eq=False)
class TrendKriging(Interpolator, ReleasedNames):
    posterior: Posterior
    choice: ModelChoice
    # For each observation, the position among the posterior's data of itself or of its cell.
    positions: Ints
    # That only the strongest shaking was recorded: as the degrees suggest, or as the survey was said to be.
    chance_of_damage_record: float
    _follows_the_source: ClassVar[bool] = True

    @property
    def equation(self) -> Equation | None:
        """The scenario's, where that frames the map."""
        return self.posterior.sources.equation if self.choice.has_scenario(self.origin) else None

    @property
    def placed_source(self) -> Origin:
        return self.posterior.sources.equation.origin

    @property
    def is_smooth(self) -> bool:
        return len(self.posterior.data) <= MOST_KEPT_SITES

    @property
    def suits_combined_motion(self) -> bool:
        return True

    @property
    def informs_motion(self) -> bool:
        return not self.is_predicted or self.choice.model != AUTO

    @property
    def leans_on_scenario(self) -> bool:
        is_scant = len(self.observations) < _SITES_THAT_SHOW_HEIGHT or self.selection_chance > 0.5
        return self.equation is not None and is_scant

    @property
    def selection_chance(self) -> float:
        return self.chance_of_damage_record

    @property
    def in_words(self) -> str:
        return model_in_words(self.posterior, self.choice.survey)

    @property
    def shows_centre(self) -> bool:
        """Whether the trend accounts for some of the variance of the sites."""
        intensity = self.observations.intensity
        residuals = intensity - self.posterior.data_trend[self.positions, 0]
        return not len(intensity) or not residuals.var() > (1 - _LEAST_EXPLAINED) * intensity.var() > 0

    @property
    def _fitted_centre(self) -> tuple[float, float]:
        if not self.shows_centre:
            return self.centre
        lon, lat = self.plane.to_lonlat(self.posterior.weights @ self.posterior.sources.middles)
        return float(lon), float(lat)

    @property
    def parameters(self) -> dict[str, Any]:
        model, sources = self.posterior.model, self.posterior.sources
        magnitude, magnitude_std = self.posterior.implied_magnitude
        return {
            "equation": sources.equation.name,
            "settings": dict(sources.equation.shares),
            "centre_lon": self._fitted_centre[0],
            "centre_lat": self._fitted_centre[1],
            "depth_km": model.depth_km,
            "implied_magnitude": None if self.is_predicted else magnitude,
            "implied_magnitude_std": None if self.is_predicted else magnitude_std,
            "level_std": PRIORS.level_std,
            "regional_std": model.regional_std,
            "local_std": model.local_std,
            "local_km": PRIORS.local_km,
            "site_std": model.site_std,
            "survey": self.choice.survey,
            "selection_chance": self.selection_chance,
        } | released_parameters(self.posterior)

    @cached_property
    def support(self) -> Support:
        if self.equation is None:
            return super().support
        epicentre = self.plane.to_km(*self.centre)
        radius_km = radius_of_degree_v(self.equation, self.plane, self.intensity_at)
        if self.observations.place_count >= FEWEST_PLACES:
            return super().support.with_disc(epicentre, radius_km)
        assert self.evidence is not None
        return Support.about_source(epicentre, radius_km, self.observations.points, self.evidence.other_points)

    @property
    def _peak_width_km(self) -> float:
        of_sites = super()._peak_width_km if len(self.observations) else 0.0
        if self.equation is None or len(self.observations) >= _SITES_THAT_SHOW_WIDTH:
            return of_sites
        return max(of_sites, PEAK_WIDTH_KM[setting_of(self.origin)])

    def withheld(self) -> Floats:
        return self.posterior.withheld[self.positions] if len(self.observations) else np.empty(0)

    def semivariance(self) -> Semivariance:
        model, sites = self.posterior.model, self.observations
        residuals = sites.intensity - self.posterior.data_trend[self.positions, 0]
        return Semivariance.of("the residuals from the trend", sites, residuals, model, model.noise(sites))

    def intensity_at(self, points_km: Floats) -> Floats:
        return self.posterior.estimate(points_km)[0]

    def _estimate(self, points_km: Floats) -> Prediction:
        intensity, variance = self.posterior.estimate(points_km)
        of_site = self.posterior.model.site_variance(self.observations.typical_uncertainty)
        return Prediction(intensity, np.sqrt(variance), np.sqrt(variance + of_site))


def fit_trend_kriging(
    observations: Observations, origin: Origin | None, evidence: OtherEvidence, choice: ModelChoice
) -> TrendKriging:
    data, weighed, positions = assembled(observations, evidence.instruments, "gathering" not in choice.without)
    known = replace(origin, magnitude=None) if origin and "magnitude" in choice.without else origin
    survey = choice.survey or ("complete" if "scenario" in choice.without else None)
    chance = chance_of_damage_record(observations.as_mmi(choice.equivalence)[observations.is_report])
    sources = PossibleSources.of(known, data, choice.model, choice.equivalence)
    reveals_conversion = bool(data.is_report.any()) or choice.has_scenario(origin)
    posterior = infer(data, weighed, evidence.bounds, sources, selection_allowed(survey, chance), reveals_conversion)
    # The first estimate solves the system. Here BLAS is held to one thread, so no bit depends on the number of cores.
    posterior.estimate(posterior.model.pole[None])
    if sources.has_magnitude and sources.equation.caveat:
        warn(sources.equation.caveat)
    citation = f"Kriging of the residuals from {sources.equation.citation}"
    model = TrendKriging(
        **Interpolator.basics(NAME, citation, observations, origin),
        evidence=evidence,
        posterior=posterior,
        choice=choice,
        positions=positions,
        chance_of_damage_record=chance if survey is None else posterior.model.selection,
    )
    if origin is None and not model.shows_centre:
        warn("The intensities show no clear centre, so the map is mostly their local average.")
    return model


def radius_of_degree_v(equation: Equation, plane: LocalPlane, fitted: Callable[[Floats], Floats] | None) -> float:
    """In km: beyond it the equation gives less than V. So does the fitted field, unless it runs on twice as far.

    With no fitted field, it is the widest that any could give.
    """
    least = min(_FRAMED_MMI, float(equivalent(_FRAMED_MMI, SCALES["mmi"], equation.scale, equation.equivalence)))
    radii = np.exp(np.arange(np.log(_SMALLEST_FRAME_KM), np.log(2 * equation.farthest_km), np.log(_RING_SPACING)))
    epicentre = plane.to_km(equation.origin.lon, equation.origin.lat)
    rings = epicentre + np.vstack([circle(radius, _POINTS_ON_A_RING) for radius in radii])

    def radius(intensity: Floats) -> float:
        reached = intensity.reshape(len(radii), -1).max(axis=1) >= least
        return float(radii[reached].max() * _RING_SPACING**2 if reached.any() else radii[0])

    expected = radius(equation.intensity(plane, rings))
    return float(np.clip(radius(fitted(rings)) if fitted else np.inf, expected, _MOST_WIDENING * expected))
