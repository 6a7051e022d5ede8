"""Read back from a table of sites: those in use, their scale, and what its instruments recorded."""

import numpy as np
import pandas as pd

from isomap.arrays import Bools
from isomap.errors import InputError
from isomap.relations.scales import Scale, scale_named
from isomap.sites.columns import DRAWN, RECORDED, VS30
from isomap.sites.status import Status


def require_sites(sites: object) -> None:
    if not isinstance(sites, pd.DataFrame) or not {"status", "scale", "intensity", "lon", "lat"} <= set(sites):
        raise InputError("sites must come from isomap.read_sites, with their columns.")


def used_sites(sites: pd.DataFrame) -> pd.DataFrame:
    """The one door through which sites reach any calculation."""
    require_sites(sites)
    used = sites[is_used_site(sites)]
    if used.empty and is_drawn(sites).any():
        raise InputError("this needs sites, and these are drawn isoseismals. `isomap map` can make a field of them.")
    if not np.isfinite(used[["lon", "lat", "intensity"]].to_numpy(float)).all():
        raise InputError("a site with the status 'used' has no intensity or no place. Change its status.")
    if used.empty:
        raise InputError(f"no site has a usable intensity ({count_statuses(sites.status) or 'there are no rows'}).")
    return used


def is_drawn(sites: pd.DataFrame) -> Bools:
    """Whether each row is a drawn isoseismal with a degree."""
    if DRAWN not in sites:
        return np.zeros(len(sites), dtype=bool)
    return np.asarray((sites.status == Status.USED) & sites[DRAWN].eq(True).fillna(False), dtype=bool)


def is_used_site(sites: pd.DataFrame) -> Bools:
    return np.asarray((sites.status == Status.USED) & ~is_drawn(sites))


def scale_of(sites: pd.DataFrame) -> Scale:
    names = sites["scale"].unique() if len(sites) else [sites.attrs.get("scale", "mmi")]
    if len(names) != 1:
        raise InputError(f"the sites mix the scales {', '.join(names)}. Convert them to one.")
    return scale_named(names[0])


def count_statuses(statuses: pd.Series) -> str:
    return ", ".join(f"{count:,} {status}" for status, count in statuses.value_counts().items())


def recordings_of(sites: pd.DataFrame) -> pd.DataFrame:
    """A row for each instrument that has a place and a motion, indexed by its position among the sites.

    The columns are lon, lat, vs30 and every measure ("pga" and its like), with NaN for what was not recorded.
    """
    rows = np.flatnonzero(sites.status == Status.INSTRUMENT)
    columns = {"lon": "lon", "lat": "lat", "vs30": VS30, **RECORDED}
    table = {name: np.full(len(rows), np.nan) for name in columns}
    for name, column in columns.items() if len(rows) else ():
        if column in sites:
            values = pd.to_numeric(sites[column].iloc[rows], errors="coerce").to_numpy(float, na_value=np.nan)
            table[name] = (
                values if name in ("lon", "lat") else np.where(np.isfinite(values) & (values > 0), values, np.nan)
            )
    has_motion = ~np.isnan([table[name] for name in RECORDED]).all(axis=0)
    return pd.DataFrame(table, rows)[has_motion & ~np.isnan(table["lon"] + table["lat"])]
