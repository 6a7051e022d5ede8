"""A fault lies by its epicentre, and a source by its sites, unless its axes are swapped or it is another earthquake's.

The distances here are isomap's own thresholds.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from isomap.errors import InputError, warn
from isomap.geo.origin import Origin, Rupture
from isomap.geo.plane import LocalPlane, length
from isomap.sites.status import Status

# An epicentre lies over its fault but for the errors of both, which stay within the first and never reach the second.
_OVER_THE_FAULT_KM = 25
_OFF_THE_FAULT_KM = 100
# How far from the source the strongest shaking may lie, besides its depth.
_DAMAGE_REACH_KM = 150
_GREAT_DAMAGE_REACH_KM = 400
_GREAT_MAGNITUDE = 7.5
_DAMAGING_DEGREE = 7
_STRONGEST_SHARE = 0.1
# Fewer damaged sites than this might all be gross errors.
_FEWEST_DAMAGED = 3
# With no site this near, a source is doubted.
_DOUBTED_KM = 500
# With none this near, it is refused.
_UNFELT_KM = 1500
# A fault is measured to only so many sites, those nearest its epicentre.
_MOST_MEASURED = 2000
_EXCHANGED = "Its points were read as latitude first, which is ShakeMap 3's order."


def by_epicentre(rupture: Rupture, epicentre: tuple[float, float], label: str) -> Rupture:
    def distance_km(fault: Rupture) -> float:
        return float(fault.distance_km(LocalPlane(*epicentre), np.zeros((1, 2)), horizontal=True)[0])

    if (written_km := distance_km(rupture)) <= _OVER_THE_FAULT_KM:
        return rupture
    finding = f"{label}: the fault lies {written_km:,.0f} km from the epicentre ({epicentre[0]:g}, {epicentre[1]:g})"
    tolerated_km = _OFF_THE_FAULT_KM if written_km > _OFF_THE_FAULT_KM else _OVER_THE_FAULT_KM
    if (swapped := _swapped(rupture)) and distance_km(swapped) <= min(tolerated_km, written_km / 2):
        warn(f"{finding}, and beside it with its axes swapped. {_EXCHANGED}")
        return swapped
    if written_km > _OFF_THE_FAULT_KM:
        raise InputError(
            f"{finding}, so it belongs to another earthquake, or one of them is misplaced. "
            "Check their coordinates and signs, or leave one out."
        )
    warn(f"{finding}. Check that both are of one earthquake.")
    return rupture


def check_depth(origin: Origin, label: str) -> None:
    """The depth decides whether the earthquake is taken for one of the crust or of a slab."""
    if origin.rupture is None or origin.depth_km is None:
        return
    top, bottom = (float(extreme(origin.rupture.corners[..., 2])) for extreme in (np.min, np.max))
    gap_km, side = max((origin.depth_km - bottom, "below"), (top - origin.depth_km, "above"))
    if gap_km > _OVER_THE_FAULT_KM:
        warn(
            f"{label}: the hypocentre, {origin.depth_km:g} km deep, lies {gap_km:,.0f} km {side} the fault, which "
            f"runs from {top:.0f} to {bottom:.0f} km. Check both, since the depth decides the setting."
        )


def by_sites(rupture: Rupture, sites: pd.DataFrame, label: str) -> Rupture:
    """For a fault that comes with no epicentre."""
    strongest, swapped = _strongest(sites), _swapped(rupture)
    if strongest.empty or swapped is None:
        return rupture
    written_km, swapped_km = (_nearest_km(centred_on(fault), strongest) for fault in (rupture, swapped))
    if written_km > _OFF_THE_FAULT_KM and swapped_km < min(written_km / 3, _GREAT_DAMAGE_REACH_KM):
        warn(
            f"{label}: the fault lies {written_km:,.0f} km from the strongest shaking, "
            f"and {swapped_km:,.0f} km with its axes swapped. {_EXCHANGED}"
        )
        return swapped
    return rupture


def check_against_sites(origin: Origin, sites: pd.DataFrame) -> None:
    if (strongest := _strongest(sites)).empty:
        return
    nearest_km, strongest_km = _nearest_km(origin, _placed(sites)), _nearest_km(origin, strongest)
    is_great = (origin.magnitude or 0) >= _GREAT_MAGNITUDE
    reach_km = (_GREAT_DAMAGE_REACH_KM if is_great else _DAMAGE_REACH_KM) + (origin.depth_km or 0)
    if nearest_km > _DOUBTED_KM + (origin.depth_km or 0):
        finding = f"{nearest_km:,.0f} km from the nearest site"
    elif strongest_km > reach_km and strongest.intensity.min() >= _DAMAGING_DEGREE:
        finding = f"{strongest_km:,.0f} km from the strongest shaking"
    else:
        return
    finding = f"source ({origin.lon:g}, {origin.lat:g}) lies {finding}"
    mirrored = replace(origin, lon=origin.lat, lat=origin.lon, rupture=None) if abs(origin.lon) <= 90 else None
    if mirrored and _nearest_km(mirrored, strongest) < min(reach_km, strongest_km / 3):
        raise InputError(
            f"the {finding}, and would lie among the sites with its axes swapped. "
            "Exchange longitude and latitude in the source, or in the sites with --lon-column and --lat-column."
        )
    if nearest_km > _UNFELT_KM:
        raise InputError(
            f"the {finding}, so it belongs to another earthquake, or is misplaced. "
            "Check its coordinates and signs, or leave it out."
        )
    warn(f"The {finding}. Check that they are of one earthquake.")


def centred_on(rupture: Rupture) -> Origin:
    lon, lat, depth = rupture.corners.reshape(-1, 3).T
    middle = LocalPlane.around(lon, lat)
    return Origin(middle.lon, middle.lat, max(float(depth.mean()), 0), None, rupture)


def _swapped(rupture: Rupture) -> Rupture | None:
    return Rupture(rupture.corners[..., [1, 0, 2]]) if abs(rupture.corners[..., 0]).max() <= 90 else None


def _placed(sites: pd.DataFrame) -> pd.DataFrame:
    return sites.loc[
        sites.status.isin([Status.USED, Status.INSTRUMENT]) & sites.lon.notna(), ["lon", "lat", "intensity"]
    ]


def _strongest(sites: pd.DataFrame) -> pd.DataFrame:
    """The highest degrees; every instrument, if there are none."""
    placed = _placed(sites)
    if placed.intensity.isna().all():
        return placed
    highest = placed[placed.intensity >= placed.intensity.quantile(1 - _STRONGEST_SHARE)]
    damaged = highest[highest.intensity >= _DAMAGING_DEGREE]
    return damaged if len(damaged) >= _FEWEST_DAMAGED else highest


def _nearest_km(origin: Origin, sites: pd.DataFrame) -> float:
    plane = LocalPlane(origin.lon, origin.lat)
    points_km = plane.to_km(sites.lon.to_numpy(float), sites.lat.to_numpy(float))
    if origin.rupture is None:
        return float(length(points_km).min())
    closest = np.argsort(length(points_km))[:_MOST_MEASURED]
    return float(origin.rupture.distance_km(plane, points_km[closest], horizontal=True).min())
