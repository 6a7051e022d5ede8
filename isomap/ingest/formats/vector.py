"""GeoDataFrames, and the self-contained GIS formats that GDAL reads.

GDAL is given only files whose first bytes show such a format: others (VRT, WFS, pipelines) can name a URL.
"""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio

from isomap.errors import InputError, choose
from isomap.ingest.decoding import encoding_of_fields
from isomap.ingest.formats.centres import with_geometry
from isomap.ingest.limits import enforce
from isomap.ingest.table import HeaderScore, Table, unique_names
from isomap.libraries import ignoring_warnings

_SIGNATURES = {
    b"SQLite format 3\x00": "GeoPackage",
    b"\x00\x00\x27\x0a": "Shapefile",
    b"fgb\x03": "FlatGeobuf",
    b"!table": "MapInfo",
}
_OPEN_OPTIONS = {"GML": {"DOWNLOAD_SCHEMA": "NO", "WRITE_GFS": "NO"}, "OpenDocument": {"HEADERS": "FORCE"}}
# A .dbf begins with a header of this size, and then an entry of this size for each field.
_DBF_ENTRY = 32
_DBF_CODE_PAGE = 29
# None at all, and "ANSI", which is that of whatever computer wrote the file.
_VAGUE_CODE_PAGES = {0x00: None, 0x57: "cp1252"}
_SAMPLED_DBF_BYTES = 20_000_000


def gis_format(head: bytes) -> str | None:
    return next((name for signature, name in _SIGNATURES.items() if head.startswith(signature)), None)


def from_frame(frame: pd.DataFrame, format_name: str = "data frame") -> Table:
    enforce("rows", len(frame))
    if isinstance(frame, gpd.GeoDataFrame) and frame.active_geometry_name in frame:
        attributes = from_frame(pd.DataFrame(frame.drop(columns=frame.active_geometry_name)), format_name)
        return with_geometry(replace(attributes, crs=frame.crs), frame.geometry.to_numpy())
    cells = frame.reset_index(drop=True).set_axis(unique_names(frame.columns), axis=1)
    has_header = not isinstance(frame.columns, pd.RangeIndex)
    return Table(cells, np.arange(1, len(frame) + 1), format_name, "row", has_header)


def read_vector(path: Path, format_name: str, layer: str | None, encoding: str | None, score: HeaderScore) -> Table:
    frame, layer = read_layer(path, format_name, layer, encoding, score)
    return replace(from_frame(frame, format_name), line_noun="feature", details={"layer": layer})


def read_layer(
    path: Path, format_name: str, layer: str | None, encoding: str | None, score: HeaderScore
) -> tuple[pd.DataFrame, str]:
    _refuse_indirection(path, format_name)
    options = _OPEN_OPTIONS.get(format_name, {})
    encoding = (encoding or _undeclared_encoding(path)) if format_name == "Shapefile" else None
    try:
        with _literal(path) as path, ignoring_warnings(module="pyogrio|geopandas|shapely|pandas|isomap"):
            if format_name == "GML":  # listing its layers takes no options, and might fetch a schema
                return pyogrio.read_dataframe(path, **options), path.stem
            names = [name for name, _ in pyogrio.list_layers(path)]
            infos = {name: pyogrio.read_info(path, layer=name, **options) for name in names if name != "layer_styles"}
            layer = _chosen_layer({name: score(list(info["fields"])) for name, info in infos.items()}, layer)
            enforce("rows", infos[layer]["features"])
            if format_name == "OpenDocument":
                return _read_sheet(path, layer, options), layer
            return pyogrio.read_dataframe(path, layer=layer, encoding=encoding, on_invalid="fix", **options), layer
    except (RuntimeError, UnicodeError, IndexError) as error:
        cause = str(error).split(";")[0].replace(str(path), path.name)
        raise InputError(
            f"it cannot be read as {format_name} ({cause}). Export it again, with all its files."
        ) from None


def _undeclared_encoding(shapefile: Path) -> str | None:
    """With no .cpg, and no code page in the header of the .dbf, GDAL would read any text as Latin-1."""
    parts = {each.suffix.lower(): each for each in shapefile.parent.iterdir() if each.stem == shapefile.stem}
    if ".cpg" in parts or ".dbf" not in parts:
        return None
    with parts[".dbf"].open("rb") as file:
        data = file.read(_SAMPLED_DBF_BYTES)
    if len(data) <= _DBF_ENTRY or data[_DBF_CODE_PAGE] not in _VAGUE_CODE_PAGES:
        return None
    first_record = int.from_bytes(data[8:10], "little")
    headings = [data[start : start + 11] for start in range(_DBF_ENTRY, first_record - _DBF_ENTRY, _DBF_ENTRY)]
    text = b" ".join(b" ".join([*headings, data[first_record:]]).replace(b"\0", b" ").split())
    return encoding_of_fields(text, _VAGUE_CODE_PAGES[data[_DBF_CODE_PAGE]])


def _read_sheet(path: Path, sheet: str, options: dict[str, str]) -> pd.DataFrame:
    try:
        return pyogrio.read_dataframe(path, layer=sheet, **options)
    except ValueError:  # a time past 24 hours, which is how a spreadsheet keeps the coordinate 39:24:36
        as_text = pyogrio.read_dataframe(path, layer=sheet, FIELD_TYPES="STRING", **options)
        return as_text.replace(r"^(-?)PT(\d+)H(\d+)M([\d.]+)S$", r"\1\2:\3:\4", regex=True)


@contextmanager
def _literal(path: Path) -> Iterator[Path]:
    """The data under a path that is taken as it is written: pyogrio cuts one at `!`, and makes an archive of `.zip`."""
    # An absolute path cannot be taken for a driver's prefix or a URL.
    path = path.absolute()
    if pyogrio.util.vsi_path(str(path)) == str(path):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        stem = re.sub(r"[!?;#\s]", "_", path.stem)
        if path.is_dir():
            shutil.copytree(path, Path(folder, stem + path.suffix))
        else:
            for part in (each for each in path.parent.iterdir() if each.stem == path.stem and each.is_file()):
                shutil.copyfile(part, Path(folder, stem + part.suffix.removesuffix(".zip")))
        yield Path(folder, stem + path.suffix.removesuffix(".zip"))


def _chosen_layer(scores: dict[str, int], wanted: str | None) -> str:
    if wanted is not None:
        return wanted if wanted in scores else choose("layer", wanted, {name: name for name in scores})
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if len(best) > 1:
        raise InputError(f"it has several layers that might be meant: {', '.join(best)}. Choose one with --layer.")
    return best[0]


def _refuse_indirection(path: Path, format_name: str) -> None:
    """Refuse what GDAL would treat as a pointer to other data."""
    if path.is_dir():
        return
    with path.open("rb") as file:
        head = file.read(65536).lower()
    pointers = [b"<ogrvrtdatasource", b"<ogrwfsdatasource", b"<wfs_capabilities", b"gdal_streamed_alg"]
    if format_name == "MapInfo":
        pointers += [b"isseamless", b"open table", b"raster"]
    if format_name == "GeoPackage":
        head, pointers = (
            path.read_bytes().lower(),
            [*pointers[:1], b"virtualogr", b"ogr_geocode", b"ogr_datasource_load"],
        )
    if any(pointer in head for pointer in pointers):
        raise InputError("it points to other data, which isomap does not follow. Export the layer as a GeoPackage.")
