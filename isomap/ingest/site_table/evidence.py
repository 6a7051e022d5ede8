"""Bounds and recordings: which rows hold one, and how a row loses it while it keeps its status."""

import numpy as np
import pandas as pd

from isomap.arrays import Bools
from isomap.sites.columns import AT_LEAST, AT_MOST, RECORDED

BOUNDS = [AT_LEAST, AT_MOST]
MOTIONS = list(RECORDED.values())
# While the files are being read: why a row's bound or recording was withdrawn.
WITHDRAWN = "withdrawn"
REPEAT = "repeat of an instrument"
IMPOSSIBLE_MOTION = "impossible motion"
OTHER_CHANNEL = "vertical or derived channel"


def holds(rows: pd.DataFrame, columns: list[str]) -> Bools:
    holding = np.zeros(len(rows), dtype=bool)
    for name in columns:
        if name in rows:
            holding |= ~np.isnan(rows[name].to_numpy(float))
    return holding


def holds_evidence(rows: pd.DataFrame) -> Bools:
    return holds(rows, BOUNDS + MOTIONS)


def withdraw(rows: pd.DataFrame, reasons: pd.Series) -> None:
    """`reasons` is indexed by the rows' positions. Rows that hold no bound or recording are left alone."""
    reasons = reasons[holds_evidence(rows)[reasons.index]]
    if len(reasons):
        rows.loc[reasons.index, [name for name in BOUNDS + MOTIONS if name in rows]] = np.nan
        rows.loc[reasons.index, WITHDRAWN] = reasons.map(str)
