"""Exact Sibson weights, compiled.

A new point would destroy the Delaunay triangles whose circumcircles hold it. The area that it takes from
each neighbour's Voronoi cell is a polygon of their circumcentres, and the shoelace formula lets that area
be summed edge by edge in any order.
"""

import numpy as np

from isomap.arrays import Floats, Ints
from isomap.parallel import kernel

_AT_SITE_KM2 = 1e-18
_ON_EDGE = 1e-9


@kernel()
def _side(points: Floats, a: int, b: int, x: float, y: float) -> float:
    """Positive where (x, y) lies left of the line from a to b."""
    return float((points[a, 0] - x) * (points[b, 1] - y) - (points[a, 1] - y) * (points[b, 0] - x))


@kernel()
def _walk(points: Floats, triangles: Ints, neighbours: Ints, triangle: int, x: float, y: float) -> tuple[int, int]:
    """The triangle that holds the point and -1, or a triangle and the corner facing the hull edge crossed."""
    for _ in range(len(triangles) + 1):
        for corner in range(3):
            if _side(points, triangles[triangle, (corner + 1) % 3], triangles[triangle, (corner + 2) % 3], x, y) < 0:
                if neighbours[triangle, corner] < 0:
                    return triangle, corner
                triangle = neighbours[triangle, corner]
                break
        else:
            break
    return triangle, -1


@kernel()
def sibson(points: Floats, values: Floats, triangles: Ints, neighbours: Ints, circles: Floats, nodes: Floats) -> Floats:
    """Values at the nodes: NaN outside the hull. Triangles run anticlockwise; circles are (x, y, radius²)."""
    result = np.full(len(nodes), np.nan)
    destroyed_by = np.full(len(triangles), -1)
    cavity = np.empty(len(triangles), dtype=np.int64)
    start = 0
    for node in range(len(nodes)):
        x, y = nodes[node, 0], nodes[node, 1]
        start, outside = _walk(points, triangles, neighbours, start, x, y)
        if outside >= 0:
            continue
        cavity[0], destroyed_by[start] = start, node
        size, done, area, weighted = 1, 0, 0.0, 0.0
        while done < size:
            triangle = cavity[done]
            done += 1
            cx, cy = circles[triangle, 0] - x, circles[triangle, 1] - y
            for corner in range(3):
                a, b = triangles[triangle, (corner + 1) % 3], triangles[triangle, (corner + 2) % 3]
                ax, ay, bx, by = points[a, 0] - x, points[a, 1] - y, points[b, 0] - x, points[b, 1] - y
                a2, b2, cross = ax * ax + ay * ay, bx * bx + by * by, ax * by - ay * bx
                if a2 < _AT_SITE_KM2:
                    area, weighted, size = 1.0, values[a], 0
                    break
                other = neighbours[triangle, corner]
                if other >= 0 and destroyed_by[other] != node:
                    reach = (circles[other, 0] - x) ** 2 + (circles[other, 1] - y) ** 2
                    if reach < circles[other, 2]:
                        cavity[size], destroyed_by[other] = other, node
                        size += 1
                if other >= 0 and destroyed_by[other] == node:
                    # Both triangles draw the Voronoi edge of a and b as far as the midpoint of a and b.
                    from_b = (cx * (ay + by) - cy * (ax + bx)) / 2
                    from_a = -from_b
                elif cross <= _ON_EDGE * (a2 + b2) and ax * bx + ay * by <= 0:
                    # On an edge that survives, the new cell is unbounded and the weights are linear.
                    near_a, near_b = np.sqrt(b2), np.sqrt(a2)
                    area, weighted, size = near_a + near_b, near_a * values[a] + near_b * values[b], 0
                    break
                else:
                    gx, gy = (a2 * by - b2 * ay) / (2 * cross), (b2 * ax - a2 * bx) / (2 * cross)
                    from_a = (gx * cy - gy * cx) + (ax * gy - ay * gx) / 2
                    from_b = (cx * gy - cy * gx) + (gx * by - gy * bx) / 2
                area += from_a + from_b
                weighted += from_a * values[a] + from_b * values[b]
        result[node] = weighted / area
    return result


@kernel()
def snap_to_hull(points: Floats, values: Floats, hull: Ints, slack: Floats, nodes: Floats, result: Floats) -> None:
    """Give a node without a value that of the nearest hull edge within that edge's slack."""
    for node in np.flatnonzero(np.isnan(result)):
        x, y, nearest = nodes[node, 0], nodes[node, 1], np.inf
        for edge in range(len(hull)):
            a, b = hull[edge, 0], hull[edge, 1]
            east, north = points[b, 0] - points[a, 0], points[b, 1] - points[a, 1]
            dx, dy = x - points[a, 0], y - points[a, 1]
            share = min(max((dx * east + dy * north) / (east**2 + north**2), 0.0), 1.0)
            gap = (dx - share * east) ** 2 + (dy - share * north) ** 2
            if gap < min(nearest, slack[edge] ** 2):
                nearest, result[node] = gap, values[a] + share * (values[b] - values[a])
