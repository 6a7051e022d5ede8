"""How intensity follows from a source, and how far one earthquake departs from that. This is isomap's own fit.

    T = level + per_magnitude (M - 6) + per_km_of_depth (h - 10) - spreading log10 R - c R'
    c = absorption + absorption_per_magnitude (M - 6), or zero if that is negative

In a stable continent the level is higher by stable_level, and the spreading differs by stable_spreading.

T is in MMI, M is the moment magnitude and h the depth in km. R is the distance from a level line as long as the
rupture, R' is R saturating at long range, and both terms are zero at 50 km.
"""

import zlib
from dataclasses import dataclass

import numpy as np

from isomap.arrays import Floats
from isomap.intensity.model import PRIORS
from isomap.relations.rupture_size import SCALING
from isomap.source.locating.pooled_sites import FIELDS

REFERENCE_KM = 50.0
_REFERENCE_MAGNITUDE = 6.0
_REFERENCE_DEPTH_KM = 10.0
# The fit saw no deeper earthquake, so the term in depth stops here.
_DEEPEST_KM = 100.0
MAGNITUDES = (3.3, 9.1)

# The rest are isomap's own priors, and were not fitted.
# In degrees: what the error of an instrumental magnitude, about 0.25, does to the level.
_LEVEL_STD = 0.3
# The scatter of the line's length about that of Wells and Coppersmith.
LOG10_LENGTH_STD = 0.25
# The scatter of its depth about a share of the hypocentre's.
LOG_LINE_DEPTH_STD = 0.45
_SHALLOWEST_LINE_KM = 0.5
# The degrees of freedom of Student's distribution, for the epicentre's offset from the line.
OFFSET_FREEDOM = 4


@dataclass(frozen=True)
class Law:
    level: float
    per_magnitude: float
    per_km_of_depth: float
    spreading: float
    absorption: float
    absorption_per_magnitude: float
    # Two independent ways in which an earthquake departs: one deviation of the level, spreading and absorption.
    tilt: tuple[float, float, float]
    bend: tuple[float, float, float]
    # The depth of the line over that of the hypocentre.
    depth_share: float
    # The scale of the epicentre's offset from the line: so many km at M 6, and its log10 per magnitude.
    offset_km: float
    offset_growth: float
    stable_level: float
    stable_spreading: float
    # From earthquakes left out of the fit of the numbers above: the mean error of their magnitudes, which is taken
    # off, and the least deviation that a magnitude must be given for 90% of their intervals to hold.
    magnitude_bias: float = 0.0
    least_magnitude_std: float = 0.0

    def coefficients(self, magnitude: Floats, depth_km: Floats, stable: Floats | float) -> Floats:
        """The level, spreading and absorption of each source. `stable` is the share of a stable continent."""
        size = magnitude - _REFERENCE_MAGNITUDE
        depth = self.per_km_of_depth * (np.minimum(depth_km, _DEEPEST_KM) - _REFERENCE_DEPTH_KM)
        level = self.level + self.per_magnitude * size + depth + self.stable_level * stable
        absorption = np.maximum(self.absorption + self.absorption_per_magnitude * size, 0)
        return np.stack(
            np.broadcast_arrays(level, self.spreading + self.stable_spreading * stable, absorption), axis=-1
        )

    @property
    def departures(self) -> Floats:
        """A column for each independent departure of the three coefficients."""
        return np.column_stack([(_LEVEL_STD, 0, 0), self.tilt, self.bend])

    def line_depth_km(self, depth_km: Floats, score: Floats | float) -> Floats:
        usual = np.maximum(self.depth_share * depth_km, _SHALLOWEST_LINE_KM)
        return np.asarray(usual * np.exp(LOG_LINE_DEPTH_STD * score))

    def offset_scale_km(self, magnitude: Floats) -> Floats:
        return np.asarray(self.offset_km * 10 ** (self.offset_growth * (magnitude - _REFERENCE_MAGNITUDE)))


def line_length_km(magnitude: Floats, score: Floats | float) -> Floats:
    a, b = SCALING["all"].subsurface_length
    return np.asarray(10 ** (a + b * magnitude + LOG10_LENGTH_STD * score))


def trend_priors_checksum() -> int:
    """The law is fitted with the scatter that the model of intensity finds, and so holds only with its priors."""
    return zlib.crc32(f"{PRIORS} {FIELDS}".encode())


# Both as scripts/fit_location.py prints them, from 71 earthquakes.
FITTED_WITH_PRIORS = 2848659297
FITTED = Law(
    level=4.6,
    per_magnitude=1.25,
    per_km_of_depth=0.0237,
    spreading=2.72,
    absorption=0.00342,
    absorption_per_magnitude=0.000562,
    tilt=(-0.343, 0.287, 0.0),
    bend=(0.284, -0.272, 0.00345),
    depth_share=0.56,
    offset_km=4.1,
    offset_growth=0.291,
    stable_level=0.502,
    stable_spreading=-0.82,
    magnitude_bias=-0.1,
    least_magnitude_std=0.42,
)
