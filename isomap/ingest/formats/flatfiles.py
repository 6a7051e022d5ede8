"""Tables of recordings whose units are defined by their format: ESM's flat file, and ShakeMap's spreadsheet."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from isomap.ingest.cells import as_text, mapped, numbers, tidy
from isomap.ingest.components import Component, components_of
from isomap.ingest.site_table.motion_headings import motion_column
from isomap.ingest.table import Table

# By their endings in ESM's headings. U and V are the horizontal components, and their peaks are signed.
_ESM_MEASURES = {
    "pga": "PGA (cm/s2)",
    "pgv": "PGV (cm/s)",
    "t0_300": "SA(0.3) (cm/s2)",
    "t1_000": "SA(1.0) (cm/s2)",
    "t3_000": "SA(3.0) (cm/s2)",
}
_IN_A_HEADING: dict[Component | None, str] = {
    Component.HORIZONTAL: "horizontal",
    Component.RESULTANT: "resultant",
    Component.MEAN: "mean",
}


def with_esm_peaks(table: Table) -> Table:
    """ESM's flat file gains the larger horizontal of each measure. Any other table is returned as it is."""
    headings = {name.lower(): name for name in table.cells}
    if not {"st_latitude", "u_channel_code", "u_pga", "v_pga"} <= set(headings):
        return table
    peaks = {
        heading: _larger(*(table.cells[headings[f"{axis}_{ending}"]] for axis in "uv"))
        for ending, heading in _ESM_MEASURES.items()
        if {f"u_{ending}", f"v_{ending}"} <= set(headings)
    }
    return replace(
        table, cells=table.cells.assign(**peaks), format=f"ESM flat file, {table.format}", defines_units=True
    )


def _larger(first: pd.Series, second: pd.Series) -> pd.Series:
    """A cell that is no number is passed on in its place, to be named."""
    larger = pd.Series(np.fmax(abs(numbers(first)), abs(numbers(second))), first.index, dtype=object)
    for cells in (first, second):
        larger = larger.mask(np.isnan(numbers(cells)) & (mapped(cells, tidy) != ""), cells)
    return larger


def shakemap_header(upper: Sequence[Any], lower: Sequence[Any]) -> list[str] | None:
    """One row of headings, where ShakeMap's spreadsheet has channels in one row and their measures in the next."""
    upper, lower = (
        list(map(as_text, [*row, *[""] * len(other)][: max(len(row), len(other))]))
        for row, other in ((upper, lower), (lower, upper))
    )
    measures = [motion_column(tidy(cell)) for cell in lower]
    if "NETID" not in map(str.upper, upper) or not any(measures) or tidy(lower[0]):
        return None
    channels = tuple(name for name, below in zip(upper, lower, strict=True) if tidy(name) and tidy(below))
    components = dict(zip(channels, components_of(channels), strict=True))
    headings, channel = [], ""
    for above, below, measure in zip(upper, lower, measures, strict=True):
        channel = above if tidy(above) else channel
        if measure is None:
            headings.append(f"{channel} {below}".strip() if tidy(below) else above)
        else:
            unit = "" if measure.per_unit else " (cm/s)" if measure.measure == "pgv" else " (%g)"
            headings.append(f"{below}{unit} {_IN_A_HEADING.get(components.get(channel), 'vertical')}")
    return headings
