"""The combined model fitted to one earthquake, a measure at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from isomap.arrays import Bools, Floats, Ints
from isomap.field.model import Prediction
from isomap.motion.correction import Correction, Recordings
from isomap.motion.ground import Ground
from isomap.motion.published import Published
from isomap.motion.reports import ReportsPull
from isomap.motion.scatter import Scatter
from isomap.motion.stations import Stations
from isomap.motion.trend import GROUND, SPREADING, Trend, trend_at

# isomap's own priors, in log10. Another measure's residual stands in for a missing one, with this error of its own,
_STAND_IN_STD = 0.15
# and with this error of level, which all stand-ins share.
_STAND_IN_LEVEL_STD = 0.15
# Where stand-ins are all there is, this error remains.
_STAND_IN_REMAINDER_STD = 0.15
# With no recordings: the share of the variance that reports of full weight explain.
_REPORTS_EXPLAIN = 0.25
# This many stations that all give the highest value have reached their full scale.
_FEWEST_CLIPPED = 3
# In log10.
_SAME_VALUE = 0.001


class Places(NamedTuple):
    points: Floats
    # NaN where it is not known.
    vs30: Floats
    # From the reports alone.
    intensity: Prediction | None

    def part(self, rows: slice) -> "Places":
        return Places(self.points[rows], self.vs30[rows], part_of(self.intensity, rows) if self.intensity else None)


def part_of(found: Prediction, which: slice | Bools) -> Prediction:
    return Prediction(found.intensity[which], None if found.std is None else found.std[which])


@dataclass(frozen=True, eq=False)
class Expectation:
    """All but the recordings."""

    published: Published
    ground: Ground
    reports: ReportsPull

    def trends(self, places: Places, measures: Sequence[str]) -> dict[str, Trend]:
        pulled_by = {measure: self.reports.measure_for(measure) for measure in measures}
        needed = list(dict.fromkeys([*measures, *(pulled_by.values() if places.intensity else ())]))
        expected = self.published.at(places.points, np.nan_to_num(places.vs30, nan=self.ground.typical), needed)
        trends = {}
        for measure, like in pulled_by.items():
            pull = self.reports.pull(like, expected[like], places.intensity) if places.intensity else None
            trends[measure] = trend_at(places.points, expected[measure], self.published.scatter(measure).tau, pull)
        return trends

    def ground_variance(self, measure: str, vs30: Floats) -> Floats:
        """What it costs not to know a place's ground, where that of the stations is known and varies."""
        return np.isnan(vs30) * (self.published.ground_slope(measure) * self.ground.spread) ** 2


@dataclass(frozen=True, eq=False)
class MeasureModel:
    measure: str
    expectation: Expectation
    # None where no instrument says anything of the measure.
    correction: Correction | None
    # The stations that recorded it. They come first in the correction, and the stand-ins after them.
    recorded_by: Ints

    @classmethod
    def fitted(cls, measure: str, expectation: Expectation, stations: Stations, places: Places) -> "MeasureModel":
        speakers = stations.speaking_for(measure)
        if not speakers:
            return cls(measure, expectation, None, np.empty(0, dtype=int))
        trends = expectation.trends(places, list(dict.fromkeys([measure, *speakers])))
        rows = np.concatenate(list(speakers.values()))
        recorded_by = speakers.get(measure, rows[:0])
        stands_in = np.arange(len(rows)) >= len(recorded_by)
        basis = trends[measure].basis[rows]
        of_stand_ins = np.column_stack([_STAND_IN_LEVEL_STD * stands_in, basis[:, SPREADING] * stands_in])
        residuals = [(stations.log_motion[name] - trends[name].mean)[own] for name, own in speakers.items()]
        at_full_scale = [_at_full_scale(stations.log_motion[name])[own] for name, own in speakers.items()]
        recordings = Recordings(
            points=places.points[rows],
            values=np.concatenate(residuals),
            basis=np.hstack([basis, of_stand_ins]),
            extra_noise=stands_in * _STAND_IN_STD**2 + expectation.ground_variance(measure, places.vs30[rows]),
            at_full_scale=np.concatenate(at_full_scale),
        )
        correction = Correction(recordings, expectation.published.scatter(measure).phi)
        return cls(measure, expectation, correction, recorded_by)

    def at(self, places: Places, trend: Trend) -> tuple[Floats, Floats]:
        """log10 of the motion, and the standard deviation of a new recording."""
        if self.correction is None:
            scatter = Scatter(self.expectation.published.scatter(self.measure).phi)
            variance: Floats = (
                (trend.basis**2).sum(axis=1) + scatter.variance(places.points) + scatter.noise(places.points)
            )
            return trend.mean, np.sqrt(variance * (1 - _REPORTS_EXPLAIN * trend.reports_weight))
        shift, variance = self.correction.at(places.points, trend.basis)
        variance += (1 - len(self.recorded_by) / len(self.correction)) * _STAND_IN_REMAINDER_STD**2
        variance += self.expectation.ground_variance(self.measure, places.vs30) * self.correction.share_of(GROUND) ** 2
        return trend.mean + shift, np.sqrt(variance)


def _at_full_scale(log_motion: Floats) -> Bools:
    at_top = log_motion >= np.nanmax(log_motion) - _SAME_VALUE
    return np.asarray(at_top & (at_top.sum() >= _FEWEST_CLIPPED))
