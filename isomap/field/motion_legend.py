"""The motions that a legend may truly print beside each degree."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from isomap.arrays import Floats, Ints
from isomap.relations.ground_motion import Conversion
from isomap.relations.measures import UNITS
from isomap.relations.scales import scale_named

_MARK = "*"
_NO_FIGURE = "–"
_DIGITS = 2
_SMALLEST = 1e-5
# On a map of the whole world the far side's motion rounds to zero.
_UNDERFLOW = 1e-30
_MOST_CELLS = 200_000
# For colours alone, in log10 of the motion: the step to a degree that has no zone.
_USUAL_STEP = 0.3
# The least step from any degree to the next.
_LEAST_STEP = 0.05


@dataclass(frozen=True, eq=False)
class MotionLegend:
    """A table pairs each degree with one motion. The combined model does not, so its figures are read off the map."""

    field: xr.Dataset
    conversion: Conversion

    @property
    def measures(self) -> list[str]:
        return [measure for measure in UNITS if measure in self.field]

    @property
    def credit(self) -> str:
        return str(self.field["pga"].attrs["relation"])

    @property
    def references(self) -> str:
        return str(self.field["pga"].attrs["references"])

    @property
    def method(self) -> str:
        comment = str(self.field["pga"].attrs.get("comment", ""))
        return (
            comment
            if self._is_read_off_the_map
            else f"Converted from the intensity by {self.credit}. {comment}".strip()
        )

    def text(self, degree: int, measure: str) -> str:
        log_motion = self._log_motion(degree, measure)
        if log_motion is None:
            return _NO_FIGURE
        figure = np.format_float_positional(max(10**log_motion, _SMALLEST), _DIGITS, fractional=False, trim="-")
        return "< " * bool(10**log_motion < _SMALLEST) + figure + _MARK * self._is_marked(degree)

    def notes(self, degrees: Sequence[int]) -> list[str]:
        if self._is_read_off_the_map:
            is_pooled = any(len(set(each.values())) < len(each) for each in self._zone_medians.values())
            return ["Motions are the medians of each zone" + ", or of several where they do not rise" * is_pooled + "."]
        marked = any(self._is_marked(degree) for degree in degrees)
        return [f"{_MARK} Extrapolated: {self.credit} holds for {self.conversion.range_text}."] if marked else []

    def stops(self, degrees: Sequence[int], measure: str) -> list[float]:
        """A motion for each of some rising degrees, to take that degree's colour. They rise strictly."""
        if not self._is_read_off_the_map:
            return [float(10**value) for value in self.conversion.log_motion(degrees, measure)]
        known, medians = np.transpose(sorted(self._zone_medians[measure].items()))
        beyond = np.subtract(degrees, np.clip(degrees, known[0], known[-1]))
        log_motion = np.interp(degrees, known, medians) + _USUAL_STEP * beyond
        ramp = _LEAST_STEP * np.arange(len(degrees))
        return [float(10**value) for value in np.maximum.accumulate(log_motion - ramp) + ramp]

    @property
    def _is_read_off_the_map(self) -> bool:
        return bool(self.field["pga"].attrs["ground_motion"] != "table")

    def _is_marked(self, degree: int) -> bool:
        return not self._is_read_off_the_map and not self.conversion.holds_at(degree)

    def _log_motion(self, degree: int, measure: str) -> float | None:
        if self._is_read_off_the_map:
            return self._zone_medians[measure].get(degree)
        return float(self.conversion.log_motion(degree, measure))

    @cached_property
    def _zone_medians(self) -> dict[str, dict[int, float]]:
        intensity = self.field["intensity"].to_numpy().ravel()
        mapped = np.flatnonzero(np.isfinite(intensity))
        degrees = scale_named(self.field.attrs["scale"]).degree_of(intensity[mapped])
        zones = {int(degree): mapped[degrees == degree] for degree in np.unique(degrees)}
        return {measure: _rising_medians(self.field[measure].to_numpy().ravel(), zones) for measure in self.measures}


def _rising_medians(layer: Floats, zones: dict[int, Ints]) -> dict[int, float]:
    """log10 of each zone's median. A zone whose median would fall is pooled with the one below, as often as need be."""

    def median(degrees: list[int]) -> float:
        cells = np.concatenate([zones[degree] for degree in degrees])
        return float(np.log10(np.median(layer[cells[:: len(cells) // _MOST_CELLS + 1]]) + _UNDERFLOW))

    pools: list[tuple[list[int], float]] = []
    for degree in zones:
        pooled, value = [degree], median([degree])
        while pools and value < pools[-1][1]:
            pooled = pools.pop()[0] + pooled
            value = median(pooled)
        pools.append((pooled, value))
    return {degree: value for pooled, value in pools for degree in pooled}
