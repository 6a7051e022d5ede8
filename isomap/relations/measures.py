"""The measures of ground motion and of the ground, and what a ground-motion model says of one."""

import math
from typing import NamedTuple

import numpy as np

from isomap.arrays import Floats
from isomap.errors import InputError

Value = Floats | float

# Spectral acceleration at 5% damping, by its period in s.
SPECTRAL_PERIODS = {"sa03": 0.3, "sa10": 1.0, "sa30": 3.0}
PEAKS = ("pga", "pgv")
MEASURES = (*PEAKS, *SPECTRAL_PERIODS)
UNITS = {"pga": "g", "pgv": "cm/s", "pgd": "cm", **dict.fromkeys(SPECTRAL_PERIODS, "g")}
LABELS = {
    **{name: name.upper() for name in ("pga", "pgv", "pgd")},
    **{name: f"SA({period:.1f} s)" for name, period in SPECTRAL_PERIODS.items()},
}
TITLES = {
    "pga": "Peak ground acceleration",
    "pgv": "Peak ground velocity",
    "pgd": "Peak ground displacement",
    **{name: f"Spectral acceleration at {period:.1f} s" for name, period in SPECTRAL_PERIODS.items()},
}
# The others that tell most about each measure, the best first.
LIKEST = {
    "pga": ("sa03", "pgv", "sa10"),
    "pgv": ("sa10", "sa03", "pga", "sa30"),
    "sa03": ("pga", "pgv", "sa10"),
    "sa10": ("pgv", "sa30", "sa03", "pga"),
    "sa30": ("sa10", "pgv", "sa03", "pga"),
}
# No real ground lies outside these, in m/s.
POSSIBLE_VS30 = (30, 5000)


class Lognormal(NamedTuple):
    """In natural logarithms: the median in g or cm/s, and its deviation between earthquakes and within one."""

    ln_median: Floats
    tau: Value
    phi: Value

    @property
    def sigma(self) -> Floats:
        return np.asarray(np.hypot(self.tau, self.phi))


def larger_over_mean(measure: str) -> float:
    """The larger horizontal component over the geometric mean, or RotD50 (Beyer and Bommer 2006, BSSA 96(4A)).

    >>> larger_over_mean("pga"), round(larger_over_mean("sa03"), 3)
    (1.1, 1.141)
    """
    if measure not in SPECTRAL_PERIODS:
        return 1.1
    return float(np.interp(math.log(SPECTRAL_PERIODS[measure]), np.log([0.15, 0.8]), [1.1, 1.2]))


def times_in_words(log_ratio: float) -> str:
    """
    >>> times_in_words(-4.54), times_in_words(1)
    ('35,000 times lower', '10 times higher')
    """
    factor = float(f"{10 ** abs(log_ratio):.2g}")
    return f"{factor:,.0f} times {'lower' if log_ratio < 0 else 'higher'}"


def possible_vs30(vs30: Floats) -> Floats:
    """NaN in place of whatever cannot be a Vs30, such as the zero of a gap."""
    return np.where((vs30 >= POSSIBLE_VS30[0]) & (vs30 <= POSSIBLE_VS30[1]), vs30, np.nan)


def require_vs30(vs30: Floats) -> Floats:
    """Each a possible Vs30, or NaN."""
    impossible = vs30[np.isnan(possible_vs30(vs30)) & ~np.isnan(vs30)]
    if impossible.size:
        raise InputError("Vs30 is in m/s, from {} to {:,}, not {:g}.".format(*POSSIBLE_VS30, impossible[0]))
    return vs30
