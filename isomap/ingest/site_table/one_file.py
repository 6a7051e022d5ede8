"""The rows of one file or frame, before they join those of the others."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from isomap.arrays import Bools
from isomap.errors import InputError, about
from isomap.geo.plane import WGS84
from isomap.ingest.cells import as_text, by_value, mapped, number, tidy, words
from isomap.ingest.formats import read_table
from isomap.ingest.formats.vector import from_frame
from isomap.ingest.named_table import TableSource, label_of
from isomap.ingest.options import ReadOptions
from isomap.ingest.site_table.columns import assign_roles, candidates, crs_of, has_column, passed_over
from isomap.ingest.site_table.content.repeats import STATION
from isomap.ingest.site_table.content.screening import screen_degrees
from isomap.ingest.site_table.content.survey import survey
from isomap.ingest.site_table.drawn import with_drawn
from isomap.ingest.site_table.events import named_events, rows_of_event
from isomap.ingest.site_table.evidence import BOUNDS, MOTIONS, WITHDRAWN, holds, holds_evidence, withdraw
from isomap.ingest.site_table.instruments import instrument_rows, presumed_instruments
from isomap.ingest.site_table.intensities import find_scale, read_intensities
from isomap.ingest.site_table.motion_headings import motion_columns
from isomap.ingest.site_table.names import is_of_the_intensity, site_header_score
from isomap.ingest.site_table.notation import looks_like_date, read_intensity
from isomap.ingest.site_table.notices import report_faults
from isomap.ingest.site_table.positions import read_positions, with_written_shapes, written_position
from isomap.ingest.site_table.recordings import channels_told, holds_motion, read_recordings, read_vs30
from isomap.ingest.site_table.unit_checks import NETWORK
from isomap.ingest.site_table.user_columns import WRITTEN_BY_ISOMAP
from isomap.ingest.table import Table
from isomap.relations.scales import Scale
from isomap.sites.columns import VS30
from isomap.sites.status import BAD_STATUSES, BOUNDING, PRESUMED_INSTRUMENT, Status

_UNFLAGGED = ("", "0", "0.0", "0,0", "false", "no", "n", "f", "ok")


@dataclass(frozen=True)
class SiteFile:
    label: str
    line_noun: str
    # isomap's columns, and the user's.
    rows: pd.DataFrame
    others: pd.DataFrame
    # For `isomap inspect` and run.json.
    understood: dict[str, Any]

    @property
    def has_own_scale(self) -> bool:
        """Instruments have none, and so can join reports of any scale."""
        return not self.rows.status.isin([Status.INSTRUMENT, Status.NO_INTENSITY, Status.COMMENTED_OUT]).all()


def read_file(source: TableSource, options: ReadOptions, is_alone: bool) -> SiteFile:
    is_frame = isinstance(source, pd.DataFrame)
    label = label_of(source)
    with about(label):
        whole = from_frame(source) if is_frame else read_table(Path(label), options, site_header_score(options))
        if not len(whole.cells):
            raise InputError("it has no rows of data.")
        options = options if is_alone else _options_that_apply(whole, options)
        options, events = survey(whole, options)
        table, crs = rows_of_event(whole, events, options.event), crs_of(whole, options)
        roles = assign_roles(table, options)
        scale, scale_source = find_scale(table, roles, options)
        rows = _observations(table, roles, scale, options, is_alone)
        table, rows = with_drawn(with_written_shapes(table, roles), rows, roles, crs, options.shapes)
        has_degree = rows.intensity.notna().to_numpy()
        places = read_positions(table, roles, crs, has_degree if has_degree.any() else holds_evidence(rows))
        rows = _placed(rows, places, table, roles)
        screen_degrees(rows)
        rows = _with_provenance(rows, table, roles)
        report_faults(rows, table, label, options.strict)
    understood = {
        "file": label if is_frame else Path(label).name,
        "format": table.format,
        **table.details,
        "crs": (crs or WGS84).to_string(),
        **_choices(table, roles, rows),
        "scale": scale.name,
        "scale_source": scale_source,
        "rows": len(rows),
        "rows_of_other_events": len(whole.cells) - len(rows),
    }
    return SiteFile(label, table.line_noun, rows, _other_columns(table, roles), understood)


def _options_that_apply(table: Table, options: ReadOptions) -> ReadOptions:
    """Options are given once for all files. A file of instruments ignores those meant for the reports beside it."""
    if not motion_columns(table.cells) or candidates(table, "intensity"):
        return options
    absent = [role for role, given in options.columns.items() if not has_column(table, given)]
    unset: dict[str, Any] = {f"{role}_column": None for role in absent}
    options = replace(options, **unset)
    return options if named_events(table, options) else replace(options, event=None)


def _was_written_by_isomap(table: Table) -> bool:
    return {"intensity_text", "status", "scale"} <= set(table.cells)


def _observations(
    table: Table, roles: Mapping[str, str], scale: Scale, options: ReadOptions, is_alone: bool
) -> pd.DataFrame:
    """What each row says of the shaking: a degree, bounds or recordings, and the status that goes with it."""
    rows = read_intensities(table, roles, scale, options)
    if _was_written_by_isomap(table):
        rows[BOUNDS] = _earlier_bounds(table, scale)
    columns = motion_columns(table.cells)
    has_report = (rows.status != Status.NO_INTENSITY).to_numpy()
    instruments = instrument_rows(table, roles, holds_motion(table, columns), has_report)
    rows.loc[instruments, "status"] = Status.INSTRUMENT.value
    rows = rows.join(read_recordings(table, roles, instruments, (has_report & ~instruments).any(), is_alone))
    recording = holds(rows, MOTIONS)
    if VS30 in roles:
        rows[VS30] = read_vs30(table, roles, recording)
    if recording.any():
        rows[STATION] = _station_names(table, roles)
        rows[NETWORK] = mapped(table.cells[roles[NETWORK]], tidy) if NETWORK in roles else ""
    return rows


def _earlier_bounds(table: Table, scale: Scale) -> pd.DataFrame:
    """From their columns; a table of release 0.1.0 has only the text."""
    if set(BOUNDS) & set(table.cells):
        return table.cells.reindex(columns=BOUNDS).apply(mapped, read=number)
    readings, codes = by_value(table.cells["intensity_text"], lambda cell: read_intensity(cell, scale))
    return pd.DataFrame(readings)[BOUNDS].iloc[codes].reset_index(drop=True)


def _station_names(table: Table, roles: Mapping[str, str]) -> pd.Series:
    """Blank where nothing tells. Nameless channels at one place belong to one instrument."""
    if column := roles.get("code") or roles.get("name"):
        return mapped(table.cells[column], lambda cell: "".join(words(tidy(cell))))
    return pd.Series("channels" if "channel" in roles else "", table.cells.index)


def _placed(rows: pd.DataFrame, places: pd.DataFrame, table: Table, roles: Mapping[str, str]) -> pd.DataFrame:
    """With the places, the final statuses, and only the evidence that those allow."""
    rows = rows.assign(lon=places.lon, lat=places.lat)
    flagged = _flagged(table, roles, rows.status)
    rows["status"] = _statuses(table, rows.status, places.status, flagged)
    instruments, ragged = (rows.status.to_numpy() == status for status in (Status.INSTRUMENT, Status.RAGGED))
    for names, void in (
        (["intensity", "uncertainty"], instruments | ragged),
        (["lon", "lat"], ragged),
        (BOUNDS, ~rows.status.isin(BOUNDING).to_numpy()),
        ([name for name in MOTIONS if name in rows], ~instruments),
    ):
        for name in names if void.any() else []:
            rows[name] = np.where(void, np.nan, rows[name])
    withdraw(rows, pd.Series(Status.FLAGGED.value, rows.index[flagged]))
    withdraw(rows, places.status[places.status != Status.USED])
    return rows


def _flagged(table: Table, roles: Mapping[str, str], statuses: pd.Series) -> Bools:
    if "flag" not in roles:
        return np.zeros(len(table.cells), dtype=bool)
    flagged = mapped(table.cells[roles["flag"]], lambda cell: tidy(cell).lower() not in _UNFLAGGED).astype(bool)
    return np.asarray(flagged & (statuses != Status.INSTRUMENT) if is_of_the_intensity(roles["flag"]) else flagged)


def _statuses(table: Table, of_observation: pd.Series, of_place: pd.Series, flagged: Bools) -> pd.Series:
    """Of several reasons to set a row aside, the later here is the one reported."""
    status = of_observation.where(of_observation != Status.USED, of_place)
    status[flagged & (status == Status.USED)] = Status.FLAGGED.value
    if _was_written_by_isomap(table):
        earlier = mapped(table.cells["status"], tidy)
        status = status.where(earlier.isin([Status.USED, ""]), earlier)
    settled = np.flatnonzero(np.isin(table.lines, list(table.statuses)))
    status[settled] = [str(table.statuses[line]) for line in table.lines[settled]]
    return status


def _with_provenance(rows: pd.DataFrame, table: Table, roles: Mapping[str, str]) -> pd.DataFrame:
    """Add the text as written, the line, and a remark on each fault."""
    for own, role in (("intensity_text", "intensity"), ("name", "name")):
        rows[own] = mapped(table.cells[roles[role]], as_text) if role in roles else ""
    is_presumed = presumed_instruments(table, roles, (rows.status == Status.INSTRUMENT).to_numpy())
    remarks = np.where(is_presumed, PRESUMED_INSTRUMENT, "").astype(object)
    bad = np.flatnonzero(rows.status.isin(list(BAD_STATUSES)) | rows[WITHDRAWN].isin(list(BAD_STATUSES)))
    for row, status, text in zip(bad, rows.status[bad], rows.intensity_text[bad], strict=True):
        if status == Status.RAGGED:
            remarks[row] = " | ".join(map(as_text, table.cells.iloc[row]))
        elif status in (Status.UNREADABLE_INTENSITY, Status.INTENSITY_OUT_OF_RANGE):
            remarks[row] = text + (", which looks like a range turned into a date" if looks_like_date(text) else "")
        else:
            remarks[row] = ": ".join(filter(None, [remarks[row], written_position(table, roles, int(row))]))
    return rows.assign(line=table.lines, remark=remarks)


def _choices(table: Table, roles: dict[str, str], rows: pd.DataFrame) -> dict[str, Any]:
    """The columns and channels that were used, and their rivals."""
    rivals = {"columns_passed_over": ", ".join(names)} if (names := passed_over(table, roles)) else {}
    instruments = (rows.status == Status.INSTRUMENT).to_numpy() & holds_motion(table, motion_columns(table.cells))
    return {"columns": roles | _motion_headings(table, rows), **rivals, **channels_told(table, roles, instruments)}


def _motion_headings(table: Table, rows: pd.DataFrame) -> dict[str, str]:
    headings: dict[str, list[str]] = {}
    for column in motion_columns(table.cells) if holds(rows, MOTIONS).any() else []:
        if column.per_unit:
            headings.setdefault(column.measure, []).append(column.name)
    return {measure: " and ".join(sorted(names)) for measure, names in headings.items()}


def _other_columns(table: Table, roles: Mapping[str, str]) -> pd.DataFrame:
    consumed = {roles.get(role) for role in ("lon", "lat", "intensity", "name", "wkt")}
    if _was_written_by_isomap(table):
        consumed |= WRITTEN_BY_ISOMAP
    # A copy, or the text of the coordinates would stay in memory with it.
    return table.cells[[name for name in table.cells if name not in consumed]].copy().infer_objects()
