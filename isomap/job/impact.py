"""A job's people and assets: what is read for them, and what they add to its result."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import geopandas as gpd
import pandas as pd
import xarray as xr

from isomap.errors import InputError
from isomap.export.content import ReportTable
from isomap.export.impact import assets_table, exposure_table
from isomap.geo.grid import Bounds
from isomap.geo.raster import Raster
from isomap.impact.assets import add_shaking
from isomap.impact.exposure import count_people
from isomap.ingest.assets import read_assets
from isomap.ingest.rasters import read_population
from isomap.job.inputs import InMemoryInputs
from isomap.job.settings import JobSettings


class Impact(NamedTuple):
    exposure: pd.DataFrame | None
    features: dict[str, gpd.GeoDataFrame]
    tables: list[ReportTable]


@dataclass(frozen=True, eq=False)
class ImpactInputs:
    population: Raster | None
    assets: gpd.GeoDataFrame | None
    # Everyone lives on land, so `--mask land` could only lose those whose cells straddle the coast.
    counts_beyond_mask: bool

    @classmethod
    def load(cls, settings: JobSettings, in_memory: InMemoryInputs, region: Bounds) -> Self:
        population = assets = None
        if settings.population is not None:
            population = in_memory.or_read(settings.population, lambda path: read_population(path, region))
        if settings.assets is not None:
            source = in_memory.or_read(settings.assets, str, pd.DataFrame)
            assets = read_assets(source, settings.assets_layer, settings.assets_crs)
        elif settings.assets_layer or settings.assets_crs:
            raise InputError("--assets-layer and --assets-crs need --assets beside them.")
        return cls(population, assets, counts_beyond_mask=settings.mask == "land")

    def on(self, field: xr.Dataset, unmasked: xr.Dataset) -> Impact:
        exposure, features, tables = None, {}, []
        if self.population is not None:
            exposure = count_people(unmasked if self.counts_beyond_mask else field, self.population)
            tables.append(exposure_table(exposure))
        if self.assets is not None:
            features["assets"] = add_shaking(self.assets, field)
            tables.append(assets_table(features["assets"]))
        return Impact(exposure, features, tables)


def describe_exposure(exposure: pd.DataFrame | None) -> dict[str, Any] | None:
    """As plain values, for run.json and a pipeline's catalogue."""
    if exposure is None:
        return None
    return {"rows": exposure.astype(object).where(exposure.notna(), None).to_dict("records"), **exposure.attrs}
