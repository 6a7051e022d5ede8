"""One earthquake's finished map, read at any places, and what may lie beyond its edge."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
import shapely

from isomap.arrays import Bools, Floats
from isomap.field.ground_motion import chance_of_reaching
from isomap.geo.grid import Grid
from isomap.geo.plane import LocalPlane, length, wrap_longitude
from isomap.history.earthquakes import Earthquake
from isomap.impact.sampling import sample_layers
from isomap.intensity.decay import SPREADING
from isomap.relations.scales import Scale, equivalent

# In degrees for a decade of distance: the least by which Atkinson et al. 2014 (east) falls from 100 to 300 km.
_STABLE_SPREADING = 2.0
_DEPTH_KM = 10
_SECTORS = 24
# Further below a degree than this many deviations, the chance of reaching it is under one in 30,000.
_NEGLIGIBLE_STDS = 4


class Values(NamedTuple):
    """NaN where the map has none. So is `std` throughout, for a method that gives none."""

    intensity: Floats
    std: Floats
    pga: Floats
    pgv: Floats

    def chances(self, degrees: Sequence[int]) -> Floats:
        """Of reaching each degree. A map with no deviation gives 0 or 1."""
        std = np.nan_to_num(self.std)
        chances = np.zeros((len(degrees), len(std)), dtype=np.float32)
        for chance, degree in zip(chances, degrees, strict=True):
            near = self.intensity + _NEGLIGIBLE_STDS * std >= degree - 0.5
            chance[near] = chance_of_reaching(degree, self.intensity[near], std[near])
        return chances


@dataclass(frozen=True, eq=False)
class Shaking:
    earthquake: Earthquake
    grid: Grid
    layers: Values
    # In degrees: the ground that its data do not hold.
    extrapolated: shapely.Geometry
    # With lon, lat, name, status and intensity, which is NaN for a site with no degree.
    sites: pd.DataFrame

    def on_scale(self, scale: Scale, equivalence: str) -> Self:
        if scale == self.earthquake.scale:
            return self

        def converted(intensity: Floats) -> Floats:
            return equivalent(intensity, self.earthquake.scale, scale, equivalence)

        intensity, std = self.layers.intensity, self.layers.std
        spread = (converted(intensity + std) - converted(intensity - std)) / 2
        return replace(
            self,
            layers=self.layers._replace(intensity=scale.clip(converted(intensity)), std=spread),
            sites=self.sites.assign(intensity=scale.clip(converted(self.sites.intensity))),
        )

    def at(self, lon: Floats, lat: Floats) -> Values:
        return Values(*sample_layers(self.grid, self.layers, lon, lat))

    def rests_on_prediction(self, lon: Floats, lat: Floats) -> Bools:
        if self.earthquake.is_predicted:
            return np.ones(len(lon), dtype=bool)
        shapely.prepare(self.extrapolated)
        return np.asarray(shapely.intersects_xy(self.extrapolated, wrap_longitude(lon), lat))

    def ceiling(self, lon: Floats, lat: Floats) -> Floats:
        """The most that the earthquake is likely to have reached at places beyond its map; NaN on the map.

        The intensity at the edge is carried outwards by Kövesligethy's spreading, I = level - 3 log10 R. That leaves
        out absorption, and so errs upwards. In a stable continent the 3 is a 2.
        """
        azimuth, spreading = self._polar(lon, lat)
        level = np.interp(azimuth, *self._levels, period=2 * np.pi)
        return np.where(np.isnan(self.grid.sample(self.layers.intensity, lon, lat)), level - spreading, np.nan)

    @cached_property
    def _levels(self) -> tuple[Floats, Floats]:
        """The middles of the sectors in which the map has an edge, and the median level along that."""
        mapped = np.isfinite(self.layers.intensity)
        inner = np.pad(mapped[:-2, 1:-1] & mapped[2:, 1:-1] & mapped[1:-1, :-2] & mapped[1:-1, 2:], 1)
        row, column = np.nonzero(mapped & ~inner)
        azimuth, spreading = self._polar(*self.grid.lonlat_at(row, column))
        width = 2 * np.pi / _SECTORS
        levels = pd.Series(self.layers.intensity[row, column] + spreading).groupby(azimuth // width).median()
        return (levels.index.to_numpy() + 0.5) * width, levels.to_numpy()

    def _polar(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        points = LocalPlane(self.earthquake.lon, self.earthquake.lat).to_km(lon, lat)
        spreading = np.interp(self.earthquake.stable, (0, 1), (SPREADING[0], _STABLE_SPREADING))
        return np.arctan2(points[..., 0], points[..., 1]), spreading * np.log10(np.hypot(length(points), _DEPTH_KM))
