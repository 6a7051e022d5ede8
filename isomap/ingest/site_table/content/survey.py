"""Look a whole table over before any of it is read: which columns hold the sites, and which the earthquakes."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from isomap.arrays import Ints
from isomap.errors import InputError, collect_warnings, warn
from isomap.geo.plane import LocalPlane
from isomap.ingest.cells import numbers, words
from isomap.ingest.coordinates import degrees_of
from isomap.ingest.options import ReadOptions
from isomap.ingest.site_table.columns import assign_roles, column_named, crs_of, has_column, headed_roles
from isomap.ingest.site_table.content.keys import Key, count_of, group_numbers, has_groups, sample_of, time_keys
from isomap.ingest.site_table.content.mixtures import Verdict, judge
from isomap.ingest.site_table.content.pairs import GEOMETRY, CoordinatePair, Pair, announce, find_places
from isomap.ingest.site_table.content.sources import (
    differing_magnitudes,
    key_of_sources,
    refuse_catalogue,
    refuse_records_of_many,
)
from isomap.ingest.site_table.events import ONE_EVENT, Events, named_events
from isomap.ingest.site_table.intensities import find_scale, read_intensities
from isomap.ingest.site_table.motion_headings import motion_columns
from isomap.ingest.site_table.names import is_like_an_event
from isomap.ingest.site_table.positions import read_positions, with_written_shapes
from isomap.ingest.table import Table

# A larger table is judged by the rows of some of its places.
_MOST_ROWS = 20_000
_MOST_GROUPS = 300
_FEWEST_ROWS = 6
# More than a column of sorted degrees can hold.
_FEWEST_NUMBERED = 13
_OF_A_REGION = frozenset(["country", "nation", "nazione", "pays", "pais", "χωρα"])
# Rough, and used only to judge whether motions differ much.
_DEGREES_PER_DECADE = 3


class Survey(NamedTuple):
    # The user's options, and the columns of the sites' places if the content overruled the headings.
    options: ReadOptions
    events: Events | None


def survey(table: Table, options: ReadOptions) -> Survey:
    events = named_events(table, options)
    roles, times = headed_roles(table, options), time_keys(table)
    has_motion = bool(motion_columns(table.cells))
    if not has_motion and options.intensity_column is None and (events is None or options.event is None):
        refuse_catalogue(table, times, events.key if events else None, "intensity" in roles)
    magnitudes = differing_magnitudes(table)
    places = _places(table, roles, options, [events.key] if events and events.names else times, magnitudes)
    if places.sites and options.lon_column is None and options.lat_column is None:
        announce(places)
        options = replace(options, lon_column=places.sites.lon, lat_column=places.sites.lat)
    if options.event_column is None and not table.is_one_event:
        if events is None or not events.names:
            events = _events_by_content(table, options, times, places.epicentres, has_motion) or events
        if magnitudes is not None and (events is None or not events.names):
            refuse_records_of_many(table, places.epicentres)
        if events and not events.key.is_time:
            events = _one_for_each_date(events, table, times, places.epicentres, has_motion)
    return Survey(options, events)


def _places(
    table: Table, roles: Mapping[str, str], options: ReadOptions, keys: list[Key], magnitudes: Ints | None
) -> CoordinatePair:
    crs = crs_of(table, options)
    if table.shapes is not None or "wkt" in roles or (crs is not None and crs.is_projected):
        return CoordinatePair(None, None)
    groupings = (group_numbers(table, key.columns) for key in keys)
    events = next(filter(has_groups, groupings), np.zeros(len(table.cells), dtype=int))
    if options.lon_column is None and options.lat_column is None:
        return find_places(table, roles, events, magnitudes)
    # Columns that the user passed over may still hold the epicentres.
    try:
        return find_places(
            table, headed_roles(table, replace(options, lon_column=None, lat_column=None)), events, magnitudes
        )
    except InputError:
        return CoordinatePair(None, None)


def _events_by_content(
    table: Table, options: ReadOptions, times: list[Key], epicentres: Pair | None, has_motion: bool
) -> Events | None:
    likely = [Key((name,)) for name in table.cells if is_like_an_event(name)]
    for key in likely:
        events = Events.by(key, table, "the heading says so")
        if len(events.names) > 1 and has_groups(group_numbers(table, key.columns)):
            return events
    if sources := key_of_sources(table, times, epicentres, has_motion):
        return _one_for_each_epicentre(
            Events.by(sources, table, "the magnitude or the epicentre changes"), table, epicentres
        )
    verdict, mixed = _mixture(table, options, times)
    if mixed and (verdict == Verdict.SEVERAL or options.event is not None):
        return mixed
    if mixed:
        warn(
            f"The rows may be of {len(mixed.names)} earthquakes ({mixed.listed}), told apart by {mixed.key}: "
            f"{mixed.reason}. All are used. Choose one with --event. If they are one, give --event-column {ONE_EVENT}."
        )
    elif not table.has_header:
        _warn_of_numbered_blocks(table, options)
    if options.event is None:
        return None
    # A table that has shrunk to one earthquake still answers to its name.
    choices = (Events.by(key, table, "") for key in likely + times)
    return next((events for events in choices if events.matching(options.event)), None)


def _one_for_each_date(
    events: Events, table: Table, times: list[Key], epicentres: Pair | None, has_motion: bool
) -> Events:
    """Earthquakes that share a name, such as that of a town, gain their date in it."""
    if not times or epicentres == GEOMETRY:
        return events
    dates, labels = times[-1].labels(table), events.labels.copy()
    counts = dates[dates != ""].groupby(labels).nunique()
    for name in filter(None, counts.index[counts > 1]):
        own = (events.labels == name).to_numpy()
        if (key := key_of_sources(table.where(own), times[-1:], epicentres, has_motion)) and key.is_time:
            labels[own] = name + "_" + dates[own]
    return events._replace(labels=labels)


def _warn_of_numbered_blocks(table: Table, options: ReadOptions) -> None:
    """With no header, a column of whole numbers that stand in rising blocks may well number earthquakes."""
    taken = {column_named(table, given) for given in options.columns.values() if has_column(table, given)}
    for name in (name for name in table.cells if name not in taken):
        values = numbers(table.cells[name])
        steps = np.diff(values)
        count = np.count_nonzero(steps) + 1
        if (values % 1 == 0).all() and (steps >= 0).all() and _FEWEST_NUMBERED <= count <= len(values) / 2:
            warn(
                f"The rows may be of {count} earthquakes, numbered by {name}. All are used. Choose one with "
                f"--event-column and --event. If they are one, give --event-column {ONE_EVENT}."
            )
            return


def _one_for_each_epicentre(events: Events, table: Table, epicentres: Pair | None) -> Events:
    """Earthquakes that share a time, as those known only by their day may, gain their epicentre in their name."""
    if epicentres is None or epicentres == GEOMETRY or not events.key.is_time:
        return events
    lon, lat = degrees_of(table.cells[epicentres.lon], "lon"), degrees_of(table.cells[epicentres.lat], "lat")
    places = pd.Series(lon + 1j * lat).where(np.isfinite(lon + lat))
    rows = places.notna() & (places.groupby(events.labels).transform("nunique") > 1)
    labels = events.labels.copy()
    labels[rows] = [f"{time}_{y:g}_{x:g}" for time, y, x in zip(labels[rows], lat[rows], lon[rows], strict=True)]
    return events._replace(labels=labels)


def _mixture(table: Table, options: ReadOptions, times: list[Key]) -> tuple[Verdict, Events | None]:
    """The grouping under which the degrees look most like those of several earthquakes."""
    try:
        with collect_warnings():
            roles = assign_roles(table, options)
            if not (keys := list(_groupings(table, roles, times))):
                return Verdict.ONE, None
            some = _some_places(table, roles)
            degrees = _shaking(some, roles, options)
            places = read_positions(
                with_written_shapes(some, roles), roles, crs_of(table, options), degrees.notna().to_numpy()
            )
    except InputError:
        # Reading the table will name the fault.
        return Verdict.ONE, None
    known = (degrees.notna() & places.lon.notna()).to_numpy()
    if known.sum() < _FEWEST_ROWS:
        return Verdict.ONE, None
    lon, lat = places.lon[known].to_numpy(), places.lat[known].to_numpy()
    points = LocalPlane.around(lon, lat).to_km(lon, lat)
    best, reason, chosen = Verdict.ONE, "", None
    for key in keys:
        groups = pd.factorize(key.labels(some)[known])[0]
        if 1 < count_of(groups) <= min(_MOST_GROUPS, len(groups) / 2):
            verdict, why = judge(points, degrees[known].to_numpy(float), groups, key.is_time)
            if verdict > best:
                best, reason, chosen = verdict, why, key
    return best, chosen and Events.by(chosen, table, reason)


def _shaking(table: Table, roles: Mapping[str, str], options: ReadOptions) -> pd.Series:
    """The degrees; for instruments, their motions on a scale with steps of about that size."""
    if "intensity" in roles:
        return read_intensities(table, roles, find_scale(table, roles, options)[0], options).intensity
    motions = pd.Series(numbers(table.cells[motion_columns(table.cells)[0].name]))
    return _DEGREES_PER_DECADE * np.log10(motions.where(np.isfinite(motions) & (motions > 0)))


def _groupings(table: Table, roles: Mapping[str, str], times: list[Key]) -> Iterator[Key]:
    """Times first, then the other columns that take few values."""
    if "intensity" not in roles:
        # Instruments at one place differ for many reasons, but not in the date of one earthquake.
        yield from times[-1:]
        return
    yield from times
    sample = sample_of(table)
    taken = {*roles.values(), *(name for key in times for name in key.columns)}
    taken |= {name for name in sample if _OF_A_REGION.intersection(words(name))}
    for name in sample:
        if name not in taken and 1 < sample[name].astype(str).nunique() <= min(_MOST_GROUPS, len(sample) / 2):
            yield Key((name,))


def _some_places(table: Table, roles: Mapping[str, str]) -> Table:
    """Whole places are kept or left, so that their repeats survive."""
    if len(table.cells) <= _MOST_ROWS:
        return table
    column = roles.get("lon") or roles.get("wkt")
    places = group_numbers(table, [column]) if column else GEOMETRY.groups(table)
    return table.where(places % math.ceil(len(places) / _MOST_ROWS) == 0)
