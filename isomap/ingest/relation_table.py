"""A user's own table from intensity to ground motion."""

from os import PathLike
from pathlib import Path

import numpy as np

from isomap.errors import InputError, about
from isomap.ingest.cells import tidy
from isomap.ingest.named_table import NamedTable
from isomap.ingest.site_table.notation import read_intensity
from isomap.relations.curves import G_CMS2, Relation, TabulatedCurve
from isomap.relations.scales import scale_named

# Heading, then the measure and the size of its unit. A heading without a unit is not taken.
_MOTIONS = {"pga_g": ("pga", G_CMS2), "pga_cms2": ("pga", 1.0), "pgv_cms": ("pgv", 1.0), "pgd_cm": ("pgd", 1.0)}
_HEADINGS = {
    "intensity": "intensity degree i",
    **{name: name.replace("_", "") for name in (*_MOTIONS, "pga_sigma", "pgv_sigma", "pgd_sigma", "scale", "citation")},
}


def read_relation(path: str | PathLike[str], scale: str = "mmi") -> Relation:
    """Read a table from intensity to ground motion, to be given as a `relation`.

    Args:
        path: A table with the columns intensity and pga_g or pga_cms2. It may add pgv_cms, pgd_cm, pga_sigma and
            its like (log10), scale and citation.
        scale: The scale of its intensities, where the table names none.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := Path(folder, "mine.csv")).write_text("intensity,pga_g\\n5,0.05\\n8,0.4\\n")
    ...     read_relation(path).name
    'mine'
    """
    with about(path):
        table = NamedTable(path, _HEADINGS)

        def first_text(role: str) -> str:
            return next(filter(None, map(tidy, table.column(role))), "") if role in table.roles else ""

        own_scale = scale_named(first_text("scale") or scale)
        degrees = np.array([read_intensity(cell, own_scale).value for cell in table.column("intensity")])
        if np.isnan(degrees).any():
            raise InputError(f"{table.table.place(int(np.isnan(degrees).argmax()))}: the intensity cannot be read.")
        order = np.argsort(degrees)
        curves, sigmas = {}, {}
        for heading, (measure, unit) in _MOTIONS.items():
            if heading not in table.roles:
                continue
            motion = table.numbers(heading)
            rows = order[np.isfinite(motion[order])]
            if len(rows) < 2:
                raise InputError(f"{heading} needs values at two intensities or more.")
            problems = (np.diff(motion[rows], prepend=0) <= 0) | (np.diff(degrees[rows], prepend=-1) == 0)
            if problems.any():
                place = table.table.place(rows[problems.argmax()])
                raise InputError(f"{place}: {heading} must be positive and rise with intensity, one row a degree.")
            curves[measure] = TabulatedCurve(dict(zip(degrees[rows], motion[rows], strict=True)), unit)
            if first_text(f"{measure}_sigma"):
                sigmas[measure] = float(np.nanmean(table.numbers(f"{measure}_sigma")))
        if "pga" not in curves:
            raise InputError("no column holds PGA with its unit. Head one pga_g or pga_cms2.")
    citation = first_text("citation") or f"the user's table {Path(path).name}"
    return Relation(Path(path).stem, own_scale.name, citation, (degrees.min(), degrees.max()), curves, sigmas)
