"""Describe each command's settings as the form of a Processing algorithm."""

import re
from collections.abc import Iterator
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from isomap.interpolate.variogram import MODELS
from isomap.job.settings import HistorySettings, MapSettings, ReadSettings, ScenarioSettings, Settings
from isomap.job.settings.base import flag_of
from isomap.job.settings.commands import FetchSettings, LocateSettings
from isomap.relations.ground_motion import RELATIONS
from isomap.relations.intensity_equations.general import ATTENUATIONS
from isomap.relations.scales import SCALES

Entry = dict[str, Any]

_AUTOMATIC = "automatic"
# QGIS has opened the file already, and `sites`, `lon` and `lat` have entries of their own.
# A lean folder has no project to load.
_LEFT_OUT = {"lean", "encoding", "delimiter", "layer", "assets_layer", "places_layer", "folders", "sites", "lon", "lat"}
# What a setting's type does not say: the names that it takes, and the kind of layer that its file is.
_CHOICES = {
    "scale": list(SCALES),
    "to_scale": list(SCALES),
    "variogram": list(MODELS),
    "model": ["auto", *ATTENUATIONS, "kf"],
    "relation": list(RELATIONS),
    "calibration": ["pettenati2010", "refitted"],
    "mask": ["land"],
    "soil": ["rock", "stiff", "soft"],
}
_LAYERS = {"mask": "polygons", "assets": "features", "places": "features", "soil": "raster", "vs30": "raster"}
_UNSET = {"mask": "none", "to_scale": "unchanged"}
_LABELS = {
    "setting": "Tectonic setting",
    "format": "Other formats",
    "at": "Place",
    "from_": "From (date)",
    "to": "To (date)",
}
_UNIT = re.compile(r"\b(km²|km|m/s)(?!\w)")


def _output(name: str, widget: str, file: str, label: str, **more: str) -> Entry:
    """What a model can pass on to its next step."""
    return {"name": name, "widget": widget, "file": file, "label": label, **more}


_MAP_OUTPUTS = [
    _output("ISOSEISMALS", "features", "isoseismals.geojson", "Isoseismals"),
    _output("INTENSITY", "raster", "intensity.tif", "Intensity"),
    _output("PGA", "raster", "pga.tif", "PGA"),
    _output("PGV", "raster", "pgv.tif", "PGV"),
    _output("SHAKEN_TOWNS", "features", "towns.geojson", "Towns with their shaking"),
    _output("SHAKEN_ASSETS", "features", "assets.geojson", "Assets with their shaking"),
    _output("EXPOSURE", "features", "exposure.csv", "People at each degree"),
    _output("REPORT", "html", "report.html", "Report"),
]
_HISTORY_OUTPUTS = [
    *_MAP_OUTPUTS[:4],
    _output("SHAKEN_PLACES", "features", "places.geojson", "Places with their strongest shaking"),
    _output("EVENTS", "features", "events.geojson", "Earthquakes"),
    _output("HISTORY", "features", "history.csv", "Every earthquake felt at each place"),
    _MAP_OUTPUTS[-1],
]
_LOCATION_OUTPUTS = [
    _output("EPICENTRE", "features", "epicentre.geojson", "Epicentre"),
    _output("REGIONS", "features", "epicentre_regions.geojson", "Its 50% and 90% regions"),
    _output("SOURCE", "file", "event.xml", "Source, for a map or a scenario"),
    _output("LON", "number", "location.json", "Longitude", key="lon"),
    _output("LAT", "number", "location.json", "Latitude", key="lat"),
    _output("MAGNITUDE", "number", "location.json", "Magnitude", key="magnitude"),
    _output("DEPTH_KM", "number", "location.json", "Depth (km)", key="depth_km"),
]


def forms() -> list[dict[str, Any]]:
    sites = _entry("input", "features", ["{0}"], "Sites", "The places and their intensities.", is_required=True)
    stations = _entry("stations", "features", ["{0}"], "Instruments", "Recordings, in fields like pga_g and pgv_cms.")
    compared = _entry("input", "features", ["--sites={0}"], "Sites", "Observed sites, to report bias and rms against.")
    epicentre = _entry("epicentre", "point", ["--lon={0}", "--lat={1}"], "Epicentre", "Click it on the map.")
    maps = _entry("input", "folder", ["{0}"], "Maps", "A folder that holds the output folders.", is_required=True)
    about = "usgs:ID, ahead:ID or asmi:ID, as in usgs:ci3144585."
    identifier = _entry("identifier", "text", ["{0}"], "Earthquake", about, is_required=True)
    fetching = [identifier, *(each for each in _entries(FetchSettings) if each["name"] in ("SERVICE", "TIMEOUT"))]
    # The agency's files need no telling how to read them.
    of_the_map = [each for each in _entries(MapSettings) if each["name"].lower() not in ReadSettings.model_fields]
    return [
        {
            "command": "map",
            "title": "Map intensities",
            "about": "Makes isoseismals, and grids of intensity, PGA and PGV, from the intensities at sites.",
            "entries": _in_front(
                "INPUT INTENSITY_COLUMN SCALE METHOD SOURCE MASK POPULATION ASSETS TITLE",
                [sites, stations, *_entries(MapSettings)],
            ),
            "outputs": _MAP_OUTPUTS,
        },
        {
            "command": "fetch",
            "title": "Fetch and map an earthquake",
            "about": "Downloads an earthquake from the USGS, AHEAD or ASMI to events/ in the output, and maps it.",
            "entries": _in_front(
                "IDENTIFIER MASK POPULATION ASSETS TITLE",
                [*(each | {"is_for_fetch": True} for each in fetching), *of_the_map],
            ),
            "outputs": _MAP_OUTPUTS,
        },
        {
            "command": "scenario",
            "title": "Map a scenario",
            "about": "Maps the shaking of an earthquake: give its epicentre, depth and magnitude, or its source files.",
            "entries": _in_front(
                "EPICENTRE DEPTH MAGNITUDE SOURCE SETTING MASK POPULATION ASSETS TITLE",
                [epicentre, compared, *_entries(ScenarioSettings)],
            ),
            "outputs": _MAP_OUTPUTS,
        },
        {
            "command": "locate",
            "title": "Locate an earthquake",
            "about": "Estimates the epicentre, depth and magnitude from intensities alone, with their uncertainty.",
            "entries": _in_front("INPUT INTENSITY_COLUMN SCALE DEPTH TITLE", [sites, *_entries(LocateSettings)]),
            "outputs": _LOCATION_OUTPUTS,
        },
        {
            "command": "history",
            "title": "History of shaking",
            "about": "Combines finished maps: the strongest shaking of a region, and the history of each place.",
            "entries": _in_front("INPUT AT PLACES FROM TO TO_SCALE MASK TITLE", [maps, *_entries(HistorySettings)]),
            "outputs": _HISTORY_OUTPUTS,
        },
    ]


def _in_front(names: str, entries: list[Entry]) -> list[Entry]:
    """Those named, in that order; the others go under Advanced Parameters."""
    by_name = {entry["name"]: entry for entry in entries}
    front = [by_name.pop(name) for name in names.split()]
    return front + [entry | {"is_advanced": True} for entry in by_name.values()]


def _entry(name: str, widget: str, words: list[str], label: str, about: str, **more: Any) -> Entry:
    """`words` are what a value adds to the command line, with {0}, {1}... for its parts."""
    return {"name": name.rstrip("_").upper(), "widget": widget, "words": words, "label": label, "about": about, **more}


def _entries(kind: type[Settings]) -> list[Entry]:
    names = [name for names in kind.by_purpose().values() for name in names if name not in _LEFT_OUT]
    return [entry for name in names for entry in _entries_of(kind, name)]


def _entries_of(kind: type[Settings], name: str) -> Iterator[Entry]:
    """One entry; or two, where the setting takes either a word or a file, or several files."""
    field, flag = kind.model_fields[name], flag_of(name)
    about = str(field.description)
    label = _LABELS.get(name) or _label(name, about)
    entry = _entry(name, "text", [flag + "={0}"], label, about, flag=flag)
    if (names_file := kind.names_file(name)) is None:
        yield entry | _widget(kind, name, flag)
        return
    is_raster = "RASTER" in (kind.shown(name).metavar or "")
    widget = _LAYERS.get(name, "raster" if is_raster else "file")
    if names_file.when is bool:
        yield entry | {"widget": widget}
        if get_origin(field.annotation) is list:  # QGIS 3.22's own list of files forgets them when it is reopened
            yield _entry(f"{name}_2", widget, entry["words"], f"Second {label.lower()}", about)
        return
    yield entry | _widget(kind, name, flag)
    noun = "file" if widget == "file" else "layer"
    yield entry | {"name": f"{name}_{noun}".upper(), "widget": widget, "label": f"{label}, from a {noun}"}


def _label(name: str, about: str) -> str:
    """
    >>> _label("min_area", "Merge parts under this many km²."), _label("input_crs", ""), _label("name_column", "")
    ('Min area (km²)', 'Input CRS', 'Name field')
    """
    words = re.sub(r"_km$", "", name).replace("_column", "_field").replace("_", " ").capitalize()
    unit = _UNIT.search(f"{about} {name.replace('_', ' ')}")
    return re.sub(r"(?i)\bcrs\b", "CRS", words) + (f" ({unit[0]})" if unit else "")


def _widget(kind: type[Settings], name: str, flag: str) -> Entry:
    field, metavar = kind.model_fields[name], kind.shown(name).metavar
    types = _alternatives(field.annotation)
    if types == [bool]:
        both = {"yes": [flag], "no": [f"--no-{flag[2:]}"]}
        if field.default is None:
            return {"widget": "choice", "choices": {_AUTOMATIC: [], **both}, "default": _AUTOMATIC}
        return {"widget": "switch", "default": field.default, "words": both["no" if field.default else "yes"]}
    if names := _named_values(types[0]) or _CHOICES.get(name):
        if get_origin(types[0]) is list:
            return {"widget": "choices", "choices": names}
        default = field.default or _UNSET.get(name, _AUTOMATIC)
        others = {each: [f"{flag}={each}"] for each in names if each != default}
        return {"widget": "choice", "choices": {default: [], **others}, "default": default}
    if metavar in ("LON LAT", "W S E N"):
        words = [flag, *(f"{{{part}}}" for part in range(len(metavar.split())))]
        return {"widget": "point" if metavar == "LON LAT" else "extent", "words": words}
    if types in ([int], [float]):
        bounds = [getattr(mark, bound) for mark in field.metadata for bound in ("ge", "gt") if hasattr(mark, bound)]
        widget = "integer" if types == [int] else "number"
        return {"widget": widget, "default": field.default, "minimum": max(bounds, default=None)}
    if name.endswith(("_column", "crs")):
        return {"widget": "crs" if name.endswith("crs") else "field"}
    if types == [list[str]]:
        return {"widget": "texts", "about": f"{field.description} Put a semicolon between several."}
    return {"widget": "text", "default": field.default or None}


def _alternatives(annotation: Any) -> list[Any]:
    """The types that a value may have, other than None."""
    if get_origin(annotation) is Annotated:
        return _alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [each for part in get_args(annotation) for each in _alternatives(part)]
    return [] if annotation is NoneType else [annotation]


def _named_values(annotation: Any) -> list[str]:
    """Those of a Literal, or of a list of one."""
    if get_origin(annotation) is list:
        return _named_values(get_args(annotation)[0])
    return list(get_args(annotation)) if get_origin(annotation) is Literal else []
