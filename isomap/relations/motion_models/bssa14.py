"""The ground-motion model of Boore, Stewart, Seyhan and Atkinson 2014, for shallow earthquakes in active crust.

    ln Y = e + m(M) + [c1 + c2 (M - 4.5)] ln R + c3 (R - 1) + ln F(Vs30),    R = sqrt(Rjb² + h²)

Y is RotD50 in g, or in cm/s for PGV. This is the global form, with no basin term.
"""

from typing import NamedTuple

import numpy as np

from isomap.arrays import Floats
from isomap.relations.measures import Value
from isomap.relations.motion_models.interface import ROCK_VS30, Earthquake, GroundMotionModel, Lognormal

CITATION = "Boore, Stewart, Seyhan and Atkinson 2014, Earthquake Spectra 30(3), 1057"

_REFERENCE_MAGNITUDE = 4.5
# In m/s, in the exponent of the nonlinear site term.
_NONLINEAR_VS30 = 360
# In g.
_F3 = 0.1
# The deviations change between these magnitudes.
_SIGMA_MAGNITUDES = (4.5, 5.5)
# phi changes between these values, in m/s.
_PHI_VS30 = (225, 300)


class _Source(NamedTuple):
    unspecified: float
    strike_slip: float
    normal: float
    reverse: float
    e4: float
    e5: float
    e6: float
    hinge: float


class _Path(NamedTuple):
    c1: float
    c2: float
    c3: float
    h: float


class _Site(NamedTuple):
    c: float
    vc: float
    f4: float
    f5: float


class _Scatter(NamedTuple):
    tau: tuple[float, float]
    phi: tuple[float, float]
    far_gain: float
    far_km: tuple[float, float]
    soft_loss: float


_SOURCE_ROWS = {
    "pga": _Source(0.4473, 0.4856, 0.2459, 0.4539, 1.431, 0.05053, -0.1662, 5.5),
    "pgv": _Source(5.037, 5.078, 4.849, 5.033, 1.073, -0.1536, 0.2252, 6.2),
    "sa03": _Source(1.2217, 1.2401, 1.0246, 1.2653, 0.95676, -0.1959, -0.092855, 6.14),
    "sa10": _Source(0.3932, 0.4218, 0.207, 0.4124, 1.5004, -0.18983, 0.17895, 6.2),
    "sa30": _Source(-1.1898, -1.142, -1.23, -1.2664, 2.1323, -0.04332, 0.62694, 6.2),
}
_PATH_ROWS = {
    "pga": _Path(-1.134, 0.1917, -0.008088, 4.5),
    "pgv": _Path(-1.243, 0.1489, -0.00344, 5.3),
    "sa03": _Path(-1.0948, 0.13388, -0.005475, 4.93),
    "sa10": _Path(-1.193, 0.10248, -0.00121, 5.74),
    "sa30": _Path(-1.2179, 0.097638, 0, 6.93),
}
_SITE_ROWS = {
    "pga": _Site(-0.6, 1500, -0.15, -0.00701),
    "pgv": _Site(-0.84, 1300, -0.1, -0.00844),
    "sa03": _Site(-0.84165, 1308.47, -0.21912, -0.0067),
    "sa10": _Site(-1.05, 1109.95, -0.10521, -0.00844),
    "sa30": _Site(-1.0112, 922.43, -0.013577, -0.00183),
}
_SCATTER_ROWS = {
    "pga": _Scatter((0.398, 0.348), (0.695, 0.495), 0.1, (110, 270), 0.07),
    "pgv": _Scatter((0.401, 0.346), (0.644, 0.552), 0.082, (105, 272), 0.08),
    "sa03": _Scatter((0.363, 0.229), (0.675, 0.561), 0.138, (103.15, 268.59), 0.05),
    "sa10": _Scatter((0.498, 0.298), (0.553, 0.625), 0.098, (116.39, 270), 0.02),
    "sa30": _Scatter((0.537, 0.344), (0.534, 0.619), 0.088, (130.36, 195), 0),
}


def bssa14(measure: str, magnitude: Value, rjb_km: Value, vs30: Value, rake: float | None = None) -> Lognormal:
    """`rjb_km` is the distance to the rupture seen from above, and `vs30` is in m/s. Arrays broadcast.

    >>> round(float(np.exp(bssa14("pga", 6, 0, 760, rake=0).ln_median)), 3)
    0.407
    """
    pga_on_rock = np.exp(ln_on_rock("pga", magnitude, rjb_km, rake))
    ln_median = ln_on_rock(measure, magnitude, rjb_km, rake) + ln_site_factor(measure, vs30, pga_on_rock)
    return Lognormal(ln_median, *deviations(measure, magnitude, rjb_km, vs30))


def ln_on_rock(measure: str, magnitude: Value, rjb_km: Value, rake: float | None) -> Floats:
    """The median at a Vs30 of 760 m/s."""
    source, path = _SOURCE_ROWS[measure], _PATH_ROWS[measure]
    excess = magnitude - source.hinge
    size = np.where(excess <= 0, source.e4 * excess + source.e5 * excess**2, source.e6 * excess)
    distance = np.sqrt(np.square(rjb_km) + path.h**2)
    spreading = (path.c1 + path.c2 * (magnitude - _REFERENCE_MAGNITUDE)) * np.log(distance)
    return np.asarray(_style_term(source, rake) + size + spreading + path.c3 * (distance - 1))


def ln_site_factor(measure: str, vs30: Value, pga_on_rock_g: Value) -> Floats:
    site = _SITE_ROWS[measure]
    linear = site.c * np.log(np.minimum(vs30, site.vc) / ROCK_VS30)
    softness = np.exp(site.f5 * (np.minimum(vs30, ROCK_VS30) - _NONLINEAR_VS30))
    f2 = site.f4 * (softness - np.exp(site.f5 * (ROCK_VS30 - _NONLINEAR_VS30)))
    return np.asarray(linear + f2 * np.log1p(pga_on_rock_g / _F3))


def _style_term(source: _Source, rake: float | None) -> float:
    if rake is None:
        return source.unspecified
    rake = (rake + 180) % 360 - 180
    if not 30 < abs(rake) < 150:
        return source.strike_slip
    return source.reverse if rake > 0 else source.normal


def deviations(measure: str, magnitude: Value, rjb_km: Value, vs30: Value) -> tuple[Value, Floats]:
    """Between earthquakes and within one, in natural logarithms."""
    scatter = _SCATTER_ROWS[measure]
    tau, phi = (np.interp(magnitude, _SIGMA_MAGNITUDES, ends) for ends in (scatter.tau, scatter.phi))
    gain = np.interp(np.log(np.maximum(rjb_km, 1)), np.log(scatter.far_km), (0, scatter.far_gain))
    loss = np.interp(np.log(vs30), np.log(_PHI_VS30), (scatter.soft_loss, 0))
    return tau, np.asarray(phi + gain - loss)


def _predict(measure: str, earthquake: Earthquake, rjb_km: Value, vs30: Value) -> Lognormal:
    return bssa14(measure, earthquake.magnitude, rjb_km, vs30, earthquake.rake)


def _on_rock(measure: str, earthquake: Earthquake, rjb_km: Value) -> Floats:
    return ln_on_rock(measure, earthquake.magnitude, rjb_km, earthquake.rake)


MODEL = GroundMotionModel(
    "BSSA14",
    CITATION,
    "joyner-boore",
    predict=_predict,
    on_rock=_on_rock,
    range_note="BSSA14 holds for M 3 to 8.5 within 300 km, and is extrapolated beyond.",
)
