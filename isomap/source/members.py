"""One source under one model, ready to give the intensity at any point."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from isomap.arrays import Floats
from isomap.errors import InputError, choose, require_between, warn
from isomap.geo.origin import Origin, Rupture
from isomap.geo.plane import LocalPlane, length
from isomap.relations.intensity_equations.general import Attenuation
from isomap.relations.intensity_equations.registry import EQUATIONS, FAMILIES, USUAL, equation_for
from isomap.relations.rupture_size import rupture_size_km
from isomap.relations.setting import Setting, setting_of
from isomap.source import kf
from isomap.source.mechanism import Mechanism

MODELS = ("auto", *FAMILIES, *EQUATIONS, "kf")
_ALIASES = {"atkinson-worden-wald2014": "atkinson2014", "papazachos-papaioannou1997": "papazachos1997"}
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

    def origin(self, setting: Setting, rupture: Rupture | None) -> Origin:
        """With no known rupture, a strike and a dip give one of the usual size for the setting."""
        if rupture is None and self.strike is not None and self.dip is not None:
            size = rupture_size_km(self.magnitude, self.rake, setting)
            rupture = Rupture.rectangle(LocalPlane(self.lon, self.lat), self.depth_km, self.strike, self.dip, *size)
        return Origin(self.lon, self.lat, self.depth_km, self.magnitude, rupture, self.rake, setting)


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


def model_named(model: str, setting: Setting) -> str:
    """A name in `MODELS`, with "auto" resolved."""
    name = choose("model", model, {name: name for name in MODELS} | _ALIASES)
    return USUAL[setting] if name == "auto" else name


def equation_member(name: str, origin: Origin, plane: LocalPlane) -> EnsembleMember:
    """The origin has a depth and a magnitude."""
    setting, rupture = setting_of(origin), origin.rupture
    magnitude, depth = origin.magnitude or 0.0, origin.depth_km or 0.0
    model = equation_for(name, setting, rupture is not None, origin.rake)
    if model.needs_fault and rupture is None:
        raise InputError(f"{model.name} needs a fault. Give --strike and --dip, or a rupture file with --source.")
    if model.distance == "epicentral" and rupture is not None:
        warn(f"{model.name} treats the source as a point, so the fault does not shape the intensity.")
        # No equation for the slab takes a fault, so there it is still drawn, and passed on.
        rupture = rupture if setting == "slab" else None
    epicentre = plane.to_km(origin.lon, origin.lat)

    def distance_km(points: Floats) -> Floats:
        if model.distance == "epicentral":
            return length(points - epicentre)
        return rupture.distance_km(plane, points) if rupture else np.hypot(length(points - epicentre), depth)

    return EnsembleMember(
        model.name,
        model.citation,
        model.magnitudes,
        model.farthest_km,
        extent_km=float(length(rupture.on(plane)[..., :2] if rupture else epicentre).max()),
        rupture=rupture,
        has_sigma=model.sigma is not None,
        predict=lambda points: model.estimate(magnitude, distance_km(points), depth),
        equation=model,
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
