"""Relations between the magnitudes that different agencies report, by the method of Arapis 2007."""

from itertools import combinations

import numpy as np
import pandas as pd

from isomap.errors import InputError, about, warn
from isomap.ingest.cells import identifier, mapped, tidy
from isomap.ingest.named_table import NamedTable, TableSource, label_of
from isomap.source.regression import fit_line

_HEADINGS = {
    "event": "event eventid evid id",
    "agency": "agency author station source",
    "type": "type magtype magnitudetype",
    "magnitude": "magnitude mag value",
}
# Spellings by their lower case. mB, the broadband scale, is the one that case alone tells apart.
_TYPES = {"ml": "ML", "ms": "Ms", "msz": "Ms", "mb": "mb", "md": "MD", "mt": "MD", "mw": "Mw"}


def magnitude_type(written: object) -> str:
    text = tidy(written).replace("_", "").replace(" ", "")
    return text if text == "mB" else _TYPES.get(text.lower(), text.upper())


def fit_agency_relations(bulletin: TableSource, more_than: int = 20) -> pd.DataFrame:
    """Fit y = slope x + offset for every two kinds of magnitude that share more than so many events.

    The bulletin has a row for each report: event, agency, type and magnitude. x is the commoner kind.
    """
    with about(label_of(bulletin)):
        table = NamedTable(bulletin, _HEADINGS)
        reports = pd.DataFrame(
            {
                "event": mapped(table.column("event"), identifier),
                "agency": mapped(table.column("agency"), lambda cell: tidy(cell).upper()),
                "type": mapped(table.column("type"), magnitude_type),
                "magnitude": table.numbers("magnitude"),
            }
        )
        # Bulletins write 0 or -9.9 for a magnitude that is missing.
        usable = (reports != "").all(axis=1) & reports.magnitude.between(-2, 10) & (reports.magnitude != 0)
        if not usable.all():
            first = table.table.place(int((~usable).argmax()))
            warn(f"{(~usable).sum():,} reports are incomplete or have no real magnitude, such as {first}.")
        reports = reports[usable].assign(kind=reports.type + " " + reports.agency)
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
