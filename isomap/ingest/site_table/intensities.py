"""A column of intensities: its scale, its values and how sure each one is."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from isomap.arrays import Bools, Floats
from isomap.errors import InputError, counted, listed, require_between, warn
from isomap.ingest.cells import as_text, by_value, mapped, number, tidy
from isomap.ingest.options import ReadOptions
from isomap.ingest.site_table.instruments import may_be_assigned
from isomap.ingest.site_table.names import scale_in
from isomap.ingest.site_table.notation import (
    DBMI_NUMBERS,
    DBMI_PLACEHOLDERS,
    Reading,
    is_jma_only,
    read_intensity,
    signed_degree,
)
from isomap.ingest.table import Table
from isomap.relations.scales import SCALES, Scale, scale_named
from isomap.sites.columns import AT_LEAST, AT_MOST
from isomap.sites.status import Status

# The standard deviations that QUake-MD gives to SisFrance's qualities.
_QUALITY_STD = {"A": 0.5, "B": 0.577, "C": 0.710}
_DBMI_CODES = {value: code for code, value in DBMI_NUMBERS.items()}
_FEWEST_ASSIGNED = 5


def find_scale(table: Table, roles: Mapping[str, str], options: ReadOptions) -> tuple[Scale, str]:
    """The scale, and how it is known: given, stated in the file, or assumed."""
    written = set(map(tidy, table.cells[roles["scale"]].unique())) - {""} if "scale" in roles else set()
    column = _intensity_cells(table, roles)
    in_words = [text for text in by_value(column, tidy)[0] if math.isnan(number(text))]
    stated = {scale_in(text) for text in [*written, roles.get("intensity", ""), *in_words]} - {None}
    if options.scale is not None:
        given = scale_named(options.scale)
        if others := [SCALES[str(name)].label for name in sorted(map(str, stated - {given.name}))]:
            warn(
                f"The file states {listed(others)}, and --scale makes its degrees {given.label} as they stand. "
                "To convert them, give --to-scale instead."
            )
        return given, "given"
    if len(stated) > 1:
        raise InputError(f"it mixes the scales {', '.join(sorted(map(str, stated)))}. Convert them, or give --scale.")
    if stated:
        return SCALES[str(stated.pop())], "stated in the file"
    if _has_dbmi_heading(roles):
        return SCALES["mcs"], "that of DBMI15"
    _check_for_jma(table, column)
    return SCALES["mmi"], "assumed"


def _check_for_jma(table: Table, column: pd.Series) -> None:
    """The JMA's scale ends at 7, and splits only 5 and 6."""
    signed, jma = mapped(column, signed_degree).to_numpy(float), mapped(column, is_jma_only).to_numpy(bool)
    is_split = np.isin(signed, (5, 6))
    if not (jma.any() or is_split.sum() > 1) or (np.isfinite(signed) & ~is_split).any():
        return
    if (mapped(column, lambda cell: read_intensity(cell, SCALES["mmi"]).value) > 7).any():
        return
    row = int((jma if jma.any() else is_split).argmax())
    doubt = f"{table.place(row)}: {as_text(column.iloc[row])!r} looks like a JMA class."
    doubt += " Give --scale jma, or the scale that it is."
    if jma.any():
        raise InputError(doubt)
    warn(f"MMI is assumed, but on {doubt}")


def read_intensities(table: Table, roles: Mapping[str, str], scale: Scale, options: ReadOptions) -> pd.DataFrame:
    """Columns intensity, status, uncertainty, at_least and at_most."""
    column = _intensity_cells(table, roles)
    texts, codes = by_value(column, tidy)
    readings = [read_intensity(text, scale) for text in texts]
    values = np.array([reading.value for reading in readings])[codes]
    assigned = may_be_assigned(table, roles)
    is_dbmi = "dbmi" in table.details.get("reference", "").lower() or _has_dbmi_heading(roles)
    has_placeholders = _holds_half_degrees(values[assigned], fewest=0 if is_dbmi else 1)
    has_codes = _holds_half_degrees(values[assigned], fewest=0 if is_dbmi else _FEWEST_ASSIGNED)
    is_sisfrance = "quality" in roles or roles.get("intensity", "").lower() == "iobs"
    treatments = _treatments(scale, options) if "intensity" in roles else {}

    def final_reading(text: str, reading: Reading, may_be_code: bool) -> Reading:
        if may_be_code and has_placeholders and number(text) in DBMI_PLACEHOLDERS:
            reading = Reading(Status.UNCLASSIFIED)
        elif may_be_code and has_codes and number(text) in _DBMI_CODES and text not in treatments:
            text = _DBMI_CODES[number(text)]
            reading = read_intensity(text, scale)
        elif is_sisfrance and number(text) == -1:
            reading = read_intensity("felt", scale)
        value = treatments.get(text.upper(), treatments.get(reading.status))
        return reading if value is None else Reading(Status.USED, value)

    # Each text is read twice: as a computed number, and as one that may be a code.
    both = [
        final_reading(*each, may_be_code) for each in zip(texts, readings, strict=True) for may_be_code in (False, True)
    ]
    may_be_code = assigned & (not scale.has_split_classes)
    rows = pd.DataFrame(both).iloc[2 * codes + may_be_code].reset_index(drop=True)
    if (coded := np.isin(values, list(_DBMI_CODES)) & (rows.status == Status.FELT).to_numpy()).any():
        _warn_of_codes(table, values, coded)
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


def _warn_of_codes(table: Table, values: Floats, coded: Bools) -> None:
    row, is_one = int(coded.argmax()), coded.sum() == 1
    warn(
        f"{counted(int(coded.sum()), 'number')} among the whole and half degrees {'is one of' if is_one else 'are'} "
        f"DBMI's codes for felt and damage, as {values[row]:g} on {table.place(row)} is for "
        f"{_DBMI_CODES[values[row]]}. Such codes count as bounds; --felt dbmi uses them as degrees."
    )


def _has_dbmi_heading(roles: Mapping[str, str]) -> bool:
    return roles.get("intensity", "").lower().startswith("mdpint")


def _intensity_cells(table: Table, roles: Mapping[str, str]) -> pd.Series:
    return table.cells[roles["intensity"]] if "intensity" in roles else pd.Series("", table.cells.index)


def _holds_half_degrees(values: Floats, fewest: int) -> bool:
    """Whether the degrees were assigned, not computed. Only among those is 1.8 a placeholder, and 3.9 a code.

    So many whole or half degrees must show it, and be the greater part. A list that names DBMI needs none.
    """
    values = values[np.isfinite(values) & ~np.isin(values, DBMI_PLACEHOLDERS)]
    assigned, coded = values % 0.5 == 0, np.isin(values, list(_DBMI_CODES))
    is_shown = not fewest or assigned.sum() >= max(fewest, len(values) / 2)
    return bool(is_shown and (assigned | coded).sum() >= 0.95 * len(values))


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
