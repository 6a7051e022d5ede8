"""The ground-motion model of Yenier and Atkinson 2015, as adjusted to central and eastern North America.

    ln Y = size + stress + path + level + site,    R = sqrt(Rrup² + h²),    log10 h = 0.235 M - 0.405

    size   = e0 + e1 (M - Mh) + e2 (M - Mh)² up to Mh, and e0 + e3 (M - Mh) above
    stress = ln(Δσ / 100 bar) times a quartic in M, which differs below and above 100 bar
    ln Δσ  = 5.704 + min(0, 0.290 (depth - 10)) + min(0, 0.229 (M - 5))
    path   = -1.3 ln min(R, 50) - 0.5 ln max(R / 50, 1) + (b3 + b4 M) ln(R / sqrt(1 + h²)) + gamma Rrup
    level  = Ce + Δb ln min(R / 150, 1)

Y is the geometric mean of the horizontals in g, or in cm/s for PGV. The site term is BSSA14's, driven by this model's
PGA at 760 m/s. The model has no sigma, so isomap borrows BSSA14's. The coefficients are the authors', as the OpenQuake
engine 3.26 has them.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from isomap.arrays import Floats
from isomap.relations.measures import Value
from isomap.relations.motion_models import bssa14
from isomap.relations.motion_models.interface import Earthquake, GroundMotionModel, Lognormal
from isomap.relations.motion_models.small_magnitudes import scaled_below

CITATION = "Yenier and Atkinson 2015, BSSA 105"

_REFERENCE_STRESS_BAR = 100
# Geometric spreading turns here from that of body waves to that of surface waves.
_TRANSITION_KM = 50
_NEAR_SPREADING = -1.3
_FAR_SPREADING = -0.5
# The level is calibrated by distance within this.
_CALIBRATED_KM = 150


class _Size(NamedTuple):
    hinge: float
    e0: float
    e1: float
    e2: float
    e3: float


class _Stress(NamedTuple):
    """Each quartic starts with its constant: s0 to s4, and s5 to s9."""

    below: tuple[float, ...]
    above: tuple[float, ...]


class _Path(NamedTuple):
    b3: float
    b4: float
    gamma: float
    ce: float
    delta_b: float


_SIZE_ROWS = {
    "pga": _Size(5.85, 2.216, 0.6859, -0.1392, 0.7656),
    "pgv": _Size(5.90, 5.960, 1.030, -0.1651, 1.079),
    "sa03": _Size(5.85, 2.635, 0.8471, -0.3631, 0.8763),
    "sa10": _Size(6.45, 1.986, 1.340, -0.2456, 0.9829),
    "sa30": _Size(6.65, 0.5156, 1.908, -0.08979, 1.418),
}
_STRESS_ROWS = {
    "pga": _Stress((-2.132, 1.937, -0.504, 0.05824, -0.002498), (-1.444, 1.235, -0.2851, 0.03021, -0.001217)),
    "pgv": _Stress((-2.246, 1.951, -0.5181, 0.06139, -0.002725), (-1.758, 1.379, -0.3256, 0.035, -0.001425)),
    "sa03": _Stress((-0.3182, -0.1386, 0.1704, -0.0285, 0.001421), (2.245, -2.003, 0.6326, -0.07699, 0.003268)),
    "sa10": _Stress((1.066, -0.4552, 0.03739, 0.01033, -0.001084), (-4.473, 4.051, -1.274, 0.171, -0.008137)),
    "sa30": _Stress((-7.980, 6.643, -1.924, 0.2366, -0.01039), (-4.180, 3.317, -0.8862, 0.09888, -0.003853)),
}
_PATH_ROWS = {
    "pga": _Path(-0.6187, 0.06029, -0.004667, -0.25, 0.030),
    "pgv": _Path(-0.5785, 0.05737, -0.002792, -0.21, 0.052),
    "sa03": _Path(-0.2117, 0.005164, -0.003121, -0.25, 0.095),
    "sa10": _Path(-0.2974, 0.02765, -0.001259, -0.25, 0.095),
    "sa30": _Path(-0.5129, 0.06761, -0.001093, -0.25 + 0.39 * np.log(1.5), 0.095),
}


def yenier_atkinson2015(measure: str, magnitude: Value, rupture_km: Value, depth_km: Value, vs30: Value) -> Lognormal:
    """`depth_km` is that of the hypocentre, and `vs30` is in m/s. Arrays broadcast.

    >>> round(float(np.exp(yenier_atkinson2015("pga", 5, 10, 10, 760).ln_median)), 2)
    0.21
    """
    pga_on_rock = np.exp(_ln_on_rock("pga", magnitude, rupture_km, depth_km))
    site = bssa14.ln_site_factor(measure, vs30, pga_on_rock)
    # BSSA14's deviation depends on distance only beyond 100 km, where Rrup and Rjb are nearly the same.
    borrowed = bssa14.deviations(measure, magnitude, rupture_km, vs30)
    return Lognormal(_ln_on_rock(measure, magnitude, rupture_km, depth_km) + site, *borrowed)


def _ln_on_rock(measure: str, magnitude: Value, rupture_km: Value, depth_km: Value) -> Floats:
    source = _size(measure, magnitude) + _stress(measure, magnitude, depth_km)
    return np.asarray(source + _path_and_level(measure, magnitude, rupture_km))


def _size(measure: str, magnitude: Value) -> Floats:
    row = _SIZE_ROWS[measure]
    excess = magnitude - row.hinge
    return np.asarray(row.e0 + np.where(excess <= 0, row.e1 * excess + row.e2 * excess**2, row.e3 * excess))


def _stress(measure: str, magnitude: Value, depth_km: Value) -> Floats:
    row = _STRESS_ROWS[measure]
    ln_stress_bar = 5.704 + np.minimum(0, 0.290 * (depth_km - 10)) + np.minimum(0, 0.229 * (magnitude - 5))
    ln_ratio = ln_stress_bar - np.log(_REFERENCE_STRESS_BAR)
    return np.asarray(ln_ratio * np.where(ln_ratio <= 0, polyval(magnitude, row.below), polyval(magnitude, row.above)))


def _path_and_level(measure: str, magnitude: Value, rupture_km: Value) -> Floats:
    row = _PATH_ROWS[measure]
    h_km = 10 ** (0.235 * magnitude - 0.405)
    ln_distance = np.log(np.square(rupture_km) + h_km**2) / 2
    ln_near = np.minimum(ln_distance, np.log(_TRANSITION_KM))
    spreading = _NEAR_SPREADING * ln_near + _FAR_SPREADING * (ln_distance - ln_near)
    by_magnitude = (row.b3 + row.b4 * magnitude) * (ln_distance - np.log(np.hypot(1, h_km)))
    level = row.ce + row.delta_b * np.minimum(ln_distance - np.log(_CALIBRATED_KM), 0)
    return np.asarray(spreading + by_magnitude + row.gamma * rupture_km + level)


def _predict(measure: str, earthquake: Earthquake, rupture_km: Value, vs30: Value) -> Lognormal:
    return yenier_atkinson2015(measure, earthquake.magnitude, rupture_km, earthquake.depth_km, vs30)


def _on_rock(measure: str, earthquake: Earthquake, rupture_km: Value) -> Floats:
    return _ln_on_rock(measure, earthquake.magnitude, rupture_km, earthquake.depth_km)


_UNSCALED = GroundMotionModel(
    "Yenier-Atkinson 2015",
    CITATION,
    "rupture",
    predict=_predict,
    on_rock=_on_rock,
    range_note=(
        "Yenier-Atkinson 2015 is for central and eastern North America, and its deviation is borrowed from BSSA14. "
        "Beyond 300 km it ran several times too high on three earthquakes elsewhere."
    ),
)
# For a shallow source, the quartic of the stress term makes the motion rise again at the smallest magnitudes.
MODEL = scaled_below(3.0, _UNSCALED)
