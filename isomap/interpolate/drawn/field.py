"""A smooth field that honours drawn isoseismals.

The lines are kriged, together with guide points that keep each band between its two levels, raise a low dome inside
the highest line, and fall away outside the lowest.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from scipy.spatial import KDTree

from isomap.arrays import Bools, Floats
from isomap.errors import InputError, warn
from isomap.field.model import Prediction
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane, length
from isomap.geo.shapes import parts, valid_area
from isomap.interpolate.drawn.bands import Bands
from isomap.interpolate.drawn.lines import MOST_RINGS, LinePoints, Zones
from isomap.interpolate.interpolator import Interpolator
from isomap.interpolate.support import Support
from isomap.interpolate.variogram import Variogram
from isomap.kriging.patchwork import solver_for
from isomap.kriging.system import KrigingData, Solver
from isomap.sites.observations import Observations
from isomap.sites.used import is_drawn, scale_of

NAME = "drawn isoseismals"
CITATION = "Kriging of drawn isoseismals with a power variogram; a zone's label is the middle of its band"

# Above 1, the slope runs on across a line without a crease.
_EXPONENT = 1.5
# A point of a line has the variance that the variogram gives at this share of the distance to the next.
_LINE_SLACK = 0.01
# A guide point, at this share of its distance from the nearest line.
_GUIDE_SLACK = 0.1
_LATTICE_SIDE = 26
_GUIDE_EVERY = 5
_GUIDE_SPACINGS = (2.0, 8.0)
# Beyond its last line the field levels off this many degrees further on, which is the middle of that zone.
_BEYOND_LAST_LINE = 0.5
# Lines alone are mapped this share of their width beyond them.
_MARGIN = 0.15
_INSIDE_ZONE = 0.002
_LONGEST_EDGE_DEG = 0.1
# Lines of two levels may coincide.
_NARROWEST_BAND_KM = 0.001


@dataclass(frozen=True, eq=False)
class DrawnField(Interpolator):
    """It has no standard deviation: a drawing does not say how sure its author was."""

    solver: Solver
    # None where only lines were drawn.
    zones: Zones | None
    area: shapely.Geometry
    _levels: Floats

    @property
    def suits_combined_motion(self) -> bool:
        return True

    @property
    def parameters(self) -> dict[str, Any]:
        return {"levels": self._levels.tolist()}

    def withheld(self) -> Floats:
        return np.full(len(self.observations), np.nan)

    @cached_property
    def support(self) -> Support:
        outline = self.area.convex_hull
        everywhere = self.area if self.zones else outline.buffer(2 * shapely.minimum_bounding_radius(outline))
        shapely.prepare([self.area, everywhere])
        return Support(outline, self.area, everywhere, 0)

    @property
    def _peak_width_km(self) -> float:
        """The highest of many fine bands may be a speck, so all those of the last degree count."""
        if self.zones is None:
            return super()._peak_width_km
        highest = self.zones.polygons[self.zones.degrees > self.zones.degrees.max() - 1]
        return max(super()._peak_width_km, 2 * float(np.sqrt(shapely.area(highest).sum() / np.pi)))

    def _estimate(self, points_km: Floats) -> Prediction:
        intensity = np.clip(self.solver.estimate(points_km)[0][:, 0], *_range_beyond(self._levels))
        if self.zones is None:
            return Prediction(intensity)
        degree = self.zones.degree_at(points_km)
        zoned, bands = ~np.isnan(degree), self.zones.bands
        low, high = bands.lower_edge(degree[zoned]), bands.upper_edge(degree[zoned])
        intensity[zoned] = np.clip(intensity[zoned], low + _INSIDE_ZONE, high - _INSIDE_ZONE)
        return Prediction(intensity)


def fit_drawn(sites: gpd.GeoDataFrame, origin: Origin | None) -> DrawnField:
    drawn = sites[is_drawn(sites)]
    plane, degrees = LocalPlane.around(drawn.lon, drawn.lat), drawn.intensity.to_numpy(float)
    lonlat = shapely.segmentize(drawn.geometry.to_numpy(), _LONGEST_EDGE_DEG)
    shapes = shapely.transform(lonlat, lambda xy: plane.to_km(*xy.T))
    is_zone = shapely.get_dimensions(shapes) == 2
    has_contours = _are_contours(drawn[~is_zone])
    bands = Bands.of(degrees[is_zone] if has_contours and is_zone.any() else degrees, scale_of(drawn))
    zones = _zones(shapes[is_zone], degrees[is_zone], bands) if is_zone.any() else None
    found = [LinePoints.of_zones(zones)] if zones else []
    if not is_zone.all():
        levels = degrees[~is_zone] if has_contours else bands.lower_edge(degrees[~is_zone])
        found.append(LinePoints.of_lines(shapes[~is_zone], levels))
    lines = found[0].joined(found[1]) if len(found) == 2 else found[0]
    if len(lines) < 3:
        raise InputError("the drawn zones do not meet, so no isoseismal lies between them. Check their coordinates.")

    hull = shapely.MultiPoint(lines.points).convex_hull
    area = hull.buffer(2 * _MARGIN * shapely.minimum_bounding_radius(hull))
    if zones:
        area = zones.area if is_zone.all() else area.union(zones.area)
    rows = np.full(len(lines), np.flatnonzero(is_drawn(sites))[0])
    observations = Observations.made(plane, scale_of(drawn), lines.points, lines.level, rows)
    return DrawnField(
        **Interpolator.basics(NAME, CITATION, observations, origin),
        solver=_kriged(observations, lines, zones, area),
        zones=zones if is_zone.all() else None,
        area=area,
        _levels=np.unique(lines.level),
    )


def _zones(shapes: np.ndarray, degrees: Floats, bands: Bands) -> Zones:
    """Pieces of one degree are united, so that no seam between them passes for an edge."""
    united = [
        (polygon, degree)
        for degree in np.unique(degrees)
        for polygon in parts(shapely.union_all([valid_area(shape) for shape in shapes[degrees == degree]]), 2)
    ]
    return Zones(np.array([polygon for polygon, _ in united]), np.array([degree for _, degree in united]), bands)


def _are_contours(lines: gpd.GeoDataFrame) -> bool:
    """Isoseismal N bounds zone N. Lines labelled with decimals, and not with ranges, are contours of a field."""
    has_decimals = bool(((lines.intensity % 1 != 0) & lines.uncertainty.isna()).any())
    if has_decimals:
        warn(
            "Some lines are labelled with decimals, so each is taken as the contour of its value, not as a zone's edge."
        )
    return has_decimals


def _range_beyond(levels: Floats) -> tuple[float, float]:
    return levels[0] - 1 + _INSIDE_ZONE, levels[-1] + 1 - _INSIDE_ZONE


def _kriged(observations: Observations, lines: LinePoints, zones: Zones | None, area: shapely.Geometry) -> Solver:
    found = [_guides(lines, area), *([_islands(lines, zones)] if zones else [])]
    guides, values, clearance = map(np.concatenate, zip(*found, strict=True))
    width = 2 * shapely.minimum_bounding_radius(area)
    variogram = Variogram("power", slope=width**-_EXPONENT, exponent=_EXPONENT, nugget=0)
    slack_km = np.append(_LINE_SLACK * lines.spacing, _GUIDE_SLACK * clearance)
    data = observations.joined(observations.others(guides, values, np.full(len(guides), -1)))
    return solver_for(KrigingData(*data.merged(data.intensity[:, None], (slack_km / width) ** _EXPONENT)), variogram)


def _islands(lines: LinePoints, zones: Zones) -> tuple[Floats, Floats, Floats]:
    """A guide in each of the largest polygons that no line touches, at its own degree."""
    largest = np.argsort(-shapely.area(zones.polygons), kind="stable")[:MOST_RINGS]
    tree = shapely.STRtree(shapely.points(lines.points))
    apart = np.setdiff1d(largest, largest[tree.query(zones.polygons[largest], "dwithin", zones.sliver_km)[0]])
    points = shapely.get_coordinates(shapely.point_on_surface(zones.polygons[apart]))
    return points, zones.degrees[apart], np.sqrt(shapely.area(zones.polygons[apart]))


def _guides(lines: LinePoints, area: shapely.Geometry) -> tuple[Floats, Floats, Floats]:
    """Points off the lines, their intensity in proportion to their distances from them, and the least of those."""
    low, high = np.reshape(area.buffer(_MARGIN * np.sqrt(area.area)).bounds, (2, 2))
    lattice = np.stack(np.meshgrid(*np.linspace(low, high, _LATTICE_SIDE).T), axis=-1).reshape(-1, 2)
    some, across = slice(None, None, _GUIDE_EVERY), lines.uphill * lines.spacing[:, None]
    beside = [(lines.points + side * steps * across)[some] for steps in _GUIDE_SPACINGS for side in (1, -1)]
    points = np.vstack([lattice, *beside])

    clearance, nearest = KDTree(lines.points).query(points)
    rise = ((points - lines.points[nearest]) * lines.uphill[nearest]).sum(axis=1)
    # Only squarely beside a line is it certain on which side a point lies.
    is_sure = ~lines.is_end[nearest] & (clearance > lines.spacing[nearest]) & (abs(rise) > clearance / 2)
    points, clearance, nearest, side = points[is_sure], clearance[is_sure], nearest[is_sure], np.sign(rise[is_sure])

    levels = np.unique(lines.level)
    distances = np.array([KDTree(lines.points[lines.level == level]).query(points)[0] for level in levels])
    own = np.searchsorted(levels, lines.level[nearest])
    following = (own + side).astype(int)
    has_following = (following >= 0) & (following < len(levels))
    following = np.clip(following, 0, len(levels) - 1)
    share = clearance / (clearance + distances[following, np.arange(len(points))])
    between = levels[own] + share * (levels[following] - levels[own])
    beyond = levels[own] + side * _BEYOND_LAST_LINE * np.tanh(clearance / _half_band_km(lines, own, levels))
    return points, np.where(has_following, between, beyond), clearance


def _half_band_km(lines: LinePoints, own: np.ndarray, levels: Floats) -> Floats:
    """For each of these levels, the distance over which the field changes by half a degree beside it."""
    widths = []
    for level in levels:
        on: Bools = lines.level == level
        radius = np.median(length(lines.points[on] - lines.points[on].mean(axis=0)))
        gap, other = KDTree(lines.points[~on]).query(lines.points[on]) if len(levels) > 1 else (None, None)
        widths.append(radius if gap is None else min(radius, np.median(gap / abs(lines.level[~on][other] - level))))
    return np.asarray(np.maximum(widths, _NARROWEST_BAND_KM)[own] / 2)
