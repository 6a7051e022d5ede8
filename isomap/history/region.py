"""The strongest shaking of a region, cell by cell."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
import xarray as xr

from isomap.arrays import Floats, Ints
from isomap.contour.extrapolation import region_where
from isomap.field.dataset import empty_field, with_layer
from isomap.geo.grid import Bounds, Grid, round_down
from isomap.history.earthquakes import Earthquake
from isomap.history.shaking import Shaking, Values
from isomap.history.strongest import Strongest, may_be_higher
from isomap.relations.measures import MEASURE_TABLE, PEAKS
from isomap.relations.scales import Scale

METHOD = "history"
CITATION = "The highest value of the earthquakes' own maps"
STRONGEST_EVENT = "strongest_event"
_MOST_DEFAULT_CELLS = 1200**2
# What lies beyond the maps is smooth, and is worked out on a lattice of about this many nodes.
_CEILING_NODES = 200**2


def default_resolution_km(earthquakes: Sequence[Earthquake], region: Bounds) -> float:
    """That of the finest map, unless the grid would be too large."""
    finest_possible = round_down(1.3 * math.sqrt(math.prod(region.size_km) / _MOST_DEFAULT_CELLS), (1.5, 2, 3, 5))
    return max(min(each.resolution_km for each in earthquakes), finest_possible)


class OnRegion(NamedTuple):
    """One earthquake, in the cells that its map reaches."""

    cells: Ints
    values: Values
    chances: Floats
    ceiling: Floats


class RegionHistory:
    def __init__(self, grid: Grid, degrees: Sequence[int]) -> None:
        self.grid, self._lonlat = grid, grid.lonlat()
        self._strongest = Strongest(math.prod(grid.shape), degrees)
        stride = math.ceil(math.sqrt(math.prod(grid.shape) / _CEILING_NODES))
        rows, columns = (np.linspace(axis[0], axis[-1], max(2, len(axis) // stride)) for axis in (grid.y, grid.x))
        self._lattice = Grid(columns, rows, grid.crs)
        self._nodes = np.broadcast_arrays(*self._lattice.lonlat())
        self._ceiling = np.full(self._lattice.shape, np.nan)

    def read(self, shaking: Shaking) -> OnRegion:
        """It changes nothing, so that threads may read several earthquakes at once."""
        cells = np.flatnonzero(shaking.grid.bounds.holds(*self._lonlat))
        values = shaking.at(*self._places_of(cells))
        return OnRegion(cells, values, values.chances(self._strongest.degrees), shaking.ceiling(*self._nodes))

    def add(self, number: int, shaking: Shaking, read: OnRegion) -> None:
        won = self._strongest.add(number, read.cells, read.values, read.chances)
        self._strongest.is_predicted[won] = shaking.rests_on_prediction(*self._places_of(won))
        self._ceiling = np.fmax(self._ceiling, read.ceiling)

    def field(self, scale: Scale, resolution_km: float, earthquakes: Sequence[Earthquake]) -> xr.Dataset:
        strongest, about = self._strongest, {"scale": scale.name, "method": METHOD, "references": CITATION}
        field = empty_field(self.grid, {**about, "resolution_km": resolution_km})

        def add(name: str, values: Floats, long_name: str, units: str = "1", **tags: Any) -> None:
            nonlocal field
            field = with_layer(field, name, values.reshape(self.grid.shape), long_name, units, **tags)

        add("intensity", strongest.values.intensity, f"Highest intensity ({scale.label})", **about)
        if np.isfinite(strongest.values.std).any():
            add("intensity_std", strongest.values.std, "Standard deviation of that earthquake's intensity")
        for name in PEAKS:
            measure = MEASURE_TABLE[name]
            tags = {"ground_motion": METHOD, "relation": "the highest of all the maps", "references": ""}
            tags["comment"] = "The highest that any of the maps has, each by its own model"
            add(name, getattr(strongest.values, name), f"Highest {measure.title.lower()}", measure.unit, **tags)
        winners = np.unique(strongest.event[strongest.event > 0])
        meanings = " ".join("_".join(earthquakes[number - 1].name.split()) for number in winners)
        flags: dict[str, Any] = {"flag_values": winners.astype(np.float32), "flag_meanings": meanings}
        add(STRONGEST_EVENT, np.where(strongest.event > 0, strongest.event, np.nan), "Strongest earthquake", **flags)
        for (name, count), degree in zip(strongest.counts_by_name().items(), strongest.degrees, strict=False):
            add(name, count, f"Expected number of earthquakes that reached {scale.numeral(degree)}")
        return field

    def predicted(self) -> shapely.Geometry:
        """Where the maximum rests on a prediction, and not on data."""
        is_held = ~self._strongest.is_predicted & (self._strongest.event > 0)
        return region_where(~is_held.reshape(self.grid.shape), self.grid)

    def incomplete(self) -> shapely.Geometry:
        """Where the maximum may be that of an earthquake whose map does not reach so far."""
        highest = self.grid.sample(self._strongest.values.intensity.reshape(self.grid.shape), *self._nodes)
        return region_where(may_be_higher(highest, self._ceiling), self._lattice)

    def _places_of(self, cells: Ints) -> tuple[Floats, Floats]:
        row, column = np.divmod(cells, self.grid.shape[1])
        lon, lat = (np.broadcast_to(axis, self.grid.shape)[row, column] for axis in self._lonlat)
        return lon, lat
