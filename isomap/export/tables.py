"""Tables as CSV and GeoJSON."""

import json
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from isomap.export.content import MapContent
from isomap.export.writing import write_bytes, writing

_NUMERIC = ("integer", "floating", "mixed-integer-float")
_DECIMALS = 7
# Smaller numbers are not rounded.
_SMALL = 1e-3
_ROWS_AT_ONCE = 50_000
_NEEDS_QUOTES = re.compile('[,"\r\n]')
_FORMULA = re.compile(r"(?![-+]?[\d.,]+$)\s*[=+\-@]|[\t\r]")


def plain_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """The attributes, with every column numbers, booleans or text, as any format can hold them."""
    columns = {name: _plain(column) for name, column in frame.items() if name != "geometry"}
    return pd.DataFrame(columns, frame.index, copy=False)


def _plain(column: pd.Series) -> Any:
    if column.dtype.kind == "f" and isinstance(column.dtype, np.dtype):
        values = column.to_numpy()
        return np.where(abs(values) >= _SMALL, values.round(_DECIMALS), values)
    if pd.api.types.is_float_dtype(column):
        return column.round(_DECIMALS).where(column.abs() >= _SMALL, column).array
    if column.dtype == object and pd.api.types.infer_dtype(column) in _NUMERIC:
        return pd.to_numeric(column, errors="coerce").array
    return column.array if pd.api.types.is_numeric_dtype(column) else column.array.astype("string")


def to_csv(frame: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return "".join(csv_pieces(frame))


def csv_pieces(frame: pd.DataFrame) -> Iterator[str]:
    """As pandas writes it, but formatting each distinct value once, which is four times as fast for a large table."""
    table = plain_columns(frame)
    # A blank line would be no row at all.
    blank = '""' if table.shape[1] == 1 else ""
    yield ",".join(_csv_text(str(name)) for name in table.columns) + "\n"
    for first in range(0, len(table), _ROWS_AT_ONCE):
        columns = [_csv_cells(column) for _, column in table[first : first + _ROWS_AT_ONCE].items()]
        yield "\n".join(",".join(row) or blank for row in zip(*columns, strict=True)) + "\n"


def _csv_cells(column: pd.Series) -> list[str]:
    codes, distinct = pd.factorize(column)
    if not pd.api.types.is_numeric_dtype(column):
        cells = list(map(_csv_text, distinct.tolist()))
    else:
        cells = list(map(str, distinct.to_numpy() if column.dtype == np.float32 else distinct.tolist()))
    # A missing value has the code -1.
    return list(np.array([*cells, ""], dtype=object)[codes].tolist())


def _csv_text(text: str) -> str:
    inert = f"'{text}" if _FORMULA.match(text) else text
    return '"' + inert.replace('"', '""') + '"' if _NEEDS_QUOTES.search(inert) else inert


def to_geojson(layer: gpd.GeoDataFrame, name: str) -> str:
    records = plain_columns(layer).to_json(orient="records", lines=True, force_ascii=False).split("\n")
    geometries = shapely.to_geojson(shapely.transform(layer.geometry.to_numpy(), lambda xy: xy.round(_DECIMALS)))
    features = ",\n".join(
        f'{{"type":"Feature","properties":{record},"geometry":{geometry or "null"}}}'
        for record, geometry in zip(records, geometries, strict=False)
    )
    return f'{{"type":"FeatureCollection","name":{json.dumps(name)},"features":[\n{features}\n]}}\n'


def write_geojson(result: MapContent, folder: Path, only: Collection[str] | None = None) -> None:
    for name, layer in result.vectors.items():
        if only is None or name in only:
            write_bytes(folder / f"{name}.geojson", to_geojson(layer, name).encode())


def write_site_table(result: MapContent, folder: Path) -> None:
    """Unlike sites.geojson, this holds every row, however many, with a place or without."""
    if result.sites is not None:
        with writing(folder / "sites.csv") as path, path.open("w", encoding="utf-8-sig", newline="") as file:
            file.writelines(csv_pieces(result.sites))
