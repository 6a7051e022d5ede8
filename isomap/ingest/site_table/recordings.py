"""The motions that a table's instruments recorded, in g and cm/s."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from isomap.arrays import Bools, Floats
from isomap.errors import InputError, warn
from isomap.ingest.cells import as_text, mapped, numbers, tidy
from isomap.ingest.site_table.motion_headings import MotionColumn, heading_advice
from isomap.ingest.table import Table
from isomap.relations.measures import MEASURE_TABLE, possible_vs30
from isomap.sites.columns import RECORDED, VS30

_SENTINELS = (999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 999999)
# With so many different values above a ceiling, the unit is wrong, and the smaller values are wrong too.
_ENOUGH_TO_DOUBT_THE_UNIT = 3
_VERTICAL_CHANNEL = re.compile(r"(.*\W)?([A-Z]{0,2}Z|U|UP|U-?D\d?|V|VERT.*)")
_MOST_NAMED = 5


def holds_motion(table: Table, columns: Sequence[MotionColumn]) -> Bools:
    holding = np.zeros(len(table.cells), dtype=bool)
    for column in columns:
        holding |= _is_filled(table.cells[column.name])
    return holding


def read_recordings(
    table: Table, roles: Mapping[str, str], columns: Sequence[MotionColumn], instruments: Bools, has_reports: bool
) -> pd.DataFrame:
    """The larger horizontal of each measure, for the rows of instruments.

    A column that cannot be used is named: in a refusal where the table has nothing else, and otherwise in a warning.
    """
    horizontal = instruments & ~_is_vertical(table, roles)
    recorded = pd.DataFrame(index=table.cells.index)
    unusable, left_out = [], []
    for column in columns:
        cells = table.cells[column.name]
        given = horizontal & _is_filled(cells)
        if not given.any():
            continue
        written = np.where(given, numbers(cells), np.nan)
        if reason := _why_unusable(column, written):
            unusable.append(reason)
            continue
        values = written / column.per_unit
        is_motion = (values > 0) & (values <= MEASURE_TABLE[column.measure].ceiling) & ~np.isin(written, _SENTINELS)
        left_out += [(row, column.name) for row in np.flatnonzero(given & ~is_motion).tolist()]
        name = RECORDED[column.measure]
        recorded[name] = np.fmax(recorded.get(name, np.nan), np.where(is_motion, values, np.nan))
        if column.is_mean_of_components:
            warn(
                f"{column.name!r} is a mean of two components. It stands in for the larger one, and runs a little low."
            )
    if unusable and not has_reports and recorded.columns.empty:
        raise InputError(" ".join(unusable))
    for reason in unusable:
        warn(f"Some recordings are not used: {reason}")
    _name_left_out(table, left_out, "are no recordings")
    return recorded


def read_vs30(table: Table, roles: Mapping[str, str], recording: Bools) -> Floats:
    """In m/s. An impossible value is named only where it would have counted."""
    cells = table.cells[roles[VS30]]
    values = possible_vs30(numbers(cells))
    impossible = np.flatnonzero(recording & np.isnan(values) & _is_filled(cells))
    _name_left_out(table, [(row, roles[VS30]) for row in impossible.tolist()], "are no Vs30 in m/s")
    return values


def _is_filled(cells: pd.Series) -> Bools:
    return np.asarray(mapped(cells, tidy) != "")


def _is_vertical(table: Table, roles: Mapping[str, str]) -> Bools:
    if "channel" not in roles:
        return np.zeros(len(table.cells), dtype=bool)
    channels = table.cells[roles["channel"]]
    return np.asarray(mapped(channels, lambda cell: bool(_VERTICAL_CHANNEL.fullmatch(tidy(cell).upper()))), bool)


def _why_unusable(column: MotionColumn, written: Floats) -> str:
    advice = f"Put the right one in its heading, as in {heading_advice(column.measure)}."
    if column.per_unit is None:
        return f"isomap cannot tell the unit of {column.name!r}, and never guesses one. {advice}"
    values = written[~np.isin(written, _SENTINELS)]
    too_large = np.unique(values[values / column.per_unit > MEASURE_TABLE[column.measure].ceiling])
    if len(too_large) >= _ENOUGH_TO_DOUBT_THE_UNIT:
        return f"{column.name!r} runs up to {too_large[-1]:g}, which no earthquake reaches in that unit. {advice}"
    return ""


def _name_left_out(table: Table, cells: list[tuple[int, str]], verdict: str) -> None:
    if not cells:
        return
    named = [
        f"{as_text(table.cells[name].iloc[row])[:20]} in {name!r} on {table.place(row)}"
        for row, name in sorted(cells)[:_MOST_NAMED]
    ]
    more = ", ..." if len(cells) > _MOST_NAMED else ""
    warn(f"{len(cells):,} values {verdict}, and were left out: {', '.join(named)}{more}.")
