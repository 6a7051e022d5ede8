"""What every format hands on: cells as they were written, and where each row came from."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from isomap.arrays import Bools, Floats, Ints
from isomap.ingest.cells import as_text
from isomap.ingest.limits import enforce

HeaderScore = Callable[[Sequence[str]], int]
# Among a table's details: the units of the amplitudes that could not be read.
UNKNOWN_UNITS = "unknown_units"
# The column of ShakeMap's polygons, whatever measure they are of.
SHAKEMAP_VALUE = "PARAMVALUE"


@dataclass(frozen=True)
class Table:
    cells: pd.DataFrame
    lines: Ints
    format: str
    line_noun: str = "line"
    has_header: bool = True
    # x and y of each row, for a format with geometry, and the CRS that the file declares.
    points: Floats | None = None
    crs: Any = None
    # Statuses that the format itself settles, by line.
    statuses: Mapping[int, str] = field(default_factory=dict)
    # Encoding, delimiter, sheet and the like, for `isomap inspect`.
    details: Mapping[str, str] = field(default_factory=dict)
    # Each row's shapely geometry or None, in that CRS, if any row is more than a point.
    shapes: NDArray[np.object_] | None = None
    # Whether the format itself holds only one earthquake.
    is_one_event: bool = False
    # Whether the format itself fixes the units of the recordings, which no heading can then correct.
    defines_units: bool = False
    # The column that the format itself makes the intensity, under a heading that does not say so.
    intensity_column: str | None = None
    # Without a header: why the line above the rows is none, if it looks like one.
    header_fault: str = ""

    def where(self, rows: Bools) -> Self:
        return replace(
            self,
            cells=self.cells[rows].reset_index(drop=True),
            lines=self.lines[rows],
            points=None if self.points is None else self.points[rows],
            shapes=None if self.shapes is None else self.shapes[rows],
        )

    def place(self, row: int) -> str:
        return f"{self.line_noun} {self.lines[row]}"


def unique_names(header: Iterable[object]) -> list[str]:
    names: dict[str, None] = {}
    for position, cell in enumerate(header, 1):
        name = as_text(cell).strip() or f"column {position}"
        names[name if name not in names else f"{name} ({position})"] = None
    return list(names)


def from_records(records: Sequence[Mapping[str, Any]], format_name: str, **more: Any) -> Table:
    enforce("rows", len(records))
    names = list(dict.fromkeys(name for record in records for name in record))
    enforce("columns", len(names))
    enforce("cells", len(names) * len(records))
    cells = pd.DataFrame(
        {name: [record.get(name) for record in records] for name in names}, index=range(len(records)), dtype=object
    )
    more.setdefault("lines", np.arange(1, len(records) + 1))
    return Table(cells.set_axis(unique_names(names), axis=1), format=format_name, **more)
