"""A column of intensities: its scale, its values and how sure each one is."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from isomap.arrays import Bools, Floats
from isomap.errors import InputError, require_between, warn
from isomap.ingest.cells import as_text, by_value, mapped, number, tidy
from isomap.ingest.options import ReadOptions
from isomap.ingest.site_table.names import scale_in
from isomap.ingest.site_table.notation import DBMI_NUMBERS, DBMI_PLACEHOLDERS, Reading, is_jma_only, read_intensity
from isomap.ingest.table import Table
from isomap.relations.scales import SCALES, Scale, scale_named
from isomap.sites.columns import AT_LEAST, AT_MOST
from isomap.sites.status import Status

# The standard deviations that QUake-MD gives to SisFrance's qualities.
_QUALITY_STD = {"A": 0.5, "B": 0.577, "C": 0.710}


def find_scale(table: Table, roles: Mapping[str, str], options: ReadOptions) -> tuple[Scale, str]:
    """The scale, and how it is known: given, stated in the file, or assumed."""
    if options.scale is not None:
        return scale_named(options.scale), "given"
    written = set(map(tidy, table.cells[roles["scale"]].unique())) - {""} if "scale" in roles else set()
    column = _intensity_cells(table, roles)
    in_words = [text for text in by_value(column, tidy)[0] if math.isnan(number(text))]
    stated = {scale_in(text) for text in [*written, roles.get("intensity", ""), *in_words]} - {None}
    if len(stated) > 1:
        raise InputError(f"it mixes the scales {', '.join(sorted(map(str, stated)))}. Convert them, or give --scale.")
    if stated:
        return SCALES[str(stated.pop())], "stated in the file"
    if roles.get("intensity", "").lower().startswith("mdpint"):
        return SCALES["mcs"], "that of DBMI15"
    jma = mapped(column, is_jma_only).to_numpy(bool)
    if jma.any() and not (mapped(column, lambda cell: read_intensity(cell, SCALES["mmi"]).value) > 7).any():
        row = int(jma.argmax())
        raise InputError(
            f"{table.place(row)}: {as_text(column.iloc[row])!r} looks like a JMA class. "
            "Give --scale jma, or the scale that it is."
        )
    return SCALES["mmi"], "assumed"


def read_intensities(table: Table, roles: Mapping[str, str], scale: Scale, options: ReadOptions) -> pd.DataFrame:
    """Columns intensity, status, uncertainty, at_least and at_most."""
    column = _intensity_cells(table, roles)
    texts, codes = by_value(column, tidy)
    readings = [read_intensity(text, scale) for text in texts]
    has_placeholders = _holds_half_degrees(np.array([reading.value for reading in readings])[codes])
    is_sisfrance = "quality" in roles or roles.get("intensity", "").lower() == "iobs"
    treatments = _treatments(scale, options) if "intensity" in roles else {}
    for i, text in enumerate(texts):
        if has_placeholders and number(text) in DBMI_PLACEHOLDERS and not scale.has_split_classes:
            readings[i] = Reading(Status.UNCLASSIFIED)
        elif is_sisfrance and number(text) == -1:
            readings[i] = read_intensity("felt", scale)
        if (value := treatments.get(text.upper(), treatments.get(readings[i].status))) is not None:
            readings[i] = Reading(Status.USED, value)
    rows = pd.DataFrame(readings).iloc[codes].reset_index(drop=True)
    if rows.from_date.any():
        row = int(rows.from_date.argmax())
        warn(
            f"{rows.from_date.sum():,} intensities are ranges that a spreadsheet turned into dates, and were "
            f"recovered: {as_text(column.iloc[row])!r} on {table.place(row)} is {rows.value[row]:g}."
        )
    stated = _stated_std(table, roles, (rows.status == Status.USED).to_numpy())
    uncertainty = np.hypot(np.nan_to_num(stated), rows.half_range)
    return pd.DataFrame(
        {
            "intensity": rows.value,
            "status": rows.status.map(str).astype(object),
            "uncertainty": uncertainty.where(rows.value.notna() & (uncertainty > 0)),
            AT_LEAST: rows.at_least,
            AT_MOST: rows.at_most,
        }
    )


def _intensity_cells(table: Table, roles: Mapping[str, str]) -> pd.Series:
    return table.cells[roles["intensity"]] if "intensity" in roles else pd.Series("", table.cells.index)


def _holds_half_degrees(values: Floats) -> bool:
    """Whether the degrees were assigned, not computed. Only among those is 1.8 a placeholder."""
    values = values[np.isfinite(values) & ~np.isin(values, DBMI_PLACEHOLDERS)]
    assigned = values % 0.5 == 0
    coded = np.isin(values, list(DBMI_NUMBERS.values()))
    return bool(len(values) and assigned.mean() >= 0.5 and (assigned | coded).mean() >= 0.95)


def _treatments(scale: Scale, options: ReadOptions) -> dict[str, float]:
    """The degrees that the user gives to codes (in capitals) and to kinds of report."""
    treatments: dict[str, float] = {}
    felt = options.felt
    if isinstance(felt, str) and felt.lower() == "dbmi":
        treatments, felt = {**DBMI_NUMBERS, Status.FELT: DBMI_NUMBERS["F"]}, None
    given: dict[str, object] = {
        Status.NOT_FELT: options.not_felt,
        Status.FELT: felt,
        Status.UNCLASSIFIED: options.unclassified,
        **{code.strip().upper(): degree for code, degree in (options.codes or {}).items()},
    }
    for key, degree in given.items():
        if degree is not None:
            treatments[key] = number(degree)
            require_between(f"the degree for '{key}' ({degree})", treatments[key], scale.lowest, scale.highest)
    return treatments


def _stated_std(table: Table, roles: Mapping[str, str], used: Bools) -> Floats:
    """From a stated sigma, a count of responses or a quality, in that order. A gap takes the median."""
    std = pd.Series(np.nan, index=table.cells.index)
    if "uncertainty" in roles:
        sigma = mapped(table.cells[roles["uncertainty"]], number)
        std = sigma.where((sigma >= 0) & (sigma <= 12))
        if roles["uncertainty"] == "uncertainty" and "intensity_text" in table.cells:
            return np.asarray(std)
    if "responses" in roles:
        responses = mapped(table.cells[roles["responses"]], number)
        # ShakeMap's scatter of "Did You Feel It?" intensities.
        std = std.fillna(0.09 + 0.25 * np.exp(-responses.where(responses >= 1) / 24.02))
    if "quality" in roles:
        std = std.fillna(mapped(table.cells[roles["quality"]], lambda q: _QUALITY_STD.get(tidy(q).upper(), np.nan)))
    return np.asarray(std.fillna(std[used].dropna().median()) if std[used].notna().any() else std)
