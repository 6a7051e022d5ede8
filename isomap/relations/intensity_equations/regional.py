"""Intensity prediction equations for one region. R is in km, and h is the depth in km.

No range of validity was at hand for any of them, so each has a stand-in. Each borrows its sigma: those published are
mostly well under the scatter of single sites, and would give probabilities that do not hold.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from isomap.arrays import Floats
from isomap.relations.intensity_equations.general import Attenuation, Value, borrowed_sigma
from isomap.relations.setting import Setting

Equation = Callable[[Value, Floats, float], Floats]

SUBDUCTION_FARTHEST_KM = 1500
# Magnitudes and km. For the crust they span the ranges of Atkinson et al. 2014 and Allen et al. 2012. For subduction
# they hold the felt area of the largest earthquakes of each kind.
_STAND_IN_RANGES: dict[Setting, tuple[tuple[float, float], float]] = {
    "crust": ((3.0, 7.9), 300),
    "interface": ((5.0, 9.0), SUBDUCTION_FARTHEST_KM),
    "slab": ((5.0, 7.9), SUBDUCTION_FARTHEST_KM),
}
# Most of these equations grow without limit towards the hypocentre.
_NEAREST_KM = 1.0


def hypocentral_km(epicentral: Floats, depth: float) -> Floats:
    return np.asarray(np.hypot(epicentral, max(depth, _NEAREST_KM)))


def _log_linear(c1: float, c2: float, spreading: float, absorption: float = 0.0) -> Equation:
    """I = c1 + c2 M + spreading log10 R + absorption R, where R is hypocentral."""

    def intensity(magnitude: Value, epicentral: Floats, depth: float) -> Floats:
        r = hypocentral_km(epicentral, depth)
        return np.asarray(c1 + c2 * magnitude + spreading * np.log10(r) + absorption * r)

    return intensity


def _musson(c1: float, c2: float, spreading: float) -> Equation:
    """I = c1 + c2 M + spreading ln R."""
    return _log_linear(c1, c2, spreading * np.log(10))


def _lolli(magnitude: Value, epicentral: Floats, depth: float) -> Floats:
    h = 4.49
    d = np.hypot(epicentral, h)
    return np.asarray(-2.578 + 1.867 * magnitude - 0.0081 * (d - h) - 1.072 * np.log(d / h))


def _faccioli_cauzzi(magnitude: Value, epicentral: Floats, depth: float) -> Floats:
    return np.asarray(1.0157 + 1.2566 * magnitude - 0.6547 * np.log(np.hypot(epicentral, 2)))


def _bindi(a1: float, a2: float, a3: float, a4: float, fixed_depth: float | None = None) -> Equation:
    """I = a1 M + a2 - a3 log10(R / h) - a4 (R - h)."""

    def intensity(magnitude: Value, epicentral: Floats, depth: float) -> Floats:
        h = fixed_depth or max(depth, _NEAREST_KM)
        r = np.hypot(epicentral, h)
        return np.asarray(a1 * magnitude + a2 - a3 * np.log10(r / h) - a4 * (r - h))

    return intensity


def _ecos(alpha: float, beta: float, a: float, b: float) -> Equation:
    """I = (M - beta) / alpha + a ln(R / 30) + b (R - 30)."""

    def intensity(magnitude: Value, epicentral: Floats, depth: float) -> Floats:
        r = hypocentral_km(epicentral, depth)
        return np.asarray((magnitude - beta) / alpha + a * np.log(r / 30) + b * (r - 30))

    return intensity


def _leonard(magnitude: Value, distance: Floats, depth: float) -> Floats:
    saturation = 1 + 1.1 * np.exp(magnitude - 5)
    return np.asarray(3.5 + 1.05 * magnitude - 1.09 * np.log(np.hypot(distance, saturation)))


def _atkinson_wald(c: tuple[float, ...], h: float, transition: float) -> Equation:
    """I = c1 + c2 (M - 6) + c3 (M - 6)² + c4 log10 R + c5 R + c6 B + c7 M log10 R, with B = log10(R / Rt) beyond Rt."""
    c1, c2, c3, c4, c5, c6, c7 = c

    def intensity(magnitude: Value, distance: Floats, depth: float) -> Floats:
        r = np.hypot(distance, h)
        source = c1 + c2 * (magnitude - 6) + c3 * (magnitude - 6) ** 2
        beyond = np.log10(np.maximum(r / transition, 1))
        return np.asarray(source + (c4 + c7 * magnitude) * np.log10(r) + c5 * r + c6 * beyond)

    return intensity


def _dowrick_shallow(reverse: int = 0, strike_slip: int = 0, volcanic: int = 0, interface: int = 0) -> Equation:
    """Each flag is 0 or 1. It is for ground of Vs30 360 to 760 m/s, where the site term is zero."""

    def intensity(magnitude: Value, epicentral: Floats, depth: float) -> Floats:
        d = np.cbrt(hypocentral_km(epicentral, depth) ** 3 + 10.28**3)
        source = 4.74 + (1.23 + 0.042 * reverse + 0.292 * volcanic) * magnitude + 0.007 * depth - 0.42 * interface
        return np.asarray(source + (-3.613 + 0.100 * strike_slip - 1.76 * volcanic) * np.log10(d))

    return intensity


def _dowrick_slab(magnitude: Value, epicentral: Floats, depth: float) -> Floats:
    return np.asarray(3.76 + 1.48 * magnitude - 3.50 * np.log10(hypocentral_km(epicentral, depth)) + 0.0031 * depth)


def _row(
    name: str, citation: str, region: str, scale: str, equation: Equation, setting: Setting = "crust", **more: Any
) -> Attenuation:
    distance = more.pop("distance", "epicentral")
    sigma = borrowed_sigma(distance, scale, more.pop("bias", 0.0))
    facts = {"scale": scale, "settings": (setting,), "region": region, "has_own_range": False, **more}
    return Attenuation(name, citation, distance, equation, *_STAND_IN_RANGES[setting], sigma, **facts)


_BINDI = ("Bindi et al. 2011, GJI 187, 327", "Central Asia", "msk")
_ECOS = ("ECOS-09, the Earthquake Catalogue of Switzerland, appendix D", "Switzerland", "ems98")
_ATKINSON_WALD = "Atkinson and Wald 2007"
DOWRICK_CITATION = "Dowrick and Rhoades 2005, Bull. NZSEE 38(4), 185-214"
_DOWRICK = (DOWRICK_CITATION, "New Zealand", "mmi")
_ONE_WITNESS = "The coefficients come from one other program."
_SURFACE_WAVE = "Its magnitude is probably a surface-wave one."
_CANTERBURY = "The crustal form was 1.2 degrees too high in Canterbury."

REGIONAL = {
    model.name: model
    for model in (
        _row(
            "lolli2024",
            "Lolli, Gasperini and Vannucci 2024, SRL 95(4), 2399",
            "Italy",
            "mcs",
            _lolli,
            note="No better than allen2012 on 11 Italian earthquakes.",
        ),
        _row(
            "faccioli-cauzzi2006",
            "Faccioli and Cauzzi 2006, First European Conference on Earthquake Engineering and Seismology, paper 569",
            "Italy",
            "mcs",
            _faccioli_cauzzi,
            note="It decays too slowly: about 1.5 degrees too high within 300 km, and 0.8 within 50 km.",
            bias=1.5,
        ),
        _row(
            "baumont2018",
            "Baumont et al. 2018, BEE 16, 2285; variant 2.2.1.0, high attenuation",
            "France",
            "msk",
            _log_linear(2.400, 1.301, -2.544, -0.00514),
        ),
        _row("bindi2011", *_BINDI, _bindi(0.898, 1.215, 1.809, 0.003447), note=_SURFACE_WAVE),
        _row("bindi2011-fixed-depth", *_BINDI, _bindi(1.049, 0.686, 2.706, 0.0001811, 15), note=_SURFACE_WAVE),
        _row("ecos2009", *_ECOS, _ecos(0.7725, 1.0363, -0.67755, -0.00174)),
        _row("ecos2009-top-degrees", *_ECOS, _ecos(0.732, 1.132, -0.4834, -0.00179), note="Fitted to the top three."),
        _row("ecos2009-free-depth", *_ECOS, _ecos(0.7364, 1.1568, -0.69182, -0.00084)),
        _row(
            "musson2005",
            "Musson 2005, J. Seismology 9, 73",
            "United Kingdom",
            "ems98",
            _musson(3.31, 1.28, -1.22),
            magnitude_type="ML",
        ),
        _row(
            "musson2013",
            "Musson 2013, British Geological Survey report OR/13/029",
            "United Kingdom",
            "ems98",
            _musson(3.50, 1.28, -1.18),
        ),
        _row(
            "szeliga2010",
            "Szeliga, Hough, Martin and Bilham 2010, BSSA 100(2), 570",
            "Himalaya",
            "ems98",
            _log_linear(6.05, 1.11, -3.91, -0.0006),
            note=_ONE_WITNESS,
        ),
        _row(
            "leonard2015",
            "Leonard 2015 (citation unconfirmed)",
            "Australia",
            "mmi",
            _leonard,
            distance="rupture",
            note=_ONE_WITNESS,
        ),
        _row(
            "atkinson-wald2007-california",
            _ATKINSON_WALD,
            "California",
            "mmi",
            _atkinson_wald((12.27, 2.27, 0.1304, -1.30, -0.000707, 1.95, -0.577), h=14, transition=30),
            distance="rupture",
        ),
        _row(
            "atkinson-wald2007-east",
            _ATKINSON_WALD,
            "Central and eastern United States",
            "mmi",
            _atkinson_wald((11.72, 2.36, 0.1155, -0.44, -0.002044, 2.31, -0.479), h=17, transition=80),
            distance="rupture",
            note=_ONE_WITNESS,
        ),
        _row("dowrick2005-strike-slip", *_DOWRICK, _dowrick_shallow(strike_slip=1), note=_CANTERBURY, bias=1.2),
        _row("dowrick2005-reverse", *_DOWRICK, _dowrick_shallow(reverse=1), note=_CANTERBURY, bias=1.2),
        _row("dowrick2005-normal", *_DOWRICK, _dowrick_shallow(), note=_CANTERBURY, bias=1.2),
        _row("dowrick2005-volcanic", *_DOWRICK, _dowrick_shallow(volcanic=1), note="For the Taupo volcanic zone."),
        _row(
            "dowrick2005-interface",
            *_DOWRICK,
            _dowrick_shallow(reverse=1, interface=1),
            note="About 0.7 degree too high on 10 earthquakes elsewhere.",
            bias=0.7,
            setting="interface",
        ),
        _row(
            "dowrick2005-slab",
            *_DOWRICK,
            _dowrick_slab,
            note="About 0.5 degree too high on 3 earthquakes elsewhere.",
            bias=0.5,
            setting="slab",
        ),
        _row(
            "barrientos1980",
            "Barrientos 1980",
            "Chile",
            "mmi",
            _log_linear(3.8461, 1.3844, -3.7355, -0.0006),
            magnitude_type="Ms",
            note=f"About 0.6 degree too high on 10 earthquakes, given Mw. {_ONE_WITNESS}",
            bias=0.6,
            setting="interface",
        ),
    )
}
