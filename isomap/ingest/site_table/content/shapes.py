"""Tell drawn isoseismals from the outlines of sites, such as cells and communes."""

from enum import Enum, auto

import numpy as np
import shapely
from numpy.typing import NDArray

from isomap.arrays import Bools, Floats, Ints

Shapes = NDArray[np.object_]


class Kind(Enum):
    ISOSEISMALS = auto()
    SITES = auto()
    PERHAPS_SITES = auto()


# The widest shape, as a share of the width of them all, where they are sites.
_SMALL = 1 / 3
# The same for isoseismals, of which the outer spans much of the map.
_WIDE = 0.6
# A nest takes up this share of the polygons' area; an enclave among communes does not.
_NESTED_AREA = 0.5
# Digitised outlines may stray across each other: this much of one must lie inside the next.
_INSIDE = 0.8
# Outlines of towns leave most of their map empty.
_SCATTERED_COVER = 0.25
# A gap of digitising, as a share of the width of the map.
_GAP = 1e-3
# The shortest common border, likewise.
_BORDER = 1e-2
# Area over the square of the perimeter: 0.0625 for a square, and 0.055 for one that degrees stretch twofold.
_SQUARE_ENOUGH = 0.05
_SAME_SIZE = 1.5
_MANY_PIECES = 10
_MOST_ZONES = 5000


def kind_of_lines(lines: Shapes, degrees: Floats) -> Kind:
    """`lines` lie on a plane. Closed ones may be the outlines of sites."""
    if shapely.is_closed(lines).all() and (shapely.get_num_coordinates(lines) > 3).all():
        areas = shapely.build_area(lines)
        if not shapely.is_empty(areas).any() and kind_of_polygons(areas, degrees, _width(lines)) == Kind.SITES:
            return Kind.SITES
    return Kind.ISOSEISMALS if _widths(lines).max() >= _SMALL * _width(lines) else Kind.PERHAPS_SITES


def kind_of_polygons(polygons: Shapes, degrees: Floats, map_width: float = 0) -> Kind:
    """`polygons` lie on a plane. `map_width` takes in any points that the table holds beside them."""
    width = _width(polygons)
    is_small = _widths(polygons).max() < _SMALL * max(width, map_width)
    if is_small and (len(polygons) > _MOST_ZONES or _are_squares(polygons)):
        return Kind.SITES
    polygons = shapely.make_valid(polygons, method="structure", keep_collapsed=False)
    parts, owner = shapely.get_parts(polygons, return_index=True)
    if _are_nested(parts, shapely.polygons(shapely.get_exterior_ring(parts)), degrees[owner]):
        # Many little nests are towns with their districts.
        return Kind.ISOSEISMALS if _widths(polygons).max() >= _SMALL * width else Kind.PERHAPS_SITES
    areas = shapely.area(polygons)
    if is_small or not areas.any() or (_are_squares(polygons) and areas.max() <= _SAME_SIZE * areas.min()):
        return Kind.SITES
    one, other = _neighbours(polygons, width)
    steps = abs(degrees[one] - degrees[other])
    # Two zones of one degree would have been drawn as one.
    like_neighbours = (steps == 0).any()
    are_computed = (degrees % 0.5 != 0).mean() > 0.5
    are_bands = len(steps) > 0 and steps.max() <= 1 and not are_computed
    if not like_neighbours and (are_bands or _are_nested(parts, shapely.convex_hull(parts), degrees[owner])):
        return Kind.ISOSEISMALS
    if len(polygons) == 1:
        return Kind.ISOSEISMALS
    cover = areas.sum() / shapely.GeometryCollection(list(polygons)).convex_hull.area
    is_mosaic = like_neighbours or are_computed or cover < _SCATTERED_COVER
    is_fine = len(polygons) >= _MANY_PIECES or _widths(polygons).max() < _WIDE * width
    return Kind.SITES if is_mosaic and is_fine else Kind.PERHAPS_SITES


def _widths(shapes: Shapes) -> Floats:
    west, south, east, north = shapely.bounds(shapes).T
    return np.asarray(np.nan_to_num(np.hypot(east - west, north - south)))


def _width(shapes: Shapes) -> float:
    west, south, east, north = shapely.total_bounds(shapes)
    return float(np.hypot(east - west, north - south))


def _are_nested(parts: Shapes, outlines: Shapes, degrees: Floats) -> bool:
    """Whether most of the area belongs to polygons that surround a higher degree, or are so surrounded."""
    outer, inner = shapely.STRtree(shapely.point_on_surface(parts)).query(outlines, predicate="contains")
    rising = degrees[inner] > degrees[outer]
    outer, inner = outer[rising], inner[rising]
    area = shapely.area(parts)
    inside: Bools = shapely.area(shapely.intersection(outlines[outer], parts[inner])) >= _INSIDE * area[inner]
    return bool(area[np.union1d(outer[inside], inner[inside])].sum() > _NESTED_AREA * area.sum())


def _are_squares(polygons: Shapes) -> bool:
    is_compact = shapely.area(polygons) >= _SQUARE_ENOUGH * shapely.length(polygons) ** 2
    return bool(np.all(is_compact & (shapely.get_num_coordinates(polygons) <= 5)))


def _neighbours(polygons: Shapes, width: float) -> tuple[Ints, Ints]:
    """The pairs that share a border, and not just a corner."""
    rough = shapely.simplify(polygons, _GAP * width / 2)
    grown = shapely.buffer(rough, 2 * _GAP * width, quad_segs=1)
    one, other = shapely.STRtree(rough).query(grown, predicate="intersects")
    one, other = one[one < other], other[one < other]
    border = shapely.length(shapely.intersection(grown[one], shapely.boundary(rough[other]))) > _BORDER * width
    return one[border], other[border]
