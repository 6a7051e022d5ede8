"""What every published ground-motion model offers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from isomap.arrays import Floats
from isomap.relations.measures import Value

# From the rupture seen from above, from the rupture itself, or from the hypocentre.
DistanceMeasure = Literal["joyner-boore", "rupture", "hypocentral"]

# In m/s: the rock against which all site terms are taken.
ROCK_VS30 = 760
# In m/s: softer or stiffer ground is taken as these.
VS30_RANGE = (150, 1500)


class Lognormal(NamedTuple):
    """In natural logarithms: the median in g or cm/s, and its deviation between earthquakes and within one."""

    ln_median: Floats
    tau: Value
    phi: Value

    @property
    def sigma(self) -> Floats:
        return np.asarray(np.hypot(self.tau, self.phi))


class Earthquake(NamedTuple):
    """Arrays broadcast against the distances."""

    magnitude: Value
    depth_km: Value
    rake: float | None
    # The depth of the top of the rupture.
    top_km: Value


@dataclass(frozen=True)
class GroundMotionModel:
    """Of the geometric mean of the horizontal components, or RotD50, for every measure in `MEASURES`."""

    name: str
    citation: str
    distance: DistanceMeasure
    # From a measure, an earthquake, a distance in km and a Vs30 in m/s.
    predict: Callable[[str, Earthquake, Value, Value], Lognormal]
    # Optional: a quicker way to the ln of the median at ROCK_VS30.
    on_rock: Callable[[str, Earthquake, Value], Floats] | None = None
    # Where it holds, as a sentence for the map's notes.
    range_note: str = ""

    def ln_on_rock(self, measure: str, earthquake: Earthquake, distance_km: Value) -> Floats:
        if self.on_rock:
            return self.on_rock(measure, earthquake, distance_km)
        return self.predict(measure, earthquake, distance_km, ROCK_VS30).ln_median


def averaged(*models: GroundMotionModel) -> GroundMotionModel:
    """An equal mixture, in logarithms. Their disagreement adds to the deviation between earthquakes."""
    (distance,) = {model.distance for model in models}
    name, citation = " and ".join(model.name for model in models), "; ".join(model.citation for model in models)
    return GroundMotionModel(
        name,
        citation,
        distance,
        partial(_mixed, models),
        range_note=" ".join(filter(None, (m.range_note for m in models))),
    )


def _mixed(
    models: Sequence[GroundMotionModel], measure: str, earthquake: Earthquake, distance_km: Value, vs30: Value
) -> Lognormal:
    def mean(terms: Iterable[Value]) -> Floats:
        return np.asarray(sum(terms) / len(models))

    found = [model.predict(measure, earthquake, distance_km, vs30) for model in models]
    ln_median = mean(each.ln_median for each in found)
    tau = np.sqrt(mean(each.tau**2 + (each.ln_median - ln_median) ** 2 for each in found))
    return Lognormal(ln_median, tau, np.sqrt(mean(each.phi**2 for each in found)))
