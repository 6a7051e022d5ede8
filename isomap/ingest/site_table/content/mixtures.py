"""Whether the degrees themselves show that a column splits the rows into several earthquakes."""

from enum import IntEnum
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from isomap.arrays import Floats, Ints
from isomap.geo.plane import length

_SAME_PLACE_KM = 0.1
_FEWEST_SHARED_PLACES = 3
# A column splits repeated places if a place recurs within a group this much less often than by chance.
_BELOW_CHANCE = 0.2
# The chance recurrences that must be missing, where most rows share their place.
_TELLING_AMONG_MANY = 1.2
# The same, where few do.
_TELLING_AMONG_FEW = 8
# In degrees: how far two studies of one earthquake differ at a place.
_ANOTHER_STUDY = 0.5
# In degrees: a larger difference suggests two earthquakes.
_ANOTHER_EARTHQUAKE = 0.75
# A group with a narrower range of degrees is a class of effects, and not an earthquake.
_NARROWEST_RANGE = 1.5
_SYSTEMATIC_SHARE = 0.4

_FEWEST_SITES = 5
_MOST_GROUPS = 6
_TRIED_CENTRES = 20
_DEPTH_KM = 10
# Two coordinates, a level and a slope.
_PARAMETERS = 4
# How many degrees weaker it must be midway between two centres than at either.
_TROUGH = 1.0


class _Proof(NamedTuple):
    """What shows that groups have centres of their own."""

    # With them, the misfit falls to this share, and by this many times what chance would give.
    misfit_share: float
    times_chance: float
    # Each group's decay explains this share of its variance.
    explained: float
    # At the weaker centre, the degrees exceed by this much what the stronger one's decay gives.
    excess: float


_FIRM = _Proof(misfit_share=0.6, times_chance=4, explained=0.4, excess=1.5)
_SUGGESTIVE = _Proof(misfit_share=0.8, times_chance=10, explained=0.25, excess=-np.inf)


class Verdict(IntEnum):
    ONE = 0
    PERHAPS_SEVERAL = 1
    SEVERAL = 2


class _Decay(NamedTuple):
    """Degrees that fall with the logarithm of the distance from a centre."""

    centre: Floats
    level: float
    slope: float
    misfit: float
    explained: float
    peak: float

    @classmethod
    def fitted(cls, points: Floats, degrees: Floats) -> Self:
        strongest = points[np.argsort(-degrees, kind="stable")[:_TRIED_CENTRES]]
        centres = np.vstack([strongest, strongest.cumsum(axis=0) / np.arange(1, len(strongest) + 1)[:, None]])
        distances = _log_distance(points - centres[:, None])
        spread, deviations = distances - distances.mean(axis=1, keepdims=True), degrees - degrees.mean()
        slopes = np.minimum(spread @ deviations / ((spread**2).sum(axis=1) + 1e-12), 0)
        misfits = ((deviations - slopes[:, None] * spread) ** 2).sum(axis=1)
        best = misfits.argmin()
        level = degrees.mean() - slopes[best] * distances[best].mean()
        explained = 1 - misfits[best] / (deviations @ deviations + 1e-12)
        peak = min(degrees.max(), level + slopes[best] * distances[best].min())
        return cls(centres[best], level, slopes[best], misfits[best], explained, float(peak))

    def at(self, point: Floats) -> float:
        return float(self.level + self.slope * _log_distance(point - self.centre))


def _log_distance(offsets: Floats) -> Floats:
    return np.asarray(np.log(np.hypot(length(offsets), _DEPTH_KM)))


def judge(points_km: Floats, degrees: Floats, groups: Ints, is_time: bool) -> tuple[Verdict, str]:
    """The verdict on one grouping of the rows, numbered from 0, and its reason."""
    ranges = np.array([np.ptp(degrees[groups == group]) for group in range(groups.max() + 1)])
    if not is_time and (ranges[groups] >= _NARROWEST_RANGE).mean() <= 0.5:
        return Verdict.ONE, ""
    return max(
        (_by_repeats(points_km, degrees, groups, is_time), "places repeat with different shaking"),
        (_by_centres(points_km, degrees, groups, is_time), "the shaking falls away from each one's own peak"),
    )


def _by_repeats(points_km: Floats, degrees: Floats, groups: Ints, is_time: bool) -> Verdict:
    cells = np.round(points_km / _SAME_PLACE_KM)
    places, distinct = pd.factorize(cells[:, 0] + 1j * cells[:, 1])
    if len(places) - len(distinct) < _FEWEST_SHARED_PLACES:
        return Verdict.ONE
    rows = pd.DataFrame({"place": places, "group": groups, "degree": degrees})
    shared = rows[rows.groupby("place").group.transform("nunique") > 1]
    if shared.place.nunique() < _FEWEST_SHARED_PLACES:
        return Verdict.ONE
    by_chance = _pairs(rows.place.value_counts()) * (rows.group.value_counts(normalize=True) ** 2).sum()
    telling = _TELLING_AMONG_MANY if len(shared) >= len(rows) / 2 else _TELLING_AMONG_FEW
    if by_chance < telling or _pairs(rows.value_counts(["place", "group"])) > _BELOW_CHANCE * by_chance:
        return Verdict.ONE
    at_place = shared.groupby("place").degree
    difference = (at_place.max() - at_place.min()).mean()
    departures = shared.degree - at_place.transform("mean")
    is_systematic = (departures.groupby(shared.group).transform("mean") ** 2).sum() > _SYSTEMATIC_SHARE * (
        departures**2
    ).sum()
    if difference >= _ANOTHER_EARTHQUAKE and (is_time or is_systematic):
        return Verdict.SEVERAL
    return Verdict.PERHAPS_SEVERAL if difference > (0 if is_time else _ANOTHER_STUDY) else Verdict.ONE


def _pairs(counts: pd.Series) -> float:
    return float((counts * (counts - 1) / 2).sum())


def _by_centres(points_km: Floats, degrees: Floats, groups: Ints, is_time: bool) -> Verdict:
    sizes = pd.Series(groups).value_counts()[:_MOST_GROUPS]
    largest = sizes.index[sizes >= _FEWEST_SITES]
    if len(largest) < 2:
        return Verdict.ONE
    decays = [_Decay.fitted(points_km[groups == group], degrees[groups == group]) for group in largest]
    strongest, *weaker = sorted(decays, key=lambda decay: -decay.peak)
    among = np.isin(groups, largest)
    together, apart = _Decay.fitted(points_km[among], degrees[among]).misfit, sum(decay.misfit for decay in decays)
    by_chance = apart * _PARAMETERS * len(weaker) / (among.sum() - _PARAMETERS * len(decays))

    def fit_better(proof: _Proof) -> bool:
        return bool(apart <= proof.misfit_share * together and together - apart > proof.times_chance * by_chance)

    def most_stand_apart(proof: _Proof) -> bool:
        return 1 + sum(_stands_apart(decay, strongest, proof) for decay in weaker) > len(decays) / 2

    if fit_better(_FIRM) and most_stand_apart(_FIRM):
        return Verdict.SEVERAL
    # A shock and its aftershock share a centre, and differ in level.
    differ_by_date = is_time and fit_better(_FIRM) and all(decay.explained >= _FIRM.explained for decay in decays)
    is_suggested = differ_by_date or (fit_better(_SUGGESTIVE) and most_stand_apart(_SUGGESTIVE))
    return Verdict.PERHAPS_SEVERAL if is_suggested else Verdict.ONE


def _stands_apart(weaker: _Decay, stronger: _Decay, proof: _Proof) -> bool:
    midway = (weaker.centre + stronger.centre) / 2
    return weaker.peak - stronger.at(weaker.centre) >= proof.excess and all(
        decay.explained >= proof.explained and decay.peak - decay.at(midway) >= _TROUGH for decay in (weaker, stronger)
    )
