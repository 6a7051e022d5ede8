"""Tables of earthquakes: their maximum intensities and magnitudes, or each agency's magnitudes."""

import numpy as np
import pandas as pd

from isomap.arrays import Floats
from isomap.errors import InputError, warn
from isomap.ingest.cells import as_text, identifier, mapped, tidy
from isomap.ingest.named_table import NamedTable, TableSource
from isomap.ingest.site_table.notation import read_intensity
from isomap.relations.scales import SCALES
from isomap.sites.status import BAD_STATUSES

_CATALOGUE_HEADINGS = {
    "maximum intensity": "maxintensity maximumintensity imax im i0 io intensity",
    "magnitude": "magnitude mag ms mw ml m",
}
_BULLETIN_HEADINGS = {
    "event": "event eventid evid id",
    "agency": "agency author station source",
    "type": "type magtype magnitudetype",
    "magnitude": "magnitude mag value",
}
# Spellings by their lower case. mB, the broadband scale, is the one that case alone tells apart.
_TYPES = {"ml": "ML", "ms": "Ms", "msz": "Ms", "mb": "mb", "md": "MD", "mt": "MD", "mw": "Mw"}


class Catalogue:
    """A row for each earthquake."""

    def __init__(self, source: TableSource) -> None:
        self._named = NamedTable(source, _CATALOGUE_HEADINGS)
        self.cells = self._named.table.cells

    def intensity_ranges(self) -> Floats:
        """Two rows: the low and the high end of each event's intensity."""
        ends = []
        for row, cell in enumerate(self._named.column("maximum intensity")):
            reading = read_intensity(cell, SCALES["mmi"])
            if reading.status in BAD_STATUSES:
                place = self._named.table.place(row)
                raise InputError(f"{place}: {reading.status} ({as_text(cell)!r}). Write it as 9 or IX-X.")
            ends.append((reading.value - reading.half_range, reading.value + reading.half_range))
        return np.reshape(ends, (-1, 2)).T

    def magnitudes(self) -> Floats:
        magnitude = self._named.numbers("magnitude")
        if (impossible := (magnitude < -2) | (magnitude > 10)).any():
            place = self._named.table.place(int(impossible.argmax()))
            raise InputError(f"{place}: no magnitude is that large or small.")
        return magnitude


def read_bulletin(source: TableSource) -> pd.DataFrame:
    """The usable reports, with the columns event, agency, type and magnitude."""
    table = NamedTable(source, _BULLETIN_HEADINGS)
    reports = pd.DataFrame(
        {
            "event": mapped(table.column("event"), identifier),
            "agency": mapped(table.column("agency"), lambda cell: tidy(cell).upper()),
            "type": mapped(table.column("type"), _magnitude_type),
            "magnitude": table.numbers("magnitude"),
        }
    )
    # Bulletins write 0 or -9.9 for a magnitude that is missing.
    usable = (reports != "").all(axis=1) & reports.magnitude.between(-2, 10) & (reports.magnitude != 0)
    if not usable.all():
        first = table.table.place(int((~usable).argmax()))
        warn(f"{(~usable).sum():,} reports are incomplete or have no real magnitude, such as {first}.")
    return reports[usable]


def _magnitude_type(written: object) -> str:
    text = tidy(written).replace("_", "").replace(" ", "")
    return text if text == "mB" else _TYPES.get(text.lower(), text.upper())
