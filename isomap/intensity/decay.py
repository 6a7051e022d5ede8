"""Kövesligethy's law of decay, for whatever must judge sites without a magnitude: I = a - b log10 R - c R'.

R' is R, saturating at long range.
"""

import numpy as np

from isomap.arrays import Floats

# isomap's own normal priors, as (mean, deviation): b, which near 3 is geometric spreading, and c, per km.
SPREADING = (3.0, 0.8)
ABSORPTION = (0.002, 0.002)
_SATURATION_KM = 300


def decay_terms(distance_km: Floats, typical_km: float) -> tuple[Floats, Floats]:
    """-log10 R and -R', each zero at the typical distance."""
    spreading = np.log10(distance_km / typical_km)
    absorption = _SATURATION_KM * np.log((distance_km + _SATURATION_KM) / (typical_km + _SATURATION_KM))
    return -spreading, -absorption
