"""The map as a picture: map.png and, on request, pga.png and its like, or PDF or SVG."""

import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from isomap.errors import InputError, listed
from isomap.export.captions import caption, credit_line
from isomap.export.content import MapContent
from isomap.export.pictures.drawing import draw_graticule, draw_map
from isomap.export.pictures.figures import figure_bytes, new_figure
from isomap.export.pictures.layer import LayerPicture
from isomap.export.pictures.legend import Legend
from isomap.export.pictures.lettering import lettering_for, warn_of_missing_letters, width_of
from isomap.export.pictures.motion import MotionPicture
from isomap.export.pictures.scene import Scene
from isomap.export.templating import printable
from isomap.export.writing import write_bytes
from isomap.libraries import library_lock
from isomap.relations.measures import UNITS

# Inches.
_WIDEST_MAP = 9
_TALLEST_MAP = 7.4
_SMALLEST_INSET = 2
_PANEL = 2.8
_LEFT = 0.65
_GAP = 0.25
_TOP = 0.85
_BOTTOM = 0.6
_ROW = 0.19
_INSET_TITLE = 0.3
_NAMED_SITES = 9
_NAMED_TOWNS = 21
_LONGEST_TITLE = 140
# Bold letters are about this much wider.
_BOLD = 1.14


class _IntensityPicture(Legend):
    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.heading, self.caption = scene.result.model.scale.label, caption(scene.result)

    def draw_map(self, axes: Axes, scene: Scene, names: int, towns: int) -> None:
        draw_map(axes, scene, scene.result.zones, scene.result.lines, names, towns)


def _picture_of(scene: Scene, measure: str) -> _IntensityPicture | MotionPicture:
    return _IntensityPicture(scene) if measure == "intensity" else MotionPicture(scene, measure)


def write_pictures(scene: Scene, folder: Path, kinds: Sequence[str]) -> None:
    for stem, measure in ({"map": "intensity"} | {name: name for name in scene.result.contours}).items():
        for kind, content in picture_bytes(scene, kinds, measure=measure).items():
            write_bytes(folder / f"{stem}.{kind}", content)


def plot(result: MapContent, axes: Axes | None, measure: str) -> Axes:
    """On the user's axes, or those of a new pyplot figure, with the legend beside them."""
    scene = Scene.of(result)
    # A layer of classes, such as the number of the strongest earthquake, has no bands.
    layers = [str(name) for name, layer in result.field.items() if "flag_values" not in layer.attrs]
    if measure not in layers:
        hint = "; --spectral adds spectral accelerations" if measure in UNITS else ""
        raise InputError(f"this map has no {measure!r} to draw. It has {listed(layers)}{hint}.")
    picture = _picture_of(scene, measure) if measure in ("intensity", *UNITS) else LayerPicture(scene, measure)
    title = printable(result.title)
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "alignment": "left", "frameon": False}
    # The user's own settings apply here, and not those with which another thread is saving a picture.
    with library_lock:
        if axes is None:
            from matplotlib import pyplot

            axes = pyplot.figure(figsize=(9, 7)).add_axes((0.07, 0.07, 0.66, 0.85))
        picture.draw_map(axes, scene, _NAMED_SITES, _NAMED_TOWNS // 2)
        draw_graticule(axes, scene)
        axes.set_title(title, loc="left", parse_math=False, family=list(lettering_for([title]).families))
        axes.legend(handles=picture.handles(), title=picture.heading, fontsize=8, **place)
    return axes


def picture_bytes(scene: Scene, kinds: Iterable[str], dpi: int = 170, measure: str = "intensity") -> dict[str, bytes]:
    result, close_up, picture = scene.result, scene.close_up(), _picture_of(scene, measure)
    left, bottom, right, top = scene.frame.bounds
    inches_per_km = min(_WIDEST_MAP / (right - left), _TALLEST_MAP / (top - bottom))
    width, height = (right - left) * inches_per_km, (top - bottom) * inches_per_km
    legend_height = _ROW * picture.rows
    inset_side = min(_PANEL, max(_SMALLEST_INSET, height - legend_height - _INSET_TITLE))
    body = max(height, legend_height + (inset_side + _INSET_TITLE) * (close_up is not None))
    panel_left = _LEFT + width + _GAP
    with new_figure(panel_left + _PANEL + _GAP, _BOTTOM + body + _TOP) as figure:
        main = axes_at(figure, _LEFT, _BOTTOM + body - height, width, height)
        picture.draw_map(main, scene, 0 if close_up else _NAMED_SITES, _NAMED_TOWNS)
        draw_graticule(main, scene)
        picture.draw(axes_at(figure, panel_left, _BOTTOM + body - legend_height, _PANEL, legend_height))
        if close_up:
            inset = axes_at(figure, panel_left, _BOTTOM, inset_side, inset_side)
            picture.draw_map(inset, close_up, _NAMED_SITES // 2, _NAMED_TOWNS // 4)
            _write_line(figure, "Epicentral zone", _BOTTOM + inset_side + 0.07, 9, left=panel_left)
            main.plot(*close_up.frame.exterior.xy, color="black", linewidth=0.9, zorder=6.5)
        write_heading(figure, result.title, picture.caption)
        _write_line(figure, f"Colours are paler over water · {credit_line(result)}", 0.12, 7, color="#555555")
        return {kind: figure_bytes(figure, kind, dpi) for kind in kinds}


def axes_at(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    """Placed in inches."""
    across, up = figure.get_size_inches()
    return figure.add_axes((left / across, bottom / up, width / across, height / up))


def write_heading(figure: Figure, title: str, subtitle: str) -> None:
    up = figure.get_size_inches()[1]
    title = printable(title)
    title = title if len(title) <= _LONGEST_TITLE else textwrap.wrap(title, _LONGEST_TITLE)[0] + "…"
    lettering = lettering_for([title])
    if lettering.missing:
        warn_of_missing_letters("the title", "has boxes for those")
    # Another script's font may have no bold.
    _write_line(figure, title, up - 0.42, 15, weight="bold" if lettering.is_usual else "normal")
    _write_line(figure, subtitle, up - 0.68, 9.5, color="#444444")


def _write_line(figure: Figure, text: str, bottom: float, size: float, left: float = _LEFT, **style: Any) -> None:
    """Placed in inches, and made smaller if it would run off the figure."""
    text = printable(text)
    room = (figure.get_size_inches()[0] - left - _GAP) * 72
    ems = max(width_of(text), 1) * (_BOLD if style.get("weight") == "bold" else 1)
    family = list(lettering_for([text]).families)
    figure.text(
        left, bottom, text, size=min(size, room / ems), family=family, transform=figure.dpi_scale_trans, **style
    )
