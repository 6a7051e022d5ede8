"""The combined model fitted to one earthquake, a measure at a time."""

from dataclasses import dataclass

import numpy as np

from isomap.arrays import Floats, Ints
from isomap.errors import warn
from isomap.motion.correction import Correction, Recordings
from isomap.motion.prior_mean import GROUND, SPREADING, Places, PriorMean, Trend
from isomap.motion.scatter import Scatter
from isomap.motion.stations import Stations
from isomap.relations.measures import LABELS, times_in_words

# isomap's own priors, in log10. Another measure's residual stands in for a missing one, with this error of its own,
_STAND_IN_STD = 0.15
# and with this error of level, which all stand-ins share.
_STAND_IN_LEVEL_STD = 0.15
# Where stand-ins are all there is, this error remains.
_STAND_IN_REMAINDER_STD = 0.15
# Near the fault, its slip and the ground's failure scatter the motion more than the far stations show: by this,
_NEAR_FAULT_STD = 0.12
# fading as a Gaussian of this distance.
_NEAR_FAULT_KM = 40
# With no recordings: the share of the variance that reports of full weight explain.
_REPORTS_EXPLAIN = 0.25
# In log10: no earthquake lies this far from the published models, taken over all its instruments.
_IMPOSSIBLE_LEVEL = 0.9


@dataclass(frozen=True, eq=False)
class MeasureModel:
    measure: str
    prior_mean: PriorMean
    # None where no instrument says anything of the measure.
    correction: Correction | None
    # The stations that recorded it. They come first in the correction, and the stand-ins after them.
    recorded_by: Ints

    @classmethod
    def fitted(cls, measure: str, prior_mean: PriorMean, stations: Stations, places: Places) -> "MeasureModel":
        recorders = stations.recorders_of(measure)
        if not recorders:
            return cls(measure, prior_mean, None, np.empty(0, dtype=int))
        trends = prior_mean.trends(places, list(dict.fromkeys([measure, *recorders])))
        rows = np.concatenate(list(recorders.values()))
        recorded_by = recorders.get(measure, rows[:0])
        stands_in = np.arange(len(rows)) >= len(recorded_by)
        basis = trends[measure].basis[rows]
        of_stand_ins = np.column_stack([_STAND_IN_LEVEL_STD * stands_in, basis[:, SPREADING] * stands_in])
        residuals = [(stations.log_motion[name] - trends[name].mean)[own] for name, own in recorders.items()]
        recordings = Recordings(
            points=places.points[rows],
            values=np.concatenate(residuals),
            basis=np.hstack([basis, of_stand_ins]),
            extra_noise=stands_in * _STAND_IN_STD**2 + prior_mean.ground_variance(measure, places.vs30[rows]),
        )
        correction = Correction(recordings, prior_mean.gmms.phi(measure))
        return cls(measure, prior_mean, correction, recorded_by)

    def at(self, places: Places, trend: Trend) -> tuple[Floats, Floats]:
        """log10 of the motion, and the standard deviation of a new recording."""
        if self.correction is None:
            scatter = Scatter(self.prior_mean.gmms.phi(self.measure))
            variance: Floats = (
                (trend.basis**2).sum(axis=1) + scatter.variance(places.points) + scatter.noise(places.points)
            )
            return trend.mean, np.sqrt(variance * (1 - _REPORTS_EXPLAIN * trend.reports_weight))
        shift, variance = self.correction.at(places.points, trend.basis)
        variance += (1 - len(self.recorded_by) / len(self.correction)) * _STAND_IN_REMAINDER_STD**2
        variance += self.prior_mean.ground_variance(self.measure, places.vs30) * self.correction.share_of(GROUND) ** 2
        variance += _NEAR_FAULT_STD**2 * np.exp(-((trend.distance_km / _NEAR_FAULT_KM) ** 2))
        return trend.mean + shift, np.sqrt(variance)

    def warn_of_level(self) -> None:
        if self.correction and len(self.recorded_by):
            level = float(np.median(self.correction.values[: len(self.recorded_by)]))
            if abs(level) > _IMPOSSIBLE_LEVEL:
                warn(
                    f"The recorded {LABELS[self.measure]} is {times_in_words(level)} than expected of this source. "
                    "Check its unit, and the magnitude, depth and epicentre."
                )
