"""Where a set of sites can speak for the ground, and how much of that a map should show."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import shapely

from isomap.arrays import Bools, Floats
from isomap.geo.plane import circle, length
from isomap.geo.shapes import covers_points
from isomap.sites.observations import ALWAYS_FELT_KM, felt_area

# Round the felt area, as a share of its span.
_MARGIN = 0.08
_WIDEST_MARGIN_KM = 120
_LEAST_MARGIN_KM = 3
# The furthest that a cell may lie from a site, as a share of the felt area's span.
_REACH = 0.35
_LONGEST_REACH_KM = 350
_OTHERS_REACH = 1.2
_STEPS_TO_THE_SOURCE = 3
_SLIVER_KM = 1e-3


def contains(region: shapely.Geometry, points: Floats) -> Bools:
    """Most regions are nearly round, so most points are settled by their distance from its middle."""
    middle = region.centroid
    distance = length(points - middle.coords[0])
    inside = (distance < region.boundary.distance(middle)) & region.contains(middle)
    doubtful = ~inside & (distance <= length(shapely.get_coordinates(region) - middle.coords[0]).max())
    inside[doubtful] = covers_points(region, *points[doubtful].T)
    return np.asarray(inside)


@dataclass(frozen=True, eq=False)
class Support:
    """`outline` frames the felt area, and `felt` is that less its wide gaps. `everywhere` adds the lone reports."""

    outline: shapely.Polygon
    felt: shapely.Geometry
    everywhere: shapely.Geometry
    lone_count: int

    @classmethod
    def of(cls, points: Floats, centre: Floats, bridges_all_gaps: bool, others: Floats, source: Floats | None) -> Self:
        """`others` are the places of bounds and instruments. They fill out the felt area, and hardly widen it.

        `source` is the epicentre, if the map is to hold it.
        """
        core = felt_area(points, centre)
        farthest = max(_OTHERS_REACH * float(length(points[core] - centre).max()), ALWAYS_FELT_KM)
        others = others[length(others - centre) <= farthest]
        # Along the way from the strongest sites, so that no gap parts the source from them.
        if source is not None:
            others = np.vstack([others, np.linspace(source, centre, _STEPS_TO_THE_SOURCE, endpoint=False)])
        points, core = np.vstack([points, others]), np.append(core, np.ones(len(others), dtype=bool))
        hull = shapely.linestrings(np.vstack([points[core], points[core][:1]])).convex_hull
        span = 2 * shapely.minimum_bounding_radius(hull)
        margin = float(np.clip(_MARGIN * span, _LEAST_MARGIN_KM, _WIDEST_MARGIN_KM))

        def around(sites: Floats, radius: float) -> shapely.Geometry:
            one_in_each_cell = np.unique(np.round(sites / (radius / 4)) @ [1, 1j], return_index=True)[1]
            return shapely.union_all(shapely.buffer(shapely.points(sites[one_in_each_cell]), radius))

        outline = hull.buffer(margin)
        # Among few sites every gap is wide, so the reach is kept above their spacing.
        reach = max(min(_REACH * span, _LONGEST_REACH_KM), 2 * margin, 1.4 * span / np.sqrt(core.sum()))
        felt = outline if bridges_all_gaps else outline.intersection(around(points, reach))
        everywhere = felt.union(around(points[~core], margin))
        shapely.prepare([felt, everywhere])
        return cls(outline, felt, everywhere, int((~core).sum()))

    @classmethod
    def about_source(cls, epicentre: Floats, radius_km: float, sites: Floats, others: Floats) -> Self:
        """A disc, drawn out to hold the sites, and any bounds that are not far beyond it."""
        near = others[length(others - epicentre) <= max(_OTHERS_REACH * radius_km, ALWAYS_FELT_KM)]
        held = shapely.multipoints(np.vstack([sites, near])).buffer(2 * _MARGIN * radius_km)
        outline = held.union(shapely.Polygon(epicentre + circle(radius_km))).convex_hull
        shapely.prepare(outline)
        return cls(outline, outline, outline, lone_count=0)

    def with_disc(self, epicentre: Floats, radius_km: float) -> Self:
        """Drawn out to hold a disc, and the ground between that and the felt area."""
        disc = shapely.Polygon(epicentre + circle(radius_km))
        if self.felt.contains(disc):
            return self
        outline = self.outline.union(disc).convex_hull
        felt = outline.difference(self.outline.difference(self.felt).difference(disc)).buffer(_SLIVER_KM)
        everywhere = felt.union(self.everywhere)
        shapely.prepare([felt, everywhere])
        return replace(self, outline=outline, felt=felt, everywhere=everywhere)
