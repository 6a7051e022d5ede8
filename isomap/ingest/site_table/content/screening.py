"""Catch places that are readable but cannot be right."""

import numpy as np
import pandas as pd

from isomap.arrays import Bools, Floats
from isomap.errors import InputError, warn
from isomap.geo.coastline import near_land
from isomap.geo.plane import LocalPlane, length
from isomap.ingest.site_table.evidence import holds_evidence, withdraw
from isomap.sites.status import Status

# No earthquake has been mapped from reports much beyond 3,000 km.
TOO_FAR_KM = 5000
_STRAY_KM = 300
_FEWEST_TO_JUDGE_BY = 3
_PLACE = ["lon", "lat"]


def screen_degrees(rows: pd.DataFrame) -> None:
    """Set aside one file's degrees that are plainly misplaced, and check its places as a whole."""
    used = rows.loc[rows.status == Status.USED, _PLACE]
    places = used if len(used) else rows.loc[holds_evidence(rows), _PLACE]
    places = places.drop(_at_zero(places, places))
    if len(places) >= _FEWEST_TO_JUDGE_BY:
        _refuse_constant_coordinates(places)
        sample = places.iloc[:: max(1, len(places) // 50)]
        _warn_if_at_sea(sample.lon.to_numpy(), sample.lat.to_numpy())
    problems = _misplaced(used, among=used)
    rows.loc[problems.index, "status"] = problems


def screen_evidence(rows: pd.DataFrame) -> None:
    """Withdraw misplaced bounds and recordings. The degrees judge first: a whole file of stations may be swapped."""
    if not holds_evidence(rows).any():
        return
    used = (rows.status == Status.USED).to_numpy()
    if used.sum() >= _FEWEST_TO_JUDGE_BY:
        withdraw(rows, _misplaced(rows.loc[holds_evidence(rows), _PLACE], among=rows.loc[used, _PLACE]))
    remaining = holds_evidence(rows)
    withdraw(rows, _misplaced(rows.loc[remaining, _PLACE], among=rows.loc[used | remaining, _PLACE]))


def _misplaced(places: pd.DataFrame, among: pd.DataFrame) -> pd.Series:
    """The fault of each place that cannot belong among the others."""
    at_zero = pd.Series(Status.AT_ZERO.value, _at_zero(places, among), dtype=object)
    places, among = places.drop(at_zero.index), among.drop(_at_zero(among, among))
    if len(among) < _FEWEST_TO_JUDGE_BY:
        return at_zero
    (lon, lat), others = places.to_numpy().T, among.to_numpy().T
    plane = LocalPlane.around(*others)
    reach = float(np.quantile(length(plane.to_km(*others)), 0.75, method="lower"))
    distance = length(plane.to_km(lon, lat))
    stray = distance > min(max(_STRAY_KM, 5 * reach), TOO_FAR_KM)
    lon, lat = lon[stray], lat[stray]

    def belongs(lon: Floats, lat: Floats) -> Bools:
        return length(plane.to_km(lon, lat)) <= 2 * reach + 20

    findings = {
        Status.SWAPPED.value: belongs(lat, np.clip(lon, -90, 90)),
        Status.TOO_FAR.value: distance[stray] > TOO_FAR_KM,
        Status.LOST_SIGN.value: belongs(-lon, lat) | belongs(lon, -lat) | belongs(-lon, -lat),
    }
    problems = pd.Series(np.select(list(findings.values()), list(findings), ""), places.index[stray], dtype=object)
    return pd.concat([at_zero, problems[problems != ""]])


def _at_zero(places: pd.DataFrame, among: pd.DataFrame) -> pd.Index:
    """0,0 stands for a missing place, unless others lie within a degree of it."""
    at_zero = ~places.to_numpy().any(axis=1)
    from_zero = length(among.to_numpy())
    return places.index[at_zero & ~((from_zero > 0) & (from_zero < 1)).any()]


def _refuse_constant_coordinates(used: pd.DataFrame) -> None:
    for axis, noun in (("lon", "longitude"), ("lat", "latitude")):
        if (used[axis] == 0).all():
            raise InputError(f"every observation's {noun} is 0, so their places are lost. Fetch an intact copy.")


def _warn_if_at_sea(lon: Floats, lat: Floats) -> None:
    if np.abs(lon).max() <= 90 and near_land(lon, lat).mean() < 0.3 and near_land(lat, lon).mean() > 0.9:
        warn(
            "Most sites lie at sea, and would lie on land if longitude and latitude were swapped. "
            "Check the axes; --lon-column and --lat-column set them."
        )
