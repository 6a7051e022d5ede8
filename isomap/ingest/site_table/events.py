"""Several earthquakes in one table."""

import re
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from isomap.errors import InputError, warn
from isomap.ingest.cells import identifier
from isomap.ingest.options import ReadOptions
from isomap.ingest.site_table.columns import candidates, column_named, has_column
from isomap.ingest.site_table.content.keys import Key
from isomap.ingest.table import Table

# As the column of events: every row is of one earthquake, whatever the table looks like.
ONE_EVENT = "none"
_MOST_LISTED = 12
# More blanks than this are no oversight: the names may stand only on the first row of each earthquake.
_MOST_UNNAMED_SHARE = 0.1
_TOTAL = re.compile(r"(totale?|sum|summe|σύνολο)\b", re.IGNORECASE)


class Events(NamedTuple):
    key: Key
    # Each row's earthquake; blank where it names none.
    labels: pd.Series
    # What shows that they are earthquakes, unless a heading or the user says so.
    reason: str = ""

    @classmethod
    def by(cls, key: Key, table: Table, reason: str = "") -> Self:
        labels = key.labels(table)
        if len(labels) > 1 and _TOTAL.match(labels.iloc[-1]):
            # A spreadsheet's last line is no earthquake. It is accounted for with the rows above it.
            labels.iloc[-1] = labels.iloc[-2]
        return cls(key, labels, reason)

    @property
    def names(self) -> list[str]:
        return [name for name in self.labels.unique() if name]

    @property
    def listed(self) -> str:
        return _listed(self.names)

    def matching(self, given: object) -> list[str]:
        """The earthquake of this name, or those whose dates begin so."""
        wanted, names = identifier(given), self.names
        if wanted in names or not self.key.is_time:
            return [name for name in names if name == wanted]
        return [name for name in names if name.startswith(wanted) and not name[len(wanted)].isdigit()]


def named_events(table: Table, options: ReadOptions) -> Events | None:
    """By the columns that the user names, or whose heading says so."""
    given = options.columns.get("event")
    if given is None:
        names = candidates(table, "event")[:1]
    elif has_column(table, given):
        names = [column_named(table, given)]
    else:
        names = [] if given.lower() == ONE_EVENT else [column_named(table, part.strip()) for part in given.split(",")]
    return Events.by(Key(tuple(names), is_time=len(names) > 1), table) if names else None


def event_of_rows(table: Table, options: ReadOptions) -> pd.Series | None:
    events = named_events(table, options)
    return None if events is None else events.labels


def select_event(table: Table, options: ReadOptions) -> Table:
    return rows_of_event(table, named_events(table, options), options.event)


def refuse_unnamed(table: Table, events: Events) -> None:
    unnamed = events.labels == ""
    if unnamed.mean() > _MOST_UNNAMED_SHARE and len(events.names) > 1:
        raise InputError(
            f"{table.place(unnamed.argmax())} names no event, yet there are several. Fill in its {events.key}."
        )


def rows_of_event(table: Table, events: Events | None, wanted: object) -> Table:
    if events is None:
        if wanted is not None:
            raise InputError("it has no column of events. Name one with --event-column, or leave out --event.")
        return table
    if wanted is None and len(events.names) > 1:
        raise InputError(_several(events))
    refuse_unnamed(table, events)
    if wanted is None:
        return table
    matching = events.matching(wanted)
    if len(matching) != 1:
        found = f"{len(matching)} events of" if matching else "no event"
        raise InputError(f"it has {found} {identifier(wanted)!r}. --event can be: {_listed(matching or events.names)}.")
    unnamed = (events.labels == "").to_numpy()
    if unnamed.any() and len(events.names) > 1:
        warn(f"Rows that name no event ({unnamed.sum():,}) are left out, such as {table.place(int(unnamed.argmax()))}.")
        unnamed = np.zeros_like(unnamed)
    return table.where(events.labels.isin(matching).to_numpy() | unnamed)


def _several(events: Events) -> str:
    count = f"{len(events.names):,} earthquakes ({events.listed})"
    if not events.reason:
        return f"it holds {count}. Choose one with --event."
    return (
        f"it seems to hold {count}, told apart by {events.key}: {events.reason}. "
        f"Choose one with --event. If they are one, give --event-column {ONE_EVENT}."
    )


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_MOST_LISTED]) + (", ..." if len(names) > _MOST_LISTED else "")
