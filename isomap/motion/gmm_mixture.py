"""What the published ground-motion models say of a set of possible sources, for the larger horizontal, in log10."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from isomap.arrays import Floats
from isomap.geo.plane import LocalPlane, length
from isomap.motion.ground import USUAL_VS30
from isomap.motion.sources import Sources
from isomap.relations.measures import MEASURES, Value, larger_over_mean
from isomap.relations.motion_models.interface import ROCK_VS30, VS30_RANGE, GroundMotionModel, Lognormal
from isomap.relations.setting import Setting

_LN10 = np.log(10)
# Where the deviation within an earthquake is read.
_NEAR_KM = 5.0
# Where the ground answers linearly.
_FAR_KM = 200.0
# Recordings that both choose the sources and fit their departures would otherwise narrow them twice.
_WIDENING = np.sqrt(2)
_RADII_KM = np.append(0, np.geomspace(0.5, 20_000, 400))
# The mean distance; and for each measure, the mean over the sources and their departures from it.
_OnRock = tuple[Floats, dict[str, tuple[Floats, Floats]]]


class GmmPrediction(NamedTuple):
    """The published models at some places."""

    # The median on usual ground, and what the place's own ground adds to it.
    on_usual_ground: Floats
    site_term: Floats
    # Columns whose sum of squares is the variance that the unknown source adds.
    departures: Floats
    distance_km: Floats
    # The deviation between earthquakes.
    tau: Floats


class _Deviations(NamedTuple):
    """Between earthquakes and within one, at each of the radii."""

    tau: Floats
    phi: Floats


def lognormal(measure: str, setting: Setting, sources: Sources, distance_km: Value, vs30: Value) -> Lognormal:
    return sources.models[setting].predict(
        measure, sources.earthquake(setting), distance_km, np.clip(vs30, *VS30_RANGE)
    )


def log_median(
    measure: str, setting: Setting, sources: Sources, distance_km: Floats, vs30: Value | None = None
) -> Floats:
    """A row for each source. With no `vs30` it is on rock."""
    if vs30 is None:
        ln_median = sources.models[setting].ln_on_rock(measure, sources.earthquake(setting), distance_km)
    else:
        ln_median = lognormal(measure, setting, sources, distance_km, vs30).ln_median
    return np.asarray(ln_median / _LN10 + np.log10(larger_over_mean(measure)))


@dataclass(frozen=True, eq=False)
class GmmMixture:
    """The sources count equally, and share a plane about the epicentre.

    Attributes:
        is_round: Whether nothing tells one direction from another.
        are_favoured: Whether recordings chose the sources, and will go on to fit the departure of each.
    """

    sources: Sequence[Sources]
    is_round: bool = False
    are_favoured: bool = False

    @property
    def plane(self) -> LocalPlane:
        return self.sources[0].plane

    def column(self, name: str) -> Floats:
        return np.vstack([getattr(part, name) for part in self.sources]).ravel()

    @cached_property
    def setting_shares(self) -> dict[Setting, float]:
        settings = [setting for setting, part in self._groups for _ in range(len(part))]
        return {setting: settings.count(setting) / len(settings) for setting in sorted(set(settings))}

    @property
    def models(self) -> dict[str, GroundMotionModel]:
        """Those in use, by name."""
        return {model.name: model for model in map(self.sources[0].models.__getitem__, self.setting_shares)}

    @property
    def joyner_boore_share(self) -> float:
        """Of the sources whose model measures distance along the surface."""
        shares = self.setting_shares.items()
        return sum(share for setting, share in shares if self.sources[0].models[setting].distance == "joyner-boore")

    @property
    def parameters(self) -> dict[str, Any]:
        return {
            "lon": self.plane.lon,
            "lat": self.plane.lat,
            "epicentre_std_km": float(np.sqrt((self.column("east_km").var() + self.column("north_km").var()) / 2)),
            "depth_km": float(np.median(self.column("depth_km"))),
            "magnitude": float(self.column("magnitude").mean()),
            "magnitude_std": float(self.column("magnitude").std()),
            "settings": self.setting_shares,
        }

    def phi(self, measure: str) -> float:
        """The deviation within an earthquake, near the source and on usual ground."""
        return float(np.interp(_NEAR_KM, _RADII_KM, self._deviations[measure].phi))

    def tau(self, measure: str, distance_km: Floats) -> Floats:
        """The deviation between earthquakes. That of averaged models holds their disagreement there."""
        return np.interp(distance_km, _RADII_KM, self._deviations[measure].tau)

    def ground_slope(self, measure: str) -> float:
        """The change in log10 of a weak motion for each unit of ln Vs30."""
        usual = self.amplification(measure, np.array([_FAR_KM]), USUAL_VS30).item()
        return float(usual / np.log(USUAL_VS30 / ROCK_VS30))

    def distance_km(self, points: Floats) -> Floats:
        return self._on_rock(points, ())[0]

    def at(self, points: Floats, vs30: Floats, measures: Sequence[str]) -> dict[str, GmmPrediction]:
        distance, on_rock = self._by_radius(points, measures) if self.is_round else self._on_rock(points, measures)
        expected = {}
        for measure, (median, departures) in on_rock.items():
            usual = self.amplification(measure, distance, USUAL_VS30)
            own = usual if np.all(vs30 == USUAL_VS30) else self.amplification(measure, distance, vs30)
            tau = self.tau(measure, distance)
            expected[measure] = GmmPrediction(median + usual, own - usual, departures, distance, tau)
        return expected

    def amplification(self, measure: str, distance_km: Floats, vs30: Value) -> Floats:
        """Over rock, for a typical source of each setting."""
        total = np.zeros(len(distance_km))
        for setting, typical in self._typical.items():
            on_ground, on_rock = (log_median(measure, setting, typical, distance_km, v) for v in (vs30, None))
            total += self.setting_shares[setting] * (on_ground - on_rock)[0]
        return total

    def _on_rock(self, points: Floats, measures: Sequence[str]) -> _OnRock:
        distances = [part.distance_km(setting, points) for setting, part in self._groups]
        on_rock = {}
        for measure in measures:
            pairs = zip(self._groups, distances, strict=True)
            medians = np.vstack([log_median(measure, setting, part, distance) for (setting, part), distance in pairs])
            mean = medians.mean(axis=0)
            departures = (medians - mean).T / np.sqrt(len(medians))
            on_rock[measure] = mean, _WIDENING * departures if self.are_favoured else length(departures)[:, None]
        return np.vstack(distances).mean(axis=0), on_rock

    def _by_radius(self, points: Floats, measures: Sequence[str]) -> _OnRock:
        radius, (distance, on_rock) = length(points), self._along_a_ray

        def spread(values: Floats) -> Floats:
            return np.interp(radius, _RADII_KM, values)

        found = {name: (spread(on_rock[name][0]), spread(on_rock[name][1][:, 0])[:, None]) for name in measures}
        return spread(distance), found

    @cached_property
    def _along_a_ray(self) -> _OnRock:
        return self._on_rock(np.column_stack([_RADII_KM, np.zeros_like(_RADII_KM)]), MEASURES)

    @cached_property
    def _groups(self) -> list[tuple[Setting, Sources]]:
        return [(setting, part.take(rows)) for part in self.sources for setting, rows in part.by_setting().items()]

    @cached_property
    def _typical(self) -> dict[Setting, Sources]:
        """In each setting, the source whose magnitude is nearest the mean."""
        mean = self.column("magnitude").mean()
        nearest = [(setting, part.take(abs(part.magnitude - mean).argmin(axis=0))) for setting, part in self._groups]
        return dict(sorted(nearest, key=lambda pair: -abs(pair[1].magnitude.item() - mean)))

    @cached_property
    def _deviations(self) -> dict[str, _Deviations]:
        deviations = {}
        for measure in MEASURES:
            total = np.zeros((2, len(_RADII_KM)))
            for setting, one in self._typical.items():
                found = lognormal(measure, setting, one, np.maximum(_RADII_KM, _NEAR_KM), USUAL_VS30)
                total += self.setting_shares[setting] * np.vstack(np.broadcast_arrays(*found)[1:])
            deviations[measure] = _Deviations(*total / _LN10)
        return deviations
