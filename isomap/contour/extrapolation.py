"""Where the data do not hold the isoseismals. The rule and its numbers are isomap's own.

Isoseismals lie further apart the further they are from the source, so a datum's reach grows with that distance.
A place is held if it is within the reach of a datum, or among data that surround it closely enough.
"""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr
from scipy.spatial import Delaunay, KDTree, QhullError
from shapely import Geometry

from isomap.arrays import Bools, Floats
from isomap.contour.tracing import band_between, in_degrees, tracer
from isomap.field.dataset import grid_of
from isomap.geo.grid import Grid
from isomap.geo.plane import WGS84, LocalPlane, length
from isomap.geo.shapes import area_km2, for_geojson, length_km, moved, parts, valid_area
from isomap.sites.columns import DRAWN, EVIDENCE, EvidenceKind
from isomap.sites.status import Status

# How far a datum holds the ground round it, at the source.
_REACH_KM = 10
# The same as a share of the map's width, if that is less.
_REACH_OF_MAP = 0.1
# The reach grows by this share of the distance from the source.
_REACH_OF_DISTANCE = 0.15
# In reaches: three data hold the ground between them if no two lie further apart.
_WIDEST_GAP = 5
# In degrees: and if the field's deviation there is no larger.
_LARGEST_STD = 0.75
# Along the side of the lattice on which this is worked out.
_NODES = 160
# In cells of that lattice.
_LEAST_REACH = 2
# In cells: a smaller area is not marked.
_LEAST_AREA = 25
_SMOOTHING_PASSES = 3
_HOLDING = (EvidenceKind.DEGREE, EvidenceKind.RECORDING, EvidenceKind.ISOSEISMAL)


class Extrapolation(NamedTuple):
    """`zones` and `lines` are those given, with `extrapolated_km2` and `inferred_km`."""

    zones: gpd.GeoDataFrame
    lines: gpd.GeoDataFrame
    # The part of each zone that the data do not hold.
    extrapolated: gpd.GeoDataFrame
    # Each line in its two parts, told apart by `inferred`.
    strokes: gpd.GeoDataFrame


def mark_extrapolation(
    field: xr.Dataset,
    zones: gpd.GeoDataFrame,
    lines: gpd.GeoDataFrame,
    sites: gpd.GeoDataFrame,
    centre: tuple[float, float],
) -> Extrapolation:
    """`centre` is the longitude and latitude of the source, or of the strongest shaking."""
    return cut_at(zones, lines, beyond_the_data(field, sites, LocalPlane(*centre)))


def cut_at(zones: gpd.GeoDataFrame, lines: gpd.GeoDataFrame, beyond: Geometry) -> Extrapolation:
    """`beyond` is the ground that the data do not hold."""
    faded = _cut(zones, zones.intersection(beyond), 2)
    dashed, solid = _cut(lines, lines.intersection(beyond), 1), _cut(lines, lines.difference(beyond), 1)
    areas = np.minimum([round(area_km2(part), 3) for part in faded.geometry], zones.area_km2)
    strokes = pd.concat([solid.assign(inferred=False), dashed.assign(inferred=True)])
    return Extrapolation(
        zones.assign(extrapolated_km2=areas),
        lines.assign(inferred_km=[round(length_km(part), 3) for part in dashed.geometry]),
        faded.assign(area_km2=areas)[~faded.is_empty].reset_index(drop=True),
        strokes[~strokes.is_empty].reset_index(drop=True),
    )


def _cut(layer: gpd.GeoDataFrame, shapes: gpd.GeoSeries, dimension: int) -> gpd.GeoDataFrame:
    pieces = [for_geojson(shape, 2) if dimension == 2 else _joined(shape) for shape in shapes]
    return gpd.GeoDataFrame(layer[["intensity", "label", "scale"]], geometry=pieces, crs=WGS84)


def _joined(lines: Geometry) -> Geometry:
    """A ring that is cut in one place would otherwise also be cut where it begins."""
    return shapely.MultiLineString(parts(shapely.line_merge(shapely.MultiLineString(parts(lines, 1))), 1))


def beyond_the_data(field: xr.Dataset, sites: gpd.GeoDataFrame, plane: LocalPlane) -> Geometry:
    grid = grid_of(field)
    width_km = max(grid.bounds.size_km)
    step_km, lattice = width_km / _NODES, _lattice(grid)
    lon, lat = np.broadcast_arrays(*lattice.lonlat())
    nodes = np.nan_to_num(plane.to_km(lon, lat))
    at_source = max(min(_REACH_KM, _REACH_OF_MAP * width_km), _LEAST_REACH * step_km)
    reach = np.hypot(at_source, _REACH_OF_DISTANCE * length(nodes))
    data, drawn = _data(sites, plane, step_km)
    among = _widest_gap_around(nodes, data) <= _WIDEST_GAP * reach
    if "intensity_std" in field:
        among &= ~(grid.sample(field["intensity_std"].to_numpy(), lon, lat) > _LARGEST_STD)
    held = among | (KDTree(data).query(nodes)[0] <= reach) | _inside(drawn, nodes)
    return region_where(~held, lattice)


def region_where(flags: Bools, grid: Grid) -> Geometry:
    """In degrees, smoothed, and without its specks."""
    patches = parts(band_between(tracer(_smoothed(~flags), grid), -1, 0.5), 2)
    region = shapely.MultiPolygon([patch for patch in patches if patch.area >= _LEAST_AREA])
    return for_geojson(valid_area(in_degrees(region, grid)), 2)


def _lattice(grid: Grid) -> Grid:
    """Nearly square on the ground, and a cell wider than the grid all round."""
    counts = np.maximum(np.ceil(_NODES * np.divide(grid.bounds.size_km, max(grid.bounds.size_km))), 4).astype(int)
    x, y = (
        np.linspace(axis[0] - step, axis[-1] + step, count)
        for axis, step, count in zip((grid.x, grid.y), grid.step, counts, strict=True)
    )
    return Grid(x, y, grid.crs)


def _data(sites: gpd.GeoDataFrame, plane: LocalPlane, step_km: float) -> tuple[Floats, Geometry]:
    """The places that hold the field, one to a cell, and the ground that drawn isoseismals span."""
    holding = sites.status == Status.USED
    if EVIDENCE in sites:
        # "Not felt" marks the edge of the shaking. Any other bound fits almost any line, and so holds none.
        holding = sites[EVIDENCE].isin(_HOLDING) | ((sites.status == Status.NOT_FELT) & (sites[EVIDENCE] != ""))
    is_drawn = holding & sites[DRAWN].fillna(False).astype(bool) if DRAWN in sites else holding & False
    places = sites.loc[holding & ~is_drawn, ["lon", "lat"]].to_numpy(float)
    drawn = moved(shapely.GeometryCollection(list(sites.geometry[is_drawn])), lambda *at: tuple(plane.to_km(*at).T))
    points = np.vstack([plane.to_km(*places.T), shapely.get_coordinates(drawn.segmentize(step_km))])
    one_to_a_cell = ~pd.Series(np.round(points / step_km) @ [1, 1j]).duplicated().to_numpy()
    return points[one_to_a_cell], drawn.convex_hull


def _inside(region: Geometry, nodes: Floats) -> Bools:
    return np.asarray(shapely.contains_xy(region, nodes[..., 0], nodes[..., 1]))


def _widest_gap_around(nodes: Floats, data: Floats) -> Floats:
    """The longest side of the triangle of data that holds each node; infinite outside them all."""
    try:
        triangles = Delaunay(data)
    except (QhullError, ValueError):  # fewer than three places, or all on one line
        return np.full(nodes.shape[:-1], np.inf)
    corners = data[triangles.simplices]
    longest = length(corners - np.roll(corners, 1, axis=1)).max(axis=1)
    holder = np.full(nodes.shape[:-1], -1)
    # The search is slowest for the nodes that it does not find.
    may_be_held = ((triangles.min_bound <= nodes) & (nodes <= triangles.max_bound)).all(axis=-1)
    holder[may_be_held] = triangles.find_simplex(nodes[may_be_held])
    return np.asarray(np.append(longest, np.inf)[holder])


def _smoothed(flags: Bools) -> Floats:
    values = flags.astype(float)
    for _ in range(2 * _SMOOTHING_PASSES):
        padded = np.pad(values, ((1, 1), (0, 0)), mode="edge")
        values = ((padded[:-2] + 2 * values + padded[2:]) / 4).T
    return values
