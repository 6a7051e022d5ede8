"""The prior mean of one measure: what is expected before the recordings, and the ways in which it may be wrong.

    log10 Y = gmm(x) + w(x) [converted(x) - gmm(x)] + level + decay(R) + lobes(θ) + ground + source

`gmm` is the median of the ground-motion models, and `converted` the motion that the reports' intensity implies. They
are weighted by their precisions:

    w = s² / (s² + c² + f²)

where s is the error of `gmm` that reports can reveal, c that of the conversion, and f that of the intensity field, as
motion. The later terms are linear in coefficients that the recordings fit. All priors, in log10, are isomap's own and
the same for every earthquake.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from isomap.arrays import Floats
from isomap.field.model import Prediction
from isomap.motion.gmm_mixture import GmmMixture, GmmPrediction
from isomap.motion.ground import Ground
from isomap.relations.ground_motion import Conversion
from isomap.relations.measures import MEASURE_TABLE

# In log10: how much of the ground-motion model's error reports can reveal.
_REVEALED_STD = 0.22
# In log10: their own error, once converted.
_CONVERSION_STD = 0.15
# Heavy tails: a gross difference is more likely the published model's, as in a region that it does not suit.
_GROSS_DIFFERENCE = 0.5
# A relation's terms for the source lower the motion far away, as recordings do. Near a large earthquake they raise it
# beyond what is recorded, so there they count for this share.
_RAISING_SHARE = 0.5
# Nearby reports already hold about this share of the effect of a place's own ground.
_GROUND_REPORTED = 0.5
# In degrees, for a method with no measure of its own error.
_USUAL_FIELD_STD = 0.5
# Motion saturates: beyond a relation's range, a degree is sure to add only this share of what the relation says.
_SURE_BEYOND_RANGE = 1 / 3


# The first terms of the basis. The sources' departures come last.
GROUND, REPORTS, LEVEL, SPREADING = range(4)

# A region departs from a global model by this much, besides the model's own deviation between earthquakes.
_REGION_STD = 0.1
# The decay turns about this distance.
_PIVOT_KM = 50
# Added to the distance in quadrature.
_NEAR_KM = 6
# For a decade of distance.
_SPREADING_STD = 0.15
# For a km.
_ABSORPTION_STD = 0.0008
# The absorption levels off beyond this.
_SATURATION_KM = 500
# The decay may bend, as where waves return from the Moho. Each bend is a Gaussian bump of this height,
_BEND_STD = 0.06
# at one of these distances,
_BENDS_KM = np.array([10, 25, 60, 150, 400])
# and this wide in log10 of the distance.
_BEND_WIDTH = 0.25
# Directivity and the radiation pattern: each of two harmonics of the azimuth.
_LOBE_STD = 0.08
# They fade in over this distance.
_LOBES_FADE_KM = 15
# As a share of the site term.
_GROUND_STD = 0.6
# As a share of the intensity term.
_REPORTS_STD = 0.5
TERM_STDS = {GROUND: _GROUND_STD, REPORTS: _REPORTS_STD, SPREADING: _SPREADING_STD}


class WeightedDifference(NamedTuple):
    """The converted motion less the published one, and the weight that it deserves."""

    difference: Floats
    weight: Floats


@dataclass(frozen=True, eq=False)
class IntensityTerm:
    conversion: Conversion
    magnitude: float
    # What to add in quadrature to the published models' distance, to come near the distance to the rupture.
    depth_km: float

    def measure_for(self, measure: str) -> str:
        """A relation with no curve for a measure gives it the term of its best substitute."""
        return next(
            name for name in (measure, *MEASURE_TABLE[measure].substitutes) if name in self.conversion.relation.curves
        )

    def difference(self, measure: str, expected: GmmPrediction, reported: Prediction) -> WeightedDifference:
        conversion = self.conversion
        shift = conversion.source_shift(measure, self.magnitude, np.hypot(expected.distance_km, self.depth_km))
        shift = np.maximum(shift, _RAISING_SHARE * shift)
        median = expected.on_usual_ground + _GROUND_REPORTED * expected.site_term
        intensity, std = reported.intensity, _USUAL_FIELD_STD if reported.std is None else reported.std
        held = conversion.held(intensity)
        sure = held + _SURE_BEYOND_RANGE * (intensity - held)
        # The motion lies between what is sure and the whole extrapolation. Within the range the two are one.
        ends = [conversion.log_motion(value, measure, shift) for value in (sure, intensity)]
        difference = np.clip(median, np.minimum(*ends), np.maximum(*ends)) - median
        low, high = (conversion.log_motion(intensity + side * std, measure, shift) for side in (-1, 1))
        of_source = np.einsum("ij,ij->i", expected.departures, expected.departures)
        revealed = _REVEALED_STD**2 + of_source + np.maximum(abs(difference) - _GROSS_DIFFERENCE, 0) ** 2
        weight = revealed / (revealed + _CONVERSION_STD**2 + ((high - low) / 2) ** 2)
        # Natural neighbour gives no intensity outside its hull.
        return WeightedDifference(np.nan_to_num(difference), np.nan_to_num(weight))


class Trend(NamedTuple):
    mean: Floats
    # The terms, each times the prior deviation of its coefficient.
    basis: Floats
    reports_weight: Floats
    distance_km: Floats


def path_terms(points: Floats, distance_km: Floats, tau: Floats) -> Floats:
    """The level, the decay and the lobes. The epicentre is the plane's origin."""
    distance = np.hypot(distance_km, _NEAR_KM)
    log_distance = np.log10(distance)
    absorbed_km = _SATURATION_KM * np.log((distance + _SATURATION_KM) / (_PIVOT_KM + _SATURATION_KM))
    bends = np.exp(-0.5 * ((log_distance - np.log10(_BENDS_KM)[:, None]) / _BEND_WIDTH) ** 2)
    cosine, sine = points.T / np.sqrt(points[:, 0] ** 2 + points[:, 1] ** 2 + _LOBES_FADE_KM**2)
    lobes = np.array([cosine, sine, cosine**2 - sine**2, 2 * cosine * sine])
    return np.vstack(
        [
            np.hypot(tau, _REGION_STD),
            _SPREADING_STD * (log_distance - np.log10(_PIVOT_KM)),
            _ABSORPTION_STD * absorbed_km,
            _BEND_STD * bends,
            _LOBE_STD * lobes,
        ]
    ).T


def trend_at(points: Floats, expected: GmmPrediction, reported: WeightedDifference | None) -> Trend:
    difference, weight = reported or WeightedDifference(*np.zeros((2, len(points))))
    mean = expected.on_usual_ground + expected.site_term + weight * difference
    shares = [_GROUND_STD * expected.site_term, _REPORTS_STD * weight * difference]
    # The reports have already put right their share of the source's error.
    sources = expected.departures * np.sqrt(1 - weight)[:, None]
    basis = np.column_stack([*shares, path_terms(points, expected.distance_km, expected.tau), sources])
    return Trend(mean, basis, weight, expected.distance_km)


class Places(NamedTuple):
    points: Floats
    # NaN where it is not known.
    vs30: Floats
    # From the reports alone.
    intensity: Prediction | None

    def part(self, rows: slice) -> "Places":
        return Places(self.points[rows], self.vs30[rows], part_of(self.intensity, rows) if self.intensity else None)


def part_of(found: Prediction, which: slice) -> Prediction:
    return Prediction(found.intensity[which], None if found.std is None else found.std[which])


@dataclass(frozen=True, eq=False)
class PriorMean:
    """All but the recordings."""

    gmms: GmmMixture
    ground: Ground
    reports: IntensityTerm

    def trends(self, places: Places, measures: Sequence[str]) -> dict[str, Trend]:
        converted_as = {measure: self.reports.measure_for(measure) for measure in measures}
        needed = list(dict.fromkeys([*measures, *(converted_as.values() if places.intensity else ())]))
        expected = self.gmms.at(places.points, np.nan_to_num(places.vs30, nan=self.ground.typical), needed)
        trends = {}
        for measure, like in converted_as.items():
            difference = self.reports.difference(like, expected[like], places.intensity) if places.intensity else None
            trends[measure] = trend_at(places.points, expected[measure], difference)
        return trends

    def ground_variance(self, measure: str, vs30: Floats) -> Floats:
        """What it costs not to know a place's ground, where that of the stations is known and varies."""
        return np.isnan(vs30) * (self.gmms.ground_slope(measure) * self.ground.spread) ** 2
