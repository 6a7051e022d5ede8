"""Every vector layer that a map may have. A row here gives it a file in each format, and a place in the project.

A layer with a `look` is a set of lines, and needs nothing more to appear in QGIS, the picture, its key and the report.
"""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from isomap.export.palette import DRAWN_COLOUR
from isomap.geo.plane import WGS84, wrap_longitude
from isomap.geo.shapes import area_km2, for_geojson
from isomap.relations.measures import UNITS
from isomap.sites.used import is_drawn

if TYPE_CHECKING:
    from isomap.export.content import MapContent


class Pen(NamedTuple):
    width: float
    # The lengths of a dash and of a gap; none for a solid line.
    dashes: tuple[float, ...] = ()


class LineLook(NamedTuple):
    # Of the layer, and of its line in a key.
    title: str
    label: str
    colour: str
    # In mm; in points, with the dashes in widths; and in pixels.
    in_qgis: Pen
    in_picture: Pen
    in_report: Pen
    is_over_sites: bool = False
    # For the outline of an area, to show which side is meant.
    is_hatched: bool = False


class VectorLayer(NamedTuple):
    # None, or no rows, where the map has no such layer.
    of: Callable[["MapContent"], gpd.GeoDataFrame | None]
    look: LineLook | None = None
    # Whether it is written even with no rows.
    is_always_written: bool = False


def _epicentre(result: "MapContent") -> gpd.GeoDataFrame | None:
    if (origin := result.model.origin) is None:
        return None
    known = {"depth_km": [origin.depth_km], "magnitude": [origin.magnitude]}
    point = shapely.Point(wrap_longitude(origin.lon), origin.lat)
    return gpd.GeoDataFrame(known, geometry=[point], crs=WGS84, dtype=float)


def _fault(result: "MapContent") -> gpd.GeoDataFrame | None:
    if (origin := result.model.origin) is None or (rupture := origin.rupture) is None:
        return None
    depths = rupture.corners[..., 2]
    span = {"top_km": [np.min(depths)], "bottom_km": [np.max(depths)]}
    return gpd.GeoDataFrame(span, geometry=[for_geojson(rupture.outline, 1)], crs=WGS84)


def _drawn(result: "MapContent") -> gpd.GeoDataFrame | None:
    return None if result.sites is None else result.sites[is_drawn(result.sites)]


def _incomplete(result: "MapContent") -> gpd.GeoDataFrame | None:
    if result.incomplete is None or (area := for_geojson(result.incomplete, 2)).is_empty:
        return None
    return gpd.GeoDataFrame({"area_km2": [round(area_km2(area))]}, geometry=[area], crs=WGS84)


def _contours(measure: str, result: "MapContent") -> gpd.GeoDataFrame | None:
    return result.contours[measure].lines if measure in result.contours else None


CONTOUR_LAYERS = {f"{measure}_contours": measure for measure in UNITS}
_INCOMPLETE = LineLook(
    "May be higher",
    "May be higher: a map ends short",
    DRAWN_COLOUR,
    in_qgis=Pen(0.4, (0.5, 0.6)),
    in_picture=Pen(1.1, (1, 1.3)),
    in_report=Pen(1.5, (2, 2.5)),
    is_hatched=True,
)
_FAULT = LineLook("Fault", "Fault, seen from above", "#000000", Pen(0.7), Pen(1.8), Pen(2), is_over_sites=True)
_DRAWN = LineLook(
    "Drawn isoseismals",
    "Isoseismal as it was drawn",
    DRAWN_COLOUR,
    in_qgis=Pen(0.45, (0.5, 0.6)),
    in_picture=Pen(1.3, (1, 1.3)),
    in_report=Pen(1.8, (2, 2.5)),
)

# By the name of its file, from the top of the map down.
LAYERS = {
    "epicentre": VectorLayer(_epicentre),
    "fault": VectorLayer(_fault, _FAULT),
    "assets": VectorLayer(lambda result: result.features.get("assets")),
    "events": VectorLayer(lambda result: result.features.get("events")),
    "places": VectorLayer(lambda result: result.features.get("places"), is_always_written=True),
    "towns": VectorLayer(lambda result: result.towns),
    "sites": VectorLayer(lambda result: result.shown_sites),
    "drawn_isoseismals": VectorLayer(_drawn, _DRAWN),
    "incomplete": VectorLayer(_incomplete, _INCOMPLETE),
    **{name: VectorLayer(partial(_contours, measure)) for name, measure in CONTOUR_LAYERS.items()},
    "isoseismal_strokes": VectorLayer(lambda result: result.strokes),
    "isoseismal_lines": VectorLayer(lambda result: result.lines, is_always_written=True),
    "extrapolated": VectorLayer(lambda result: result.extrapolated),
    "isoseismals": VectorLayer(lambda result: result.zones, is_always_written=True),
}
LINE_LOOKS = {name: layer.look for name, layer in LAYERS.items() if layer.look}
