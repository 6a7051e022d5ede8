"""Zone N is N - 0.5 <= I < N + 0.5 (Pettenati et al. 2010)."""

import heapq
from collections import Counter
from collections.abc import Callable
from functools import cached_property

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr
from shapely import Geometry

from isomap.arrays import Floats
from isomap.contour.tracing import band_between, in_degrees, seams, tracer
from isomap.errors import require_between
from isomap.field.dataset import grid_of, south_up
from isomap.field.mask import Mask, mask_area
from isomap.geo.plane import WGS84
from isomap.geo.shapes import area_km2, for_geojson, parts, valid_area
from isomap.relations.scales import scale_named

# Nodes are kept this far off the levels, so that no contour passes through one and pinches a ring.
_CLEARANCE = 1e-3


class Contours:
    """The work is done in units of cells, where neighbouring zones have exactly the same vertices."""

    def __init__(self, field: xr.Dataset, min_area_km2: float = 0, mask: Mask | None = None) -> None:
        require_between("the least area in km²", min_area_km2, 0, 1e8)
        field = south_up(field)
        self._grid, self._scale = grid_of(field), scale_named(field.attrs.get("scale", "mmi"))
        self._mask = None if mask is None else mask_area(mask, self._grid)
        self._bands = self._trace(field["intensity"].to_numpy())
        if min_area_km2:
            self._bands = absorb_specks(self._bands, min_area_km2, lambda part: area_km2(self._in_degrees(part)))

    @cached_property
    def zones(self) -> gpd.GeoDataFrame:
        zones = {degree: self._finished(band, 2) for degree, band in self._bands.items()}
        zones = {degree: zone for degree, zone in zones.items() if not zone.is_empty}
        areas = np.array([area_km2(zone) for zone in zones.values()])
        return self._frame(
            zones,
            area_km2=areas.round(3),
            cumulative_area_km2=areas[::-1].cumsum()[::-1].round(3),
            truncated=np.array([self._is_truncated(degree) for degree in zones], dtype=bool),
        )

    @cached_property
    def lines(self) -> gpd.GeoDataFrame:
        lines = {}
        for degree in range(min(self._bands, default=0) + 1, max(self._bands, default=0) + 1):
            shared = [edge for (low, high), edges in self._shared.items() if low < degree <= high for edge in edges]
            lines[degree] = self._finished(shapely.line_merge(shapely.MultiLineString(shared)), 1)
        lines = {degree: line for degree, line in lines.items() if not line.is_empty}
        return self._frame(lines, level=np.array(list(lines)) - 0.5)

    def _trace(self, intensity: Floats) -> dict[int, Geometry]:
        values = self._scale.clip(intensity.astype(float))
        nearest = np.floor(values + 0.5)
        values = np.clip(values, nearest - 0.5 + _CLEARANCE, nearest + 0.5 - _CLEARANCE)
        generator = tracer(values, self._grid)
        bands = {}
        for degree in self._scale.degrees:
            if np.any(nearest == degree) or np.any(nearest < degree) & np.any(nearest > degree):
                bands[degree] = band_between(generator, degree - 0.5, degree + 0.5)
        return {degree: band for degree, band in bands.items() if not band.is_empty}

    @cached_property
    def _shared(self) -> dict[tuple[int, int], list[Geometry]]:
        """The edges between each pair of zones. Only removing specks brings zones two degrees apart together."""
        outlines = {degree: band.boundary for degree, band in self._bands.items()}
        shapely.prepare(list(outlines.values()))
        return {
            (low, high): parts(shapely.line_merge(outlines[low].intersection(outlines[high])), 1)
            for low in outlines
            for high in outlines
            if low < high and outlines[low].intersects(outlines[high])
        }

    def _is_truncated(self, degree: int) -> bool:
        band = self._bands[degree]
        shared = sum(edge.length for pair, edges in self._shared.items() if degree in pair for edge in edges)
        on_seams = band.boundary.intersection(seams(self._grid)).length if self._grid.circles_the_globe else 0
        if band.length - shared - on_seams > 1e-5:
            return True
        return self._mask is not None and not self._mask.covers(valid_area(self._in_degrees(band)))

    def _in_degrees(self, geometry: Geometry) -> Geometry:
        return in_degrees(geometry, self._grid)

    def _finished(self, geometry: Geometry, dimension: int) -> Geometry:
        geometry = self._in_degrees(geometry)
        if self._mask is not None:
            geometry = valid_area(geometry).intersection(self._mask)
        return for_geojson(valid_area(geometry), dimension)

    def _frame(self, shapes: dict[int, Geometry], **columns: np.ndarray) -> gpd.GeoDataFrame:
        table = {
            "intensity": np.array(list(shapes), dtype=np.int32),
            "label": [self._scale.numeral(degree) for degree in shapes],
            "scale": [self._scale.name] * len(shapes),
        }
        return gpd.GeoDataFrame(table | columns, geometry=list(shapes.values()), crs=WGS84)


def absorb_specks(
    bands: dict[int, Geometry], min_area: float, area_of: Callable[[Geometry], float]
) -> dict[int, Geometry]:
    """Smallest first, each speck takes the degree with which it shares most of its edge.

    A speck with no neighbour, an island of data, stays.
    """
    pieces = [(degree, piece) for degree, band in bands.items() for piece in parts(band, 2)]
    degrees, shapes = [degree for degree, _ in pieces], [piece for _, piece in pieces]
    areas = [area_of(shape) for shape in shapes]
    members = {i: [i] for i in range(len(shapes))}
    borders: list[dict[int, float]] = [{} for _ in shapes]
    outlines, tree = shapely.boundary(shapes), shapely.STRtree(shapes)
    for i in (i for i, area in enumerate(areas) if area < min_area):
        window = shapely.box(*shapes[i].bounds).buffer(1).bounds
        for j in tree.query(shapes[i], predicate="intersects").tolist():
            if j != i and (shared := outlines[i].intersection(shapely.clip_by_rect(outlines[j], *window)).length):
                borders[i][j] = borders[j][i] = shared

    def merge(keeper: int, other: int) -> None:
        areas[keeper] += areas[other]
        members[keeper] += members.pop(other)
        for neighbour, shared in borders[other].items():
            del borders[neighbour][other]
            if neighbour != keeper:
                borders[keeper][neighbour] = borders[neighbour][keeper] = borders[keeper].get(neighbour, 0) + shared

    queue = sorted((area, i) for i, area in enumerate(areas) if area < min_area)
    while queue:
        area, speck = heapq.heappop(queue)
        if speck not in members or area != areas[speck] or not borders[speck]:
            continue
        by_degree: Counter[int] = Counter()
        for neighbour, shared in borders[speck].items():
            by_degree[degrees[neighbour]] += round(shared * 1e6)
        degrees[speck] = by_degree.most_common(1)[0][0]
        for neighbour in [n for n in borders[speck] if degrees[n] == degrees[speck]]:
            merge(speck, neighbour)
        if areas[speck] < min_area:
            heapq.heappush(queue, (areas[speck], speck))
    grouped = {d: [shapes[i] for root in members if degrees[root] == d for i in members[root]] for d in bands}
    return {degree: shapely.union_all(group) for degree, group in grouped.items() if group}
