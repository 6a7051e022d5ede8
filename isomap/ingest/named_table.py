"""Tables other than sites, such as catalogues and bulletins, read by the names of their columns."""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from isomap.arrays import Floats
from isomap.errors import InputError
from isomap.ingest.cells import as_text, mapped, number, tidy, words
from isomap.ingest.formats import read_table
from isomap.ingest.formats.vector import from_frame
from isomap.ingest.options import ReadOptions
from isomap.ingest.table import Table
from isomap.sites.status import BAD_STATUSES, Status

TableSource: TypeAlias = str | PathLike[str] | pd.DataFrame


def label_of(source: TableSource) -> str:
    return "the data frame" if isinstance(source, pd.DataFrame) else str(source)


def _joined(heading: str) -> str:
    return "".join(words(heading))


class NamedTable:
    """`names` gives, for each role, the headings that it may have, separated by spaces and the surest first."""

    def __init__(self, source: TableSource, names: Mapping[str, str], plain: Callable[[str], str] = _joined) -> None:
        """`plain` spells a heading as `names` would."""

        def roles_in(header: Sequence[str]) -> dict[str, str]:
            bare = {plain(heading): heading for heading in reversed(header)}
            matches = {role: [bare[name] for name in known.split() if name in bare] for role, known in names.items()}
            return {role: found[0] for role, found in matches.items() if found}

        if isinstance(source, pd.DataFrame):
            self.table: Table = from_frame(source)
        else:
            self.table = read_table(Path(source), ReadOptions(), lambda header: 2 * len(roles_in(header)))
        for line, status in self.table.statuses.items():
            if status == Status.RAGGED:
                raise InputError(f"line {line}: its {status}. {BAD_STATUSES[Status.RAGGED]}.")
        self.table = self.table.where(~np.isin(self.table.lines, list(self.table.statuses)))
        self.names = names
        self.roles = roles_in(list(self.table.cells.columns))

    def column(self, role: str) -> pd.Series:
        if role not in self.roles:
            expected = ", ".join(self.names[role].split())
            raise InputError(f"no column holds the {role}. Head one with any of: {expected}.")
        return self.table.cells[self.roles[role]]

    def numbers(self, role: str) -> Floats:
        """NaN for a blank; anything else that is no number is refused."""
        column = self.column(role)
        values = mapped(column, number).to_numpy(float)
        unreadable = np.isnan(values) & (mapped(column, tidy) != "").to_numpy()
        if unreadable.any():
            row = int(unreadable.argmax())
            raise InputError(f"{self.table.place(row)}: the {role} {as_text(column.iloc[row])!r} is not a number.")
        return np.asarray(values)
