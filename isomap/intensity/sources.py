"""The sources that an earthquake may have had, over which the model's mean is averaged.

Each is a level line through its epicentre, as long as its magnitude implies, which may point any way and may have
broken from anywhere along it. A rupture that is given takes the place of the line. What is not given is drawn from its
prior, and a given magnitude may be wrong. The draws are the same in every run, so the map is a smooth function of the
data.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri, softmax

from isomap.arrays import Floats
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane, length
from isomap.intensity.mean import Equation
from isomap.intensity.model import PRIORS
from isomap.parallel import thread_map
from isomap.relations.rupture_size import mixed_rupture_size_km
from isomap.sites.observations import Observations

_COUNT = 256
_POINTS_AT_ONCE = 512
# The columns of the scores.
_EAST, _NORTH, _MAGNITUDE, _STRIKE, _START, _WEAKEST = range(6)
_MAGNITUDE_RANGE = (2.0, 9.6)
# In prior deviations: the least spread of the draws once they are gathered where the data favour them.
_LEAST_FOCUS = 0.3
# Each source's intensity is read from a table, at even steps of ln(1 + distance²) in km.
_TABLE_STEP = 0.05
_TABLE_KM = np.sqrt(np.expm1(np.arange(0, 20.5, _TABLE_STEP)))


def _even_scores() -> Floats:
    """Standard normal rows that fill their space evenly: the additive sequence of Roberts 2018."""
    root = 1.0
    for _ in range(50):
        root = (1 + root) ** (1 / 7)
    return np.asarray(ndtri((0.5 + np.arange(1, _COUNT + 1)[:, None] / root ** np.arange(1, 7)) % 1))


_SCORES = _even_scores()


@dataclass(frozen=True, eq=False)
class PossibleSources:
    """Each has a row of scores, which are standard normal under the prior.

    Attributes:
        equation: For the source as it was given, with the middle of the prior for whatever was not.
        epicentre_scale_km: Zero for an epicentre that was given.
    """

    equation: Equation
    plane: LocalPlane
    has_magnitude: bool
    epicentre_scale_km: float
    scores: Floats

    @classmethod
    def of(cls, origin: Origin | None, data: Observations, model: str, equivalence: str) -> Self:
        scale_km = 0.0
        if origin is None:
            weights = softmax(data.as_mmi(equivalence) + np.log(data.count))
            barycentre = weights @ data.points
            typical_km = np.exp(weights @ np.log(np.hypot(length(data.points - barycentre), PRIORS.core_km)))
            lon, lat = data.plane.to_lonlat(barycentre)
            origin = Origin(float(lon), float(lat))
            of_few_km = PRIORS.one_site_spread_km / np.sqrt(len(data))
            scale_km = float(np.hypot(PRIORS.epicentre_spread * typical_km, of_few_km))
        has_magnitude = origin.magnitude is not None
        origin = origin if has_magnitude else replace(origin, magnitude=PRIORS.unknown_magnitude)
        return cls(Equation.of(origin, model, data.scale, equivalence), data.plane, has_magnitude, scale_km, _SCORES)

    @cached_property
    def magnitudes(self) -> Floats:
        """Those about a given one are drawn as widely as unknown ones, and `log_prior` makes the far ones unlikely."""
        assert self.equation.origin.magnitude is not None
        error = PRIORS.unknown_magnitude_std * self.scores[:, _MAGNITUDE]
        return np.asarray(np.clip(self.equation.origin.magnitude + error, *_MAGNITUDE_RANGE))

    @cached_property
    def log_prior(self) -> Floats:
        """Each source's prior density over the density with which it was drawn."""
        if not self.has_magnitude:
            return np.asarray((_SCORES**2 - self.scores**2).sum(axis=1) / 2)
        score = self.scores[:, _MAGNITUDE]
        error = PRIORS.unknown_magnitude_std * score / PRIORS.magnitude_error
        return np.asarray(score**2 / 2 - np.log1p(error**2))

    @property
    def log_prior_of_any_magnitude(self) -> Floats:
        """The same, had no magnitude been given."""
        if not self.has_magnitude:
            return self.log_prior
        unknown = (self.magnitudes - PRIORS.unknown_magnitude) / PRIORS.unknown_magnitude_std
        return np.asarray((self.scores[:, _MAGNITUDE] ** 2 - unknown**2) / 2)

    @cached_property
    def middles(self) -> Floats:
        """Of the lines."""
        origin, scores = self.equation.origin, self.scores[:, [_EAST, _NORTH]]
        # From a normal radius to Student's of the same rank.
        squared = (scores**2).sum(axis=1, keepdims=True)
        offsets = scores * np.sqrt(PRIORS.epicentre_freedom * np.expm1(squared / PRIORS.epicentre_freedom) / squared)
        ahead_km = (ndtr(self.scores[:, _START]) - 0.5) * self._lengths_km
        epicentres = self.plane.to_km(origin.lon, origin.lat) + self.epicentre_scale_km * offsets
        return np.asarray(epicentres + ahead_km[:, None] * self._directions)

    def pole(self, weights: Floats) -> Floats:
        """The epicentre as it was given or, failing that, the middle of the sources."""
        origin = self.equation.origin
        return weights @ self.middles if self.epicentre_scale_km else self.plane.to_km(origin.lon, origin.lat)

    def focused(self, weights: Floats) -> Self:
        """The same prior, with the draws of an unknown epicentre and magnitude gathered where these weights lie."""
        unknown = [_EAST, _NORTH] * bool(self.epicentre_scale_km) + [_MAGNITUDE] * (not self.has_magnitude)
        if not unknown:
            return self
        scores = self.scores.copy()
        mean = weights @ scores[:, unknown]
        spread = np.sqrt(weights @ (scores[:, unknown] - mean) ** 2 + _LEAST_FOCUS**2)
        scores[:, unknown] = mean + spread * _SCORES[:, unknown]
        return replace(self, scores=scores)

    def intensity(self, points: Floats) -> Floats:
        """A column for each source.

        A published equation already holds the average effect of a rupture's length and of far reports. So where the
        magnitude is given, the sources only depart from the scenario, and with no data their mean is the scenario.
        """
        position = np.log1p(self._squared_km(points)) / _TABLE_STEP
        below = np.minimum(position.astype(np.intp), len(_TABLE_KM) - 2)
        entry = below + len(_TABLE_KM) * np.arange(_COUNT)
        values, slopes = self._table
        intensity = values.take(entry) + (position - below) * slopes.take(entry)
        if self.has_magnitude:
            intensity += (self.equation.intensity(self.plane, points) - intensity @ softmax(self.log_prior))[:, None]
        return np.asarray(intensity)

    def combined(self, points: Floats, weights: Floats) -> Floats:
        """`intensity` times a vector or a matrix, in pieces that fit the processor's cache."""
        pieces = np.array_split(points, len(points) // _POINTS_AT_ONCE + 1)
        return np.concatenate(thread_map(lambda piece: self.intensity(piece) @ weights, pieces, "Trend"))

    def _squared_km(self, points: Floats) -> Floats:
        """From each point to each source, along the surface."""
        if rupture := self.equation.origin.rupture:
            return rupture.distance_km(self.plane, points, horizontal=True)[:, None] ** 2
        along, across = self._directions, self._directions @ [[0, 1], [-1, 0]]
        past_end = abs(points @ along.T - (self.middles * along).sum(axis=1)) - self._lengths_km / 2
        aside = points @ across.T - (self.middles * across).sum(axis=1)
        return np.asarray(np.maximum(past_end, 0) ** 2 + aside**2)

    @cached_property
    def _directions(self) -> Floats:
        strike = np.pi * ndtr(self.scores[:, _STRIKE])
        return np.column_stack([np.sin(strike), np.cos(strike)])

    @cached_property
    def _lengths_km(self) -> Floats:
        return np.asarray(mixed_rupture_size_km(self.magnitudes, self.equation.origin.rake, self.equation.shares)[0])

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        low, high = PRIORS.weakest_reported
        curves = self.equation.curves(self.magnitudes, _TABLE_KM, low + (high - low) * ndtr(self.scores[:, _WEAKEST]))
        return curves.ravel(), np.diff(curves, append=curves[:, -1:]).ravel()
