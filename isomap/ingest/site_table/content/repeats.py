"""Count once what several files, or several rows of one instrument, repeat."""

import numpy as np
import pandas as pd

from isomap.arrays import Ints
from isomap.geo.plane import LocalPlane
from isomap.ingest.site_table.evidence import BOUNDS, MOTIONS, REPEAT, holds, withdraw
from isomap.sites.columns import VS30
from isomap.sites.status import Status

# While the files are being read: what a file calls a row's instrument.
STATION = "station"
_DECIMALS_OF_A_PLACE = 5
# Two copies of a recording differ by this much when rounded to three decimals of a degree, or converted in unit.
_SAME_PLACE_KM = 0.1
_SAME_MOTION = 0.01


def drop_repeated_reports(rows: pd.DataFrame, files: Ints) -> None:
    """A report that an earlier file has too. Within one file, each row is another witness.

    Whatever the order of the files, as many copies remain as any one file has, and they take the least uncertainty.
    """

    def copies(reports: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
        """A number that the copies of one witness share, and whether an earlier file has each."""
        keys = [reports[name].round(_DECIMALS_OF_A_PLACE) for name in reports]
        witness = reports.groupby([*keys, files[reports.index]], dropna=False).cumcount()
        copy_of = reports.groupby([*keys, witness], dropna=False).ngroup()
        return copy_of, copy_of.duplicated()

    degrees = rows.loc[rows.status == Status.USED, ["lon", "lat", "intensity"]]
    copy_of, is_repeat = copies(degrees)
    rows.loc[degrees.index, "uncertainty"] = rows.uncertainty[degrees.index].groupby(copy_of).transform("min")
    rows.loc[degrees.index[is_repeat], "status"] = Status.DUPLICATE.value
    bounds = rows.loc[holds(rows, BOUNDS), ["lon", "lat", *BOUNDS]]
    withdraw(rows, pd.Series(Status.DUPLICATE.value, bounds.index[copies(bounds)[1]]))


def merge_repeated_instruments(rows: pd.DataFrame) -> None:
    """An instrument's first row takes its largest motions, and one of its places, whatever the order of the rows."""
    recordings = rows[holds(rows, MOTIONS)]
    if len(recordings) < 2:
        return
    first = pd.Series(recordings.index, recordings.index).groupby(_instruments(recordings)).transform("min")
    repeats = first.index[first != first.index]
    if len(repeats):
        places = recordings[["lon", "lat"]].sort_values(["lon", "lat"]).groupby(first).first()
        merged = recordings.filter([*MOTIONS, VS30]).groupby(first).max().join(places)
        withdraw(rows, pd.Series(REPEAT, repeats))
        rows.loc[merged.index, merged.columns] = merged


def _instruments(recordings: pd.DataFrame) -> Ints:
    """A number for each. Rows at one place are one instrument if they bear one name, or hold the same motions."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    points = LocalPlane.around(recordings.lon, recordings.lat).to_km(recordings.lon, recordings.lat)
    one, other = KDTree(points).query_pairs(_SAME_PLACE_KM, output_type="ndarray").T
    names, motions = recordings[STATION].to_numpy(), recordings.filter(MOTIONS).to_numpy(float)
    same_name = (names[one] == names[other]) & (names[one] != "")
    same_motions = ~(abs(np.log(motions[one] / motions[other])) > _SAME_MOTION).any(axis=1)
    links = coo_array((same_name | same_motions, (one, other)), shape=(len(points), len(points)))
    links.eliminate_zeros()
    return np.asarray(connected_components(links, directed=False)[1])
