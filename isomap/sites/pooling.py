"""Pool individual reports into cells, so that no result holds anyone's home or answers."""

from collections.abc import Iterable

import geopandas as gpd
import numpy as np
import pandas as pd

from isomap.arrays import Floats, Ints
from isomap.errors import InputError, require_between, warn
from isomap.geo.grid import KM_PER_DEGREE
from isomap.geo.plane import WGS84, wrap_longitude
from isomap.sites.columns import AT_LEAST, AT_MOST, DRAWN, RECORDED, REPORTS, VS30
from isomap.sites.status import BAD_STATUSES, PRESUMED_INSTRUMENT, Status
from isomap.sites.used import scale_of

# Huber's estimate: a report counts as no further than this from its cell's intensity.
_FURTHEST_DEGREES = 1.5
_ROUNDS = 4
# The scatter of one person's report about the cell's, where no cell has enough to measure it. isomap's own prior.
_USUAL_SCATTER = 1.0


def group_means(columns: Iterable[Floats], group: Ints, weight: Floats | None = None) -> Floats:
    """A row for each group, numbered from 0, with the mean of each column."""
    total = np.bincount(group, weight)
    weighted = columns if weight is None else (weight * column for column in columns)
    return np.column_stack([np.bincount(group, column) / total for column in weighted])


def robust_means(values: Floats, group: Ints) -> Floats:
    """For groups numbered from 0. Unlike a median of whole degrees, it takes values between them."""
    count = np.bincount(group)
    centre = pd.Series(values).groupby(group).median().to_numpy()
    for _ in range(_ROUNDS):
        held = np.clip(values - centre[group], -_FURTHEST_DEGREES, _FURTHEST_DEGREES)
        centre = centre + np.bincount(group, held) / count
    return np.asarray(centre)


def pooled(sites: gpd.GeoDataFrame, cell_km: float) -> gpd.GeoDataFrame:
    """A row for each cell and kind of report, at the cell's middle, with the number of `reports` in it.

    Faulty rows are counted by their status, with no place. Instruments are public, and keep their place and motions.
    """
    require_between("the cell size in km", cell_km, 0.1, 500)
    if DRAWN in sites and sites[DRAWN].any():
        raise InputError("drawn isoseismals cannot be pooled into cells. Leave out --aggregate.")
    is_presumed = (sites.status == Status.INSTRUMENT) & sites.remark.str.contains(PRESUMED_INSTRUMENT, na=False)
    if is_presumed.any():
        warn(
            f"Rows with a motion and no degree ({is_presumed.sum():,}) may be people's phones, so they are pooled as "
            "reports and their motions are not used. Give instruments a file of their own, or the station_type seismic."
        )
    # A table that isomap wrote may since have been given statuses in its owner's words.
    is_known = sites.status.isin(list(Status)) & ~is_presumed
    sites = sites.assign(status=sites.status.where(is_known, Status.NO_INTENSITY.value))
    is_instrument = sites.status == Status.INSTRUMENT
    instruments = pd.DataFrame(sites[is_instrument]).filter(["name", "lon", "lat", "status", VS30, *RECORDED.values()])
    cells = _cells(pd.DataFrame(sites[~is_instrument]), cell_km)
    table = pd.concat([cells, instruments], ignore_index=True) if len(instruments) else cells
    table = table.assign(
        name=table["name"].fillna("") if "name" in table else "",
        scale=scale_of(sites).name,
        intensity_text="",
        line=pd.array([None] * len(table), dtype="Int64"),
        remark="",
        **{REPORTS: table[REPORTS].astype("Int64")},
    )
    leading = [name for name in sites.columns[: sites.columns.get_loc("remark") + 1] if name in table]
    places = gpd.GeoSeries(gpd.points_from_xy(table.lon, table.lat), crs=WGS84).where(table.lon.notna())
    result = gpd.GeoDataFrame(table[[*leading, *table.columns.difference(leading, sort=False)]], geometry=places)
    result.attrs = {**sites.attrs, "cell_km": cell_km}
    return result


def _cells(reports: pd.DataFrame, cell_km: float) -> pd.DataFrame:
    has_place = ~reports.status.isin(list(BAD_STATUSES))
    lon, lat = _middles(
        reports.lon.where(has_place).to_numpy(float), reports.lat.where(has_place).to_numpy(float), cell_km
    )
    keys = reports.filter(["status", AT_LEAST, AT_MOST]).assign(lon=lon, lat=lat)
    groups = keys.groupby(list(keys.columns), dropna=False)
    cells, cell = groups.size().reset_index(name=REPORTS), groups.ngroup().to_numpy()
    used = (reports.status == Status.USED).to_numpy()
    numbers, group = np.unique(cell[used], return_inverse=True)
    cells["intensity"] = cells["uncertainty"] = np.nan
    if len(numbers):
        values = reports.intensity.to_numpy(float)[used]
        means, count = robust_means(values, group), np.bincount(group)
        variance = (_USUAL_SCATTER**2 + ((values - means[group]) ** 2).sum()) / (1 + len(values) - len(means))
        cells.loc[numbers, "intensity"] = means.round(2)
        cells.loc[numbers, "uncertainty"] = np.sqrt(variance / count).round(3)
    return cells


def _middles(lon: Floats, lat: Floats, cell_km: float) -> tuple[Floats, Floats]:
    """On a grid fixed to the globe, so that it betrays nothing of the reports: bands of latitude, cut into squares."""
    bands = round(180 * KM_PER_DEGREE / cell_km)
    middle_lat = (np.minimum(np.floor((lat + 90) / 180 * bands), bands - 1) + 0.5) * 180 / bands - 90
    in_band = np.maximum(np.round(2 * bands * np.cos(np.radians(middle_lat))), 1)
    middle_lon = (np.floor(lon % 360 / 360 * in_band) + 0.5) * 360 / in_band
    return wrap_longitude(middle_lon).round(5), middle_lat.round(5)
