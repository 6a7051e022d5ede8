"""Any other layer of the field as a picture, such as a deviation or a probability."""

import textwrap
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from isomap.contour.tracing import band_between, in_degrees, tracer
from isomap.errors import InputError
from isomap.export.gis.ramps import raster_style
from isomap.export.pictures import legend
from isomap.export.pictures.drawing import SITES_LAYER, draw_source
from isomap.export.pictures.motion import colours_at
from isomap.export.pictures.scene import Scene
from isomap.export.pictures.sheet import Sheet
from isomap.geo.shapes import valid_area

_MOST_BANDS = 8
# For a layer that is the same everywhere.
_LEAST_RANGE = 0.01
_HEADING_LETTERS = 24


class LayerPicture:
    """In bands between round values, each with the colour that its raster has in QGIS."""

    def __init__(self, scene: Scene, name: str) -> None:
        style, self._values = raster_style(scene.result, name), scene.result.field[name].to_numpy().astype(float)
        self.heading = textwrap.fill(style.title, _HEADING_LETTERS)
        known = self._values[np.isfinite(self._values)]
        if not known.size:
            raise InputError(f"this map's {name} has no values.")
        locator = MaxNLocator(_MOST_BANDS, steps=[1, 2, 5, 10])
        self._edges = np.asarray(locator.tick_values(known.min(), max(known.max(), known.min() + _LEAST_RANGE)))
        self._colours = colours_at(
            (self._edges[:-1] + self._edges[1:]) / 2, np.array([stop.value for stop in style.stops]), style.stops
        )
        self._keys = legend.common_keys(scene)

    def draw_map(self, axes: Axes, scene: Scene, names: int, towns: int) -> None:
        sheet, grid = Sheet(axes, scene), scene.result.grid
        sheet.ground()
        outlines = tracer(self._values, grid)
        # A band leaves out its lower edge, on which the least value may lie.
        for pair, colour in zip(pairwise([self._edges[0] - 1, *self._edges[1:]]), self._colours, strict=True):
            band = valid_area(in_degrees(band_between(outlines, *pair), grid))
            sheet.fill(scene.project(band), facecolor=colour, edgecolor=colour, linewidth=0.3)
        sheet.shade(scene.result.relief)
        sheet.geography(scene.result.borders)
        draw_source(sheet, scene)
        sheet.scale_bar()
        sheet.towns(towns, SITES_LAYER - 1)

    def handles(self) -> list[Patch | Line2D]:
        labels = [f"{low:g} to {high:g}" for low, high in pairwise(self._edges)]
        bands = zip(labels[::-1], self._colours[::-1], strict=True)
        swatches = [Patch(facecolor=colour, label=label, **legend.SWATCH) for label, colour in bands]
        return [*swatches, *(Line2D([], [], label=label, **style) for label, style in self._keys.items())]
