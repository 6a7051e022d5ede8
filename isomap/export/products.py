"""Which products a folder gets."""

from collections.abc import Collection
from pathlib import Path

from isomap.errors import warn
from isomap.export.captions import thinning_note
from isomap.export.content import MapContent
from isomap.export.gis.formats import write_geopackage, write_shapefiles
from isomap.export.gis.geotiff import write_geotiffs
from isomap.export.gis.kml import write_kml
from isomap.export.gis.netcdf import write_netcdf
from isomap.export.gis.qgis import write_qgis
from isomap.export.impact import write_impact
from isomap.export.pictures.scene import Scene
from isomap.export.shakemap import write_shakemap
from isomap.export.tables import write_geojson, write_site_table
from isomap.processes import in_background

_ALWAYS = (write_geotiffs, write_netcdf, write_geojson, write_site_table, write_impact)
_ON_REQUEST = {"gpkg": write_geopackage, "shp": write_shapefiles, "kml": write_kml, "shakemap": write_shakemap}
_PICTURE_KINDS = ("pdf", "svg")


def write_products(result: MapContent, folder: Path, formats: Collection[str], pictures: bool) -> None:
    """In three strands: the data, the project with the report, and the picture. Each starts as soon as it can."""
    formats = [name for name in formats if name != "shakemap" or result.is_one_earthquake]
    if note := thinning_note(result):
        warn(f"sites.geojson is thinned: {note} sites.csv has every row, and so has --format gpkg.")
    # The report lists the same warnings whichever strand ends first.
    warnings = list(result.warnings)

    def write_data() -> None:
        for write in (*_ALWAYS, *(write for name, write in _ON_REQUEST.items() if name in formats)):
            write(result, folder)

    def write_documents() -> None:
        write_qgis(scene, folder)
        if pictures:
            from isomap.export.pictures.report import write_report

            write_report(scene, folder, warnings)

    with in_background(write_data):
        scene = Scene.of(result)
        kinds = ["png"] * pictures + [kind for kind in _PICTURE_KINDS if kind in formats]
        if not kinds:
            write_documents()
            return
        scene.load_geography()
        with in_background(write_documents):
            # Matplotlib takes a while to load, so it is imported only when there is something to draw.
            from isomap.export.pictures.picture import write_pictures

            write_pictures(scene, folder, kinds)
