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


def averaged(*models: GroundMotionModel, weights: Sequence[float] | None = None) -> GroundMotionModel:
    """A mixture in logarithms, equal unless weighted. The disagreement adds to the deviation between earthquakes.

    Only the ratios of the weights count, and a model of no weight is left out. A mixture of Joyner-Boore and
    rupture-distance models takes Rjb, and gives the latter Rrup = sqrt(Rjb² + Ztor²), where Ztor is the depth of the
    top of the rupture. That is exact for a vertical fault, and too short on the hanging wall of a dipping one.
    """
    weights = [1.0] * len(models) if weights is None else weights
    if not (all(weight >= 0 for weight in weights) and 0 < sum(weights) < np.inf):
        raise ValueError(f"The weights of ground-motion models must be zero or more, and not all zero: {weights}.")
    parts = [_Part(model, weight / sum(weights)) for model, weight in zip(models, weights, strict=True) if weight]
    if len(parts) == 1:
        return parts[0].model
    distance = _common_distance({part.model.distance for part in parts})
    are_equal = len({part.share for part in parts}) == 1
    return GroundMotionModel(
        " and ".join(model.name if are_equal else f"{model.name} ({share:.0%})" for model, share in parts),
        "; ".join(part.model.citation for part in parts),
        distance,
        predict=partial(_mixed, parts, distance),
        on_rock=partial(_mixed_on_rock, parts, distance),
        range_note=" ".join(filter(None, (part.model.range_note for part in parts))),
    )


class _Part(NamedTuple):
    model: GroundMotionModel
    share: float

    def own_km(self, given: DistanceMeasure, earthquake: Earthquake, distance_km: Value) -> Value:
        """The distance that this model takes, from the one that the mixture is given."""
        if self.model.distance == given:
            return distance_km
        return np.asarray(np.sqrt(np.square(distance_km) + np.square(earthquake.top_km)))


def _common_distance(measures: set[DistanceMeasure]) -> DistanceMeasure:
    if measures == {"joyner-boore", "rupture"}:
        return "joyner-boore"
    if len(measures) > 1:
        raise ValueError("A model of hypocentral distance cannot be averaged with one that measures from the rupture.")
    return next(iter(measures))


def _mixed(
    parts: Sequence[_Part], given: DistanceMeasure, measure: str, earthquake: Earthquake, km: Value, vs30: Value
) -> Lognormal:
    found = [part.model.predict(measure, earthquake, part.own_km(given, earthquake, km), vs30) for part in parts]
    ln_median = _mean(parts, (each.ln_median for each in found))
    tau = np.sqrt(_mean(parts, (each.tau**2 + (each.ln_median - ln_median) ** 2 for each in found)))
    return Lognormal(ln_median, tau, np.sqrt(_mean(parts, (each.phi**2 for each in found))))


def _mixed_on_rock(
    parts: Sequence[_Part], given: DistanceMeasure, measure: str, earthquake: Earthquake, km: Value
) -> Floats:
    medians = (part.model.ln_on_rock(measure, earthquake, part.own_km(given, earthquake, km)) for part in parts)
    return _mean(parts, medians)


def _mean(parts: Sequence[_Part], terms: Iterable[Value]) -> Floats:
    return np.asarray(sum(part.share * term for part, term in zip(parts, terms, strict=True)))
