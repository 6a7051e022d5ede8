"""The map of a pipeline's events on its index page. Only a change of frame loads the coastline."""

import json
import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, Self

OVERVIEW_FILE = ".isomap-overview.json"
_WIDTH = 1000
# In degrees: the frame lies on multiples of this, so that a new event seldom moves it.
_STEP = 2
_FLATTEST = 0.5


class Overview(NamedTuple):
    """An equirectangular map, in the units of its SVG."""

    west: int
    south: int
    east: int
    north: int
    # As an SVG path.
    land: str = ""

    @classmethod
    def of(cls, places: Sequence[tuple[float, float]], remembered: bytes) -> Self:
        """`remembered` is what `as_bytes` gave for the last one."""
        lons, lats = zip(*places, strict=True)
        runs_on = [lon % 360 for lon in lons]
        lons = tuple(runs_on) if max(runs_on) - min(runs_on) < max(lons) - min(lons) - 1 else lons
        margin = max(1, ((max(lats) - min(lats)) / _FLATTEST - max(lons) + min(lons)) / 2)
        west, east = _rounded_out(min(lons) - margin, max(lons) + margin)
        south, north = _rounded_out(min(lats) - 1, max(lats) + 1)
        frame = cls(west, max(south, -90), min(east, west + 360), min(north, 90))
        with suppress(ValueError, TypeError):
            if (earlier := cls(*json.loads(remembered)))[:4] == frame[:4] and isinstance(earlier.land, str):
                return earlier
        return frame._replace(land=frame._land())

    @property
    def size(self) -> tuple[float, float]:
        return _WIDTH, self.place(self.west, self.south)[1]

    def place(self, lon: float, lat: float) -> tuple[float, float]:
        return self._projected(self.west + (lon - self.west) % 360, lat)

    def as_bytes(self) -> bytes:
        return json.dumps(self).encode()

    def _projected(self, lon: float, lat: float) -> tuple[float, float]:
        scale = _WIDTH / (self.east - self.west)
        stretch = 1 / max(math.cos(math.radians((self.south + self.north) / 2)), _FLATTEST)
        return round((lon - self.west) * scale, 1), round((self.north - lat) * scale * stretch, 1)

    def _land(self) -> str:
        from isomap.geo.coastline import land
        from isomap.geo.grid import Bounds
        from isomap.geo.shapes import outlines

        rings = outlines(land(Bounds(*self[:4])).simplify((self.east - self.west) / _WIDTH))
        return "".join(
            "M" + " ".join("{:g} {:g}".format(*self._projected(*at)) for at in ring.coords) for ring in rings
        )


def _rounded_out(low: float, high: float) -> tuple[int, int]:
    return _STEP * math.floor(low / _STEP), _STEP * math.ceil(high / _STEP)
