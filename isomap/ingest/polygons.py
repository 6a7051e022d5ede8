"""Polygons for a mask, from GeoJSON, GeoPackage, Shapefile or FlatGeobuf."""

from pathlib import Path

import geopandas as gpd
import shapely

from isomap.errors import InputError, about
from isomap.geo.plane import WGS84
from isomap.geo.shapes import parts, valid_area
from isomap.ingest.decoding import decode
from isomap.ingest.formats import is_json, read_bytes
from isomap.ingest.formats.geojson import read_shapes
from isomap.ingest.formats.vector import gis_format, read_layer


def read_polygons(path: Path) -> shapely.Geometry:
    """Their union, in degrees."""
    with about(path):
        data = read_bytes(path)
        if format_name := gis_format(data):
            shapes = read_layer(path, format_name, None, None, len)[0].get("geometry", gpd.GeoSeries())
        elif not data.startswith(b"PK") and is_json(text := decode(data)[0]):
            geometries, crs = read_shapes(text)
            shapes = gpd.GeoSeries(geometries, crs=crs)
        else:
            raise InputError("a mask must be the word land, or a GeoJSON, GeoPackage, Shapefile or FlatGeobuf file.")
        if shapes.crs not in (None, WGS84):
            shapes = shapes.segmentize(shapes.length.sum() / 2000 or 1).to_crs(WGS84)
        polygons = [valid_area(polygon) for polygon in parts(shapes.to_numpy(), 2)]
        if not polygons:
            raise InputError("it holds no polygon, so it cannot be a mask.")
        if abs(shapely.total_bounds(polygons)).max() > 360:
            raise InputError("its coordinates are not degrees, and it names no CRS. Save it with its CRS.")
        return shapely.union_all(polygons)
