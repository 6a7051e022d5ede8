"""What a table's magnitudes, epicentres and times show: that it is a catalogue, or holds several earthquakes."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from isomap.arrays import Floats, Ints
from isomap.errors import InputError
from isomap.ingest.cells import number, numbers, words
from isomap.ingest.site_table.content.keys import Key, count_of, filled_values, group_numbers, has_groups, sample_of
from isomap.ingest.site_table.content.pairs import GEOMETRY, Pair
from isomap.ingest.site_table.names import role_of
from isomap.ingest.table import Table

_MAGNITUDE = re.compile(r"(eq|event|pref|preferred)?(mag|magn[iy]t[uo].*|μεγεθοσ|m[wlsbdj]?(def)?)(value)?")
_SURELY_MAGNITUDE = re.compile(r"mag.*|mw")
_EPICENTRAL_INTENSITY = re.compile(r"i[0o](def)?")
_MAGNITUDES = (-2, 10)
_NEARLY_ALL = 0.8
_SEVERAL_YEARS = 3
# More than a revision changes a magnitude by.
_ANOTHER_MAGNITUDE = 0.5
# The share of an earthquake's rows in which its magnitude or epicentre may be mistyped.
_MISTYPED_SHARE = 0.05


def refuse_catalogue(table: Table, times: Sequence[Key], events: Key | None, has_intensity: bool) -> None:
    sizes = _columns_like(table, _MAGNITUDE) + _columns_like(table, _EPICENTRAL_INTENSITY)
    sizes = sizes or (_unnamed_magnitudes(table, times[0]) if times else [])
    if not sizes:
        return
    keys = filter(None, [*times[:1], events])
    unique = next((key for key in keys if not has_groups(group_numbers(table, key.columns))), None)
    if unique is None:
        sizes = [] if has_intensity else _columns_like(table, _SURELY_MAGNITUDE)
    if sizes and len(table.cells) == 1 and not has_intensity:
        raise InputError("it describes an earthquake and holds no sites. Give it with --source, beside a site file.")
    order = np.argsort(unique.labels(table).to_numpy()) if unique else np.arange(len(table.cells))
    for name in sizes:
        values = numbers(table.cells[name])[order]
        changes = np.diff(values[np.isfinite(values)]) != 0
        if changes.any() and changes.mean() >= 0.5:
            also = "" if unique is None else f", and so does the {'time' if unique.is_time else 'event'}"
            raise InputError(
                f"it lists earthquakes, not the sites of one: {name!r} changes from row to row{also}. "
                "Give the intensities that one of them caused. If these rows are sites after all, "
                f"name their degrees with --intensity-column{' and give --event-column none' if events else ''}."
            )


def differing_magnitudes(table: Table) -> Ints | None:
    """A number for each row's magnitude, if they differ by more than a revision would make them."""
    for name in _columns_like(table, _MAGNITUDE)[:1]:
        values = pd.Series(numbers(table.cells[name]))
        if values.max() - values.min() >= _ANOTHER_MAGNITUDE:
            return _fact(table, [name])
    return None


def refuse_records_of_many(table: Table, epicentres: Pair | None) -> None:
    """For a table in which the magnitude differs. Too few rows share an epicentre for the earthquakes to be listed."""
    if epicentres is not None and not has_groups(groups := epicentres.groups(table)) and count_of(groups) > 1:
        raise InputError(
            f"it holds records of {count_of(groups):,} earthquakes, not the sites of one: the magnitude changes from "
            f"row to row, and so does the epicentre in {epicentres}. Give the intensities that one of them caused. "
            "If the rows are of one earthquake after all, give --event-column none."
        )


def key_of_sources(table: Table, times: Sequence[Key], epicentres: Pair | None, has_motion: bool) -> Key | None:
    """The columns that tell earthquakes apart, where the table gives more than one magnitude or epicentre."""
    magnitudes = _columns_like(table, _MAGNITUDE)[:1]
    facts = [_fact(table, [name]) for name in magnitudes]
    if epicentres is not None:
        facts.append(epicentres.groups(table) if epicentres == GEOMETRY else _fact(table, epicentres))
    if not any(count_of(fact) > 1 for fact in facts):
        return None
    dates = [pd.factorize(key.labels(table))[0] for key in times]
    for key, groups in zip(times, dates, strict=True):
        # The time of an earthquake is shared by its rows; that of a report is not.
        is_of_earthquakes = has_groups(groups) and count_of(groups) <= 2 * count_of(dates[-1], *facts)
        if is_of_earthquakes and any(_goes_with(fact, groups) for fact in facts):
            return key
    if epicentres is not None and epicentres != GEOMETRY and _varies(facts[-1]):
        has_own_magnitude = bool(magnitudes) and _goes_with(facts[0], facts[-1])
        if epicentres.is_named_for_a_source or has_own_magnitude:
            return Key((epicentres.lat, epicentres.lon))
    # Each station may give a magnitude of its own.
    if magnitudes and not has_motion and _stands_in_blocks(facts[0]):
        values = pd.Series(numbers(table.cells[magnitudes[0]]))
        if values.max() - values.min() >= _ANOTHER_MAGNITUDE:
            return Key((magnitudes[0],))
    return None


def _stands_in_blocks(fact: Ints) -> bool:
    return _varies(fact) and int(np.count_nonzero(np.diff(fact))) + 1 == count_of(fact)


def _fact(table: Table, columns: Sequence[str]) -> Ints:
    """A number for each value of the columns, and -1 for a blank."""
    labels = Key(tuple(columns)).labels(table)
    return np.asarray(pd.factorize(labels.where(labels != ""))[0])


def _goes_with(fact: Ints, groups: Ints) -> bool:
    """Whether the fact varies from group to group, and hardly within one."""
    if count_of(fact) > 1 and count_of(fact, groups) == count_of(groups):
        return True
    counts = pd.DataFrame({"group": groups, "fact": fact})[fact >= 0].value_counts().reset_index()
    commonest = counts.drop_duplicates("group")
    mistyped = counts["count"].sum() - commonest["count"].sum()
    return bool(commonest.fact.nunique() > 1 and mistyped <= max(1, _MISTYPED_SHARE * len(fact)))


def _varies(fact: Ints) -> bool:
    """In more than a mistyped cell."""
    return has_groups(fact) and int(np.sum(np.bincount(fact[fact >= 0]) > 1)) > 1


def _columns_like(table: Table, heading: re.Pattern[str]) -> list[str]:
    named = [name for name in table.cells if heading.fullmatch("".join(words(name)))]
    return [name for name in named if _could_be_magnitudes(_sampled_numbers(table, name))]


def _sampled_numbers(table: Table, name: str) -> Floats:
    return np.array([number(text) for text in filled_values(sample_of(table)[name].astype(str))])


def _could_be_magnitudes(values: Floats) -> bool:
    return bool(len(values) and np.mean((values >= _MAGNITUDES[0]) & (values <= _MAGNITUDES[1])) >= _NEARLY_ALL)


def _unnamed_magnitudes(table: Table, time: Key) -> list[str]:
    """Under a heading in any language: tenths between 1 and 10, where the rows are dated in different years."""
    dates = sample_of(table)[time.columns[0]].astype(str)
    if dates.str.extract(r"(?<!\d)(\d{4})(?!\d)")[0].nunique() < _SEVERAL_YEARS:
        return []
    columns = {name: _sampled_numbers(table, name) for name in table.cells if not role_of(name)}
    return [
        name
        for name, values in columns.items()
        if _could_be_magnitudes(values)
        and values.min() >= 1
        and (values == values.round(2)).all()
        and (values % 0.5).any()
    ]
