"""Exact kriging that is asked again and again at scattered places, as by a lattice: its tiles are made once."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from isomap.arrays import Floats, Ints
from isomap.kriging.system import QUARTERS, SERIES_TERMS, CovarianceSystem, Tile
from isomap.parallel import thread_map

_MOST_NEAR_SITES = 200
_DEEPEST = 12
# Fewer places are solved without the tree.
_FEWEST_PLACES = 500
# In spans of the sites. The tree reaches so far to every side of their middle.
_REACH = 1.0


@dataclass
class _Square:
    middle: Floats
    # A leaf has its tile, and any other square its four quarters.
    content: "Tile | list[_Square]"


class QuadtreeSystem(CovarianceSystem):
    """Each tile is reduced from its parent's, which costs far less than from the whole system."""

    def _shared_out(self, points: Floats) -> list[tuple[Tile, Ints]]:
        if len(points) < _FEWEST_PLACES or len(self._data.points) <= _MOST_NEAR_SITES + SERIES_TERMS:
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
                square.content = [_Square(own, square.content) for own in square.middle + QUARTERS * half]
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
