"""Columns that sort a table's rows into groups: by date, by time, or by any value."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from isomap.arrays import Ints
from isomap.ingest.cells import identifier, mapped, number, tidy, words
from isomap.ingest.table import Table

_SAMPLE_ROWS = 500
_MOST = 0.8
# A column with a new value in this share of the rows changes on every row, near enough.
_EVERY_ROW = 0.8
# Year to second: their headings, and the values that each can take.
_PARTS = (
    ("year yr yyyy anno annee ano jahr ετοσ", (1000, 2100)),
    ("month mo mon mese mois mes monat μηνασ", (0, 12)),
    ("day da dy giorno jour dia tag ημερα", (0, 31)),
    ("hour ho hr ora heure hora stunde ωρα", (0, 24)),
    ("minute mi mn min minuto λεπτο", (0, 60)),
    ("second se sec secondo seconde segundo sekunde", (0, 61)),
)
_PARTS_OF_A_DATE = 3
_TIME_WORDS = frozenset(["time", "date", "datetime", "timestamp", "fecha", "datum", "ημερομηνια"])
_DATE = re.compile(r"\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/. ])(?:\d\d?|[^\W\d]{3,9})\2\d{4}")
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)?")
_MIDNIGHT = re.compile(r"(?<=\d)[ T]00:00:00$")


class Key(NamedTuple):
    columns: tuple[str, ...]
    is_time: bool = False
    # Of a time stamp, only the date counts.
    is_cut_to_date: bool = False

    def __str__(self) -> str:
        *first, last = map(repr, self.columns)
        return f"{', '.join(first)} and {last}" if first else last

    def labels(self, table: Table) -> pd.Series:
        """Each row's group as text, such as 1931-03-14; blank where its cells are."""
        if len(self.columns) == 1:
            return mapped(table.cells[self.columns[0]], self._part)
        groups = group_numbers(table, self.columns)
        firsts = table.cells[list(self.columns)].iloc[np.unique(groups, return_index=True)[1]]
        parts = zip(*(mapped(firsts[name], self._part) for name in self.columns), strict=True)
        labels = ["-".join(part.zfill(2) if part else "" for part in row).rstrip("-") for row in parts]
        return pd.Series(np.array(labels, dtype=object)[groups], table.cells.index)

    def _part(self, cell: object) -> str:
        text = identifier(cell)
        if self.is_cut_to_date and (date := _DATE.match(text)):
            return date[0]
        return _MIDNIGHT.sub("", text) if self.is_time else text


def group_numbers(table: Table, columns: Sequence[str]) -> Ints:
    """From 0, alike for rows that are alike in all these columns."""
    return combined(len(table.cells), *(pd.factorize(table.cells[name].astype(str))[0] for name in columns))


def combined(rows: int, *groupings: Ints) -> Ints:
    groups = np.zeros(rows, dtype=np.int64)
    for other in groupings:
        groups = pd.factorize(groups * (other.max(initial=0) + 2) + other + 1)[0]
    return groups


def count_of(*groupings: Ints) -> int:
    """How many groups these make together."""
    return int(combined(len(groupings[0]), *groupings).max(initial=-1)) + 1


def has_groups(groups: Ints) -> bool:
    return count_of(groups) < _EVERY_ROW * len(groups)


def sample_of(table: Table) -> pd.DataFrame:
    return table.cells.iloc[:: max(1, len(table.cells) // _SAMPLE_ROWS)]


def filled_values(column: pd.Series) -> list[str]:
    return [text for text in map(tidy, column.unique()) if text]


def time_keys(table: Table) -> list[Key]:
    """The table's times and then its dates, whether each stands in one column or in several."""
    sample = sample_of(table)
    if parts := _named_parts(sample) or _parts_by_content(sample):
        return list(dict.fromkeys(Key(tuple(columns), True) for columns in (parts, parts[:_PARTS_OF_A_DATE])))
    dates = [name for name in sample if _mostly(sample[name], _DATE)]
    if not dates:
        return [Key((name,), True) for name in sample if _TIME_WORDS.intersection(words(name))][:1]
    clock = [name for name in sample if _mostly(sample[name], _TIME_OF_DAY)]
    return [Key((dates[0], *clock[:1]), True), *(Key((name,), True, True) for name in dates)]


def _mostly(column: pd.Series, pattern: re.Pattern[str]) -> bool:
    if pd.api.types.is_numeric_dtype(column):
        return False
    texts = filled_values(column.iloc[:: max(1, len(column) // 50)].astype(str))
    return bool(texts) and sum(bool(pattern.match(text)) for text in texts) >= _MOST * len(texts)


def _named_parts(sample: pd.DataFrame) -> list[str]:
    names = {"".join(words(name)): name for name in reversed(sample.columns)}
    parts = []
    for headings, _ in _PARTS:
        found = [names[heading] for heading in headings.split() if heading in names]
        if not found:
            break
        parts.append(found[0])
    return parts


def _parts_by_content(sample: pd.DataFrame) -> list[str]:
    """A column of years, followed by months, days and perhaps the time."""
    names = list(sample.columns)
    for start in range(len(names) - _PARTS_OF_A_DATE + 1):
        parts = []
        for name, (_, (low, high)) in zip(names[start:], _PARTS, strict=False):
            cells = sample[name].head(50)
            values = np.array([number(text) for text in filled_values(cells.astype(str))])
            if not (len(values) and np.all((values >= low) & (values <= high) & (values % 1 == 0))):
                break
            parts.append(name)
        if len(parts) >= _PARTS_OF_A_DATE:
            # An hour alone may as well be a depth or a degree.
            return parts if len(parts) > _PARTS_OF_A_DATE + 1 else parts[:_PARTS_OF_A_DATE]
    return []
