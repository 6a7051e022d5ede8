"""Where a set of sites can speak for the ground, and how much of that a map should show."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from isomap.arrays import Bools, Floats
from isomap.geo.plane import length

# As shares of the felt area's span: the margin round it, and the widest gap that it bridges.
_MARGIN = 0.08
_REACH = 0.35
_LEAST_MARGIN_KM = 3.0
_LONE_BEYOND_KM = 300


def felt_area(points: Floats, centre: Floats) -> Bools:
    """All but lone far reports: those past twice the distance that holds 93%, or past a threefold gap."""
    distance = length(points - centre)
    ordered = np.sort(distance)
    limit = max(2 * float(np.quantile(ordered, 0.93, method="lower")), _LONE_BEYOND_KM / 2)
    outer = ordered[(2 * len(ordered)) // 3 - 1 :]
    gaps = (outer[1:] > 3 * outer[:-1]) & (outer[1:] > _LONE_BEYOND_KM)
    return distance <= (min(limit, float(outer[gaps.argmax()])) if gaps.any() else limit)


@dataclass(frozen=True, eq=False)
class Support:
    """`outline` frames the felt area, and `felt` is that less its wide gaps. `everywhere` adds the lone reports."""

    outline: shapely.Polygon
    felt: shapely.Geometry
    everywhere: shapely.Geometry
    lone_count: int

    @classmethod
    def of(cls, points: Floats, centre: Floats, bridges_all_gaps: bool) -> Self:
        core = felt_area(points, centre)
        hull = shapely.LineString(points[core][[0, *range(core.sum())]]).convex_hull
        span = 2 * shapely.minimum_bounding_radius(hull)
        margin = max(_MARGIN * span, _LEAST_MARGIN_KM)

        def around(sites: Floats, radius: float) -> shapely.Geometry:
            one_in_each_cell = np.unique(np.round(sites / (radius / 4)) @ [1, 1j], return_index=True)[1]
            return shapely.union_all(shapely.buffer(shapely.points(sites[one_in_each_cell]), radius))

        outline = hull.buffer(margin)
        # Among few sites every gap is wide, so the reach is kept above their spacing.
        reach = max(_REACH * span, 2 * margin, 1.4 * span / np.sqrt(core.sum()))
        felt = outline if bridges_all_gaps else outline.intersection(around(points, reach))
        everywhere = felt.union(around(points[~core], margin))
        shapely.prepare([felt, everywhere])
        return cls(outline, felt, everywhere, int((~core).sum()))
