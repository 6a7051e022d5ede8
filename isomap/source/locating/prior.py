"""The sources that are thought possible before the intensities are weighed. Every number here is isomap's own."""

from dataclasses import dataclass
from math import log
from typing import NamedTuple, Self

import numpy as np
from scipy.special import expit

from isomap.arrays import Floats
from isomap.geo.plane import length
from isomap.sites.observations import Observations
from isomap.source.locating.law import Law, line_length_km
from isomap.source.locating.likelihood import LineSources

# Of earthquakes that have a table of intensities, all sizes are alike until the great ones, which thin out.
_MAGNITUDES = (2.0, 9.5)
_GREAT_MAGNITUDE = 7.6
_THINNING_PER_MAGNITUDE = 1.5
_KNEE_WIDTH = 1 / 3
# Depth in the crust is log-normal, with this median
_CRUST_KM = 10.0
# at this magnitude.
_CRUST_MAGNITUDE = 5.0
# In the natural logarithm of the depth.
_DEEPENING_PER_MAGNITUDE = 0.15
CRUST_LOG_STD = 0.6
# A share of the larger earthquakes lie in a slab.
_SLAB_KM = 80.0
_SLAB_LOG_STD = 0.45
_SLAB_SHARE = 0.16
_SLAB_FROM_MAGNITUDE = 6.0
_SLAB_ONSET_WIDTH = 0.5
_LEAST_SPREAD_KM = 3.0
# The source lies among the strongest sites, within this many of their radii,
_PEAK_RADII = 0.7
# or this share of the extent of all the sites.
_NEAR_EXTENTS = 0.1
# At sea or over a border it may lie this share of that extent away.
_FAR_EXTENTS = 0.7
_PLACE_FREEDOM = 4
# The length of the mean direction from the strongest sites to the others.
_LOPSIDEDNESS = (0.2, 0.6)
# Across that range the chance of a far source runs between these.
_FAR_SHARES = (0.3, 0.9)


class TrialSources(NamedTuple):
    """The columns of a table of trial sources. A score is standard normal."""

    east_km: Floats
    north_km: Floats
    magnitude: Floats
    log_depth_km: Floats
    line_depth_score: Floats
    length_score: Floats
    # The direction of these two is twice the strike, so that no parameter is an angle.
    axis_cos_score: Floats
    axis_sin_score: Floats

    def lines(self, law: Law, depth_km: Floats) -> LineSources:
        strike = np.arctan2(self.axis_sin_score, self.axis_cos_score) / 2
        size = line_length_km(np.clip(self.magnitude, *_MAGNITUDES), self.length_score)
        return LineSources(
            self.east_km, self.north_km, law.line_depth_km(depth_km, self.line_depth_score), strike, size
        )


_SCORES = slice(TrialSources._fields.index("line_depth_score"), None)


@dataclass(frozen=True, eq=False)
class Prior:
    peak: Floats
    near_km: float
    far_km: float
    far_share: float

    @classmethod
    def for_sites(cls, cells: Observations) -> Self:
        offsets = cells.points - cells.peak
        extent = np.sqrt(np.mean(length(offsets) ** 2))
        directions = offsets / np.maximum(length(offsets), _LEAST_SPREAD_KM)[:, None]
        far_share = float(np.interp(length(directions.mean(axis=0)), _LOPSIDEDNESS, _FAR_SHARES))
        near = float(length(np.array([_LEAST_SPREAD_KM, _PEAK_RADII * cells.peak_radius_km, _NEAR_EXTENTS * extent])))
        return cls(cells.peak, near, float(np.hypot(near, _FAR_EXTENTS * extent)), far_share)

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        """Rows with the columns of Sources."""
        scale = np.where(rng.random(count) < self.far_share, self.far_km, self.near_km)
        place = self.peak + student_offsets(rng, scale, _PLACE_FREEDOM)
        steps = np.linspace(*_MAGNITUDES, 300)
        cumulative = np.cumsum(np.exp(_log_of_magnitude(steps)))
        magnitude = np.interp(rng.uniform(cumulative[0], cumulative[-1], count), cumulative, steps)
        in_slab = rng.random(count) < _slab_share(magnitude)
        crust = rng.normal(_log_crust_km(magnitude), CRUST_LOG_STD)
        log_depth = np.where(in_slab, rng.normal(log(_SLAB_KM), _SLAB_LOG_STD, count), crust)
        scores = rng.normal(size=(count, len(TrialSources._fields[_SCORES])))
        return np.column_stack([place, magnitude, log_depth, scores])

    def log_density(self, rows: Floats) -> Floats:
        sources = TrialSources(*rows.T)
        magnitude = np.clip(sources.magnitude, *_MAGNITUDES)
        of_magnitude = np.where(magnitude == sources.magnitude, _log_of_magnitude(magnitude), -np.inf)
        distance = length(rows[:, :2] - self.peak)
        of_place = np.logaddexp(
            log(1 - self.far_share) + log_student(distance, self.near_km, _PLACE_FREEDOM),
            log(self.far_share) + log_student(distance, self.far_km, _PLACE_FREEDOM),
        )
        slab = _slab_share(magnitude)
        of_depth = np.logaddexp(
            np.log(1 - slab) + _log_normal(sources.log_depth_km - _log_crust_km(magnitude), CRUST_LOG_STD),
            np.log(slab) + _log_normal(sources.log_depth_km - log(_SLAB_KM), _SLAB_LOG_STD),
        )
        return np.asarray(of_magnitude + of_place + of_depth + _log_normal(rows[:, _SCORES], 1).sum(axis=1))


def student_offsets(rng: np.random.Generator, scale_km: Floats, freedom: float) -> Floats:
    """One draw for each scale from Student's distribution on the plane, whose tails are heavy."""
    stretch = scale_km / np.sqrt(rng.chisquare(freedom, len(scale_km)) / freedom)
    return np.asarray(rng.normal(size=(len(scale_km), 2)) * stretch[:, None])


def log_student(distance_km: Floats, scale_km: Floats | float, freedom: float) -> Floats:
    """The log density of that distribution, but for a constant."""
    return np.asarray(-2 * np.log(scale_km) - (freedom / 2 + 1) * np.log1p((distance_km / scale_km) ** 2 / freedom))


def _log_normal(offset: Floats, std: float) -> Floats:
    return np.asarray(-0.5 * (offset / std) ** 2 - log(std))


def _log_of_magnitude(magnitude: Floats) -> Floats:
    excess = _KNEE_WIDTH * np.logaddexp(0, (magnitude - _GREAT_MAGNITUDE) / _KNEE_WIDTH)
    return np.asarray(-_THINNING_PER_MAGNITUDE * excess)


def _slab_share(magnitude: Floats) -> Floats:
    return np.asarray(_SLAB_SHARE * expit((magnitude - _SLAB_FROM_MAGNITUDE) / _SLAB_ONSET_WIDTH))


def _log_crust_km(magnitude: Floats) -> Floats:
    return np.asarray(log(_CRUST_KM) + _DEEPENING_PER_MAGNITUDE * (magnitude - _CRUST_MAGNITUDE))
