"""How each row of the sites is marked, alike in the picture, the report, KML and QGIS."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from isomap.arrays import Bools, Ints
from isomap.export.palette import GROSS_ERROR_COLOUR, INK, UNUSED, colour_of
from isomap.geo.plane import LocalPlane
from isomap.relations.scales import Scale
from isomap.sites.columns import AT_LEAST, DRAWN, EVIDENCE, GROSS_ERROR, REPORTS, EvidenceKind
from isomap.sites.status import Status

# A table with more located rows than this is thinned.
MOST_ROWS_SHOWN = 30_000
_MOST_MARKS = 12_000
# The cells of the thinning double from this size.
_FINEST_CELL_KM = 0.05
# Counts the rows that a mark of a thinned layer stands for.
ROWS = "rows"
# The colour of an outlier that was dropped, and so has no degree.
_DROPPED = "#dddddd"


class Mark(NamedTuple):
    label: str
    shape: str
    # None is the colour of the row's degree.
    colour: str | None
    # Beside that of an ordinary site.
    size: float = 1

    @property
    def is_stroked(self) -> bool:
        return self.shape in ("plus", "cross")

    @property
    def outline(self) -> str:
        return str(self.colour) if self.is_stroked else "#ffffff" if self.shape == "triangle" else INK


# From the bottom of the map up.
MARKS = {
    "unused": Mark("Site not used", "cross", UNUSED, 0.8),
    "at_most": Mark("Not felt, or at most a degree", "down", "#ffffff", 0.95),
    "felt": Mark("Felt, with no degree", "plus", "#333333", 0.95),
    "at_least": Mark("At least the degree of its colour", "filled plus", None, 1.25),
    "site": Mark("Site, coloured by its degree", "circle", None),
    "pooled": Mark("Pooled reports, by their degree", "square", None, 0.9),
    "outlier": Mark("Outlier (Chauvenet)", "diamond", None, 1.05),
    "instrument": Mark("Instrument", "triangle", "#222222", 1.25),
    "faulty": Mark("Faulty instrument, left out", "triangle", GROSS_ERROR_COLOUR, 1.4),
    "slip": Mark("Likely error: see the report", "filled cross", GROSS_ERROR_COLOUR, 1.6),
}


class _Test(NamedTuple):
    """One condition on a column, in pandas and as a QGIS expression that is never null."""

    column: str
    holds: Callable[[pd.Series], pd.Series]
    expression: str


def _equals(column: str, value: str) -> _Test:
    return _Test(column, lambda values: values == value, f"coalesce(\"{column}\", '') = '{value}'")


def _above(column: str, value: float) -> _Test:
    return _Test(column, lambda values: values > value, f'coalesce("{column}", {value}) > {value}')


def _tests(scale: Scale) -> dict[str, list[_Test]]:
    """A row takes the first mark whose tests it passes."""
    has_degree = _Test("degree", pd.notna, '"degree" IS NOT NULL')
    is_lower_bound = _equals(EVIDENCE, EvidenceKind.LOWER_BOUND)
    is_gross_error = _Test(
        GROSS_ERROR, lambda causes: causes.fillna("") != "", f"coalesce(\"{GROSS_ERROR}\", '') <> ''"
    )
    is_instrument = _equals("status", Status.INSTRUMENT)
    return {
        "faulty": [is_gross_error, is_instrument],
        "slip": [is_gross_error],
        "instrument": [is_instrument],
        "outlier": [_Test("outlier", lambda flags: flags, 'coalesce("outlier", 0)')],
        "pooled": [has_degree, _above(REPORTS, 0)],
        "site": [has_degree],
        "at_most": [_equals(EVIDENCE, EvidenceKind.UPPER_BOUND)],
        "at_least": [is_lower_bound, _above(AT_LEAST, scale.lowest + 1)],
        "felt": [is_lower_bound],
        "unused": [],
    }


def marks_of(sites: pd.DataFrame, scale: Scale) -> pd.Series:
    """The name of each row's mark, ordered as they are drawn."""
    codes = np.zeros(len(sites), dtype=np.int8)
    passes: dict[str, Bools] = {}
    for name, tests in reversed(_tests(scale).items()):
        if all(test.column in sites for test in tests):
            for test in tests:
                if test.expression not in passes:
                    passes[test.expression] = test.holds(sites[test.column]).to_numpy(bool, na_value=False)
            codes[np.all([passes[test.expression] for test in tests], axis=0)] = list(MARKS).index(name)
    return pd.Series(pd.Categorical.from_codes(codes, list(MARKS), ordered=True), sites.index)


def filters_of(marks: pd.Series, scale: Scale) -> dict[str, str]:
    """For each mark that occurs, the QGIS expression that picks its rows."""
    occurring = set(marks.unique())
    filters: dict[str, str] = {}
    earlier: list[str] = []
    for name, tests in _tests(scale).items():
        if name in occurring:
            own = " AND ".join(test.expression for test in tests) or "TRUE"
            filters[name] = " AND ".join([own, *earlier])
            earlier.append(f"NOT ({own})")
    return filters


def degrees_among(sites: pd.DataFrame, scale: Scale) -> list[int]:
    """Those that colour any row, rising. A gross error has a colour of its own."""
    return sorted(map(int, _marked_degrees(sites, marks_of(sites, scale), scale).dropna().unique()))


def colours_of(sites: pd.DataFrame, marks: pd.Series, scale: Scale, palette: str) -> pd.Series:
    of_degree = {degree: colour_of(degree, scale.name, palette) for degree in scale.degrees}
    fixed = marks.astype(str).map({name: mark.colour for name, mark in MARKS.items()}).astype(object)
    return fixed.fillna(_marked_degrees(sites, marks, scale).astype(float).map(of_degree)).fillna(_DROPPED)


def _marked_degrees(sites: pd.DataFrame, marks: pd.Series, scale: Scale) -> pd.Series:
    degrees = sites.degree.where(marks != "slip")
    if AT_LEAST not in sites:
        return degrees
    return degrees.mask(marks == "at_least", pd.Series(scale.degree_of(sites[AT_LEAST].fillna(0)), sites.index))


def is_drawn(sites: pd.DataFrame) -> Bools:
    return np.asarray(sites[DRAWN].fillna(False) if DRAWN in sites else np.zeros(len(sites)), dtype=bool)


def thinned(sites: pd.DataFrame, located: Ints, scale: Scale, plane: LocalPlane) -> pd.DataFrame:
    """In each small cell and for each mark, the located row of median intensity, with the count that it stands for."""
    points = plane.to_km(sites.lon.to_numpy(float)[located], sites.lat.to_numpy(float)[located])
    column, row = ((points - points.min(axis=0)) / _FINEST_CELL_KM).astype(np.int64).T
    # Outliers vote with the other sites of their cell; a mark of their own would show the wildest few everywhere.
    mark = marks_of(sites.assign(outlier=False), scale).cat.codes.to_numpy()[located]
    rows_across = row.max() + 1
    while True:
        groups, distinct = pd.factorize((column * rows_across + row) * len(MARKS) + mark)
        if len(distinct) <= _MOST_MARKS:
            break
        column, row = column // 2, row // 2
    counts = np.bincount(groups)
    by_intensity = np.lexsort([sites.intensity.to_numpy(float)[located], groups])
    medians = located[by_intensity[np.cumsum(counts) - counts + (counts - 1) // 2]]
    in_order = np.argsort(medians)
    return sites.iloc[medians[in_order]].assign(**{ROWS: counts[in_order]})
