"""`read_sites`: one row for every input row, each used or with the reason why not."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from isomap.arrays import Ints
from isomap.errors import InputError
from isomap.geo.plane import WGS84
from isomap.ingest.named_table import TableSource
from isomap.ingest.options import ReadOptions
from isomap.ingest.site_table.content.repeats import drop_repeated_reports, merge_repeated_instruments
from isomap.ingest.site_table.content.screening import screen_evidence
from isomap.ingest.site_table.drawn import SHAPE
from isomap.ingest.site_table.evidence import BOUNDS, MOTIONS, WITHDRAWN, holds
from isomap.ingest.site_table.notices import report_misplaced_evidence, report_unused
from isomap.ingest.site_table.one_file import SiteFile, read_file
from isomap.ingest.site_table.unit_checks import warn_of_wrong_units
from isomap.ingest.site_table.user_columns import OWN_COLUMNS, with_user_columns
from isomap.ingest.sorting import sort_files
from isomap.relations.scales import DEFAULT_EQUIVALENCE, scale_named
from isomap.sites.columns import DRAWN, VS30
from isomap.sites.rescaling import on_scale
from isomap.sites.status import BAD_STATUSES

Columns: TypeAlias = Mapping[str, Any]


def read_sites(
    source: TableSource | Columns | Sequence[TableSource | Columns],
    scale: str | None = None,
    *,
    event: str | int | float | None = None,
    input_crs: object = None,
    lon_column: str | int | None = None,
    lat_column: str | int | None = None,
    intensity_column: str | int | None = None,
    uncertainty_column: str | int | None = None,
    name_column: str | int | None = None,
    event_column: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    layer: str | None = None,
    not_felt: float | None = None,
    felt: float | str | None = None,
    unclassified: float | None = None,
    codes: Mapping[str, float] | None = None,
    strict: bool = False,
    shapes: str | None = None,
    common_scale: str | None = None,
    equivalence: str = DEFAULT_EQUIVALENCE,
) -> gpd.GeoDataFrame:
    """Read the sites of one earthquake. Every option overrides a guess.

    Args:
        source: A file, a ShakeMap event's folder, a data frame or a dict of columns, or a list of them: reports,
            instruments or both.
        scale: "mmi", "ems98", "msk", "mcs", "rossi-forel" or "jma". Default: as the file says, or MMI.
        event: Which earthquake of a file that holds several.
        input_crs: The CRS of projected coordinates, such as "EPSG:2100".
        lon_column, lat_column, intensity_column, name_column: A heading, or a number from 1.
        event_column: Likewise; or several, as in "YEAR,MONTH,DAY"; or "none" if all rows are of one earthquake.
        uncertainty_column: The column of standard deviations, in degrees.
        encoding: The text encoding, such as "cp1253".
        delimiter: A character, or "tab" or "space".
        layer: The sheet, layer or zipped file to read.
        not_felt, unclassified: Use such rows as this degree.
        felt: Use "felt" as this degree, or "dbmi" for DBMI's numbers.
        codes: A degree for any text, as in {"HD": 8.5}.
        strict: Refuse the file if any row is bad.
        shapes: "sites" or "isoseismals": what polygons and lines are. Default: as their layout shows.
        common_scale: The scale to convert to, if the files use different ones.
        equivalence: For that, from MCS: "decanini1995" (MMI = 5/6 MCS) or "musson2010" (MMI = MCS).

    Returns:
        A row for every input row, with `lon` and `lat` in degrees. Its `status` is "used", or the reason why not.
        Where some row needs them, `at_least` and `at_most` bound a degree, and an instrument has `pga_g`, `pgv_cms`,
        `sa03_g`, `sa10_g`, `sa30_g` and `vs30` (m/s). A row with `drawn` true is an isoseismal, and keeps its shape.
        `sites.attrs["inputs"]` tells how each input was understood.

    >>> table = pd.DataFrame({"lon": [20.7, 20.6], "lat": [38.8, 38.7], "intensity": ["VII-VIII", "NF"]})
    >>> read_sites(table)[["intensity", "status", "at_most"]]
       intensity    status  at_most
    0        7.5      used      NaN
    1        NaN  not felt      1.0
    """
    settings = ReadOptions(
        scale=scale,
        event=event,
        input_crs=input_crs,
        lon_column=lon_column,
        lat_column=lat_column,
        intensity_column=intensity_column,
        uncertainty_column=uncertainty_column,
        name_column=name_column,
        event_column=event_column,
        encoding=encoding,
        delimiter=delimiter,
        layer=layer,
        not_felt=not_felt,
        felt=felt,
        unclassified=unclassified,
        codes=codes,
        strict=strict,
        shapes=shapes,
    )
    given = source if isinstance(source, list | tuple) else [source]
    sources = [table for each in given for table in _tables_of(each)]
    if not sources:
        raise InputError("no site file was given.")
    files = [read_file(each, settings, is_alone=len(sources) == 1) for each in sources]
    if common_scale and len({file.understood["scale"] for file in files if file.has_own_scale}) > 1:
        files = [_converted(file, common_scale, equivalence) for file in files]
    scale = _common_scale(files)
    rows = _joined(files, strict).assign(scale=scale)
    report_unused(rows)
    others = pd.concat([file.others for file in files], ignore_index=True)
    sites = gpd.GeoDataFrame(with_user_columns(_own_columns(rows), others), geometry=_geometry(rows))
    sites.attrs = {"scale": scale, "inputs": [_understood(file, scale) for file in files]}
    return sites


def no_sites(scale: str | None) -> gpd.GeoDataFrame:
    """For an earthquake of which no observations are published."""
    kinds = dict.fromkeys(("lon", "lat", "intensity", "uncertainty"), float) | {"line": int}
    columns = {name: pd.Series(dtype=kinds.get(name, object)) for name in OWN_COLUMNS}
    sites = gpd.GeoDataFrame(columns, geometry=[], crs=WGS84)
    sites.attrs = {"scale": scale_named(scale or "mmi").name, "inputs": []}
    return sites


def _converted(file: SiteFile, scale: str, equivalence: str) -> SiteFile:
    if not file.has_own_scale or (own := file.understood["scale"]) == scale_named(scale).name:
        return file
    understood = file.understood | {"scale": scale_named(scale).name, "scale_source": f"converted from {own}"}
    return replace(file, rows=on_scale(file.rows.assign(scale=own), scale, equivalence), understood=understood)


def _tables_of(source: TableSource | Columns) -> Sequence[TableSource]:
    """An event's folder stands for the site files in it."""
    if isinstance(source, Mapping):
        return [_frame_of(source)]
    if isinstance(source, pd.DataFrame):
        return [source]
    if not isinstance(source, str | PathLike):
        raise InputError(f"{type(source).__name__} was given where a path, a DataFrame or a dict of columns is needed.")
    if not Path(source).is_dir():
        return [source]
    site_files, source_files = sort_files([str(source)])
    if source_files and not site_files:
        raise InputError(f"{source}: it describes an earthquake and holds no sites.")
    return site_files or [source]


def _frame_of(columns: Columns) -> pd.DataFrame:
    if "features" in columns and isinstance(columns.get("type"), str):
        raise InputError("this dict is GeoJSON. Give its file, or geopandas.GeoDataFrame.from_features of it.")
    try:
        return pd.DataFrame(dict(columns))
    except (ValueError, TypeError) as error:
        raise InputError(
            f"the dict is no table ({error}). Give each column as a list, all of one length, as in "
            "{'lon': [20.7, 20.6], 'lat': [38.8, 38.7], 'intensity': [7, 6]}."
        ) from None


def _understood(file: SiteFile, scale: str) -> dict[str, Any]:
    return file.understood | {"scale": scale} | ({} if file.has_own_scale else {"scale_source": "it has none"})


def _common_scale(files: Sequence[SiteFile]) -> str:
    inputs = [file.understood for file in files if file.has_own_scale] or [files[0].understood]
    if len({each["scale"] for each in inputs}) > 1:
        listed = ", ".join(f"{each['file']} ({each['scale']}, {each['scale_source']})" for each in inputs)
        raise InputError(f"the files use different scales: {listed}. --to-scale converts each.")
    return str(inputs[0]["scale"])


def _joined(files: Sequence[SiteFile], strict: bool) -> pd.DataFrame:
    rows = pd.concat([file.rows for file in files], ignore_index=True)
    file_of_row = np.repeat(range(len(files)), [len(file.rows) for file in files])
    screen_evidence(rows)
    if len(files) > 1:
        rows["file"] = np.array([file.understood["file"] for file in files], dtype=object)[file_of_row]
        drop_repeated_reports(rows, file_of_row)
    merge_repeated_instruments(rows)
    if (recording := holds(rows, MOTIONS)).any():
        warn_of_wrong_units(rows[recording].assign(file=_distinct_labels(files)[file_of_row[recording]]))
    if (rows[WITHDRAWN] != "").any():
        _explain_withdrawals(rows, files, file_of_row, strict)
    return rows


def _distinct_labels(files: Sequence[SiteFile]) -> NDArray[np.object_]:
    """Data frames all have the same label, and are told apart by their numbers."""
    labels = [file.label for file in files]
    numbered = [label if labels.count(label) == 1 else f"{label} {n}" for n, label in enumerate(labels, 1)]
    return np.array(numbered, dtype=object)


def _explain_withdrawals(rows: pd.DataFrame, files: Sequence[SiteFile], file_of_row: Ints, strict: bool) -> None:
    """A warning for those that a bad place caused, and a remark for each."""
    unquoted = rows[rows[WITHDRAWN].isin(list(BAD_STATUSES)) & (rows.remark == "") & rows.lon.notna()]
    rows.loc[unquoted.index, "remark"] = [f"{lon:g}, {lat:g}" for lon, lat in unquoted[["lon", "lat"]].to_numpy()]
    for number, file in enumerate(files):
        # Among reports, a misplaced row without a degree is no reason to refuse.
        refuse = strict and "intensity" not in file.understood["columns"]
        report_misplaced_evidence(rows[file_of_row == number], file.line_noun, file.label, refuse)
    withdrawn = rows.loc[rows[WITHDRAWN] != "", [WITHDRAWN, "remark"]]
    rows.loc[withdrawn.index, "remark"] = [": ".join(filter(None, texts)) for texts in withdrawn.to_numpy()]


def _own_columns(rows: pd.DataFrame) -> pd.DataFrame:
    of_instruments = [*MOTIONS, VS30] if holds(rows, MOTIONS).any() else []
    optional = [*BOUNDS, *of_instruments, "file"]
    sites = rows[[*OWN_COLUMNS, *(name for name in optional if name in rows and rows[name].notna().any())]]
    if DRAWN in rows:
        sites.insert(len(OWN_COLUMNS), DRAWN, rows[DRAWN].eq(True))
    return sites


def _geometry(rows: pd.DataFrame) -> gpd.array.GeometryArray:
    geometry = gpd.points_from_xy(rows.lon.fillna(0), rows.lat.fillna(0), crs=WGS84)
    if SHAPE in rows:
        drawn = rows[SHAPE].notna().to_numpy()
        geometry[drawn] = rows[SHAPE].to_numpy()[drawn]
    geometry[rows.lon.isna().to_numpy()] = None
    return geometry
