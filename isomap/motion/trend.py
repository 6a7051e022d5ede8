"""The trend of one measure: what is expected before the instruments, and the ways in which it may be wrong.

    log10 Y = published(x) + w(x) [converted(x) - published(x)] + level + decay(R) + lobes(θ) + ground + source

`converted` is the motion that the reports' intensity implies, and w is its weight. The later terms are linear in
coefficients that the recordings fit. Their priors, in log10, are isomap's own and the same for every earthquake.
"""

from typing import NamedTuple

import numpy as np

from isomap.arrays import Floats
from isomap.motion.published import Expected
from isomap.motion.reports import Pull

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


class Trend(NamedTuple):
    mean: Floats
    # The terms, each times the prior deviation of its coefficient.
    basis: Floats
    reports_weight: Floats


def path_terms(points: Floats, distance_km: Floats, tau: float) -> Floats:
    """The level, the decay and the lobes. The epicentre is the plane's origin."""
    distance = np.hypot(distance_km, _NEAR_KM)
    log_distance = np.log10(distance)
    absorbed_km = _SATURATION_KM * np.log((distance + _SATURATION_KM) / (_PIVOT_KM + _SATURATION_KM))
    bends = np.exp(-0.5 * ((log_distance - np.log10(_BENDS_KM)[:, None]) / _BEND_WIDTH) ** 2)
    cosine, sine = points.T / np.sqrt(points[:, 0] ** 2 + points[:, 1] ** 2 + _LOBES_FADE_KM**2)
    lobes = np.array([cosine, sine, cosine**2 - sine**2, 2 * cosine * sine])
    return np.vstack(
        [
            np.full(len(points), np.hypot(tau, _REGION_STD)),
            _SPREADING_STD * (log_distance - np.log10(_PIVOT_KM)),
            _ABSORPTION_STD * absorbed_km,
            _BEND_STD * bends,
            _LOBE_STD * lobes,
        ]
    ).T


def trend_at(points: Floats, expected: Expected, tau: float, pull: Pull | None) -> Trend:
    difference, weight = pull or Pull(*np.zeros((2, len(points))))
    mean = expected.on_usual_ground + expected.site_term + weight * difference
    shares = [_GROUND_STD * expected.site_term, _REPORTS_STD * weight * difference]
    # The reports have already put right their share of the source's error.
    sources = expected.departures * np.sqrt(1 - weight)[:, None]
    return Trend(mean, np.column_stack([*shares, path_terms(points, expected.distance_km, tau), sources]), weight)
