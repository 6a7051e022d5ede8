"""Recordings as observations of intensity."""

import numpy as np
import pandas as pd

from isomap.arrays import Floats
from isomap.errors import warn
from isomap.geo.plane import LocalPlane, length
from isomap.interpolate.evidence.robust_trend import RobustTrend
from isomap.interpolate.observations import Observations
from isomap.interpolate.support import felt_area
from isomap.relations.ground_motion import Conversion
from isomap.relations.scales import Scale
from isomap.sites.used import recordings_of

# isomap's own prior, in degrees, for how far one earthquake's reports stand from its converted recordings.
CONVERSION_BIAS_STD = 0.65
# The variance of that bias is divided by 1 + reports / this.
_REPORTS_THAT_HALVE_IT = 10
# A bias of this many degrees is no conversion's.
_GROSS_BIAS_DEGREES = 2.0
_FEWEST_TO_COMPARE = 5


def converted_recordings(
    sites: pd.DataFrame, plane: LocalPlane | None, scale: Scale, equivalence: str
) -> Observations | None:
    """The mean of the intensities that PGA and PGV give by the scale's usual relation."""
    recordings = recordings_of(sites).dropna(subset=["pga", "pgv"], how="all")
    if recordings.empty:
        return None
    plane = plane or LocalPlane.around(recordings.lon, recordings.lat)
    points, rows = plane.to_km(recordings.lon.to_numpy(), recordings.lat.to_numpy()), recordings.index.to_numpy()
    intensity = scale.clip(np.nanmean(_intensities(recordings, scale, equivalence), axis=0))
    return Observations.made(plane, scale, points, intensity, rows, instrumental=True).in_order()


def _intensities(recordings: pd.DataFrame, scale: Scale, equivalence: str) -> list[Floats]:
    """From PGA and from PGV; NaN where a measure was not recorded, or is not wanted."""
    log_pga, log_pgv = (np.log10(recordings[name].to_numpy()) for name in ("pga", "pgv"))
    usual = Conversion(None, scale, equivalence)
    if scale.name != "jma":
        return [usual.intensity(log_pga, "pga"), usual.intensity(log_pgv, "pgv")]
    # The JMA's old table of PGA is cruder than the relation for PGV, and serves only where that was not recorded.
    return [np.where(np.isnan(log_pgv), usual.intensity(log_pga, "pga"), np.nan), usual.intensity(log_pgv, "pgv")]


def warn_if_unlike_reports(instruments: Observations, reports: Observations) -> None:
    if min(len(instruments), len(reports)) < _FEWEST_TO_COMPARE:
        return
    among = felt_area(reports.points, reports.peak)
    is_near = length(instruments.points - reports.peak) <= length(reports.points[among] - reports.peak).max()
    excess = (instruments.intensity - RobustTrend.of(reports).expected(instruments.points))[is_near]
    if len(excess) >= _FEWEST_TO_COMPARE and abs(median := np.median(excess)) > _GROSS_BIAS_DEGREES:
        warn(
            f"The recordings imply {abs(median):.1f} degrees {'more' if median > 0 else 'less'} than the reports round "
            "them. Check their units, the scale of the reports, and that both are of one earthquake."
        )


def unseen_error(observations: Observations) -> float:
    """How far the reports' field may stand from one that recordings shaped, in degrees. Reports lessen it."""
    if not observations.instrumental.any():
        return 0.0
    reports = np.count_nonzero(~observations.instrumental)
    return float(CONVERSION_BIAS_STD / np.sqrt(1 + reports / _REPORTS_THAT_HALVE_IT))
