"""A job's ground motion: what is read for it, and what it adds to the result."""

from dataclasses import dataclass
from functools import partial
from typing import Self

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr

from isomap.errors import InputError, warn
from isomap.field.ground_motion import add_arias
from isomap.field.model import Model
from isomap.geo.grid import Bounds
from isomap.geo.origin import Origin
from isomap.geo.raster import Raster
from isomap.ingest.rasters import read_soil, read_vs30
from isomap.ingest.relation_table import read_relation
from isomap.job.inputs import InMemoryInputs
from isomap.job.settings import JobSettings
from isomap.motion.choice import MotionChoice
from isomap.motion.stations import Stations
from isomap.relations.curves import Relation
from isomap.relations.measures import MEASURES, require_vs30
from isomap.relations.scales import Scale
from isomap.sites.columns import RECORDED


@dataclass(frozen=True, eq=False)
class MotionInputs:
    choice: MotionChoice
    spectral: bool
    # ShakeMap's grid has columns for spectral acceleration, to be filled where they can be.
    spectral_if_possible: bool
    # None where no Arias intensity is wanted.
    soil: int | Raster | None
    vs30_is_from_slopes: bool = False

    @classmethod
    def load(
        cls,
        settings: JobSettings,
        in_memory: InMemoryInputs,
        region: Bounds,
        scale: Scale,
        origin: Origin | None,
        vs30_of_slopes: Raster | None = None,
    ) -> Self:
        relation: str | Relation | None = settings.relation
        if settings.relation and (settings.relation in in_memory or "relation" in settings.files()):
            relation = in_memory.or_read(settings.relation, lambda path: read_relation(path, scale.name), Relation)
        if settings.arias and origin is None and settings.kind == "map":
            raise InputError("--arias needs --epicentre and --magnitude, or --source. `isomap locate` estimates both.")
        vs30 = vs30_of_slopes or _load_vs30(settings, in_memory, region)
        choice = MotionChoice.of(
            settings.ground_motion, relation, scale, settings.equivalence, vs30, settings.motion_model
        )
        if choice.ground_motion == "table":
            choice.table_conversion().wanted(settings.spectral)
        soil = read_soil(settings.soil, region) if settings.arias else None
        return cls(choice, settings.spectral, "shakemap" in settings.format, soil, vs30_of_slopes is not None)

    def add_to(self, field: xr.Dataset, model: Model) -> xr.Dataset:
        if self.choice.vs30 is not None and not model.motion.uses_vs30:
            unused = "--elevation only shades the relief: its Vs30" if self.vs30_is_from_slopes else "--vs30"
            warn(
                f"{unused} is not used, since the motion is converted by a table. "
                "--ground-motion combined would use it."
            )
        field = model.motion.add_to(field, self._is_spectral(model))
        if self.soil is None or model.origin is None:
            return field
        return add_arias(field, model.origin, self.soil, self.choice.equivalence)

    def add_residuals(self, sites: gpd.GeoDataFrame, model: Model) -> gpd.GeoDataFrame:
        """The sites with each recording's prediction, made without it, and its residual in log10."""
        stations = Stations.of(sites)
        if not len(stations):
            return sites
        predicted = self._without_each(stations, model).reindex(range(len(sites))).set_axis(sites.index)
        columns = {}
        for measure in MEASURES:
            if measure in predicted and RECORDED[measure] in sites:
                residual = np.log10(sites[RECORDED[measure]].astype(float)) - predicted[measure]
                columns[f"{measure}_predicted"] = (10 ** predicted[measure]).where(residual.notna())
                columns[f"{measure}_residual"] = residual.round(3)
        return sites.assign(**columns)

    def _without_each(self, stations: Stations, model: Model) -> pd.DataFrame:
        """In log10, by the stations' positions among the sites."""
        spectral, motion = self._is_spectral(model), model.motion
        withheld = motion.withheld(spectral)
        if withheld is None:
            if (unaided := model.from_reports) is None:
                return pd.DataFrame()
            motion = motion if unaided is model else self.choice.table(unaided)
        unused = stations if withheld is None else stations.take(~np.isin(stations.rows, withheld.index))
        found = motion.predict(unused.lon, unused.lat, unused.vs30, spectral)
        predicted = pd.DataFrame({name: np.log10(found[name]) for name in MEASURES if name in found}, unused.rows)
        return pd.concat([withheld, predicted])

    def _is_spectral(self, model: Model) -> bool:
        return self.spectral or (self.spectral_if_possible and model.motion.has_spectral)


def _load_vs30(settings: JobSettings, in_memory: InMemoryInputs, region: Bounds) -> float | Raster | None:
    if settings.vs30 is None:
        return None
    if "vs30" in settings.files():
        return in_memory.or_read(settings.vs30, partial(read_vs30, region=region), Raster)
    if np.isnan(vs30 := float(settings.vs30)):
        raise InputError("--vs30 takes a number in m/s, or a raster.")
    return float(require_vs30(np.array([vs30]))[0])
