"""Everything that a job needs is read here, once, before the work."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from isomap.errors import InputError, confidential
from isomap.geo.grid import Bounds
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane
from isomap.ingest.site_table.reader import no_sites, read_sites
from isomap.ingest.sorting import sort_files
from isomap.ingest.sources.origin import read_origin, read_source
from isomap.ingest.sources.placement import check_against_sites
from isomap.intensity.mean import AUTO, Equation
from isomap.interpolate.trend_kriging import radius_of_degree_v
from isomap.job.settings import MapSettings, ReadSettings
from isomap.job.settings.shared import RecordedSettings
from isomap.sites.columns import AT_LEAST, AT_MOST, RECORDED
from isomap.sites.pooling import pooled
from isomap.sites.status import Status
from isomap.sites.used import scale_of

T = TypeVar("T")

# No map made from sites runs further than this beyond them.
_BEYOND_SITES_KM = 300


class InMemoryInputs(dict[str, Any]):
    """Objects given from Python in place of files, each under the label that stands for it in the settings."""

    def add(self, value: object) -> str:
        label = f"<{type(value).__name__} {len(self) + 1}>"
        self[label] = value
        return label

    def or_read(self, name: str, read: Callable[[Path], T], *kinds: type) -> T:
        """The object under this label, which must be of one of the kinds, or else the file of this name."""
        if name not in self:
            return read(Path(name))
        if not isinstance(self[name], kinds):
            wanted = " or ".join(["a path", *(kind.__name__ for kind in kinds)])
            raise InputError(f"{type(self[name]).__name__} was given where {wanted} is needed.")
        found: T = self[name]
        return found


class SiteInput(NamedTuple):
    sites: gpd.GeoDataFrame
    # Those that were given among the site files, as in an event's folder.
    source_files: list[str]
    # From the name of the first site file, or of the folder.
    title: str


def load_sites(settings: RecordedSettings, in_memory: InMemoryInputs) -> SiteInput:
    """The one way in which sites enter a job. With `aggregate`, nothing of a single report comes out of it."""
    if settings.aggregate is None:
        return read_site_files(settings.sites, settings, in_memory)
    with confidential(", ".join(settings.sites)):
        given = read_site_files(settings.sites, settings, in_memory)
    return given._replace(sites=pooled(given.sites, settings.aggregate))


def read_site_files(names: Sequence[str], settings: ReadSettings, in_memory: InMemoryInputs | None = None) -> SiteInput:
    in_memory = in_memory or InMemoryInputs()
    site_files, source_files = sort_files(names)
    if not site_files and source_files and settings.may_have_no_sites:
        return SiteInput(no_sites(settings.scale), source_files, _title(Path(names[0]), settings.event))
    if not site_files and source_files:
        raise InputError(f"{source_files[0]}: it describes an earthquake and holds no sites. Give a site file with it.")
    if not site_files:
        raise InputError(f"{names[0]}: it holds no site file." if names else "no site file was given.")
    tables: list[Any] = [in_memory.or_read(name, str, pd.DataFrame, dict) for name in site_files]
    options = settings.read_options()
    conversion = settings.conversion_options()
    is_ready = len(tables) == 1 and _is_read_already(tables[0]) and options == ReadSettings().read_options()
    first = names[0] if Path(names[0]).is_dir() else site_files[0]
    title = _title(Path("Isoseismal map" if first in in_memory else first), settings.event)
    return SiteInput(tables[0].copy() if is_ready else read_sites(tables, **options, **conversion), source_files, title)


def _is_read_already(table: object) -> bool:
    return isinstance(table, gpd.GeoDataFrame) and "inputs" in table.attrs and table.index.is_unique


def load_source(names: Sequence[str], event: str | None, in_memory: InMemoryInputs) -> Origin | None:
    if not any(name in in_memory for name in names):
        return read_origin(names, event) if names else None
    if len(names) > 1:
        raise InputError("give the source as one Origin or as files, not both.")
    return in_memory.or_read(names[0], read_origin, Origin)


def load_origin(settings: MapSettings, in_memory: InMemoryInputs, given: SiteInput) -> Origin | None:
    sites = given.sites
    if any(name in in_memory for name in settings.source):
        origin = load_source(settings.source, settings.event, in_memory)
        if origin and settings.epicentre:
            origin = replace(origin, lon=settings.epicentre[0], lat=settings.epicentre[1])
        if origin:
            check_against_sites(origin, sites)
    else:
        origin = read_source(
            settings.source, given.source_files, event=settings.event, epicentre=settings.epicentre, sites=sites
        )
    for name, attribute in {"magnitude": "magnitude", "depth": "depth_km", "setting": "setting"}.items():
        if (value := getattr(settings, name)) is not None:
            if origin is None:
                raise InputError(
                    f"--{name} needs --epicentre or --source beside it. `isomap locate` estimates a source."
                )
            origin = replace(origin, **{attribute: value})
    return origin


def _title(path: Path, event: str | None) -> str:
    path = path.absolute()
    # ShakeMap gives every event's files the same names, in a folder named for the event.
    while path.stem in ("stationlist", "current", "input") and path.parent.name:
        path = path.parent
    name = path.resolve().name if path.is_dir() else path.stem
    return name if event is None else f"{name}, event {event}"


def region_around(sites: pd.DataFrame, origin: Origin | None = None, model: str = AUTO) -> Bounds:
    """Wide enough for any map of these sites, and of their source."""
    gives_evidence = sites.filter([AT_LEAST, AT_MOST, *RECORDED.values()]).notna().any(axis=1)
    placed = sites.loc[sites.lon.notna() & (gives_evidence | (sites.status == Status.USED))]
    centres = [(origin.lon, origin.lat)] if origin else []
    lon, lat = np.vstack([placed[["lon", "lat"]].to_numpy(float), *centres]).T
    if not len(lon):
        return Bounds(0, 0, 1, 1)
    plane = LocalPlane.around(lon, lat)
    points = plane.to_km(lon, lat)
    low, high = points.min(axis=0) - _BEYOND_SITES_KM, points.max(axis=0) + _BEYOND_SITES_KM
    if origin and origin.magnitude is not None:
        reach_km = radius_of_degree_v(Equation.of(origin, model, scale_of(sites)), plane, None)
        low, high = np.minimum(low, points[-1] - reach_km), np.maximum(high, points[-1] + reach_km)
    box = shapely.box(*low, *high)
    return Bounds.enclosing(box, plane)
