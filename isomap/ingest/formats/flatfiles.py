"""Tables of recordings whose units are defined by their format: ESM's flat file, and ShakeMap's spreadsheet."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from isomap.ingest.cells import as_text, numbers, tidy
from isomap.ingest.formats.recordings import Channel, horizontal_channels
from isomap.ingest.site_table.motion_headings import motion_column
from isomap.ingest.table import Table

# By their endings in ESM's headings. U and V are the horizontal components, and their peaks are signed.
_ESM_MEASURES = {
    "pga": "PGA (cm/s2)",
    "pgv": "PGV (cm/s)",
    "T0_300": "SA(0.3) (cm/s2)",
    "T1_000": "SA(1.0) (cm/s2)",
    "T3_000": "SA(3.0) (cm/s2)",
}


def with_esm_peaks(table: Table) -> Table:
    """ESM's flat file gains the larger horizontal of each measure. Any other table is returned as it is."""
    if not {"st_latitude", "U_channel_code", "U_pga", "V_pga"} <= set(table.cells):
        return table
    peaks = {
        heading: np.fmax(*(abs(numbers(table.cells[f"{axis}_{ending}"])) for axis in "UV"))
        for ending, heading in _ESM_MEASURES.items()
        if {f"U_{ending}", f"V_{ending}"} <= set(table.cells)
    }
    return replace(table, cells=table.cells.assign(**peaks), format=f"ESM flat file, {table.format}")


def shakemap_header(upper: Sequence[Any], lower: Sequence[Any]) -> list[str] | None:
    """One row of headings, where ShakeMap's spreadsheet has channels in one row and their measures in the next."""
    upper, lower = (
        list(map(as_text, [*row, *[""] * len(other)][: max(len(row), len(other))]))
        for row, other in ((upper, lower), (lower, upper))
    )
    measures = [motion_column(tidy(cell)) for cell in lower]
    if "NETID" not in map(str.upper, upper) or not any(measures) or tidy(lower[0]):
        return None
    channels = [Channel(name, "", []) for name, below in zip(upper, lower, strict=True) if tidy(name) and tidy(below)]
    horizontal = {channel.name for channel in horizontal_channels(channels)}
    headings, channel = [], ""
    for above, below, measure in zip(upper, lower, measures, strict=True):
        channel = above if tidy(above) else channel
        if measure is None:
            headings.append(f"{channel} {below}".strip() if tidy(below) else above)
        else:
            unit = "" if measure.per_unit else " (cm/s)" if measure.measure == "pgv" else " (%g)"
            headings.append(f"{below}{unit} {'horizontal' if channel in horizontal else 'vertical'}")
    return headings
