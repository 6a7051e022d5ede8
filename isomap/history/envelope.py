"""A history's field as a model, which answers at any place on its grid."""

from dataclasses import dataclass
from typing import Any, Self

import xarray as xr

from isomap.arrays import Floats
from isomap.field.dataset import grid_of
from isomap.field.model import Model, Prediction
from isomap.field.motion import MotionModel
from isomap.geo.grid import Bounds
from isomap.geo.plane import LocalPlane
from isomap.impact.sampling import sample
from isomap.relations.measures import PEAKS
from isomap.relations.scales import scale_named


@dataclass(frozen=True, eq=False)
class _MappedMotion(MotionModel):
    field: xr.Dataset

    @property
    def parameters(self) -> dict[str, Any]:
        return {"model": self.field.attrs["method"]}

    def predict(self, lon: Floats, lat: Floats, vs30: Floats, spectral: bool) -> dict[str, Floats]:
        return dict(zip(PEAKS, sample(self.field, PEAKS, lon, lat), strict=True))

    def add_to(self, field: xr.Dataset, spectral: bool) -> xr.Dataset:
        return field.assign(self.field[list(PEAKS)].interp_like(field))


@dataclass(frozen=True, eq=False)
class Envelope(Model):
    field: xr.Dataset

    @classmethod
    def of(cls, field: xr.Dataset) -> Self:
        plane, scale = LocalPlane(*grid_of(field).bounds.centre), scale_named(field.attrs["scale"])
        motion = _MappedMotion(field)
        return cls(field.attrs["method"], field.attrs["references"], plane, scale, None, field, chosen_motion=motion)

    @property
    def parameters(self) -> dict[str, Any]:
        return {}

    @property
    def bounds(self) -> Bounds:
        return grid_of(self.field).bounds

    @property
    def _peak_width_km(self) -> float:
        return 0.0

    def _estimate(self, points_km: Floats) -> Prediction:
        names = [name for name in ("intensity", "intensity_std") if name in self.field]
        return Prediction(*sample(self.field, names, *self.plane.to_lonlat(points_km)))
