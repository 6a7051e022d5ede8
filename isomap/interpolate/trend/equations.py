"""Where the magnitude is known and sites are few: published equations, corrected by the sites.

    I(x) = equations(x) + level + tilt log10 R + the fields and site error of trend-kriging

The equations are weighed by how well each explains the sites. So are three sizes of error in the level, the
largest of which keeps a wrong magnitude harmless.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import softmax

from isomap.arrays import Bools, Floats
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane, length
from isomap.interpolate.system import ExactSystem, KrigingData
from isomap.interpolate.trend.model import ResidualCovariance
from isomap.interpolate.trend.residuals import ResidualKriging
from isomap.relations.ground_motion import Conversion
from isomap.relations.intensity_equations.general import Attenuation
from isomap.relations.intensity_equations.registry import USUAL, equation_for
from isomap.relations.measures import larger_over_mean
from isomap.relations.motion_models.bssa14 import bssa14
from isomap.relations.rupture_size import rupture_size_km
from isomap.relations.scales import SCALES, equivalent
from isomap.relations.setting import setting_of

# isomap's own priors. In degrees: the level's error is a mixture of normals with these deviations,
_LEVEL_STDS = (0.15, 0.7, 2.5)
# and these weights.
_LEVEL_CHANCES = (0.45, 0.5, 0.05)
# In degrees for a decade of distance.
_TILT_STD = 0.3
_TILT_PIVOT_KM = 60
_TILT_DEPTH_KM = 15
# Sites err together more than a few of them can show, so their verdict on the equations counts for a quarter.
_TEMPERING = 0.25
_USUAL_DEPTH_KM = 10.0
# Towns stand on stiff soil more often than on rock; m/s.
_TOWN_VS30 = 450.0
_LARGEST_BSSA14_MAGNITUDE = 8.5


@dataclass(frozen=True, eq=False)
class _TiltedCovariance:
    residual: ResidualCovariance
    epicentre: Floats

    @property
    def tolerance(self) -> float:
        return self.residual.tolerance

    def between(self, a: Floats, b: Floats) -> Floats:
        return self.residual.between(a, b) + np.outer(self._tilt(a), self._tilt(b))

    def variance(self, points: Floats) -> Floats:
        return self.residual.variance(points) + self._tilt(points) ** 2

    def kinks(self, sites: Floats, middle: Floats, corners: Floats) -> Bools:
        return self.residual.kinks(sites, middle, corners)

    def _tilt(self, points: Floats) -> Floats:
        return np.asarray(
            _TILT_STD * np.log10(np.hypot(length(points - self.epicentre), _TILT_DEPTH_KM) / _TILT_PIVOT_KM)
        )


class EquationTrend:
    """It takes its data, with their noise, and its covariance from a model that is already fitted."""

    def __init__(
        self, fitted: ResidualKriging, origin: Origin, magnitude: float, only_felt: bool, equivalence: str
    ) -> None:
        """`only_felt`: no report says "not felt", so far off the reports level out at the weakest that is felt."""
        self._fitted, self._origin, self._magnitude, self._only_felt = fitted, origin, magnitude, only_felt
        self._equivalence = equivalence
        self._epicentre = fitted.model.plane.to_km(origin.lon, origin.lat)
        data, kernel = fitted.data, _TiltedCovariance(fitted.covariance, self._epicentre)
        curves = self._curves(data.points)
        covariance = kernel.between(data.points, data.points) + np.diag(data.noise)
        evidence = np.array([log_evidence(data.values.T - curves, covariance + std**2) for std in _LEVEL_STDS])
        weights = softmax(_TEMPERING * evidence + np.log(_LEVEL_CHANCES)[:, None])
        self._weights = weights.sum(axis=0)
        level_variance = np.exp(weights.sum(axis=1) @ np.log(np.square(_LEVEL_STDS)))
        residuals = data.values - (self._weights @ curves)[:, None]
        self._solver = ExactSystem(KrigingData(data.points, residuals, data.noise, 1 / level_variance), kernel)

    @cached_property
    def withheld(self) -> Floats:
        at_places = self._weights @ self._curves(self._fitted.data.points) + self._solver.withheld()[:, 0]
        return np.asarray(at_places[self._fitted.places])

    def estimate(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """The intensity, the variance of the field, and the further variance of a typical site."""
        kriged, variance = self._solver.estimate(points)
        return self._weights @ self._curves(points) + kriged[:, 0], variance, self._fitted.site_variance(points)

    def _curves(self, points: Floats) -> Floats:
        """A row for each equation, on the sites' scale."""
        origin, magnitude, setting = self._origin, self._magnitude, setting_of(self._origin)
        plane, rupture, epicentral = self._fitted.model.plane, origin.rupture, length(points - self._epicentre)
        names = [USUAL[setting], *(["atkinson2014"] if setting == "crust" else [])]
        mmi = [predicted_mmi(name, origin, plane, points) for name in names]
        if setting == "crust":
            # A fault of unknown strike comes about a quarter of its length nearer than its epicentre.
            to_point = np.maximum(epicentral - rupture_size_km(magnitude)[0] / 4, 0)
            joyner_boore = rupture.distance_km(plane, points, horizontal=True) if rupture else to_point
            mmi += [self._through(measure, joyner_boore) for measure in ("pgv", "pga")]
        curves = np.array(mmi)
        if self._only_felt:
            curves = _rounded_maximum(curves, 2.0)
        return equivalent(curves, SCALES["mmi"], self._fitted.scale, self._equivalence)

    def _through(self, measure: str, joyner_boore_km: Floats) -> Floats:
        """As ShakeMap does: BSSA14, and then Worden et al. 2012."""
        magnitude = min(self._magnitude, _LARGEST_BSSA14_MAGNITUDE)
        ln_motion = bssa14(measure, magnitude, joyner_boore_km, _TOWN_VS30, self._origin.rake).ln_median
        log_motion = np.log10(larger_over_mean(measure) * np.exp(ln_motion))
        return Conversion("worden2012", SCALES["mmi"]).intensity(log_motion, measure)


def equation_of(name: str, origin: Origin) -> Attenuation:
    return equation_for(name, setting_of(origin), origin.rupture is not None, origin.rake)


def predicted_mmi(name: str, origin: Origin, plane: LocalPlane, points: Floats) -> Floats:
    """By an equation or a family of them, for an origin that has a magnitude."""
    assert origin.magnitude is not None
    equation, depth = equation_of(name, origin), _USUAL_DEPTH_KM if origin.depth_km is None else origin.depth_km
    distance = length(points - plane.to_km(origin.lon, origin.lat))
    if equation.distance != "epicentral":
        distance = origin.rupture.distance_km(plane, points) if origin.rupture else np.hypot(distance, depth)
    return equation.intensity(origin.magnitude, distance, depth)


def log_evidence(residuals: Floats, covariance: Floats) -> Floats:
    """For each row of residuals."""
    misfit = (residuals * np.linalg.solve(covariance, residuals.T).T).sum(axis=1)
    return np.asarray(-0.5 * (misfit + np.linalg.slogdet(covariance)[1]))


def _rounded_maximum(values: Floats, floor: float) -> Floats:
    """The corner is rounded over about half a degree, so that it draws no ring."""
    return np.asarray(np.logaddexp(2 * values, 2 * floor) / 2)
