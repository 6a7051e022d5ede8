"""The strongest shaking so far at a set of places, as earthquakes are added one by one."""

from collections.abc import Sequence

import numpy as np

from isomap.arrays import Bools, Floats, Ints
from isomap.history.shaking import Values

# In degrees: a ceiling that exceeds the maximum by less than this is within the roughness of its own estimate.
_HIDDEN_MARGIN = 0.25


class Strongest:
    """Each measure has its own maximum. `std` and `event` go with that of the intensity."""

    def __init__(self, count: int, degrees: Sequence[int]) -> None:
        self.degrees = degrees
        self.values = Values(*np.full((len(Values._fields), count), np.nan, dtype=np.float32))
        # Earthquakes are numbered from 1.
        self.event = np.zeros(count, dtype=np.int32)
        self.is_predicted = np.zeros(count, dtype=bool)
        # The expected number of earthquakes that reached each degree.
        self.counts = np.zeros((len(degrees), count), dtype=np.float32)

    def add(self, number: int, places: Ints, values: Values, chances: Floats) -> Ints:
        """Return the places at which this earthquake is the strongest yet. Of equals, the first stays."""
        intensity = values.intensity.astype(np.float32)
        wins = np.isfinite(intensity) & ~(intensity <= self.values.intensity[places])
        won = places[wins]
        self.values.intensity[won], self.values.std[won], self.event[won] = intensity[wins], values.std[wins], number
        for highest, motion in ((self.values.pga, values.pga), (self.values.pgv, values.pgv)):
            highest[places] = np.fmax(highest[places], motion)
        for count, chance in zip(self.counts, chances, strict=True):
            count[places[chance > 0]] += chance[chance > 0]
        return won

    def counts_by_name(self) -> dict[str, Floats]:
        """Up to the degree above the highest that is mapped; NaN where no map reaches."""
        intensity = self.values.intensity
        top = max(float(np.nanmax(intensity, initial=0)) + 1.5, self.degrees[0])
        pairs = zip(self.degrees, self.counts, strict=True)
        return {f"count_{d}": np.where(np.isnan(intensity), np.nan, count) for d, count in pairs if d <= top}


def may_be_higher(highest: Floats, ceiling: Floats) -> Bools:
    """Whether an earthquake whose map does not reach a place may have been stronger there than those that do."""
    return np.asarray(ceiling > highest + _HIDDEN_MARGIN)
