"""Magnitude from maximum intensity, by the method of Fokaefs and Papadopoulos 2004."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from isomap.arrays import Floats
from isomap.errors import InputError, about, warn
from isomap.ingest.cells import as_text
from isomap.ingest.named_table import NamedTable, TableSource, label_of
from isomap.ingest.notation import read_intensity
from isomap.ingest.status import FAULTS
from isomap.relations.scales import SCALES
from isomap.source.regression import Line, fit_line

_HEADINGS = {
    "maximum intensity": "maxintensity maximumintensity imax im i0 io intensity",
    "magnitude": "magnitude mag ms mw ml m",
}


@dataclass(frozen=True)
class MagnitudeIntensity(Line):
    """magnitude = slope * maximum intensity + offset, on the scales of the catalogue that it was fitted to."""

    def estimate(self, events: TableSource) -> pd.DataFrame:
        """The table of events with `magnitude_low`, `magnitude_high` and `magnitude_estimate` added.

        As in the paper, the ends of an interval such as IX-X are rounded to 0.1 and then averaged.
        """
        with about(label_of(events)):
            table = NamedTable(events, _HEADINGS)
            ends = _intensity_ranges(table)
        if beyond := np.count_nonzero((ends[0] < self.span[0]) | (ends[1] > self.span[1])):
            warn(f"The fit covers intensities {self.span[0]:g} to {self.span[1]:g}; events outside that: {beyond}.")
        low, high = np.round(self.slope * ends + self.offset, 1)
        return table.table.cells.assign(
            magnitude_low=low, magnitude_high=high, magnitude_estimate=np.round((low + high) / 2, 2)
        )


def fit_magnitude_intensity(catalogue: TableSource) -> MagnitudeIntensity:
    """Fit a catalogue with the columns max_intensity (or Imax, Im, I0) and magnitude (or Ms, Mw, ML)."""
    with about(label_of(catalogue)):
        table = NamedTable(catalogue, _HEADINGS)
        intensity, magnitude = _intensity_ranges(table).mean(axis=0), table.numbers("magnitude")
        if (impossible := (magnitude < -2) | (magnitude > 10)).any():
            raise InputError(f"{table.table.place(int(impossible.argmax()))}: no magnitude is that large or small.")
        complete = np.isfinite(intensity + magnitude)
        if not complete.all():
            warn(f"{np.count_nonzero(~complete)} of {len(complete)} events lack an intensity or a magnitude.")
        return MagnitudeIntensity(**vars(fit_line(intensity[complete], magnitude[complete])))


def _intensity_ranges(table: NamedTable) -> Floats:
    """Two rows: the low and the high end of each event's intensity."""
    ends = []
    for row, cell in enumerate(table.column("maximum intensity")):
        reading = read_intensity(cell, SCALES["mmi"])
        if reading.status in FAULTS:
            raise InputError(f"{table.table.place(row)}: {reading.status} ({as_text(cell)!r}). Write it as 9 or IX-X.")
        ends.append((reading.value - reading.half_range, reading.value + reading.half_range))
    return np.reshape(ends, (-1, 2)).T
