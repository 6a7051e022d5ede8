"""The smallest regions that hold a given share of the draws of an epicentre."""

import contourpy
import numpy as np
import shapely
from scipy.ndimage import gaussian_filter, map_coordinates
from shapely import Geometry

from isomap.arrays import Floats
from isomap.contour.tracing import band_between
from isomap.geo.plane import length

PERCENTS = (50, 90)
# Of the grid, in radii of the circle that holds the same share.
_REACH = 4.0
# The width of the smoothing, likewise.
_SMOOTHING = 0.16
_CELLS = 200
# A bootstrap may give the same node every time.
_LEAST_RADIUS_KM = 0.5


def regions_of(draws: Floats, centre: Floats) -> dict[int, Geometry]:
    """By percent, in km. Each holds the one before."""
    regions: dict[int, Geometry] = {}
    for percent in PERCENTS:
        regions[percent] = shapely.union_all([_densest(draws - centre, percent / 100), *regions.values()])
    return {percent: shapely.transform(region, lambda km: km + centre) for percent, region in regions.items()}


def _densest(offsets: Floats, share: float) -> Geometry:
    radius = max(float(np.quantile(length(offsets), share)), _LEAST_RADIUS_KM)
    edges, cell = np.linspace(-_REACH * radius, _REACH * radius, _CELLS + 1, retstep=True)
    middles = edges[:-1] + cell / 2
    counts = np.histogram2d(offsets[:, 0], offsets[:, 1], [edges, edges])[0]
    density = gaussian_filter(counts, _SMOOTHING * radius / cell, mode="constant")
    at_draws = map_coordinates(density, (offsets.T - middles[0]) / cell, order=1)
    # A hair lower, or draws that tie with the level would lie outside it.
    level = 0.99 * float(np.quantile(at_draws, 1 - share))
    tracer = contourpy.contour_generator(middles, middles, density.T, fill_type="OuterOffset")
    return band_between(tracer, level, np.inf)
