"""`fit`: a model of intensity, with the model of ground motion that suits what is known."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self, TypeVar, get_args

import numpy as np
import pandas as pd

from isomap.errors import InputError, choose, collect_warnings
from isomap.field.model import Model
from isomap.field.motion import TableMotion
from isomap.geo.origin import Origin
from isomap.geo.raster import Raster
from isomap.interpolate import methods
from isomap.interpolate.drawn.field import DrawnField
from isomap.interpolate.interpolator import Interpolator
from isomap.interpolate.validation import Z90
from isomap.interpolate.variogram import Variogram
from isomap.job.settings.motion import GroundMotion
from isomap.motion.combined import CombinedMotion
from isomap.motion.source_fit import strongest_place, vague_source
from isomap.motion.sources import UncertainSource
from isomap.motion.stations import Stations
from isomap.relations.curves import Relation
from isomap.relations.ground_motion import Conversion
from isomap.relations.regional import JMA_PGV
from isomap.relations.scales import DEFAULT_EQUIVALENCE, Scale
from isomap.source.consistency import warn_if_contradicted

M = TypeVar("M", bound=Model)

# The table `jma` has accelerations far below those recorded today, so the combined model leans on PGV alone.
_COMBINED_RELATIONS = {"jma": JMA_PGV}


def fit(
    sites: pd.DataFrame,
    method: str = "trend-kriging",
    *,
    origin: Origin | None = None,
    variogram: Variogram | str | None = None,
    without: Collection[str] = (),
    ground_motion: str = "auto",
    relation: str | Relation | None = None,
    equivalence: str = DEFAULT_EQUIVALENCE,
) -> Interpolator:
    """Fit a model of intensity and ground motion to the sites.

    Args:
        sites: From `read_sites`: reports, recordings or both.
        method: "trend-kriging", "kriging" or "natural-neighbour".
        origin: It anchors the trend of trend-kriging, which otherwise finds its own.
        variogram: For kriging: a `Variogram`, or the name of its model.
        without: What the default method's intensity should do without: any of "bounds", "slip-check",
            "instruments", "magnitude" and "gathering".
        ground_motion: "table" converts the intensity. "combined" joins it with the recordings and a model of the
            source. "auto" is "combined" for the default method, given recordings or a magnitude and no `relation`.
        relation: A name from `isomap relations`, or a table from `read_relation`. Default: the scale's usual one.
        equivalence: For intensities in MCS: "decanini1995" (MMI = 5/6 MCS) or "musson2010" (MMI = MCS).

    Returns:
        The model, with `predict`, `predict_motion` and `grid`. The motion is fitted when it is first asked for.

    >>> import isomap
    >>> sites = isomap.read_sites("data/lefkada_synthetic.csv")
    >>> round(float(fit(sites, "kriging").predict(20.71, 38.83).intensity))
    7
    >>> model = fit(sites, origin=isomap.Origin(20.58, 38.76, magnitude=6.4))
    >>> sorted(model.predict_motion(20.71, 38.83, vs30=300))
    ['pga', 'pga_std', 'pgv', 'pgv_std']
    """
    ground_motion = choose("ground motion", ground_motion, {name: name for name in get_args(GroundMotion)})
    model = methods.fit(sites, method, origin=origin, variogram=variogram, without=without, equivalence=equivalence)
    if origin is not None:
        warn_if_contradicted(origin, sites, equivalence)
    return MotionChoice.of(ground_motion, relation, model.scale, equivalence).for_sites(model, sites)


@dataclass(frozen=True, eq=False)
class MotionChoice:
    """What the user asked of the ground motion."""

    ground_motion: str
    conversion: Conversion
    # For the intensity that pulls the combined model.
    pulling: Conversion
    vs30: float | Raster | None = None

    @classmethod
    def of(
        cls,
        ground_motion: str,
        relation: str | Relation | None,
        scale: Scale,
        equivalence: str,
        vs30: float | Raster | None = None,
    ) -> Self:
        return cls(
            "table" if relation and ground_motion == "auto" else ground_motion,
            Conversion(relation, scale, equivalence),
            Conversion(relation or _COMBINED_RELATIONS.get(scale.name), scale, equivalence),
            vs30,
        )

    def for_sites(self, model: Interpolator, sites: pd.DataFrame) -> Interpolator:
        stations = Stations.of(sites, self.vs30 if isinstance(self.vs30, Raster) else None)
        has_magnitude = model.origin is not None and model.origin.magnitude is not None
        is_default = isinstance(model, DrawnField) or model.name.endswith(methods.DEFAULT_METHOD)
        if not self.combines(is_default and (has_magnitude or len(stations) > 0)):
            return self.with_table(model)
        finder = SourceFinder(model.origin, sites.copy(), self.conversion.equivalence)
        return model.with_motion(self.combined(finder, model, stations))

    def combined(self, finder: "SourceFinder", mapped: Interpolator | None, stations: Stations) -> CombinedMotion:
        return CombinedMotion(partial(finder.sources, stations, mapped), stations, mapped, self.pulling, self.vs30)

    def combines(self, by_default: bool) -> bool:
        return self.ground_motion == "combined" or (self.ground_motion == "auto" and by_default)

    def with_table(self, model: M) -> M:
        return model.with_motion(TableMotion(model.predict, self.conversion))


@dataclass(frozen=True, eq=False)
class SourceFinder:
    """The given origin, with an estimate of whatever it lacks. The recordings refine that later."""

    given: Origin | None
    sites: pd.DataFrame
    equivalence: str

    def sources(self, stations: Stations, mapped: Interpolator | None) -> list[UncertainSource]:
        """`mapped` serves where there are no stations, and the reports cannot be located."""
        given = self.given
        if given is not None and given.magnitude is not None:
            return [UncertainSource(given)]
        found = self._located
        if found is None and mapped is not None and not len(stations):
            found = vague_source(mapped.centre, *mapped.plane.to_lonlat(mapped.observations.points))
        found = found or vague_source(strongest_place(stations), stations.lon, stations.lat)
        if given is None:
            return [found]
        has_depth = given.depth_km is not None or given.setting is not None
        depth_km = given.depth_km if has_depth else found.origin.depth_km
        origin = replace(given, magnitude=found.origin.magnitude, depth_km=depth_km)
        return [UncertainSource(origin, 0.0, 0.0 if has_depth else found.log_depth_std, found.magnitude_std)]

    @cached_property
    def _located(self) -> UncertainSource | None:
        """None where the reports are too few. Any doubt that `locate` would warn of is in the deviations."""
        from isomap.source.locating.twins import of_one_earthquake
        from isomap.source.location import locate

        try:
            sites = of_one_earthquake(self.sites)
            with collect_warnings():
                found = locate(sites, equivalence=self.equivalence)
        except InputError:
            return None
        shallowest, deepest = np.log(found.depth_interval)
        log_depth_std = float(deepest - shallowest) / (2 * Z90)
        return UncertainSource(found.origin, found.epicentre_std_km, log_depth_std, found.magnitude_std)
