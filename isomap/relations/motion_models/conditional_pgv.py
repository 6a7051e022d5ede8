"""PGV from SA at 1 s, for a ground-motion model that has no PGV of its own.

    ln PGV = a1 + f(M) ln SA + a4 (M - 6) + a5 (8.5 - M)² + a6 ln(Rrup + 5 e^(0.4 (M - 6))) + a7 ln(Vs30 / 425)

PGV is in cm/s and SA in g. It was fitted to crustal earthquakes of M 3 to 8, within 300 km.
"""

import numpy as np

from isomap.relations.measures import Value
from isomap.relations.motion_models.interface import Lognormal

CITATION = "Abrahamson and Bhasin 2020, PEER Report 2020/05"

_A1 = 4.80
_A4 = 0.27
_A5 = 0.054
_A6 = -0.382
_A7 = -0.21
_REFERENCE_VS30 = 425
# Each of these runs straight between two magnitudes, and is level outside them.
_SLOPE = (5.0, 7.5), (0.82, 0.55)
_TAU = (5.0, 7.0), (0.12, 0.17)
_PHI = (5.0, 7.0), (0.28, 0.38)


def pgv_from_sa10(sa10: Lognormal, magnitude: Value, rupture_km: Value, vs30: Value) -> Lognormal:
    slope, tau, phi = (np.interp(magnitude, *line) for line in (_SLOPE, _TAU, _PHI))
    size = _A4 * (magnitude - 6) + _A5 * (8.5 - magnitude) ** 2
    path = _A6 * np.log(rupture_km + 5 * np.exp(0.4 * (magnitude - 6)))
    site = _A7 * np.log(vs30 / _REFERENCE_VS30)
    ln_median = _A1 + slope * sa10.ln_median + size + path + site
    return Lognormal(ln_median, np.hypot(slope * sa10.tau, tau), np.hypot(slope * sa10.phi, phi))
