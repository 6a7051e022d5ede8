"""Whether a table holds two earthquakes: two peaks, each with its own decay, and a trough between them."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from isomap.arrays import Bools, Floats
from isomap.errors import warn
from isomap.geo.plane import length
from isomap.intensity.decay import SPREADING
from isomap.relations.scales import equivalent, scale_named
from isomap.sites.observations import Observations
from isomap.sites.status import BOUNDING, Status

# isomap's own thresholds. A place's strength is a median of this many sites, so that no single one makes a peak.
_NEIGHBOURS = 3
_NEIGHBOURS_AMONG_MANY = 5
_MANY = 200
_FEWEST_SITES = 6
_MOST_SITES = 3000
# Peaks any nearer are common in one earthquake, on soft ground or at the ends of a rupture.
_LEAST_SEPARATION_KM = 60.0
# In degrees: the second peak stands this far above the first's decay.
_LEAST_EXCESS = 1.5
# In degrees: the trough lies this far below the second peak.
_LEAST_TROUGH = 1.5
# Round each peak, intensity falls by this many degrees for a tenfold distance,
_LEAST_SPREADING = 1.5
# and by this many standard errors.
_LEAST_SIGNIFICANCE = 3.5
# Two sets of sites lie apart if the gap at their midpoint is wider than this quantile of their distances from a peak.
_APART_QUANTILE = 0.9
_USUAL_DEPTH_KM = 10.0
# Reports level off at about this degree, however far they come from.
_WEAKEST_REPORTED = 2.5
_HALF_DEGREE = 0.5


class Peak(NamedTuple):
    point: Floats
    strength: float

    def decay(self, points: Floats) -> Floats:
        """-log10 of the distance, from zero at the peak."""
        return np.asarray(-np.log10(np.hypot(length(points - self.point) / _USUAL_DEPTH_KM, 1)))

    def intensity(self, points: Floats) -> Floats:
        return np.asarray(self.strength + SPREADING[0] * self.decay(points))


def of_one_earthquake(sites: pd.DataFrame) -> pd.DataFrame:
    """The table itself or, with a warning, the same with the rows round the weaker of two earthquakes set aside."""
    observations = Observations.of(sites)
    if not (peaks := two_peaks(observations)):
        return sites
    first, second = peaks
    points = observations.plane.to_km(sites.lon.to_numpy(float), sites.lat.to_numpy(float))
    others = (second.intensity(points) > first.intensity(points)) & sites.status.isin([Status.USED, *BOUNDING])
    here, there = ("{:.2f}, {:.2f}".format(*observations.plane.to_lonlat(peak.point)) for peak in peaks)
    warn(
        f"There seem to be two earthquakes, one near {here} and one {length(second.point - first.point):,.0f} km "
        f"away, near {there}. The source is estimated for the first, without the "
        f"{np.count_nonzero(others):,} rows round the second. "
        "Give each a file of its own, or a column that names it and --event."
    )
    return sites.assign(status=sites.status.astype(str).mask(others, Status.OTHER_EARTHQUAKE.value))


def two_peaks(sites: Observations) -> tuple[Peak, Peak] | None:
    """The stronger first."""
    if len(sites) < 2 * _FEWEST_SITES:
        return None
    sites = sites.take(np.arange(0, len(sites), len(sites) // _MOST_SITES + 1))
    points, mmi = sites.points, equivalent(sites.intensity, sites.scale, scale_named("mmi"))
    tree, count = KDTree(points), _NEIGHBOURS if len(sites) < _MANY else _NEIGHBOURS_AMONG_MANY
    around = mmi[tree.query(points, count)[1]]
    strength = np.minimum(mmi, np.median(around, axis=1))

    def highest(among: Bools) -> Peak:
        top = np.lexsort([around.mean(axis=1), np.where(among, strength, -np.inf)])[-1]
        return Peak(points[top], float(strength[top]))

    first = highest(np.ones(len(points), dtype=bool))
    excess = strength - np.maximum(first.intensity(points), _WEAKEST_REPORTED)
    excess[length(points - first.point) < _LEAST_SEPARATION_KM] = 0
    if excess.max() < _LEAST_EXCESS:
        return None
    second = highest(excess >= excess.max() - _HALF_DEGREE)
    middle = (first.point + second.point) / 2
    distance, nearest = tree.query(middle, count)
    trough = np.median(mmi[nearest])
    from_peaks = np.minimum(length(points - first.point), length(points - second.point))
    if distance[0] > np.quantile(from_peaks, _APART_QUANTILE):
        # The two sets of sites lie apart, so the trough is where their decays meet.
        trough = min(trough, max(first.intensity(middle), second.intensity(middle)))
    of_second = second.intensity(points) > first.intensity(points)
    decays = (_decays(peak, points[own], mmi[own]) for peak, own in ((first, ~of_second), (second, of_second)))
    return (first, second) if second.strength - trough >= _LEAST_TROUGH and all(decays) else None


def _decays(peak: Peak, points: Floats, mmi: Floats) -> bool:
    decay = peak.decay(points)
    if len(mmi) < _FEWEST_SITES or np.ptp(decay) == 0:
        return False
    (spreading, _), covariance = np.polyfit(decay, mmi, 1, cov=True)
    return bool(spreading >= max(_LEAST_SPREADING, _LEAST_SIGNIFICANCE * np.sqrt(covariance[0, 0])))
