"""Intensity to peak ground motion and back, by any registered relation."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from isomap.arrays import Bools, Floats
from isomap.errors import InputError, choose, warn
from isomap.relations.curves import G_CMS2, Relation, TabulatedCurve
from isomap.relations.measures import LABELS, SPECTRAL_PERIODS, Value
from isomap.relations.measures import UNITS as UNITS
from isomap.relations.panza import PANZA_RELATIONS
from isomap.relations.regional import REGIONAL
from isomap.relations.regressions import REGRESSIONS
from isomap.relations.scales import DEFAULT_EQUIVALENCE, Scale, conversion_note, equivalent, scale_named

RELATIONS = {relation.name: relation for relation in (*REGRESSIONS, *REGIONAL, *PANZA_RELATIONS)}
PGV_RULE = "PGV (cm/s) = 100 PGA (g), the rough rule in Panza's notes"

_DEFAULTS = {"mcs": "faenza-michelini2010", "jma": "fujimoto-midorikawa2005"}
_ACTIVE, _STABLE = RELATIONS["worden2012"], RELATIONS["atkinson-kaka2007"]
_MIXED_AT = np.arange(1, 12.1, 0.25)
_LOG_CGS_PER_UNIT = {measure: float(np.log10(G_CMS2)) if unit == "g" else 0.0 for measure, unit in UNITS.items()}
# ShakeMap's limits on the distance, in km, in a relation's source terms.
_TERM_DISTANCES = (10, 300)
# And on the magnitude.
_TERM_MAGNITUDES = (3.0, 7.3)


def usual_relation(scale: Scale, stable: float = 0.0) -> Relation:
    """The scale's own, or else that of the region, where `stable` is the share of a stable continent.

    As in ShakeMap, a stable continent takes Atkinson and Kaka 2007: Worden's motions are three times too high there.
    Near its edge the two are mixed, in the logarithm of the motion. Only Worden's has a curve for 3 s.
    """
    if scale.name in _DEFAULTS or not stable:
        return RELATIONS[_DEFAULTS.get(scale.name, _ACTIVE.name)]
    curves = {**_ACTIVE.curves, **_STABLE.curves}
    sigmas, terms = {**_ACTIVE.sigma_log10, **_STABLE.sigma_log10}, {**_ACTIVE.source_terms, **_STABLE.source_terms}
    if stable == 1:
        return replace(_STABLE, curves=curves, sigma_log10=sigmas, source_terms=terms)

    def mixed(of_active: ArrayLike, of_stable: ArrayLike) -> Any:
        return (np.multiply(1 - stable, of_active) + np.multiply(stable, of_stable)).tolist()

    def mixed_curve(measure: str) -> TabulatedCurve:
        log_motion = mixed(_ACTIVE.curves[measure].log_motion(_MIXED_AT), curves[measure].log_motion(_MIXED_AT))
        return TabulatedCurve(dict(zip(_MIXED_AT.tolist(), np.power(10, log_motion), strict=True)))

    return Relation(
        f"{_ACTIVE.name} ({1 - stable:.0%}) and {_STABLE.name} ({stable:.0%})",
        _ACTIVE.scale,
        f"{_ACTIVE.citation}; {_STABLE.citation}",
        valid=tuple(mixed(_ACTIVE.valid, _STABLE.valid)),
        curves={measure: mixed_curve(measure) for measure in curves},
        sigma_log10={measure: mixed(_ACTIVE.sigma_log10[measure], sigma) for measure, sigma in sigmas.items()},
        source_terms={measure: tuple(mixed(_ACTIVE.source_terms[measure], each)) for measure, each in terms.items()},
    )


class Conversion:
    """A relation applied to intensities of some scale, not always its own."""

    def __init__(
        self,
        relation: str | Relation | None,
        scale: Scale,
        equivalence: str = DEFAULT_EQUIVALENCE,
        magnitude: float | None = None,
        distance_km: float | None = None,
    ) -> None:
        relation = relation or usual_relation(scale)
        self.relation = choose("relation", relation, RELATIONS) if isinstance(relation, str) else relation
        self.measures = ["pga", "pgv", "pgd"] if "pgd" in self.relation.curves else ["pga", "pgv"]
        self.spectral_measures = [name for name in SPECTRAL_PERIODS if name in self.relation.curves]
        self.scale, self._own_scale = scale, scale_named(self.relation.scale)
        self.equivalence = equivalence
        self._shifts = self._source_shifts(magnitude, distance_km)

    @property
    def caveats(self) -> list[str]:
        """Whatever stands between the user's intensities and the relation as published."""
        no_pgv = [] if "pgv" in self.relation.curves else [f"{self.relation.name} gives no PGV, so {PGV_RULE}."]
        return self.scale_caveats + no_pgv

    @property
    def scale_caveats(self) -> list[str]:
        if self.scale == self._own_scale:
            return []
        return [f"For {self.relation.name}, {conversion_note(self.scale, self._own_scale, self.equivalence)}."]

    @property
    def range_text(self) -> str:
        low, high = self.relation.valid
        return f"{self._own_scale.label} {low:g} to {high:g}"

    def wanted(self, spectral: bool) -> list[str]:
        """The peak measures and, if asked for, whichever spectral ones the relation has."""
        if spectral and not self.spectral_measures:
            others = [name for name, relation in RELATIONS.items() if SPECTRAL_PERIODS.keys() & relation.curves]
            raise InputError(
                f"{self.relation.name} gives no spectral acceleration. Use the combined model, which needs "
                f"recordings or a magnitude, or one of these relations: {', '.join(others)}."
            )
        return self.measures + self.spectral_measures * spectral

    def source_shift(self, measure: str, magnitude: float, distance_km: Value) -> Value:
        """The degrees that the relation adds for the magnitude and the rupture distance, if it has such terms."""
        constant, by_distance, by_magnitude = self.relation.source_terms.get(measure, (0, 0, 0))
        log_distance, size = np.log10(np.clip(distance_km, *_TERM_DISTANCES)), np.clip(magnitude, *_TERM_MAGNITUDES)
        return np.asarray(constant + by_distance * log_distance + by_magnitude * size)

    def held(self, intensity: Floats) -> Floats:
        """The nearest intensities within the relation's range."""
        return np.asarray(
            np.clip(intensity, *equivalent(self.relation.valid, self._own_scale, self.scale, self.equivalence))
        )

    def excess(self, intensity: ArrayLike) -> Floats:
        """Degrees above the relation's range; negative below it, and zero inside."""
        own = self._on_own_scale(intensity)
        return np.asarray(own - np.clip(own, *self.relation.valid))

    def holds_at(self, intensity: ArrayLike) -> Bools:
        return np.asarray(self.excess(intensity) == 0)

    def announce(self, intensity: Floats) -> None:
        """Warn of the caveats, and count the intensities that lie beyond the relation's range."""
        for caveat in self.caveats:
            warn(caveat)
        excess = self.excess(intensity)
        below, above = np.count_nonzero(excess < 0), np.count_nonzero(excess > 0)
        if below or above:
            warn(
                f"{below + above:,} of {np.count_nonzero(np.isfinite(excess)):,} values lie outside the range of "
                f"{self.relation.name}, {self.range_text} ({below:,} below, {above:,} above). "
                "Their ground motion is extrapolated."
            )

    def log_motion(self, intensity: ArrayLike, measure: str, shift: Value = 0.0) -> Floats:
        """log10 of the motion in g, cm/s or cm. `shift` is as from `source_shift`."""
        if measure == "pgv" and measure not in self.relation.curves:
            return self.log_motion(intensity, "pga", shift) + 2
        own = self._on_own_scale(intensity) - self._shifts.get(measure, 0) - shift
        return self.relation.curves[measure].log_motion(own) - _LOG_CGS_PER_UNIT[measure]

    def intensity(self, log_motion: Floats, measure: str) -> Floats:
        if measure not in self.measures + self.spectral_measures:
            raise InputError(
                f"{self.relation.name} has no {LABELS.get(measure, measure.upper())}. See `isomap relations`."
            )
        if measure not in self.relation.curves:
            return self.intensity(log_motion - 2, "pga")
        own = self.relation.curves[measure].intensity(log_motion + _LOG_CGS_PER_UNIT[measure])
        return equivalent(own + self._shifts.get(measure, 0), self._own_scale, self.scale, self.equivalence)

    def _source_shifts(self, magnitude: float | None, distance_km: float | None) -> dict[str, Value]:
        if magnitude is None and distance_km is None:
            return {}
        if magnitude is None or distance_km is None:
            raise InputError("give the magnitude and the distance together, or neither.")
        if not self.relation.source_terms:
            raise InputError(f"{self.relation.name} takes no magnitude or distance. Leave them out.")
        return {measure: self.source_shift(measure, magnitude, distance_km) for measure in self.relation.source_terms}

    def _on_own_scale(self, intensity: ArrayLike) -> Floats:
        return equivalent(intensity, self.scale, self._own_scale, self.equivalence)


def to_ground_motion(
    intensity: ArrayLike,
    scale: str = "mmi",
    relation: str | Relation | None = None,
    *,
    equivalence: str = DEFAULT_EQUIVALENCE,
    magnitude: float | None = None,
    distance_km: float | None = None,
    spectral: bool = False,
) -> dict[str, Floats]:
    """Peak ground motion from intensity.

    Args:
        intensity: A number or an array, in degrees.
        scale: The scale of the intensity: "mmi", "ems98", "msk", "mcs", "rossi-forel" or "jma".
        relation: A name from `isomap relations`, or a table from `read_relation`. Default: the scale's usual one.
        equivalence: For intensities in MCS: "decanini1995" (MMI = 5/6 MCS) or "musson2010" (MMI = MCS).
        magnitude, distance_km: The moment magnitude and the rupture distance in km, for a relation with such terms.
        spectral: Whether to add spectral acceleration at 0.3, 1.0 and 3.0 s.

    Returns:
        "pga" in g, "pgv" in cm/s and, where the relation has them, "pgd" in cm and "sa03", "sa10" and "sa30" in g.

    >>> round(float(to_ground_motion(7)["pga"]), 3)
    0.215
    """
    conversion = Conversion(relation, scale_named(scale), equivalence, magnitude, distance_km)
    values = scale_named(scale).require(intensity)
    conversion.announce(values)
    return {measure: 10 ** conversion.log_motion(values, measure) for measure in conversion.wanted(spectral)}


def to_intensity(
    motion: ArrayLike,
    measure: str = "pga",
    scale: str = "mmi",
    relation: str | Relation | None = None,
    *,
    equivalence: str = DEFAULT_EQUIVALENCE,
    magnitude: float | None = None,
    distance_km: float | None = None,
) -> Floats:
    """Intensity from peak ground motion, held to the ends of its scale.

    Args:
        motion: A number or an array: PGA or SA in g, PGV in cm/s or PGD in cm.
        measure: "pga", "pgv", "pgd", "sa03", "sa10" or "sa30".
        scale: The scale of the intensity: "mmi", "ems98", "msk", "mcs", "rossi-forel" or "jma".
        relation: A name from `isomap relations`, or a table from `read_relation`. Default: the scale's usual one.
        equivalence: For intensities in MCS: "decanini1995" (MMI = 5/6 MCS) or "musson2010" (MMI = MCS).
        magnitude, distance_km: The moment magnitude and the rupture distance in km, for a relation with such terms.

    >>> round(float(to_intensity(0.215)), 1)
    7.0
    """
    values = np.asarray(motion, dtype=float)
    if np.any(values <= 0):
        raise InputError("a peak ground motion must be greater than zero.")
    conversion = Conversion(relation, scale_named(scale), equivalence, magnitude, distance_km)
    intensity = conversion.intensity(np.log10(values), measure.lower())
    conversion.announce(intensity)
    return scale_named(scale).clip(intensity)
