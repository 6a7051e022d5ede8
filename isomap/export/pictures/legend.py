"""The picture's legend: the degrees with their motions, and a key to all else that is drawn."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from isomap.errors import counted
from isomap.export.captions import thinning_note, without_folders
from isomap.export.content import MapContent
from isomap.export.layers import LINE_LOOKS
from isomap.export.marks import MARKS, marks_of
from isomap.export.palette import INK
from isomap.export.pictures.drawing import (
    EPICENTRE,
    EPICENTRES,
    EXTRAPOLATED,
    HELD,
    INFERRED,
    hatch_style,
    line_style,
    marker_style,
)
from isomap.export.pictures.scene import Scene
from isomap.export.pictures.sheet import BORDER_LINE, TOWN

SWATCH: dict[str, Any] = {"edgecolor": INK, "linewidth": 0.5}
# Across the panel, whose width is 1.
_SWATCH_END = 0.13
# Where the words start.
WORDS = 0.17
_PGA_END = 0.62
_PGV_END = 1.0
_NOTE_LETTERS = 50
NOTE_ROW = 0.7
_FADED = "Extrapolated beyond the data"


class Legend:
    """Laid out in rows, counted from the top."""

    def __init__(self, scene: Scene) -> None:
        self._result = result = scene.result
        self._keys, self._is_faded = _keys(scene), "extrapolated" in result.vectors
        self._faded_colour = result.legend[2 * len(result.legend) // 3].colour
        notes = [
            *result.motions.notes([degree.number for degree in result.legend]),
            _beyond(scene),
            _errors_out_of_sight(scene),
            thinning_note(result),
        ]
        self._notes = wrapped(notes, result)

    @property
    def rows(self) -> float:
        return len(self._result.legend) + self._is_faded + len(self._keys) + NOTE_ROW * len(self._notes) + 2.5

    def draw(self, axes: Axes) -> None:
        result = self._result
        axes.set(xlim=(0, 1), ylim=(self.rows - 0.5, -0.5), xticks=[], yticks=[])
        axes.set_axis_off()

        def write_row(row: float, degree: str, pga: str, pgv: str, indent: float = WORDS, **style: Any) -> None:
            axes.text(indent, row, degree, va="center", **style)
            axes.text(_PGA_END, row, pga, va="center", ha="right", **style)
            axes.text(_PGV_END, row, pgv, va="center", ha="right", **style)

        write_row(0, result.model.scale.label, "PGA, g", "PGV, cm/s", indent=0, weight="bold")
        row = 1.2
        for degree in result.legend[::-1]:
            draw_swatch(axes, row, 1, facecolor=degree.colour, **SWATCH)
            pga, pgv = (result.motions.text(degree.number, name) for name in ("pga", "pgv"))
            write_row(row, degree.label, pga, pgv)
            row += 1
        row = draw_notes(axes, self._notes, row)
        if self._is_faded:
            draw_swatch(axes, row, 0.8, facecolor=self._faded_colour, linewidth=0)
            for coat in EXTRAPOLATED:
                draw_swatch(axes, row, 0.8, linewidth=0, **coat)
            axes.text(WORDS, row, _FADED, va="center", size=8.5)
            row += 1
        draw_keys(axes, self._keys, row)

    def handles(self) -> list[Patch | Line2D]:
        """For a legend of Matplotlib's own."""
        swatches = [Patch(facecolor=d.colour, label=d.label, **SWATCH) for d in self._result.legend[::-1]]
        faded = [Patch(facecolor="#cccccc", edgecolor="white", hatch="////", label=_FADED)] * self._is_faded
        return [*swatches, *faded, *(Line2D([], [], label=label, **style) for label, style in self._keys.items())]


def draw_swatch(axes: Axes, row: float, height: float, **style: Any) -> None:
    axes.add_artist(Rectangle((0.002, row - height / 2), _SWATCH_END, height, **style))


def wrapped(notes: Iterable[str], result: MapContent) -> list[str]:
    return [line for note in notes for line in textwrap.wrap(without_folders(note, result), _NOTE_LETTERS)]


def draw_notes(axes: Axes, lines: Sequence[str], row: float) -> float:
    """Return the next row."""
    if lines:
        axes.text(0, row - 0.25, "\n".join(lines), va="top", size=7.5, color="#555555", linespacing=1.3)
    return row + NOTE_ROW * len(lines) + 0.6


def draw_keys(axes: Axes, keys: Mapping[str, dict[str, Any]], first_row: float) -> None:
    hatched = {look.label: look for look in LINE_LOOKS.values() if look.is_hatched}
    for below, (label, style) in enumerate(keys.items()):
        row = first_row + below
        if label in hatched:
            draw_swatch(axes, row, 0.8, linewidth=0, **hatch_style(hatched[label]))
        across = [_SWATCH_END / 2] if "marker" in style else [0, _SWATCH_END]
        axes.add_artist(Line2D(across, [row] * len(across), clip_on=False, **style))
        axes.text(WORDS, row, label, va="center", size=8.5)


def common_keys(scene: Scene) -> dict[str, dict[str, Any]]:
    """Of what every picture draws: the source and the geography."""
    offered: list[tuple[str, bool, dict[str, Any]]] = [
        ("Epicentre", scene.epicentre is not None, {**EPICENTRE, "markersize": 11}),
        ("Epicentre", bool(len(scene.epicentres)), EPICENTRES),
        *_line_keys(scene, over_sites=True),
        ("Town", not scene.towns.empty, TOWN),
        ("Border", scene.borders.intersects(scene.frame), BORDER_LINE),
    ]
    return {label: style for label, shown, style in offered if shown}


def _keys(scene: Scene) -> dict[str, dict[str, Any]]:
    occurring, any_inferred = set(scene.sites.mark), not scene.strokes(scene.result.lines)[1].is_empty
    offered: list[tuple[str, bool, dict[str, Any]]] = [
        ("Isoseismal, held by the data", any_inferred, HELD),
        ("Isoseismal, inferred", any_inferred, INFERRED),
        *_line_keys(scene, over_sites=False),
        *(
            (mark.label, name in occurring, {**marker_style(mark, 5.5), "color": mark.colour or "white"})
            for name, mark in sorted(MARKS.items(), key=lambda entry: entry[0] not in ("site", "pooled"))
        ),
    ]
    return {label: style for label, shown, style in offered if shown} | common_keys(scene)


def _line_keys(scene: Scene, over_sites: bool) -> list[tuple[str, bool, dict[str, Any]]]:
    outlines = scene.outlines(over_sites=over_sites).items()
    return [(LINE_LOOKS[name].label, not lines.is_empty, line_style(LINE_LOOKS[name])) for name, lines in outlines]


def _beyond(scene: Scene) -> str:
    result, listed = scene.result, {degree.number for degree in scene.result.legend}
    others = [result.model.scale.numeral(degree) for degree in result.site_degrees if degree not in listed]
    return f"Single sites also have {', '.join(others)}." if others else ""


def _errors_out_of_sight(scene: Scene) -> str:
    if (sites := scene.result.shown_sites) is None or len(sites) == len(scene.sites):
        return ""
    unseen = (marks_of(sites, scene.result.model.scale) == "slip").sum() - (scene.sites.mark == "slip").sum()
    return f"Outside the frame: {counted(unseen, 'likely error')}; see the report." if unseen else ""
