"""The vector layers as GeoPackage and Shapefile, styled."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
import shapely
from pyogrio.util import vsi_path

from isomap.errors import InputError, warn
from isomap.export.content import MapContent
from isomap.export.gis.styles import GEOMETRIES, dimensions_of, vector_styles
from isomap.export.gis.symbols import qml
from isomap.export.tables import plain_columns
from isomap.export.writing import require_room_after, written_by_a_library
from isomap.geo.shapes import parts
from isomap.libraries import ignoring_warnings, library_lock

# Both formats record when they were written. A fixed date keeps the same map the same bytes.
_DATE = "2000-01-01"
_OWN_COLUMNS = {"FID": "isomap_fid", "GEOMETRY_NAME": "geometry"}
_SHORT_NAMES = {
    "cumulative_area_km2": "cum_km2",
    "extrapolated_km2": "extrap_km2",
    "inferred_km": "infer_km",
    "intensity_text": "int_text",
    "intensity_std": "int_std",
    "intensity_max": "int_max",
    "uncertainty": "uncert",
    "extrapolated": "extrap",
    "isolation_km": "isol_km",
    "strongest_km2": "strong_km2",
    "may_be_higher_in": "higher_in",
    **{f"observed_{what}": f"obs_{what}" for what in ("max", "event", "date")},
    **{f"intensity_p{level}": f"int_p{level}" for level in ("05", "50", "95")},
    **{f"probability_{degree}": f"prob_{degree}" for degree in range(13)},
}
# In bytes.
_LONGEST_SHAPEFILE_NAME = 10
_LONGEST_SHAPEFILE_TEXT = 254
_MULTIPLES = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)


def write_geopackage(result: MapContent, folder: Path) -> None:
    styles, rows = vector_styles(result), []
    with _fixed_date(), _plainly_named(folder) as home:
        for name, layer in _whole_layers(result):
            options = {"layer_options": _OWN_COLUMNS, "dataset_options": {"VERSION": "1.2"}}
            _write(layer, home / "map.gpkg", layer=name, **options)
            where = {
                "f_table_catalog": "",
                "f_table_schema": "",
                "f_table_name": name,
                "f_geometry_column": "geometry",
            }
            style = {
                "styleName": name,
                "styleQML": qml(styles[name][0]).decode(),
                "styleSLD": "",
                "useAsDefault": True,
            }
            rows.append(where | style | {"description": "", "owner": "", "ui": "", "update_time": _DATE})
        _write(pd.DataFrame(rows), home / "map.gpkg", layer="layer_styles")


@contextmanager
def _fixed_date() -> Iterator[None]:
    with library_lock:
        callers_date = pyogrio.get_gdal_config_option("OGR_CURRENT_DATE")
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": f"{_DATE}T00:00:00.000Z"})
        try:
            yield
        finally:
            pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": callers_date})


def write_shapefiles(result: MapContent, folder: Path) -> None:
    """Each takes the style of the GeoJSON of the same name."""
    with _plainly_named(folder) as home:
        for name, layer in _whole_layers(result):
            # GDAL before 3.9 reads a logical field as text, and "F" is true.
            layer = layer.astype(dict.fromkeys(layer.select_dtypes(["bool", "boolean"]), "Int32"))
            short = {long: short for long, short in _SHORT_NAMES.items() if short not in layer}
            for stem, part in _of_one_geometry(name, layer.rename(columns=short)):
                with ignoring_warnings(module="pyogrio"):
                    _write(part, home / f"{stem}.shp", layer_options={"DBF_DATE_LAST_UPDATE": _DATE})
                if _is_cut_by_a_shapefile(part):
                    warn(f"A Shapefile cuts long field names and text, as in {stem}.shp; {name}.geojson is whole.")


def _is_cut_by_a_shapefile(layer: gpd.GeoDataFrame) -> bool:
    texts = (text for _, column in layer.select_dtypes("string").items() for text in column.dropna().unique())
    return any(len(name.encode()) > _LONGEST_SHAPEFILE_NAME for name in layer) or any(
        len(text.encode()) > _LONGEST_SHAPEFILE_TEXT for text in texts
    )


def _write(frame: pd.DataFrame, path: Path, **options: object) -> None:
    with written_by_a_library(path):
        pyogrio.write_dataframe(frame, path, **options)
    # GDAL says nothing if it runs out of room while it closes a file.
    for part in (path, path.with_suffix(".dbf")) if path.suffix == ".shp" else (path,):
        require_room_after(part)


@contextmanager
def _plainly_named(folder: Path) -> Iterator[Path]:
    """The folder itself, or one whose files are then moved there: pyogrio takes a "!" in a path for an archive's."""

    def is_literal(home: Path) -> bool:
        return bool(vsi_path(str(home / "map")) == str(home / "map"))

    if is_literal(folder):
        yield folder
        return
    with tempfile.TemporaryDirectory() as name:
        if not is_literal(Path(name)):
            raise InputError("GDAL cannot write to a path with '!' in it. Set TMPDIR to a folder without one.")
        yield Path(name)
        for path in Path(name).iterdir():
            shutil.move(path, folder / path.name)


def _whole_layers(result: MapContent) -> Iterator[tuple[str, gpd.GeoDataFrame]]:
    """In the grid's CRS. These formats have every located row, however many."""
    for name, layer in result.vectors.items():
        if name == "sites" and result.sites is not None:
            layer = result.sites.iloc[result.located_rows]
        table = plain_columns(layer)
        table.columns = _distinct([str(column) for column in table.columns])
        yield name, gpd.GeoDataFrame(table, geometry=layer.geometry.to_numpy(), crs=layer.crs).to_crs(result.grid.crs)


def _distinct(names: list[str]) -> list[str]:
    """These formats ignore case, and have columns of their own. isomap's names, in lower case, have first claim.

    >>> _distinct(["Name", "name", "Geometry"])
    ['Name_input', 'name', 'Geometry_input']
    """
    taken, renamed = set(_OWN_COLUMNS.values()), {}
    for name in sorted(names, key=lambda name: not name.islower()):
        renamed[name] = name
        while renamed[name].lower() in taken:
            renamed[name] += "_input"
        taken.add(renamed[name].lower())
    return [renamed[name] for name in names]


def _of_one_geometry(name: str, layer: gpd.GeoDataFrame) -> Iterator[tuple[str, gpd.GeoDataFrame]]:
    """A Shapefile holds one kind. The commonest keeps the layer's name, and the rows that have no geometry."""
    if layer.geom_type.nunique() <= 1 and not (layer.geom_type == "GeometryCollection").any():
        yield name, layer
        return
    pieces = [[parts(shape, dimension) for shape in layer.geometry] for dimension in range(len(_MULTIPLES))]
    chief = dimensions_of(layer)[0]
    for dimension, gather in enumerate(_MULTIPLES):
        shapes = gpd.GeoSeries([gather(own) if own else None for own in pieces[dimension]], layer.index, layer.crs)
        kept = shapes.notna().to_numpy() | ((dimension == chief) & (layer.geometry.isna() | layer.is_empty).to_numpy())
        if kept.any():
            stem = name if dimension == chief else f"{name}_{GEOMETRIES[dimension].lower()}s"
            yield stem, layer.set_geometry(shapes.to_numpy(), crs=layer.crs)[kept]
