"""Contours of ground motion, at round values."""

import math
from functools import cached_property
from itertools import pairwise
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr

from isomap.contour.tracing import band_between, in_degrees, tracer
from isomap.errors import InputError, listed
from isomap.field.dataset import grid_of, south_up
from isomap.geo.plane import WGS84
from isomap.geo.shapes import for_geojson, valid_area
from isomap.relations.measures import UNITS

# The round values of a decade, the fewest first.
_STEPS = ((1, 2, 5), (1, 1.5, 2, 3, 5, 7), tuple(tenth / 10 for tenth in range(10, 100, 5)))
_FEWEST_LEVELS = 4
# The highest are kept.
_MOST_LEVELS = 10
# On a map of the whole world the far side's motion rounds to zero.
_LEAST_MOTION = 1e-12


def round_levels(low: float, high: float) -> list[float]:
    """
    >>> round_levels(0.013, 0.6), round_levels(12, 55)
    ([0.02, 0.05, 0.1, 0.2, 0.5], [15.0, 20.0, 30.0, 50.0])
    """
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    for steps in _STEPS:
        levels = [level for decade in decades for step in steps if low < (level := float(f"{step}e{decade}")) < high]
        if len(levels) >= _FEWEST_LEVELS:
            break
    return levels[-_MOST_LEVELS:]


class MotionContours:
    """They are traced through the logarithm, which is the smoother."""

    def __init__(self, field: xr.Dataset, measure: str) -> None:
        if measure not in UNITS or measure not in field:
            measures = listed(["intensity", *(name for name in UNITS if name in field)], "or")
            raise InputError(f"this map has no {measure!r}. It has {measures}; --spectral adds spectral accelerations.")
        field = south_up(field)
        self.measure, self._grid = measure, grid_of(field)
        motion = np.maximum(field[measure].to_numpy().astype(float), _LEAST_MOTION)
        self.lowest, self.highest = float(np.nanmin(motion)), float(np.nanmax(motion))
        self.levels = round_levels(self.lowest, self.highest)
        self._tracer = tracer(np.log10(motion), self._grid)

    @cached_property
    def lines(self) -> gpd.GeoDataFrame:
        shapes = []
        for level in self.levels:
            pieces: Any = self._tracer.lines(math.log10(level))
            traced = shapely.MultiLineString([piece for piece in pieces if len(piece) > 1])
            shapes.append(for_geojson(in_degrees(traced, self._grid), 1))
        units = UNITS[self.measure]
        labels = [f"{level_text(level)} {units}" for level in self.levels]
        table = {"value": np.array(self.levels, dtype=float), "units": units, "measure": self.measure, "label": labels}
        lines = gpd.GeoDataFrame(table, geometry=shapes, crs=WGS84)
        return lines[~lines.is_empty].reset_index(drop=True)

    @cached_property
    def bands(self) -> list[shapely.Geometry]:
        """In degrees: below the first level, between each two, and above the last."""
        ends = np.log10([self.lowest / 2, *self.levels, 2 * self.highest])
        return [valid_area(in_degrees(band_between(self._tracer, *pair), self._grid)) for pair in pairwise(ends)]


def level_text(level: float) -> str:
    return np.format_float_positional(level, trim="-")
