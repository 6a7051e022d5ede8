"""The user's other columns pass through, and never take the place of one of isomap's."""

import numpy as np
import pandas as pd

from isomap.ingest.cells import mapped, numbers, tidy
from isomap.ingest.site_table.evidence import BOUNDS, MOTIONS
from isomap.sites.columns import DRAWN, EVIDENCE, GROSS_ERROR, RECORDED, REPORTS, VS30

OWN_COLUMNS = ("name", "lon", "lat", "intensity", "uncertainty", "scale", "status", "intensity_text", "line", "remark")
_OF_MOTIONS = [f"{measure}_{part}" for measure in RECORDED for part in ("predicted", "residual")]
_OF_A_RESULT = ("file", "degree", "outlier", "residual", "predicted", EVIDENCE, GROSS_ERROR, *_OF_MOTIONS)
_OF_GIS_FILES = ("geometry", "geom", "isomap_fid", "rows")
# Worked out afresh whenever isomap reads a table that it wrote.
WRITTEN_BY_ISOMAP = frozenset([*OWN_COLUMNS, *BOUNDS, DRAWN, *_OF_A_RESULT, "geometry"])
_RESERVED = WRITTEN_BY_ISOMAP | {*MOTIONS, REPORTS, *_OF_GIS_FILES}


def with_user_columns(sites: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    """A column whose name is taken gains `_input`, unless isomap's column of that name holds all that it does."""
    copied = [
        name for name in (*MOTIONS, VS30) if name in others and name in sites and _holds(sites[name], others[name])
    ]
    others = others.drop(columns=copied)
    taken = {*_RESERVED, *sites}
    names: list[str] = []
    for name in others:
        # GIS formats ignore the case of field names.
        while name.lower() in taken:
            name += "_input"
        taken.add(name.lower())
        names.append(name)
    return pd.concat([sites, others.set_axis(names, axis=1)], axis=1)


def _holds(own: pd.Series, given: pd.Series) -> bool:
    return bool(np.all((numbers(given) == own) | (mapped(given, tidy) == "")))
