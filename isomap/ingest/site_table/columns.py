"""Decide which column plays which role, and refuse where that is in doubt."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd
from pyproj import CRS

from isomap.errors import InputError, listed, suggestion, warn
from isomap.geo.coastline import near_land
from isomap.geo.plane import parse_crs
from isomap.ingest.cells import mapped, numbers, tidy, words
from isomap.ingest.coordinates import degrees_of
from isomap.ingest.options import ReadOptions
from isomap.ingest.site_table.content.keys import filled_values, sample_of
from isomap.ingest.site_table.motion_headings import all_motion_columns, motion_columns
from isomap.ingest.site_table.names import (
    is_of_damage,
    is_of_no_observation,
    is_of_the_intensity,
    lack_of_coordinates,
    role_of,
    scale_in,
)
from isomap.ingest.site_table.notation import read_intensity
from isomap.ingest.site_table.recordings import holds_motion
from isomap.ingest.table import SHAKEMAP_VALUE, Table
from isomap.relations.scales import SCALES
from isomap.sites.status import BAD_STATUSES, Status

_ESSENTIAL = {"lon": "longitude", "lat": "latitude", "intensity": "intensity"}
# In metres.
_LEAST_PROJECTED = 10_000
# Grades of damage run from 1 to 5, and are no degrees.
_HIGHEST_GRADE = 5
_LABELS = ("name", "code", "event", "wkt")
_WRITTEN_SHAPE = re.compile(r"(MULTI)?(POLYGON|LINESTRING)[ ZM]*\(", re.IGNORECASE)


def column_named(table: Table, given: str) -> str:
    """The column that a user means by a name, or by a number from 1."""
    names = list(table.cells.columns)
    for matches in ([n for n in names if n == given], [n for n in names if words(n) == words(given)]):
        if len(matches) == 1:
            return str(matches[0])
    if given.isdecimal() and 1 <= int(given) <= len(names):
        return str(names[int(given) - 1])
    raise InputError(f"it has no column {given!r}. {suggestion(given, names)}")


def has_column(table: Table, given: str) -> bool:
    return given.isdecimal() or any(words(name) == words(given) for name in table.cells)


def candidates(table: Table, role: str) -> list[str]:
    """Columns whose names suit the role, the surest first. Only among labels does the table's order count."""
    names = [name for name in table.cells if (role_of(name) or [""])[0] == role]
    return sorted(names if role in _LABELS else sorted(names), key=_rank)


def passed_over(table: Table, roles: dict[str, str]) -> list[str]:
    """The columns that could have served in place of those that were chosen."""
    rivals = {name for role in roles if role not in _LABELS for name in candidates(table, role)}
    if not table.defines_units:
        rivals |= {column.name for column in all_motion_columns(table.cells)}
    return sorted(rivals - {*roles.values(), *(column.name for column in motion_columns(table.cells))})


def crs_of(table: Table, options: ReadOptions) -> CRS | None:
    return table.crs if options.input_crs is None else parse_crs(options.input_crs)


def assign_roles(table: Table, options: ReadOptions) -> dict[str, str]:
    """A table of instruments needs no intensity."""
    roles = _given_roles(table, options)
    if not table.has_header:
        roles = _by_content(table, roles)
    roles = _with_headed(table, options, roles, _surest)
    with_motion = holds_motion(table, motion_columns(table.cells))
    if with_motion.any() and options.intensity_column is None and _is_of_the_ground(table, roles):
        del roles["intensity"]
    if "intensity" not in roles and not with_motion.all():
        roles |= _unheaded_intensity(table, roles, may_be_unnamed=not with_motion.any())
    located = "wkt" in roles or (_has_geometry(table) and "lon" not in roles)
    has_instruments = with_motion.any() or table.defines_units
    for role in _ESSENTIAL:
        if role not in roles and not (has_instruments if role == "intensity" else located):
            raise InputError(_why_missing(table, roles, role))
    if len({roles.get(role, role) for role in _ESSENTIAL}) < len(_ESSENTIAL):
        raise InputError("the longitude, the latitude and the intensity must be three different columns.")
    return roles


def _why_missing(table: Table, roles: dict[str, str], role: str) -> str:
    sample, advice = sample_of(table), f"Name one with --{role}-column"
    if role != "intensity" and (heading := heading_of_names_alone(table)):
        return lack_of_coordinates(heading)
    if role == "intensity" and SHAKEMAP_VALUE in sample:
        advice = (
            f"Of ShakeMap's polygons only those of mi.shp hold one, in {SHAKEMAP_VALUE!r}; the others hold a motion "
            f"there. If these are mi.shp's, give --intensity-column {SHAKEMAP_VALUE}"
        )
    elif role == "intensity" and len(likely := _assigned_degrees(sample, _free(sample, roles))) == 1:
        advice = f"Only {likely[0]!r} has whole and half degrees. If it is the one, name it with --intensity-column"
    columns = ", ".join(repr(name[:40]) for name in table.cells.columns[:25]) or "none"
    return f"no column holds the {_ESSENTIAL[role]}. {advice}; the columns are: {columns}."


def heading_of_names_alone(table: Table) -> str | None:
    """The column of names, in a table where no heading and no two columns of numbers could give the places."""
    sample = sample_of(table)
    if candidates(table, "lon") or candidates(table, "lat"):
        return None
    unknown = [name for name in sample if not role_of(name)]
    could_be_axes = [name for name in unknown if is_coordinate(sample[name]) or _is_projected(sample[name])]
    return next(iter(candidates(table, "name")), None) if len(could_be_axes) < 2 else None


def _is_projected(column: pd.Series) -> bool:
    return bool(np.mean(abs(numbers(column)) > _LEAST_PROJECTED) > 0.5)


def headed_roles(table: Table, options: ReadOptions) -> dict[str, str]:
    """At first sight: by the options and the headings alone. The coordinates come as a pair, or not at all."""
    roles = _with_headed(table, options, _given_roles(table, options), lambda _table, _role, names, _crs: names[0])
    half_a_pair = () if {"lon", "lat"} <= set(roles) else ("lon", "lat")
    return {role: name for role, name in roles.items() if role not in half_a_pair}


def _given_roles(table: Table, options: ReadOptions) -> dict[str, str]:
    """The events may be told by several columns, or by none."""
    given = {role: name for role, name in options.columns.items() if role != "event" or has_column(table, name)}
    return {role: column_named(table, name) for role, name in given.items()}


def _has_geometry(table: Table) -> bool:
    return table.shapes is not None or (table.points is not None and bool(np.isfinite(table.points).any()))


def _with_headed(
    table: Table, options: ReadOptions, given: dict[str, str], choose: Callable[[Table, str, list[str], bool], str]
) -> dict[str, str]:
    roles, crs = dict(given), crs_of(table, options)
    needless = ("lon", "lat", "wkt") if _has_geometry(table) and "lon" not in given else ()
    for role in dict.fromkeys(found[0] for name in table.cells if (found := role_of(name))):
        free = [name for name in candidates(table, role) if name not in roles.values()]
        if role not in roles and free and role not in needless:
            roles[role] = choose(table, role, free, bool(crs and crs.is_projected)) if role in _ESSENTIAL else free[0]
    return _with_one_source_of_places(table, roles, is_given="lon" in given)


def _is_of_the_ground(table: Table, roles: dict[str, str]) -> bool:
    """Among stations, a column such as site_class grades the soil, and its D is no damage."""
    name = roles.get("intensity")
    if name is None or is_of_the_intensity(name) or not {"class", "classe"} & set(words(name)):
        return False
    return len(words(name)) > 1 or not any(map(str.isdigit, "".join(filled_values(sample_of(table)[name]))))


def _unheaded_intensity(table: Table, roles: dict[str, str], may_be_unnamed: bool) -> dict[str, str]:
    """Where no heading is known. Columns that are as likely as one another must agree."""
    found = [table.intensity_column] if table.intensity_column else _likely_intensities(table, roles, may_be_unnamed)
    if not found:
        return {}
    if len(found) > 1 and (_differ(table, found) or len(set(map(scale_in, found))) > 1):
        if not may_be_unnamed:
            return {}
        raise _in_doubt(table, "intensity", found)
    alike = f", and has the same degrees as {listed(list(map(repr, found[1:])))}" if len(found) > 1 else ""
    warn(f"The column {found[0]!r} was read as the intensity{alike}. --intensity-column confirms or changes that.")
    return {"intensity": found[0]}


def _likely_intensities(table: Table, roles: dict[str, str], may_be_unnamed: bool) -> list[str]:
    """Degrees that are headed by a scale and an unknown word; or else in Roman numerals; or else headed as damage."""
    sample = sample_of(table)
    free = _free(sample, roles)
    found = [name for name in free if is_of_the_intensity(name) and _is_intensity(sample[name], most_unreadable=0.5)]
    if found or not may_be_unnamed:
        return found
    degrees = [name for name in free if _is_intensity(sample[name])]
    if len(degrees) == 1 and _is_roman(sample[degrees[0]]):
        return degrees
    return _assigned_degrees(sample, [name for name in free if is_of_damage(name)])


def _free(sample: pd.DataFrame, roles: dict[str, str]) -> list[str]:
    """The columns that could yet be the intensity. A placemark's name may be its degree."""
    free = [name for name in sample if name not in roles.values() or name == roles.get("name")]
    return sorted(name for name in free if not is_of_no_observation(name))


def _assigned_degrees(sample: pd.DataFrame, names: list[str]) -> list[str]:
    """Those that hold whole and half degrees, and not one alone."""

    def is_assigned(column: pd.Series) -> bool:
        degrees = mapped(column, lambda cell: read_intensity(cell, SCALES["mmi"]).value).dropna()
        return bool((degrees % 0.5 == 0).all() and degrees.nunique() > 1 and degrees.max() > _HIGHEST_GRADE)

    return [name for name in names if _is_intensity(sample[name]) and is_assigned(sample[name])]


def _with_one_source_of_places(table: Table, roles: dict[str, str], is_given: bool) -> dict[str, str]:
    """Written lines and polygons say more than their centres. A column that is only named geometry says nothing."""
    if "wkt" not in roles:
        return roles
    has_shapes = any(_WRITTEN_SHAPE.match(tidy(cell)) for cell in sample_of(table)[roles["wkt"]])
    needless = ("lon", "lat") if (has_shapes and not is_given) or not {"lon", "lat"} <= set(roles) else ("wkt",)
    return {role: name for role, name in roles.items() if role not in needless}


def _rank(name: str) -> float:
    return (role_of(name) or ("", np.inf))[1]


def _surest(table: Table, role: str, names: list[str], projected: bool) -> str:
    if len(names) == 1:
        return names[0]
    cells = table.cells
    # A coordinate that never changes is the epicentre's, and an empty column is nobody's.
    least = 0 if role == "intensity" else 1
    names = [name for name in names if len(set(map(tidy, cells[name].unique())) - {""}) > least] or names
    best = (max if projected and role != "intensity" else min)(map(_rank, names))
    first, *rivals = (name for name in names if _rank(name) == best)
    if rivals and _differ(table, [first, *rivals]):
        raise _in_doubt(table, role, [first, *rivals])
    return first


def _differ(table: Table, names: list[str]) -> bool:
    first, *others = (mapped(table.cells[name], tidy) for name in names)
    return not all(first.equals(other) for other in others)


def _in_doubt(table: Table, role: str, names: list[str]) -> InputError:
    rivals = ", ".join(repr(name) for name in table.cells if name in names)
    return InputError(f"several columns could hold the {_ESSENTIAL[role]}: {rivals}. Choose with --{role}-column.")


def _by_content(table: Table, given: dict[str, str]) -> dict[str, str]:
    """With no header: the first two neighbouring columns of fine decimals, and the next one of degrees."""
    sample = sample_of(table)
    roles, names = dict(given), list(sample.columns)
    fault = table.header_fault or "it has no header"
    if "lon" not in roles or "lat" not in roles:
        fine = [is_coordinate(sample[name]) and name not in given.values() for name in names]
        pairs = [names[i : i + 2] for i in range(len(names) - 1) if fine[i] and fine[i + 1]]
        if len(pairs) > 1:
            pairs = [pair for pair in pairs if not any(_is_intensity(sample[name]) for name in pair)] or pairs[:1]
        if len(pairs) != 1:
            raise InputError(f"{fault}. Number its columns with --lon-column, --lat-column and --intensity-column.")
        roles["lon"], roles["lat"] = _axis_order(sample, fault, *pairs[0])
    if "intensity" not in roles:
        after = max(names.index(roles["lon"]), names.index(roles["lat"])) + 1
        others = [name for name in names[after:] + names[:after] if name not in roles.values()]
        degrees = [name for name in others if _is_intensity(sample[name])]
        if not degrees:
            raise InputError(f"{fault}, and no column looks like intensities. Give --intensity-column.")
        roles["intensity"] = degrees[0]
    if roles != given:
        layout = ", ".join(f"{roles[role]} as the {noun}" for role, noun in _ESSENTIAL.items())
        why = f"As {table.header_fault}" if table.header_fault else "With no header"
        warn(f"{why}, isomap read {layout}. --lon-column, --lat-column and --intensity-column change that.")
    return roles


def _degrees(column: pd.Series, axis: str) -> pd.Series:
    return pd.Series(degrees_of(column, axis), column.index)


def is_coordinate(column: pd.Series) -> bool:
    values = _degrees(column, "lon").fillna(_degrees(column, "lat"))
    return bool(values.notna().mean() > 0.5 and (values.dropna() % 0.5 != 0).mean() > 0.3)


def _is_intensity(column: pd.Series, most_unreadable: float = 0.2) -> bool:
    statuses = mapped(column, lambda cell: read_intensity(cell, SCALES["mmi"]).status)
    counts_up = len(column) > 3 and [re.sub(r"\.0$", "", tidy(c)) for c in column[:4]] == list("1234")
    return bool(
        statuses.isin(list(BAD_STATUSES)).mean() < most_unreadable and (statuses == Status.USED).any() and not counts_up
    )


def _is_roman(column: pd.Series) -> bool:
    texts = filled_values(column)
    return len(texts) > 1 and sum(bool(re.search(r"\b[IVX]+\b", text)) for text in texts) > len(texts) / 2


def _axis_order(sample: pd.DataFrame, fault: str, first: str, second: str) -> tuple[str, str]:
    """(lon, lat), if the ranges, the hemisphere letters or the land leave only one reading."""
    on_land = {}
    for order in ((first, second), (second, first)):
        lon, lat = _degrees(sample[order[0]], "lon"), _degrees(sample[order[1]], "lat")
        possible = (lon.abs() <= 360) & (lat.abs() <= 90)
        if possible.mean() > 0.5:
            on_land[order] = near_land(lon[possible].to_numpy(), lat[possible].to_numpy()).mean()
    if len(on_land) == 2 and min(on_land.values()) < 0.2 and max(on_land.values()) > 0.9:
        return max(on_land, key=lambda order: on_land[order])
    if len(on_land) == 1:
        return next(iter(on_land))
    raise InputError(
        f"{fault}, and either of {first} and {second} could be the longitude. "
        "Number them with --lon-column and --lat-column."
    )
