"""The project's print layout, on A4: where each item stands, in mm from the top left."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from isomap.export.captions import caption, credit_line, thinning_note
from isomap.export.gis.symbols import Layer, fill, line
from isomap.export.marks import MARKS
from isomap.export.palette import INK
from isomap.export.pictures.scene import Scene
from isomap.export.templating import printable
from isomap.geo.grid import PLAIN_STEPS, round_down
from isomap.sites.columns import REPORTS

# In mm, as are all these.
_PAGE_WIDTH = 297
_PAGE_HEIGHT = 210
_LEFT = 20
_TOP = 28
_MARGIN = 10
_GAP = 6
_WIDEST_MAP = 190
_TALLEST_MAP = 158
_LEGEND_WIDTH = 71
# In points.
_TITLE_SIZE = 16
# The size in points times the number of letters that fit on the title's line.
_TITLE_ROOM = 1100
_LEAST_GRID_LINES = 3.5
_SCALE_SEGMENTS = 2
_PLACES_IN_LEGEND = {"isoseismals": 0, "extrapolated": 1, "isoseismal_strokes": 2}
_NOT_IN_LEGEND = ("land", "water", "coast", "relief", "isoseismal_lines")


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


def print_layout(scene: Scene, layers: Sequence[Layer]) -> dict[str, Any]:
    """What templates/layout.xml needs."""
    result, bounds = scene.result, scene.bounds
    left, bottom, right, top = scene.frame.bounds
    mm_per_km = min(_WIDEST_MAP / (right - left), _TALLEST_MAP / (top - bottom))
    width, height = (right - left) * mm_per_km, (top - bottom) * mm_per_km
    on_map = Box(_LEFT + (_WIDEST_MAP - width) / 2, _TOP, width, height)
    across = _PAGE_WIDTH - on_map.left - _MARGIN
    steps = [
        round_down(span / _LEAST_GRID_LINES, PLAIN_STEPS)
        for span in (bounds.east - bounds.west, bounds.north - bounds.south)
    ]
    title = printable(result.title)
    return {
        "page": (_PAGE_WIDTH, _PAGE_HEIGHT),
        "map": on_map,
        "extent": [1000 * edge for edge in scene.frame.bounds] if scene.is_true_to_scale else bounds,
        "paper": fill("#ffffff"),
        "graticule": line(INK, 0.1, opacity=0.35),
        "grid": steps,
        "decimals": max(len(f"{step:g}".partition(".")[2]) for step in steps),
        "legend": Box(on_map.left + width + _GAP, _TOP - 3, _LEGEND_WIDTH, _TALLEST_MAP),
        "entries": list(_entries(scene, layers)),
        "scale_bar": Box(on_map.left + 2, _TOP + on_map.height - 12, 50, 10) if scene.is_true_to_scale else None,
        "segments": (_SCALE_SEGMENTS, round_down((right - left) / 4, PLAIN_STEPS) / _SCALE_SEGMENTS),
        "labels": [
            (
                "Title",
                _inert(title),
                Box(on_map.left, 8, across, 9),
                min(_TITLE_SIZE, _TITLE_ROOM / max(len(title), 1)),
            ),
            ("Caption", _inert(caption(result)), Box(on_map.left, 17, across, 9), 9),
            (
                "Credits",
                _inert(f"{credit_line(result)}\n{thinning_note(result)}".strip()),
                Box(on_map.left, 195, across, 10),
                7,
            ),
        ],
    }


def _entries(scene: Scene, layers: Sequence[Layer]) -> Iterator[dict[str, Any]]:
    """The legend's layers. `shown` are the positions of a layer's rules, and `renamed` gives some another label."""
    result = scene.result
    listed = [layer for layer in layers if layer.style.visible and layer.name not in _NOT_IN_LEGEND]
    for layer in sorted(listed, key=lambda layer: _PLACES_IN_LEGEND.get(layer.name, len(_PLACES_IN_LEGEND))):
        rules = layer.style.rules
        shown, renamed = list(range(len(rules))), {}
        if layer.name == "sites":
            # One line stands for the sites of every degree.
            numerals = {result.model.scale.numeral(degree) for degree in result.site_degrees}
            of_degrees = [place for place in shown if rules[place].label in numerals]
            mark = MARKS["pooled" if REPORTS in result.vectors["sites"] else "site"]
            renamed = dict.fromkeys(of_degrees[len(of_degrees) // 2 :][:1], mark.label)
            shown = [*renamed, *(place for place in shown if place not in of_degrees)]
        elif layer.name in result.features and layer.name != "events":
            # Their colours are those of the zones.
            shown, renamed = [0], {0: layer.style.title}
        heading = result.model.scale.label if layer.name == "isoseismals" else None
        yield {"id": layer.id, "heading": heading, "shown": shown, "renamed": renamed}


def _inert(text: str) -> str:
    """QGIS would evaluate what stands between [% and %] in a label."""
    return text.replace("[%", "[\u2060%").replace("$CURRENT_DATE", "$\u2060CURRENT_DATE")
