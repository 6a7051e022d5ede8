"""A model's polynomials in magnitude may turn upwards below its data, so that M 1 would shake harder than M 3.

Below a least magnitude, isomap takes the model's motion at that magnitude and scales it down as BSSA14 does.
"""

from dataclasses import dataclass, replace

import numpy as np

from isomap.arrays import Floats
from isomap.relations.measures import Value
from isomap.relations.motion_models import bssa14
from isomap.relations.motion_models.interface import Earthquake, GroundMotionModel, Lognormal


def scaled_below(least_magnitude: float, model: GroundMotionModel) -> GroundMotionModel:
    scaled = _Scaled(model, least_magnitude)
    note = f"Below M {least_magnitude:g} it is scaled down as BSSA14 is."
    return replace(model, predict=scaled.predict, on_rock=scaled.on_rock, range_note=f"{model.range_note} {note}")


@dataclass(frozen=True)
class _Scaled:
    model: GroundMotionModel
    least_magnitude: float

    def predict(self, measure: str, earthquake: Earthquake, distance_km: Value, vs30: Value) -> Lognormal:
        found = self.model.predict(measure, self._held(earthquake), distance_km, vs30)
        return found._replace(ln_median=found.ln_median + self._ln_factor(measure, earthquake, distance_km))

    def on_rock(self, measure: str, earthquake: Earthquake, distance_km: Value) -> Floats:
        ln_median = self.model.ln_on_rock(measure, self._held(earthquake), distance_km)
        return ln_median + self._ln_factor(measure, earthquake, distance_km)

    def _held(self, earthquake: Earthquake) -> Earthquake:
        return earthquake._replace(magnitude=np.maximum(earthquake.magnitude, self.least_magnitude))

    def _ln_factor(self, measure: str, earthquake: Earthquake, distance_km: Value) -> Value:
        if np.all(earthquake.magnitude >= self.least_magnitude):
            return 0.0
        own, held = (
            bssa14.MODEL.ln_on_rock(measure, each, distance_km) for each in (earthquake, self._held(earthquake))
        )
        return own - held
