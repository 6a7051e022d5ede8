"""The BC Hydro ground-motion model for subduction earthquakes, in the forearc.

    ln Y = θ1 + 0.9 Δ + 0.9 min(M - 7.8 - Δ, 0) + θ13 (10 - M)²
           + [θ2 + θ14 F + 0.1 (M - 7.8)] ln(R + 10 e^(0.4 (M - 6))) + θ6 R
           + F [θ10 + θ11 (min(depth, 120) - 60)] + S(Vs30)

Y is the geometric mean of the horizontal components, in g. F is 1 in the slab and 0 on the interface. It has no PGV.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from isomap.arrays import Floats
from isomap.relations.measures import Value
from isomap.relations.motion_models import conditional_pgv
from isomap.relations.motion_models.interface import Earthquake, GroundMotionModel, Lognormal
from isomap.relations.motion_models.nonlinear_site import site_term

CITATION = "Abrahamson, Gregor and Addo 2016, Earthquake Spectra 32(1), 23-44"

# In natural logarithms.
_TAU = 0.43
_PHI = 0.60
_C1 = 7.8
_C4 = 10
_THETA3 = 0.1
_THETA4 = 0.9
_THETA9 = 0.4
_SLAB_DELTA = -0.3
_DEEPEST_KM = 120
_REFERENCE_DEPTH_KM = 60
# In m/s: the stiffest ground of the site term.
_ROCK_VS30 = 1000


class _Row(NamedTuple):
    v_lin: float
    b: float
    theta1: float
    theta2: float
    theta6: float
    theta10: float
    theta11: float
    theta12: float
    theta13: float
    theta14: float
    interface_delta: float


_ROWS = {
    "pga": _Row(865.1, -1.186, 4.2203, -1.35, -0.0012, 3.12, 0.0130, 0.980, -0.0135, -0.40, 0.2),
    "sa03": _Row(587.1, -2.518, 4.7945, -1.28, -0.0027, 2.59, 0.0128, 2.348, -0.0183, -0.28, 0.2),
    "sa10": _Row(400, -1.955, 2.7981, -0.85, -0.0062, 1.10, 0.0114, 1.470, -0.0363, -0.07, 0),
    "sa30": _Row(400, 0, 0.6443, -0.64, -0.0064, 0.70, 0.0054, -0.673, -0.0798, 0, -0.2),
}


def bc_hydro(
    measure: str, magnitude: Value, distance_km: Value, vs30: Value, slab_depth_km: Value | None = None
) -> Lognormal:
    """With no `slab_depth_km`, on the interface, where the distance is to the rupture; in the slab it is hypocentral.

    >>> round(float(np.exp(bc_hydro("pga", 7, 50, 760).ln_median)), 4)
    0.0742
    """
    row, pga = _ROWS[measure], _ROWS["pga"]
    pga_on_rock = np.exp(_source_and_path(pga, magnitude, distance_km, slab_depth_km) + _site(pga, _ROCK_VS30, 0))
    ln_median = _source_and_path(row, magnitude, distance_km, slab_depth_km) + _site(row, vs30, pga_on_rock)
    return Lognormal(ln_median, _TAU, _PHI)


def _source_and_path(row: _Row, magnitude: Value, distance_km: Value, slab_depth_km: Value | None) -> Floats:
    delta, slope = row.interface_delta, row.theta2
    depth_term: Value = 0.0
    if slab_depth_km is not None:
        delta, slope = _SLAB_DELTA, row.theta2 + row.theta14
        depth_term = row.theta10 + row.theta11 * (np.minimum(slab_depth_km, _DEEPEST_KM) - _REFERENCE_DEPTH_KM)
    size = _THETA4 * (delta + np.minimum(magnitude - _C1 - delta, 0)) + row.theta13 * (10 - magnitude) ** 2
    saturation_km = _C4 * np.exp(_THETA9 * (magnitude - 6))
    spreading = (slope + _THETA3 * (magnitude - _C1)) * np.log(distance_km + saturation_km)
    return np.asarray(row.theta1 + size + spreading + row.theta6 * distance_km + depth_term)


def _site(row: _Row, vs30: Value, pga_on_rock_g: Value) -> Floats:
    return site_term(np.minimum(vs30, _ROCK_VS30) / row.v_lin, row.theta12, row.b, pga_on_rock_g)


def _predict(measure: str, earthquake: Earthquake, distance_km: Value, vs30: Value, in_slab: bool) -> Lognormal:
    if measure == "pgv":
        sa10 = _predict("sa10", earthquake, distance_km, vs30, in_slab)
        return conditional_pgv.pgv_from_sa10(sa10, earthquake.magnitude, distance_km, vs30)
    return bc_hydro(measure, earthquake.magnitude, distance_km, vs30, earthquake.depth_km if in_slab else None)


_WITH_PGV = f"{CITATION}, with PGV by {conditional_pgv.CITATION}"
INTERFACE_MODEL = GroundMotionModel("BC Hydro", _WITH_PGV, "rupture", partial(_predict, in_slab=False))
SLAB_MODEL = GroundMotionModel("BC Hydro", _WITH_PGV, "hypocentral", partial(_predict, in_slab=True))
