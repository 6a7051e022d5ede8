"""The one model of intensity, and all its priors.

    intensity(x) = equation(x; source) + level + regional field(x) + local field(x) + site error

The equation is the scenario's (`mean`), and whatever is not known of its source is integrated out (`sources`). The
other terms are Gaussian, with a mean of zero. Between two places their covariance is

    level² + τ² regional² exp(-|z - z'| / regional length) + σ² [local² exp(-|x - x'| / local length) + 1 at a site]

    z(x) = (radial stretch ln R, (x - pole) / R),    R² = |x - pole|² + depth² + core²

The pole is the epicentre. So the regional field is stationary in the logarithm of distance and in direction, and its
features widen away from the source, as isoseismals do. The two sizes τ and σ are estimated for each earthquake.

Two kinds of datum stand off the field by an offset that they share: recordings, by the error of their conversion; and
the degrees of a chronicle that records only damage, because its places were chosen for having shaken harder.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import expit

from isomap.arrays import Bools, Floats
from isomap.intensity import Survey
from isomap.sites.observations import Observations


@dataclass(frozen=True)
class Priors:
    """They are isomap's own, and the same for every earthquake. Deviations are in degrees, unless a name has a unit."""

    level_std: float = 0.35
    regional_std: float = 0.6
    regional_length: float = 1.5
    radial_stretch: float = 1.3
    core_km: float = 8.0
    # The local field's deviation, over σ.
    local_share: float = 0.55
    local_km: float = 15.0
    site_std: float = 0.5
    # τ is log-normal about 1, and σ about `site_std`. This is the deviation of the logarithm of each,
    log_size_std: float = 0.3
    # and these are their ranges. Sites that all have one degree owe that to rounding, and not to a perfect equation.
    field_scale_range: tuple[float, float] = (0.6, 2.5)
    site_std_range: tuple[float, float] = (0.25, 1.6)

    # The scale of a given magnitude's error. Its distribution is Cauchy's, since a magnitude is now and then far off.
    magnitude_error: float = 0.1
    unknown_magnitude: float = 5.5
    unknown_magnitude_std: float = 1.2
    # An unknown epicentre lies about the barycentre of the sites, weighted by exp(degree). Its scale is this share of
    # their typical distance from there and, in quadrature, the next figure over the root of their number.
    epicentre_spread: float = 0.5
    one_site_spread_km: float = 25.0
    # Its distribution is Student's, with these degrees of freedom.
    epicentre_freedom: float = 2.0
    # Far away only those who felt something report, so degrees level off, anywhere in this range of MMI.
    weakest_reported: tuple[float, float] = (1.0, 3.5)

    # Of one converted recording, at τ = 1;
    recording_std: float = 0.3
    # of the offset that they share; and of its change with the logarithm of distance and with each harmonic of azimuth.
    conversion_std: float = 0.65
    conversion_shape_std: float = 0.15

    # How far a chronicle's places stand above the field: in σ, the mean of the highest sixth of normal errors;
    selection_shift: float = 1.5
    # and at most, in degrees.
    greatest_selection_shift: float = 0.6
    # What marks a record of damage: the deviation of its degrees, beside that of a complete survey's,
    spreads_of_degrees: tuple[float, float] = (0.5, 1.1)
    # each of which varies between earthquakes by this, in its logarithm;
    log_spread_std: float = 0.3
    # a mean degree above this one in MMI, for each degree of which its odds grow by the factor that follows;
    damage_degree: float = 4.5
    odds_per_degree: float = 2.5
    # and a list that is seldom longer than this.
    chronicle_sites: float = 12.0


PRIORS = Priors()
# The variance of rounding to a whole degree.
_ROUNDING_VARIANCE = 1 / 12
# The recordings' offset is its mean at this distance.
_PIVOT_KM = 60.0


@dataclass(frozen=True, eq=False)
class IntensityModel:
    """All but the equation, for given values of τ and σ. As a kernel, it is the covariance of the two fields."""

    pole: Floats
    depth_km: float
    # The probability that is allowed to the sites' having been chosen for their damage.
    selection: float
    # Whether a report or a magnitude can show how far the recordings stand off the field. If nothing can, the field
    # follows the recordings, and has their offset's variance besides its own.
    reveals_conversion: bool = True
    field_scale: float = 1.0
    site_std: float = PRIORS.site_std
    # Of the kriging series. Estimates then err by under a thousandth of a degree.
    tolerance: ClassVar[float] = 5e-6

    @property
    def regional_std(self) -> float:
        return self.field_scale * PRIORS.regional_std

    @property
    def local_std(self) -> float:
        return self.site_std * PRIORS.local_share

    def between(self, a: Floats, b: Floats) -> Floats:
        regional = np.exp(-cdist(self._polar(a), self._polar(b)), dtype=a.dtype)
        local = np.exp(-cdist(a / PRIORS.local_km, b / PRIORS.local_km), dtype=a.dtype)
        return np.asarray(self.regional_std**2 * regional + self.local_std**2 * local)

    def variance(self, points: Floats) -> Floats:
        return np.full(len(points), self.regional_std**2 + self.local_std**2)

    def kinks(self, sites: Floats, middle: Floats, corners: Floats) -> Bools:
        return np.zeros(len(sites), dtype=bool)

    def distance_km(self, points: Floats) -> Floats:
        """R."""
        return np.asarray(np.sqrt(((points - self.pole) ** 2).sum(axis=1) + self.depth_km**2 + PRIORS.core_km**2))

    def _polar(self, points: Floats) -> Floats:
        """z, in correlation lengths."""
        distance = self.distance_km(points)[:, None]
        z = np.hstack([PRIORS.radial_stretch * np.log(distance), (points - self.pole) / distance])
        return z / PRIORS.regional_length

    def site_variance(self, uncertainty: Floats | float) -> Floats:
        """A stated uncertainty adds to a site's own scatter, and is scaled with it."""
        return np.asarray(self.site_std**2 * (1 + np.square(uncertainty / PRIORS.site_std)))

    def noise(self, data: Observations) -> Floats:
        """Recordings scatter in their own way, which says nothing of how reports do."""
        of_recording = (self.field_scale * PRIORS.recording_std) ** 2
        return np.where(data.instrumental, of_recording, self.site_variance(data.uncertainty)) / data.count

    @property
    def selection_shift(self) -> float:
        """How far the reports stand above the field, if they were chosen for their damage."""
        return min(PRIORS.selection_shift * self.site_std, PRIORS.greatest_selection_shift)

    def degrees(self, data: Observations) -> Floats:
        """The data's intensities, less the allowance for selection."""
        return np.asarray(data.intensity - self.selection * self.selection_shift * data.is_report)

    def conversion_terms(self, data: Observations) -> Floats:
        """The offset of the recordings is their sum, with standard normal coefficients."""
        distance = self.distance_km(data.points)
        east, north = (data.points - self.pole).T / distance
        shape = np.column_stack([np.log(distance / _PIVOT_KM), east, north, east**2 - north**2, 2 * east * north])
        terms = np.column_stack([np.full(len(data), PRIORS.conversion_std), PRIORS.conversion_shape_std * shape])
        return np.asarray(terms * (data.instrumental[:, None] & self.reveals_conversion))

    def unseen_variance(self, data: Observations) -> float:
        """What these data cannot show: whether they were selected, and how far the recordings differ from reports.

        An instrument's ground is not its town's, so the local field stays unknown as far as recordings supply it.
        """
        of_selection = self.selection * (1 - self.selection) * self.selection_shift**2
        of_ground = self.local_std**2 * data.instrumental.sum() / max(len(data), 1)
        return float(of_selection + of_ground + (0.0 if self.reveals_conversion else PRIORS.conversion_std**2))

    def covariance(self, data: Observations) -> Floats:
        """Of the data about the equation."""
        terms = self.conversion_terms(data)
        shared = PRIORS.level_std**2 + self.between(data.points, data.points) + terms @ terms.T
        return np.asarray(shared + np.diag(self.noise(data)))


def chance_of_damage_record(mmi: Floats) -> float:
    """That these degrees come from a record of damage alone: they are then alike, high and few."""
    count = len(mmi)
    if not count:
        return 0.0
    alike, varied = np.log(PRIORS.spreads_of_degrees)
    log_spread = np.log(mmi.var() * count / max(count - 1, 1) + _ROUNDING_VARIANCE) / 2
    # The logarithm of a sample's deviation has the variance 1 / 2(n - 1) about that of its survey.
    precision = 2 * (count - 1) / (1 + 2 * (count - 1) * PRIORS.log_spread_std**2)
    for_alike = precision * ((log_spread - varied) ** 2 - (log_spread - alike) ** 2) / 2
    for_high = np.log(PRIORS.odds_per_degree) * (mmi.mean() - PRIORS.damage_degree)
    return float(expit(for_alike + for_high - (count / PRIORS.chronicle_sites) ** 2))


def selection_allowed(survey: Survey | None, chance: float) -> float:
    """A compact, honest survey has such degrees too, so degrees alone never make selection more likely than not."""
    return {"complete": 0.0, "damage": 1.0, None: chance / 2}[survey]
