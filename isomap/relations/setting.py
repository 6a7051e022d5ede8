"""The tectonic setting of an earthquake, which chooses its models. Where it is not given, the settings share it.

The shares are isomap's own, after the tapers that ShakeMap 4 uses where it has no model of the slab (its manual,
"Ground Motion Model Selection"). They are continuous in depth and magnitude, and serve intensity and motion alike.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, get_args

import numpy as np

from isomap.arrays import Floats
from isomap.errors import choose, listed
from isomap.relations import Setting as Setting

if TYPE_CHECKING:
    from isomap.geo.origin import Origin

SETTINGS: tuple[Setting, ...] = get_args(Setting)
# The usual width of the epicentral zone, which a default grid resolves.
PEAK_WIDTH_KM: dict[Setting, float] = {"crust": 20.0, "interface": 50.0, "slab": 50.0}

USUAL_DEPTH_KM: dict[Setting, float] = {"crust": 10.0, "interface": 25.0, "slab": 70.0}
KINDS: dict[Setting, str] = {"crust": "crustal", "interface": "subduction interface", "slab": "intraslab"}

# The share of the crust falls from 1 to 0 across these depths,
_CRUST_FADES_KM = (20, 45)
# and across these magnitudes.
_CRUST_FADES_MAGNITUDE = (7.7, 8.5)
# The slab's share of what remains rises from 0 to 1 across these depths.
_SLAB_GROWS_KM = (30, 60)

# Generous limits of isomap's own, outside which the models of a setting are warned of.
USUAL_DEPTHS_KM: dict[Setting, tuple[float, float]] = {"crust": (0, 40), "interface": (0, 70), "slab": (25, 300)}


def shares_at(origin: "Origin", depth_km: Floats | float, magnitude: Floats | float) -> dict[Setting, Floats]:
    """The share of every setting, were the origin to have these depths and magnitudes."""
    if origin.setting is not None:
        given = choose("setting", origin.setting, {name: name for name in SETTINGS})
        return {name: np.full(np.shape(depth_km), float(name == given)) for name in SETTINGS}
    crust = np.asarray(
        np.interp(depth_km, _CRUST_FADES_KM, (1, 0)) * np.interp(magnitude, _CRUST_FADES_MAGNITUDE, (1, 0))
    )
    slab = (1 - crust) * np.interp(depth_km, _SLAB_GROWS_KM, (0, 1))
    return {"crust": crust, "interface": 1 - crust - slab, "slab": slab}


def setting_shares(origin: "Origin") -> dict[Setting, float]:
    """Those that have any.

    >>> from isomap.geo.origin import Origin
    >>> setting_shares(Origin(0, 0, 45, 7.0))
    {'interface': 0.5, 'slab': 0.5}
    """
    shares = shares_at(origin, origin.depth_km or 0.0, origin.magnitude or 0.0)
    return {setting: float(share) for setting, share in shares.items() if share > 0}


def setting_of(origin: "Origin | None") -> Setting:
    """The one that has the largest share.

    >>> from isomap.geo.origin import Origin
    >>> [setting_of(Origin(0, 0, *source)) for source in [(33, 6.7), (30, 8.8), (89, 7.0), ()]]
    ['crust', 'interface', 'slab', 'crust']
    """
    shares: dict[Setting, float] = {"crust": 1.0} if origin is None else setting_shares(origin)
    return max(shares, key=shares.__getitem__)


def shares_in_words(shares: Mapping[Setting, float]) -> str:
    """
    >>> shares_in_words({"crust": 1.0}), shares_in_words({"crust": 0.2, "slab": 0.8})
    ('crustal earthquakes', 'intraslab (80%) and crustal (20%) earthquakes')
    """
    named = sorted((setting for setting in shares if round(shares[setting], 2)), key=lambda name: -shares[name])
    kinds = [KINDS[setting] + f" ({shares[setting]:.0%})" * (len(named) > 1) for setting in named]
    return f"{listed(kinds)} earthquakes"
