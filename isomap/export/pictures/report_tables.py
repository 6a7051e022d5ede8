"""The report's tables: zones, towns, gross errors, and the rows that gave nothing."""

import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from isomap.errors import counted
from isomap.export.captions import evidence_counted
from isomap.export.content import MapContent, ReportTable, rounded
from isomap.relations.measures import LABELS, UNITS
from isomap.sites.columns import EVIDENCE, GROSS_ERROR
from isomap.sites.status import Status
from isomap.sites.used import count_statuses

_MOST_ROWS = 1000
_DECIMALS = 4
_MOST_SHAKEN = 12
_LARGEST = 6
_WHEN_TO_COMBINE = (
    "A table's PGA tends to run twice as high as instruments record, mostly far out. Where the motion itself matters, "
    "prefer --ground-motion combined, which has a fifth less error; the table serves where a published conversion does."
)
_FIGURE = re.compile(r"(?:[-–\d\s.,≥±%*]|(?<=\d )to)*")
_ROW_HEADINGS = {"file": "File", "line": "Line", "name": "Name", "intensity_text": "Intensity as written"}


def leading_tables(result: MapContent) -> Iterator[ReportTable]:
    yield from result.own_tables
    yield _zones(result)
    if result.is_one_earthquake and result.towns is not None and len(result.towns):
        yield _towns(result.towns)
    yield from result.tables


def figure_columns(frame: pd.DataFrame) -> list[bool]:
    """Whether each column holds only figures, with the signs and words that go between them."""
    return [name != "degree" and all(map(_FIGURE.fullmatch, map(str, column))) for name, column in frame.items()]


def _zones(result: MapContent) -> ReportTable:
    zones = result.zones[::-1]
    areas = [f"{'≥ ' * cut}{area:,.1f}" for cut, area in zip(zones.truncated, zones.area_km2, strict=True)]
    table = pd.DataFrame({"degree": zones.intensity, "Area, km²": areas})
    table["With higher degrees, km²"] = zones.cumulative_area_km2.map("{:,.1f}".format)
    if "extrapolated_km2" in zones:
        table["Extrapolated"] = (zones.extrapolated_km2 / zones.area_km2).fillna(0).map("{:.0%}".format)
    for name in result.motions.measures:
        table[f"{LABELS[name]}, {UNITS[name]}"] = [result.motions.text(degree, name) for degree in zones.intensity]
    notes = ["≥ marks a zone cut by the edge of the map.", *result.motions.notes(list(zones.intensity))]
    if result.model.is_observed and result.field.attrs["ground_motion"] == "table":
        notes.append(_WHEN_TO_COMBINE)
    return ReportTable("Zone areas", table, " ".join(notes))


def _towns(towns: pd.DataFrame) -> ReportTable:
    listed = towns.loc[towns.index[:_MOST_SHAKEN].union(towns.population.nlargest(_LARGEST).index)]
    intensity = listed.intensity.map("{:.1f}".format)
    if "intensity_std" in listed:
        intensity += listed.intensity_std.map(" ± {:.1f}".format)
    table = pd.DataFrame({"degree": listed.degree, "Town": listed["name"] + ", " + listed.country})
    table["Population"] = [f"{count:,}" if count else "" for count in listed.population]
    table["Intensity"] = intensity
    for name in ("pga", "pgv"):
        table[f"{LABELS[name]}, {UNITS[name]}"] = listed[name].map(rounded)
    if "extrapolated" in listed and listed.extrapolated.any():
        table["Remark"] = listed.extrapolated.map({True: "extrapolated", False: ""})
    note = (
        f"The most shaken and the largest of {counted(len(towns), 'town')} on the map; towns.geojson has them all. "
        "The values are the field's, not observations, and the populations are today's."
    )
    return ReportTable("The most shaken towns", table, note)


def gross_errors(result: MapContent) -> ReportTable | None:
    if result.sites is None or GROSS_ERROR not in result.sites:
        return None
    is_gross_error = result.sites[GROSS_ERROR].fillna("") != ""
    note = f"The other data contradict {counted(is_gross_error.sum(), 'row')} grossly."
    columns = {"lon": "Longitude", "lat": "Latitude", GROSS_ERROR: "Cause"}
    return _listed("Likely slips", result.sites, is_gross_error, columns, note) if is_gross_error.any() else None


def accounting(result: MapContent) -> dict[str, Any] | None:
    """What the rows gave the map, and those that gave nothing."""
    if (sites := result.sites) is None:
        return None
    is_aside = sites.status != Status.USED
    if EVIDENCE in sites:
        is_aside &= sites[EVIDENCE].fillna("") == ""
    reasons = {"status": "Reason", "remark": "Remark"}
    table = _listed("Rows set aside", sites, is_aside, reasons, f"{count_statuses(sites.status[is_aside])}.")
    return {"rows": counted(len(sites), "row"), "gave": evidence_counted(sites), "set_aside": table}


def _listed(heading: str, sites: pd.DataFrame, which: pd.Series, columns: dict[str, str], note: str) -> ReportTable:
    headings = {name: title for name, title in (_ROW_HEADINGS | columns).items() if name in sites}
    rows = sites.iloc[which.to_numpy(bool).nonzero()[0][:_MOST_ROWS]][list(headings)]
    if which.sum() > _MOST_ROWS:
        note += f" The first {_MOST_ROWS:,} are listed; sites.csv has them all."
    cells = rows.round(_DECIMALS).astype("string").fillna("").rename(columns=headings)
    return ReportTable(heading, cells.loc[:, (cells != "").any()], note)
