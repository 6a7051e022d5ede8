"""Intensity prediction equations: intensity from magnitude, distance in km and depth in km."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from isomap.arrays import Floats
from isomap.relations.setting import Setting

Value = Floats | float


@dataclass(frozen=True)
class Attenuation:
    """`sigma` is the scatter of single sites. Unless `has_own_range`, the magnitudes and distance are stand-ins."""

    name: str
    citation: str
    distance: Literal["epicentral", "rupture"]
    intensity: Callable[[Value, Floats, float], Floats]
    magnitudes: tuple[float, float]
    farthest_km: float
    sigma: Callable[[Floats, float], Floats] | None = None
    scale: str = "mmi"
    magnitude_type: str = "Mw"
    settings: tuple[Setting, ...] = ("crust",)
    region: str = "Global"
    has_own_range: bool = True
    note: str = ""
    # Others that measure from the rupture take the hypocentre where none is given.
    needs_fault: bool = False

    def estimate(self, magnitude: float, distance: Floats, depth: float) -> Floats:
        """Two rows: the intensity, and its sigma or zero."""
        sigma = self.sigma(distance, depth) if self.sigma else np.zeros(len(distance))
        return np.array([self.intensity(magnitude, distance, depth), sigma])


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


_ALLEN = "Allen, Wald and Worden 2012, J. Seismology 16, 409-433"
_ATKINSON = "Atkinson, Worden and Wald 2014, BSSA 104(6), 3084-3093"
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
            sigma=lambda distance, depth: 0.72 + 0.23 / (1 + (distance / 44.7) ** 2),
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
            sigma=lambda distance, depth: 0.82 + 0.37 / (1 + (distance**2 + depth**2) / 22.9**2),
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
            300,
            region="Eastern North America",
        ),
        Attenuation(
            "bakun-wentworth1997",
            "Bakun and Wentworth 1997, BSSA 87(6), 1502-1521",
            "epicentral",
            _bakun_wentworth,
            _CRUSTAL_MAGNITUDES,
            150,
            region="California",
            has_own_range=False,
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
