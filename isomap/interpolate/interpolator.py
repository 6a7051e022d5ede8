"""What the models fitted to sites share."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from isomap.arrays import Bools, Floats
from isomap.errors import counted
from isomap.field.model import Model, Prediction
from isomap.geo.grid import Bounds
from isomap.geo.origin import Origin
from isomap.intensity.evidence import OtherEvidence
from isomap.interpolate.semivariance import Semivariance
from isomap.interpolate.support import Support, contains
from isomap.sites.observations import Observations

# That a map needs, unless its source can make one alone.
FEWEST_PLACES = 3


@dataclass(frozen=True, eq=False)
class Interpolator(Model):
    observations: Observations
    evidence: OtherEvidence | None = field(default=None, kw_only=True)
    # Where instruments shaped the field beside reports: the model without them, or what fits it when it is needed.
    refit_from_reports: "Interpolator | Callable[[], Interpolator] | None" = field(default=None, kw_only=True)
    is_observed: ClassVar[bool] = True
    _bridges_all_gaps: ClassVar[bool] = False
    # Whether the source shapes the field, which then means something there.
    _follows_the_source: ClassVar[bool] = False

    @staticmethod
    def basics(name: str, citation: str, observations: Observations, origin: Origin | None) -> dict[str, Any]:
        on = {"plane": observations.plane, "scale": observations.scale, "observations": observations}
        return {"name": name, "citation": citation, "origin": origin, **on}

    @cached_property
    def from_reports(self) -> "Interpolator | None":
        """The same model fitted without the instruments; None where there is nothing else."""
        if self.observations.instrumental.any():
            return None
        refit = self.refit_from_reports
        return refit() if callable(refit) else refit or self

    @property
    def data_points(self) -> Floats:
        return np.vstack([self.observations.points, *([self.evidence.other_points] if self.evidence else [])])

    @property
    def is_instrumental(self) -> bool:
        return bool(self.observations.instrumental.any())

    @property
    def is_predicted(self) -> bool:
        return not len(self.observations)

    @property
    def leans_on_scenario(self) -> bool:
        return False

    @property
    def selection_chance(self) -> float:
        """That only the strongest shaking was recorded, where the model allows for it."""
        return 0.0

    @property
    def remarks(self) -> list[str]:
        lone = self.support.lone_count
        remarks = ["allowing that only the strongest shaking was recorded"] if self.selection_chance > 0.5 else []
        return remarks + ([counted(lone, "lone far report")] if lone else [])

    @abstractmethod
    def withheld(self) -> Floats:
        """The intensity at each observation, from the other places alone, with the parameters as fitted."""

    def semivariance(self) -> Semivariance:
        return Semivariance.of("the intensities", self.observations, self.observations.intensity)

    @property
    def centre(self) -> tuple[float, float]:
        if self.origin:
            return super().centre
        lon, lat = self.plane.to_lonlat(self.observations.peak)
        return float(lon), float(lat)

    @property
    def highest_observed(self) -> float | None:
        return self.evidence.highest(self.observations) if self.evidence and not self.is_predicted else None

    @cached_property
    def support(self) -> Support:
        others = self.evidence.other_points if self.evidence else np.empty((0, 2))
        source = self.plane.to_km(*self.centre) if self.origin and self._follows_the_source else None
        return Support.of(self.observations.points, self.observations.peak, self._bridges_all_gaps, others, source)

    @property
    def bounds(self) -> Bounds:
        return Bounds.enclosing(self.support.outline, self.plane)

    @property
    def _peak_width_km(self) -> float:
        return max(4 * self.observations.peak_radius_km, 5)

    def _supports(self, points_km: Floats, own_frame: bool) -> Bools:
        region = self.support.felt if own_frame else self.support.everywhere
        return contains(region, points_km)


@dataclass(frozen=True, eq=False)
class FlatField(Interpolator):
    """What kriging gives for sites that all agree. Its only known error is that of rounding to a degree."""

    @property
    def parameters(self) -> dict[str, Any]:
        return {"constant": float(self.observations.intensity[0])}

    def withheld(self) -> Floats:
        return self.observations.intensity

    def _estimate(self, points_km: Floats) -> Prediction:
        rounding = np.full(len(points_km), np.sqrt(1 / 12))
        return Prediction(np.full(len(points_km), self.observations.intensity[0]), rounding, rounding)
