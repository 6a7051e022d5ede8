"""The stiffness of the ground, as Vs30 in m/s."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from isomap.arrays import Bools, Floats
from isomap.errors import warn
from isomap.geo.coastline import on_land
from isomap.geo.grid import Grid
from isomap.geo.raster import Raster
from isomap.relations.measures import possible_vs30

# isomap's own choice for ground of which nothing is known: between the stiff soil and the soft rock of towns.
USUAL_VS30 = 450.0

_FEWEST_FOR_TYPICAL = 5
# Coasts and lakes differ from one data set to another, so a raster may lack the rest of the land unremarked.
LEAST_SHARE_KNOWN = 0.9
_MOST_CELLS_ACROSS = 300


@dataclass(frozen=True, eq=False)
class Ground:
    """`given` is what the map is for. Where nothing says otherwise the ground is `typical`."""

    given: float | Raster | None
    typical: float
    # Of the stations' ground about the typical, in natural logarithms.
    spread: float

    @classmethod
    def of(cls, given: float | Raster | None, at_stations: Floats) -> Self:
        known = at_stations[np.isfinite(at_stations)]
        if len(known) < _FEWEST_FOR_TYPICAL:
            return cls(given, USUAL_VS30, 0.0)
        return cls(given, float(np.round(np.median(known), -1)), float(np.log(known).std()))

    @property
    def uniform(self) -> float:
        """The Vs30 of the whole map or, with a raster, of its gaps."""
        return self.given if isinstance(self.given, float) else self.typical

    def known_at(self, lon: Floats, lat: Floats) -> Floats:
        if isinstance(self.given, Raster):
            return possible_vs30(self.given.at(lon, lat))
        return np.full(len(lon), np.nan if self.given is None else self.given)

    def warn_of_gaps(self, grid: Grid, mapped: Bools) -> None:
        """Only land counts: a raster may well stop at the coast."""
        if not isinstance(self.given, Raster):
            return
        if (share := share_of_land(self.known_at, grid, mapped)) < LEAST_SHARE_KNOWN:
            warn(
                f"{self.given.name} gives the Vs30 of {share:.0%} of the land on the map. The rest is taken as "
                f"{self.typical:g} m/s. Check the raster's extent, or give --bounds."
            )

    def __str__(self) -> str:
        if isinstance(self.given, Raster):
            return f"Vs30 is from {self.given.name}, and {self.typical:g} m/s in its gaps."
        return f"Vs30 is taken as {self.uniform:g} m/s throughout."


def share_of_land(known_at: Callable[[Floats, Floats], Floats], grid: Grid, mapped: Bools) -> float:
    """The share of the mapped land at which a value is known; 1 if the map has no land."""
    some = slice(None, None, max(grid.shape) // _MOST_CELLS_ACROSS + 1)
    lon, lat = (np.broadcast_to(axis, mapped[some, some].shape)[mapped[some, some]] for axis in grid.lonlat(some, some))
    is_known = np.isfinite(known_at(lon, lat))
    if is_known.all() or not (is_land := on_land(grid.bounds, lon, lat)).any():
        return 1.0
    return float(is_known[is_land].mean())
