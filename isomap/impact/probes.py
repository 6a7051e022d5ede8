"""The places at which a field is read, to give its mean and its maximum over points, lines and polygons.

The work is in cells of a grid in longitude and latitude, whose nodes lie at whole numbers.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from isomap.arrays import Floats, Ints
from isomap.geo.grid import Grid
from isomap.geo.plane import length, wrap_longitude
from isomap.geo.shapes import moved

Shapes = NDArray[np.object_]

_LINE_STEP_CELLS = 0.25
# A polygon under a cell across is read at its centroid; any other in every cell, and at this many places or more.
_FEWEST_IN_A_POLYGON = 1000
# A sliver would need too many in the box round it.
_MOST_ADDED_IN_A_BOX = 250_000
# A vertex counts towards the maximum, and towards the mean only of a shape with no length or area.
_VERTEX_WEIGHT = 1e-12
_FEATURES_AT_ONCE = 1000
_ROUNDS_OF_NESTING = 3
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


class Probes(NamedTuple):
    """`owner` numbers the feature. `weight` is in proportion to the true length or area for which a place stands."""

    owner: Ints
    lon: Floats
    lat: Floats
    weight: Floats
    # For each feature, the share of it that lies within the bounds of the grid. Only that has probes.
    framed: Floats

    def mean(self, values: Floats) -> Floats:
        """For each feature, over those of its places that have a value."""
        known, count = np.isfinite(values), len(self.framed)
        owner, weight = self.owner[known], self.weight[known]
        total = np.bincount(owner, weight, count)
        return np.asarray(np.bincount(owner, weight * values[known], count) / np.where(total > 0, total, np.nan))

    def maximum(self, values: Floats) -> Floats:
        highest = np.full(len(self.framed), np.nan)
        np.fmax.at(highest, self.owner, values)
        return highest

    def share_known(self, values: Floats) -> Floats:
        """Of each whole feature, the share that has a value."""
        return np.asarray(np.nan_to_num(self.mean(np.isfinite(values).astype(float))) * self.framed)


class _Batch(NamedTuple):
    owner: Ints
    places: Floats
    weight: Floats


def in_batches(shapes: Shapes) -> list[Shapes]:
    """Few enough at a time for their probes to fit in memory."""
    return np.array_split(shapes, len(shapes) // _FEATURES_AT_ONCE + 1)


def probes_of(shapes: Shapes, grid: Grid) -> Probes:
    """The shapes and the grid are in degrees."""
    (dx, dy), (rows, columns) = grid.step, grid.shape
    given, given_owner = _leading_parts(shapes)
    given = moved(_wrapped_to(given, grid.bounds.centre[0]), lambda x, y: ((x - grid.x[0]) / dx, (y - grid.y[0]) / dy))
    whole, index = _leading_parts(_valid(given))
    whole_owner = given_owner[index]
    parts, index = _leading_parts(_within(whole, shapely.box(-0.5, -0.5, columns - 0.5, rows - 0.5)))
    owner, dimension = whole_owner[index], shapely.get_dimensions(parts)
    whole_size, framed_size = (
        np.bincount(of, _size(pieces), len(shapes)) for pieces, of in ((whole, whole_owner), (parts, owner))
    )

    def cell_width(places: Floats) -> Floats:
        """On the ground, over the height of a cell."""
        return np.asarray(np.cos(np.radians(grid.y[0] + places[:, 1] * dy)) * dx / dy)

    vertices, of_part = shapely.get_coordinates(shapely.segmentize(parts, _LINE_STEP_CELLS), return_index=True)
    batches = [_Batch(owner[of_part], vertices, np.where(dimension[of_part] == 0, 1, _VERTEX_WEIGHT))]
    starts = np.flatnonzero((of_part[:-1] == of_part[1:]) & (dimension[of_part[1:]] == 1))
    middles, steps = (vertices[starts] + vertices[starts + 1]) / 2, vertices[starts + 1] - vertices[starts]
    steps[:, 0] *= cell_width(middles)
    batches.append(_Batch(owner[of_part[starts]], middles, length(steps)))
    for batch in _inside_polygons(parts[dimension == 2], owner[dimension == 2]):
        batches.append(batch._replace(weight=batch.weight * cell_width(batch.places)))
    owners, places, weights = map(np.concatenate, zip(*batches, strict=True))
    framed = np.divide(framed_size, whole_size, out=np.zeros(len(shapes)), where=whole_size > 0)
    return Probes(owners, grid.x[0] + places[:, 0] * dx, grid.y[0] + places[:, 1] * dy, weights, framed)


def _leading_parts(shapes: Shapes) -> tuple[Shapes, Ints]:
    """Single shapes, with the index of each one's source. Of a collection, only those of its highest dimension."""
    parts, index = shapes, np.arange(len(shapes))
    for _ in range(_ROUNDS_OF_NESTING):
        parts, of_former = shapely.get_parts(parts, return_index=True)
        index = index[of_former]
    leading = (shapely.get_dimensions(parts) == shapely.get_dimensions(shapes)[index]) & ~shapely.is_empty(parts)
    return parts[leading], index[leading]


def _wrapped_to(parts: Shapes, lon: float) -> Shapes:
    """Each in one piece, even across 180 degrees, and in the run of longitudes nearest to this one."""
    places, index = shapely.get_coordinates(parts, return_index=True)
    jump = abs(np.diff(places[:, 0]))
    torn = np.isin(index, index[1:][(jump > 180) & (jump < 360) & (index[1:] == index[:-1])])
    places[torn, 0] = wrap_longitude(places[torn, 0], around=180)
    middle = (np.bincount(index, places[:, 0]) / np.bincount(index))[index]
    places[:, 0] += wrap_longitude(middle, lon) - middle
    return np.asarray(shapely.set_coordinates(parts.copy(), places))


def _valid(parts: Shapes) -> Shapes:
    parts, invalid = parts.copy(), ~shapely.is_valid(parts)
    parts[invalid] = shapely.make_valid(parts[invalid], method="structure")
    return parts


def _within(parts: Shapes, frame: shapely.Polygon) -> Shapes:
    """What lies in the frame. A line or polygon that only touches it is gone."""
    parts = parts.copy()
    shapely.prepare(frame)
    meets, is_cut = shapely.intersects(frame, parts), ~shapely.covers(frame, parts)
    cut = shapely.intersection(parts[meets & is_cut], frame)
    kept = shapely.get_dimensions(cut) == shapely.get_dimensions(parts[meets & is_cut])
    parts[meets & is_cut], parts[~meets] = np.where(kept, cut, np.array(None)), None
    return parts


def _size(parts: Shapes) -> Floats:
    """One for a point, and otherwise the length or the area."""
    sizes = np.choose(shapely.get_dimensions(parts), [1, shapely.length(parts), shapely.area(parts)])
    return np.asarray(np.maximum(sizes, _VERTEX_WEIGHT))


def _inside_polygons(polygons: Shapes, owner: Ints) -> Iterator[_Batch]:
    west, south, east, north = shapely.bounds(polygons).T
    small = np.maximum(east - west, north - south) <= 1
    yield _Batch(
        owner[small], shapely.get_coordinates(shapely.centroid(polygons[small])), shapely.area(polygons[small])
    )
    for polygon, number in zip(polygons[~small], owner[~small], strict=True):
        shapely.prepare(polygon)
        places, nodes = (xy[shapely.intersects_xy(polygon, xy)] for xy in (_evenly_over(polygon), _nodes_over(polygon)))
        yield _Batch(np.full(len(places), number), places, np.full(len(places), polygon.area / max(len(places), 1)))
        # Any peak inside the polygon lies at a node.
        yield _Batch(np.full(len(nodes), number), nodes, np.full(len(nodes), _VERTEX_WEIGHT))


def _evenly_over(polygon: shapely.Polygon) -> Floats:
    """A Fibonacci lattice in the polygon's box. Unlike a square one, it has no rows to line up with an edge."""
    west, south, east, north = polygon.bounds
    cells = (east - west) * (north - south)
    count = math.ceil(max(cells, min(_FEWEST_IN_A_POLYGON * cells / polygon.area, _MOST_ADDED_IN_A_BOX)))
    steps = np.arange(count) + 0.5
    across, up = steps / count, steps * _GOLDEN_RATIO % 1
    return np.column_stack([west + (east - west) * across, south + (north - south) * up])


def _nodes_over(polygon: shapely.Polygon) -> Floats:
    west, south, east, north = polygon.bounds
    return np.mgrid[math.ceil(west) : east, math.ceil(south) : north].reshape(2, -1).T.astype(float)
