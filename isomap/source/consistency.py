"""Whether the sites bear out the magnitude and the depth that were given with them. The thresholds are isomap's own."""

import pandas as pd

from isomap.errors import InputError, collect_warnings, warn
from isomap.geo.origin import Origin
from isomap.interpolate.interpolator import Interpolator
from isomap.interpolate.methods import fit_intensity
from isomap.interpolate.trend_kriging import TrendKriging
from isomap.interpolate.validation import Z90
from isomap.sites.used import is_drawn, is_used_site
from isomap.source.locating.two_earthquakes import of_one_earthquake
from isomap.source.location import locate_screened

# Sites whose 90% interval does not hold the magnitude may stand this many deviations above or below its scenario,
_USUAL_DEVIATIONS = 2.6
# or only this many if the magnitude lies so far outside that interval.
_USUAL_DEVIATIONS_IF_FAR_OFF = 1.5
_USUAL_MAGNITUDE_ERROR = 0.8
# A deeper source is always checked: it changes the decay of the shaking more than its level.
_DEEPEST_UNCHECKED_KM = 40
# A depth is doubted if it lies this many times beyond an end of the sites' 90% interval.
_DEPTH_FACTOR = 3
# Sites cannot tell shallower sources apart.
_SHALLOWEST_KM = 5


def warn_if_contradicted(model: Interpolator, sites: pd.DataFrame, equivalence: str) -> None:
    origin = model.origin
    if origin is None or not is_used_site(sites).any():
        return
    is_denied = origin.magnitude is not None and _warn_of_magnitude(model, origin, sites, equivalence)
    if origin.depth_km is not None and (is_denied or origin.depth_km > _DEEPEST_UNCHECKED_KM):
        _warn_of_depth(origin.depth_km, sites, equivalence, model.tectonics.stable)


def _warn_of_magnitude(model: Interpolator, origin: Origin, sites: pd.DataFrame, equivalence: str) -> bool:
    """Whether the level of the reports, however few they are, is further from the scenario than the model allows."""
    assert origin.magnitude is not None
    reports = model.from_reports
    if not isinstance(reports, TrendKriging) or not reports.posterior.sources.has_magnitude:
        with collect_warnings():
            reports = fit_intensity(
                sites[~is_drawn(sites)], origin=origin, without=["instruments"], equivalence=equivalence
            )
    assert isinstance(reports, TrendKriging)
    misfit, deviation = reports.posterior.misfit_of_level
    implied, std = reports.posterior.implied_magnitude
    beyond_interval = abs(implied - origin.magnitude) - Z90 * std
    allowed = _USUAL_DEVIATIONS_IF_FAR_OFF if beyond_interval > _USUAL_MAGNITUDE_ERROR else _USUAL_DEVIATIONS
    if beyond_interval <= 0 or abs(misfit) <= allowed * deviation:
        return False
    warn(
        f"The sites imply a magnitude of about {implied:.1f} ({implied - Z90 * std:.1f} to {implied + Z90 * std:.1f}), "
        f"and the source has {origin.magnitude:g}: they are {abs(misfit):.1f} degrees "
        f"{'stronger' if misfit > 0 else 'weaker'} than it would make them. Check the magnitude, which PGA and PGV "
        "follow, and the scale of the sites."
    )
    return True


def _warn_of_depth(depth_km: float, sites: pd.DataFrame, equivalence: str, stable: float) -> None:
    try:
        with collect_warnings():
            found = locate_screened(of_one_earthquake(sites), equivalence, stable)
    except InputError:  # too few sites to say
        return
    low, high = found.depth_interval
    if not low / _DEPTH_FACTOR < max(depth_km, _SHALLOWEST_KM) < high * _DEPTH_FACTOR:
        warn(
            f"The sites imply a depth of about {found.depth_km:.0f} km ({low:.0f} to {high:.0f}), and the source has "
            f"{depth_km:g} km. Check the depth, and that it is in km."
        )
