"""Read what a job's settings point to."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import pandas as pd

from isomap.errors import InputError, about
from isomap.geo.origin import Origin
from isomap.ingest.cells import tidy
from isomap.ingest.formats import read_bytes
from isomap.ingest.named_table import NamedTable
from isomap.ingest.origin import is_source_file, read_origin
from isomap.ingest.sites import read_sites
from isomap.ingest.used import scale_of
from isomap.pipeline.settings import MapSettings, ReadSettings
from isomap.relations.scales import convert_scale, scale_named
from isomap.source.kf import GREEK_CALIBRATION, Calibration


def split_inputs(paths: Sequence[str]) -> tuple[list[str], list[str]]:
    """Site files, and the event or rupture files among them, so that `folder/*` can be given whole."""
    sources = [path for path in paths if is_source_file(Path(path))]
    sites = [path for path in paths if path not in sources]
    if sources and not sites:
        raise InputError(f"{sources[0]}: it describes an earthquake and holds no sites. Give a site file with it.")
    return sites, sources


def load_sites(paths: Sequence[str], settings: ReadSettings) -> gpd.GeoDataFrame:
    return read_sites(split_inputs(paths)[0], **settings.read_options())


def on_scale(sites: gpd.GeoDataFrame, scale: str, equivalence: str) -> gpd.GeoDataFrame:
    converted = convert_scale(sites.intensity, scale_of(sites).name, scale, equivalence)
    return sites.assign(intensity=converted, scale=scale_named(scale).name)


def load_origin(settings: MapSettings) -> Origin | None:
    files = [*settings.source, *split_inputs(settings.sites)[1]]
    origin = read_origin(files, settings.event) if files else None
    if settings.epicentre:
        lon, lat = settings.epicentre
        origin = replace(origin, lon=lon, lat=lat) if origin else Origin(lon, lat)
    if settings.magnitude is None:
        return origin
    if origin is None:
        raise InputError("--magnitude needs --epicentre or --source beside it. `isomap locate` estimates both.")
    return replace(origin, magnitude=settings.magnitude)


def load_calibration(path: str | None) -> Calibration:
    if path is None:
        return GREEK_CALIBRATION
    with about(path):
        data = read_bytes(Path(path))
        try:
            terms = json.loads(data)["calibration"]
            return Calibration(*(float(terms[name]) for name in Calibration._fields))
        except (ValueError, LookupError, TypeError):
            raise InputError("it holds no calibration. Make one with `isomap calibrate`.") from None


def load_known_events(path: Path, settings: ReadSettings) -> list[tuple[gpd.GeoDataFrame, dict[str, float]]]:
    """From a table with a row for each earthquake: its site file, relative to the table, and its source."""
    headings = {name: name for name in ("lon", "lat", "magnitude", "strike", "dip", "rake")} | {
        "depth_km": "depthkm depth"
    }
    with about(path):
        table = NamedTable(path, headings | {"sites": "sites file"})
        sources = pd.DataFrame({name: table.numbers(name) for name in headings})
        files = [str(path.parent / tidy(cell)) for cell in table.column("sites")]
        if (gaps := sources.isna().any(axis=1)).any():
            raise InputError(
                f"{table.table.place(gaps.argmax())}: the source is incomplete. Fill it in, or remove the row."
            )
    return [(load_sites([file], settings), row) for file, row in zip(files, sources.to_dict("records"), strict=True)]
