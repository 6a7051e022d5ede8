"""Find the table among rows of cells, under any titles: shared by text files and spreadsheets."""

import math
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import mode
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from isomap.errors import InputError, counted
from isomap.ingest.cells import as_text
from isomap.ingest.coordinates import read_degrees
from isomap.ingest.limits import LIMITS, enforce
from isomap.ingest.site_table.names import lack_of_coordinates, role_of
from isomap.ingest.table import HeaderScore, Table, unique_names
from isomap.sites.status import Status

Row = Sequence[Any]
Mend = Callable[[int, Row], Row | None]
PREVIEW_ROWS = 200
_MOST_TITLE_ROWS = 5
_CELL_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")


class Layout(NamedTuple):
    """Of two layouts the likelier compares greater."""

    known_names: int
    regular_rows: int
    width: int
    first_data_row: int
    header_row: int


_NO_HEADER = -1


def header_cells(row: Row) -> list[str]:
    cells = [as_text(cell) for cell in row]
    if cells and cells[0].lstrip().startswith("#"):
        first = cells[0].lstrip("# ")
        cells[0] = first.partition(":")[2] if first.lower().startswith(("columns:", "fields:")) else first
    return cells


def find_layout(rows: Sequence[Row], score: HeaderScore) -> Layout:
    preview = rows[:PREVIEW_ROWS]
    data = [i for i, row in enumerate(preview) if _numbers_in(row) >= 2 and not _is_comment(row)]
    width = Counter(len(preview[i]) for i in data).most_common(1)[0][0] if data else 0
    regular = [i for i in data if len(preview[i]) == width]
    scores = [score(header_cells(row)) if _numbers_in(row) < 2 or len(row) > 8 else 0 for row in preview]
    if max(scores, default=0) >= 2:
        header = scores.index(max(scores))
        return Layout(scores[header], len(regular), len(preview[header]), header + 1, header)
    if not regular:
        return Layout(0, 0, 0, 0, _NO_HEADER)
    first = next(i for i in data if _filled(preview[i]) >= _filled(preview[regular[0]]))
    above = [i for i in range(first) if _filled(preview[i])]
    # A row with a known heading may stand further up, over a row of units or one with a gap.
    for header in [*(i for i in reversed(above) if scores[i] and len(preview[i]) == width), *above[-1:]]:
        if _could_head(preview[header], preview[first], is_known=scores[header] > 0):
            return Layout(0, len(regular), len(preview[header]), header + 1, header)
    # With no header, whatever has the table's width is a row of it, however bad.
    first = next(i for i, row in enumerate(preview) if i == first or _filled(row) == width)
    return Layout(0, len(regular), width, first, _NO_HEADER)


def _could_head(row: Row, first: Row, is_known: bool) -> bool:
    """With a heading for every value; or, if one is known, with a cell for every value and most of them filled."""
    has_gaps_only = is_known and len(row) >= len(first) and _filled(row) > max(2, _filled(first) / 2)
    return not _numbers_in(row) and (_filled(row) >= _filled(first) or has_gaps_only)


def _why_no_table(preview: Sequence[Row]) -> str:
    """Without two numbers in a row no separator is sure, so the headings are looked for between any."""
    filled = [row for row in preview[:PREVIEW_ROWS] if _has_content(row)]
    for row in filled[:-1][:_MOST_TITLE_ROWS]:
        headings = [part.strip() for cell in header_cells(row) for part in re.split(r"[,;|\t]", cell)]
        roles = {found[0]: heading for heading in reversed(headings) if (found := role_of(heading[:200]))}
        if "name" in roles and not {"lon", "lat", "wkt"} & set(roles):
            return lack_of_coordinates(roles["name"])
    return "it holds no table. Each row needs a longitude, a latitude and an intensity."


def _too_few_headings(header: Row, fields: int) -> str:
    more = counted(fields - _filled(header), "field")
    return f"its rows have {more} more than its header ({fields} under {_filled(header)} headings)"


def _header_fault(preview: Sequence[Row], layout: Layout) -> str:
    above = [row for row in preview[: layout.first_data_row] if _has_content(row)]
    header = header_cells(above[-1]) if above else []
    is_header = not _numbers_in(header) and any(role_of(cell[:200]) for cell in header)
    is_short = layout.width / 2 <= _filled(header) < layout.width
    return _too_few_headings(header, layout.width) if is_header and is_short else ""


def table_from_rows(
    preview: Sequence[Row], body: Iterable[tuple[int, Row]], layout: Layout, mend: Mend | None = None, **more: Any
) -> Table:
    """`body` gives each row below the header with its line, one at a time: a million rows are never held as lists.

    `mend` is shown those of another width, and returns the row to keep, or None if its fields cannot be placed.
    """
    has_header = layout.header_row != _NO_HEADER
    if not layout.width:
        raise InputError(_why_no_table(preview))
    header = header_cells(preview[layout.header_row]) if has_header else [""] * layout.width
    width = len(header)
    enforce("columns", width)
    flat: list[Any] = []
    lines = array("q")
    statuses: dict[int, str] = {}
    too_long: list[int] = []
    # For each row that begins with #, whether it would be data without it.
    hashed: dict[int, bool] = {}
    for line, row in body:
        first = row[0] if len(row) == width else None
        if not (isinstance(first, str) and first[:1].isalnum()):
            if not _has_content(row):
                continue
            if _is_comment(row):
                hashed[line] = _numbers_in(header_cells(row)) >= 2
            if len(row) != width:
                mended = row if mend is None or line in hashed else mend(line, row)
                if mended is None or _filled(mended[width:]):
                    statuses[line] = Status.RAGGED
                    too_long += [len(row)] if len(row) > width else []
                row = [*(mended or row), *[""] * width][:width]
        flat += row
        lines.append(line)
        if len(flat) > LIMITS["cells"]:
            enforce("cells", len(flat))
    grid = np.fromiter(flat, dtype=object, count=len(flat)).reshape(-1, width)
    cells = pd.DataFrame(grid, columns=unique_names(header), dtype=object, copy=False)
    if has_header and len(lines) > 1 and len(too_long) == len(lines):
        raise InputError(
            f"from line {lines[0]} on, the {Status.RAGGED}: {_too_few_headings(header, mode(too_long))}. Give each "
            "field a heading. If a value holds the separator, as a decimal comma may, quote it or check --delimiter."
        )
    fault = "" if has_header else _header_fault(preview, layout)
    table = Table(
        cells, np.array(lines, dtype=int), has_header=has_header, statuses=statuses, header_fault=fault, **more
    )
    # Where most rows begin with #, it is part of their identifiers.
    if hashed and len(hashed) < len(lines) / 2:
        table = _without_comments(table, hashed)
    unnamed = [name for name, written in zip(cells, header, strict=True) if has_header and not written.strip()]
    return replace(table, cells=table.cells.drop(columns=[n for n in unnamed if not _has_content(table.cells[n])]))


def _without_comments(table: Table, holds_data: Mapping[int, bool]) -> Table:
    statuses = {line: status for line, status in table.statuses.items() if line not in holds_data}
    statuses |= {line: Status.COMMENTED_OUT for line, is_data in holds_data.items() if is_data}
    remarks = [line for line, is_data in holds_data.items() if not is_data]
    return replace(table.where(~np.isin(table.lines, remarks)), statuses=statuses)


def is_number(cell: object) -> bool:
    return any(not math.isnan(read_degrees(cell, axis)) for axis in ("lon", "lat"))


def _has_content(row: Row) -> bool:
    return any(as_text(cell).strip() for cell in row)


def _is_comment(row: Row) -> bool:
    return bool(row) and isinstance(row[0], str) and row[0].startswith("#") and not _CELL_ERROR.fullmatch(row[0])


def _filled(row: Row) -> int:
    return sum(bool(as_text(cell).strip()) for cell in row)


def _numbers_in(row: Row) -> int:
    return sum(map(is_number, row[:50]))
