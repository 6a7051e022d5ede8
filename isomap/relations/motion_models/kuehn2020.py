"""The global NGA-Sub ground-motion model of Kuehn, Bozorgnia, Campbell and Gregor, with no basin term.

    ln Y = θ1 + lh(M; Mb, θ4, θ5) + (θ2 + θ3 M) ln(Rrup + h) + θ6 Rrup + lh(Ztor; Zb, θ9, 0) + S(Vs30)
    log10 h = θnft1 + θnft2 (M - 6)

Y is RotD50, in g or cm/s. lh is a logistic hinge: a line whose slope changes smoothly at a break. It is for M 5 and
more, within about 1,000 km. The coefficients are the authors', as the OpenQuake engine 3.26 has them.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from isomap.arrays import Floats
from isomap.relations.measures import Value
from isomap.relations.motion_models.interface import Earthquake, GroundMotionModel, Lognormal
from isomap.relations.motion_models.nonlinear_site import site_term

CITATION = "Kuehn, Bozorgnia, Campbell and Gregor 2020, PEER Report 2020/04"
_REFERENCE_MAGNITUDE = 6.0
_MAGNITUDE_SMOOTHING = 0.1
_DEPTH_SMOOTHING_KM = 1.0
# In m/s: the rock whose PGA drives the site term.
_ROCK_VS30 = 1100


class _Shared(NamedTuple):
    theta3: float
    theta5: float
    theta6: float
    theta7: float
    nft1: float
    nft2: float
    k1: float
    k2: float
    tau: float
    phi: float


class _Own(NamedTuple):
    theta1: float
    theta2: float
    theta4: float
    theta9: float
    break_shift_km: float


class _Setting(NamedTuple):
    break_magnitude: float
    break_depth_km: float
    reference_depth_km: float
    rows: dict[str, _Own]


_SHARED = {
    "pga": _Shared(0.103931, 0.128151, -0.002635, 0.887679, 0.894589, 0.198851, 865, -1.186, 0.488745, 0.595755),
    "pgv": _Shared(0.127884, 0.123716, -0.001348, 1.687675, 0.936379, 0.210943, 400, -1.955, 0.450985, 0.511486),
    "sa03": _Shared(0.092032, 0.127846, -0.003508, 2.307342, 0.870399, 0.194766, 587, -2.518, 0.492609, 0.635787),
    "sa10": _Shared(0.090096, 0.117157, -0.003218, 1.516382, 0.865596, 0.196227, 400, -1.955, 0.482329, 0.598970),
    "sa30": _Shared(0.096502, 0.120191, -0.001757, -0.592415, 0.874446, 0.199694, 400, 0, 0.484022, 0.609291),
}
_INTERFACE = _Setting(
    break_magnitude=7.9,
    break_depth_km=30,
    reference_depth_km=15,
    rows={
        "pga": _Own(3.715307, -2.460896, 0.952187, 0.025481, 16.816058),
        "pgv": _Own(6.433543, -2.217436, 1.014483, 0.016151, 12.566095),
        "sa03": _Own(4.095960, -2.250205, 0.985056, 0.022575, 11.613497),
        "sa10": _Own(0.890492, -1.719993, 1.103814, 0.009168, 2.998396),
        "sa30": _Own(-1.707597, -1.676629, 1.463120, 0.009820, 3.927270),
    },
)
_SLAB = _Setting(
    break_magnitude=7.6,
    break_depth_km=80,
    reference_depth_km=50,
    rows={
        "pga": _Own(4.789080, -2.438099, 1.105012, 0.022385, -15.841253),
        "pgv": _Own(9.435733, -2.669506, 1.307578, 0.015521, -13.359066),
        "sa03": _Own(4.374731, -2.088032, 1.201258, 0.017207, -14.699405),
        "sa10": _Own(1.829616, -1.791481, 1.500926, 0.006645, -9.255852),
        "sa30": _Own(-0.146184, -1.875876, 1.752684, 0.000279, -1.994229),
    },
)


def _predict(setting: _Setting, measure: str, earthquake: Earthquake, rupture_km: Value, vs30: Value) -> Lognormal:
    pga_on_rock = np.exp(_source_and_path(setting, "pga", earthquake, rupture_km) + _site("pga", _ROCK_VS30, 0))
    ln_median = _source_and_path(setting, measure, earthquake, rupture_km) + _site(measure, vs30, pga_on_rock)
    return Lognormal(ln_median, _SHARED[measure].tau, _SHARED[measure].phi)


def _source_and_path(setting: _Setting, measure: str, earthquake: Earthquake, rupture_km: Value) -> Floats:
    shared, own, magnitude = _SHARED[measure], setting.rows[measure], earthquake.magnitude
    size = own.theta4 * (magnitude - _REFERENCE_MAGNITUDE)
    size += (shared.theta5 - own.theta4) * _beyond(magnitude - setting.break_magnitude, _MAGNITUDE_SMOOTHING)
    past_break_km = _beyond(earthquake.top_km - setting.break_depth_km - own.break_shift_km, _DEPTH_SMOOTHING_KM)
    depth = own.theta9 * (earthquake.top_km - past_break_km - setting.reference_depth_km)
    saturation_km = 10 ** (shared.nft1 + shared.nft2 * (magnitude - _REFERENCE_MAGNITUDE))
    spreading = (own.theta2 + shared.theta3 * magnitude) * np.log(rupture_km + saturation_km)
    return np.asarray(own.theta1 + size + depth + spreading + shared.theta6 * rupture_km)


def _beyond(excess: Value, smoothing: float) -> Floats:
    """max(excess, 0), with its corner rounded."""
    return np.asarray(smoothing * np.logaddexp(0, excess / smoothing))


def _site(measure: str, vs30: Value, pga_on_rock_g: Value) -> Floats:
    row = _SHARED[measure]
    return site_term(vs30 / row.k1, row.theta7, row.k2, pga_on_rock_g)


_RANGE = "The subduction models have no term for the back-arc, and beyond 200 km a region's own decay may differ."
INTERFACE_MODEL = GroundMotionModel("Kuehn 2020", CITATION, "rupture", partial(_predict, _INTERFACE), range_note=_RANGE)
SLAB_MODEL = GroundMotionModel("Kuehn 2020", CITATION, "rupture", partial(_predict, _SLAB), range_note=_RANGE)
