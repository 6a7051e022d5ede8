"""The tectonic region of a place, by the outlines that the USGS's ShakeMap uses.

Each region scores max(0, 1 - D / 50 km), where D is the distance to it, and zero inside it. The weights are the scores
over their sum, as in ShakeMap, but D is here the true distance. scripts/make_regions.py makes the outlines.
"""

import json
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry import shape

from isomap.errors import require_between
from isomap.geo.plane import geocentric_km, length, wrap_longitude

CREDIT = "Tectonic regions: U.S. Geological Survey, from STREC 2.3.14 and ShakeMap's modules 1.2.5 (CC0), simplified"
OUTLINES = Path(__file__).with_name("tectonic_regions.geojson")

_BLEND_KM = 50.0
# A degree of latitude is over 110 km everywhere, so nothing beyond this is within the blend.
_BLEND_LATITUDE_DEG = _BLEND_KM / 100
# An edge is straight in degrees. Pieces this short lie within a few metres of their chords.
_LONGEST_EDGE_DEG = 0.1


class Tectonics(NamedTuple):
    """`active`, `stable` and `subduction` sum to 1. Active crust includes volcanic ground."""

    active: float
    stable: float
    subduction: float
    # From 0 to 1: the share inside the outline for which ShakeMap takes Europe's model of ground motion.
    europe: float


@lru_cache(maxsize=1024)
def tectonics_at(lon: float, lat: float) -> Tectonics:
    """The weights change continuously from place to place, and are a half each on a boundary.

    >>> tectonics_at(7.6, 47.55)
    Tectonics(active=0.0, stable=1.0, subduction=0.0, europe=1.0)
    """
    require_between("the longitude", lon, -360, 360)
    require_between("the latitude", lat, -90, 90)
    lon = float(wrap_longitude(lon))
    scores = {name: _score(area, lon, lat) for name, area in _regions().items()}
    total = scores["active"] + scores["stable"] + scores["subduction"]
    return Tectonics(
        active=scores["active"] / total,
        stable=scores["stable"] / total,
        subduction=scores["subduction"] / total,
        europe=scores["europe"] / (scores["europe"] + scores["outside europe"]),
    )


def _score(area: shapely.Geometry, lon: float, lat: float) -> float:
    if shapely.intersects_xy(area, lon, lat):
        return 1.0
    return max(0.0, 1 - _km_to_outline(area, lon, lat) / _BLEND_KM)


def _km_to_outline(area: shapely.Geometry, lon: float, lat: float) -> float:
    """Exact within the blend, and otherwise too long or infinite.

    It is measured in space, which has no seam at 180 degrees and no pole. A chord of 50 km is 0.1 m short of its arc.
    """
    band = shapely.clip_by_rect(area.boundary, -181, lat - _BLEND_LATITUDE_DEG, 181, lat + _BLEND_LATITUDE_DEG)
    lines = shapely.get_parts(shapely.segmentize(band, _LONGEST_EDGE_DEG))
    vertices, line = shapely.get_coordinates(lines, return_index=True)
    from_place = geocentric_km(*vertices.T) - geocentric_km(np.asarray(lon), np.asarray(lat))
    edges = np.diff(from_place, axis=0)
    is_edge = (line[1:] == line[:-1]) & (length(edges) > 0)
    starts, edges = from_place[:-1][is_edge], edges[is_edge]
    share_along = np.clip(-(starts * edges).sum(axis=1) / length(edges) ** 2, 0, 1)
    return float(length(starts + share_along[:, None] * edges).min(initial=np.inf))


@cache
def _regions() -> dict[str, shapely.Geometry]:
    features = json.loads(OUTLINES.read_bytes())["features"]
    regions = {feature["properties"]["name"]: shape(feature["geometry"]) for feature in features}
    return regions | {"outside europe": shapely.box(-180, -90, 180, 90).difference(regions["europe"])}
