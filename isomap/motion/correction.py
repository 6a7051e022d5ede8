"""What the recordings add to the trend of one measure: its coefficients, and their kriged residuals."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from isomap.arrays import Bools, Floats
from isomap.kriging.covariance import heavy_tail_factor
from isomap.kriging.likelihood import Evaluation, spatial_blocks
from isomap.kriging.patchwork import covariance_solver_for
from isomap.kriging.system import KrigingData, Solver
from isomap.motion.prior_mean import GROUND, LEVEL, REPORTS, SPREADING, TERM_STDS
from isomap.motion.scatter import Residuals, Scatter

_BLOCK_SIZE = 400
# Each measure has a system of its own, so patches pay sooner than they do for intensity.
_MOST_EXACT = 1000
_WEIGHINGS = 3
_NO_WEIGHT_VARIANCE = 1e4
# The number of stations that the scatter's prior counts as.
_PRIOR_STATIONS = 10
# The scatter is itself estimated, so with n stations its variance is raised: variance *= 1 + this / (n + prior).
_ESTIMATION_PENALTY = 4
# The level is among the trend's terms, so what remains has a mean of zero.
_MEAN_PRECISION = 1e9


@dataclass(frozen=True, eq=False)
class Recordings:
    """Recordings less the trend's mean, with its terms."""

    points: Floats
    values: Floats
    basis: Floats
    # Variance beyond that of an ordinary station.
    extra_noise: Floats


class Withheld(NamedTuple):
    """Each recording less what the others say of it, and the deviation of that for a sound station."""

    error: Floats
    std: Floats


class Correction:
    def __init__(
        self, recordings: Recordings, phi: float, is_faulty: Callable[[Withheld], Bools] | None = None
    ) -> None:
        """`is_faulty` serves the search for faulty instruments. Those that it names count for nothing."""
        self._recordings, self.values, self._is_faulty = recordings, recordings.values, is_faulty
        self._blocks = spatial_blocks(recordings.points, math.ceil(len(self) / _BLOCK_SIZE))
        self._inflation: Floats = np.zeros(len(self))
        # The usual scatter weighs them first, since wild recordings would widen a fitted one and hide in it.
        self.scatter = Scatter(phi)
        for _ in range(_WEIGHINGS):
            self._weigh()
        self.scatter = self.scatter.fitted(self._residuals)
        self._weigh()
        self.scatter = self.scatter.fitted(self._residuals)
        found = self.scatter.likelihood(self._residuals)
        self.withheld, self._coefficients = self._withheld(found), found.coefficients
        # The mean trend, then columns whose sum of squares is the trend's variance.
        self._to_columns = np.column_stack([found.coefficients, np.linalg.cholesky(found.coefficient_covariance)])

    def __len__(self) -> int:
        return len(self.values)

    @property
    def parameters(self) -> dict[str, float]:
        """In log10 and km. A share is that of the prior's own term that the recordings bear out."""
        return {
            "level": float(self._coefficients[LEVEL] * self._recordings.basis[:, LEVEL].mean()),
            "decay_per_decade": float(self._coefficients[SPREADING] * TERM_STDS[SPREADING]),
            "ground_share": self.share_of(GROUND),
            "reports_share": self.share_of(REPORTS),
            **self.scatter.parameters,
        }

    def share_of(self, term: int) -> float:
        return float(1 + self._coefficients[term] * TERM_STDS[term])

    def at(self, points: Floats, basis: Floats) -> tuple[Floats, Floats]:
        """The correction, and the variance of a new recording. `basis` may lack the last of the stations' terms."""
        columns, of_fields = self._solver.estimate(points)
        columns += basis @ self._to_columns[: basis.shape[1]]
        of_trend = np.einsum("ij,ij->i", columns[:, 1:], columns[:, 1:])
        penalty = 1 + _ESTIMATION_PENALTY / (len(self) + _PRIOR_STATIONS)
        return columns[:, 0], of_trend + penalty * (of_fields + self._tails * self.scatter.noise(points))

    @cached_property
    def _tails(self) -> float:
        """A new station may be one of the wild ones: their mean variance, over that of an ordinary station."""
        excess = self._inflation / self.scatter.noise(self._recordings.points)
        return float(1 + excess.sum() / (len(excess) + _PRIOR_STATIONS))

    @cached_property
    def _solver(self) -> Solver:
        residuals = self._residuals
        values = -residuals.basis @ self._to_columns
        values[:, 0] += residuals.values
        noise = self.scatter.noise(residuals.points) + residuals.extra_noise
        data = KrigingData(residuals.points, values, noise, _MEAN_PRECISION)
        return covariance_solver_for(data, self.scatter, _MOST_EXACT)

    @property
    def _residuals(self) -> Residuals:
        given = self._recordings
        return Residuals(given.points, given.values, given.basis, given.extra_noise + self._inflation, self._blocks)

    def _withheld(self, found: Evaluation) -> Withheld:
        """In closed form, from K⁻¹ r and the diagonal of K⁻¹ (Rasmussen and Williams 2006, equation 5.12)."""
        weights = -found.gradient.residual
        precision = weights**2 - 2 * found.gradient.noise
        return Withheld(weights / precision, np.sqrt(1 / precision - self._inflation))

    def _weigh(self) -> None:
        withheld = self._withheld(self.scatter.likelihood(self._residuals))
        excess = heavy_tail_factor(withheld.error / withheld.std) - 1
        self._inflation = excess * self.scatter.noise(self._recordings.points)
        if self._is_faulty:
            self._inflation[self._is_faulty(withheld)] = _NO_WEIGHT_VARIANCE
