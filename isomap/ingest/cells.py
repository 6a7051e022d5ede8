"""What any cell of a table means as text or as a number."""

import math
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from isomap.arrays import Floats, Ints

T = TypeVar("T")

_BLANKS = frozenset({"", "null", "none", "nan", "na", "n/a", "#n/a", "-", "--", "?"})
_DASHES = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-")
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad\u115f\u1160\u3164\uffa0")
)
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_NO_PART_OF_A_NUMBER = re.compile(r"[^0-9.eE+\- ]")
_CELLS_AT_ONCE = 2000


def as_text(cell: object) -> str:
    """The cell as written; a missing value is empty."""
    if isinstance(cell, str):
        return cell
    if cell is None or cell is pd.NA or cell is pd.NaT or (isinstance(cell, float | np.floating) and np.isnan(cell)):
        return ""
    return str(cell)


def tidy(cell: object) -> str:
    """The cell for parsing: trimmed, without a spreadsheet's guards, and empty if it stands for nothing."""
    text = as_text(cell).strip()
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_DASHES).replace("º", "°")).strip()
    if text.startswith(("=", "'", '"')):
        text = text.removeprefix("=").strip("'\"") if text[-1] in "'\"" else text.removeprefix("'")
    return "" if text.lower() in _BLANKS else text


def number(cell: object) -> float:
    """A plain number with a decimal point or comma, or NaN.

    >>> number("7,5"), number(" -1e2 "), number("1_0")
    (7.5, -100.0, nan)
    """
    if isinstance(cell, str) and _NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    text = tidy(cell)
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else math.nan


def numbers(column: pd.Series) -> Floats:
    """`number` of every cell, and fast where they all differ, as coordinates do."""
    if column.dtype == np.float64:
        return np.where(np.isfinite(column), column, np.nan)
    cells = column.to_numpy(object)
    batches = (cells[start : start + _CELLS_AT_ONCE].tolist() for start in range(0, len(cells), _CELLS_AT_ONCE))
    return np.fromiter(chain.from_iterable(map(_batch_of_numbers, batches)), dtype=float, count=len(cells))


def _batch_of_numbers(cells: list[Any]) -> list[float]:
    # `float` also takes such text as "inf" and "1_0", but none that is made of these characters alone.
    with suppress(TypeError, ValueError):
        if not _NO_PART_OF_A_NUMBER.search("".join(cells)):
            return list(map(float, cells))
    return list(map(number, cells))


def identifier(cell: object) -> str:
    """An identifier, without the `.0` that a whole number gains in some programs."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", tidy(cell))


def words(text: str) -> list[str]:
    """Lower-case words without accents, however they were joined.

    >>> words("siteLat (°N)"), words("Ένταση")
    (['site', 'lat', 'n'], ['ενταση'])
    """
    bare = "".join(c for c in unicodedata.normalize("NFKD", text.replace("º", "")) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", bare).casefold())


def by_value(column: pd.Series, read: Callable[[object], T]) -> tuple[list[T], Ints]:
    """`read` applied once to each distinct cell, and each row's index into the results."""
    is_mixed = column.dtype == object and pd.api.types.infer_dtype(column) != "string"
    codes, distinct = pd.factorize(column.map(str, na_action="ignore") if is_mixed else column)
    return [*map(read, distinct), read(None)], codes


def mapped(column: pd.Series, read: Callable[[object], object]) -> pd.Series:
    results, codes = by_value(column, read)
    return pd.Series(pd.Series(results).to_numpy()[codes], index=column.index)
