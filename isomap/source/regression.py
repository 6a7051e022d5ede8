"""Straight lines through pairs of values."""

from dataclasses import dataclass

import numpy as np

from isomap.arrays import Floats
from isomap.errors import InputError


@dataclass(frozen=True)
class Line:
    """y = slope x + offset, from `count` pairs with x in `span`. The error is that of y about the line."""

    slope: float
    offset: float
    r_squared: float
    standard_error: float
    count: int
    span: tuple[float, float]


def fit_line(x: Floats, y: Floats, orthogonal: bool = False) -> Line:
    """Ordinary least squares, or orthogonal regression, which gives x and y equal errors."""
    if len(x) < 3 or np.ptp(x) == 0 or np.ptp(y) == 0:
        raise InputError(f"a line needs at least 3 pairs whose values vary, and there are {len(x)} pairs.")
    covariance = np.cov(x, y)
    run, rise = np.linalg.eigh(covariance)[1][:, 1] if orthogonal else covariance[0]
    slope = float(rise / run) if run else np.nan
    offset = float(y.mean() - slope * x.mean())
    error = float(np.sqrt(((y - slope * x - offset) ** 2).sum() / (len(x) - 2)))
    return Line(slope, offset, float(np.corrcoef(x, y)[0, 1] ** 2), error, len(x), (float(x.min()), float(x.max())))
