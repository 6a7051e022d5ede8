"""The scatter about a trend: two fields, and each site's own error."""

import math

import numpy as np
from scipy.linalg import lapack
from scipy.spatial.distance import cdist

from isomap.arrays import Floats

# Heavy tails: the variance of a site with the leave-one-out score z is multiplied by max(1, z / score)^power.
_GROSS_SCORE = 2.5
_INFLATION_POWER = 3


def distances(a: Floats, b: Floats) -> Floats:
    """From each of `a` to each of `b`, in the precision of `a`."""
    if a.dtype != np.float32:
        return np.asarray(cdist(a, b))
    here, there = (np.ascontiguousarray(points, dtype=np.float32).view(np.complex64) for points in (a, b))
    return np.asarray(abs(here - there.T))


def scaled(covariance: Floats, row_size: Floats, column_size: Floats) -> Floats:
    """Of a field whose deviation is multiplied by a size at each place. The matrix is spent."""
    covariance *= row_size.astype(covariance.dtype)[:, None]
    covariance *= column_size.astype(covariance.dtype)
    return covariance


def two_fields(distance_km: Floats, regional: tuple[float, float], local: tuple[float, float]) -> Floats:
    """The covariance Σ s² exp(-d / L) over two fields, each given as ln s and ln L in km."""
    total = _exponential(distance_km, *regional)
    total += _exponential(distance_km, *local)
    return total


def _exponential(distance_km: Floats, log_std: float, log_km: float) -> Floats:
    exponent = distance_km * (-1 / math.exp(log_km))
    exponent += 2 * log_std
    return np.asarray(np.exp(exponent, out=exponent))


def remoteness(squared_km: Floats, usual_km: float) -> Floats:
    """ln(R / usual), levelling off at -2 and 2. The logarithm of every deviation is linear in it."""
    return np.asarray(2 * np.tanh(np.log(squared_km / usual_km**2) / 4))


def heavy_tail_factor(score: Floats) -> Floats:
    return np.asarray(np.maximum(1, abs(score) / _GROSS_SCORE) ** _INFLATION_POWER)


def inverse_of_covariance(covariance: Floats) -> tuple[Floats, float]:
    """And the logarithm of its determinant. The matrix is spent."""
    if not len(covariance):
        return covariance, 0.0
    factor, status = lapack.dpotrf(covariance.T, lower=True, overwrite_a=True)
    if status:
        raise np.linalg.LinAlgError("the covariance is not positive definite")
    log_determinant = 2 * np.log(factor.diagonal()).sum()
    lower, _ = lapack.dpotri(factor, lower=True, overwrite_c=True)
    inverse = lower + lower.T
    np.fill_diagonal(inverse, lower.diagonal())
    return inverse, float(log_determinant)
