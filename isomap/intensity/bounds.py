"""Reports that bound a degree without giving it: not felt, felt, damaged, "V or more".

They become stand-in observations, by Laplace's approximation (Rasmussen and Williams 2006, section 3.4).
Where the field falls short of a bound's limit by d degrees, minus the log likelihood of the bound has the slope

    w d² / 2σ²   up to d = 1,        w (d - 1/2) / σ²   beyond,

where σ is the scatter of a site. That follows the censored normal likelihood closely, but is exactly zero once the
field has reached the limit, so no number of bounds can push the field past it. Under the censored normal they would,
whenever the places on the other side of the edge go unreported.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from isomap.arrays import Bools, Floats, Ints
from isomap.geo.plane import LocalPlane
from isomap.relations.scales import Scale
from isomap.sites.columns import AT_LEAST, AT_MOST
from isomap.sites.observations import Observations
from isomap.sites.pooling import group_means
from isomap.sites.status import Status

# isomap's own choices. A field this many degrees beyond a bound's edge satisfies it in full.
_MARGIN = 1.0
# "Not felt" was reported round a place if any of so many of the nearest such rows says so.
_NEIGHBOURS = 12
# w, in sites: the curvature of the censored normal two deviations short of its edge.
_FULL_WEIGHT = 0.9
# In sites. A stand-in of less weight than this is left out.
_LEAST_WEIGHT = 1e-3
# Stands for zero, which would make a variance infinite.
_NO_WEIGHT = 1e-7


@dataclass(frozen=True, eq=False)
class BoundReports:
    """Each says that the intensity, as a continuous number, lies on one side of an edge."""

    points: Floats
    edge: Floats
    # 1 where the intensity is above the edge, and -1 where it is below.
    side: Floats
    # The position of each among the rows of the sites.
    rows: Ints
    # The intensity from which the field satisfies it in full.
    limit: Floats
    # How many reports it stands for.
    count: Floats

    @classmethod
    def of(cls, sites: pd.DataFrame, plane: LocalPlane, scale: Scale) -> Self:
        """In an order of their own, so that the order of the input's rows changes nothing."""
        table = pd.DataFrame(sites).reindex(columns=["lon", "lat", AT_LEAST, AT_MOST]).astype(float)
        lon, lat, at_least, at_most = table.to_numpy().T
        edges = np.array([at_least - scale.half_width(at_least), at_most + scale.half_width(at_most)])
        edges = np.maximum(edges, scale.felt_from)
        is_excluded = sites.status.isin([Status.USED, Status.OUTLIER, Status.OTHER_EARTHQUAKE]).to_numpy()
        kind, rows = np.nonzero(np.isfinite(edges + lon + lat) & ~is_excluded)
        points, edge, side = plane.to_km(lon[rows], lat[rows]), edges[kind, rows], 1.0 - 2 * kind
        unsorted = cls(points, edge, side, rows, edge + side * _MARGIN, np.ones(len(rows)))
        return unsorted.take(np.lexsort([unsorted.side, unsorted.edge, *unsorted.points.round(6).T]))

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, which: Ints | Bools) -> Self:
        return replace(self, **{name: values[which] for name, values in vars(self).items()})

    def shortfall(self, intensity: Floats) -> Floats:
        """By how many degrees a field with this intensity at each report misses its limit; negative if it does not."""
        return np.asarray(self.side * (self.limit - intensity))

    def unsatisfied(self, intensity: Floats, scale: Scale) -> Self:
        """Those that a field with this intensity at each report does not satisfy, and the "felt" among "not felt".

        Where nobody reports "not felt", only those who felt something report. However many say "felt", they then show
        no more than that the shaking reached the edge.
        """
        is_at_threshold = self.edge <= scale.felt_from
        felt = is_at_threshold & (self.side > 0)
        not_felt = is_at_threshold & (self.side < 0) & (self.shortfall(intensity) > 0)
        contested = np.zeros(len(self), dtype=bool)
        if felt.any() and not_felt.any():
            either = np.flatnonzero(felt | not_felt)
            nearest = KDTree(self.points[either]).query(self.points[felt], min(_NEIGHBOURS, len(either)))[1]
            contested[felt] = not_felt[either[nearest]].any(axis=1)
        judged = replace(self, limit=np.where(felt & ~contested, self.edge, self.limit))
        return judged.take(contested | (judged.shortfall(intensity) > 0))

    def gathered(self, cell: Ints) -> Self:
        """Those in one cell that say the same become one, at their middle."""
        kinds = np.column_stack([cell, self.side, self.edge, self.limit])
        _, first, group = np.unique(kinds, axis=0, return_index=True, return_inverse=True)
        count = np.bincount(group.ravel(), self.count).astype(float)
        return replace(self.take(first), points=group_means(self.points.T, group.ravel(), self.count), count=count)

    def stand_ins(self, intensity: Floats, sites: Observations, are_all_kept: bool = True) -> Observations:
        """Observations whose likelihood has the bounds' slope and curvature, at a field of this intensity."""
        curvature = np.clip(self.shortfall(intensity), 0, 1)
        value, weight = (
            self.limit - self.side * curvature / 2,
            np.maximum(_FULL_WEIGHT * self.count * curvature, _NO_WEIGHT),
        )
        found = sites.others(
            self.points, value, self.rows, count=weight, uncertainty=sites.typical_uncertainty, is_stand_in=True
        )
        return found if are_all_kept else found.take(weight >= _LEAST_WEIGHT)
