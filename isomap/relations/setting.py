"""The tectonic setting of an earthquake, which chooses its models.

The thresholds come from the tapers that ShakeMap 4 uses where it has no model of the slab (its manual, "Ground Motion
Model Selection"). Those apply inside a subduction zone. isomap does not know the region, so by a rule of its own it
takes an earthquake for an interface one only where depth and magnitude both point that way, or the magnitude leaves
no doubt.
"""

from typing import TYPE_CHECKING, Literal, get_args

from isomap.errors import choose

if TYPE_CHECKING:
    from isomap.geo.origin import Origin

Setting = Literal["crust", "interface", "slab"]
SETTINGS: tuple[Setting, ...] = get_args(Setting)
# The usual width of the epicentral zone, which a default grid resolves.
PEAK_WIDTH_KM: dict[Setting, float] = {"crust": 20.0, "interface": 50.0, "slab": 50.0}

# The middles of the tapers from 45 to 55 km, from 17 to 27 km, and from M 7 to 8.5.
_SLAB_BELOW_KM = 50.0
_INTERFACE_BELOW_KM = 22.0
_LIKELY_INTERFACE_MAGNITUDE = 7.75
# The top of that last taper.
_SURELY_INTERFACE_MAGNITUDE = 8.5

# Generous limits of isomap's own, outside which the models of a setting are warned of.
USUAL_DEPTHS_KM: dict[Setting, tuple[float, float]] = {"crust": (0, 40), "interface": (0, 70), "slab": (25, 300)}


def setting_of(origin: "Origin | None") -> Setting:
    """The origin's own setting, or else the one that its depth and magnitude suggest.

    >>> from isomap.geo.origin import Origin
    >>> [setting_of(Origin(0, 0, *source)) for source in [(33, 6.7), (30, 8.8), (89, 7.0), ()]]
    ['crust', 'interface', 'slab', 'crust']
    """
    if origin is None:
        return "crust"
    if origin.setting is not None:
        return choose("setting", origin.setting, {name: name for name in SETTINGS})
    depth_km, magnitude = origin.depth_km or 0.0, origin.magnitude or 0.0
    if depth_km > _SLAB_BELOW_KM:
        return "slab"
    least_magnitude = _LIKELY_INTERFACE_MAGNITUDE if depth_km > _INTERFACE_BELOW_KM else _SURELY_INTERFACE_MAGNITUDE
    return "interface" if magnitude >= least_magnitude else "crust"
