"""Faulty instruments: those that the source and the other instruments contradict grossly, each with its symptoms.

All of an instrument's measures come from the same traces, so one that is faulty in any is left out whole.
"""

from collections.abc import Iterator

import numpy as np

from isomap.arrays import Bools, Floats
from isomap.errors import warn
from isomap.motion.correction import Correction, Recordings, Withheld
from isomap.motion.gmm_mixture import GmmPrediction
from isomap.motion.ground import Ground
from isomap.motion.prior_mean import trend_at
from isomap.motion.source_fit import mixture_for
from isomap.motion.sources import UncertainSource
from isomap.motion.stations import Stations
from isomap.parallel import serial_blas, thread_map
from isomap.relations.measures import LABELS, PEAKS, times_in_words

# isomap's own thresholds. A recording is faulty if it is this many deviations from what the others say,
_FAULTY_SCORE = 4
# and also this far below it in log10,
_TOO_LOW = -1.0
# or this far above. Soft ground can truly shake ten times harder than its neighbours.
_TOO_HIGH = 1.3
# This many stations that all give the highest value have reached their full scale.
_FEWEST_CLIPPED = 3
# In log10.
_SAME_VALUE = 0.001
_MOST_NAMED = 5


def faulty_instruments(stations: Stations, source: UncertainSource) -> dict[int, str]:
    """What is wrong with each, by its row among the sites. A warning names them."""
    typical_vs30 = Ground.of(None, stations.vs30).typical
    measures = [measure for measure, values in stations.log_motion.items() if np.isfinite(values).any()]
    with serial_blas():
        gmms = mixture_for([source], stations, typical_vs30)
    points = gmms.plane.to_km(stations.lon, stations.lat)
    expected = gmms.at(points, np.nan_to_num(stations.vs30, nan=typical_vs30), measures)

    def faults_in(measure: str) -> list[tuple[int, str, str]]:
        return list(_faults(measure, stations.log_motion[measure], points, expected[measure], gmms.phi(measure)))

    symptoms: dict[int, dict[str, list[str]]] = {}
    for faults in thread_map(faults_in, measures, "Screening recordings"):
        for station, cause, symptom in faults:
            symptoms.setdefault(station, {}).setdefault(cause, []).append(symptom)
    described = {
        station: "; ".join(f"{cause}: {', '.join(signs[: len(PEAKS)])}" for cause, signs in causes.items())
        for station, causes in sorted(symptoms.items())
    }
    _warn_of(described, stations)
    return {int(stations.rows[station]): description for station, description in described.items()}


def _faults(
    measure: str, log_motion: Floats, points: Floats, expected: GmmPrediction, phi: float
) -> Iterator[tuple[int, str, str]]:
    """Each station whose recording of this measure is faulty, with the cause and the symptom."""
    recorded, trend = np.flatnonzero(np.isfinite(log_motion)), trend_at(points, expected, None)
    at_top = log_motion[recorded] >= log_motion[recorded].max() - _SAME_VALUE
    at_full_scale = at_top & (at_top.sum() >= _FEWEST_CLIPPED)

    def is_faulty(withheld: Withheld) -> Bools:
        error, std = withheld
        is_gross = (abs(error) > _FAULTY_SCORE * std) & ((error < _TOO_LOW) | (error > _TOO_HIGH))
        return np.asarray(is_gross | (at_full_scale & (error < 0)))

    residuals = (log_motion - trend.mean)[recorded]
    recordings = Recordings(points[recorded], residuals, trend.basis[recorded], np.zeros(len(recorded)))
    withheld = Correction(recordings, phi, is_faulty).withheld
    for row in np.flatnonzero(is_faulty(withheld)):
        error, label = withheld.error[row], LABELS[measure]
        if at_full_scale[row] and error < 0:
            yield int(recorded[row]), "clipped", f"{label} stops at the same value as others"
        else:
            cause = "dead or clipped" if error < 0 else "a spike or a wrong unit"
            yield int(recorded[row]), cause, f"{label} {times_in_words(error)} than expected"


def _warn_of(faults: dict[int, str], stations: Stations) -> None:
    if not faults:
        return
    named = "; ".join(f"{stations.labels[station]} ({cause})" for station, cause in list(faults.items())[:_MOST_NAMED])
    rest = f"; and {len(faults) - _MOST_NAMED:,} more" if len(faults) > _MOST_NAMED else ""
    subject = "1 instrument is" if len(faults) == 1 else f"{len(faults):,} instruments are"
    warn(f"{subject} left out of the intensity and the ground motion, and marked in the sites' `slip`: {named}{rest}.")
