"""Natural-neighbour interpolation: it honours every site and has nothing to tune."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy.spatial import Delaunay

from isomap.arrays import Bools, Floats, Ints
from isomap.errors import InputError
from isomap.field.model import Prediction
from isomap.geo.origin import Origin
from isomap.geo.plane import length
from isomap.interpolate.interpolator import Interpolator
from isomap.parallel import thread_map
from isomap.sites.observations import Observations

CITATION = "Sibson interpolation, after Sirovich, Pettenati, Cavallini and Bobbio 2002, BSSA 92(5), 1933-1940"

_NODES_PER_TASK = 65_536
# A parallel between two sites bows out of the straight hull edge. This share of its length still counts as on it.
_SLACK_SHARE = 1e-3
_MOST_SLACK_KM = 0.05


def _collinear(points: Floats, flatness: float) -> bool:
    spread = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return len(points) < 3 or bool(spread[1] <= flatness * spread[0])


class SibsonSurface:
    def __init__(self, points: Floats, values: Floats) -> None:
        mesh = Delaunay(points)
        self.points, self.values, self.adjacent = points, values, mesh.vertex_neighbor_vertices
        self._triangles, self._neighbours, self._hull = mesh.simplices, mesh.neighbors, mesh.convex_hull
        self._circles = _circumcircles(points[mesh.simplices])
        edges = length(points[self._hull[:, 0]] - points[self._hull[:, 1]])
        self._slack = np.minimum(_SLACK_SHARE * edges, _MOST_SLACK_KM)

    def __call__(self, nodes: Floats) -> Floats:
        from isomap.interpolate.sibson import sibson, snap_to_hull  # numba takes a while to load

        def solve(part: Floats) -> Floats:
            result = sibson(self.points, self.values, self._triangles, self._neighbours, self._circles, part)
            snap_to_hull(self.points, self.values, self._hull, self._slack, part, result)
            return result

        parts = np.array_split(np.ascontiguousarray(nodes), len(nodes) // _NODES_PER_TASK + 1)
        return np.concatenate(thread_map(solve, parts, "Interpolating"))

    def withheld(self) -> Floats:
        """Each place from all the others. Places that are not neighbours can be withheld together."""
        result = np.full(len(self.points), np.nan)
        colours = self._colouring()
        for colour in range(colours.max() + 1):
            kept = colours != colour
            if not _collinear(self.points[kept], 1e-9):
                result[~kept] = SibsonSurface(self.points[kept], self.values[kept])(self.points[~kept])
        return result

    def _colouring(self) -> Ints:
        starts, adjacent = (array.tolist() for array in self.adjacent)
        colours = [-1] * len(self.points)
        for place in range(len(colours)):
            taken = {colours[other] for other in adjacent[starts[place] : starts[place + 1]]}
            colours[place] = min(set(range(len(taken) + 1)) - taken)
        return np.array(colours)


def _circumcircles(corners: Floats) -> Floats:
    """Centre and squared radius. A triangle with no area gets a circle that holds nothing."""
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    a2, b2, cross = length(a) ** 2, length(b) ** 2, a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
    flat = cross <= 1e-12 * (a2 + b2)
    offset = np.column_stack([a2 * b[:, 1] - b2 * a[:, 1], b2 * a[:, 0] - a2 * b[:, 0]])
    offset /= 2 * np.where(flat, np.inf, cross)[:, None]
    return np.column_stack([corners[:, 0] + offset, length(offset) ** 2])


@dataclass(frozen=True, eq=False)
class NaturalNeighbour(Interpolator):
    surface: SibsonSurface
    _bridges_all_gaps: ClassVar[bool] = True

    @property
    def parameters(self) -> dict[str, Any]:
        return {}

    def withheld(self) -> Floats:
        return self.surface.withheld()[self.observations.place]

    def _estimate(self, points_km: Floats) -> Prediction:
        return Prediction(self.surface(points_km))


def fit_natural_neighbour(observations: Observations, origin: Origin | None) -> NaturalNeighbour:
    noise: Floats = observations.uncertainty**2
    unstated: Bools = np.bincount(observations.place, noise == 0)[observations.place] > 0
    points, values, _ = observations.merged(observations.intensity[:, None], np.where(unstated, 1, noise))
    # A line of constant latitude is slightly curved on the plane, so test the degrees too.
    lon, lat = observations.plane.to_lonlat(points)
    if _collinear(points, 1e-4) or _collinear(np.column_stack([np.unwrap(lon, period=360), lat]), 1e-4):
        raise InputError(
            "the sites lie on one line, so they enclose no area for natural-neighbour. Use --method kriging."
        )
    surface = SibsonSurface(points, np.ascontiguousarray(values[:, 0]))
    return NaturalNeighbour(**Interpolator.basics("natural-neighbour", CITATION, observations, origin), surface=surface)
