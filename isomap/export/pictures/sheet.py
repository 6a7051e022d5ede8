"""A page on Matplotlib axes: shapes in km, geography, and labels that keep clear of each other."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator
from shapely import Geometry

from isomap.arrays import Floats
from isomap.export.palette import BORDER, COAST, INK, LAND, LIGHT, SEA, SEA_VEIL, SHADE
from isomap.export.pictures.lettering import lettering_for, warn_of_missing_letters, width_of
from isomap.export.pictures.page import Page
from isomap.geo.grid import round_down
from isomap.geo.plane import length, wrap_longitude
from isomap.geo.raster import Raster
from isomap.geo.shapes import parts

BORDER_LINE: dict[str, Any] = {"color": BORDER, "linewidth": 1.0}
TOWN: dict[str, Any] = {"marker": "s", "markersize": 3.6, "color": INK, "mec": "white", "mew": 0.6, "ls": ""}
_HALO = [withStroke(linewidth=2.2, foreground="white")]
_LABEL: dict[str, Any] = {
    "ha": "center",
    "va": "center_baseline",
    "path_effects": _HALO,
    "zorder": 8,
    "parse_math": False,
}
_POINTS_AN_INCH = 72
_RELIEF_PIXELS_A_POINT = 2
_MOST_RELIEF_PIXELS = 1500
# In points.
_NAME_SIZE = 7.5
# In points, from a name to its place.
_NAME_OFFSET = 4.5
# In points, between named towns.
_TOWN_SPACING = 42
_MOST_TRIED = 1500
# Where a name may stand, as steps right and up from its place, the best first.
_SIDES = np.array([(1, 0), (1, 1), (-1, 0), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1)])


class Sheet:
    def __init__(self, axes: Axes, page: Page) -> None:
        self.axes, self.page = axes, page
        left, bottom, right, top = page.frame.bounds
        axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", facecolor=SEA, xticks=[], yticks=[])
        axes.apply_aspect()
        width_in = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
        self.km_per_point = (right - left) / (width_in * _POINTS_AN_INCH)
        # Names never cover the boxes, and cover as few of the marks as they can.
        self._boxes, self._marks, self._named = np.empty((0, 4)), np.empty((0, 2)), np.empty((0, 2))

    def fill(self, geometry: Geometry, **style: Any) -> None:
        if polygons := parts(geometry, 2):
            rings = shapely.get_rings(shapely.orient_polygons(polygons))
            counts = shapely.get_num_coordinates(rings)
            codes = np.full(counts.sum(), Path.LINETO)
            codes[np.cumsum(counts) - counts], codes[np.cumsum(counts) - 1] = Path.MOVETO, Path.CLOSEPOLY
            self.axes.add_artist(PathPatch(Path(shapely.get_coordinates(rings), codes), **{"linewidth": 0, **style}))

    def stroke(self, geometry: Geometry, **style: Any) -> None:
        if lines := parts(geometry, 1):
            pieces = np.split(shapely.get_coordinates(lines), np.cumsum(shapely.get_num_coordinates(lines))[:-1])
            self.axes.add_collection(LineCollection(pieces, **{"zorder": 2, **style}), autolim=False)

    def ground(self) -> None:
        self.fill(self.page.ground.land, facecolor=LAND)

    def shade(self, relief: Raster | None) -> None:
        """Over what has been filled in. Level ground keeps its colour exactly."""
        if relief is None:
            return
        pixels = min(round(_RELIEF_PIXELS_A_POINT * self.page.size_km / self.km_per_point), _MOST_RELIEF_PIXELS)
        light = relief.interpolated(*self.page.places_of_pixels(pixels))
        grey, opacity = light > 0, np.where(light > 0, LIGHT * light, -SHADE * light)
        image = np.round(255 * np.dstack([grey, grey, grey, opacity])).astype(np.uint8)
        left, bottom, right, top = self.page.frame.bounds
        self.axes.imshow(
            image, extent=(left, right, bottom, top), origin="upper", aspect="equal", interpolation="none", zorder=1
        )

    def geography(self, borders: bool = True) -> None:
        """Over what has been filled in: water makes it paler."""
        self.fill(self.page.ground.water, facecolor=SEA, alpha=SEA_VEIL)
        self.stroke(self.page.ground.coast, color=COAST, linewidth=0.5)
        if borders:
            self.stroke(self.page.ground.borders, color="white", linewidth=2.2, alpha=0.6)
            self.stroke(self.page.ground.borders, **BORDER_LINE)

    def graticule(self) -> None:
        bounds, plane = self.page.bounds, self.page.plane
        left, bottom, right, top = self.page.frame.bounds
        lons, lats = np.linspace(bounds.west, bounds.east, 120), np.linspace(bounds.south, bounds.north, 60)
        locator, drawn = MaxNLocator(6, steps=[1, 2, 5, 10]), []
        for axis, span, sides, edge in (
            (self.axes.xaxis, lons, "EW", [(left, bottom), (right, bottom)]),
            (self.axes.yaxis, lats, "NS", [(left, bottom), (left, top)]),
        ):
            along, ticks = int(sides == "NS"), {}
            for value in np.asarray(locator.tick_values(span[0], span[-1])):
                if span[0] <= value <= span[-1]:
                    drawn.append(shapely.LineString(plane.to_km(lons, value) if along else plane.to_km(value, lats)))
                    for crossing in shapely.get_coordinates(drawn[-1].intersection(shapely.LineString(edge)))[:1]:
                        angle = round(float(wrap_longitude(value)), 6)
                        ticks[crossing[along]] = f"{abs(angle):g}°{'' if abs(angle) in (0, 180) else sides[angle < 0]}"
            axis.set_ticks(list(ticks), list(ticks.values()), size=8)
        self.stroke(drawn, color=INK, linewidth=0.3, alpha=0.3)

    def scale_bar(self) -> None:
        if not self.page.is_true_to_scale:
            return
        left, bottom, right, _ = self.page.frame.bounds
        span, point = round_down((right - left) / 4), self.km_per_point
        x, y = left + 12 * point, bottom + 12 * point
        for colour, (start, end) in zip("kw", pairwise(np.linspace(x, x + span, 3)), strict=True):
            self.fill(
                shapely.box(start, y, end, y + 3 * point), facecolor=colour, edgecolor="k", linewidth=0.6, zorder=9
            )
        self.write(f"{span:g} km", x + span / 2, y + 9 * point, 8)
        self.reserve(x + span / 2, y, span / point + 6, 10)

    def write(self, text: str, x: float, y: float, size: float, **style: Any) -> None:
        """Centred on the place, upright, in a halo. No name will cover it."""
        self.axes.text(x, y, text, size=size, **_LABEL, **style)
        self.reserve(x, y, *_extent(text, size * (1.12 if style.get("weight") == "bold" else 1)))

    def reserve(self, x: float, y: float, width: float, height: float) -> None:
        """A box round a place, in points, that no name will cover."""
        across, up = width * self.km_per_point / 2, height * self.km_per_point / 2
        self._boxes = np.vstack([self._boxes, [x - across, y - up, x + across, y + up]])

    def avoid(self, marks: Floats) -> None:
        self._marks = np.vstack([self._marks, marks])

    def towns(self, count: int, zorder: float = 7) -> None:
        """Mark and name so many more, well apart."""
        if named := self.names(self.page.towns, count, _TOWN_SPACING):
            self.axes.plot(*np.transpose(named), zorder=zorder, **TOWN)

    def names(
        self, places: pd.DataFrame, count: int, spacing: float, most_covered: float = np.inf, **style: Any
    ) -> list[Floats]:
        """Name the first places that have room, and are `spacing` points from any named before. Return those."""
        places, named = places[:_MOST_TRIED], list[Floats]()
        lettering = lettering_for(places["name"])
        for name, place in zip(places["name"], places[["x", "y"]].to_numpy(float), strict=True):
            if len(named) == count:
                break
            if (length(self._named - place) < spacing * self.km_per_point).any():
                continue
            if not lettering.can_write(name):
                warn_of_missing_letters("some places' names", "leaves those out")
            elif (middle := self._room_for(name, place, most_covered)) is not None:
                self.write(name, middle[0], middle[1], _NAME_SIZE, family=list(lettering.families), **style)
                self.reserve(place[0], place[1], _NAME_OFFSET, _NAME_OFFSET)
                self._named = np.vstack([self._named, place])
                named.append(place)
        return named

    def _room_for(self, name: str, place: Floats, most_covered: float) -> Floats | None:
        """The middle of the best free box beside the place."""
        half = np.multiply(_extent(name, _NAME_SIZE), self.km_per_point / 2)
        offsets = _NAME_OFFSET * self.km_per_point / np.abs(_SIDES).sum(axis=1, keepdims=True) ** 2
        middles = place + _SIDES * (half + offsets)
        low, high = (middles - half)[:, None], (middles + half)[:, None]
        frame, (near, far) = np.array(self.page.frame.bounds), np.hsplit(self._boxes, 2)
        if ((near < place) & (place < far)).all(axis=1).any():
            return None
        inside = ((low > frame[:2]) & (high < frame[2:])).all(axis=(1, 2))
        free = inside & ~((low < far) & (high > near)).all(axis=2).any(axis=1)
        covered = ((low < self._marks) & (self._marks < high)).all(axis=2).sum(axis=1)
        free &= covered <= most_covered
        return middles[free][np.argmin(covered[free])] if free.any() else None


def _extent(text: str, size: float) -> tuple[float, float]:
    """Width and height in points, halo included."""
    return width_of(text) * size + 2, 1.15 * size + 2
