"""Say which channels the combined model left out, and why."""

from collections.abc import Iterable

import numpy as np

from isomap.errors import warn
from isomap.motion.estimate import MeasureModel
from isomap.motion.stations import Stations
from isomap.relations.measures import LABELS, times_in_words

_MOST_NAMED = 5
# In log10: no earthquake lies this far from the published models, taken over all its instruments.
_IMPOSSIBLE_LEVEL = 0.9


def faults_of(models: Iterable[MeasureModel]) -> dict[int, str]:
    """By each station's place among the stations."""
    faults: dict[int, dict[str, list[str]]] = {}
    for model in models:
        if (correction := model.correction) is None:
            continue
        for row in np.flatnonzero(correction.is_left_out[: len(model.recorded_by)]):
            error, label = correction.withheld.error[row], LABELS[model.measure]
            if correction.at_full_scale[row] and error < 0:
                cause, symptom = "clipped", f"{label} stops at the same value as others"
            else:
                cause = "dead or clipped" if error < 0 else "a spike or a wrong unit"
                symptom = f"{label} {times_in_words(error)} than expected"
            faults.setdefault(int(model.recorded_by[row]), {}).setdefault(cause, []).append(symptom)
    return {
        station: "; ".join(f"{cause}: {', '.join(symptoms)}" for cause, symptoms in causes.items())
        for station, causes in sorted(faults.items())
    }


def warn_of_faults(faults: dict[int, str], stations: Stations) -> None:
    if not faults:
        return
    first = list(faults.items())[:_MOST_NAMED]
    named = "; ".join(f"{stations.labels[station]} ({fault})" for station, fault in first)
    rest = f"; and {len(faults) - _MOST_NAMED:,} more" if len(faults) > _MOST_NAMED else ""
    subject = "1 instrument has a channel" if len(faults) == 1 else f"{len(faults):,} instruments have channels"
    warn(f"{subject} left out of the ground motion, and marked in the sites' `slip`: {named}{rest}.")


def warn_of_level(models: Iterable[MeasureModel]) -> None:
    for model in models:
        if model.correction and len(model.recorded_by):
            level = float(np.median(model.correction.values[: len(model.recorded_by)]))
            if abs(level) > _IMPOSSIBLE_LEVEL:
                warn(
                    f"The recorded {LABELS[model.measure]} is {times_in_words(level)} than expected of this source. "
                    "Check its unit, and the magnitude, depth and epicentre."
                )
