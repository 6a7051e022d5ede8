"""Remove small parts of zones without leaving gaps."""

import heapq
from collections import Counter
from collections.abc import Callable

import shapely
from shapely import Geometry

from isomap.geo.shapes import parts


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
