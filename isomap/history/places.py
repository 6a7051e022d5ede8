"""The record of each place: a row for every earthquake felt there, and its strongest shaking."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy.special import ndtri

from isomap.arrays import Floats, Ints
from isomap.geo.grid import Grid
from isomap.history.earthquakes import Earthquake
from isomap.history.observed import SiteFinder
from isomap.history.shaking import Shaking, Values
from isomap.history.strongest import Strongest, may_be_higher
from isomap.impact.assets import to_five_digits
from isomap.impact.probes import Probes, Shapes, in_batches, probes_of
from isomap.relations.scales import Scale

LIKELY_ERROR = "likely error"
_INTERVAL_STDS = ndtri(0.95)


class OnPlaces(NamedTuple):
    """One earthquake. `rows` are by the position of the place, and `values` go with them."""

    rows: pd.DataFrame
    values: Values
    ceiling: Floats


class PlaceHistories:
    """A line or a polygon has the mean over its mapped part, and `intensity_max` the highest."""

    def __init__(self, shapes: Shapes, grid: Grid, scale: Scale, degrees: Sequence[int], within_km: float) -> None:
        """The shapes are in degrees. They are read about as finely as the grid."""
        self._scale, self._probes, self._sites = scale, _probes(shapes, grid), SiteFinder(shapes, within_km)
        self._has_extent = bool((shapely.get_num_coordinates(shapes) > 1).any())
        self._strongest = Strongest(len(shapes), degrees)
        self._highest_anywhere, self._ceiling, self._highest_observed = np.full((3, len(shapes)), np.nan)
        self._ceiling_event, self._observed_event, self._felt = np.zeros((3, len(shapes)), dtype=int)
        inner = shapely.point_on_surface(np.where(shapely.is_empty(shapes), np.array(None), shapes))
        self._lon, self._lat = np.nan_to_num([shapely.get_x(inner), shapely.get_y(inner)])

    def read(self, shaking: Shaking) -> OnPlaces:
        """It changes nothing, so that threads may read several earthquakes at once."""
        probes, scale = self._probes, self._scale
        reached = shaking.grid.bounds.holds(probes.lon, probes.lat)
        near = Probes(
            probes.owner[reached], probes.lon[reached], probes.lat[reached], probes.weight[reached], probes.framed
        )
        probed = shaking.at(near.lon, near.lat)
        means, highest = Values(*map(near.mean, probed)), near.maximum(probed.intensity)
        observed = self._sites.observed(shaking.sites)
        places = np.union1d(np.flatnonzero(np.isfinite(means.intensity)), observed.index).astype(int)
        values = Values(*(each[places] for each in means))

        # The interval is of the degree that the place would have been given, and so is wider than the field's.
        half_width = _INTERVAL_STDS * np.hypot(values.std, shaking.earthquake.site_std)
        columns = {
            "intensity": values.intensity,
            "intensity_std": values.std,
            "intensity_low": scale.clip(values.intensity - half_width),
            "intensity_high": scale.clip(values.intensity + half_width),
        }
        if self._has_extent:
            everywhere = np.full(len(reached), np.nan)
            everywhere[reached] = probed.intensity
            columns |= {"intensity_max": highest[places], "share_mapped": probes.share_known(everywhere)[places]}
        rows = pd.DataFrame(columns, places).round(2)
        is_predicted = shaking.rests_on_prediction(self._lon[places], self._lat[places])
        basis = np.where(is_predicted, "predicted" if shaking.earthquake.is_predicted else "extrapolated", "data")
        rows = rows.assign(pga=to_five_digits(values.pga), pgv=to_five_digits(values.pgv))
        rows["basis"] = np.where(np.isnan(values.intensity), "beyond the map", basis)
        ceiling = np.where(np.isnan(means.intensity), shaking.ceiling(self._lon, self._lat), np.nan)
        return OnPlaces(rows.join(observed), values, ceiling)

    def add(self, number: int, read: OnPlaces) -> pd.DataFrame:
        """Return its rows: those of the places where it was felt, or where something was observed."""
        rows, places = read.rows, read.rows.index.to_numpy(int)
        won = self._strongest.add(number, places, read.values, read.values.chances(self._strongest.degrees))
        self._strongest.is_predicted[won] = rows.basis[won] != "data"
        highest = rows.get("intensity_max", rows.intensity)
        self._highest_anywhere[places] = np.fmax(self._highest_anywhere[places], highest)
        _raise_to(self._ceiling, self._ceiling_event, np.arange(len(read.ceiling)), read.ceiling, number)
        sound = rows.observed.where(rows.observed_status != LIKELY_ERROR).to_numpy(float)
        _raise_to(self._highest_observed, self._observed_event, places, sound, number)
        is_felt = highest >= self._scale.lowest + 0.5
        self._felt[places] += is_felt
        return rows[is_felt | rows.observed_status.notna()]

    def summary(self, earthquakes: Sequence[Earthquake]) -> pd.DataFrame:
        """A row for each place."""
        strongest, intensity = self._strongest, self._strongest.values.intensity.astype(float)
        names = np.array([None, *(each.name for each in earthquakes)], dtype=object)
        dates = np.array([None, *(each.date and str(each.date) for each in earthquakes)], dtype=object)
        is_mapped = np.isfinite(intensity)
        is_incomplete = may_be_higher(np.fmax(intensity, self._scale.felt_from), self._ceiling)
        table = {
            "degree": pd.Series(self._scale.degree_of(np.nan_to_num(intensity)), dtype="Int64").where(is_mapped),
            "intensity": intensity.round(2),
            "intensity_std": strongest.values.std.astype(float).round(2),
            **({"intensity_max": self._highest_anywhere} if self._has_extent else {}),
            "event": names[strongest.event],
            "date": dates[strongest.event],
            "extrapolated": pd.Series(strongest.is_predicted, dtype="boolean").where(is_mapped),
            "may_be_higher_in": names[np.where(is_incomplete, self._ceiling_event, 0)],
            "pga": to_five_digits(strongest.values.pga.astype(float)),
            "pgv": to_five_digits(strongest.values.pgv.astype(float)),
            "felt_count": self._felt,
            **{name: count.astype(float).round(3) for name, count in strongest.counts_by_name().items()},
            "observed_max": self._highest_observed,
            "observed_event": names[self._observed_event],
            "observed_date": dates[self._observed_event],
        }
        return pd.DataFrame(table)


def _raise_to(highest: Floats, event: Ints, places: Ints, values: Floats, number: int) -> None:
    wins = np.isfinite(values) & ~(values <= highest[places])
    highest[places[wins]], event[places[wins]] = values[wins], number


def _probes(shapes: Shapes, grid: Grid) -> Probes:
    """Every earthquake is read at them, so those of one feature that share a cell are merged."""
    merged, first = [], 0
    for batch in in_batches(shapes):
        probes = probes_of(batch, grid)
        row, column, _ = grid.cells(probes.lon, probes.lat)
        cell, group = np.unique((probes.owner * grid.shape[0] + row) * grid.shape[1] + column, return_inverse=True)
        weight = np.bincount(group, probes.weight)
        lon, lat = (np.bincount(group, probes.weight * axis) / weight for axis in (probes.lon, probes.lat))
        merged.append((first + cell // np.prod(grid.shape), lon, lat, weight, probes.framed))
        first += len(batch)
    return Probes(*map(np.concatenate, zip(*merged, strict=True)))
