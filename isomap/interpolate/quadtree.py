"""Exact kriging that is asked again and again at scattered places, as by a lattice: its tiles are made once."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from isomap.arrays import Floats, Ints
from isomap.interpolate.covariance import inverse_of_covariance
from isomap.interpolate.system import SERIES_TERMS, ExactSystem, Kernel, KrigingData, Tile
from isomap.parallel import thread_map

_MOST_NEAR_SITES = 200
_DEEPEST = 12
# Fewer places are solved without the tree.
_FEWEST_PLACES = 500
# In spans of the sites. The tree reaches so far to every side of their middle.
_REACH = 1.0
_QUARTERS = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])


@dataclass
class _Square:
    middle: Floats
    # A leaf has its tile, and any other square its four quarters.
    content: "Tile | list[_Square]"


class QuadtreeSystem(ExactSystem):
    """For a covariance with noise, which is well conditioned: single precision does for the estimates.

    Each tile is reduced from its parent's, which costs far less than from the whole system.
    """

    def __init__(self, data: KrigingData, kernel: Kernel) -> None:
        super().__init__(data, kernel)
        self._has_a_tree = len(data.points) > _MOST_NEAR_SITES + SERIES_TERMS
        if self._has_a_tree:
            self._whole = replace(self._whole, form=self._whole.form.astype(np.float32))

    @staticmethod
    def _bordered_inverse(between_sites: Floats, mean_precision: float) -> Floats:
        """By Cholesky's factor and the Schur complement, at a third of the cost."""
        inverse = np.pad(inverse_of_covariance(between_sites)[0], (0, 1))
        border = np.append(inverse[:-1].sum(axis=1), -1)
        inverse -= np.outer(border, border / (border[:-1].sum() + mean_precision))
        return inverse

    def _shared_out(self, points: Floats) -> list[tuple[Tile, Ints]]:
        if len(points) < _FEWEST_PLACES or not self._has_a_tree:
            return super()._shared_out(points)
        middle, half = self._frame
        is_inside = (abs(points - middle) <= half).all(axis=1)
        outside = np.flatnonzero(~is_inside)
        beyond = [(tile, outside[inside]) for tile, inside in super()._shared_out(points[outside])]
        return [*_by_leaf(self._root, points, np.flatnonzero(is_inside)), *beyond]

    @cached_property
    def _frame(self) -> tuple[Floats, float]:
        low, high = self._data.points.min(axis=0), self._data.points.max(axis=0)
        return (low + high) / 2, _REACH * float((high - low).max())

    @cached_property
    def _root(self) -> _Square:
        """A level at a time, so that the threads share it evenly wherever the sites crowd."""
        middle, half = self._frame
        level = [root := _Square(middle, self._whole)]
        for _ in range(_DEEPEST):
            half /= 2
            crowded = [
                each for each in level if isinstance(each.content, Tile) and len(each.content.near) > _MOST_NEAR_SITES
            ]
            level = []
            for square in crowded:
                square.content = [_Square(own, square.content) for own in square.middle + _QUARTERS * half]
                level += square.content
            thread_map(partial(_narrow, half=half), level, "Preparing to krige")
        return root


def _narrow(square: _Square, half: float) -> None:
    """From its parent's tile to its own."""
    assert isinstance(square.content, Tile)
    square.content = square.content.within(square.middle, np.full(2, half))


def _by_leaf(square: _Square, points: Floats, among: Ints) -> Iterator[tuple[Tile, Ints]]:
    if not len(among):
        return
    if isinstance(square.content, Tile):
        yield square.content, among
        return
    quarter = (points[among] > square.middle) @ np.array([2, 1])
    for number, part in enumerate(square.content):
        yield from _by_leaf(part, points, among[quarter == number])
