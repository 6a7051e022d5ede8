"""Which model of ground motion a model of intensity gets. This is the only place that decides."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import pandas as pd

from isomap.errors import choose
from isomap.field.model import Model
from isomap.field.motion import MotionModel, TableMotion
from isomap.geo.raster import Raster
from isomap.motion.combined import CombinedMotion
from isomap.motion.sources import UncertainSource
from isomap.motion.stations import Stations
from isomap.relations.curves import Relation
from isomap.relations.ground_motion import RELATIONS, Conversion, usual_relation
from isomap.relations.regional import JMA_PGV
from isomap.relations.scales import DEFAULT_EQUIVALENCE, Scale

# The table `jma` has accelerations far below those recorded today, so the combined model leans on PGV alone.
_COMBINED_RELATIONS = {"jma": JMA_PGV}


@dataclass(frozen=True, eq=False)
class MotionChoice:
    """What the user asked of the ground motion."""

    # "auto", "table" or "combined".
    ground_motion: str
    # None is the usual one for the scale and the region.
    relation: Relation | None
    scale: Scale
    equivalence: str
    vs30: float | Raster | None = None
    motion_model: str = "auto"

    @classmethod
    def of(
        cls,
        ground_motion: str,
        relation: str | Relation | None,
        scale: Scale,
        equivalence: str = DEFAULT_EQUIVALENCE,
        vs30: float | Raster | None = None,
        motion_model: str = "auto",
    ) -> Self:
        ground_motion = choose("ground motion", ground_motion, {name: name for name in ("auto", "table", "combined")})
        ground_motion = "table" if relation and ground_motion == "auto" else ground_motion
        named = choose("relation", relation, RELATIONS) if relation and isinstance(relation, str) else relation or None
        return cls(ground_motion, named, scale, equivalence, vs30, motion_model)

    def table_conversion(self, model: Model | None = None) -> Conversion:
        """For the region of this model."""
        stable = 0.0 if model is None else model.tectonics.stable
        return Conversion(self.relation or usual_relation(self.scale, stable), self.scale, self.equivalence)

    def combined_conversion(self, model: Model | None = None) -> Conversion:
        if self.relation is None and self.scale.name in _COMBINED_RELATIONS:
            return Conversion(_COMBINED_RELATIONS[self.scale.name], self.scale, self.equivalence)
        return self.table_conversion(model)

    def stations_of(self, sites: pd.DataFrame | None) -> Stations:
        return Stations.of(sites, self.vs30 if isinstance(self.vs30, Raster) else None)

    def combines(self, model: Model, stations: Stations) -> bool:
        by_default = model.suits_combined_motion and bool(model.known_sources or len(stations))
        return self.ground_motion == "combined" or (self.ground_motion == "auto" and by_default)

    def motion_for(
        self, model: Model, stations: Stations | None = None, estimated: UncertainSource | None = None
    ) -> MotionModel:
        """The combined model needs a source: the model's own or, where that has no magnitude, one `estimated`."""
        stations = Stations.of(None) if stations is None else stations
        if not self.combines(model, stations):
            return self.table(model)
        sources = [estimated] if estimated else [UncertainSource(origin) for origin in model.known_sources]
        return self.combined(sources, stations, model if model.informs_motion else None)

    def table(self, model: Model) -> TableMotion:
        return TableMotion(model.predict, self.table_conversion(model))

    def combined(self, sources: Sequence[UncertainSource], stations: Stations, model: Model | None) -> CombinedMotion:
        sources = [replace(source, motion_model=self.motion_model) for source in sources]
        return CombinedMotion(sources, stations, model, self.combined_conversion(model), self.vs30)
