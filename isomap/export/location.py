"""The folder of a location: the epicentre and its regions as styled layers, a project, and a source file."""

import json
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from shapely import Geometry

from isomap.arrays import Floats
from isomap.export.gis.qgis import write_plain_project
from isomap.export.gis.styles import site_style
from isomap.export.gis.symbols import Rule, Style, fill, marker
from isomap.export.marks import MOST_ROWS_SHOWN, is_drawn, thinned
from isomap.export.pictures.page import Page
from isomap.export.tables import to_geojson
from isomap.export.templating import render
from isomap.export.writing import write_bytes
from isomap.geo.plane import WGS84, LocalPlane, length, wrap_longitude
from isomap.geo.shapes import area_km2, for_geojson, moved, parts, valid_area
from isomap.relations.scales import Scale
from isomap.sites.used import scale_of
from isomap.source.locating.estimate import Estimate
from isomap.source.locating.posterior import LIKELIHOOD
from isomap.source.locating.regions import regions_of
from isomap.source.location import Location

REGION_COLOUR = "#5b2a86"
# By percent, from the bottom of the map up. The inner region lies over the outer.
REGION_OPACITY = {90: 0.16, 50: 0.3}
# The frame is this many times as wide as the regions.
_MARGIN = 1.25
# It also holds this share of the sites, the nearest first.
_SHARE_FRAMED = 0.6
_FEWEST_FRAMED = 12
_MOST_FRAMED = 200
_LEAST_HALF_WIDTH_KM = 10.0
_CUT_KM = 0.01
_EDGES = 400


@dataclass(frozen=True, eq=False)
class LocationContent:
    title: str
    location: Location
    estimate: Estimate
    # With the columns degree, evidence and slip.
    sites: gpd.GeoDataFrame
    palette: str
    towns: bool
    borders: bool

    @property
    def is_by_search(self) -> bool:
        return self.location.model != LIKELIHOOD

    @cached_property
    def scale(self) -> Scale:
        return scale_of(self.sites)

    @cached_property
    def plane(self) -> LocalPlane:
        return LocalPlane(self.location.lon, self.location.lat)

    @cached_property
    def regions_km(self) -> dict[int, Geometry]:
        draws = self.plane.to_km(*self.estimate.sites.plane.to_lonlat(self.estimate.epicentres))
        return regions_of(draws, np.zeros(2))

    @cached_property
    def page(self) -> Page:
        distance = np.sort(length(self.estimate.sites.points - self.estimate.epicentre))
        framed = int(np.clip(_SHARE_FRAMED * len(distance), _FEWEST_FRAMED, _MOST_FRAMED))
        reach = np.abs(shapely.bounds(list(self.regions_km.values()))).max()
        half = max(_MARGIN * reach, _MARGIN * distance[:framed][-1], _LEAST_HALF_WIDTH_KM)
        return Page(self.plane, shapely.box(-half, -half, half, half))

    @cached_property
    def shown_sites(self) -> gpd.GeoDataFrame:
        located = np.flatnonzero(self.sites.lon.notna() & ~is_drawn(self.sites))
        if len(located) > MOST_ROWS_SHOWN:
            return thinned(self.sites, located, self.scale, self.plane)
        return self.sites.iloc[located]


def write_location(content: LocationContent, folder: Path, with_picture: bool) -> None:
    record = {"format_version": 1, **asdict(content.location)}
    write_bytes(folder / "location.json", json.dumps(record, indent=1).encode() + b"\n")
    write_bytes(folder / "event.xml", render("event.xml", location=content.location, title=content.title))
    star = Rule("Epicentre", "", marker("star", "#ffffff", 6, "#000000", 0.35))
    shades = [Rule(f"{p}%", p, fill(REGION_COLOUR, alpha, REGION_COLOUR, 0.4)) for p, alpha in REGION_OPACITY.items()]
    extent = "Scatter of the bootstrap" if content.is_by_search else "Where the epicentre may lie"
    layers = {
        "epicentre": (_epicentre(content.location), Style("Estimated epicentre", "Point", [star])),
        "sites": (content.shown_sites, site_style(content.shown_sites, content.scale, content.palette)),
        "epicentre_regions": (
            _regions(content),
            Style(extent, "Polygon", shades[::-1], field="probability"),
        ),
    }
    for name, (layer, _) in layers.items():
        write_bytes(folder / f"{name}.geojson", to_geojson(layer, name).encode())
    styles = {name: style for name, (_, style) in layers.items()}
    write_plain_project(content.page, content.title, styles, folder, content.borders)
    if with_picture:
        from isomap.export.pictures.location import location_picture  # Matplotlib takes a while to load

        write_bytes(folder / "location.png", location_picture(content))


def _epicentre(location: Location) -> gpd.GeoDataFrame:
    numbers = {
        "magnitude": location.magnitude,
        **dict(zip(("magnitude_low", "magnitude_high"), location.magnitude_interval, strict=True)),
        "depth_km": location.depth_km,
        **dict(zip(("depth_low_km", "depth_high_km"), location.depth_interval, strict=True)),
        "radius50_km": location.radius50_km,
        "radius90_km": location.radius90_km,
    }
    row = {name: round(value, 2) for name, value in numbers.items()}
    words = {"model": location.model, "unconstrained": ", ".join(location.unconstrained)}
    return gpd.GeoDataFrame([row | words], geometry=[shapely.Point(location.lon, location.lat)], crs=WGS84)


def _regions(content: LocationContent) -> gpd.GeoDataFrame:
    shapes = [_in_degrees(content.regions_km[percent], content.plane) for percent in REGION_OPACITY]
    table = {"probability": list(REGION_OPACITY), "area_km2": [round(area_km2(shape), 1) for shape in shapes]}
    return gpd.GeoDataFrame(table, geometry=shapes, crs=WGS84)


def _in_degrees(region_km: Geometry, plane: LocalPlane) -> Geometry:
    def to_degrees(east: Floats, north: Floats) -> tuple[Floats, Floats]:
        lon, lat = plane.to_lonlat(np.column_stack([east, north]))
        return wrap_longitude(lon, plane.lon), lat

    # A ring round the pole is no polygon in degrees until it is cut open, along the meridian beyond the pole.
    pole = plane.to_km(0, np.copysign(90, plane.lat))
    cut = shapely.LineString([pole, 2 * pole + np.copysign([0, region_km.length], pole)]).buffer(_CUT_KM)
    opened = shapely.segmentize(region_km.difference(cut), region_km.length / _EDGES)
    return for_geojson(valid_area(moved(shapely.MultiPolygon(parts(opened, 2)), to_degrees)), 2)
