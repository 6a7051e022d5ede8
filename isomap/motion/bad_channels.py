"""Say which channels the combined model left out, and why."""

from collections.abc import Iterable

import numpy as np

from isomap.errors import warn
from isomap.motion.measure_model import MeasureModel
from isomap.motion.stations import Stations
from isomap.relations.measures import LABELS, times_in_words

_MOST_NAMED = 5
# In log10: no earthquake lies this far from the published models, taken over all its instruments.
_IMPOSSIBLE_LEVEL = 0.9


def bad_channels_of(models: Iterable[MeasureModel]) -> dict[int, str]:
    """By each station's place among the stations."""
    bad_channels: dict[int, dict[str, list[str]]] = {}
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
            bad_channels.setdefault(int(model.recorded_by[row]), {}).setdefault(cause, []).append(symptom)
    return {
        station: "; ".join(f"{cause}: {', '.join(symptoms)}" for cause, symptoms in causes.items())
        for station, causes in sorted(bad_channels.items())
    }


def warn_of_bad_channels(bad_channels: dict[int, str], stations: Stations) -> None:
    if not bad_channels:
        return
    first = list(bad_channels.items())[:_MOST_NAMED]
    named = "; ".join(f"{stations.labels[station]} ({cause})" for station, cause in first)
    rest = f"; and {len(bad_channels) - _MOST_NAMED:,} more" if len(bad_channels) > _MOST_NAMED else ""
    subject = (
        "1 instrument has a channel" if len(bad_channels) == 1 else f"{len(bad_channels):,} instruments have channels"
    )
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
