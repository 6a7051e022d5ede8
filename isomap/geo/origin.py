"""Where an earthquake began, and the surface that broke."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from isomap.arrays import Floats
from isomap.errors import require_between
from isomap.geo.plane import LocalPlane, heading, length

# How far from square a quadrilateral may be and still count as a rectangle.
_SQUARE_KM = 0.005


@dataclass(frozen=True, eq=False)
class Rupture:
    """Quadrilaterals of shape (count, 4, 3): lon, lat and depth in km, the top edge first."""

    corners: Floats

    @classmethod
    def rectangle(
        cls, plane: LocalPlane, depth_km: float, strike: float, dip: float, length_km: float, width_km: float
    ) -> Self:
        """Centred under the plane's origin, and slid down dip if it would break the surface."""
        along = np.append(heading(strike), 0) * length_km / 2
        down = np.append(heading(strike + 90) * np.cos(np.radians(dip)), np.sin(np.radians(dip)))
        top = np.array([0, 0, depth_km]) - down * min(width_km / 2, depth_km / down[2])
        bottom = top + down * width_km
        corners = np.array([top - along, top + along, bottom + along, bottom - along])
        return cls(np.column_stack([*plane.to_lonlat(corners[:, :2]), corners[:, 2]])[None])

    def on(self, plane: LocalPlane) -> Floats:
        return np.dstack([plane.to_km(self.corners[..., 0], self.corners[..., 1]), self.corners[..., 2]])

    def distance_km(self, plane: LocalPlane, points_km: Floats, horizontal: bool = False) -> Floats:
        """Rupture distance from points at the surface, or the Joyner-Boore distance if `horizontal`."""
        points = np.column_stack([points_km, np.zeros(len(points_km))])
        nearest = np.full(len(points), np.inf)
        for quad in self.on(plane) * [1, 1, not horizontal]:
            np.minimum(nearest, _distance_to_quad(points, quad), out=nearest)
        return nearest

    @property
    def outline(self) -> shapely.MultiLineString:
        """Each quadrilateral seen from above."""
        rings = self.corners[:, [0, 1, 2, 3, 0], :2].copy()
        rings[..., 0] = np.unwrap(rings[..., 0], period=360)
        return shapely.MultiLineString(list(rings))


def _distance_to_quad(points: Floats, quad: Floats) -> Floats:
    along, down = quad[1] - quad[0], quad[3] - quad[0]
    if length(along) > _SQUARE_KM and length(down) > _SQUARE_KM:
        axes = np.array([along / length(along), down / length(down)])
        # A rectangle, as in every ensemble, needs no test of its edges.
        if abs(axes[0] @ down) < _SQUARE_KM and length(quad[2] - quad[1] - down) < _SQUARE_KM:
            x, y, z = np.vstack([axes, np.cross(*axes)]) @ (points - quad[0]).T
            x, y = x - np.clip(x, 0, length(along)), y - np.clip(y, 0, length(down))
            return np.asarray(np.sqrt(x * x + y * y + z * z))
    edges = [_distance_to_edge(points, *ends) for ends in zip(quad, np.roll(quad, -1, axis=0), strict=True)]
    return np.asarray(
        np.min([*edges, _height_over(points, quad[[0, 1, 2]]), _height_over(points, quad[[0, 2, 3]])], axis=0)
    )


def _distance_to_edge(points: Floats, start: Floats, end: Floats) -> Floats:
    offset, edge = points - start, end - start
    share = np.clip(offset @ edge / (edge @ edge + 1e-30), 0, 1)
    return length(offset - share[:, None] * edge)


def _height_over(points: Floats, triangle: Floats) -> Floats:
    """Distance to the triangle's plane; infinite where the foot falls outside the triangle."""
    sides = triangle[1:] - triangle[0]
    normal = np.cross(sides[0], sides[1])
    if length(normal) < 1e-6:
        return np.full(len(points), np.inf)
    u, v, height = np.linalg.inv(np.vstack([sides, normal / length(normal)]).T) @ (points - triangle[0]).T
    return np.where((u >= 0) & (v >= 0) & (u + v <= 1), abs(height), np.inf)


@dataclass(frozen=True)
class Origin:
    """An epicentre, with whatever else is known of the source.

    Attributes:
        lon, lat: In degrees.
        depth_km: The depth of the hypocentre, in km.
        magnitude: The moment magnitude.
        rupture: The fault surface.
        rake: In degrees.
        setting: "crust", "interface", "slab" or "stable", to overrule what the place and the depth suggest.
        name: The earthquake's name or place, as its source file gives it.
        time: The origin time, in ISO 8601.
    """

    lon: float
    lat: float
    depth_km: float | None = None
    magnitude: float | None = None
    rupture: Rupture | None = None
    rake: float | None = None
    setting: str | None = None
    name: str | None = None
    time: str | None = None

    def __post_init__(self) -> None:
        require_between("the longitude", self.lon, -180, 360)
        require_between("the latitude", self.lat, -90, 90)
        if self.depth_km is not None:
            require_between("the depth in km", self.depth_km, 0, 700)
        if self.magnitude is not None:
            require_between("the magnitude", self.magnitude, 1, 10)
