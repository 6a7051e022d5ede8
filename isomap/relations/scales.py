"""Intensity scales, and the published equivalences between them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from isomap.arrays import Floats, Ints
from isomap.errors import InputError, choose, warn

ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")


@dataclass(frozen=True)
class Scale:
    name: str
    label: str
    lowest: int
    highest: int
    # The intensity that divides "felt" from "not felt". Degree II is felt by under one person in a hundred (EMS-98),
    # so it is reported either way, and its middle divides them.
    felt_from: float = 2.0
    # As on the JMA scale: 5 and 6 each have a lower and an upper class, and degrees are written in Arabic numerals.
    has_split_classes: bool = False

    @property
    def degrees(self) -> range:
        return range(self.lowest, self.highest + 1)

    def numeral(self, degree: int) -> str:
        """Roman, except on the JMA scale, whose classes would be mistaken for weak shaking."""
        return str(degree) if self.has_split_classes else ROMAN[degree - 1]

    def clip(self, intensity: Floats) -> Floats:
        return np.asarray(np.clip(intensity, self.lowest, self.highest))

    def degree_of(self, intensity: ArrayLike) -> Ints:
        """Degree N is N - 0.5 <= I < N + 0.5."""
        return self.clip(np.floor(np.asarray(intensity, dtype=float) + 0.5)).astype(int)

    def half_width(self, degree: Floats) -> Floats:
        """Of the class that has this middle. The JMA's 5 and 6 are each split in two, at 4.75, 5.25 and so on."""
        return np.where(self.has_split_classes & (degree % 0.5 == 0.25), 0.25, 0.5)

    def require(self, intensity: ArrayLike) -> Floats:
        values = np.asarray(intensity, dtype=float)
        outside = values[(values < self.lowest) | (values > self.highest + 0.5)]
        if outside.size:
            raise InputError(
                f"{outside[0]:g} is not on the {self.label} scale, which runs from {self.lowest} to {self.highest}."
            )
        return values


SCALES = {
    scale.name: scale
    for scale in (
        Scale("mmi", "MMI", 1, 12),
        Scale("ems98", "EMS-98", 1, 12),
        Scale("msk", "MSK", 1, 12),
        Scale("mcs", "MCS", 1, 12),
        Scale("rossi-forel", "Rossi-Forel", 1, 10),
        Scale("jma", "JMA", 0, 7, felt_from=0.5, has_split_classes=True),
    )
}
SCALE_ALIASES = {
    **{name: name for name in SCALES},
    **{"mm": "mmi", "ems": "ems98", "ems92": "ems98", "msk64": "msk", "rf": "rossi-forel", "shindo": "jma"},
}


def scale_named(name: str) -> Scale:
    return SCALES[choose("scale", name, SCALE_ALIASES)]


@dataclass(frozen=True)
class _Equivalence:
    """Degrees of a scale against those of EMS-98, joined by straight lines."""

    own: tuple[float, ...]
    ems98: tuple[float, ...]
    statement: str


_MUSSON = "Musson, Grünthal and Stucchi 2010"
_IDENTITY = _Equivalence((1, 12), (1, 12), "MMI = MSK = EMS-98 (Reiter 1990, in Panza's notes)")
_TO_EMS98 = {
    "mmi": _IDENTITY,
    "ems98": _IDENTITY,
    "msk": _IDENTITY,
    # The published table joins V and VI; they stand a quarter degree either side here, to stay invertible.
    "rossi-forel": _Equivalence(
        (1, 4, 5, 6, 7, 8, 9), (1, 4, 4.75, 5.25, 6, 7, 8), f"the Rossi-Forel table of {_MUSSON} (unconfirmed)"
    ),
    # Where the table offers two degrees, their mean.
    "jma": _Equivalence(
        (0, 1, 2, 3, 4, 4.75, 5.25, 5.75, 6.25, 7),
        (1, 2.5, 4, 4.5, 5, 6, 7, 8, 9.5, 11),
        f"the JMA table of {_MUSSON} (unconfirmed)",
    ),
}
MCS_EQUIVALENCES = {
    "decanini1995": _Equivalence((1, 12), (5 / 6, 10), "MMI = 5/6 MCS (Decanini et al. 1995)"),
    "musson2010": _Equivalence((1, 12), (1, 12), f"MCS = EMS-98 ({_MUSSON})"),
}
DEFAULT_EQUIVALENCE = "decanini1995"


def _equivalence(scale: Scale, mcs_rule: str) -> _Equivalence:
    for_mcs = choose("equivalence", mcs_rule, MCS_EQUIVALENCES)
    return _TO_EMS98.get(scale.name, for_mcs)


def equivalent(intensity: ArrayLike, source: Scale, target: Scale, equivalence: str = DEFAULT_EQUIVALENCE) -> Floats:
    """The conversion itself, neither announced nor held to the target's range."""
    values = np.asarray(intensity, dtype=float)
    if source == target:
        return values
    outward, inward = _equivalence(source, equivalence), _equivalence(target, equivalence)
    # Rounded, or a half degree could fall a hair short and land in the wrong zone.
    return np.round(polyline(polyline(values, outward.own, outward.ems98), inward.ems98, inward.own), 10)


def conversion_note(source: Scale, target: Scale, equivalence: str) -> str:
    statements = dict.fromkeys(_equivalence(scale, equivalence).statement for scale in (source, target))
    return f"{source.label} was converted to {target.label} by {' and '.join(statements)}"


def convert_scale(
    intensity: ArrayLike, from_scale: str, to_scale: str, equivalence: str = DEFAULT_EQUIVALENCE
) -> Floats:
    """Intensities on another scale, held to its ends. A warning names the equivalence that was used.

    Args:
        intensity: A number or an array, in degrees.
        from_scale, to_scale: "mmi", "ems98", "msk", "mcs", "rossi-forel" or "jma".
        equivalence: For intensities in MCS: "decanini1995" (MMI = 5/6 MCS) or "musson2010" (MMI = MCS).

    >>> float(convert_scale(9, "mcs", "mmi"))
    7.5
    """
    source, target = scale_named(from_scale), scale_named(to_scale)
    converted = equivalent(source.require(intensity), source, target, equivalence)
    if source != target:
        held = np.count_nonzero((converted < target.lowest) | (converted > target.highest))
        ends = f"; {held:,} values beyond the ends of {target.label} were held there" if held else ""
        warn(f"{conversion_note(source, target, equivalence)}{ends}.")
    return target.clip(converted)


def polyline(x: Floats, knots_x: ArrayLike, knots_y: ArrayLike) -> Floats:
    """Linear interpolation that carries on along its first and last segments."""
    xs, ys = np.asarray(knots_x, dtype=float), np.asarray(knots_y, dtype=float)
    first, last = (np.diff(ys) / np.diff(xs))[[0, -1]]
    return np.asarray(np.interp(x, xs, ys) + first * np.minimum(x - xs[0], 0) + last * np.maximum(x - xs[-1], 0))
