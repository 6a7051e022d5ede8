"""Excel workbooks, new and old."""

import io
import re
from collections.abc import Iterator, Mapping
from datetime import datetime, time, timedelta
from typing import Any

from isomap.errors import InputError, choose
from isomap.ingest.formats.flatfiles import shakemap_header
from isomap.ingest.formats.rows import Row, find_layout, table_from_rows
from isomap.ingest.limits import enforce
from isomap.ingest.table import HeaderScore, Table


def read_xlsx(data: bytes, sheet: str | None, score: HeaderScore) -> Table:
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {page.title: list(_rows_of(page)) for page in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"the workbook is damaged ({error}). Save it again from Excel.") from None
    return _best_sheet(sheets, sheet, score)


def _rows_of(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # the stored size is often wrong
    cells = 0
    for count, row in enumerate(page.iter_rows()):
        cells += len(row)
        enforce("rows", count)
        enforce("cells", cells)
        yield [_xlsx_value(cell, page.parent.epoch) for cell in row]


def _xlsx_value(cell: Any, epoch: datetime) -> object:
    if not (isinstance(cell.value, datetime | time | timedelta) and _shows_only_time(cell.number_format)):
        return cell.value
    from openpyxl.utils.datetime import to_excel

    return _as_typed(timedelta(days=to_excel(cell.value, epoch)), cell.number_format)


def read_xls(data: bytes, sheet: str | None, score: HeaderScore) -> Table:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=True)

        def value(cell: Any) -> object:
            if cell.ctype == xlrd.XL_CELL_DATE:
                number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
                if _shows_only_time(number_format):
                    return _as_typed(timedelta(days=cell.value), number_format)
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            return "#ERROR" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

        sheets = {page.name: [list(map(value, row)) for row in page.get_rows()] for page in book.sheets()}
    except Exception as error:  # as above
        raise InputError(f"the workbook is damaged or has a password ({error}). Save it again as xlsx.") from None
    return _best_sheet(sheets, sheet, score)


def _best_sheet(sheets: Mapping[str, list[Any]], wanted: str | None, score: HeaderScore) -> Table:
    layouts = {name: find_layout(rows, score) for name, rows in sheets.items()}
    if wanted is None:
        merits = {name: (layout.known_names, layout.width > 0) for name, layout in layouts.items()}
        best = [name for name, merit in merits.items() if merit == max(merits.values())]
        if len(best) > 1 and layouts[best[0]].width:
            raise InputError(f"several sheets hold such a table: {', '.join(best)}. Choose one with --layer.")
        wanted = best[0]
    name = wanted if wanted in sheets else choose("sheet", wanted, {name: name for name in sheets})
    rows, layout = sheets[name], layouts[name]
    top = layout.header_row
    header = shakemap_header(rows[top], rows[top + 1]) if 0 <= top < len(rows) - 1 else None
    if header:
        rows, layout = [*rows[:top], header, *rows[top + 1 :]], layout._replace(first_data_row=top + 2)
    body = enumerate(rows[layout.first_data_row :], layout.first_data_row + 1)
    return table_from_rows(
        rows, body, layout, format="Excel", line_noun="row", details={"sheet": name}, defines_units=bool(header)
    )


def _as_typed(duration: timedelta, number_format: str) -> str:
    """Excel takes 39:24:36 for hours, and 39:24.6 for minutes. Either may be a coordinate.

    >>> _as_typed(timedelta(hours=39, minutes=24, seconds=36), "[h]:mm:ss")
    '39:24:36'
    >>> _as_typed(timedelta(minutes=39, seconds=24.6), "mm:ss.0")
    '39:24.6'
    """
    minutes, seconds = divmod(round(abs(duration.total_seconds()), 3), 60)
    larger = "{:.0f}:{:02.0f}".format(*divmod(minutes, 60)) if "h" in number_format.lower() else f"{minutes:.0f}"
    return f"{'-' * (duration < timedelta(0))}{larger}:{'0' * (seconds < 10)}{round(seconds, 3):g}"


def _shows_only_time(number_format: str) -> bool:
    bare = re.sub(r'"[^"]*"|\\.|\[[$][^]]*\]', "", number_format).lower()
    return bool(re.search("[hs]", bare)) and not re.search("[dy]", bare)
