"""One source under one model, ready to give the intensity at any point."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from isomap.arrays import Floats
from isomap.errors import InputError, require_between, warn
from isomap.geo.origin import Origin, Rupture
from isomap.geo.plane import LocalPlane, length
from isomap.intensity.mean import Equation
from isomap.intensity.words import equation_in_words
from isomap.relations.intensity_equations.general import Attenuation
from isomap.relations.rupture_size import mixed_rupture_size_km, rupture_size_km
from isomap.relations.setting import setting_of, setting_shares
from isomap.source import kf
from isomap.source.mechanism import Mechanism

_USUAL_MACH = 0.7


@dataclass(frozen=True)
class SourceValues:
    lon: float
    lat: float
    depth_km: float
    magnitude: float
    strike: float | None = None
    dip: float | None = None
    rake: float | None = None
    mach: float | None = None
    share_ahead: float | None = None

    def check(self) -> None:
        Origin(self.lon, self.lat, self.depth_km, self.magnitude)
        if (self.strike is None) != (self.dip is None):
            raise InputError("a mechanism needs both --strike and --dip.")
        if self.strike is not None and self.dip is not None:
            Mechanism(self.strike, self.dip, self.rake or 0).check()
        require_between("the rake", self.rake or 0, -360, 360)
        require_between("the Mach number", self.mach or 0, 0, 0.99)
        require_between("the share of the fault ahead", self.share_ahead or 0, 0, 1)

    def origin(self, setting: str | None, rupture: Rupture | None) -> Origin:
        """With no known rupture, a strike and a dip give one of the usual size for the setting."""
        origin = Origin(self.lon, self.lat, self.depth_km, self.magnitude, rupture, self.rake, setting)
        if rupture is not None or self.strike is None or self.dip is None:
            return origin
        size = mixed_rupture_size_km(self.magnitude, self.rake, setting_shares(origin))
        rupture = Rupture.rectangle(LocalPlane(self.lon, self.lat), self.depth_km, self.strike, self.dip, *size)
        return replace(origin, rupture=rupture)


@dataclass(frozen=True, eq=False)
class EnsembleMember:
    name: str
    citation: str
    magnitudes: tuple[float, float]
    farthest_km: float
    # How far the fault reaches from the origin of the plane.
    extent_km: float
    rupture: Rupture | None
    has_sigma: bool
    # From points to two rows: the intensity, and its sigma or zero.
    predict: Callable[[Floats], Floats]
    # None for KF.
    equation: Attenuation | None = None
    in_words: str = f"The intensity was that of the kinematic function KF ({kf.CITATION})."


def equation_member(equation: Equation, plane: LocalPlane) -> EnsembleMember:
    origin, leading, rupture = equation.origin, equation.leading, equation.origin.rupture
    if rupture is not None and not equation.takes_rupture:
        warn(f"{equation.name} treats the source as a point, so the fault does not shape the intensity.")
        # No equation for the slab takes a fault, so there it is still drawn, and passed on.
        rupture = rupture if setting_of(origin) == "slab" else None
    if equation.caveat:
        warn(equation.caveat)
    return EnsembleMember(
        equation.name,
        equation.citation,
        leading.magnitudes,
        equation.farthest_km,
        extent_km=float(length(rupture.on(plane)[..., :2] if rupture else plane.to_km(origin.lon, origin.lat)).max()),
        rupture=rupture,
        has_sigma=True,
        predict=partial(equation.estimate, plane),
        equation=leading,
        in_words=equation_in_words(equation),
    )


def kf_source(source: SourceValues, plane: LocalPlane, calibration: kf.Calibration) -> kf.KfSource:
    if source.strike is None or source.dip is None or source.rake is None:
        raise InputError("the model kf needs a mechanism. Give --strike, --dip and --rake.")
    if source.depth_km < 5:
        warn("KF does not hold within 5 km of its source, so the source was taken as 5 km deep.")
    total = rupture_size_km(source.magnitude)[0]
    ahead = total * (0.5 if source.share_ahead is None else source.share_ahead)
    mach = _USUAL_MACH if source.mach is None else source.mach
    east, north = plane.to_km(source.lon, source.lat)
    line = kf.LineSource(
        east, north, source.depth_km, source.strike, source.dip, source.rake, ahead, total - ahead, mach, mach
    )
    return kf.KfSource(line, source.magnitude, calibration)


def kf_member(source: kf.KfSource, plane: LocalPlane) -> EnsembleMember:
    def predict(points: Floats) -> Floats:
        return np.array([source.intensity(points), np.zeros(len(points))])

    ends = np.column_stack([*plane.to_lonlat(source.line.ends), np.full(2, source.line.depth_km)])
    line = Rupture(ends[[0, 1, 1, 0]][None])
    extent = float(length(source.line.ends).max())
    return EnsembleMember("kf", kf.CITATION, kf.MAGNITUDES, kf.FARTHEST_KM, extent, line, False, predict)
