"""The ordinary kriging equations, factorised once and evaluated in tiles."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from numpy.polynomial import chebyshev

from isomap.arrays import Bools, Floats, Ints
from isomap.kriging.covariance import inverse_of_covariance
from isomap.parallel import thread_map

_ORDER = 9
_KNOTS = chebyshev.chebpts1(_ORDER)
SERIES_TERMS = _ORDER**2
_KNOTS_2D = np.stack(np.meshgrid(_KNOTS, _KNOTS, indexing="ij"), axis=-1).reshape(-1, 2)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_KNOTS, _ORDER - 1))
_TO_SERIES_2D = np.kron(_TO_SERIES, _TO_SERIES)
_LAST_TERMS = np.flatnonzero(np.indices((_ORDER, _ORDER)).max(axis=0) == _ORDER - 1)
_WORTHWHILE_SHARE = 0.8
_PAIRS_AT_ONCE = 200_000
# Of a variance, as a share of the least noise.
_MOST_ROUNDING = 0.002
# From the middle of a square towards that of each quarter.
QUARTERS = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])


class Kernel(Protocol):
    """A covariance, or the negative of a variogram, without its nugget."""

    @property
    def tolerance(self) -> float:
        """How large the last terms of its Chebyshev series may be. Estimates then err by up to 100 times that."""

    def between(self, a: Floats, b: Floats) -> Floats: ...

    def variance(self, points: Floats) -> Floats: ...

    def kinks(self, sites: Floats, middle: Floats, corners: Floats) -> Bools:
        """Whether each site's kernel has a kink, other than its peak, inside a tile."""


class Solver(Protocol):
    def estimate(self, points: Floats) -> tuple[Floats, Floats]:
        """Each column of values at the points, and the variance of the field there."""

    def withheld(self) -> Floats:
        """Each column of values at each site, from the other sites."""


@dataclass(frozen=True, eq=False)
class KrigingData:
    """Distinct places, any number of columns of values, and each place's own variance."""

    points: Floats
    values: Floats
    noise: Floats
    # The inverse of the prior variance of the values' mean about zero. 0 leaves it free, as in ordinary kriging.
    mean_precision: float = 0.0


@dataclass(frozen=True, eq=False)
class Tile:
    """Kriging inside a rectangle, as a linear and a quadratic form of some terms.

    Across a small tile the kernel of a distant site is a short Chebyshev series. So the terms are the kernels of the
    near sites alone, and then those of the series. The variance costs the square of their number.
    """

    kernel: Kernel
    near: Floats
    weights: Floats
    form: Floats
    # Its middle and its half-widths. None for the whole plane, whose series is the constant of ordinary kriging.
    frame: tuple[Floats, Floats] | None = None

    def terms(self, points: Floats) -> Floats:
        """A row for each point, in the points' own precision."""
        rows = np.ones((len(points), len(self.form)), dtype=points.dtype)
        rows[:, : len(self.near)] = self.kernel.between(points, self.near)
        if self.frame is not None:
            middle, half = self.frame
            # Chebyshev's polynomials: T_k(x) = cos(k arccos x).
            angles = np.arccos(np.clip((points - middle) / half, -1, 1)).T
            in_x, in_y = np.cos((angles[:, None] * np.arange(_ORDER)[:, None]).astype(points.dtype))
            rows[:, len(self.near) :] = (in_x[:, None] * in_y).reshape(SERIES_TERMS, -1).T
        return rows

    def within(self, middle: Floats, half: Floats) -> "Tile":
        """For a part of this one; itself, if that would spare too few terms to be worth making."""
        series = (_TO_SERIES_2D @ self.terms(middle + half * _KNOTS_2D)).T
        rough = np.abs(series[: len(self.near), _LAST_TERMS]).max(axis=1, initial=0) > self.kernel.tolerance
        rough |= self.kernel.kinks(self.near, middle, middle + half * np.array([[1, 1], [1, -1]]))
        near = np.flatnonzero(rough | (np.abs(self.near - middle) <= 1.5 * half).all(axis=1))
        if len(near) + SERIES_TERMS >= _WORTHWHILE_SHARE * len(self.form):
            return self
        series[near] = 0
        weights = np.vstack([self.weights[near], series.T @ self.weights])
        series = series.astype(self.form.dtype, copy=False)
        applied = self.form @ series
        # The rows and columns of the first terms are placeholders, for those of the series.
        kept = np.append(near, np.zeros(SERIES_TERMS, dtype=int))
        form, count = self.form.take(kept, 0).take(kept, 1), len(near)
        form[:, count:] = np.vstack([applied[near], series.T @ applied])
        form[count:, :count] = form[:count, count:].T
        return Tile(self.kernel, self.near[near], weights, form, (middle, half))

    def solve(self, points: Floats) -> tuple[Floats, Floats]:
        """The values and the variance that the data explain, in pieces that fit the processor's cache."""
        values, explained = [], []
        weights = self.weights.astype(self.form.dtype, copy=False)
        for part in np.array_split(points, len(points) // max(256, _PAIRS_AT_ONCE // len(self.form)) + 1):
            rows = self.terms(part.astype(self.form.dtype, copy=False))
            values.append(rows @ weights)
            explained.append(np.einsum("ij,ij->i", rows @ self.form, rows))
        return np.vstack(values), np.concatenate(explained)

    def solve_many(self, points: Floats) -> tuple[Floats, Floats]:
        """In a tile of their own, if they are enough to pay for it."""
        if min(len(points), len(self.near)) < 3 * SERIES_TERMS:
            return self.solve(points)
        low, high = points.min(axis=0), points.max(axis=0)
        return self.within((low + high) / 2, np.maximum((high - low) / 2, 1e-9)).solve(points)


class ExactSystem:
    def __init__(self, data: KrigingData, kernel: Kernel) -> None:
        self._data = data
        between_sites = kernel.between(data.points, data.points)
        between_sites[np.diag_indices(len(data.points))] += data.noise
        inverse = self._bordered_inverse(between_sites, data.mean_precision)
        self._whole = Tile(kernel, data.points, inverse[:, :-1] @ data.values, inverse)

    @staticmethod
    def _bordered_inverse(between_sites: Floats, mean_precision: float) -> Floats:
        matrix = np.pad(between_sites, (0, 1), constant_values=1)
        matrix[-1, -1] = -mean_precision
        return np.linalg.inv(matrix)

    def withheld(self) -> Floats:
        """In closed form (Dubrule 1983)."""
        return np.asarray(self._data.values - self._whole.weights[:-1] / self._whole.form.diagonal()[:-1, None])

    def estimate(self, points: Floats) -> tuple[Floats, Floats]:
        values, explained = np.empty((len(points), self._data.values.shape[1])), np.empty(len(points))

        def solve(job: tuple[Tile, Ints]) -> None:
            tile, inside = job
            values[inside], explained[inside] = tile.solve_many(points[inside])

        thread_map(solve, self._shared_out(points), "Kriging")
        return values, np.maximum(self._whole.kernel.variance(points) - explained, 0)

    def _shared_out(self, points: Floats) -> list[tuple[Tile, Ints]]:
        return [(self._whole, inside) for inside in _tiles(points, len(self._data.points))]


class CovarianceSystem(ExactSystem):
    """For a covariance with noise. Its estimates are in single precision, unless the noise is too small for that."""

    def __init__(self, data: KrigingData, kernel: Kernel) -> None:
        super().__init__(data, kernel)
        # The explained variance is kᵀ F k, whose terms are each rounded at random.
        size = kernel.variance(data.points).max(initial=0) ** 2 * np.linalg.norm(self._whole.form[:-1, :-1])
        if np.finfo(np.float32).eps * size < _MOST_ROUNDING * data.noise.min(initial=np.inf):
            self._whole = replace(self._whole, form=self._whole.form.astype(np.float32))

    @staticmethod
    def _bordered_inverse(between_sites: Floats, mean_precision: float) -> Floats:
        """By Cholesky's factor and the Schur complement, at a third of the cost."""
        inverse = np.pad(inverse_of_covariance(between_sites)[0], (0, 1))
        border = np.append(inverse[:-1].sum(axis=1), -1)
        inverse -= np.outer(border, border / (border[:-1].sum() + mean_precision))
        return inverse


def _tiles(points: Floats, site_count: int) -> list[Ints]:
    """Square tiles, of the size that balances the set-up of each against the work at each point."""
    if not len(points):
        return []
    x, y = points.T
    per_tile = max(1000, 1.5 * site_count, 0.5 * len(points) ** (2 / 3))
    width, height = np.ptp(x) + 1e-9, np.ptp(y) + 1e-9
    side = max(np.sqrt(width * height * per_tile / len(points)), max(width, height) / 200)
    columns, rows = max(1, round(width / side)), max(1, round(height / side))
    key = ((x - x.min()) * (columns / width)).astype(np.uint16) * np.uint16(rows)
    key += ((y - y.min()) * (rows / height)).astype(np.uint16)
    order = np.argsort(key, kind="stable")
    return [tile for tile in np.split(order, np.cumsum(np.bincount(key))) if len(tile)]
