"""How a model answers for ground motion. Here is the plain way, from its intensity alone."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr

from isomap.arrays import Floats
from isomap.field.ground_motion import converted_motion, with_converted_motion
from isomap.relations.ground_motion import Conversion

if TYPE_CHECKING:
    from isomap.field.model import Prediction


class MotionModel(ABC):
    uses_vs30: ClassVar[bool] = False

    @property
    @abstractmethod
    def parameters(self) -> dict[str, Any]:
        """Which model it is, under "model", and what was fitted, as plain values."""

    @property
    def has_spectral(self) -> bool:
        return True

    @property
    def epicentre(self) -> tuple[float, float] | None:
        """That of its own source, if it has one."""
        return None

    def withheld(self, spectral: bool) -> pd.DataFrame | None:
        """log10 of each recording as the others predict it, by its row among the sites; None if it used none."""
        return None

    @abstractmethod
    def predict(self, lon: Floats, lat: Floats, vs30: Floats, spectral: bool) -> dict[str, Floats]:
        """Each measure and its deviation, at a list of places. `vs30` is NaN where it is not known."""

    @abstractmethod
    def add_to(self, field: xr.Dataset, spectral: bool) -> xr.Dataset:
        """A copy of the model's field with a layer for each measure and deviation."""


@dataclass(frozen=True, eq=False)
class TableMotion(MotionModel):
    intensity_at: Callable[[Floats, Floats], "Prediction"]
    conversion: Conversion

    @property
    def parameters(self) -> dict[str, Any]:
        return {"model": "table", "relation": self.conversion.relation.name}

    @property
    def has_spectral(self) -> bool:
        return bool(self.conversion.spectral_measures)

    def predict(self, lon: Floats, lat: Floats, vs30: Floats, spectral: bool) -> dict[str, Floats]:
        found = self.intensity_at(lon, lat)
        std = np.zeros(len(lon)) if found.std is None else found.std
        return converted_motion(self.conversion, found.intensity, std, spectral)

    def add_to(self, field: xr.Dataset, spectral: bool) -> xr.Dataset:
        return with_converted_motion(field, self.conversion, spectral)
