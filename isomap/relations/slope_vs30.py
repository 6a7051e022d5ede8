"""Vs30 from the slope of the ground at 30 arc-seconds: steep ground is rock, and flat ground is sediment.

Wald and Allen (2007) for stable continents, and Allen and Wald (2009) for active crust, as the USGS applies them
in its global map of Vs30. Between the entries of a table, and beyond its ends, ln Vs30 is linear in ln slope.
"""

import numpy as np
from scipy.interpolate import make_interp_spline

from isomap.arrays import Floats

CITATION = "Wald and Allen 2007 for stable continents, and Allen and Wald 2009 for active crust"

# In m/s.
WATER_VS30 = 600.0
_LOWEST, _HIGHEST = 180.0, 900.0
_VS30 = (180, 240, 300, 360, 490, 620, 760)
# In m/m.
_ACTIVE_SLOPES = (0.0003, 0.0035, 0.010, 0.018, 0.05, 0.10, 0.14)
_STABLE_SLOPES = (0.00002, 0.002, 0.004, 0.0072, 0.013, 0.018, 0.025)


def vs30_from_slope(slope: Floats, stable: float) -> Floats:
    """`stable` is the weight of the stable continents' table, from 0 to 1.

    >>> vs30_from_slope(np.array([0.0, 0.018, 1.0]), stable=0.5).round().tolist()
    [180.0, 490.0, 900.0]
    """
    return stable * _by_table(slope, _STABLE_SLOPES) + (1 - stable) * _by_table(slope, _ACTIVE_SLOPES)


def _by_table(slope: Floats, slopes: tuple[float, ...]) -> Floats:
    ln_vs30 = make_interp_spline(np.log(slopes), np.log(_VS30), k=1)
    return np.asarray(np.clip(np.exp(ln_vs30(np.log(np.maximum(slope, slopes[0])))), _LOWEST, _HIGHEST))
