"""The geography as layers, a style beside each layer, and a project that opens them all."""

import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
from pyproj import CRS, Transformer

from isomap.export.gis.geotiff import write_relief
from isomap.export.gis.layout import print_layout
from isomap.export.gis.ramps import raster_style
from isomap.export.gis.styles import GROUND_STYLES, RELIEF_STYLE, vector_styles
from isomap.export.gis.symbols import SITES_GROUP, Layer, Style, qml
from isomap.export.pictures.page import Page
from isomap.export.pictures.scene import Scene
from isomap.export.tables import to_geojson
from isomap.export.templating import render
from isomap.export.writing import write_bytes, writing
from isomap.geo.grid import Bounds, Grid
from isomap.geo.plane import WGS84
from isomap.geo.shapes import cut_at_180
from isomap.libraries import ignoring_warnings

_WEB_MERCATOR = 3857
_PACIFIC_MERCATOR = 3832
_ARCTIC = 3995
_ANTARCTIC = 3031
_LONGITUDES_TO_360 = "+proj=longlat +datum=WGS84 +lon_wrap=180 +no_defs"
_POLAR_LATITUDE = 84
_Styles = dict[str, list[Style]]
_OGR_TYPES = {"Point": "Point", "Line": "LineString", "Polygon": "Polygon"}


def write_qgis(scene: Scene, folder: Path) -> None:
    result = scene.result
    vectors = vector_styles(result)
    # Coasts and borders lie over the zones, and under the lines and sites.
    zones = {name: styles for name, styles in vectors.items() if styles[0].group == vectors["isoseismals"][0].group}
    rasters = {str(name): [raster_style(result, str(name))] for name in result.field}
    on_top = {name: styles for name, styles in vectors.items() if name not in zones}
    relief = {}
    if result.relief is not None:
        write_relief(result.relief, folder)
        relief["relief"] = [RELIEF_STYLE]
    layers = _write_layers(scene, on_top, relief | zones | rasters, result.borders, folder)
    _write_project(scene, result.title, layers, folder, result.grid, print_layout(scene, layers))


def write_plain_project(
    page: Page, title: str, styles: Mapping[str, Style], folder: Path, borders: bool = True
) -> None:
    """Of GeoJSON layers, by the names of their files and from the top down, over the geography."""
    on_top = {name: [replace(style, group=style.group or SITES_GROUP)] for name, style in styles.items()}
    _write_project(page, title, _write_layers(page, on_top, {}, borders, folder), folder)


def _write_layers(page: Page, over: _Styles, under: _Styles, borders: bool, folder: Path) -> list[Layer]:
    """Write the geography, and every style. Return the layers, from the top down."""
    ground = {}
    for name, style in GROUND_STYLES.items():
        shape = cut_at_180(getattr(page.ground_in_degrees, name), 1 if style.geometry == "Line" else 2)
        if not shape.is_empty and (name != "borders" or borders):
            layer = gpd.GeoDataFrame({"source": ["GSHHG, by Wessel and Smith (LGPL)"]}, geometry=[shape])
            write_bytes(folder / f"{name}.geojson", to_geojson(layer, name).encode())
            ground[name] = [style]
    land = {"land": ground.pop("land")} if "land" in ground else {}
    layers: list[Layer] = []
    for name, styles in (over | ground | under | land).items():
        write_bytes(folder / f"{name}.qml", qml(styles[0]))
        layers += _layers(name, styles)
    return layers


def _write_project(
    page: Page,
    title: str,
    layers: list[Layer],
    folder: Path,
    grid: Grid | None = None,
    layout: dict[str, Any] | None = None,
) -> None:
    bounds, grid_crs = (page.bounds, WGS84) if grid is None else (grid.bounds, grid.crs)
    groups: dict[str, list[Layer]] = {}
    for layer in layers:
        groups.setdefault(layer.style.group, []).append(layer)
    # QGIS cuts a raster at 180 degrees unless it is told that the longitudes run on.
    runs_on = grid_crs == WGS84 and bounds.east > 180
    crs = grid_crs if grid_crs.is_projected else _view_crs(bounds) if page.is_true_to_scale else WGS84
    project = render(
        "map.qgs",
        title=title,
        groups=groups,
        crs=_described(crs),
        raster_crs=_described(CRS(_LONGITUDES_TO_360) if runs_on else grid_crs),
        relief_crs=_described(CRS(_LONGITUDES_TO_360) if bounds.east > 180 else WGS84),
        vector_crs=_described(WGS84),
        page_crs=_described(page.plane.crs),
        vector_extent=bounds if runs_on else None,
        extent=Transformer.from_crs(WGS84, crs, always_xy=True).transform_bounds(*bounds),
        layout=layout,
    )
    with writing(folder / "map.qgz") as path, zipfile.ZipFile(path, "w") as archive:
        # An entry made by hand has a fixed date, so the same map gives the same bytes.
        archive.writestr(zipfile.ZipInfo("map.qgs"), project, zipfile.ZIP_DEFLATED)


def _layers(name: str, styles: list[Style]) -> Iterator[Layer]:
    """QGIS opens a file of mixed geometries as a layer for each kind."""
    for style in styles:
        source = f"./{name}.{'tif' if style.stops else 'geojson'}"
        kind = _OGR_TYPES[style.geometry] if len(styles) > 1 else ""
        # QGIS replaces an id of ten characters or fewer, and then loses the layer's place in the tree.
        yield Layer(name, f"isomap_layer_{name}{kind}", source + f"|geometrytype={kind}" * bool(kind), style)


def _view_crs(bounds: Bounds) -> CRS:
    """One in which circles look round and the map is in one piece."""
    near_poles = bounds.north > _POLAR_LATITUDE, bounds.south < -_POLAR_LATITUDE
    if any(near_poles):
        return WGS84 if all(near_poles) else CRS.from_epsg(_ARCTIC if near_poles[0] else _ANTARCTIC)
    return CRS.from_epsg(_PACIFIC_MERCATOR if bounds.east > 180 else _WEB_MERCATOR)


def _described(crs: CRS) -> dict[str, Any]:
    # Searching PROJ's database for a CRS that carries no code is slow, and finds nothing for isomap's own plane.
    authority = None if crs.name == "unknown" else crs.to_authority(min_confidence=100)
    with ignoring_warnings(message=".*PROJ string"):  # QGIS wants one beside the WKT, lossy or not
        proj4 = crs.to_proj4()
    authid = ":".join(authority) if authority else ""
    # The PROJ of QGIS 3.22 does not know the azimuthal equidistant projection by the name that it has in WKT 2.
    is_azimuthal = "+proj=aeqd" in proj4
    wkt = crs.to_wkt("WKT1_GDAL") if is_azimuthal else crs.to_wkt()
    return {"wkt": wkt, "proj4": proj4, "authid": authid, "name": crs.name, "geographic": crs.is_geographic}
