"""The rows of history.csv. There may be millions, so they wait on disk."""

import sqlite3
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import pandas as pd

from isomap.errors import IsomapError
from isomap.history.earthquakes import Earthquake

_ROWS_AT_ONCE = 20_000
_TEXTS = ("basis", "observed_status", "observed_site")


class HistoryRows:
    """They come by earthquake, and go out by place and then in the order of time."""

    def __init__(self, places: Sequence[str], earthquakes: Sequence[Earthquake]) -> None:
        self._places = np.array(places, dtype=object)
        self._events = pd.DataFrame(
            {
                "event": [each.name for each in earthquakes],
                "date": [each.date and str(each.date) for each in earthquakes],
                "magnitude": np.array([each.magnitude for each in earthquakes], dtype=float).round(2),
            }
        )
        # With no name, SQLite keeps it in a temporary file that nothing outlives.
        self._database = sqlite3.connect("", check_same_thread=False)
        weakref.finalize(self, self._database.close)
        self._columns: list[str] = []
        self.count = 0

    def add(self, number: int, rows: pd.DataFrame) -> None:
        """`rows` are by the position of their place."""
        with _on_disk():
            if not self._columns:
                self._columns = list(rows)
                self._database.execute(f"CREATE TABLE rows (place, number, {', '.join(self._columns)})")
            values = zip(
                rows.index.tolist(), [number] * len(rows), *(rows[name].tolist() for name in rows), strict=True
            )
            self._database.executemany(f"INSERT INTO rows VALUES (?, ?{', ?' * len(self._columns)})", values)
        self.count += len(rows)

    def pieces(self, places: Sequence[int] | None = None) -> Iterator[pd.DataFrame]:
        """Of every place, or of those at these positions. There is one at least, though it may be empty."""
        chosen = "" if places is None else f"WHERE place IN ({', '.join(map(str, places))})"
        with _on_disk():
            cursor = self._database.execute(f"SELECT * FROM rows {chosen} ORDER BY place, number")
            yield self._table(cursor.fetchmany(_ROWS_AT_ONCE))
            while rows := cursor.fetchmany(_ROWS_AT_ONCE):
                yield self._table(rows)

    def _table(self, rows: list[tuple[object, ...]]) -> pd.DataFrame:
        stored = pd.DataFrame(rows, columns=["place", "number", *self._columns], dtype=object)
        values = stored[self._columns].astype({name: float for name in self._columns if name not in _TEXTS})
        events = self._events.iloc[stored.number.to_numpy(int) - 1].reset_index(drop=True)
        return pd.concat([pd.DataFrame({"place": self._places[stored.place.to_numpy(int)]}), events, values], axis=1)


@contextmanager
def _on_disk() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        raise IsomapError(f"the history's rows cannot be kept in the temporary folder: {error}. Set TMPDIR.") from None
