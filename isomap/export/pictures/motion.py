"""One measure of the motion as a picture: its bands, its contours, and its instruments by what they recorded."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from isomap.arrays import Floats
from isomap.contour.motion import MotionContours, level_text
from isomap.export.content import rounded
from isomap.export.gis.ramps import raster_style
from isomap.export.gis.symbols import Stop
from isomap.export.palette import GROSS_ERROR_COLOUR, INK
from isomap.export.pictures import legend
from isomap.export.pictures.drawing import HELD, SITES_LAYER, draw_source
from isomap.export.pictures.scene import Scene
from isomap.export.pictures.sheet import Sheet
from isomap.relations.measures import LABELS, MEASURE_TABLE, UNITS
from isomap.sites.columns import GROSS_ERROR, RECORDED

# In points.
_LABEL_GAP = 30
_INSTRUMENT: dict[str, Any] = {"marker": "^", "markersize": 6.5, "mec": INK, "mew": 0.6, "ls": ""}
_BAD_CHANNEL = _INSTRUMENT | {"mec": GROSS_ERROR_COLOUR, "mew": 1.1}
_MOST_AT_FULL_SIZE = 150


class MotionPicture:
    """It is its own legend. A band has the colour that its raster has in QGIS."""

    def __init__(self, scene: Scene, measure: str) -> None:
        result = scene.result
        self._contours = contours = result.contours.get(measure) or MotionContours(result.field, measure)
        self.heading = f"{LABELS[measure]}, {UNITS[measure]}"
        peak = f"up to {rounded(contours.highest)} {UNITS[measure]}"
        self.caption = f"{MEASURE_TABLE[measure].title} · {peak} · {result.field.attrs['resolution_km']:g} km cells"

        stops = raster_style(result, measure).stops
        ends = np.log10([contours.lowest, *contours.levels, contours.highest])
        self._colours = colours_at((ends[:-1] + ends[1:]) / 2, np.log10([stop.value for stop in stops]), stops)

        self._instruments = _instruments(result.sites, measure)
        shown = scene.in_frame(self._instruments)
        offered = {"Instrument, coloured by its recording": (not shown.empty, _INSTRUMENT)}
        offered["Faulty, and left out: see the report"] = (bool(shown.is_bad.any()), _BAD_CHANNEL)
        self._keys: dict[str, dict[str, Any]] = {
            label: style | {"color": "white"} for label, (occurs, style) in offered.items() if occurs
        }
        self._keys |= legend.common_keys(scene)
        self._notes = legend.wrapped([result.motions.method], result)

    def draw_map(self, axes: Axes, scene: Scene, names: int, towns: int) -> None:
        sheet, contours = Sheet(axes, scene), self._contours
        sheet.ground()
        for band, colour in zip(contours.bands, self._colours, strict=True):
            sheet.fill(scene.project(band), facecolor=colour, edgecolor=colour, linewidth=0.3)
        sheet.shade(scene.result.relief)
        sheet.geography(scene.result.borders)
        sheet.stroke(scene.gathered(contours.lines), **HELD)
        instruments = scene.in_frame(self._instruments)
        shrunk = min(1, (_MOST_AT_FULL_SIZE / max(len(instruments), 1)) ** 0.25)
        instruments["band"] = np.searchsorted(contours.levels, instruments.recorded, side="right")
        for (band, is_bad), group in instruments.groupby(["band", "is_bad"]):
            style = (_BAD_CHANNEL if is_bad else _INSTRUMENT) | {"markersize": shrunk * _INSTRUMENT["markersize"]}
            axes.plot(group.x, group.y, color=self._colours[band], zorder=SITES_LAYER, **style)
        sheet.avoid(instruments[["x", "y"]].to_numpy(float))
        draw_source(sheet, scene)
        sheet.scale_bar()
        for label, (x, y) in scene.line_labels(contours.lines, _LABEL_GAP * sheet.km_per_point):
            sheet.write(label.partition(" ")[0], x, y, 8, weight="bold")
        sheet.towns(towns, SITES_LAYER - 1)

    @property
    def rows(self) -> float:
        return len(self._colours) + len(self._keys) + legend.NOTE_ROW * len(self._notes) + 2.5

    def draw(self, axes: Axes) -> None:
        axes.set(xlim=(0, 1), ylim=(self.rows - 0.5, -0.5))
        axes.set_axis_off()
        axes.text(0, 0, self.heading, va="center", weight="bold")
        for row, (label, colour) in enumerate(self._bands_from_the_top(), 1):
            legend.draw_swatch(axes, row + 0.2, 1, facecolor=colour, **legend.SWATCH)
            axes.text(legend.WORDS, row + 0.2, label, va="center")
        legend.draw_keys(axes, self._keys, legend.draw_notes(axes, self._notes, len(self._colours) + 1.2))

    def handles(self) -> list[Patch | Line2D]:
        swatches = [Patch(facecolor=c, label=label, **legend.SWATCH) for label, c in self._bands_from_the_top()]
        return [*swatches, *(Line2D([], [], label=label, **style) for label, style in self._keys.items())]

    def _bands_from_the_top(self) -> list[tuple[str, str]]:
        levels = list(map(level_text, self._contours.levels))
        between = [f"{low} to {high}" for low, high in pairwise(levels)]
        labels = (
            [f"under {levels[0]}", *between, f"{levels[-1]} or more"] if levels else [rounded(self._contours.highest)]
        )
        return list(zip(labels, self._colours, strict=True))[::-1]


def colours_at(places: Floats, places_of_stops: Floats, stops: Sequence[Stop]) -> list[str]:
    """Mixed from the stops of a ramp on either side."""
    channels = np.transpose([to_rgb(stop.colour) for stop in stops])
    mixed = np.transpose([np.interp(places, places_of_stops, channel) for channel in channels])
    return [to_hex(tuple(colour)) for colour in mixed]


def _instruments(sites: pd.DataFrame | None, measure: str) -> pd.DataFrame:
    columns = ["lon", "lat", RECORDED.get(measure, ""), GROSS_ERROR]
    table = pd.DataFrame(sites).reindex(columns=columns).set_axis(["lon", "lat", "recorded", "is_bad"], axis=1)
    table = table.dropna(subset=["lon", "recorded"])
    return table.assign(is_bad=table.is_bad.astype("string").fillna("") != "")
