"""The columns that carry evidence other than a degree. A table has each only where some row needs it."""

from enum import StrEnum

from isomap.relations.measures import MEASURE_TABLE

# Bounds on the degree that a place would have been given, ends included, on the table's scale.
AT_LEAST = "at_least"
AT_MOST = "at_most"
# Recorded motions by measure: the larger horizontal, in g or cm/s. Only rows with the status "instrument" have them.
RECORDED = {name: measure.column for name, measure in MEASURE_TABLE.items() if measure.column}
# An instrument's own Vs30, in m/s.
VS30 = "vs30"
# True for a row whose geometry is a drawn isoseismal, and not a site.
DRAWN = "drawn"
# In a result: what a row gave the fit, as an Evidence; blank if nothing.
EVIDENCE = "evidence"
# In a result: for a row that the others contradict grossly, the likely cause; otherwise blank.
GROSS_ERROR = "slip"
# After pooling: the number of reports in a cell.
REPORTS = "reports"


class EvidenceKind(StrEnum):
    DEGREE = "degree"
    UPPER_BOUND = "upper bound"
    LOWER_BOUND = "lower bound"
    RECORDING = "recording"
    ISOSEISMAL = "isoseismal"
