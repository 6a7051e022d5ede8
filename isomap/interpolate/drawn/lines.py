"""Drawn isoseismals as points along their lines, each knowing on which side the shaking is stronger."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import shapely
from scipy.spatial import KDTree

from isomap.arrays import Bools, Floats, Ints
from isomap.geo.plane import length
from isomap.geo.shapes import covers_points, parts
from isomap.interpolate.drawn.bands import Bands

# Along all the lines together.
_POINTS = 1500
_LEAST_ON_A_PIECE = 10
# A computed map has thousands of specks, in which the field barely passes their edge. Being held to its band does that.
MOST_RINGS = 200
# Digitised neighbours seldom meet exactly. A gap this narrow, as a share of the map's width, is no gap.
_SLIVER = 0.003
# An edge with nothing beyond it is the frame or the coast, if the higher zones have this share of such edges.
_CUT_SHARE = 0.02
_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class Zones:
    """Single polygons in km, stacked or side by side, each with its degree."""

    polygons: np.ndarray
    degrees: Floats
    bands: Bands

    @cached_property
    def sliver_km(self) -> float:
        left, bottom, right, top = shapely.total_bounds(self.polygons)
        return _SLIVER * float(max(right - left, top - bottom))

    @cached_property
    def area(self) -> shapely.Geometry:
        """All of them, with the slivers between them closed."""
        union = shapely.union_all(self.polygons)
        area = union.union(union.buffer(self.sliver_km, quad_segs=2).buffer(-1.01 * self.sliver_km, quad_segs=2))
        shapely.prepare(area)
        return area

    def degree_at(self, points: Floats) -> Floats:
        """That of the smallest polygon that holds each point; NaN where none does."""
        degree = np.full(len(points), np.nan)
        eastwards = np.argsort(points[:, 0])
        x, y = points[eastwards].T
        west, south, east, north = shapely.bounds(self.polygons).T
        first, last = np.searchsorted(x, west), np.searchsorted(x, east, side="right")
        # Of two that are the same size, the stronger comes first.
        for i in np.lexsort((-self.degrees, shapely.area(self.polygons))):
            strip = slice(first[i], last[i])
            in_box = eastwards[strip][(y[strip] >= south[i]) & (y[strip] <= north[i])]
            if len(undecided := in_box[np.isnan(degree[in_box])]):
                degree[undecided[covers_points(self.polygons[i], *points[undecided].T)]] = self.degrees[i]
        return degree

    def lies_on_stronger(self, points: Floats, degrees: Floats) -> Bools:
        """Whether a polygon of a higher degree than its own holds each point."""
        polygon, point = shapely.STRtree(shapely.points(points)).query(self.polygons, predicate="contains")
        return np.isin(np.arange(len(points)), point[self.degrees[polygon] > degrees[point]])


@dataclass(frozen=True, eq=False)
class LinePoints:
    points: Floats
    # The intensity along the line.
    level: Floats
    # A unit vector across the line, towards the stronger shaking.
    uphill: Floats
    # The distance to the next point of its line, in km.
    spacing: Floats
    # Whether it ends an open line, beyond which the line's sides mean nothing.
    is_end: Bools

    def __len__(self) -> int:
        return len(self.level)

    @classmethod
    def of_zones(cls, zones: Zones) -> Self:
        """A zone begins at the lower edge of its band. Each edge is taken once, from the zone on its stronger side."""
        rings, polygon = shapely.get_rings(shapely.orient_polygons(zones.polygons), return_index=True)
        chief = _longest(rings, zones.degrees[polygon])
        rings, polygon = rings[chief], polygon[chief]
        points, inward, spacing, ring, _ = _along(rings)
        own = zones.degrees[polygon[ring]]
        step = np.minimum(zones.sliver_km, spacing / 4)[:, None] * inward
        inside, outside = zones.degree_at(points + step / 10), zones.degree_at(points - step)
        beyond_sliver = zones.degree_at(points - 2 * zones.sliver_km * inward)
        outside = np.where(np.isnan(outside), beyond_sliver, outside)
        is_rim, is_lowest = np.isnan(outside), own == zones.degrees.min()
        rim_is_a_line = spacing[is_rim & ~is_lowest].sum() < _CUT_SHARE * spacing[is_rim].sum()
        # A weak island drawn on top of a stronger zone has no edge but its own.
        is_pit = (outside > own) & zones.lies_on_stronger(points + step, own)
        kept = (inside == own) & ((outside < own) | (is_rim & is_lowest & rim_is_a_line) | is_pit)
        level = zones.bands.lower_edge(np.where(is_pit, outside, own))
        uphill = np.where(is_pit[:, None], -inward, inward)
        return cls(points[kept], level[kept], uphill[kept], spacing[kept], np.zeros(kept.sum(), dtype=bool))

    @classmethod
    def of_lines(cls, lines: np.ndarray, levels: Floats) -> Self:
        """For geometries in km, each with its level."""
        merged = [
            (piece, level)
            for level in np.unique(levels)
            for piece in parts(shapely.line_merge(shapely.MultiLineString(parts(lines[levels == level], 1))), 1)
        ]
        pieces, piece_levels = np.array([piece for piece, _ in merged]), np.array([level for _, level in merged])
        points, left, spacing, piece, is_end = _along(pieces)
        side = _stronger_sides(pieces, piece_levels, points, left, piece)
        return cls(points, piece_levels[piece], left * side[piece, None], spacing, is_end)

    def joined(self, other: Self) -> Self:
        return type(self)(
            *(np.concatenate([vars(self)[name], vars(other)[name]]) for name in self.__dataclass_fields__)
        )


def _longest(rings: np.ndarray, degrees: Floats) -> Ints:
    """The positions of the longest rings, and of the longest of each degree, however short."""
    by_length = np.argsort(-shapely.length(rings), kind="stable")
    first_of_each_degree = np.unique(degrees[by_length], return_index=True)[1]
    return np.union1d(by_length[:MOST_RINGS], by_length[first_of_each_degree])


def _along(pieces: np.ndarray) -> tuple[Floats, Floats, Floats, Ints, Bools]:
    """Points, unit vectors to their left, their spacing, their piece, and whether they end it.

    Short lines have their points closer together, for they draw the epicentral zone.
    """
    lengths = shapely.length(pieces)
    share = np.sqrt(lengths) / np.sqrt(lengths).sum()
    counts = np.maximum(np.round(_POINTS * share).astype(int), min(_LEAST_ON_A_PIECE, 3 + _POINTS // len(pieces)))
    piece = np.repeat(np.arange(len(pieces)), counts)
    number = np.concatenate([np.arange(count) for count in counts])
    spacing = (lengths / counts)[piece]

    def at(offset: float) -> Floats:
        spots = shapely.line_interpolate_point(pieces[piece], (number + offset) * spacing)
        return np.asarray(shapely.get_coordinates(spots))

    east, north = (at(0.55) - at(0.45)).T
    left = np.column_stack([-north, east]) / np.maximum(np.hypot(east, north), 1e-12)[:, None]
    is_end = ~shapely.is_closed(pieces)[piece] & ((number == 0) | (number == counts[piece] - 1))
    return at(0.5), left, spacing, piece, is_end


def _stronger_sides(pieces: np.ndarray, levels: Floats, points: Floats, left: Floats, piece: Ints) -> Floats:
    """For each piece, 1 if the shaking is stronger on its left and -1 if on its right.

    From each point it looks both ways to the next line. A higher or a lower line tells the side outright, and one of
    the same level tells it once its own side is known. Failing both, a line curls round the stronger shaking.
    """
    turning = np.bincount(
        piece, ((shapely.get_coordinates(shapely.centroid(pieces))[piece] - points) * left).sum(axis=1)
    )
    looks = [(way, *_next_line(pieces, points, way * left)) for way in (1, -1)]
    votes, tree = np.zeros(len(pieces)), KDTree(points)
    for way, looker, seen, _ in looks:
        votes += np.bincount(piece[looker], way * np.sign(levels[seen] - levels[piece[looker]]), len(pieces))
    confidence = votes / np.bincount(piece)
    for _ in range(_ROUNDS):
        from_neighbours = np.zeros(len(pieces))
        for way, looker, seen, spot in looks:
            is_peer = (levels[seen] == levels[piece[looker]]) & (seen != piece[looker])
            facing = np.sign(((points[looker] - spot) * left[tree.query(spot)[1]]).sum(axis=1))
            from_neighbours += np.bincount(piece[looker], is_peer * way * facing * confidence[seen], len(pieces))
        confidence = np.clip((votes + from_neighbours) / np.bincount(piece), -1, 1)
    return np.where(np.where(confidence != 0, confidence, turning) < 0, -1.0, 1.0)


def _next_line(pieces: np.ndarray, points: Floats, direction: Floats) -> tuple[Ints, Ints, Floats]:
    """For the points that have a line ahead of them: the point, that line, and where they meet."""
    reach = float(length(np.ptp(points, axis=0)))
    rays = shapely.linestrings(np.stack([points + 1e-6 * reach * direction, points + reach * direction], axis=1))
    ray, crossed = shapely.STRtree(pieces).query(rays, predicate="intersects")
    spots, pair = shapely.get_coordinates(shapely.intersection(rays[ray], pieces[crossed]), return_index=True)
    by_distance = np.argsort(length(spots - points[ray[pair]]), kind="stable")
    first = by_distance[np.unique(ray[pair][by_distance], return_index=True)[1]]
    return ray[pair[first]], crossed[pair[first]], spots[first]
