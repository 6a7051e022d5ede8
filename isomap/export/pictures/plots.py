"""Small charts as plain values, laid out for the report to draw as SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from isomap.arrays import Floats
from isomap.geo.grid import PLAIN_STEPS, round_down

POINTS = "#4878a8"
CURVE = "#c23b22"
# The plotting area, in the pixels of templates/chart.svg.
_LEFT = 56
_RIGHT = 408
_TOP = 10
_BOTTOM = 262
_LEAST_TICKS = 3.5
_MOST_LOG_TICKS = 8
_MARGIN = 0.04


class Axis(NamedTuple):
    label: str
    log: bool = False
    from_zero: bool = False
    # Values that it shows, whatever the series.
    holds: tuple[float, ...] = ()


class Series(NamedTuple):
    """Bars stand on evenly spaced `x`, and intervals join each pair of places. A label goes in the chart's key."""

    kind: Literal["points", "line", "bars", "intervals"]
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    colour: str | None = None


class Chart(NamedTuple):
    title: str
    caption: str
    x: Axis
    y: Axis
    series: Sequence[Series]


def laid_out(chart: Chart) -> dict[str, Any]:
    """What templates/chart.svg needs. Values that an axis cannot show are left out."""
    pairs = [_drawable(series, chart) for series in chart.series]
    across = _Ruler.over(np.concatenate([x for x, _ in pairs]), chart.x, _LEFT, _RIGHT)
    up = _Ruler.over(np.concatenate([y for _, y in pairs]), chart.y, _BOTTOM, _TOP)
    drawn = [
        {
            "kind": series.kind,
            "label": series.label,
            "colour": series.colour or (CURVE if series.kind == "line" else POINTS),
            **_strokes(series.kind, across.pixels(x), up.pixels(y)),
        }
        for series, (x, y) in zip(chart.series, pairs, strict=True)
    ]
    return chart._asdict() | {
        "series": drawn,
        "box": (_LEFT, _RIGHT, _TOP, _BOTTOM),
        "x_ticks": across.ticks(),
        "y_ticks": up.ticks(),
    }


def _drawable(series: Series, chart: Chart) -> tuple[Floats, Floats]:
    """On a logarithmic axis, the logarithms."""
    with np.errstate(divide="ignore", invalid="ignore"):
        x, y = (
            np.log10(np.asarray(values, dtype=float)) if axis.log else np.asarray(values, dtype=float)
            for values, axis in ((series.x, chart.x), (series.y, chart.y))
        )
    known = np.isfinite(x) & np.isfinite(y)
    return x[known], y[known]


def _strokes(kind: str, x: Floats, y: Floats) -> dict[str, Any]:
    """Everything is a stroked path: a dot is a round stroke of no length, and a bar a wide one."""
    places = [f"{left:.1f} {top:.1f}" for left, top in zip(x.tolist(), y.tolist(), strict=True)]
    if kind == "line":
        return {"path": "M" * bool(places) + " ".join(places), "width": 1.8}
    if kind == "intervals":
        return {
            "path": "".join(f"M{low} {high}" for low, high in zip(places[::2], places[1::2], strict=True)),
            "width": 0.7,
        }
    if kind == "points":
        return {"path": "".join(f"M{place}h0" for place in places), "width": 6 if len(places) < 60 else 4}
    spacing = float(np.ptp(x)) / (len(x) - 1) if len(x) > 1 else 20
    return {"path": "".join(f"M{place}V{_BOTTOM}" for place in places), "width": round(0.9 * spacing, 1)}


@dataclass(frozen=True)
class _Ruler:
    low: float
    high: float
    first_pixel: float
    last_pixel: float
    log: bool

    @classmethod
    def over(cls, values: Floats, axis: Axis, first_pixel: float, last_pixel: float) -> "_Ruler":
        values = np.append(values, axis.holds)
        low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
        margin = _MARGIN * (high - low) or 0.5
        return cls(0 if axis.from_zero else low - margin, high + margin, first_pixel, last_pixel, axis.log)

    def pixels(self, values: Floats) -> Floats:
        return self.first_pixel + (values - self.low) / (self.high - self.low) * (self.last_pixel - self.first_pixel)

    def ticks(self) -> list[tuple[float, str]]:
        values = self._round_logarithms() if self.log else _round_numbers(self.low, self.high)
        labels = [np.format_float_positional(v + 0, 6, fractional=False, trim="-") for v in values]
        return list(zip(self.pixels(np.log10(values) if self.log else values).round(1).tolist(), labels, strict=True))

    def _round_logarithms(self) -> Floats:
        decades = 10.0 ** np.arange(math.floor(self.low), math.ceil(self.high) + 1)
        for multiples in ((1, 2, 5), (1, 3), (1,)):
            values = np.outer(decades, multiples).ravel()
            values = values[(np.log10(values) >= self.low) & (np.log10(values) <= self.high)]
            if len(values) <= _MOST_LOG_TICKS:
                break
        return values if len(values) > 1 else _round_numbers(10**self.low, 10**self.high)


def _round_numbers(low: float, high: float) -> Floats:
    """
    >>> _round_numbers(-0.3, 9.4).tolist()
    [0.0, 2.0, 4.0, 6.0, 8.0]
    """
    step = round_down((high - low) / _LEAST_TICKS, PLAIN_STEPS)
    return np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step
