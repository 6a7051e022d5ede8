"""How far a count of people may be out, given the deviation of the field. The method is isomap's own.

A field's errors are correlated, so they do not cancel in a sum, and how far they are correlated is seldom known.
Here the error at each place is in part common to the whole map, and for the rest local, averaging out over many
places. The range of the people who reach a degree spans the 5th to the 95th percentile for every division between the
two, from all local to all common.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from isomap.arrays import Floats
from isomap.relations.scales import Scale

PERCENTILES = (5, 95)
# Of the variance.
_COMMON_SHARES = np.linspace(0, 1, 21)[:, None]
# In degrees: margins are tallied in such steps.
_STEP = 0.01
# In degrees: no error could cross a wider one.
_WIDEST_MARGIN = 6.0
_MARGINS = np.arange(-_WIDEST_MARGIN, _WIDEST_MARGIN, _STEP) + _STEP / 2
_TINY = 1e-9


class Margins:
    """For each degree but the lowest, people by the number of deviations by which their intensity exceeds its foot."""

    def __init__(self, scale: Scale) -> None:
        self._feet = np.array(scale.degrees[1:]) - 0.5
        self._people = np.zeros((len(self._feet), len(_MARGINS)))

    def add(self, people: Floats, intensity: Floats, std: Floats) -> None:
        steps_in_a_degree = 1 / (np.maximum(std, _TINY) * _STEP)
        for tally, foot in zip(self._people, self._feet, strict=True):
            step = np.clip((intensity - foot) * steps_in_a_degree + len(_MARGINS) / 2, 0, len(_MARGINS) - 1)
            tally += np.bincount(step.astype(int), people, len(_MARGINS))

    def ranges(self) -> tuple[Floats, Floats]:
        """Rows of low and high, with a column for each degree: of people at that degree, and at that or more.

        The inner and outer limits of a zone may move in opposite ways, so its range joins the worst of both.
        """
        weaker, stronger = (self._reaching(ndtri(percentile / 100)) for percentile in PERCENTILES)
        low, high = weaker.min(axis=0), stronger.max(axis=0)
        above_low, above_high = np.append(low[1:], 0), np.append(high[1:], 0)
        return np.array([low - above_high, high - above_low]).clip(0), np.array([low, high])

    def _reaching(self, common_error: float) -> Floats:
        """People who reach each degree (columns) for each common share (rows). The error is in deviations."""
        left_to_local = _MARGINS + np.sqrt(_COMMON_SHARES) * common_error
        chance = ndtr(left_to_local / np.maximum(np.sqrt(1 - _COMMON_SHARES), _TINY))
        everyone = np.full(len(_COMMON_SHARES), self._people[0].sum())
        return np.column_stack([everyone, chance @ self._people.T])
