"""What `--elevation` gives a job: the Vs30 of its slopes, and the relief of its map."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
import xarray as xr
from scipy.ndimage import grey_erosion

from isomap.errors import InputError, warn
from isomap.field.dataset import grid_of, south_up
from isomap.geo.grid import Bounds
from isomap.geo.origin import Origin
from isomap.geo.raster import Raster
from isomap.geo.terrain import Terrain
from isomap.ingest.elevation import read_elevation
from isomap.job.inputs import InMemoryInputs
from isomap.job.settings import JobSettings
from isomap.motion.ground import LEAST_SHARE_KNOWN, share_of_land
from isomap.relations.setting import tectonics_of
from isomap.relations.slope_vs30 import WATER_VS30, vs30_from_slope

# 30 arc-seconds are 0.93 km. Larger cells smooth the slopes, and would make all ground too soft.
_COARSEST_FOR_SLOPES_KM = 1.2
_ROWS_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class TerrainInputs:
    terrain: Terrain
    # None where the terrain only shades.
    vs30: Raster | None

    @classmethod
    def load(cls, settings: JobSettings, in_memory: InMemoryInputs, region: Bounds, source: Origin) -> Self:
        """`source` is the origin, or else stands at the middle of the sites. Its crust decides what a slope means."""
        assert settings.elevation is not None
        terrain = in_memory.or_read(settings.elevation, partial(read_elevation, region=region))
        if settings.vs30 is not None:
            return cls(terrain, None)
        if terrain.given_cell_km > _COARSEST_FOR_SLOPES_KM:
            warn(
                f"{terrain.heights.name} only shades the relief: its cells of {terrain.given_cell_km:.2g} km are too "
                "coarse for slopes. For Vs30, give one with cells of 30 arc-seconds (1 km) or less."
            )
            return cls(terrain, None)
        return cls(terrain, vs30_of(terrain, tectonics_of(source).stable))

    def relief_of(self, field: xr.Dataset) -> Raster:
        """It refuses a raster that misses the map, and warns of gaps unless those of its Vs30 are reported."""
        field, heights = south_up(field), self.terrain.heights
        grid = grid_of(field)
        share = share_of_land(heights.at, grid, np.isfinite(field["intensity"].to_numpy()))
        if share == 0:
            raise InputError(
                f"{heights.name}: it has no heights for the land on the map. Give one that covers the place."
            )
        gives_vs30 = self.vs30 is not None and "vs30" in field
        if share < LEAST_SHARE_KNOWN and not gives_vs30:
            warn(
                f"{heights.name} gives the heights of {share:.0%} of the land on the map, and the rest is not shaded. "
                "Check the raster's extent, or give --bounds."
            )
        return self.terrain.relief(grid.bounds)


def vs30_of(terrain: Terrain, stable: float) -> Raster:
    """A cell with no slope takes the softest of its neighbours, lest a town on the coast be mapped as the sea."""
    slopes = terrain.slopes()
    vs30 = np.empty_like(slopes.values)
    for top in range(0, len(vs30), _ROWS_AT_ONCE):
        vs30[top : top + _ROWS_AT_ONCE] = vs30_from_slope(slopes.values[top : top + _ROWS_AT_ONCE], stable)
    softest_near = grey_erosion(np.nan_to_num(vs30, nan=np.inf), size=3)
    np.copyto(vs30, softest_near, where=np.isnan(vs30) & np.isfinite(softest_near))
    vs30[np.isnan(vs30) & terrain.is_water()] = WATER_VS30
    return replace(slopes, name=f"{slopes.name}'s slope", values=vs30, unit="m/s")
