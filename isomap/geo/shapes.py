"""Geometry in longitude and latitude: true areas, the 180th meridian, and tidy output."""

import threading
from collections.abc import Callable, Sequence

import numpy as np
import shapely
from shapely import Geometry
from shapely.affinity import translate

from isomap.arrays import Bools, Floats
from isomap.geo.grid import Bounds
from isomap.geo.plane import GEOD

PRECISION_DEG = 1e-7
_LONGEST_EDGE_DEG = 1
# GEOS builds a geometry's index while it answers, without Python's lock, and two threads that do so at once crash it.
_indexing = threading.Lock()


def moved(geometry: Geometry, move: Callable[[Floats, Floats], tuple[Floats, Floats]]) -> Geometry:
    return shapely.transform(geometry, lambda xy: np.column_stack(move(xy[:, 0], xy[:, 1])))


def parts(geometry: Geometry, dimension: int) -> list[Geometry]:
    """The single polygons (2) or lines (1) in any geometry or array of them."""
    # Taking a geometry apart copies it, so that is done only as far as is needed.
    pieces = np.atleast_1d(np.asarray(geometry, dtype=object))
    while (shapely.get_type_id(pieces) >= shapely.GeometryType.MULTIPOINT).any():
        pieces = shapely.get_parts(pieces)
    return list(pieces[(shapely.get_dimensions(pieces) == dimension) & ~shapely.is_empty(pieces)])


def outlines(geometry: Geometry) -> list[Geometry]:
    """The rings of the polygons in any geometry, and its lines."""
    return [*shapely.get_rings(np.array(parts(geometry, 2), dtype=object)), *parts(geometry, 1)]


def covers_points(area: Geometry, x: Floats, y: Floats) -> Bools:
    """Whether each point lies inside an area that other threads may be asking too."""
    with _indexing:
        shapely.prepare(area)
        return np.asarray(shapely.contains_xy(area, x, y))


def valid_area(geometry: Geometry) -> Geometry:
    if geometry.is_valid:
        return geometry
    return shapely.make_valid(geometry, method="structure", keep_collapsed=False)


def area_km2(geometry: Geometry) -> float:
    """Area on the ellipsoid, of any size. Edges run straight in longitude and latitude, as in GeoJSON."""
    rings = shapely.get_rings(shapely.orient_polygons(np.array(parts(geometry, 2), dtype=object)))
    corners, ring = shapely.get_coordinates(shapely.segmentize(rings, _LONGEST_EDGE_DEG), return_index=True)
    lon, lat = np.radians(corners).T
    # Green's theorem round each ring, with Simpson's rule along each edge.
    at_corners, at_middles = _km2_from_equator(lat), _km2_from_equator((lat[:-1] + lat[1:]) / 2)
    swept = np.diff(lon) * (at_corners[:-1] + 4 * at_middles + at_corners[1:]) / 6
    return abs(float(swept[ring[:-1] == ring[1:]].sum()))


def _km2_from_equator(lat_radians: Floats) -> Floats:
    """The area between the equator and a parallel, for each radian of longitude."""
    sine, eccentricity = np.sin(lat_radians), np.sqrt(GEOD.es)
    shape = sine / (1 - GEOD.es * sine**2) + np.arctanh(eccentricity * sine) / eccentricity
    return np.asarray((GEOD.b / 1000) ** 2 / 2 * shape)


def length_km(geometry: Geometry) -> float:
    """Length on the ellipsoid."""
    corners, line = shapely.get_coordinates(np.array(parts(geometry, 1), dtype=object), return_index=True)
    return float(np.dot(GEOD.line_lengths(*corners.T), line[:-1] == line[1:])) / 1000 if len(corners) else 0.0


def within_bounds(geometry: Geometry, bounds: Bounds) -> Geometry:
    """The polygons inside the bounds, in the bounds' own run of longitudes."""
    box = shapely.box(*bounds)
    pieces = [translate(geometry, shift).intersection(box) for shift in (-360, 0, 360)]
    return shapely.union_all(parts(pieces, 2))


def for_geojson(geometry: Geometry, dimension: int) -> Geometry:
    """RFC 7946: cut at 180 degrees, rounded yet valid, outer rings anticlockwise."""
    cut = cut_at_180(geometry, dimension)
    if dimension == 1:
        return gathered(parts(shapely.set_precision(shapely.get_parts(cut), PRECISION_DEG), 1), 1)
    # Rounding each vertex alone is far quicker, and seldom makes rings touch.
    rounded = shapely.set_precision(cut, PRECISION_DEG, mode="pointwise")
    if rounded.is_valid:
        rounded = shapely.remove_repeated_points(rounded)
    else:
        rounded = shapely.set_precision(valid_area(cut), PRECISION_DEG)
    return cut_at_180(shapely.set_precision(rounded, 0, mode="pointwise"), 2)


def cut_at_180(geometry: Geometry, dimension: int) -> Geometry:
    """Its polygons or its lines, between 180 W and 180 E, and with outer rings anticlockwise."""
    if not geometry.is_empty and (geometry.bounds[0] < -180 or geometry.bounds[2] > 180):
        world = shapely.box(-180, -90, 180, 90)
        geometry = [translate(geometry, shift).intersection(world) for shift in (-360, 0, 360)]
    return shapely.orient_polygons(gathered(parts(geometry, dimension), dimension))


def gathered(pieces: Sequence[Geometry], dimension: int) -> Geometry:
    """As one multiple geometry. Shapely's classes would take each piece apart first."""
    if not len(pieces):
        return shapely.MultiLineString() if dimension == 1 else shapely.MultiPolygon()
    return (shapely.multilinestrings if dimension == 1 else shapely.multipolygons)(pieces)
