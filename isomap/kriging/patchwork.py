"""Kriging for sets too large to factorise.

The plane is divided into patches. Each is kriged from the sites near it, and from all the others gathered
into groups that grow with distance, so every site counts everywhere. Patches overlap and are blended with
smooth weights, which leaves no seam.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from isomap.arrays import Floats, Ints
from isomap.geo.plane import length
from isomap.kriging.quadtree import QuadtreeSystem
from isomap.kriging.system import QUARTERS, CovarianceSystem, ExactSystem, Kernel, KrigingData, Solver
from isomap.parallel import serial_blas, thread_map

MOST_EXACT_SITES = 2000
# Up to this many sites, solved patches are kept for the next question. They then take about 60 MB.
MOST_KEPT_SITES = 8000
_SITES_PER_PATCH = 300
# In half-widths of a patch, from its middle: where its weight ends.
_BLEND = 1.2
# Likewise: how far sites are taken singly.
_NEAR = 1.45
_GROUP_SIZE_PER_DISTANCE = 0.55
_LEVELS = 24
_PATCHES_AT_ONCE = 64


def solver_for(data: KrigingData, kernel: Kernel) -> Solver:
    with serial_blas():
        return ExactSystem(data, kernel) if len(data.points) <= MOST_EXACT_SITES else Patchwork(data, kernel)


def covariance_solver_for(data: KrigingData, kernel: Kernel, most_exact: int | None = None) -> Solver:
    """For a covariance with noise."""
    with serial_blas():
        if len(data.points) <= (most_exact or MOST_EXACT_SITES):
            return QuadtreeSystem(data, kernel)
        return Patchwork(data, kernel, CovarianceSystem)


@dataclass(frozen=True, eq=False)
class _Level:
    """The occupied cells of one level of a quadtree, each as one precision-weighted site."""

    groups: KrigingData
    counts: Ints
    middles: Floats
    side: float
    # The first of each cell's sites, in the quadtree's order, and then the number of sites.
    starts: Ints


@dataclass(frozen=True, eq=False)
class _Patch:
    middle: Floats
    half: float

    def offset(self, points: Floats) -> Floats:
        return np.asarray(np.abs(points - self.middle) / self.half)

    def weight(self, points: Floats) -> Floats:
        ramp = np.clip((_BLEND - self.offset(points)) / (2 * (_BLEND - 1)), 0, 1)
        return np.asarray((ramp**2 * (3 - 2 * ramp)).prod(axis=1))

    def quarters(self) -> list[Self]:
        return [type(self)(self.middle + corner * self.half / 2, self.half / 2) for corner in QUARTERS]


class Patchwork:
    def __init__(self, data: KrigingData, kernel: Kernel, exact: type[ExactSystem] = ExactSystem) -> None:
        self._exact = exact
        self._kept: dict[tuple[float, ...], tuple[ExactSystem, Ints]] = {}
        low, high = data.points.min(axis=0), data.points.max(axis=0)
        self._root = _Patch((low + high) / 2, 0.6 * float((high - low).max()))
        self._kernel, self._tree = kernel, KDTree(data.points)
        corner, side = self._root.middle - self._root.half, 2 * self._root.half
        cells = ((data.points - corner) / side * 2**_LEVELS).astype(np.int64)
        code = sum((cells >> bit & 1) @ [2, 1] << 2 * bit for bit in range(_LEVELS))
        self._order = np.argsort(code, kind="stable")
        self._data = replace(
            data, points=data.points[self._order], values=data.values[self._order], noise=data.noise[self._order]
        )
        self._levels: list[_Level] = []
        for level in range(_LEVELS + 1):
            shift = _LEVELS - level
            starts = np.unique(np.asarray(code)[self._order] >> 2 * shift, return_index=True)[1]
            middles = corner + ((cells[self._order[starts]] >> shift) + 0.5) * side / 2**level
            bounds = np.append(starts, len(cells))
            self._levels.append(_Level(self._grouped(starts), np.diff(bounds), middles, side / 2**level, bounds))
            if len(starts) == len(cells):
                break

    def estimate(self, points: Floats) -> tuple[Floats, Floats]:
        # Beyond the quadtree the outermost patches carry on.
        held = np.clip(points, self._root.middle - self._root.half, self._root.middle + self._root.half)

        def solve(job: tuple[_Patch, Ints]) -> Floats:
            patch, inside = job
            values, variance = self._solved(patch)[0].estimate(points[inside])
            columns = np.column_stack([values, variance, np.ones(len(inside))])
            return np.asarray(patch.weight(held[inside])[:, None] * columns)

        total = np.zeros((len(points), self._data.values.shape[1] + 2))
        jobs = list(self._patches(self._root, held, np.arange(len(points)), _BLEND))
        for first in range(0, len(jobs), _PATCHES_AT_ONCE):
            batch = jobs[first : first + _PATCHES_AT_ONCE]
            for (_, inside), weighted in zip(batch, thread_map(solve, batch, "Kriging"), strict=True):
                total[inside] += weighted
        total /= total[:, -1:]
        return total[:, :-2], total[:, -2]

    def withheld(self) -> Floats:
        def solve(job: tuple[_Patch, Ints]) -> Floats:
            system, first_sites = self._solved(job[0])
            by_site = np.argsort(first_sites)
            own = by_site[np.searchsorted(first_sites, job[1], side="right", sorter=by_site) - 1]
            return system.withheld()[own]

        values = np.empty_like(self._data.values)
        jobs = list(self._patches(self._root, self._data.points, np.arange(len(self._order)), 1.0))
        for (_, inside), solved in zip(jobs, thread_map(solve, jobs, "Withholding sites"), strict=True):
            values[self._order[inside]] = solved
        return values

    def _grouped(self, starts: Ints) -> KrigingData:
        weight = 1 / self._data.noise[:, None]
        total = np.add.reduceat(weight, starts)
        points, values = (np.add.reduceat(weight * x, starts) / total for x in (self._data.points, self._data.values))
        return KrigingData(points, values, 1 / total[:, 0])

    def _patches(self, patch: _Patch, points: Floats, among: Ints, reach: float) -> Iterator[tuple[_Patch, Ints]]:
        """The patches that reach any of the points, with those points."""
        x, y = patch.offset(points[among]).T
        inside = among[np.maximum(x, y) <= reach + 1e-9]
        if not len(inside):
            return
        count = self._tree.query_ball_point(patch.middle, _NEAR * patch.half, p=np.inf, return_length=True)
        if count <= _SITES_PER_PATCH or patch.half < self._levels[-1].side:
            yield patch, inside
        else:
            for quarter in patch.quarters():
                yield from self._patches(quarter, points, inside, reach)

    def _solved(self, patch: _Patch) -> tuple[ExactSystem, Ints]:
        if len(self._order) > MOST_KEPT_SITES:
            return self._system(patch)
        if (key := (*patch.middle, patch.half)) not in self._kept:
            self._kept[key] = self._system(patch)
        return self._kept[key]

    def _system(self, patch: _Patch) -> tuple[ExactSystem, Ints]:
        """The patch's system, and the first site of each of its groups."""
        chosen = []
        cells = np.zeros(1, dtype=np.intp)
        for level, finer in zip(self._levels, [*self._levels[1:], None], strict=True):
            gap = length(np.maximum(np.abs(level.middles[cells] - patch.middle) - patch.half - level.side / 2, 0))
            # Nearer sites screen distant ones, so the groups may grow faster than the distance.
            allowed = _GROUP_SIZE_PER_DISTANCE * gap * np.minimum(np.sqrt(gap / patch.half), 2)
            settled = (level.counts[cells] == 1) | ((level.side <= allowed) & (gap > (_NEAR - 1) * patch.half))
            settled |= finer is None
            groups, done, cells = level.groups, cells[settled], cells[~settled]
            chosen.append((groups.points[done], groups.values[done], groups.noise[done], level.starts[done]))
            if finer is None or not len(cells):
                break
            first, last = (np.searchsorted(finer.starts, level.starts[end]) for end in (cells, cells + 1))
            children = first[:, None] + np.arange(4)
            cells = children[children < last[:, None]]
        points, values, noise, first_sites = map(np.concatenate, zip(*chosen, strict=True))
        return self._exact(KrigingData(points, values, noise, self._data.mean_precision), self._kernel), first_sites
