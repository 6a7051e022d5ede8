"""One source under one model, ready to give the intensity at any point."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from isomap.arrays import Floats
from isomap.errors import InputError, choose, require_between, warn
from isomap.geo.origin import Origin, Rupture
from isomap.geo.plane import LocalPlane, length
from isomap.relations.attenuation import ATTENUATIONS, Attenuation
from isomap.relations.rupture_size import rupture_size_km
from isomap.source import kf
from isomap.source.mechanism import Mechanism

MODELS = ("allen2012", *ATTENUATIONS, "kf")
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
        if (self.strike is None) != (self.dip is None) or (self.rake is not None and self.strike is None):
            raise InputError("a mechanism needs both --strike and --dip.")
        if self.strike is not None and self.dip is not None:
            Mechanism(self.strike, self.dip, self.rake or 0).check()
        require_between("the Mach number", self.mach or 0, 0, 0.99)
        require_between("the share of the fault ahead", self.share_ahead or 0, 0, 1)


@dataclass(frozen=True, eq=False)
class Radiator:
    name: str
    citation: str
    magnitudes: tuple[float, float]
    farthest_km: float
    # How far the fault reaches from the origin of the plane.
    extent_km: float
    rupture: Rupture | None
    has_sigma: bool
    # From points to two rows: the intensity, and its sigma or zero.
    radiate: Callable[[Floats], Floats]


def radiator_for(
    model: str, source: SourceValues, plane: LocalPlane, rupture: Rupture | None, calibration: kf.Calibration | None
) -> Radiator:
    name = choose("model", model, {name: name for name in MODELS} | _ALIASES)
    if name == "kf":
        if rupture is not None:
            warn("KF draws its own line source from the mechanism, and does not use the rupture file.")
        return kf_radiator(kf_source(source, plane, calibration or kf.GREEK_CALIBRATION), plane)
    if (source.mach, source.share_ahead, calibration) != (None, None, None):
        raise InputError(f"--mach, --share-ahead and --calibration are for --model kf, not {name}.")
    if rupture is None and source.strike is not None and source.dip is not None:
        size = rupture_size_km(source.magnitude, source.rake)
        rupture = Rupture.rectangle(
            LocalPlane(source.lon, source.lat), source.depth_km, source.strike, source.dip, *size
        )
    if name == "allen2012":
        name += "-rrup" if rupture else "-rhypo"
    attenuation = ATTENUATIONS[name]
    if attenuation.distance == "rupture" and rupture is None:
        raise InputError(f"{name} needs a fault. Give --strike and --dip, or a rupture file with --source.")
    if attenuation.distance == "epicentral" and rupture is not None:
        warn(f"{name} treats the source as a point, so the fault does not shape this map.")
        rupture = None
    return _attenuating(attenuation, source, plane, rupture)


def _attenuating(model: Attenuation, source: SourceValues, plane: LocalPlane, rupture: Rupture | None) -> Radiator:
    epicentre = plane.to_km(source.lon, source.lat)

    def radiate(points: Floats) -> Floats:
        distance = rupture.distance_km(plane, points) if rupture else length(points - epicentre)
        sigma = model.sigma(distance, source.depth_km) if model.sigma else np.zeros(len(points))
        return np.array([model.intensity(source.magnitude, distance, source.depth_km), sigma])

    extent = float(length(rupture.on(plane)[..., :2] if rupture else epicentre).max())
    has_sigma = model.sigma is not None
    return Radiator(
        model.name, model.citation, model.magnitudes, model.farthest_km, extent, rupture, has_sigma, radiate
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


def kf_radiator(source: kf.KfSource, plane: LocalPlane) -> Radiator:
    def radiate(points: Floats) -> Floats:
        return np.array([source.intensity(points), np.zeros(len(points))])

    ends = np.column_stack([*plane.to_lonlat(source.line.ends), np.full(2, source.line.depth_km)])
    line = Rupture(ends[[0, 1, 1, 0]][None])
    extent = float(length(source.line.ends).max())
    return Radiator("kf", kf.CITATION, kf.MAGNITUDES, kf.FARTHEST_KM, extent, line, False, radiate)
