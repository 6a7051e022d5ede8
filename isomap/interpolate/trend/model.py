"""The statistical model behind trend-kriging.

    I(x) = a - b log10 R - c R' + regional(x) + local(x) + site error

R is the distance from an elliptical source at some depth, and R' is R saturating at long range. The
regional and local terms are Gaussian fields with exponential covariances; they and the site error may grow
or shrink with distance from the source. a, b and c are integrated out, and the rest are the parameters below.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import log
from typing import ClassVar, NamedTuple, Self

import numpy as np

from isomap.arrays import Bools, Floats
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane, length
from isomap.interpolate.covariance import distances, remoteness, scaled, two_fields
from isomap.interpolate.observations import Observations
from isomap.relations.rupture_size import rupture_size_km

# Normal priors as (mean, standard deviation). They are isomap's own, broad, and the same for every earthquake.
SCATTER_PRIORS = {
    "log_regional_std": (log(0.45), 0.4),
    "log_regional_km": (log(75), 0.8),
    "log_local_std": (log(0.3), 0.45),
    "log_local_km": (log(10), 0.8),
    "log_site_std": (log(0.45), 0.4),
    "log_uncertainty_factor": (0, 0.4),
    "stretch_cos": (0, 0.2),
    "stretch_sin": (0, 0.2),
    "field_growth": (0, 0.15),
    "site_growth": (0, 0.15),
}
SHAPE_PRIORS = {"log_depth_km": (log(10), 0.7), "ellipse_cos": (0, 0.25), "ellipse_sin": (0, 0.25)}
# With no trend the regional field must carry the whole decay.
NO_TREND_PRIORS = {"log_regional_std": (log(1.35), 0.6), "log_regional_km": (log(200), 1.0)}
# b near 3 is Kövesligethy's geometric spreading; c is per km.
SLOPE_PRIORS = ((3.0, 0.8), (0.002, 0.002))
# The lengths above suit sites about 100 km from the source, and scale with that distance to this power.
_LENGTH_SCALING = 0.7
_LENGTHS_SUIT_KM = 100
_LEAST_TYPICAL_KM = 20.0
# The prior deviation of the source's place, in radii of the strongest sites.
_PEAK_RADII = 1.2
_LEAST_PEAK_SPREAD_KM = 10
# The same about a known epicentre, where it is a quarter of the rupture's length.
_LEAST_EPICENTRE_SPREAD_KM = 3
_SPREAD_WITHOUT_MAGNITUDE_KM = 5
_USUAL_DEPTH_KM = 10
_SHALLOWEST_KM = 3
_KNOWN_LOG_DEPTH_STD = 0.5
OFFSET_STD = 5.0
_CONVERSION_BIAS_STDS = (0.7, 0.3)
_SATURATION_KM = 300
_ELLIPSE_FADES_KM = 400

Parameters = Mapping[str, Floats]


def decay_terms(distance_km: Floats, typical_km: float) -> tuple[Floats, Floats]:
    """-log10 R and -R', each zero at the typical distance."""
    spreading = np.log10(distance_km / typical_km)
    absorption = _SATURATION_KM * np.log((distance_km + _SATURATION_KM) / (typical_km + _SATURATION_KM))
    return -spreading, -absorption


class SiteTerms(NamedTuple):
    """Everything through which the parameters reach the likelihood, for each set of parameters and site."""

    residual: Floats
    # The terms of the trend, each times the prior deviation of its coefficient.
    basis: Floats
    noise: Floats
    # For the regional and the local field: x and y in correlation lengths, and the standard deviation.
    regional: Floats
    local: Floats


@dataclass(frozen=True, eq=False)
class TrendModel:
    """Parameters travel as rows of standard scores under their priors."""

    priors: Mapping[str, tuple[float, float]]
    has_trend: bool
    plane: LocalPlane
    origin: Origin | None
    typical_km: float
    typical_intensity: float
    # Whether converted recordings stand beside reports, from which they may differ as a whole and with distance.
    has_conversion_bias: bool = False

    @classmethod
    def for_sites(cls, observations: Observations, origin: Origin | None, has_trend: bool) -> Self:
        centre, spread = observations.peak, max(_LEAST_PEAK_SPREAD_KM, _PEAK_RADII * observations.peak_radius_km)
        priors = SCATTER_PRIORS | SHAPE_PRIORS
        if origin is not None:
            # Shaking centres on the rupture, which may run half its length from the epicentre.
            centre = observations.plane.to_km(origin.lon, origin.lat)
            spread = _SPREAD_WITHOUT_MAGNITUDE_KM
            if origin.magnitude:
                spread = max(_LEAST_EPICENTRE_SPREAD_KM, rupture_size_km(origin.magnitude)[0] / 4)
            if origin.depth_km is not None and origin.rupture is None:
                priors["log_depth_km"] = (log(max(origin.depth_km, _SHALLOWEST_KM)), _KNOWN_LOG_DEPTH_STD)
        if observations.instrumental.any():
            priors["log_instrument_std"] = SCATTER_PRIORS["log_site_std"]
        if not has_trend or (origin and origin.rupture):
            spread = 0
            priors |= {"ellipse_cos": (0, 0), "ellipse_sin": (0, 0)}
        if not has_trend:
            priors |= NO_TREND_PRIORS | {"log_depth_km": (log(_USUAL_DEPTH_KM), 0)}
        priors |= {"east_km": (centre[0], spread), "north_km": (centre[1], spread)}
        typical_km = max(_LEAST_TYPICAL_KM, float(np.median(length(observations.points - centre))))
        for name in ("log_regional_km", "log_local_km"):
            priors[name] = (priors[name][0] + _LENGTH_SCALING * log(typical_km / _LENGTHS_SUIT_KM), priors[name][1])
        level = float(np.median(observations.intensity))
        mixed = bool(observations.instrumental.any() and not observations.instrumental.all())
        return cls(priors, has_trend, observations.plane, origin, typical_km, level, has_conversion_bias=mixed)

    @property
    def size(self) -> int:
        return sum(std > 0 for _, std in self.priors.values())

    def decode(self, scores: Floats) -> Parameters:
        """Each parameter as a column, with a row for each row of scores."""
        columns = iter(scores.T[:, :, None])
        fixed = np.zeros((len(scores), 1))
        return {name: mean + (std * next(columns) if std else fixed) for name, (mean, std) in self.priors.items()}

    def average(self, scores: Floats) -> Parameters:
        """One set of parameters for a sample. Variances are averaged as such, not as logarithms."""
        return {
            name: np.log(np.exp(2 * value).mean(keepdims=True)) / 2
            if name.endswith("_std")
            else value.mean(keepdims=True)
            for name, value in self.decode(scores).items()
        }

    def decay(self, p: Parameters, points: Floats) -> tuple[Floats, Floats]:
        """The terms that b and c multiply."""
        distance = self._distance_km(p, points) * self.has_trend + (not self.has_trend)
        spreading, absorption = decay_terms(distance, self.typical_km)
        return spreading * self.has_trend, absorption * self.has_trend

    def _distance_km(self, p: Parameters, points: Floats) -> Floats:
        """R: from the rupture if one is known, and otherwise from an elliptical source."""
        if self.origin and self.origin.rupture:
            flat_squared = self.origin.rupture.distance_km(self.plane, points, horizontal=True) ** 2
        else:
            east, north = points[:, 0] - p["east_km"], points[:, 1] - p["north_km"]
            flat_squared = east**2 + north**2 + 1e-9
            # The ellipse is the second harmonic of the azimuth, cos 2θ and sin 2θ, and fades with distance.
            lobes = (p["ellipse_cos"] * (east**2 - north**2) + p["ellipse_sin"] * 2 * east * north) / flat_squared
            fading = 1 + np.sqrt(flat_squared) / _ELLIPSE_FADES_KM
            flat_squared *= np.exp(2 * lobes / fading)
        depth_squared = np.exp(2 * p["log_depth_km"])
        return np.asarray(np.sqrt(flat_squared + depth_squared))

    def remoteness(self, p: Parameters, points: Floats) -> Floats:
        """From -2 at the source, through 0 at the typical site, to 2 far away: ln(R / typical), levelling off."""
        squared = (points[:, 0] - p["east_km"]) ** 2 + (points[:, 1] - p["north_km"]) ** 2
        return remoteness(squared + _USUAL_DEPTH_KM**2, self.typical_km)

    def noise(self, p: Parameters, remoteness: Floats, uncertainty: Floats | float) -> Floats:
        own = np.exp(2 * (p["log_site_std"] + p["site_growth"] * remoteness))
        return np.asarray(own + np.exp(2 * p["log_uncertainty_factor"]) * uncertainty**2)

    def own_noise(self, p: Parameters, remoteness: Floats, sites: Observations) -> Floats:
        """Of these observations. Recordings scatter in their own way, which says nothing of how reports do."""
        noise = self.noise(p, remoteness, sites.uncertainty) / sites.count
        if "log_instrument_std" in p:
            return np.where(sites.instrumental, np.exp(2 * p["log_instrument_std"]), noise)
        return noise

    @staticmethod
    def conversion_bias_terms(remoteness: Floats) -> list[Floats]:
        """Each times the prior deviation of its coefficient."""
        level_std, growth_std = _CONVERSION_BIAS_STDS
        return [np.full_like(remoteness, level_std), growth_std * remoteness]

    def terms(self, scores: Floats, sites: Observations, noise_factor: Floats) -> SiteTerms:
        p = self.decode(scores)
        (b, b_std), (c, c_std) = SLOPE_PRIORS
        spreading, absorption = self.decay(p, sites.points)
        remoteness = self.remoteness(p, sites.points)
        x, y = _stretched(p, sites.points)
        growth = np.exp(p["field_growth"] * remoteness)

        def field(name: str) -> Floats:
            reach = np.exp(p[f"log_{name}_km"])
            return np.stack([x / reach, y / reach, np.exp(p[f"log_{name}_std"]) * growth], axis=-1)

        basis = [np.full_like(spreading, OFFSET_STD), b_std * spreading, c_std * absorption]
        if self.has_conversion_bias:
            basis += [sites.instrumental * term for term in self.conversion_bias_terms(remoteness)]
        own_noise = self.own_noise(p, remoteness, sites)
        return SiteTerms(
            residual=sites.intensity - self.typical_intensity - b * spreading - c * absorption,
            basis=np.stack(basis, axis=-1),
            noise=own_noise * noise_factor + sites.extra_variance,
            regional=field("regional"),
            local=field("local"),
        )


def _stretched(p: Parameters, points: Floats) -> tuple[Floats, Floats]:
    """The plane stretched one way and squeezed the other, keeping areas."""
    strain = np.hypot(p["stretch_cos"], p["stretch_sin"]) + 1e-12
    even, odd = np.cosh(strain), np.sinh(strain) / strain
    direct, shear = odd * p["stretch_cos"], odd * p["stretch_sin"]
    east, north = points.T
    return (even + direct) * east + shear * north, shear * east + (even - direct) * north


@dataclass(frozen=True, eq=False)
class ResidualCovariance:
    """The regional and local fields together, for one set of parameters."""

    model: TrendModel
    p: Parameters
    # Of the kriging series. Estimates then err by under a thousandth of a degree.
    tolerance: ClassVar[float] = 5e-6

    def at_distance(self, distance_km: Floats) -> Floats:
        regional, local = (
            (self.p[f"log_{name}_std"].item(), self.p[f"log_{name}_km"].item()) for name in ("regional", "local")
        )
        return two_fields(distance_km, regional, local)

    def between(self, a: Floats, b: Floats) -> Floats:
        stretch = self._stretch.astype(a.dtype)
        return scaled(self.at_distance(distances(a @ stretch, b @ stretch)), self._growth(a), self._growth(b))

    def variance(self, points: Floats) -> Floats:
        return np.asarray(self.at_distance(np.zeros(1)) * self._growth(points) ** 2)

    def kinks(self, sites: Floats, middle: Floats, corners: Floats) -> Bools:
        return np.zeros(len(sites), dtype=bool)

    def noise(self, points: Floats, uncertainty: Floats | float) -> Floats:
        return np.asarray(self.model.noise(self.p, self.model.remoteness(self.p, points), uncertainty)[0])

    @cached_property
    def _stretch(self) -> Floats:
        return np.vstack(_stretched(self.p, np.eye(2))).T

    def _growth(self, points: Floats) -> Floats:
        return np.asarray(np.exp(self.p["field_growth"] * self.model.remoteness(self.p, points))[0])
