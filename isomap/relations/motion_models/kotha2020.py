"""The ground-motion model of Kotha, Weatherill, Bindi and Cotton 2020 for Europe's crust, as adapted for ESHM20.

    ln Y = e1 + b(M) + [c1 + c2 (M - 4.5)] ln(R / R0) + c3 (R - R0) / 100 + d0 + d1 ln min(Vs30, 1100)
    b(M) = b1 (M - 5.7) + b2 (M - 5.7)² up to M 5.7, and b3 (M - 5.7) above
    R = sqrt(Rjb² + h²),    R0 = sqrt(30² + h²)

Y is RotD50, published in cm/s² and returned in g, or in cm/s for PGV. h is 4, 8 or 12 km, by the depth of the
hypocentre. This is the central branch, with no regional decay, for a Vs30 that is inferred and not measured. The
coefficients are the authors', as the OpenQuake engine 3.26 has them.
"""

from typing import NamedTuple

import numpy as np

from isomap.arrays import Floats
from isomap.relations.curves import G_CMS2
from isomap.relations.measures import UNITS, Value
from isomap.relations.motion_models.interface import ROCK_VS30, Earthquake, GroundMotionModel, Lognormal
from isomap.relations.motion_models.small_magnitudes import scaled_below

CITATION = (
    "Kotha, Weatherill, Bindi and Cotton 2020, Bull. Earthquake Eng. 18, 4091, "
    "as adapted for ESHM20 by Weatherill, Kotha and Cotton 2020"
)

_HINGE_MAGNITUDE = 5.7
_REFERENCE_MAGNITUDE = 4.5
_REFERENCE_KM = 30.0
# In m/s.
_STIFFEST_VS30 = 1100
# The deepest hypocentre of the shallow class and of the middle one, and h in each of the three classes.
_CLASS_FLOORS_KM = (10.0, 20.0)
_H_KM = (4.0, 8.0, 12.0)
# isomap's own: the depth, below a class's floor, over which h rises to that of the next.
_TAPER_KM = 3.0
# The deviations are linear between these magnitudes, and constant beyond.
_TAU_MAGNITUDES = (4.5, 5.0, 5.5, 6.5)
_PHI_MAGNITUDES = (5.0, 6.5)


class _Median(NamedTuple):
    e1: float
    b1: float
    b2: float
    b3: float
    c1: float
    c2: float
    c3: float
    d0: float
    d1: float


class _Scatter(NamedTuple):
    tau: tuple[float, float, float, float]
    # At one station, and between stations.
    phi0: tuple[float, float]
    phi_s2s: float


_MEDIAN_ROWS = {
    "pga": _Median(3.937823, 2.065732, 0.304988, 0.444774, -1.497875, 0.281241, -0.609876, 1.882582, -0.296563),
    "pgv": _Median(1.119122, 2.557711, 0.353267, 0.879840, -1.419313, 0.270681, -0.304426, 2.784015, -0.437910),
    "sa03": _Median(4.652523, 2.092786, 0.194930, 0.557035, -1.240713, 0.137001, -0.660466, 2.199136, -0.346345),
    "sa10": _Median(3.369820, 2.742498, 0.256784, 0.896648, -1.124434, 0.085438, -0.317466, 3.494732, -0.550160),
    "sa30": _Median(1.582592, 3.446408, 0.454952, 1.313954, -1.156645, 0.149490, -0.149051, 3.490133, -0.549167),
}
_ACCELERATION_TAU = (0.4518, 0.4270, 0.3863, 0.3508)
_SCATTER_ROWS = {
    "pga": _Scatter(_ACCELERATION_TAU, (0.46719, 0.36079), 0.51607),
    "pgv": _Scatter((0.3733, 0.3639, 0.3434, 0.3236), (0.44654, 0.38340), 0.42678),
    "sa03": _Scatter(_ACCELERATION_TAU, (0.48217, 0.33936), 0.51454),
    "sa10": _Scatter(_ACCELERATION_TAU, (0.42666, 0.34207), 0.49405),
    "sa30": _Scatter(_ACCELERATION_TAU, (0.39085, 0.36192), 0.47625),
}


def kotha2020(measure: str, magnitude: Value, rjb_km: Value, depth_km: Value, vs30: Value) -> Lognormal:
    """As published, with steps at hypocentres 10 and 20 km deep. `vs30` is in m/s. Arrays broadcast.

    >>> round(float(np.exp(kotha2020("pga", 4, 20, 5, 300).ln_median)), 5)
    0.00925
    """
    ln_median = _ln_median(measure, magnitude, rjb_km, _published_h_km(depth_km), vs30)
    return Lognormal(ln_median, *_deviations(measure, magnitude))


def _published_h_km(depth_km: Value) -> Floats:
    return np.asarray(np.take(_H_KM, np.digitize(depth_km, _CLASS_FLOORS_KM, right=True)))


def _continuous_h_km(depth_km: Value) -> Floats:
    """Each taper lies wholly below its step, since 10 km is the commonest depth in catalogues."""
    (upper, lower), (shallow, middle, deep) = _CLASS_FLOORS_KM, _H_KM
    depths_km = (upper, upper + _TAPER_KM, lower, lower + _TAPER_KM)
    return np.asarray(np.interp(depth_km, depths_km, (shallow, middle, middle, deep)))


def _ln_median(measure: str, magnitude: Value, rjb_km: Value, h_km: Floats, vs30: Value) -> Floats:
    row = _MEDIAN_ROWS[measure]
    excess = magnitude - _HINGE_MAGNITUDE
    size = np.where(excess <= 0, row.b1 * excess + row.b2 * excess**2, row.b3 * excess)
    distance, reference = np.sqrt(np.square(rjb_km) + h_km**2), np.hypot(_REFERENCE_KM, h_km)
    spreading = (row.c1 + row.c2 * (magnitude - _REFERENCE_MAGNITUDE)) * np.log(distance / reference)
    absorption = row.c3 / 100 * (distance - reference)
    site = row.d0 + row.d1 * np.log(np.minimum(vs30, _STIFFEST_VS30))
    ln_unit = np.log(G_CMS2) if UNITS[measure] == "g" else 0.0
    return np.asarray(row.e1 - ln_unit + size + site + spreading + absorption)


def _deviations(measure: str, magnitude: Value) -> tuple[Value, Value]:
    scatter = _SCATTER_ROWS[measure]
    phi = np.hypot(np.interp(magnitude, _PHI_MAGNITUDES, scatter.phi0), scatter.phi_s2s)
    return np.interp(magnitude, _TAU_MAGNITUDES, scatter.tau), phi


def _predict(measure: str, earthquake: Earthquake, rjb_km: Value, vs30: Value) -> Lognormal:
    ln_median = _ln_median(measure, earthquake.magnitude, rjb_km, _continuous_h_km(earthquake.depth_km), vs30)
    return Lognormal(ln_median, *_deviations(measure, earthquake.magnitude))


def _on_rock(measure: str, earthquake: Earthquake, rjb_km: Value) -> Floats:
    return _ln_median(measure, earthquake.magnitude, rjb_km, _continuous_h_km(earthquake.depth_km), ROCK_VS30)


_UNSCALED = GroundMotionModel(
    "Kotha 2020",
    CITATION,
    "joyner-boore",
    predict=_predict,
    on_rock=_on_rock,
    range_note=(
        "Kotha 2020 is for shallow earthquakes in Europe, and its ground answers linearly however strong the shaking. "
        "Its term for depth is as published, except that it rises evenly from 10 to 13 km and from 20 to 23 km in "
        "place of two steps."
    ),
)
# Over the source, the published PGA rises again as the magnitude falls below 3.3.
MODEL = scaled_below(3.5, _UNSCALED)
