"""What the user is told of the rows that give nothing."""

import pandas as pd

from isomap.errors import InputError, warn
from isomap.ingest.site_table.evidence import IMPOSSIBLE_MOTION, REPEAT, WITHDRAWN, holds_evidence
from isomap.ingest.table import Table
from isomap.sites.status import BAD_STATUSES, Status
from isomap.sites.used import count_statuses

_FEW_BAD_ROWS = 5
_LONGEST_QUOTE = 100


def report_faults(rows: pd.DataFrame, table: Table, label: str, strict: bool) -> None:
    bad = rows[rows.status.isin(list(BAD_STATUSES))]
    if bad.empty:
        return
    commonest = bad[bad.status == bad.status.mode()[0]]
    first = commonest.iloc[0]
    name = f" ({first['name'][:_LONGEST_QUOTE]})" if first["name"] and first.status != Status.RAGGED else ""
    example = _example(table.place(commonest.index[0]) + name, first.status, first.remark)
    any_good = (rows.status == Status.USED).any() or holds_evidence(rows).any()
    if strict or not any_good or len(bad) > max(_FEW_BAD_ROWS, len(rows) - len(bad)):
        raise InputError(f"{example} Bad rows: {len(bad):,} of {len(rows):,}.")
    warn(f"{label}: {len(bad):,} bad rows of {len(rows):,} were set aside, such as {example}")


def report_misplaced_evidence(rows: pd.DataFrame, line_noun: str, label: str, strict: bool) -> None:
    misplaced = rows[rows[WITHDRAWN].isin(list(BAD_STATUSES))]
    if misplaced.empty:
        return
    first = misplaced.iloc[0]
    example = _example(f"{line_noun} {first.line}", first[WITHDRAWN], first.remark)
    if strict:
        raise InputError(f"{label}: {example} Bad rows: {len(misplaced):,} of {len(rows):,}.")
    warn(f"{label}: {len(misplaced):,} bounds or recordings are not used, for their place is bad, such as {example}")


def report_unused(rows: pd.DataFrame) -> None:
    """Bad rows and impossible motions have had their warning, and a bound or a recording is put to use, once."""
    reasons = rows.status.where(rows[WITHDRAWN] == "", rows[WITHDRAWN])
    unused = reasons[~reasons.isin([Status.USED, REPEAT, IMPOSSIBLE_MOTION, *BAD_STATUSES]) & ~holds_evidence(rows)]
    if len(unused):
        counts = count_statuses(unused.replace(Status.INSTRUMENT.value, "instrument without a recording"))
        remedy = " To give them a degree, see --unclassified." if (unused == Status.UNCLASSIFIED).any() else ""
        warn(f"{len(unused):,} of {len(rows):,} rows are not used: {counts}.{remedy}")


def _example(place: str, problem: Status, written: str) -> str:
    return f"{place}: {problem} ({written[:_LONGEST_QUOTE]!r}). {BAD_STATUSES[problem]}."
