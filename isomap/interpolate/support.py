"""Where a set of sites can speak for the ground, and how much of that a map should show."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from scipy.spatial import KDTree

from isomap.arrays import Bools, Floats
from isomap.geo.plane import length

# As shares of the felt area's span: the margin round it, and the widest gap that it bridges.
_MARGIN = 0.08
_REACH = 0.30
_LEAST_MARGIN_KM = 3.0
_LONE_BEYOND_KM = 300


def felt_area(points: Floats, centre: Floats) -> Bools:
    """All but lone far reports: those past twice the distance that holds 93%, or past a threefold gap."""
    distance = length(points - centre)
    ordered = np.sort(distance)
    limit = max(2 * np.quantile(ordered, 0.93, method="lower"), _LONE_BEYOND_KM / 2)
    outer = ordered[(2 * len(ordered)) // 3 - 1 :]
    gaps = (outer[1:] > 3 * outer[:-1]) & (outer[1:] > _LONE_BEYOND_KM)
    return distance <= (min(limit, outer[gaps.argmax()]) if gaps.any() else limit)


@dataclass(frozen=True, eq=False)
class Support:
    outline: shapely.Polygon
    sites: KDTree
    margin_km: float
    reach_km: float
    lone_count: int

    @classmethod
    def of(cls, points: Floats, centre: Floats) -> Self:
        core = felt_area(points, centre)
        hull = shapely.multipoints(points[core]).convex_hull
        span = 2 * shapely.minimum_bounding_radius(hull)
        margin = max(_MARGIN * span, _LEAST_MARGIN_KM)
        outline = hull.buffer(margin)
        shapely.prepare(outline)
        return cls(outline, KDTree(points), margin, max(_REACH * span, margin), int((~core).sum()))

    def covers(self, points: Floats) -> Bools:
        """Within reach of a site inside the felt area, or close beside a lone report."""
        flat = points.reshape(-1, 2)
        covered = np.isfinite(flat[:, 0])
        flat = flat[covered]
        limit = np.where(shapely.contains_xy(self.outline, *flat.T), self.reach_km, self.margin_km)
        # An approximate search is far quicker, and only distances near the limit need the exact one.
        distance = self.sites.query(flat, eps=1)[0]
        doubtful = (distance > limit) & (distance <= 2 * limit)
        distance[doubtful] = self.sites.query(flat[doubtful])[0]
        covered[covered] = distance <= limit
        return covered.reshape(points.shape[:-1])
