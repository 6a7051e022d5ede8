"""Draw a scene on Matplotlib axes."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from isomap.export.layers import LINE_LOOKS, LineLook
from isomap.export.marks import MARKS, Mark
from isomap.export.palette import FADE
from isomap.export.palette import INK as INK
from isomap.export.pictures.scene import Scene
from isomap.export.pictures.sheet import Sheet
from isomap.export.templating import printable

EPICENTRE: dict[str, Any] = {"marker": "*", "markersize": 15, "color": "white", "markeredgecolor": "black", "ls": ""}
EPICENTRES: dict[str, Any] = {**EPICENTRE, "markersize": 6, "markeredgewidth": 0.4}
HELD: dict[str, Any] = {"color": INK, "linewidth": 0.7}
INFERRED: dict[str, Any] = {**HELD, "linestyle": (0, (6, 4))}
# Two coats. As one, PDF and SVG would make the veil and its hatching equally faint, and so hide the hatching.
EXTRAPOLATED: tuple[dict[str, Any], ...] = (
    {"facecolor": (1, 1, 1, FADE), "edgecolor": "none"},
    {"facecolor": "none", "edgecolor": (1, 1, 1, 0.75), "hatch": "////"},
)
_MARKERS = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "triangle": "^",
    "down": "v",
    "plus": "+",
    "cross": "x",
    "filled plus": "P",
    "filled cross": "X",
}
# In points.
_LABEL_GAP = 24
_SITE_NAME_SPACING = 14
_SMALLEST_ERROR_MARK = 5
_LONGEST_NAME = 26
_MOST_NAMES_TRIED = 200
SITES_LAYER = 4
_MOST_VECTOR_MARKS = 10_000


def draw_map(
    axes: Axes, scene: Scene, zones: gpd.GeoDataFrame, lines: gpd.GeoDataFrame, names: int = 0, towns: int = 8
) -> None:
    """`names` is how many of the strongest sites to name, and `towns` how many towns."""
    sheet = Sheet(axes, scene)
    sheet.ground()
    for degree, zone in scene.projected(zones).items():
        colour = scene.result.colour(degree)
        sheet.fill(zone, facecolor=colour, edgecolor=colour, linewidth=0.3)
    sheet.shade(scene.result.relief)
    if zones is scene.result.zones:
        extrapolated = scene.extrapolated
        for coat in EXTRAPOLATED:
            sheet.fill(extrapolated, **coat)
    sheet.geography(scene.result.borders)
    for part, style in zip(scene.strokes(lines), (HELD, INFERRED), strict=True):
        sheet.stroke(part, **style)
    for name, outline in scene.outlines(over_sites=False).items():
        sheet.stroke(outline, **line_style(look := LINE_LOOKS[name]))
        if look.is_hatched and not outline.is_empty:
            sheet.fill(scene.gathered(scene.result.vectors[name]), **hatch_style(look))
    size = draw_sites(sheet, scene.sites)
    draw_source(sheet, scene)
    sheet.scale_bar()
    for label, (x, y) in scene.line_labels(lines, _LABEL_GAP * sheet.km_per_point):
        sheet.write(label, x, y, 9, weight="bold")
    # The chief towns have first claim on the room, then the strongest sites, and then the other towns.
    # A town lies under a site at the same place, whose colour matters more, unless the sites are mere dots.
    layer = SITES_LAYER + (1 if size < _SMALLEST_ERROR_MARK else -1)
    sheet.towns(towns // 3, layer)
    if names:
        sheet.names(_strongest_places(scene.sites), names, _SITE_NAME_SPACING, most_covered=0, color="#444444")
    sheet.towns(towns - towns // 3, layer)


def draw_source(sheet: Sheet, scene: Scene) -> None:
    for name, outline in scene.outlines(over_sites=True).items():
        sheet.stroke(outline, zorder=SITES_LAYER + 1, **line_style(LINE_LOOKS[name]))
    if (epicentre := scene.epicentre) is not None:
        sheet.axes.plot(*epicentre, zorder=6, **EPICENTRE)
        sheet.reserve(epicentre[0], epicentre[1], EPICENTRE["markersize"], EPICENTRE["markersize"])
    if len(epicentres := scene.epicentres):
        sheet.axes.plot(*epicentres.T, zorder=SITES_LAYER, **EPICENTRES)


def draw_graticule(axes: Axes, scene: Scene) -> None:
    Sheet(axes, scene).graticule()


def line_style(look: LineLook) -> dict[str, Any]:
    width, dashes = look.in_picture
    return {"color": look.colour, "linewidth": width, "linestyle": (0, dashes) if dashes else "solid"}


def hatch_style(look: LineLook) -> dict[str, Any]:
    return {"facecolor": "none", "edgecolor": (look.colour, 0.4), "hatch": "\\" * 3}


def marker_style(mark: Mark, size: float) -> dict[str, Any]:
    """For a line of markers whose ordinary site is `size` points wide."""
    width = (0.1 + size**2 / 70) * (1.5 if mark.is_stroked or mark.shape == "diamond" else 1)
    return {"marker": _MARKERS[mark.shape], "markersize": size * mark.size, "mec": mark.outline, "mew": width, "ls": ""}


def draw_sites(sheet: Sheet, sites: pd.DataFrame) -> float:
    """From `sites_on`. Return the size of an ordinary one, in points."""
    if sites.empty:
        return 0
    area_each = sheet.page.frame.area / sheet.km_per_point**2 / len(sites)
    size = float(np.clip(area_each**0.25, 2, 5.7))
    for (name, colour), group in sites.groupby(["mark", "colour"], sort=False, observed=True):
        style = marker_style(MARKS[name], max(size, _SMALLEST_ERROR_MARK) if name == "slip" else size)
        sheet.axes.plot(
            group.x, group.y, color=colour, zorder=SITES_LAYER, rasterized=len(sites) > _MOST_VECTOR_MARKS, **style
        )
    sheet.avoid(sites[["x", "y"]].to_numpy(float))
    for error in sites[sites.mark == "slip"][:_MOST_NAMES_TRIED].itertuples():
        sheet.reserve(error.x, error.y, 2 * _SMALLEST_ERROR_MARK, 2 * _SMALLEST_ERROR_MARK)
    return size


def _strongest_places(sites: pd.DataFrame) -> pd.DataFrame:
    strongest = np.flatnonzero(sites.mark == "site")[::-1][:_MOST_NAMES_TRIED]
    names = {
        row: printable(str(name)) for row, name in zip(strongest, sites["name"].iloc[strongest].fillna(""), strict=True)
    }
    # Codes and grid references name no place.
    places = {
        row: name for row, name in names.items() if 0 < len(name) <= _LONGEST_NAME and sum(map(str.isdigit, name)) <= 2
    }
    return pd.DataFrame(
        {"name": list(places.values()), **{axis: sites[axis].to_numpy()[list(places)] for axis in "xy"}}
    )
