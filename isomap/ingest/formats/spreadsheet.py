"""Excel workbooks, new and old."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

from isomap.errors import InputError, choose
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
    for count, row in enumerate(page.values):
        cells += len(row)
        enforce("rows", count)
        enforce("cells", cells)
        yield row


def read_xls(data: bytes, sheet: str | None, score: HeaderScore) -> Table:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())

        def value(cell: Any) -> object:
            if cell.ctype == xlrd.XL_CELL_DATE:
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
    lines = range(1, len(sheets[name]) + 1)
    return table_from_rows(sheets[name], lines, layouts[name], format="Excel", line_noun="row", details={"sheet": name})
