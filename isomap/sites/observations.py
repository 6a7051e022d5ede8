"""The used sites as arrays on the local plane."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from isomap.arrays import Bools, Floats, Ints
from isomap.geo.plane import LocalPlane, length
from isomap.relations.scales import SCALES, Scale, equivalent
from isomap.sites.used import is_used_site, scale_of, used_sites

_MOST_FOR_THE_PEAK = 100_000
ALWAYS_FELT_KM = 150
_GAP_COUNTS_FROM_KM = 300
_SELDOM_FELT_KM = 1000
_ARRAYS = ("points", "intensity", "uncertainty", "rows", "count", "instrumental", "is_stand_in")


@dataclass(frozen=True, eq=False)
class Observations:
    """In an order of their own, so that the order of the input's rows changes nothing."""

    plane: LocalPlane
    scale: Scale
    points: Floats
    intensity: Floats
    uncertainty: Floats
    # The position of each observation among the rows of the sites.
    rows: Ints
    # How many reports each counts as.
    count: Floats
    # Whether each was converted from a recording.
    instrumental: Bools
    # Whether each stands in for a bound.
    is_stand_in: Bools

    @classmethod
    def made(cls, plane: LocalPlane, scale: Scale, points: Floats, intensity: Floats, rows: Ints, **more: Any) -> Self:
        """`more` gives the other fields, as arrays or as one value for all."""
        fields = {"uncertainty": 0.0, "count": 1.0, "instrumental": False, "is_stand_in": False} | more
        arrays = {name: np.broadcast_to(value, len(rows)) for name, value in fields.items()}
        return cls(plane, scale, points, intensity, rows=rows, **arrays)

    @classmethod
    def of(cls, sites: pd.DataFrame) -> Self:
        used = used_sites(sites)
        plane = LocalPlane.around(used.lon, used.lat)
        points = plane.to_km(used.lon.to_numpy(float), used.lat.to_numpy(float))
        uncertainty = used.uncertainty.fillna(0).to_numpy(float) if "uncertainty" in used else np.zeros(len(used))
        rows = np.flatnonzero(is_used_site(sites))
        return cls.made(
            plane, scale_of(used), points, used.intensity.to_numpy(float), rows, uncertainty=uncertainty
        ).in_order()

    @classmethod
    def none(cls, plane: LocalPlane, scale: Scale) -> Self:
        return cls.made(plane, scale, np.empty((0, 2)), np.empty(0), np.empty(0, dtype=int))

    def __len__(self) -> int:
        return len(self.intensity)

    def in_order(self) -> Self:
        return self.take(np.lexsort([self.uncertainty, self.intensity, *self.points.round(6).T]))

    def take(self, which: Ints | Bools) -> Self:
        return replace(self, **{name: getattr(self, name)[which] for name in _ARRAYS})

    def others(self, points: Floats, intensity: Floats, rows: Ints, **more: Any) -> Self:
        """Other observations on the same plane and scale."""
        return self.made(self.plane, self.scale, points, intensity, rows, **more)

    def joined(self, other: Self) -> Self:
        """These, and then those."""
        arrays: dict[str, Any] = {name: np.concatenate([getattr(self, name), getattr(other, name)]) for name in _ARRAYS}
        return replace(self, **arrays)

    def as_mmi(self, equivalence: str) -> Floats:
        return equivalent(self.intensity, self.scale, SCALES["mmi"], equivalence)

    @property
    def is_report(self) -> Bools:
        return ~(self.instrumental | self.is_stand_in)

    @cached_property
    def typical_uncertainty(self) -> float:
        """That of a report, in degrees."""
        return float(np.median(self.uncertainty[self.is_report])) if self.is_report.any() else 0.0

    @cached_property
    def place(self) -> Ints:
        """Numbers the distinct places from 0; repeated readings of one place share a number."""
        return np.unique(self.points.round(6) @ [1, 1j], return_inverse=True)[1]

    @property
    def place_count(self) -> int:
        return int(self.place.max(initial=-1)) + 1

    def merged(self, values: Floats, noise: Floats) -> tuple[Floats, Floats, Floats]:
        """For each place: its point, the weighted mean of its rows of `values`, and that mean's variance."""
        weight = 1 / np.maximum(noise, 1e-12)
        total = np.bincount(self.place, weight)
        means = np.zeros((len(total), values.shape[1]))
        np.add.at(means, self.place, values * (weight / total[self.place])[:, None])
        return self.points[np.unique(self.place, return_index=True)[1]], means, 1 / total

    @cached_property
    def strongest(self) -> Floats:
        """The points of the few highest intensities, with any that tie.

        Among very many reports some are wild, so there each is first averaged with its neighbours.
        """
        if len(self) > _MOST_FOR_THE_PEAK:
            return self.take(np.arange(0, len(self), len(self) // _MOST_FOR_THE_PEAK + 1)).strongest
        count = min(len(self), int(np.clip(len(self) // 10, 3, 12)))
        high = self.take(self.intensity >= np.sort(self.intensity)[-max(count, len(self) // 10)])
        strength = high.intensity
        if (neighbours := min(len(self) // 500, 20)) > 1:
            strength = self.intensity[KDTree(self.points, balanced_tree=False).query(high.points, neighbours)[1]].mean(
                axis=1
            )
        return np.asarray(high.points[strength >= np.sort(strength)[-count]])

    @property
    def peak(self) -> Floats:
        return np.asarray(np.median(self.strongest, axis=0))

    @property
    def peak_radius_km(self) -> float:
        return float(np.median(length(self.strongest - self.peak)))

    def sample_about_peak(self, most: int) -> Ints:
        """All their positions or, of too many, those nearest the peak and a seeded sample of the rest; in order."""
        if len(self) <= most:
            return np.arange(len(self))
        nearest, rest = np.split(np.argsort(length(self.points - self.peak), kind="stable"), [most // 6])
        return np.sort(np.append(nearest, np.random.default_rng(0).choice(rest, most - len(nearest), False)))


def felt_area(points: Floats, centre: Floats) -> Bools:
    """All but the lone far reports.

    Those lie past twice the distance that holds 93% of the sites, past a threefold gap in distance, or
    past both 1,000 km and the bulk of the sites.
    """
    distance = length(points - centre)
    bulk, most = np.quantile(distance, [0.75, 0.93], method="lower").tolist()
    outer = np.sort(distance)[(2 * len(distance)) // 3 - 1 :]
    before_gaps = outer[:-1][(outer[1:] > 3 * outer[:-1]) & (outer[1:] > _GAP_COUNTS_FROM_KM)]
    limit = min(max(2 * most, ALWAYS_FELT_KM), max(1.25 * bulk, _SELDOM_FELT_KM), *before_gaps.tolist())
    return np.asarray(distance <= limit)
