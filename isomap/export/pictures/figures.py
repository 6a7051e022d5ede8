"""Matplotlib figures that look the same, and are the same bytes, on every run."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from isomap.libraries import ignoring_warnings, library_lock

_STYLE: dict[str, Any] = {
    "text.parse_math": False,
    # Hinting takes a fifth of a picture's time, and does not show at this resolution.
    "text.hinting": "no_hinting",
    "svg.hashsalt": "isomap",
    "pdf.fonttype": 42,
    "font.size": 9,
    "hatch.linewidth": 0.7,
}
_OPTIONS: dict[str, dict[str, Any]] = {
    "png": {"metadata": {"Software": None}},
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
}


@contextmanager
def new_figure(width: float, height: float, **options: Any) -> Iterator[Figure]:
    """Inches. A user's own Matplotlib settings do not apply inside.

    Matplotlib reads its settings until a figure is saved, and some have no other way in. So one thread draws at a time.
    """
    with library_lock, matplotlib.style.context(["default", _STYLE]), ignoring_warnings(message="Glyph .* missing"):
        yield Figure((width, height), **options)


def figure_bytes(figure: Figure, kind: str = "png", dpi: int = 170) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=dpi, **_OPTIONS[kind])
    return buffer.getvalue()
