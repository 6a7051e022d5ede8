"""The motions that a table's instruments recorded, in g and cm/s."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from isomap.arrays import Bools, Floats, Ints
from isomap.errors import InputError, counted, listed, warn
from isomap.ingest.cells import as_text, mapped, numbers, tidy
from isomap.ingest.components import Component, components_of, warn_of_stand_in
from isomap.ingest.site_table.content.keys import combined, group_numbers
from isomap.ingest.site_table.evidence import IMPOSSIBLE_MOTION, OTHER_CHANNEL, WITHDRAWN
from isomap.ingest.site_table.motion_headings import MotionColumn, all_motion_columns, heading_advice, motion_columns
from isomap.ingest.table import UNKNOWN_UNITS, Table
from isomap.relations.measures import LABELS, MEASURE_TABLE, UNITS, possible_vs30
from isomap.sites.columns import RECORDED, VS30

_SENTINELS = (999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 999999)
# With so many different values above a ceiling, a heading's unit is wrong, and the smaller values are wrong too.
_ENOUGH_TO_DOUBT_THE_UNIT = 3
_MOST_NAMED = 5
_MOST_INSTRUMENTS_NAMED = 12


class _Motions(NamedTuple):
    column: MotionColumn
    # In g or cm/s; NaN in the rows that do not count.
    values: Floats
    # The rows that count and are filled in, whatever with.
    given: Bools

    @property
    def too_large(self) -> Bools:
        return self.values > MEASURE_TABLE[self.column.measure].ceiling


def holds_motion(table: Table, columns: Sequence[MotionColumn]) -> Bools:
    holding = np.zeros(len(table.cells), dtype=bool)
    for column in columns:
        holding |= _is_filled(table.cells[column.name])
    return holding


def read_recordings(
    table: Table, roles: Mapping[str, str], instruments: Bools, has_reports: bool, is_alone: bool
) -> pd.DataFrame:
    """The larger horizontal of each measure, for the rows of instruments, and why any row's was withdrawn.

    A column that cannot be used is named: in a refusal where the table has nothing else, and otherwise in a warning.
    """
    columns = motion_columns(table.cells)
    units_are_fixed = table.defines_units or any(column.is_unit_of_the_format for column in columns)
    chosen = _chosen_channels(table, roles, instruments & holds_motion(table, columns))
    motions, unusable = _usable_motions(table, columns, chosen, units_are_fixed)
    impossible = _impossible_instruments(table, roles, motions)
    if units_are_fixed and impossible.sum() >= max(_ENOUGH_TO_DOUBT_THE_UNIT, chosen.sum() / 2):
        unusable.append(
            f"{impossible.sum():,} of its {chosen.sum():,} instruments record more than any earthquake gives, so it "
            "is not in the units that its format defines. Correct it, or fetch it again."
        )
        motions, impossible = [], chosen
    # A user can mend a heading. An agency's faulty list must not stop the lists beside it.
    if not (motions or has_reports) and (is_alone or not units_are_fixed):
        _refuse_unusable(table, unusable)
    for reason in unusable:
        warn(f"Some recordings are not used: {reason}")
    _name_impossible(table, roles, motions)
    _warn_of_components(table, [each.column for each in motions])
    passed_over = instruments & holds_motion(table, columns) & ~chosen
    reasons = np.select([impossible, passed_over], [IMPOSSIBLE_MOTION, OTHER_CHANNEL], "")
    return _larger_horizontals(table, motions, impossible).assign(**{WITHDRAWN: pd.Series(reasons, dtype=object)})


def channels_told(table: Table, roles: Mapping[str, str], instruments: Bools) -> dict[str, str]:
    """For `isomap inspect`, where each row is a channel."""
    if "channel" not in roles or not instruments.any():
        return {}
    names = mapped(table.cells[roles["channel"]], tidy)
    used = set(names[_best_channels(table, roles, instruments)[0]])
    told = {"channels": used, "channels_passed_over": set(names[instruments]) - used}
    return {key: ", ".join(sorted(names)) for key, names in told.items() if names}


def read_vs30(table: Table, roles: Mapping[str, str], recording: Bools) -> Floats:
    """In m/s. An impossible value is named only where it would have counted."""
    cells = table.cells[roles[VS30]]
    values = possible_vs30(numbers(cells))
    impossible = np.flatnonzero(recording & np.isnan(values) & _is_filled(cells))
    _name_left_out(
        table, [(row, roles[VS30]) for row in impossible.tolist()], "is no Vs30 in m/s", "are no Vs30 in m/s"
    )
    return values


def _is_filled(cells: pd.Series) -> Bools:
    return np.asarray(mapped(cells, tidy) != "")


def _instrument_of_rows(table: Table, roles: Mapping[str, str]) -> Ints:
    """A number for each. Rows that are channels share one where they have one name and one place."""
    if "channel" not in roles:
        return np.arange(len(table.cells))
    named = group_numbers(table, [roles[role] for role in ("code", "name", "lon", "lat", "wkt") if role in roles])
    axes = [] if table.points is None else [pd.factorize(axis)[0] for axis in table.points.T]
    return combined(len(named), named, *axes)


def _best_channels(table: Table, roles: Mapping[str, str], rows: Bools) -> tuple[Bools, Ints]:
    """Which of these rows are the best channels of their instruments, and the component of each."""
    names = mapped(table.cells[roles["channel"]], tidy).to_numpy()
    components, is_best = np.full(len(rows), Component.VERTICAL), np.zeros(len(rows), dtype=bool)
    positions = np.flatnonzero(rows)
    for within in pd.Series(positions).groupby(_instrument_of_rows(table, roles)[rows]).indices.values():
        own = positions[within]
        components[own] = components_of(tuple(names[own]))
        is_best[own] = components[own] == components[own].min()
    return is_best & (components < Component.VERTICAL), components


def _chosen_channels(table: Table, roles: Mapping[str, str], rows: Bools) -> Bools:
    if "channel" not in roles or not rows.any():
        return rows
    chosen, components = _best_channels(table, roles, rows)
    names = mapped(table.cells[roles["channel"]], tidy)
    for component in map(Component, np.unique(components[chosen])):
        own = chosen & (components == component)
        warn_of_stand_in(list(names[own]), component, f"In {counted(own.sum(), 'row')}, the channel ")
    return chosen


def _usable_motions(
    table: Table, columns: Sequence[MotionColumn], chosen: Bools, units_are_fixed: bool
) -> tuple[list[_Motions], list[str]]:
    """And why the other columns cannot be used."""
    motions, unusable = [], []
    not_understood: dict[str, MotionColumn] = {}
    for column in columns:
        cells = table.cells[column.name]
        if not (given := chosen & _is_filled(cells)).any():
            continue
        if column.per_unit is None:
            not_understood.setdefault(column.measure, column)
            continue
        written = numbers(cells)
        each = _Motions(
            column, np.where(given & ~np.isin(written, _SENTINELS), written / column.per_unit, np.nan), given
        )
        too_large = np.unique(written[each.too_large])
        if len(too_large) >= _ENOUGH_TO_DOUBT_THE_UNIT and not units_are_fixed:
            unusable.append(
                f"{column.name!r} runs up to {too_large[-1]:g}, which no earthquake reaches in that unit. "
                f"Put the right one in its heading, as in {heading_advice(column.measure)}."
            )
        else:
            motions.append(each)
    return motions, [*map(_why_not_understood, not_understood.values()), *unusable]


def _why_not_understood(column: MotionColumn) -> str:
    if column.unknown_words:
        return (
            f"isomap does not know what {column.unknown_words!r} means in {column.name!r}. If it is a component, "
            "write N, E or Z in its place."
        )
    return (
        f"isomap cannot tell the unit of {column.name!r}, and never guesses one. "
        f"Put the right one in its heading, as in {heading_advice(column.measure)}."
    )


def _refuse_unusable(table: Table, reasons: Sequence[str]) -> None:
    if reasons:
        raise InputError(" ".join(reasons))
    if units := table.details.get(UNKNOWN_UNITS):
        raise InputError(f"its amplitudes are in the unknown unit {units!r}. Give them in %g, and velocities in cm/s.")


def _impossible_instruments(table: Table, roles: Mapping[str, str], motions: Sequence[_Motions]) -> Bools:
    """Every row of an instrument with one impossible motion. Its other values share the fault, however they look."""
    too_large = np.zeros(len(table.cells), dtype=bool)
    for each in motions:
        too_large |= each.too_large
    if not too_large.any():
        return too_large
    instruments = _instrument_of_rows(table, roles)
    return np.isin(instruments, instruments[too_large])


def _name_impossible(table: Table, roles: Mapping[str, str], motions: Sequence[_Motions]) -> None:
    if not any(each.too_large.any() for each in motions):
        return
    names, instruments = roles.get("code") or roles.get("name"), _instrument_of_rows(table, roles)
    faults: dict[int, str] = {}
    for each in motions:
        measure = each.column.measure
        for row in np.flatnonzero(each.too_large).tolist():
            name = f"{tidy(table.cells[names].iloc[row])[:40]} on " if names else ""
            fault = f"{name}{table.place(row)} ({LABELS[measure]} {each.values[row]:,.4g} {UNITS[measure]})"
            faults.setdefault(instruments[row], fault)
    named = [faults[instrument] for instrument in sorted(faults)[:_MOST_INSTRUMENTS_NAMED]]
    more = ", ..." if len(faults) > len(named) else ""
    warn(
        f"All the motions of {counted(len(faults), 'instrument')} were set aside, for they are more than any "
        f"earthquake gives, and may be counts or in another unit: {', '.join(named)}{more}."
    )


def _warn_of_components(table: Table, used: Sequence[MotionColumn]) -> None:
    for column in used:
        warn_of_stand_in([column.name], column.component)
    others = sorted(column for column in all_motion_columns(table.cells) if column not in used) if used else []
    presumed = [repr(each.name) for each in others if _is_presumed_vertical(each)]
    if presumed:
        warn(
            f"The vertical was taken to be in {listed(presumed)}, and left out. N, E and Z in the headings settle that."
        )
    for column in others:
        beside = [each for each in used if each.measure == column.measure]
        # It may be the other horizontal, and the larger.
        if column.unknown_words and len(beside) == 1 and beside[0].label:
            warn(f"Some recordings are not used: {_why_not_understood(column)}")


def _is_presumed_vertical(column: MotionColumn) -> bool:
    """A V needs no word: in a heading it hardly means anything else."""
    return column.component == Component.PRESUMED_VERTICAL and column.per_unit is not None and column.label != "v"


def _larger_horizontals(table: Table, motions: Sequence[_Motions], impossible: Bools) -> pd.DataFrame:
    recorded = pd.DataFrame(index=table.cells.index)
    left_out = []
    for column, values, given in motions:
        is_motion = (values > 0) & ~impossible
        left_out += [(row, column.name) for row in np.flatnonzero(given & ~is_motion & ~impossible).tolist()]
        name = RECORDED[column.measure]
        recorded[name] = np.fmax(recorded.get(name, np.nan), np.where(is_motion, values, np.nan))
    _name_left_out(table, left_out, "is no recording", "are no recordings")
    return recorded


def _name_left_out(table: Table, cells: list[tuple[int, str]], of_one: str, of_many: str) -> None:
    if not cells:
        return
    named = [
        f"{as_text(table.cells[name].iloc[row])[:20]} in {name!r} on {table.place(row)}"
        for row, name in sorted(cells)[:_MOST_NAMED]
    ]
    more = ", ..." if len(cells) > _MOST_NAMED else ""
    verdict = f"{of_one}, and was" if len(cells) == 1 else f"{of_many}, and were"
    warn(f"{counted(len(cells), 'value')} {verdict} left out: {', '.join(named)}{more}.")
