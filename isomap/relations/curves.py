"""The shapes that a relation between intensity and log10 of a peak motion can take."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Protocol

import numpy as np

from isomap.arrays import Floats
from isomap.relations.scales import polyline

G_CMS2 = 981.0


class Curve(Protocol):
    """Motion is in cm/s², cm/s or cm."""

    def log_motion(self, intensity: Floats) -> Floats: ...

    def intensity(self, log_motion: Floats) -> Floats: ...


@dataclass(frozen=True)
class Lines:
    """I = a + b y on each of several stretches, as (a, b), with the hinges between them as (y, I).

    Without `hinges` the lines change where they cross.
    """

    lines: tuple[tuple[float, float], ...]
    hinges: tuple[tuple[float, float], ...] = ()

    def _crossings(self) -> list[tuple[float, float]]:
        return [((y := (c - a) / (b - d)), a + b * y) for (a, b), (c, d) in pairwise(self.lines)]

    def intensity(self, log_motion: Floats) -> Floats:
        switches = [y for y, _ in self.hinges or self._crossings()]
        a, b = np.transpose(self.lines)[:, np.searchsorted(switches, log_motion, side="right")]
        return np.asarray(a + b * log_motion)

    def log_motion(self, intensity: Floats) -> Floats:
        switches = [at for _, at in self.hinges or self._crossings()]
        stretch = np.searchsorted(switches, intensity, side="right")
        a, b = np.transpose(self.lines)
        # Rounded coefficients can make motion step down at a hinge, so no line rises above the start of the next.
        ceiling = np.append((switches - a[1:]) / b[1:], np.inf)
        return np.asarray(np.minimum((intensity - a[stretch]) / b[stretch], ceiling[stretch]))


@dataclass(frozen=True)
class Parabola:
    """I = a + b y + c y² above the intensity `hinge`, and I = d1 + d2 y up to it."""

    a: float
    b: float
    c: float
    d1: float
    d2: float
    hinge: float

    def intensity(self, log_motion: Floats) -> Floats:
        line = self.d1 + self.d2 * log_motion
        return np.where(line > self.hinge, self.a + self.b * log_motion + self.c * log_motion**2, line)

    def log_motion(self, intensity: Floats) -> Floats:
        discriminant = self.b**2 - 4 * self.c * (self.a - np.maximum(intensity, self.hinge))
        upper = (np.sqrt(discriminant) - self.b) / (2 * self.c)
        # Rounded coefficients leave a small step at the hinge; motion must not fall across it.
        upper = np.maximum(upper, (self.hinge - self.d1) / self.d2)
        return np.where(intensity > self.hinge, upper, (intensity - self.d1) / self.d2)


@dataclass(frozen=True)
class TabulatedCurve:
    """Motion at listed intensities, log-linear between and beyond them."""

    motion: Mapping[float, float]
    unit: float = 1.0

    def _knots(self) -> tuple[Floats, Floats]:
        intensity, motion = np.transpose(sorted(self.motion.items()))
        return intensity, np.log10(motion * self.unit)

    def log_motion(self, intensity: Floats) -> Floats:
        return polyline(intensity, *self._knots())

    def intensity(self, log_motion: Floats) -> Floats:
        return polyline(log_motion, *self._knots()[::-1])


def averages(first_degree: int, *motions: float, unit: float = 1.0) -> TabulatedCurve:
    """A table that prints one motion for each degree."""
    return TabulatedCurve(dict(enumerate(motions, first_degree)), unit)


def limits(first_degree: int, *motions: float, unit: float = 1.0) -> TabulatedCurve:
    """A table that prints a range for each degree N: its ends lie at N - 0.5 and N + 0.5."""
    return TabulatedCurve({degree - 0.5: motion for degree, motion in enumerate(motions, first_degree)}, unit)


def log_linear(b0: float, b1: float, unit: float = 1.0) -> Lines:
    """log10(motion) = b0 + b1 I."""
    return Lines(((-(b0 + math.log10(unit)) / b1, 1 / b1),))


@dataclass(frozen=True)
class Relation:
    """Ground motion from intensity, by measure: pga, pgv, pgd, and sa03, sa10 and sa30."""

    name: str
    scale: str
    citation: str
    valid: tuple[float, float]
    curves: Mapping[str, Curve]
    sigma_log10: Mapping[str, float] = field(default_factory=dict)
    note: str = ""
    # Added to intensity where the source is known: a constant, then factors of log10 R and of M.
    source_terms: Mapping[str, tuple[float, float, float]] = field(default_factory=dict)
