"""Which products a folder gets."""

from collections.abc import Callable, Collection
from functools import partial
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
from isomap.export.layers import CONTOUR_LAYERS
from isomap.export.pictures.scene import Scene
from isomap.export.shakemap import write_shakemap
from isomap.export.tables import write_geojson, write_site_table
from isomap.export.writing import writing
from isomap.processes import side_by_side

_ALWAYS = (write_geotiffs, write_netcdf, write_geojson, write_site_table, write_impact)
_ON_REQUEST = {"gpkg": write_geopackage, "shp": write_shapefiles, "kml": write_kml, "shakemap": write_shakemap}
_LEAN_LAYERS = ("isoseismals", "extrapolated", "incomplete")
_PICTURE_KINDS = ("pdf", "svg")


def write_lean(result: MapContent, folder: Path, formats: Collection[str]) -> None:
    """What a history reads, the zones, and the data that were asked for by name."""
    for write in (write_geotiffs, write_site_table, write_impact, *_requested(result, formats)):
        write(result, folder)
    write_geojson(result, folder, {*_LEAN_LAYERS, *result.features, *CONTOUR_LAYERS})


def _requested(result: MapContent, formats: Collection[str]) -> list[Callable[[MapContent, Path], None]]:
    possible = [name for name in _ON_REQUEST if name != "shakemap" or result.is_one_earthquake]
    return [_ON_REQUEST[name] for name in possible if name in formats]


def write_products(result: MapContent, folder: Path, formats: Collection[str], pictures: bool) -> None:
    """In three strands: the data, the project with the report, and the picture. Each starts as soon as it can."""
    if note := thinning_note(result):
        warn(f"sites.geojson is thinned: {note} sites.csv has every row, and so has --format gpkg.")
    # The report lists the same warnings whichever strand ends first.
    warnings = list(result.warnings)
    kinds = ["png"] * pictures + [kind for kind in _PICTURE_KINDS if kind in formats]

    def write_data() -> None:
        for write in (*_ALWAYS, *_requested(result, formats)):
            write(result, folder)

    def write_documents(scene: Scene) -> None:
        write_qgis(scene, folder)
        if pictures:
            from isomap.export.pictures.report import write_report

            with writing(folder / "report.html"):
                write_report(scene, folder, warnings)

    def draw(scene: Scene) -> None:
        # Matplotlib takes a while to load, so it is imported only when there is something to draw.
        from isomap.export.pictures.picture import write_pictures

        write_pictures(scene, folder, kinds)

    def write_the_rest() -> None:
        scene = Scene.of(result)
        if kinds:
            scene.load_geography()
            side_by_side(partial(draw, scene), partial(write_documents, scene))
        else:
            write_documents(scene)

    side_by_side(write_the_rest, write_data)
