"""The tectonic setting of an earthquake, which chooses its models. This is the one place that decides.

The epicentre gives the region. In a subduction zone the depth and the magnitude then share the earthquake among the
crust, the interface and the slab, by the tapers that ShakeMap 4 uses where it has no model of the slab. Every share is
continuous in place, depth and magnitude. A setting that is given overrules all of this.
"""

from collections.abc import Mapping
from typing import get_args

import numpy as np

from isomap.arrays import Floats
from isomap.errors import choose, listed
from isomap.geo.origin import Origin
from isomap.geo.tectonics import Tectonics, tectonics_at
from isomap.relations import Setting as Setting

SETTINGS: tuple[Setting, ...] = get_args(Setting)
KINDS: dict[Setting, str] = {
    "crust": "crustal",
    "interface": "subduction interface",
    "slab": "intraslab",
    "stable": "stable continental",
}
# The usual width of the epicentral zone, which a default grid resolves.
PEAK_WIDTH_KM: dict[Setting, float] = {"crust": 20.0, "interface": 50.0, "slab": 50.0, "stable": 20.0}
USUAL_DEPTH_KM: dict[Setting, float] = {"crust": 10.0, "interface": 25.0, "slab": 70.0, "stable": 10.0}
# Generous limits of isomap's own, outside which the models of a setting are warned of.
USUAL_DEPTHS_KM: dict[Setting, tuple[float, float]] = {
    "crust": (0, 40),
    "interface": (0, 70),
    "slab": (25, 300),
    "stable": (0, 40),
}
# No earthquake above this magnitude was at hand to test the models of stable continents.
LARGEST_TESTED_STABLE_MAGNITUDE = 6.6

# In a subduction zone, the crust gives way to the interface across these depths,
_INTERFACE_FROM_KM = (17, 27)
# and across these magnitudes; and the interface to the slab across these depths.
_INTERFACE_FROM_MAGNITUDE = (7.0, 8.5)
_SLAB_FROM_KM = (45, 55)
# isomap's own, for the other regions: below any crust, the slab's models are the only ones made for such depths.
_BELOW_THE_CRUST_KM = (45, 70)
_REGION_NAMES = {"active": "active crust", "stable": "a stable continent", "subduction": "a subduction zone"}


def named_setting(name: str) -> Setting:
    return choose("setting", name, {each: each for each in SETTINGS})


def tectonics_of(origin: Origin) -> Tectonics:
    """By the outlines, unless the origin has a setting. That stands for the worldwide models, and so not Europe's."""
    if origin.setting is None:
        return tectonics_at(origin.lon, origin.lat)
    given = named_setting(origin.setting)
    return Tectonics(float(given == "crust"), float(given == "stable"), float(given in ("interface", "slab")), 0.0)


def shares_at(origin: Origin, depth_km: Floats | float, magnitude: Floats | float) -> dict[Setting, Floats]:
    """The share of every setting, were the origin to have these depths and magnitudes."""
    if origin.setting is not None:
        return {name: np.full(np.shape(depth_km), float(name == named_setting(origin.setting))) for name in SETTINGS}

    def rising(value: Floats | float, across: tuple[float, float]) -> Floats:
        return np.asarray(np.interp(value, across, (0, 1)))

    region, below_the_crust = tectonics_of(origin), rising(depth_km, _BELOW_THE_CRUST_KM)
    overriding = (1 - rising(depth_km, _INTERFACE_FROM_KM)) * (1 - rising(magnitude, _INTERFACE_FROM_MAGNITUDE))
    in_slab = rising(depth_km, _SLAB_FROM_KM)
    return {
        "crust": region.active * (1 - below_the_crust) + region.subduction * overriding,
        "interface": region.subduction * (1 - overriding - in_slab),
        "slab": (region.active + region.stable) * below_the_crust + region.subduction * in_slab,
        "stable": region.stable * (1 - below_the_crust),
    }


def setting_shares(origin: Origin) -> dict[Setting, float]:
    """Those that have any.

    >>> setting_shares(Origin(-72, -33, 50, 7.0))
    {'interface': 0.5, 'slab': 0.5}
    """
    shares = shares_at(origin, origin.depth_km or 0.0, origin.magnitude or 0.0)
    return {setting: float(share) for setting, share in shares.items() if share > 0}


def setting_of(origin: Origin | None) -> Setting:
    """The one that has the largest share.

    >>> [setting_of(Origin(*source)) for source in [(-118, 34), (-73, -36, 30, 8.8), (26.7, 45.8, 89), (-78, 38)]]
    ['crust', 'interface', 'slab', 'stable']
    """
    shares: dict[Setting, float] = {"crust": 1.0} if origin is None else setting_shares(origin)
    return max(shares, key=shares.__getitem__)


def shares_in_words(shares: Mapping[Setting, float]) -> str:
    """
    >>> shares_in_words({"crust": 1.0}), shares_in_words({"crust": 0.2, "slab": 0.8})
    ('crustal', 'intraslab (80%) and crustal (20%)')
    """
    return _with_percentages({KINDS[setting]: share for setting, share in shares.items()})


def region_in_words(origin: Origin) -> str:
    """
    >>> region_in_words(Origin(7.6, 47.55)), region_in_words(Origin(7.6, 47.55, setting="crust"))
    ('a stable continent, in Europe', 'active crust, as given')
    """
    region = tectonics_of(origin)
    words = _with_percentages({name: getattr(region, key) for key, name in _REGION_NAMES.items()})
    return words + ", in Europe" * (region.europe >= 0.5) + ", as given" * (origin.setting is not None)


def _with_percentages(shares: Mapping[str, float]) -> str:
    named = sorted((name for name in shares if round(shares[name], 2)), key=lambda name: -shares[name])
    return listed([name + f" ({shares[name]:.0%})" * (len(named) > 1) for name in named] or [""])
