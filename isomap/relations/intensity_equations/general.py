"""Intensity prediction equations: intensity from magnitude, distance in km and depth in km."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from isomap.arrays import Floats
from isomap.relations.scales import SCALES, equivalent
from isomap.relations.setting import Setting

Value = Floats | float
Distance = Literal["epicentral", "rupture"]

_ALLEN = "Allen, Wald and Worden 2012, J. Seismology 16, 409-433"
_ATKINSON = "Atkinson, Worden and Wald 2014, BSSA 104(6), 3084-3093"


@dataclass(frozen=True)
class Sigma:
    """The scatter of single sites about an equation, in its degrees, from its distance and the depth.

    Attributes:
        origin: Where it comes from, in words for the user.
        published_in: The citation, if it is taken from a paper unchanged.
    """

    at: Callable[[Floats, float], Floats]
    origin: str
    published_in: str | None = None

    def __call__(self, distance: Floats, depth: float) -> Floats:
        return self.at(distance, depth)


def _allen_rupture_sigma(distance: Floats, depth: float) -> Floats:
    return np.asarray(0.72 + 0.23 / (1 + (distance / 44.7) ** 2))


def _allen_hypocentral_sigma(epicentral: Floats, depth: float) -> Floats:
    return np.asarray(0.82 + 0.37 / (1 + (epicentral**2 + depth**2) / 22.9**2))


def _stable_sigma(epicentral: Floats, depth: float) -> Floats:
    """The published 0.5 is too small: the scatter is 0.43 between earthquakes, and 0.60 within one."""
    return np.full(np.shape(epicentral), 0.75)


def borrowed_sigma(distance: Distance = "epicentral", scale: str = "mmi", bias: float = 0.0) -> Sigma:
    """That of Allen et al. 2012 for a point source, for an equation that has no sigma of single sites.

    Args:
        distance, scale: Those of the equation.
        bias: By how many of its degrees it is known to miss. An interval holds only if that is added in quadrature.
    """
    per_mmi = float(np.ptp(equivalent([6, 7], SCALES["mmi"], SCALES[scale])))

    def sigma(distance_km: Floats, depth: float) -> Floats:
        # A rupture distance already holds the depth.
        in_mmi = _allen_hypocentral_sigma(distance_km, depth if distance == "epicentral" else 0.0)
        return np.asarray(np.hypot(per_mmi * in_mmi, bias))

    converted = f", times {per_mmi:g} for {SCALES[scale].label}" if per_mmi != 1 else ""
    widened = f", and widened for a bias of {bias:g}" if bias else ""
    return Sigma(sigma, f"Allen et al. 2012{converted}{widened}")


@dataclass(frozen=True)
class Attenuation:
    """Unless `has_own_range`, the magnitudes and distance are stand-ins."""

    name: str
    citation: str
    distance: Distance
    intensity: Callable[[Value, Floats, float], Floats]
    magnitudes: tuple[float, float]
    farthest_km: float
    sigma: Sigma = field(default_factory=borrowed_sigma)
    scale: str = "mmi"
    magnitude_type: str = "Mw"
    settings: tuple[Setting, ...] = ("crust",)
    region: str = "Global"
    has_own_range: bool = True
    note: str = ""
    # Others that measure from the rupture take the hypocentre where none is given.
    needs_fault: bool = False

    @property
    def has_own_sigma(self) -> bool:
        """Whether the equation's own authors published it."""
        return self.sigma.published_in == self.citation

    @property
    def sigma_note(self) -> str:
        return "Its sigma is published." if self.has_own_sigma else f"Its sigma is borrowed from {self.sigma.origin}."

    def estimate(self, magnitude: float, distance: Floats, depth: float) -> Floats:
        """Two rows: the intensity and its sigma."""
        return np.array([self.intensity(magnitude, distance, depth), self.sigma(distance, depth)])


def _allen_rupture(magnitude: Value, distance: Floats, depth: float) -> Floats:
    saturation = 1 + 0.813 * np.exp(magnitude - 5)
    return np.asarray(3.950 + 0.913 * magnitude - 1.107 * np.log(np.sqrt(distance**2 + saturation**2)))


def _allen_hypocentral(magnitude: Value, epicentral: Floats, depth: float) -> Floats:
    squared = epicentral**2 + depth**2
    saturation = -0.209 + 2.042 * np.exp(magnitude - 5)
    beyond_50 = 0.078 * np.log(np.maximum(np.sqrt(squared) / 50, 1))
    return np.asarray(2.085 + 1.428 * magnitude - 1.402 * np.log(np.sqrt(squared + saturation**2)) + beyond_50)


def _atkinson_west(magnitude: Value, epicentral: Floats, depth: float) -> Floats:
    r = np.sqrt(epicentral**2 + depth**2 + 14**2)
    log_r, beyond_50 = np.log10(r), np.log10(np.maximum(r / 50, 1))
    return np.asarray(
        0.309 + 1.864 * magnitude - 1.672 * log_r - 0.00219 * r + 1.77 * beyond_50 - 0.383 * magnitude * log_r
    )


def _atkinson_east(magnitude: Value, epicentral: Floats, depth: float) -> Floats:
    eastern = 0.7 + 0.001 * epicentral + 0.8 * np.log10(np.clip(epicentral, 50, 150) / 50)
    return np.asarray(_atkinson_west(magnitude, epicentral, depth) + eastern)


def _bakun_wentworth(magnitude: Value, epicentral: Floats, depth: float) -> Floats:
    return np.asarray(-3.29 + 1.68 * magnitude - 0.0206 * epicentral)


def _papazachos(magnitude: Value, epicentral: Floats, depth: float) -> Floats:
    return np.asarray(2.26 + 1.43 * magnitude - 3.59 * np.log10(epicentral + 6))


# No range was at hand for the last two, so they warn outside that of Allen et al.
_CRUSTAL_MAGNITUDES = (5.0, 7.9)

ATTENUATIONS = {
    model.name: model
    for model in (
        Attenuation(
            "allen2012-rrup",
            _ALLEN,
            "rupture",
            _allen_rupture,
            _CRUSTAL_MAGNITUDES,
            300,
            sigma=Sigma(_allen_rupture_sigma, "Allen et al. 2012", _ALLEN),
            settings=("crust", "interface"),
            needs_fault=True,
        ),
        Attenuation(
            "allen2012-rhypo",
            _ALLEN,
            "epicentral",
            _allen_hypocentral,
            _CRUSTAL_MAGNITUDES,
            300,
            sigma=Sigma(_allen_hypocentral_sigma, "Allen et al. 2012", _ALLEN),
            settings=("crust", "interface"),
        ),
        Attenuation(
            "atkinson2014", _ATKINSON, "epicentral", _atkinson_west, (3.0, 7.5), 300, region="Western North America"
        ),
        Attenuation(
            "atkinson2014-east",
            _ATKINSON,
            "epicentral",
            _atkinson_east,
            (3.0, 7.5),
            1000,
            sigma=Sigma(_stable_sigma, "the scatter about it of 34 earthquakes in stable continents, which is 0.75"),
            settings=("crust", "stable"),
            region="Eastern North America",
            note="It is untested above M 6.6, and may be used to 1,000 km.",
        ),
        Attenuation(
            "bakun-wentworth1997",
            "Bakun and Wentworth 1997, BSSA 87(6), 1502-1521",
            "epicentral",
            _bakun_wentworth,
            _CRUSTAL_MAGNITUDES,
            150,
            sigma=borrowed_sigma(bias=1.2),
            region="California",
            has_own_range=False,
            note="About 1.2 degrees too high on 2 Californian earthquakes.",
        ),
        Attenuation(
            "papazachos1997",
            "Papazachos and Papaioannou 1997, J. Seismology 1, 181-201 (coefficients unconfirmed)",
            "epicentral",
            _papazachos,
            _CRUSTAL_MAGNITUDES,
            300,
            region="Greece",
            has_own_range=False,
        ),
    )
}
