"""People at each degree, counted as PAGER counts them: at the intensity interpolated to each cell of population.

The range of a count is isomap's own. A field's errors are correlated, so they do not cancel in a sum, and how far they
are correlated is seldom known. Here the error at each place is in part common to the whole map, and for the rest local,
averaging out over many places. The range of the people who reach a degree spans the 5th to the 95th percentile for
every division between the two, from all local to all common.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import ndtr, ndtri

from isomap.arrays import Floats
from isomap.geo.raster import Raster
from isomap.impact.sampling import sample
from isomap.impact.shortfall import Shortfall
from isomap.relations.scales import Scale, scale_named

# Cells of population up to about this size are counted whole, however fine the field.
_WHOLE_CELL_KM = 1.0
_MOST_PIECES_ACROSS = 500
_POINTS_AT_ONCE = 250_000


PERCENTILES = (5, 95)
# Of the variance.
_COMMON_SHARES = np.linspace(0, 1, 21)[:, None]
# In degrees: margins are tallied in such steps.
_STEP = 0.01
# In degrees: no error could cross a wider one.
_WIDEST_MARGIN = 6.0
_MARGINS = np.arange(-_WIDEST_MARGIN, _WIDEST_MARGIN, _STEP) + _STEP / 2
_TINY = 1e-9


def count_people(field: xr.Dataset, population: Raster) -> pd.DataFrame:
    """A row for each degree of the scale, as in exposure.csv. `attrs["notes"]` says what cuts the count short."""
    scale = scale_named(field.attrs["scale"])
    names = [name for name in ("intensity", "intensity_std") if name in field]
    counts, margins = np.zeros(len(scale.degrees)), Margins(scale)
    for lon, lat, people in _inhabited_places(population, max(field.attrs["resolution_km"], _WHOLE_CELL_KM)):
        values = sample(field, names, lon, lat)
        mapped = np.isfinite(values[0])
        people, (intensity, *std) = people[mapped], values[:, mapped]
        counts += np.bincount(scale.degree_of(intensity) - scale.lowest, people, len(counts))
        if std:
            margins.add(people, intensity, std[0])
    # Rounded as running totals, so that the degrees add up to everyone.
    cumulative = np.round(counts[::-1].cumsum()[::-1])
    at, at_or_above = margins.ranges() if "intensity_std" in field else np.full((2, 2, len(counts)), np.nan)
    shortfall = Shortfall.of(field, population)
    shortfall.announce()
    table = pd.DataFrame(
        {
            "degree": scale.degrees,
            "label": [scale.numeral(degree) for degree in scale.degrees],
            **_with_range("population", -np.diff(cumulative, append=0), at),
            **_with_range("cumulative_population", cumulative, at_or_above),
            "truncated": [shortfall.cuts(degree) for degree in scale.degrees],
        }
    )
    table.attrs = {"scale": scale.name, "raster": population.name, "notes": shortfall.notes}
    return table


def _with_range(name: str, count: Floats, ends: Floats) -> dict[str, pd.Series]:
    """The range is widened, if need be, to hold the count on the map itself."""
    columns = {name: count, f"{name}_low": np.minimum(ends[0], count), f"{name}_high": np.maximum(ends[1], count)}
    return {
        column: pd.Series(values.round()).astype("int64" if column == name else "Int64")
        for column, values in columns.items()
    }


def _inhabited_places(population: Raster, spacing_km: float) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Longitudes, latitudes and people, in batches. A cell wider than the spacing is divided evenly."""
    rows, columns = population.values.shape
    across = int(np.clip(round(population.cell_km / spacing_km), 1, _MOST_PIECES_ACROSS))
    down, along = (np.indices((across, across)).reshape(2, -1) + 0.5) / across
    rows_at_once = max(1, _POINTS_AT_ONCE // (max(columns, 1) * across**2))
    for first in range(0, rows, rows_at_once):
        strip = population.values[first : first + rows_at_once]
        row, column = np.nonzero(strip > 0)
        lon, lat = population.lonlat((first + row[:, None] + down).ravel(), (column[:, None] + along).ravel())
        people = np.repeat(strip[row, column].astype(float) / across**2, across**2)
        on_earth = np.isfinite(lon + lat)
        yield lon[on_earth], lat[on_earth], people[on_earth]


class Margins:
    """For each degree but the lowest, people by the number of deviations by which their intensity exceeds its foot."""

    def __init__(self, scale: Scale) -> None:
        self._feet = np.array(scale.degrees[1:]) - 0.5
        self._people = np.zeros((len(self._feet), len(_MARGINS)))

    def add(self, people: Floats, intensity: Floats, std: Floats) -> None:
        steps_in_a_degree = 1 / (np.maximum(std, _TINY) * _STEP)
        for tally, foot in zip(self._people, self._feet, strict=True):
            step = np.clip((intensity - foot) * steps_in_a_degree + len(_MARGINS) / 2, 0, len(_MARGINS) - 1)
            tally += np.bincount(step.astype(int), people, len(_MARGINS))

    def ranges(self) -> tuple[Floats, Floats]:
        """Rows of low and high, with a column for each degree: of people at that degree, and at that or more.

        The inner and outer limits of a zone may move in opposite ways, so its range joins the worst of both.
        """
        weaker, stronger = (self._reaching(ndtri(percentile / 100)) for percentile in PERCENTILES)
        low, high = weaker.min(axis=0), stronger.max(axis=0)
        above_low, above_high = np.append(low[1:], 0), np.append(high[1:], 0)
        return np.array([low - above_high, high - above_low]).clip(0), np.array([low, high])

    def _reaching(self, common_error: float) -> Floats:
        """People who reach each degree (columns) for each common share (rows). The error is in deviations."""
        left_to_local = _MARGINS + np.sqrt(_COMMON_SHARES) * common_error
        chance = ndtr(left_to_local / np.maximum(np.sqrt(1 - _COMMON_SHARES), _TINY))
        everyone = np.full(len(_COMMON_SHARES), self._people[0].sum())
        return np.column_stack([everyone, chance @ self._people.T])
