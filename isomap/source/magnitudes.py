"""Magnitude from maximum intensity (Fokaefs and Papadopoulos 2004), and from another agency's (Arapis 2007)."""

from itertools import combinations

import numpy as np
import pandas as pd

from isomap.arrays import Floats
from isomap.errors import InputError, warn
from isomap.source.regression import Line, fit_line


def fit_to_intensity(intensity: Floats, magnitude: Floats) -> Line:
    complete = np.isfinite(intensity + magnitude)
    if not complete.all():
        warn(f"{np.count_nonzero(~complete)} of {len(complete)} events lack an intensity or a magnitude.")
    return fit_line(intensity[complete], magnitude[complete])


def estimate_magnitudes(line: Line, intensity_ranges: Floats) -> dict[str, Floats]:
    """As in the paper, the ends of an interval such as IX-X are rounded to 0.1 and then averaged."""
    lowest, highest = line.span
    if beyond := np.count_nonzero((intensity_ranges[0] < lowest) | (intensity_ranges[1] > highest)):
        warn(f"The fit covers intensities {lowest:g} to {highest:g}; events outside that: {beyond}.")
    low, high = np.round(line.slope * intensity_ranges + line.offset, 1)
    return {"magnitude_low": low, "magnitude_high": high, "magnitude_estimate": np.round((low + high) / 2, 2)}


def fit_pairs(reports: pd.DataFrame, more_than: int) -> pd.DataFrame:
    """A row for every two kinds of magnitude that share more than so many events. x is the commoner kind."""
    reports = reports.assign(kind=reports.type + " " + reports.agency)
    values = reports.pivot_table("magnitude", "event", "kind", aggfunc="mean")
    counts = values.count().sort_values(ascending=False, kind="stable")
    rows = []
    for x_kind, y_kind in combinations(counts.index[counts > more_than], 2):
        x, y = values[[x_kind, y_kind]].dropna().to_numpy().T
        if len(x) > max(more_than, 2) and np.ptp(x) and np.ptp(y):
            ordinary, orthogonal = fit_line(x, y), fit_line(x, y, orthogonal=True)
            fits = {name: getattr(ordinary, name) for name in ("slope", "offset", "r_squared", "standard_error")}
            fits |= {"orthogonal_slope": orthogonal.slope, "orthogonal_offset": orthogonal.offset}
            rows.append({"x": x_kind, "y": y_kind, "events": len(x), **fits, "x_min": x.min(), "x_max": x.max()})
    if not rows:
        raise InputError(f"no two kinds of magnitude share more than {more_than} events. Lower --more-than.")
    return pd.DataFrame(rows)
