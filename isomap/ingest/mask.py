"""Polygons for a mask, from GeoJSON, GeoPackage, Shapefile or FlatGeobuf."""

from os import PathLike
from pathlib import Path
from typing import Literal

import geopandas as gpd
import shapely

from isomap.errors import InputError, about
from isomap.geo.plane import WGS84
from isomap.geo.shapes import parts, valid_area
from isomap.ingest.decoding import decode
from isomap.ingest.formats import is_json, read_bytes
from isomap.ingest.formats.geojson import read_shapes
from isomap.ingest.formats.vector import gis_format, read_layer


def read_mask(mask: object) -> Literal["land"] | shapely.Geometry:
    """From the word land, a file, a geometry in degrees, or a GeoDataFrame."""
    if isinstance(mask, shapely.Geometry):
        return mask
    if isinstance(mask, gpd.GeoDataFrame | gpd.GeoSeries):
        with about("the mask"):
            return _united(mask.geometry)
    if not isinstance(mask, str | PathLike):
        raise InputError(f'a mask is "land", a file, a geometry or a GeoDataFrame, not {type(mask).__name__}.')
    return "land" if mask == "land" else _read_polygons(Path(mask))


def _read_polygons(path: Path) -> shapely.Geometry:
    with about(path):
        data = read_bytes(path)
        if format_name := gis_format(data):
            shapes = read_layer(path, format_name, None, None, len)[0].get("geometry", gpd.GeoSeries())
        elif not data.startswith(b"PK") and is_json(text := decode(data)[0]):
            geometries, crs = read_shapes(text)
            shapes = gpd.GeoSeries(geometries, crs=crs)
        else:
            raise InputError("a mask must be the word land, or a GeoJSON, GeoPackage, Shapefile or FlatGeobuf file.")
        return _united(shapes)


def _united(shapes: gpd.GeoSeries) -> shapely.Geometry:
    """The union of the polygons, in degrees."""
    if shapes.crs not in (None, WGS84):
        shapes = shapes.segmentize(shapes.length.sum() / 2000 or 1).to_crs(WGS84)
    polygons = [valid_area(polygon) for polygon in parts(shapes.to_numpy(), 2)]
    if not polygons:
        raise InputError("it holds no polygon, so it cannot be a mask.")
    if abs(shapely.total_bounds(polygons)).max() > 360:
        raise InputError("its coordinates are not degrees, and it names no CRS. Save it with its CRS.")
    return shapely.union_all(polygons)
