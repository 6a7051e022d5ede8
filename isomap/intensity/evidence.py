"""How a degree, a recording and a bound each enter the model.

A degree is a datum as it stands. A recording is the degree that its motion implies. Very many degrees are gathered into
small cells, whose means say all that they can. A bound becomes a stand-in datum where the field misses it (`bounds`).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from isomap.arrays import Floats, Ints
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane, length
from isomap.intensity.bounds import BoundReports
from isomap.relations.ground_motion import Conversion, usual_relation
from isomap.relations.scales import Scale
from isomap.relations.setting import tectonics_of
from isomap.sites.observations import Observations
from isomap.sites.pooling import group_means, robust_means
from isomap.sites.used import recordings_of

MOST_SINGLE_REPORTS = 20_000
# Of more than these, a sample weighs the model's sizes and sources. All are kriged.
_MOST_REPORTS_WEIGHED = 500
_MOST_RECORDINGS_WEIGHED = 200
# This share of a sample is taken nearest the strongest sites.
_NEAREST_SHARE = 1 / 6
_FINEST_KM = 0.125
# Cells double in size each time that the distance from the strongest sites does, from this distance on.
_FINE_WITHIN_KM = 30


@dataclass(frozen=True, eq=False)
class OtherEvidence:
    """What a field rests on besides its observations."""

    bounds: BoundReports
    # Converted recordings that stand beside the reports.
    instruments: Observations | None = None

    @property
    def other_points(self) -> Floats:
        return np.vstack([self.bounds.points, *([] if self.instruments is None else [self.instruments.points])])

    def highest(self, observations: Observations) -> float:
        """The highest intensity that anything was seen to reach."""
        recorded = np.empty(0) if self.instruments is None else self.instruments.intensity
        return float(np.max([observations.intensity.max(), *recorded, *self.bounds.edge[self.bounds.side > 0]]))


def converted_recordings(
    sites: pd.DataFrame, plane: LocalPlane | None, scale: Scale, equivalence: str, origin: Origin | None = None
) -> Observations | None:
    """The mean of the intensities that PGA and PGV give by the usual relation of the scale and the region."""
    recordings = recordings_of(sites).dropna(subset=["pga", "pgv"], how="all")
    if recordings.empty:
        return None
    strongest = recordings.sort_values(["pga", "pgv", "lon", "lat"], na_position="first").iloc[-1]
    stable = tectonics_of(origin or Origin(strongest.lon, strongest.lat)).stable
    usual = Conversion(usual_relation(scale, stable), scale, equivalence)
    by_pga, by_pgv = (usual.intensity(np.log10(recordings[name].to_numpy()), name) for name in ("pga", "pgv"))
    # The JMA's old table of PGA is cruder than the relation for PGV, and serves only where that was not recorded.
    if scale.name == "jma":
        by_pga = np.where(np.isnan(by_pgv), by_pga, np.nan)
    plane = plane or LocalPlane.around(recordings.lon, recordings.lat)
    points, rows = plane.to_km(recordings.lon.to_numpy(), recordings.lat.to_numpy()), recordings.index.to_numpy()
    intensity = scale.clip(np.nanmean([by_pga, by_pgv], axis=0))
    return Observations.made(plane, scale, points, intensity, rows, instrumental=True).in_order()


class Assembled(NamedTuple):
    data: Observations
    # The positions among the data of the sample,
    weighed: Ints
    # and of each observation, or of its cell.
    positions: Ints


def assembled(observations: Observations, instruments: Observations | None, gathers: bool = True) -> Assembled:
    """The model's data. The sample's reports are never gathered, since only single ones show how sites scatter."""
    data = observations if instruments is None else observations.joined(instruments)
    weighed, positions = _sample_of(data), np.arange(len(data))
    is_gathered = ~data.instrumental
    if gathers and np.count_nonzero(is_gathered) > MOST_SINGLE_REPORTS:
        is_gathered[weighed] = False
        cells, positions[is_gathered] = _gathered(data.take(is_gathered))
        positions[~is_gathered] = len(cells) + np.arange(np.count_nonzero(~is_gathered))
        data = cells.joined(data.take(~is_gathered))
    return Assembled(data, positions[weighed], positions[: len(observations)])


def _sample_of(data: Observations) -> Ints:
    """Each datum's lot follows from its place alone, so that one more datum displaces at most one."""
    kinds = ((~data.instrumental, _MOST_REPORTS_WEIGHED), (data.instrumental, _MOST_RECORDINGS_WEIGHED))
    sample = []
    for is_of_kind, most in kinds:
        rows = np.flatnonzero(is_of_kind)
        if len(rows) > most:
            lon, lat = np.round(data.plane.to_lonlat(data.points[rows]), 5)
            lot = pd.util.hash_array(lon + 1j * lat)
            lot[np.argsort(length(data.points[rows] - data.peak))[: int(_NEAREST_SHARE * most)]] = 0
            rows = np.sort(rows[np.argsort(lot, kind="stable")[:most]])
        sample.append(rows)
    return np.concatenate(sample)


def _gathered(reports: Observations) -> tuple[Observations, Ints]:
    """An observation for each cell, at the middle of its reports; and the cell of each report."""
    cell = cells_of(reports.points, reports.peak, MOST_SINGLE_REPORTS)
    count = np.bincount(cell)
    points = group_means(reports.points.T, cell)
    uncertainty = np.sqrt(np.bincount(cell, reports.uncertainty**2) / count)
    intensity, rows = robust_means(reports.intensity, cell), np.full(len(count), -1)
    return reports.others(points, intensity, rows, uncertainty=uncertainty, count=count), cell


def cells_of(points: Floats, centre: Floats, most: int) -> Ints:
    """Numbers from 0 the finest cells of which there are no more than `most`."""
    growth = np.floor(np.log2(np.maximum(length(points - centre) / _FINE_WITHIN_KM, 0.5))).astype(np.int64) + 1
    column, row = np.floor((points - points.min(axis=0)) / (_FINEST_KM * 2.0 ** growth[:, None])).astype(np.int64).T
    cell = np.arange(len(points))
    while True:
        _, first, merged = np.unique(growth << 48 | column << 24 | row, return_index=True, return_inverse=True)
        cell = merged[cell]
        if len(first) <= most:
            return cell
        growth, column, row = growth[first], column[first] >> 1, row[first] >> 1
