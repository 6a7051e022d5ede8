"""What is known of an earthquake's source, and the sources that it allows.

Where no rupture is given, each source is a rectangle of the size that its magnitude implies, which may point any way.
The priors here are isomap's own.
"""

from dataclasses import dataclass, fields, replace
from typing import ClassVar, Self, cast

import numpy as np
from scipy.special import ndtr, ndtri

from isomap.arrays import Bools, Floats, Ints
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane
from isomap.relations.motion_models.interface import Earthquake
from isomap.relations.motion_models.registry import MotionModels, motion_models_for
from isomap.relations.rupture_size import faulting_style, rupture_size_km
from isomap.relations.setting import SETTINGS, USUAL_DEPTH_KM, Setting, setting_of, shares_at

_DEEPEST_KM = 700
_MAGNITUDE_RANGE = (1.0, 9.6)
_DIP_RANGES = {"strike_slip": (75, 90), "normal": (40, 65), "reverse": (25, 55), "all": (30, 90)}
_INTERFACE_DIP_RANGE = (10, 25)
# The hypocentre lies anywhere along the rupture but for its very ends.
_START_RANGE = (0.1, 0.9)


@dataclass(frozen=True, eq=False)
class Sources:
    """Possible sources of one earthquake. Each array is a column, with a row for each source."""

    origin: Origin
    plane: LocalPlane
    models: MotionModels
    east_km: Floats
    north_km: Floats
    depth_km: Floats
    magnitude: Floats
    # Its place in SETTINGS.
    setting: Ints
    # In radians.
    strike: Floats
    dip: Floats
    # The share of the rupture's length that lies behind the hypocentre.
    start: Floats

    def __len__(self) -> int:
        return len(self.magnitude)

    def earthquake(self, setting: Setting) -> Earthquake:
        if self.origin.rupture is not None:
            top_km: Floats | float = float(self.origin.rupture.corners[..., 2].min())
        else:
            top_km = np.maximum(self.depth_km - self._size_km(setting)[1] / 2 * np.sin(self.dip), 0)
        return Earthquake(self.magnitude, self.depth_km, self.origin.rake, top_km)

    def _size_km(self, setting: Setting) -> tuple[float, float]:
        return rupture_size_km(cast(float, self.magnitude), self.origin.rake, setting)

    def take(self, rows: Ints | Bools) -> Self:
        columns = (field.name for field in fields(self) if field.name not in ("origin", "plane", "models"))
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})

    def centred(self) -> Self:
        """On a plane about their mean epicentre."""
        lon, lat = self.plane.to_lonlat([self.east_km.mean(), self.north_km.mean()])
        plane = LocalPlane(float(lon), float(lat))
        epicentres = plane.to_km(*self.plane.to_lonlat(np.hstack([self.east_km, self.north_km])))
        return replace(self, plane=plane, east_km=epicentres[:, :1], north_km=epicentres[:, 1:])

    def by_setting(self) -> dict[Setting, Ints]:
        return {SETTINGS[code]: np.flatnonzero(self.setting == code) for code in np.unique(self.setting)}

    def distance_km(self, setting: Setting, points: Floats) -> Floats:
        """From each source to each point, as that setting's model measures it: Rjb, Rrup or hypocentral."""
        measure = self.models[setting].distance
        if self.origin.rupture is not None and measure != "hypocentral":
            distance = self.origin.rupture.distance_km(self.plane, points, horizontal=measure == "joyner-boore")
            return np.broadcast_to(distance, (len(self), len(points)))
        east, north = points[:, 0] - self.east_km, points[:, 1] - self.north_km
        if measure == "hypocentral":
            return np.asarray(np.sqrt(east**2 + north**2 + self.depth_km**2))
        length, width = self._size_km(setting)
        along = east * np.sin(self.strike) + north * np.cos(self.strike)
        across = east * np.cos(self.strike) - north * np.sin(self.strike)
        past_ends = _outside(along, -self.start * length, (1 - self.start) * length)
        # Down dip from the hypocentre. The rupture slides down if it would break the surface.
        top = -np.minimum(width / 2, self.depth_km / np.sin(self.dip))
        if measure == "joyner-boore":
            past_sides = _outside(across, top * np.cos(self.dip), (top + width) * np.cos(self.dip))
            return np.asarray(np.sqrt(past_ends**2 + past_sides**2))
        down_dip = across * np.cos(self.dip) - self.depth_km * np.sin(self.dip)
        off_plane = across * np.sin(self.dip) + self.depth_km * np.cos(self.dip)
        return np.asarray(np.sqrt(past_ends**2 + _outside(down_dip, top, top + width) ** 2 + off_plane**2))


def _outside(position: Floats, low: Floats, high: Floats) -> Floats:
    return np.asarray(position - np.minimum(np.maximum(position, low), high))


@dataclass(frozen=True)
class UncertainSource:
    """An origin that has a magnitude, with the standard deviation of whatever in it was estimated."""

    origin: Origin
    epicentre_std_km: float = 0.0
    log_depth_std: float = 0.0
    magnitude_std: float = 0.0
    # A key of MODEL_CHOICES.
    motion_model: str = "auto"
    # The number of scores that describe one source.
    size: ClassVar[int] = 8

    @property
    def is_estimated(self) -> bool:
        return bool(self.epicentre_std_km or self.magnitude_std)

    def sources(self, scores: Floats, plane: LocalPlane) -> Sources:
        """A source for each row of scores, which are standard normal under the prior."""
        origin = self.origin
        assert origin.magnitude is not None
        strike, start, setting, size, east, north, depth, dip = scores.T[:, :, None]
        centre = plane.to_km(origin.lon, origin.lat)
        usual_depth_km = USUAL_DEPTH_KM[setting_of(origin)] if origin.depth_km is None else origin.depth_km
        depth_km = np.minimum(usual_depth_km * np.exp(self.log_depth_std * depth), _DEEPEST_KM)
        magnitude = np.clip(origin.magnitude + self.magnitude_std * size, *_MAGNITUDE_RANGE)
        settings = self._settings(ndtr(setting), depth_km, magnitude)
        dip_in_crust = _within(_DIP_RANGES[faulting_style(origin.rake)], dip)
        dips = np.where(settings == SETTINGS.index("interface"), _within(_INTERFACE_DIP_RANGE, dip), dip_in_crust)
        return Sources(
            origin,
            plane,
            motion_models_for(origin, self.motion_model),
            east_km=centre[0] + self.epicentre_std_km * east,
            north_km=centre[1] + self.epicentre_std_km * north,
            depth_km=depth_km,
            magnitude=magnitude,
            setting=settings,
            strike=2 * np.pi * ndtr(strike),
            dip=np.radians(dips),
            start=_within(_START_RANGE, start),
        )

    def _settings(self, chance: Floats, depth_km: Floats, magnitude: Floats) -> Ints:
        shares = shares_at(self.origin, depth_km, magnitude)
        ends = np.cumsum([shares[setting] for setting in SETTINGS], axis=0)
        return np.asarray((chance >= ends[:-1]).sum(axis=0))


def _within(ends: tuple[float, float], score: Floats) -> Floats:
    return np.asarray(ends[0] + (ends[1] - ends[0]) * ndtr(score))


def even_scores(count: int) -> Floats:
    """Rows of standard normal scores that cover the prior evenly: a seeded Latin hypercube."""
    rng = np.random.default_rng(0)
    slices = np.column_stack([rng.permutation(count) for _ in range(UncertainSource.size)])
    return np.asarray(ndtri((slices + 0.5) / count))
