"""The equation for one source: the intensity of its scenario, and the mean of the model behind its map.

The usual equation is the mean of those of the source's settings, weighted by their shares. It departs from the
published forms at two ends. A source counts as no shallower than 8 km, and the intensity levels off smoothly at I.
The equation of stable continents has no form for a fault, so a known rupture takes the epicentre's place in it.
An equation that is asked for by name is taken as it was published.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from isomap.arrays import Floats
from isomap.errors import InputError, choose
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane, length
from isomap.relations.intensity_equations.general import Attenuation
from isomap.relations.intensity_equations.registry import EQUATIONS, FAMILIES, USUAL, equation_for
from isomap.relations.scales import DEFAULT_EQUIVALENCE, SCALES, Scale, equivalent
from isomap.relations.setting import (
    LARGEST_TESTED_STABLE_MAGNITUDE,
    USUAL_DEPTH_KM,
    Setting,
    setting_of,
    setting_shares,
)

AUTO = "auto"
MODELS = {name: name for name in (AUTO, *FAMILIES, *EQUATIONS)} | {
    "atkinson-worden-wald2014": "atkinson2014",
    "papazachos-papaioannou1997": "papazachos1997",
}
# isomap's own. The equations grow without limit towards a shallow hypocentre, and observed intensities do not:
# catalogued depths err by some km, and the shaking comes from the whole rupture.
SHALLOWEST_KM = 8.0
# In degrees: an intensity this far above its floor is left as it is.
_CORNER = 1.5
_LEAST_SHARE_NAMED = 0.005


def levelled(intensity: Floats, floor: Floats | float) -> Floats:
    """The greater of the two, with the corner rounded by a parabola so that it draws no ring."""
    within_corner = np.maximum(_CORNER - abs(intensity - floor), 0)
    return np.asarray(np.maximum(intensity, floor) + within_corner**2 / (4 * _CORNER))


@dataclass(frozen=True, eq=False)
class Equation:
    """Its origin has a magnitude and a depth. Intensities are on `scale`."""

    origin: Origin
    # A name in MODELS.
    model: str
    scale: Scale
    equivalence: str

    @classmethod
    def of(
        cls, origin: Origin, model: str = AUTO, scale: Scale | None = None, equivalence: str = DEFAULT_EQUIVALENCE
    ) -> Self:
        """With no `scale`, it keeps its own."""
        if origin.depth_km is None:
            origin = replace(origin, depth_km=USUAL_DEPTH_KM[setting_of(origin)])
        equation = cls(origin, choose("model", model, MODELS), SCALES["mmi"], equivalence)
        if equation.leading.needs_fault and origin.rupture is None:
            raise InputError(
                f"{equation.name} needs a fault. Give a rupture file with --source, or a scenario --strike and --dip."
            )
        return replace(equation, scale=scale or SCALES[equation.leading.scale])

    @cached_property
    def shares(self) -> Mapping[Setting, float]:
        return setting_shares(self.origin) if self.model == AUTO else {setting_of(self.origin): 1.0}

    @property
    def leading(self) -> Attenuation:
        """The published equation that has the largest share."""
        return self._published(setting_of(self.origin), self.origin.rupture is not None)

    @property
    def parts(self) -> list[tuple[Attenuation, float]]:
        """The published equations with their shares, the largest first."""
        has_fault = self.origin.rupture is not None
        parts = [(self._published(setting, has_fault), share) for setting, share in self.shares.items()]
        return sorted(parts, key=lambda part: -part[1])

    @property
    def name(self) -> str:
        named = [(each.name, share) for each, share in self.parts if share >= _LEAST_SHARE_NAMED]
        return named[0][0] if len(named) == 1 else " + ".join(f"{share:.0%} {name}" for name, share in named)

    @property
    def citation(self) -> str:
        citations = (citation for each, _ in self.parts for citation in each.citation.split("; "))
        return "; ".join(dict.fromkeys(citations))

    @property
    def caveat(self) -> str:
        """What its user should know of it for this source; mostly nothing."""
        is_stable = self.model == AUTO and self.shares.get("stable", 0) >= _LEAST_SHARE_NAMED
        if not is_stable or (self.origin.magnitude or 0) <= LARGEST_TESTED_STABLE_MAGNITUDE:
            return ""
        return (
            f"The models for stable continents are untested above M {LARGEST_TESTED_STABLE_MAGNITUDE:g}, where "
            "published equations differ by over a degree. Compare another --model, such as atkinson-wald2007-east."
        )

    @property
    def takes_rupture(self) -> bool:
        return any(self._is_moved_to_rupture(each) or each.distance == "rupture" for each, _ in self.parts)

    @property
    def farthest_km(self) -> float:
        return sum(share * each.farthest_km for each, share in self.parts)

    def estimate(self, plane: LocalPlane, points: Floats) -> Floats:
        """Two rows: the intensity, and the scatter of sites about it, which includes the parts' disagreement."""
        origin, shares = self.origin, np.array([share for _, share in self.parts])
        assert origin.magnitude is not None
        means, sigmas = np.stack(
            [
                each.estimate(origin.magnitude, self._distance(each, plane, points), self._depth_km)
                for each, _ in self.parts
            ],
            axis=1,
        )
        mean = shares @ means
        sigma = np.sqrt(shares @ (sigmas**2 + (means - mean) ** 2))
        mean = levelled(mean, SCALES[self.leading.scale].lowest) if self.model == AUTO else mean
        low, middle, high = self._on_scale(np.array([mean - sigma, mean, mean + sigma]))
        return np.array([middle, (high - low) / 2])

    def intensity(self, plane: LocalPlane, points: Floats) -> Floats:
        return np.asarray(self.estimate(plane, points)[0])

    def curves(self, magnitudes: Floats, epicentral_km: Floats, weakest_mmi: Floats) -> Floats:
        """A row for each point source of another magnitude, whose reports level off at its own weakest degree."""
        total = np.zeros((len(magnitudes), len(epicentral_km)))
        for setting, share in self.shares.items():
            each = self._published(setting, has_fault=False)
            total += share * each.intensity(magnitudes[:, None], self._from_point(each, epicentral_km), self._depth_km)
        weakest = equivalent(weakest_mmi, SCALES["mmi"], SCALES[self.leading.scale], self.equivalence)
        return self._on_scale(levelled(total, weakest[:, None]))

    def _published(self, setting: Setting, has_fault: bool) -> Attenuation:
        family = USUAL[setting] if self.model == AUTO else self.model
        return equation_for(family, setting, has_fault, self.origin.rake)

    @property
    def _depth_km(self) -> float:
        return max(self.origin.depth_km or 0.0, SHALLOWEST_KM if self.model == AUTO else 0.0)

    def _distance(self, published: Attenuation, plane: LocalPlane, points: Floats) -> Floats:
        origin, is_moved = self.origin, self._is_moved_to_rupture(published)
        if origin.rupture and (published.distance == "rupture" or is_moved):
            return origin.rupture.distance_km(plane, points, horizontal=is_moved)
        return self._from_point(published, length(points - plane.to_km(origin.lon, origin.lat)))

    def _from_point(self, published: Attenuation, epicentral_km: Floats) -> Floats:
        return epicentral_km if published.distance == "epicentral" else np.hypot(epicentral_km, self._depth_km)

    def _is_moved_to_rupture(self, published: Attenuation) -> bool:
        return self.model == AUTO and published.name == USUAL["stable"]

    def _on_scale(self, intensity: Floats) -> Floats:
        return equivalent(intensity, SCALES[self.leading.scale], self.scale, self.equivalence)
