"""A layer's look in QGIS, as plain values. It loads nothing heavy. Sizes are in mm, and those of text in points."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from isomap.export.palette import INK
from isomap.export.templating import render

SITES_GROUP = "Sites and source"


class Symbol(NamedTuple):
    """`layers` go from the bottom up; each is a QGIS class with its properties."""

    type: str
    layers: Sequence[tuple[str, Mapping[str, object]]]
    # A QGIS expression that gives each feature its own fill.
    colour_by: str = ""

    def under(self, other: "Symbol") -> "Symbol":
        return Symbol(self.type, [*self.layers, *other.layers])


class Rule(NamedTuple):
    """`filter` is a QGIS expression, or in a style with a `field` one of its values."""

    label: str
    filter: str | int
    symbol: Symbol


class Labels(NamedTuple):
    """Always upright. Scales are denominators, and 0 is no limit."""

    field: str
    size: float
    # For lines: a QGIS expression that gives those on which a label may stand.
    along: str = ""
    bold: bool = False
    priority: int = 3
    smallest_scale: int = 0


class Stop(NamedTuple):
    value: float
    colour: str
    label: str
    opacity: float = 1


@dataclass(frozen=True)
class Style:
    """A vector layer has `rules`, and a raster `stops`."""

    title: str
    geometry: Literal["Point", "Line", "Polygon", "Raster"]
    rules: Sequence[Rule] = ()
    stops: Sequence[Stop] = ()
    field: str | None = None
    labels: Labels | None = None
    opacity: float = 1
    # Features are drawn in the rising order of this expression.
    order: str | None = None
    group: str = ""
    visible: bool = True
    # Whether a raster's cells are blended when it is enlarged.
    is_smooth: bool = False


class Layer(NamedTuple):
    """A layer of the project. `name` is the stem of its file."""

    name: str
    id: str
    source: str
    style: Style


def qml(style: Style) -> bytes:
    return render("style.qml", style=style)


def marker(
    shape: str, colour: str | None, size: float, outline: str = INK, width: float = 0.15, angle: int = 0
) -> Symbol:
    """With no colour it is hollow."""
    properties = {"name": shape, "size": size, "angle": angle, "outline_width": width}
    return Symbol("marker", [("SimpleMarker", properties | {"color": _rgba(colour), "outline_color": _rgba(outline)})])


def line(colour: str, width: float, dashes: Sequence[float] = (), opacity: float = 1) -> Symbol:
    properties = {"line_color": _rgba(colour, opacity), "line_width": width, "joinstyle": "round", "capstyle": "flat"}
    pattern = {"use_custom_dash": 1, "customdash": ";".join(map(str, dashes)), "customdash_unit": "MM"}
    return Symbol("line", [("SimpleLine", properties | (pattern if dashes else {}))])


def fill(colour: str | None, opacity: float = 1, outline: str | None = None, width: float = 0.2) -> Symbol:
    edge = {"outline_style": "solid" if outline else "no", "outline_color": _rgba(outline), "outline_width": width}
    return Symbol("fill", [("SimpleFill", {"color": _rgba(colour, opacity), **edge})])


def hatching(colour: str, width: float, spacing: float, angle: int = 45) -> Symbol:
    return Symbol(
        "fill",
        [("LinePatternFill", {"color": _rgba(colour), "line_width": width, "distance": spacing, "angle": angle})],
    )


def _rgba(colour: str | None, opacity: float = 1) -> str:
    """
    >>> _rgba("#ff9100", 0.5), _rgba(None)
    ('255,145,0,128', '0,0,0,0')
    """
    return "0,0,0,0" if colour is None else ",".join(map(str, [*bytes.fromhex(colour[1:]), round(255 * opacity)]))
