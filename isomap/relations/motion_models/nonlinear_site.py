"""The form of the site term that BC Hydro and Kuehn 2020 share.

    S = linear ln v + b n ln v                              where v ≥ 1
    S = linear ln v + b ln[(PGA + c vⁿ) / (PGA + c)]        where v < 1

v is Vs30 over that from which the ground answers linearly, and PGA is on rock, in g.
"""

import numpy as np

from isomap.arrays import Floats
from isomap.relations.measures import Value

_C = 1.88
_N = 1.18


def site_term(ratio: Value, linear: float, b: float, pga_on_rock_g: Value) -> Floats:
    stiff = b * _N * np.log(ratio)
    soft = b * np.log((pga_on_rock_g + _C * ratio**_N) / (pga_on_rock_g + _C))
    return np.asarray(linear * np.log(ratio) + np.where(ratio >= 1, stiff, soft))
