"""Epicentre, depth and magnitude from intensities, with errors."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from isomap.arrays import Floats
from isomap.errors import choose, require_between, warn
from isomap.geo.origin import Origin
from isomap.geo.plane import length, wrap_longitude
from isomap.intensity.screening import screen_reports
from isomap.relations.rupture_size import rupture_size_km
from isomap.relations.scales import DEFAULT_EQUIVALENCE
from isomap.relations.setting import named_setting
from isomap.source.barycentre import barycentre, strike
from isomap.source.locating import law, posterior
from isomap.source.locating.estimate import Estimate
from isomap.source.locating.grid_search import POINT_MODELS, RADIUS_KM, by_grid_search
from isomap.source.locating.prior import CRUST_LOG_STD
from isomap.source.locating.reports import FEWEST_PLACES, Reports
from isomap.source.locating.two_earthquakes import of_one_earthquake
from isomap.source.nearby import nearby_sites

_ASSUMED_DEPTH_KM = 10.0
# isomap's own limits for a constrained parameter. The 90% radius:
_WIDEST_RADIUS_KM = 75.0
# The same, in the sites' median distance.
_WIDEST_RADIUS_SHARE = 2.0
# The width of the magnitude's interval.
_WIDEST_MAGNITUDES = 2.0
# The share of the crustal prior's deviation that the depth retains.
_LOOSEST_DEPTH_SHARE = 0.75
# Sites show no decay if the best source leaves more than this share of their variance.
_MOST_LEFT = 0.85
_ONE_SIDED_GAP_DEG = 180
# A circle of this many deviations holds 90% of a round normal distribution.
_DEVIATIONS_IN_RADIUS90 = float(np.sqrt(-2 * np.log(0.1)))


@dataclass(frozen=True)
class Location:
    """What `locate` returns. Each interval holds the truth nine times in ten.

    With a model other than "likelihood" they hold 90% of the bootstrap samples, and the truth far less often.

    Attributes:
        lon, lat: The epicentre, in degrees.
        magnitude: The moment magnitude.
        rms: Of the sites used about the best source, in degrees of MMI.
        radius90_km, radius50_km: Of circles round the epicentre.
        barycentre_lon, barycentre_lat, strike, strike_p_value: Boxer's, from the strongest sites alone.
        depth_km, depth_interval: In km. Where the depth was given or assumed, the interval has no width.
        epicentre_std_km: In each direction, of the normal distribution that has the same 90% radius.
        bounds_used: The number of rows, such as "not felt", that gave a bound and no degree.
        unconstrained: Those of "epicentre", "depth" and "magnitude" of which the sites say little.
        stable_share: How far the earthquake was taken for one in a stable continent, from 0 to 1.
    """

    lon: float
    lat: float
    magnitude: float
    model: str
    sites_used: int
    rms: float
    lon_interval: tuple[float, float]
    lat_interval: tuple[float, float]
    magnitude_interval: tuple[float, float]
    radius90_km: float
    barycentre_lon: float
    barycentre_lat: float
    strike: float | None
    strike_p_value: float | None
    depth_km: float = _ASSUMED_DEPTH_KM
    depth_interval: tuple[float, float] = (_ASSUMED_DEPTH_KM, _ASSUMED_DEPTH_KM)
    radius50_km: float = 0.0
    epicentre_std_km: float = 0.0
    depth_std_km: float = 0.0
    magnitude_std: float = 0.0
    bounds_used: int = 0
    unconstrained: tuple[str, ...] = ()
    stable_share: float = 0.0

    @property
    def origin(self) -> Origin:
        """The source, as `fit` and `make_map` take it."""
        return Origin(self.lon, self.lat, self.depth_km, self.magnitude)


def locate(
    sites: pd.DataFrame,
    model: str = "likelihood",
    *,
    depth_km: float | None = None,
    bootstrap: int = 200,
    seed: int = 0,
    equivalence: str = DEFAULT_EQUIVALENCE,
    setting: str | None = None,
) -> Location:
    """Find an earthquake's epicentre, depth and magnitude from its intensities.

    Args:
        sites: From `read_sites`.
        model: "likelihood", which weighs every site and bound; or, for the grid search of Bakun and Wentworth,
            "mean", "allen2012", "atkinson2014", "bakun-wentworth1997" or "papazachos1997".
        depth_km: A depth to hold, in km. Default: the likelihood estimates it, and the grid search assumes 10.
        bootstrap: For the grid search: the number of bootstrap samples.
        seed: For the grid search: the seed of the bootstrap.
        equivalence: For intensities in MCS: "decanini1995" (MMI = 5/6 MCS) or "musson2010" (MMI = MCS).
        setting: For the likelihood: "stable", or another setting to leave out that term. Default: from the place.

    Returns:
        The epicentre in degrees, the depth in km and the moment magnitude, with their intervals.

    >>> import isomap
    >>> sites = isomap.read_sites("data/lefkada_synthetic.csv")
    >>> round(locate(sites).lon, 1)
    20.6
    """
    return location_of(
        estimate_source(of_one_earthquake(sites), model, depth_km, bootstrap, seed, equivalence, setting)
    )


def locate_screened(sites: pd.DataFrame, equivalence: str, stable: float | None) -> Location:
    """For a map, whose sites have been screened and whose region has been chosen already."""
    return location_of(posterior.by_likelihood(Reports.of(sites, equivalence), None, law.FITTED, stable))


def estimate_source(
    sites: pd.DataFrame,
    model: str,
    depth_km: float | None,
    bootstrap: int,
    seed: int,
    equivalence: str,
    setting: str | None,
) -> Estimate:
    attenuation = choose("attenuation model", model, {posterior.LIKELIHOOD: None, **POINT_MODELS})
    if depth_km is not None:
        require_between("the depth in km", depth_km, 0, 700)
    require_between("the number of bootstrap samples", bootstrap, 10, 10_000)
    if attenuation is None:
        screened = screen_reports(sites, "The source is estimated without such sites.")
        stable = None if setting is None else float(named_setting(setting) == "stable")
        estimate = posterior.by_likelihood(Reports.of(screened.sites, equivalence), depth_km, law.FITTED, stable)
        return estimate._replace(gross_errors=screened.causes)
    near = nearby_sites(sites, RADIUS_KM, FEWEST_PLACES, equivalence)
    return by_grid_search(near, attenuation, _ASSUMED_DEPTH_KM if depth_km is None else depth_km, bootstrap, seed)


def location_of(estimate: Estimate) -> Location:
    """The estimate in numbers, with a warning of what the sites leave open."""
    sites, plane = estimate.sites, estimate.sites.plane
    lon, lat = map(float, plane.to_lonlat(estimate.epicentre))
    drawn_lon, drawn_lat = plane.to_lonlat(estimate.epicentres)
    radius50, radius90 = np.quantile(length(estimate.epicentres - estimate.epicentre), [0.5, 0.9]).tolist()
    centre = barycentre(sites.points, sites.intensity)
    axis = strike(sites.points, sites.intensity, centre, rupture_size_km(estimate.magnitude)[0]) or (None, None)
    centre_lon, centre_lat = map(float, plane.to_lonlat(centre))
    location = Location(
        lon=lon,
        lat=lat,
        magnitude=estimate.magnitude,
        model=estimate.model,
        sites_used=len(sites),
        rms=float(np.sqrt(np.mean(estimate.residuals**2))),
        lon_interval=interval90(wrap_longitude(drawn_lon, lon)),
        lat_interval=interval90(drawn_lat),
        magnitude_interval=interval90(estimate.magnitudes),
        radius90_km=radius90,
        barycentre_lon=centre_lon,
        barycentre_lat=centre_lat,
        strike=axis[0],
        strike_p_value=axis[1],
        depth_km=estimate.depth_km,
        depth_interval=interval90(estimate.depths_km),
        radius50_km=radius50,
        epicentre_std_km=radius90 / _DEVIATIONS_IN_RADIUS90,
        depth_std_km=float((estimate.depths_km - estimate.depth_km).std()),
        magnitude_std=float(estimate.magnitudes.std()),
        stable_share=estimate.stable,
        bounds_used=0 if estimate.bounds is None else len(np.unique(estimate.bounds.rows)),
    )
    return _judged(location, estimate) if estimate.model == posterior.LIKELIHOOD else location


def interval90(samples: Floats) -> tuple[float, float]:
    low, high = np.quantile(samples, [0.05, 0.95]).tolist()
    return low, high


def _judged(location: Location, estimate: Estimate) -> Location:
    """An open depth is usual, so it is listed and not warned of."""
    offsets = estimate.sites.points - estimate.epicentre
    typical_km = float(np.median(length(offsets)))
    is_level = estimate.residuals.var() > _MOST_LEFT * estimate.sites.intensity.var() > 0
    low, high = location.magnitude_interval
    is_open = {
        "epicentre": is_level or location.radius90_km > min(_WIDEST_RADIUS_KM, _WIDEST_RADIUS_SHARE * typical_km),
        "depth": location.depth_std_km > 0 and np.log(estimate.depths_km).std() > _LOOSEST_DEPTH_SHARE * CRUST_LOG_STD,
        "magnitude": high - low > _WIDEST_MAGNITUDES,
    }
    if is_open["epicentre"]:
        gap = _widest_gap_deg(offsets)
        one_sided = f", and none lies within a sector of {gap:.0f}°" if gap > _ONE_SIDED_GAP_DEG else ""
        warn(
            f"The sites constrain the epicentre poorly: it may be {location.radius90_km:,.0f} km from where it is "
            f"given. The nearest site is {length(offsets).min():,.0f} km from there{one_sided}."
            + " The intensities show no clear centre."
            * bool(is_level)
        )
    if is_open["magnitude"]:
        warn(f"The sites constrain the magnitude poorly: it may be anything from {low:.1f} to {high:.1f}.")
    if not law.MAGNITUDES[0] <= round(location.magnitude, 1) <= law.MAGNITUDES[1]:
        fitted = "{:g} to {:g}".format(*law.MAGNITUDES)
        warn(f"Magnitude {location.magnitude:.1f} is outside the range that the likelihood was fitted to, {fitted}.")
    return replace(location, unconstrained=tuple(name for name, loose in is_open.items() if loose))


def _widest_gap_deg(offsets: Floats) -> float:
    azimuths = np.sort(np.degrees(np.arctan2(*offsets.T)))
    return float(np.diff(azimuths, append=azimuths[0] + 360).max())
