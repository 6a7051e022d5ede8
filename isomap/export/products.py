"""Which products a folder gets."""

from collections.abc import Collection
from pathlib import Path

from isomap.export.gis_formats import write_geopackage, write_kml, write_shapefiles
from isomap.export.qgis import write_qgis
from isomap.export.rasters import write_geotiffs, write_netcdf
from isomap.export.result import MapResult
from isomap.export.tables import write_geojson, write_site_table

_ALWAYS = (write_geotiffs, write_netcdf, write_geojson, write_site_table, write_qgis)
_ON_REQUEST = {"gpkg": write_geopackage, "shp": write_shapefiles, "kml": write_kml}
_PICTURE_KINDS = ("pdf", "svg")


def write_products(result: MapResult, folder: Path, formats: Collection[str], pictures: bool) -> None:
    for write in (*_ALWAYS, *(write for name, write in _ON_REQUEST.items() if name in formats)):
        write(result, folder)
    # Matplotlib takes a while to load, so the modules that draw are imported only when they are needed.
    if result.inversion:
        from isomap.export.inversion import write_source

        write_source(result, result.inversion, folder)
    kinds = ["png"] * pictures + [kind for kind in _PICTURE_KINDS if kind in formats]
    if kinds:
        _draw(result, folder, kinds, pictures)


def _draw(result: MapResult, folder: Path, kinds: list[str], with_report: bool) -> None:
    from isomap.export.picture import write_pictures
    from isomap.export.report import write_report
    from isomap.export.scene import Scene

    scene = Scene.of(result)
    write_pictures(scene, folder, kinds)
    if with_report:
        write_report(scene, folder)
        if result.inversion:
            from isomap.export.inversion import write_comparison

            write_comparison(scene, result.inversion, folder)
