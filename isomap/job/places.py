"""The places whose history is wanted."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import geopandas as gpd
import pandas as pd

from isomap.errors import require_between
from isomap.geo.grid import Bounds
from isomap.geo.plane import WGS84
from isomap.geo.towns import CREDIT, towns_in
from isomap.ingest.assets import read_assets
from isomap.ingest.cells import words
from isomap.ingest.site_table.names import role_of
from isomap.job.inputs import InMemoryInputs
from isomap.job.settings.commands import HistorySettings

_OF_A_CODE = re.compile(r"(f|g|o|object|geo)?id|code?|codice|codigo|no|nr|key|ref|insee|istat|fips|zip")


class Places(NamedTuple):
    # With the user's own columns.
    features: gpd.GeoDataFrame
    # No two are the same.
    names: list[str]
    are_towns: bool


def load_places(settings: HistorySettings, in_memory: InMemoryInputs, region: Bounds) -> Places:
    """Those asked for, or else the towns of the region, the largest first."""
    asked, names = [], []
    if settings.at:
        lon, lat = settings.at
        require_between("the longitude of --at", lon, -180, 360)
        require_between("the latitude of --at", lat, -90, 90)
        asked.append(gpd.GeoDataFrame(geometry=gpd.points_from_xy([lon], [lat]), crs=WGS84))
        names.append(f"{lon:.8g} {lat:.8g}")
    if settings.places:
        source = in_memory.or_read(settings.places, str, pd.DataFrame)
        asked.append(read_assets(source, settings.places_layer, settings.places_crs, noun="place"))
        names += _names_in(asked[-1])
    if asked:
        return Places(pd.concat(asked, ignore_index=True), _made_distinct(names), are_towns=False)
    towns = towns_in(region)
    table = towns[["country", "population"]].assign(source=CREDIT)
    features = gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(towns.lon, towns.lat), crs=WGS84)
    return Places(features, _made_distinct(towns["name"]), are_towns=True)


def _names_in(features: gpd.GeoDataFrame) -> list[str]:
    """From the likeliest column, or else the row's number."""
    table = features.drop(columns=features.active_geometry_name)
    doubts = {name: doubt for name in table if (doubt := _doubt_as_names(str(name), table[name])) is not None}
    column = min(doubts, key=doubts.__getitem__, default=None)
    cells = [""] * len(table) if column is None else table[column].astype("string").fillna("").tolist()
    return [cell if cell.strip() else f"place {number}" for number, cell in enumerate(cells, 1)]


def _doubt_as_names(heading: str, column: pd.Series) -> tuple[int, float] | None:
    """Lowest for a column that is headed as names, then for words, then for codes. None for a quantity."""
    if (found := role_of(heading)) and found[0] == "name":
        return 0, found[1]
    cells = column.dropna().astype(str)
    is_text = not pd.api.types.is_numeric_dtype(column) and bool(cells.str.contains(r"[^\W\d_]").any())
    share_with_digits = float(cells.str.contains(r"\d").mean())
    if is_text and any((role_of(word) or [""])[0] == "name" for word in words(heading)) and share_with_digits < 0.5:
        # As NOM_COM, beside NOM_DEP, which repeats.
        return 1, -cells.nunique()
    is_code = any(map(_OF_A_CODE.fullmatch, words(heading))) or bool(cells.str.match(r"0\d").any())
    if not column.is_unique or not (is_text or is_code) or pd.api.types.is_float_dtype(column):
        return None
    return (2, share_with_digits) if is_text else (3, 0)


def _made_distinct(names: Iterable[str]) -> list[str]:
    """
    >>> _made_distinct(["Néa Ionía", "Vólos", "Néa Ionía"])
    ['Néa Ionía', 'Vólos', 'Néa Ionía (2)']
    """
    distinct: dict[str, None] = {}
    seen: Counter[str] = Counter()
    for name in names:
        free = name
        while free in distinct:
            seen[name] += 1
            free = f"{name} ({seen[name] + 1})"
        distinct[free] = None
    return list(distinct)
