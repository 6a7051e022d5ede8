"""The usual equations for subduction earthquakes. Each blends two published models, with weights of isomap's own.

Nothing in them is fitted. Their sigma is the scatter of sites about Allen et al. 2012, together with the disagreement
of the two models.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from isomap.arrays import Floats
from isomap.relations.curves import G_CMS2
from isomap.relations.ground_motion import RELATIONS
from isomap.relations.intensity_equations.general import ATTENUATIONS, Attenuation, Value
from isomap.relations.intensity_equations.regional import (
    DOWRICK_CITATION,
    REGIONAL,
    SUBDUCTION_FARTHEST_KM,
    hypocentral_km,
)
from isomap.relations.measures import larger_over_mean
from isomap.relations.motion_models import bc_hydro

_ROCK_VS30 = 760
_HANDED_OVER_AT_KM = 1000
_WORDEN = RELATIONS["worden2012"]
_BC_HYDRO = f"the PGA of {bc_hydro.CITATION}, as intensity by {_WORDEN.citation}"


@dataclass(frozen=True)
class _Blend:
    """An intensity equation, and the share that BC Hydro has beside it at each distance."""

    equation: Attenuation
    share: Callable[[Floats], Value]
    in_slab: bool

    def __call__(self, magnitude: Value, distance: Floats, depth: float) -> Floats:
        return self.with_disagreement(magnitude, distance, depth)[0]

    def with_disagreement(self, magnitude: Value, distance: Floats, depth: float) -> tuple[Floats, Floats]:
        to_source = distance if self.equation.distance == "rupture" else hypocentral_km(distance, depth)
        ln_pga = bc_hydro.bc_hydro("pga", magnitude, to_source, _ROCK_VS30, depth if self.in_slab else None).ln_median
        converted = _WORDEN.curves["pga"].intensity(np.log10(np.exp(ln_pga) * larger_over_mean("pga") * G_CMS2))
        direct, share = self.equation.intensity(magnitude, distance, depth), self.share(distance)
        return direct + share * (converted - direct), np.sqrt(share * (1 - share)) * abs(converted - direct)


@dataclass(frozen=True)
class _Blended(Attenuation):
    intensity: _Blend

    def estimate(self, magnitude: float, distance: Floats, depth: float) -> Floats:
        intensity, disagreement = self.intensity.with_disagreement(magnitude, distance, depth)
        return np.array([intensity, np.hypot(self.sigma(distance, depth) if self.sigma else 0, disagreement)])


def _for_interface(allen: Attenuation) -> Attenuation:
    """Allen's decay is too slow beyond its range: it gives VI at 700 km from a great earthquake, where IV is seen."""

    def share(distance: Floats) -> Value:
        beyond = np.log(np.maximum(distance / allen.farthest_km, 1))
        return np.asarray(np.minimum(beyond / np.log(_HANDED_OVER_AT_KM / allen.farthest_km), 1))

    return replace(
        _Blended(**vars(allen)),
        name=allen.name.replace("allen2012", "allen2012-bchydro"),
        citation=f"{allen.citation}; beyond {allen.farthest_km:g} km, giving way to {_BC_HYDRO}",
        intensity=_Blend(allen, share, in_slab=False),
        farthest_km=SUBDUCTION_FARTHEST_KM,
        settings=("interface",),
        note=f"{allen.name} within {allen.farthest_km:g} km, and BC Hydro from {_HANDED_OVER_AT_KM:,} km.",
    )


def _for_slab(dowrick: Attenuation) -> Attenuation:
    return replace(
        _Blended(**vars(dowrick)),
        name="dowrick2005-bchydro",
        citation=f"The mean of the slab models of {DOWRICK_CITATION}, and of {_BC_HYDRO}",
        intensity=_Blend(dowrick, lambda distance: 0.5, in_slab=True),
        sigma=ATTENUATIONS["allen2012-rhypo"].sigma,
        region="Global",
        note="",
    )


SUBDUCTION = {
    model.name: model
    for model in (
        _for_interface(ATTENUATIONS["allen2012-rrup"]),
        _for_interface(ATTENUATIONS["allen2012-rhypo"]),
        _for_slab(REGIONAL["dowrick2005-slab"]),
    )
}
