"""Scenario maps: the intensity that a source, or a range of sources, would cause."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
import xarray as xr
from numpy.typing import ArrayLike

from isomap.arrays import Bools, Floats
from isomap.errors import InputError, choose, require_between, warn
from isomap.field.dataset import grid_of, south_up, with_layer
from isomap.field.ground_motion import chance_of_reaching, with_probability
from isomap.field.model import Model, Prediction
from isomap.field.motion import MotionModel
from isomap.geo.grid import Bounds
from isomap.geo.origin import Origin, Rupture
from isomap.geo.plane import LocalPlane, circle, length
from isomap.intensity.mean import AUTO, MODELS, Equation
from isomap.motion.choice import MotionChoice
from isomap.parallel import thread_map
from isomap.relations.intensity_equations.registry import USUAL
from isomap.relations.scales import DEFAULT_EQUIVALENCE, SCALES, convert_scale
from isomap.relations.setting import PEAK_WIDTH_KM, USUAL_DEPTHS_KM, Setting, named_setting, setting_of, setting_shares
from isomap.sites.used import scale_of, used_sites
from isomap.source.kf import Calibration, calibration_for, warn_if_low
from isomap.source.members import EnsembleMember, SourceValues, equation_member, kf_member, kf_source

Range = float | tuple[float, float]

PERCENTILES = (5, 50, 95)
_WEAKEST_MAPPED = 3.5
_ENSEMBLE_DEGREES = 3
_VALUES_AT_ONCE = 500_000
_SMALLEST_FRAME_KM = 30
_KINDS = {"crust": "crustal", "interface": "interface", "slab": "slab", "stable": "stable continental"}


@dataclass(frozen=True, eq=False)
class Scenario(Model):
    """`std` and `site_std` both combine the spread of the members with the model's own sigma.

    Attributes:
        origins: The source of each member.
        has_usual_equation: Whether the model is the one that its setting would choose.
    """

    members: tuple[EnsembleMember, ...]
    given: dict[str, Any]
    origins: tuple[Origin, ...] = ()
    has_usual_equation: bool = False

    @property
    def setting(self) -> Setting:
        """That which has the largest share: one of crust, interface, slab and stable."""
        return setting_of(self.origin)

    @property
    def parameters(self) -> dict[str, Any]:
        return {**self.given, "members": len(self.members)}

    @property
    def in_words(self) -> str:
        spread = f" The map is the mean of {len(self.members)} sources, drawn evenly from the given ranges."
        return f"The field is a prediction from the source. {self.members[0].in_words}" + spread * (
            len(self.members) > 1
        )

    @cached_property
    def bounds(self) -> Bounds:
        """Out to degree IV, or as far as the model holds."""
        radii = np.geomspace(_SMALLEST_FRAME_KM, self._farthest_km / np.sqrt(2), 30)
        rings = np.vstack([circle(radius, 24) for radius in radii])
        felt = self._estimate(rings).intensity.reshape(len(radii), -1).max(axis=1) >= _WEAKEST_MAPPED
        half = radii[min(int(felt.sum()), len(radii) - 1)] * 0.99
        return Bounds.enclosing(shapely.Polygon(circle(half)), self.plane)

    @property
    def known_sources(self) -> tuple[Origin, ...]:
        return self.origins or super().known_sources

    @property
    def suits_combined_motion(self) -> bool:
        """Another equation than the usual one keeps its own pattern, by table conversion."""
        return self.has_usual_equation

    @property
    def informs_motion(self) -> bool:
        return not self.has_usual_equation

    def _usual_motion(self) -> MotionModel:
        return MotionChoice.of("auto", None, self.scale).motion_for(self)

    def grid(
        self, resolution_km: float | None = None, bounds: Sequence[float] | None = None, crs: object = None
    ) -> xr.Dataset:
        """As for any model. An ensemble adds its percentiles, as `intensity_p05` and its like."""
        field = super().grid(resolution_km, bounds, crs)
        field.attrs["setting"] = self.setting
        points = self._cells(field)
        if beyond := np.count_nonzero(length(points) > self._farthest_km * 1.05):
            warn(f"{beyond:,} cells lie beyond the {self.members[0].farthest_km:g} km to which {self.name} holds.")
        if len(self.members) > 1:
            layers = self._across_members(points, lambda intensity, _: np.percentile(intensity, PERCENTILES, axis=0))
            for share, layer in zip(PERCENTILES, layers, strict=True):
                title = f"Intensity, percentile {share} of the ensemble"
                field = with_layer(
                    field, f"intensity_p{share:02d}", layer.reshape(field["intensity"].shape), title, "1"
                )
        return field

    def add_probability(self, field: xr.Dataset, degrees: Iterable[int]) -> xr.Dataset:
        """The chance of reaching each degree, taken member by member and not from their mean and spread."""
        field, degrees = south_up(field), list(degrees)
        if "intensity_std" not in field:
            raise InputError(f"{self.name} has no sigma, so a probability needs a range of source parameters.")

        def chances(intensity: Floats, sigma: Floats) -> Floats:
            return np.array([chance_of_reaching(degree, intensity, sigma).mean(axis=0) for degree in degrees])

        mapped = np.isfinite(field["intensity"].to_numpy())
        for degree, layer in zip(degrees, self._across_members(self._cells(field), chances), strict=True):
            field = with_probability(field, degree, np.where(mapped, layer.reshape(mapped.shape), np.nan))
        return field

    def with_probabilities(self, field: xr.Dataset, degrees: Sequence[int]) -> xr.Dataset:
        """As for any model. An ensemble has those of its highest degrees unasked."""
        if not degrees and len(self.members) > 1:
            highest = int(self.scale.degree_of(field["intensity_p95"].max()))
            degrees = range(max(2, highest - _ENSEMBLE_DEGREES + 1), highest + 1)
        return self.add_probability(field, degrees) if degrees else field

    def holds_at(self, lon: ArrayLike, lat: ArrayLike) -> Bools:
        """Whether places lie within the distance to which the model holds."""
        return length(self.plane.to_km(lon, lat)) <= self._farthest_km

    def compare(self, sites: pd.DataFrame, equivalence: str = DEFAULT_EQUIVALENCE) -> dict[str, float]:
        """Bias (predicted minus observed) and rms, in the model's scale, over the sites within the model's range."""
        used = used_sites(sites)
        used = used[self.holds_at(used.lon, used.lat)]
        if used.empty:
            raise InputError(f"no site lies within the {self._farthest_km:.0f} km to which {self.name} holds.")
        observed = convert_scale(used.intensity, scale_of(used).name, self.scale.name, equivalence)
        error = self.predict(used.lon, used.lat).intensity - observed
        return {"sites": len(used), "bias": float(error.mean()), "rms": float(np.sqrt(np.mean(error**2)))}

    @property
    def _farthest_km(self) -> float:
        return max(member.farthest_km + member.extent_km for member in self.members)

    @property
    def _peak_width_km(self) -> float:
        return PEAK_WIDTH_KM[self.setting]

    def _estimate(self, points_km: Floats) -> Prediction:
        def moments(intensity: Floats, sigma: Floats) -> Floats:
            return np.array([intensity.mean(axis=0), np.sqrt(intensity.var(axis=0) + (sigma**2).mean(axis=0))])

        mean, std = self._across_members(points_km, moments)
        return Prediction(mean, std, std) if len(self.members) > 1 or self.members[0].has_sigma else Prediction(mean)

    def _cells(self, field: xr.Dataset) -> Floats:
        return np.nan_to_num(self.plane.to_km(*grid_of(field).lonlat()).reshape(-1, 2))

    def _across_members(self, points: Floats, summarise: Callable[[Floats, Floats], Floats]) -> Floats:
        def piece(part: Floats) -> Floats:
            intensity, sigma = np.stack([member.predict(part) for member in self.members], axis=1)
            return summarise(self.scale.clip(intensity), sigma)

        pieces = np.array_split(points, len(points) * max(len(self.members), 10) // _VALUES_AT_ONCE + 1)
        return np.hstack(thread_map(piece, pieces, "Predicting"))


def scenario(
    lon: Range,
    lat: Range,
    depth_km: Range,
    magnitude: Range,
    strike: Range | None = None,
    dip: Range | None = None,
    rake: Range | None = None,
    model: str = "auto",
    *,
    setting: str | None = None,
    rupture: Rupture | None = None,
    mach: Range | None = None,
    share_ahead: Range | None = None,
    calibration: Calibration | str | None = None,
    waves: str | None = None,
    members: int = 100,
    seed: int = 0,
) -> Scenario:
    """A model of the intensity that an earthquake would cause: MMI, unless a regional equation has another scale.

    A number of the source given as (low, high) is drawn evenly from that range, in an ensemble.

    Args:
        lon, lat: The epicentre, in degrees.
        depth_km: The depth of the hypocentre, in km.
        magnitude: The moment magnitude.
        strike, dip, rake: In degrees; the fault dips to the right of its strike. They make the source a fault.
        model: "auto" for the setting's usual equation, "kf", or a name from `isomap relations`, such as "allen2012".
        setting: "crust", "interface", "slab" or "stable". It also sizes the fault. Default: from the place and depth.
        rupture: A known fault surface, such as `read_origin(...).rupture`.
        mach: For "kf": the rupture's speed over that of S waves. Default: 0.7.
        share_ahead: For "kf": the share of the fault's length that lies along strike. Default: 0.5.
        calibration: For "kf": "refitted" for isomap's own, or from `fit_calibration`. Default: Pettenati et al. 2010.
        waves: For "kf": the "whole" of S, or its "horizontal" part. Default: whole, or the calibration's.
        members: The number of sources in an ensemble.
        seed: The seed of an ensemble.

    Returns:
        The model, with `predict`, `grid` and `compare`.

    >>> round(float(scenario(20.6, 38.8, 10, 6.4).predict(20.7, 38.83).intensity), 1)
    7.3
    """
    ranges = {"lon": lon, "lat": lat, "depth_km": depth_km, "magnitude": magnitude, "strike": strike, "dip": dip}
    ranges |= {"rake": rake, "mach": mach, "share_ahead": share_ahead}
    ends = {name: _ends(name, given) for name, given in ranges.items() if given is not None}
    for side in (0, 1):
        SourceValues(**{name: pair[side] for name, pair in ends.items()}).check()
    require_between("the number of members", members, 2, 10_000)
    middle = SourceValues(**{name: sum(pair) / 2 for name, pair in ends.items()})
    plane = LocalPlane(middle.lon, middle.lat)
    setting = setting and named_setting(setting)
    origin = middle.origin(setting, rupture)
    chosen, name = setting_of(origin), choose("model", model, MODELS | {"kf": "kf"})
    if name == "kf" and rupture is not None:
        warn("KF draws its own line source from the mechanism, and does not use the rupture file.")
    if name != "kf" and any(option is not None for option in (mach, share_ahead, calibration, waves)):
        raise InputError(f"--mach, --share-ahead, --calibration and --waves are for --model kf, not {name}.")
    terms = calibration_for(calibration, waves)

    def member_of(source: SourceValues, origin: Origin) -> EnsembleMember:
        if name == "kf":
            return kf_member(kf_source(source, plane, terms), plane)
        return equation_member(Equation.of(origin, name), plane)

    central = member_of(middle, origin)
    _warn_of_misuse(central, chosen, ends)
    sources = _drawn(ends, members, seed) if any(low < high for low, high in ends.values()) else [middle]
    origins = tuple(source.origin(setting, rupture) for source in sources)
    given: dict[str, Any] = {key: low if low == high else [low, high] for key, (low, high) in ends.items()}
    if name == "kf":
        warn_if_low(terms)
        given |= {"waves": terms.waves, "calibration": terms._asdict()}
    return Scenario(
        central.name,
        central.citation,
        plane,
        SCALES[central.equation.scale if central.equation else "mmi"],
        replace(origin, rupture=central.rupture),
        members=tuple(map(member_of, sources, origins)) if len(sources) > 1 else (central,),
        given=given | {"setting": chosen, "setting_is_given": setting is not None, "settings": setting_shares(origin)},
        origins=origins,
        has_usual_equation=name in (AUTO, USUAL[chosen]),
    )


def _drawn(ends: Mapping[str, tuple[float, float]], members: int, seed: int) -> list[SourceValues]:
    """A Latin hypercube: each member takes a different slice of every range."""
    rng = np.random.default_rng(seed)
    draws = {name: a + (b - a) * (rng.permutation(members) + 0.5) / members for name, (a, b) in ends.items()}
    return [SourceValues(**{name: float(drawn[i]) for name, drawn in draws.items()}) for i in range(members)]


def _warn_of_misuse(member: EnsembleMember, setting: Setting, ends: Mapping[str, tuple[float, float]]) -> None:
    name, equation, (low, high) = member.name, member.equation, member.magnitudes
    if ends["magnitude"][0] < low or ends["magnitude"][1] > high:
        holds = "holds" if equation is None or equation.has_own_range else "is taken to hold"
        warn(f"{name} {holds} for magnitudes {low:g} to {high:g}; this scenario goes beyond them.")
    if equation and equation.magnitude_type != "Mw":
        warn(f"{name} takes {equation.magnitude_type}, not Mw, and was given the magnitude as it stands.")
    suited = equation.settings if equation else ("crust",)
    shallowest, deepest = USUAL_DEPTHS_KM[setting]
    if setting not in suited and not (setting == "stable" and "crust" in suited):
        kinds = " and ".join(_KINDS[each] for each in suited)
        warn(f"{name} is for {kinds} earthquakes, and the setting is {setting}. Check --setting, or leave out --model.")
    elif unusual := [depth for depth in ends["depth_km"] if not shallowest <= depth <= deepest]:
        warn(
            f"{name} is used here for {_KINDS[setting]} earthquakes, {shallowest:g} to {deepest:g} km deep, and this "
            f"one is {unusual[-1]:g} km deep. Check the depth and --setting."
        )


def _ends(name: str, given: Range) -> tuple[float, float]:
    values = np.atleast_1d(np.asarray(given, dtype=float))
    if values.shape not in ((1,), (2,)) or values[0] > values[-1]:
        raise InputError(f"the {name} must be a number, or a range from low to high; not {given}.")
    return float(values[0]), float(values[-1])
