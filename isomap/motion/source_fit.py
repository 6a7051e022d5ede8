"""The sources that the recordings favour: particles drawn from the prior, and tempered to the posterior."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import solve_triangular

from isomap.arrays import Floats, Ints
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane, length
from isomap.motion.gmm_mixture import GmmMixture, log_median
from isomap.motion.prior_mean import path_terms
from isomap.motion.scatter import Scatter
from isomap.motion.sources import Sources, UncertainSource, even_scores
from isomap.motion.stations import Stations
from isomap.relations.measures import MEASURES
from isomap.sampling import standard_normal, temper

_PARTICLES = 256
_KEPT = 32
_MOST_MEMBERS = 128
_MOST_STATIONS = 150
# Student's t, so that a bad channel cannot move the source.
_DEGREES_OF_FREEDOM = 5

# isomap's own broad prior for an earthquake of which nothing is known but where it was strongest.
_ANY_MAGNITUDE = 6.0
_ANY_MAGNITUDE_STD = 1.0
_ANY_DEPTH_KM = 15.0
_ANY_LOG_DEPTH_STD = 0.9
_LEAST_SPREAD_KM = 30.0
_STRONGEST = 5


def vague_source(centre: tuple[float, float], lon: Floats, lat: Floats) -> UncertainSource:
    """Somewhere about the centre, and the less surely the wider the places lie: the source may be off shore."""
    spread = float(np.median(length(LocalPlane(*centre).to_km(lon, lat)))) / 2
    origin = Origin(*centre, _ANY_DEPTH_KM, _ANY_MAGNITUDE)
    return UncertainSource(origin, max(spread, _LEAST_SPREAD_KM), _ANY_LOG_DEPTH_STD, _ANY_MAGNITUDE_STD)


def strongest_place(stations: Stations) -> tuple[float, float]:
    strongest = np.argsort(-np.nan_to_num(stations.log_motion[_best_recorded(stations)[0]], nan=-np.inf))
    strongest = strongest[: np.clip(len(stations) // 3, 1, _STRONGEST)]
    plane = LocalPlane.around(stations.lon[strongest], stations.lat[strongest])
    return plane.lon, plane.lat


def mixture_for(members: Sequence[UncertainSource], stations: Stations, typical_vs30: float) -> GmmMixture:
    """With as few sources as will stand for all that is not known."""
    plane = LocalPlane.around(*np.transpose([(member.origin.lon, member.origin.lat) for member in members]))
    if len(members) > 1:
        return _ensemble(members[:_MOST_MEMBERS], plane)
    (source,) = members
    particles = source.sources(even_scores(_PARTICLES), plane)
    settings = list(particles.by_setting())
    has_shape = source.origin.rupture is not None or all(
        particles.models[each].distance == "hypocentral" for each in settings
    )
    if has_shape and len(settings) == 1 and not source.is_estimated:
        return GmmMixture([particles.take(np.arange(1))])
    if len(stations):
        likelihood = _Likelihood(source, stations, plane, typical_vs30)
        scores = temper(
            even_scores(_PARTICLES),
            standard_normal,
            lambda trial: likelihood(source.sources(trial, plane)),
            np.random.default_rng(0),
            sweeps=1,
        )
        # Evenly through the directions of the rupture.
        favoured = source.sources(
            scores[np.argsort(scores[:, 0])[_PARTICLES // _KEPT // 2 :: _PARTICLES // _KEPT]], plane
        )
        return GmmMixture([favoured.centred() if source.epicentre_std_km else favoured], are_favoured=True)
    if source.origin.rupture is None:
        return GmmMixture([particles], is_round=True)
    return GmmMixture([source.sources(even_scores(_KEPT), plane)])


def _ensemble(members: Sequence[UncertainSource], plane: LocalPlane) -> GmmMixture:
    origins = [member.origin for member in members]
    is_round = len({(origin.lon, origin.lat) for origin in origins}) == 1 and origins[0].rupture is None
    each = _PARTICLES // len(members) if is_round else 1
    draws = np.split(even_scores(each * len(members)), len(members))
    return GmmMixture([member.sources(rows, plane) for member, rows in zip(members, draws, strict=True)], is_round)


def _best_recorded(stations: Stations) -> list[str]:
    """The one or two measures that the most stations have."""
    counts = {measure: np.isfinite(stations.log_motion[measure]).sum() for measure in MEASURES}
    return [measure for measure in sorted(MEASURES, key=lambda name: -counts[name])[:2] if counts[measure]]


def _telling(log_motion: Floats) -> Ints:
    """The stations with a recording or, of very many, the strongest and an even sample of the rest."""
    recorded = np.flatnonzero(np.isfinite(log_motion))
    if len(recorded) <= _MOST_STATIONS:
        return recorded
    strongest, rest = np.split(recorded[np.argsort(-log_motion[recorded], kind="stable")], [_MOST_STATIONS // 2])
    return np.append(strongest, rest[np.linspace(0, len(rest) - 1, _MOST_STATIONS // 2).astype(int)])


class _Likelihood:
    """With the usual scatter. The measures are nearly the same evidence, so their logarithms are averaged."""

    def __init__(self, source: UncertainSource, stations: Stations, plane: LocalPlane, typical_vs30: float) -> None:
        measures = _best_recorded(stations)
        stations = stations.take(_telling(stations.log_motion[measures[0]]))
        self._points = plane.to_km(stations.lon, stations.lat)
        gmms = GmmMixture([source.sources(even_scores(_KEPT), plane)])
        distance, vs30 = gmms.distance_km(self._points), np.nan_to_num(stations.vs30, nan=typical_vs30)
        self._parts = {}
        for measure in measures:
            recorded = np.flatnonzero(np.isfinite(stations.log_motion[measure]))
            if not len(recorded):
                continue
            points, tau = self._points[recorded], gmms.tau(measure, distance[recorded])
            basis, scatter = path_terms(points, distance[recorded], tau), Scatter(gmms.phi(measure))
            covariance = scatter.between(points, points) + np.diag(scatter.noise(points)) + basis @ basis.T
            on_rock = (stations.log_motion[measure] - gmms.amplification(measure, distance, vs30))[recorded]
            self._parts[measure] = recorded, on_rock, np.linalg.cholesky(covariance)

    def __call__(self, sources: Sources) -> Floats:
        total = np.zeros(len(sources))
        for setting, rows in sources.by_setting().items():
            part = sources.take(rows)
            distance = part.distance_km(setting, self._points)
            for measure, (recorded, on_rock, factor) in self._parts.items():
                misfit = on_rock - log_median(measure, setting, part, distance[:, recorded])
                whitened = solve_triangular(factor, misfit.T, lower=True, check_finite=False)
                total[rows] -= (_DEGREES_OF_FREEDOM + 1) / 2 * np.log1p(whitened**2 / _DEGREES_OF_FREEDOM).sum(axis=0)
        return total / len(self._parts)
