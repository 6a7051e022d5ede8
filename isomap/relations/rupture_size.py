"""Fault size and seismic moment from moment magnitude."""

from collections.abc import Mapping
from typing import NamedTuple, cast

import numpy as np

from isomap.arrays import Floats
from isomap.relations.setting import Setting

WELLS_COPPERSMITH = "Wells and Coppersmith 1994, BSSA 84(4), 974-1002"
STRASSER = "Strasser, Arango and Bommer 2010, SRL 81(6), 941"


class Scaling(NamedTuple):
    """log10(km) = a + b M, as (a, b)."""

    subsurface_length: tuple[float, float]
    width: tuple[float, float]


# Wells and Coppersmith's, for crustal earthquakes of about M 4.8 to 8.1.
SCALING = {
    "all": Scaling((-2.44, 0.59), (-1.01, 0.32)),
    "strike_slip": Scaling((-2.57, 0.62), (-0.76, 0.27)),
    "reverse": Scaling((-2.42, 0.58), (-1.61, 0.41)),
    "normal": Scaling((-1.88, 0.50), (-1.14, 0.35)),
}
# Strasser's. For the slab only the area was at hand, log10(km²) = -3.225 + 0.890 M, which isomap takes as a square.
_SLAB_SIDE = (-3.225 / 2, 0.890 / 2)
_SUBDUCTION = {"interface": Scaling((-2.477, 0.585), (-0.882, 0.351)), "slab": Scaling(_SLAB_SIDE, _SLAB_SIDE)}


def faulting_style(rake: float | None) -> str:
    if rake is None:
        return "all"
    rake = (rake + 180) % 360 - 180
    if not 45 < abs(rake) < 135:
        return "strike_slip"
    return "reverse" if rake > 0 else "normal"


def rupture_size_km(magnitude: float, rake: float | None = None, setting: Setting = "crust") -> tuple[float, float]:
    """Subsurface length and down-dip width."""
    scaling = _SUBDUCTION.get(setting, SCALING[faulting_style(rake)])
    length, width = (10 ** (a + b * magnitude) for a, b in scaling)
    return length, width


def mixed_rupture_size_km(magnitude: Floats | float, rake: float | None, shares: Mapping[Setting, float]) -> Floats:
    """The length and the width for a source that several settings share: the geometric mean of theirs."""
    sizes = [
        np.power(rupture_size_km(cast(float, magnitude), rake, setting), share) for setting, share in shares.items()
    ]
    return np.asarray(np.prod(sizes, axis=0))


def log_moment_nm(magnitude: float) -> float:
    """log10 of the moment in N m (Hanks and Kanamori 1979)."""
    return 1.5 * magnitude + 9.05
