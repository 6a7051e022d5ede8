"""What cuts a count of people short: the edge of the map, the edge of the raster, and land for which it has no data."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import xarray as xr

from isomap.arrays import Floats
from isomap.errors import warn
from isomap.field.dataset import grid_of
from isomap.geo.coastline import on_land
from isomap.geo.grid import Grid
from isomap.geo.raster import Raster
from isomap.relations.scales import SCALES, Scale, equivalent, scale_named

# Nearly every map ends inside some weak zone, so the edge is warned of only from this degree of MMI up.
_WARNED_FROM_MMI = 5
# Coasts and lakes differ from one data set to another, so a zone may lack data for this share of its land unremarked.
_USUAL_GAPS = 0.25
_FEWEST_GAP_CELLS = 10
_MOST_CELLS_ACROSS = 1000


class Cut(NamedTuple):
    degrees: frozenset[int]
    note: str
    is_warned_of: bool = True


@dataclass(frozen=True)
class Shortfall:
    found: tuple[Cut, ...]

    @classmethod
    def of(cls, field: xr.Dataset, population: Raster) -> Self:
        scale, grid, intensity = scale_named(field.attrs["scale"]), grid_of(field), field["intensity"].to_numpy()
        return cls((_by_map_edge(intensity, scale), *_by_raster(intensity, grid, scale, population)))

    def cuts(self, degree: int) -> bool:
        return any(degree in cut.degrees for cut in self.found)

    @property
    def notes(self) -> list[str]:
        return [cut.note for cut in self.found]

    def announce(self) -> None:
        for cut in self.found:
            if cut.is_warned_of:
                warn(cut.note)


def _by_map_edge(intensity: Floats, scale: Scale) -> Cut:
    mapped = np.pad(np.isfinite(intensity), 1)
    surrounded = mapped[:-2, 1:-1] & mapped[2:, 1:-1] & mapped[1:-1, :-2] & mapped[1:-1, 2:]
    highest = float(np.nanmax(intensity[~surrounded]))
    degree = int(scale.degree_of(highest))
    note = (
        f"The intensity reaches {highest:.1f} on the edge of the map, which cuts short the count of people at "
        f"{scale.numeral(degree)} and below."
    )
    matters = bool(equivalent(degree, scale, SCALES["mmi"]) >= _WARNED_FROM_MMI)
    return Cut(frozenset(range(scale.lowest, degree + 1)), note, matters)


def _by_raster(intensity: Floats, grid: Grid, scale: Scale, population: Raster) -> Iterator[Cut]:
    """Only land counts: a raster may well stop at the coast."""
    some = slice(None, None, max(grid.shape) // _MOST_CELLS_ACROSS + 1)
    mapped = np.isfinite(intensity[some, some])
    lon, lat = (np.broadcast_to(axis, mapped.shape)[mapped] for axis in grid.lonlat(some, some))
    degree = scale.degree_of(intensity[some, some][mapped])
    blank = np.isnan(population.at(lon, lat))
    if not blank.any():
        return
    is_land, covered = on_land(grid.bounds, lon, lat), population.covers(lon, lat)
    if (beyond := degree[is_land & ~covered]).size:
        note = (
            f"{population.name} ends inside the map, where the intensity on land reaches "
            f"{scale.numeral(int(beyond.max()))}. The raster's edge cuts short the count of people at that degree "
            "and below."
        )
        yield Cut(frozenset(range(scale.lowest, beyond.max() + 1)), note)
    land, gaps = (
        np.bincount(degree[is_land & where], minlength=scale.highest + 1) for where in (True, covered & blank)
    )
    if gappy := np.flatnonzero((gaps > _USUAL_GAPS * land) & (gaps >= _FEWEST_GAP_CELLS)).tolist():
        note = (
            f"{population.name} has no data for {gaps[gappy].sum() / land[gappy].sum():.0%} of the land at "
            f"{', '.join(map(scale.numeral, gappy))}. If people live there, as beyond a border, the count is cut short."
        )
        yield Cut(frozenset(gappy), note)
