"""Text with any common separator, with or without a header."""

import csv
import re
from collections.abc import Sequence

from isomap.errors import InputError
from isomap.ingest.formats.rows import PREVIEW_ROWS, find_layout, table_from_rows
from isomap.ingest.limits import enforce
from isomap.ingest.table import HeaderScore, Table

# In order of preference: a comma may be a decimal mark, and a blank part of a name.
_SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "aligned": "  ", "space": " "}


def read_delimited(text: str, delimiter: str | None, score: HeaderScore) -> Table:
    enforce("rows", text.count("\n"))
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE):
        delimiter, lines[0] = delimiter or declared[1], ""
    separator = _named(delimiter) if delimiter else _likeliest(lines[:PREVIEW_ROWS], score)
    rows, numbers = _split(lines, separator)
    layout = find_layout(rows, score)
    _refuse_open_quotes(rows[layout.first_data_row :], numbers[layout.first_data_row :], separator, layout.width)
    name = next((name for name, known in _SEPARATORS.items() if known == separator), separator)
    return table_from_rows(
        rows, numbers, layout, separator.startswith(" "), format="delimited text", details={"delimiter": name}
    )


def _named(delimiter: str) -> str:
    separator = {**_SEPARATORS, "\\t": "\t"}.get(delimiter, delimiter)
    if (len(separator) != 1 and separator != "  ") or separator in '"\r\n':
        raise InputError(f"--delimiter takes one character, or one of {', '.join(_SEPARATORS)}; not {delimiter!r}.")
    return separator


def _likeliest(preview: Sequence[str], score: HeaderScore) -> str:
    def merit(separator: str) -> tuple[int, bool, int]:
        layout = find_layout(_split(preview, separator, lone_lines=True)[0], score)
        filled = sum(bool(line.strip()) for line in preview[layout.first_data_row :])
        return layout.known_names * (layout.regular_rows > 0), layout.regular_rows > filled / 2, layout.known_names

    return max(_SEPARATORS.values(), key=merit)


def _split(lines: Sequence[str], separator: str, lone_lines: bool = False) -> tuple[list[list[str]], list[int]]:
    """Rows, and the line on which each begins."""
    if separator.startswith(" "):
        gap = r"\s{2,}|\t" if separator == "  " else r"\s+"
        lines = [re.sub(rf'("[^"]*")|{gap}', lambda m: m[1] or "\t", _unindented(line)) for line in lines]
        separator = "\t"
    ending = "" if lone_lines else "\n"
    reader = csv.reader((line + ending for line in lines), delimiter=separator, skipinitialspace=True)
    rows, numbers, start = [], [], 1
    try:
        for row in reader:
            rows.append(row)
            numbers.append(start)
            start = reader.line_num + 1
    except csv.Error:
        if not lone_lines:
            raise InputError(f"line {start} has a field that never ends. Close its quotation mark.") from None
    return rows, numbers


def _unindented(line: str) -> str:
    return re.sub(r"^#\s*((?i:columns|fields):\s*)?", "#", line.strip())


def _refuse_open_quotes(rows: Sequence[list[str]], numbers: Sequence[int], separator: str, width: int) -> None:
    """A quotation mark left open swallows the rows after it, which would vanish unseen."""
    separator = "\t" if separator.startswith(" ") else separator
    for i, row in enumerate(rows):
        if i + 1 == len(rows) or numbers[i + 1] - numbers[i] > 1:
            swallowing = (cell for cell in row if "\n" in cell.strip())
            if any(cell.count(separator) >= max(2, width - 1) and re.search(r"\d[.,]\d", cell) for cell in swallowing):
                raise InputError(
                    f"line {numbers[i]} opens a quotation mark that takes in the rows after it. Close or remove it."
                )
