"""Whether the sites bear out the magnitude and the depth that were given with them.

The usual equation screens the source, which costs nothing. Only a source that it doubts is held against `locate`.
The thresholds are isomap's own.
"""

import numpy as np
import pandas as pd

from isomap.errors import InputError, collect_warnings, warn
from isomap.geo.origin import Origin
from isomap.relations.scales import equivalent
from isomap.sites.used import scale_of, used_sites
from isomap.source.locating.two_earthquakes import of_one_earthquake
from isomap.source.location import Location, locate_screened
from isomap.source.scenario import scenario

# Each pair is for sites that are weaker, and stronger, than the source would make them. More is allowed of the second,
# since chronicles record the damage and omit the weak shaking.
_USUAL_RESIDUAL_DEGREES = (-1.0, 1.3)
_USUAL_MAGNITUDE_DEVIATIONS = (-2.0, 2.5)
# Below this degree, reports level off however weak the shaking.
_WEAKEST_COMPARED = 3.5
# A deeper source is always checked: it changes the decay of the shaking more than its level.
_DEEPEST_UNCHECKED_KM = 40
# A depth is doubted if it lies this many times beyond an end of the sites' 90% interval.
_DEPTH_FACTOR = 3
# Sites cannot tell shallower sources apart.
_SHALLOWEST_KM = 5
_USUAL_DEPTH_KM = 10


def warn_if_contradicted(origin: Origin, sites: pd.DataFrame, equivalence: str) -> None:
    try:
        with collect_warnings():
            if not _is_doubtful(origin, used_sites(sites), equivalence):
                return
            found = locate_screened(of_one_earthquake(sites), equivalence)
    except InputError:  # too few sites to say
        return
    if origin.magnitude is not None and _contradicts_magnitude(found, origin.magnitude):
        low, high = found.magnitude_interval
        warn(
            f"The sites imply a magnitude of about {found.magnitude:.1f} ({low:.1f} to {high:.1f}), and the source has "
            f"{origin.magnitude:g}. Check the magnitude, which PGA and PGV follow, and the scale of the sites."
        )
    if origin.depth_km is not None and _contradicts_depth(found, origin.depth_km):
        low, high = found.depth_interval
        warn(
            f"The sites imply a depth of about {found.depth_km:.0f} km ({low:.0f} to {high:.0f}), and the source has "
            f"{origin.depth_km:g} km. Check the depth, and that it is in km."
        )


def _is_doubtful(origin: Origin, used: pd.DataFrame, equivalence: str) -> bool:
    depth_km = _USUAL_DEPTH_KM if origin.depth_km is None else origin.depth_km
    if depth_km > _DEEPEST_UNCHECKED_KM or origin.magnitude is None:
        return depth_km > _DEEPEST_UNCHECKED_KM
    model = scenario(origin.lon, origin.lat, depth_km, origin.magnitude, setting=origin.setting, rupture=origin.rupture)
    predicted = model.predict(used.lon, used.lat).intensity
    observed = equivalent(used.intensity, scale_of(used), model.scale, equivalence)
    compared = np.maximum(predicted, observed) >= _WEAKEST_COMPARED
    low, high = _USUAL_RESIDUAL_DEGREES
    return bool(compared.any() and not low < np.median((observed - predicted)[compared]) < high)


def _contradicts_magnitude(found: Location, magnitude: float) -> bool:
    low, high = _USUAL_MAGNITUDE_DEVIATIONS
    return not low < (found.magnitude - magnitude) / found.magnitude_std < high


def _contradicts_depth(found: Location, depth_km: float) -> bool:
    shallowest, deepest = found.depth_interval
    return not shallowest / _DEPTH_FACTOR < max(depth_km, _SHALLOWEST_KM) < deepest * _DEPTH_FACTOR
