"""Matplotlib figures that look the same, and are the same bytes, on every run."""

import io
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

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
_TRUE_COLOUR = 2
_METRES_AN_INCH = 0.0254
_OPTIONS: dict[str, dict[str, Any]] = {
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
    if kind == "png":
        figure.set_dpi(dpi)
        canvas: Any = FigureCanvasAgg(figure)
        canvas.draw()
        return _png(np.asarray(canvas.buffer_rgba()), dpi)
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=dpi, **_OPTIONS[kind])
    return buffer.getvalue()


def _png(rgba: np.ndarray, dpi: int) -> bytes:
    """With no filter. Pillow tries every filter on every row: for a map that is thrice as slow, and no smaller."""
    height, width = rgba.shape[:2]
    rows = np.zeros((height, 1 + 3 * width), dtype=np.uint8)
    rows[:, 1:] = np.frombuffer(Image.fromarray(rgba).tobytes("raw", "RGB"), np.uint8).reshape(height, -1)
    chunks = {
        b"IHDR": struct.pack(">2I5B", width, height, 8, _TRUE_COLOUR, 0, 0, 0),
        b"pHYs": struct.pack(">2IB", *[round(dpi / _METRES_AN_INCH)] * 2, 1),
        b"IDAT": zlib.compress(rows.data, 1),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        for name, data in chunks.items()
    )
