"""The measures of ground motion and of the ground."""

import math
from typing import NamedTuple

import numpy as np

from isomap.arrays import Floats
from isomap.errors import InputError

Value = Floats | float


class Measure(NamedTuple):
    label: str
    title: str
    unit: str
    # Of recordings, in the table of sites; None for a measure that only a table of conversion gives.
    column: str | None = None
    # isomap's own limit for a recording, in its unit. It lies beyond anything yet measured.
    ceiling: float = math.inf
    # The other measures that tell most about it, the best first.
    substitutes: tuple[str, ...] = ()
    # In s, for a spectral acceleration at 5% damping.
    period: float | None = None


def _spectral(name: str, period: float, substitutes: tuple[str, ...]) -> Measure:
    title = f"Spectral acceleration at {period:.1f} s"
    return Measure(f"SA({period:.1f} s)", title, "g", f"{name}_g", 20, substitutes, period)


MEASURE_TABLE = {
    "pga": Measure("PGA", "Peak ground acceleration", "g", "pga_g", 5, ("sa03", "pgv", "sa10")),
    "pgv": Measure("PGV", "Peak ground velocity", "cm/s", "pgv_cms", 600, ("sa10", "sa03", "pga", "sa30")),
    "pgd": Measure("PGD", "Peak ground displacement", "cm"),
    "sa03": _spectral("sa03", 0.3, ("pga", "pgv", "sa10")),
    "sa10": _spectral("sa10", 1.0, ("pgv", "sa30", "sa03", "pga")),
    "sa30": _spectral("sa30", 3.0, ("sa10", "pgv", "sa03", "pga")),
}
# Those that instruments record and ground-motion models predict.
MEASURES = tuple(name for name, measure in MEASURE_TABLE.items() if measure.column)
SPECTRAL_PERIODS = {name: measure.period for name, measure in MEASURE_TABLE.items() if measure.period}
PEAKS = tuple(name for name in MEASURES if name not in SPECTRAL_PERIODS)
UNITS = {name: measure.unit for name, measure in MEASURE_TABLE.items()}
LABELS = {name: measure.label for name, measure in MEASURE_TABLE.items()}
# No real ground lies outside these, in m/s.
POSSIBLE_VS30 = (30, 5000)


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
