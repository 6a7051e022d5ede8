"""The span of intensity that each label of a drawing stands for."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from isomap.arrays import Floats
from isomap.relations.scales import Scale


@dataclass(frozen=True, eq=False)
class Bands:
    """A label is the middle of its band, and each band reaches up to the next that was drawn.

    >>> from isomap.relations.scales import SCALES
    >>> Bands.of(np.array([5.0, 7, 8]), SCALES["mmi"]).edges.tolist()
    [4.5, 6.5, 7.5, 8.5]
    >>> Bands.of(np.array([6.0, 6.2, 6.4]), SCALES["mmi"]).edges.round(2).tolist()
    [5.9, 6.1, 6.3, 6.5]
    """

    # In rising order, each once.
    labels: Floats
    # The lower edge of each, and then the upper edge of the last.
    edges: Floats

    @classmethod
    def of(cls, labels: Floats, scale: Scale) -> Self:
        """A band is as wide as a class of the scale, but labels that lie closer than that part midway."""
        labels = np.unique(labels)
        low, high = labels - scale.half_width(labels), labels + scale.half_width(labels)
        if len(labels) == 1:
            return cls(labels, np.append(low, high))
        inner = np.where(high[:-1] > low[1:], (labels[:-1] + labels[1:]) / 2, low[1:])
        # The two outer bands reach no further outwards than inwards.
        bottom, top = max(low[0], 2 * labels[0] - inner[0]), min(high[-1], 2 * labels[-1] - inner[-1])
        return cls(labels, np.concatenate([[bottom], inner, [top]]))

    def lower_edge(self, labels: Floats) -> Floats:
        return self.edges[np.searchsorted(self.labels, labels)]

    def upper_edge(self, labels: Floats) -> Floats:
        return self.edges[np.searchsorted(self.labels, labels) + 1]
