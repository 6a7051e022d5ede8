"""KF's calibration as `isomap calibrate` prints it, and the table of earthquakes that it is fitted to."""

import json
from pathlib import Path

import pandas as pd

from isomap.errors import InputError, about
from isomap.ingest.cells import tidy
from isomap.ingest.formats import read_bytes
from isomap.ingest.named_table import NamedTable
from isomap.source.kf import CALIBRATIONS, WAVES, Calibration

_SOURCE_HEADINGS = {name: name for name in ("lon", "lat", "magnitude", "strike", "dip", "rake")}
_SOURCE_HEADINGS |= {"depth_km": "depthkm depth"}


def load_calibration(name: str | None) -> Calibration | str | None:
    """The calibration in a file. The name of one that isomap ships passes through."""
    if name is None or name in CALIBRATIONS:
        return name
    return read_calibration(Path(name))


def read_calibration(path: Path) -> Calibration:
    """One that does not name its waves is for the whole of S."""
    with about(path):
        data = read_bytes(path)
        try:
            stored = json.loads(data)
            terms, kind = stored["calibration"], WAVES[stored.get("waves", "whole")]
            return kind(*(float(terms[name]) for name in Calibration._fields))
        except (ValueError, LookupError, TypeError):
            raise InputError("it holds no calibration. Make one with `isomap calibrate`.") from None


def read_known_events(path: Path) -> list[tuple[str, dict[str, float]]]:
    """From a table with a row for each earthquake: its site file, relative to the table, and its source."""
    with about(path):
        table = NamedTable(path, _SOURCE_HEADINGS | {"sites": "sites file"})
        sources = pd.DataFrame({name: table.numbers(name) for name in _SOURCE_HEADINGS})
        files = [str(path.parent / tidy(cell)) for cell in table.column("sites")]
        if (gaps := sources.isna().any(axis=1)).any():
            place = table.table.place(gaps.argmax())
            raise InputError(f"{place}: the source is incomplete. Fill it in, or remove the row.")
    return list(zip(files, sources.to_dict("records"), strict=True))
