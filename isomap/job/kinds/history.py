"""The job of `isomap history`: finished maps taken together. Nothing is fitted."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr

from isomap.contour.extrapolation import cut_at
from isomap.contour.isoseismals import Contours
from isomap.dates import Date
from isomap.errors import InputError, counted, warn
from isomap.export.catalogue import damaging_degree
from isomap.export.history import HistoryContent, write_history
from isomap.field.dataset import grid_of
from isomap.field.mask import clip
from isomap.geo.grid import Bounds, Grid
from isomap.geo.plane import WGS84, wrap_longitude
from isomap.history.earthquakes import (
    Earthquake,
    common_scale,
    in_order_of_time,
    in_period,
    named,
    warn_of_scenarios,
    without_duplicates,
)
from isomap.history.envelope import Envelope
from isomap.history.places import OnPlaces, PlaceHistories
from isomap.history.region import STRONGEST_EVENT, OnRegion, RegionHistory, default_resolution_km
from isomap.history.shaking import Shaking
from isomap.impact.assets import beside_own_columns
from isomap.ingest.mask import read_mask
from isomap.job.history_rows import HistoryRows
from isomap.job.inputs import InMemoryInputs
from isomap.job.output.finished import map_folders
from isomap.job.output.provenance import Provenance
from isomap.job.output.summary import describe_grid
from isomap.job.places import Places, load_places
from isomap.job.result import MapResult
from isomap.job.settings.commands import HistorySettings
from isomap.job.stored_maps import StoredMap, names_of
from isomap.parallel import thread_count, thread_map
from isomap.progress import track
from isomap.relations.ground_motion import Conversion
from isomap.relations.scales import Scale, conversion_note, equivalent

_CELLS_AT_ONCE = 2_000_000
_MOST_CHARTS = 24
_CHARTED_TOWNS = 12
# Polygons are read on a grid up to this many times finer than the region's, if the maps are.
_MOST_REFINEMENT = 4
# In degrees: a peak that the region's cells miss by this much is worth a warning.
_LOST_PEAK = 0.75


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HistoryResult(HistoryContent, MapResult):
    """What `make_history` returns. Its `field` and `zones` are those of the highest shaking.

    Attributes:
        history: A DataFrame with a row for each place and earthquake, as in history.csv.
        places: A GeoDataFrame with each place's maximum, its date and its counts.
        events: A GeoDataFrame of the earthquakes. Their `number` is that in the field's `strongest_event`.
        left_out: The reason for each folder that could not be used.
    """

    rows: HistoryRows
    left_out: dict[str, str]

    @cached_property
    def history(self) -> pd.DataFrame:
        return pd.concat(self.rows.pieces(), ignore_index=True)

    @property
    def _record(self) -> dict[str, Any]:
        maximum = float(self.field["intensity"].max())
        history = {
            "earthquakes": len(self.events),
            "period": self.period,
            "places": len(self.places),
            "rows": self.rows.count,
            "scale": self.model.scale.name,
            "max_intensity": round(maximum, 2),
            "left_out": self.left_out,
        }
        return {"method": self.model.name, "grid": describe_grid(self), "history": history}

    def _write(self, folder: Path) -> None:
        write_history(self.rows.pieces(), folder)
        super()._write(folder)


def run_history(settings: HistorySettings, in_memory: InMemoryInputs) -> HistoryResult:
    if any(folder in in_memory for folder in settings.folders):
        raise InputError("a history reads finished folders. Save each result, and give its folder.")
    provenance = Provenance(settings.model_copy(update={"folders": map_folders(settings.folders)}), in_memory)
    with provenance.reading():
        maps, left_out = _chosen_maps(provenance)
        earthquakes = [each.earthquake for each in maps]
        provenance.credits = sorted({credit for each in maps for credit in each.credits})
        scale = _scale(earthquakes, settings)
        degrees = range(damaging_degree(scale.name), scale.highest + 1)
        whole = Bounds.spanning([each.bounds for each in earthquakes])
        bounds = whole if settings.bounds is None else Bounds.checked(settings.bounds)
        resolution_km = settings.resolution or default_resolution_km(earthquakes, bounds)
        mask = None if settings.mask is None else read_mask(in_memory.get(settings.mask, settings.mask))
        places = load_places(settings, in_memory, bounds)

        region = RegionHistory(Grid.over(bounds, resolution_km, settings.crs), degrees)
        shapes, probe_grid = places.features.geometry.to_numpy(), _probe_grid(earthquakes, whole)
        at_places = PlaceHistories(shapes, probe_grid, scale, degrees, settings.within)
        rows = HistoryRows(places.names, earthquakes)

        def read(stored: StoredMap) -> tuple[Shaking, OnRegion, OnPlaces]:
            shaking = stored.read().on_scale(scale, settings.equivalence)
            return shaking, region.read(shaking), at_places.read(shaking)

        batches = _batches(maps, region.grid, resolution_km)
        few_at_a_time = (each for batch in batches for each in thread_map(read, batch))
        for number, (shaking, on_region, on_places) in enumerate(track(few_at_a_time, "Reading maps", len(maps)), 1):
            region.add(number, shaking, on_region)
            rows.add(number, at_places.add(number, on_places))

    with provenance.working():
        field = region.field(scale, resolution_km, earthquakes)
        contours = Contours(field, settings.min_area, mask)
        if contours.zones.empty:
            raise InputError("no map reaches the history's grid. Check --bounds, or give a finer --resolution.")
        _warn_of_lost_peaks(maps, field, scale, settings.equivalence)
        if "shakemap" in settings.format:
            warn("A history has no grid.xml, which describes one earthquake.")
        drawn = {"zones": contours.zones, "lines": contours.lines}
        if not all(each.is_predicted for each in earthquakes):
            drawn = cut_at(contours.zones, contours.lines, region.predicted())._asdict()
        incomplete = region.incomplete().intersection(contours.zones.union_all())
        layer = _places_layer(places, at_places.summary(earthquakes))
        field = field if mask is None else clip(field, mask)
        return HistoryResult.of(
            provenance,
            "The strongest shaking",
            model=Envelope.of(field),
            field=field,
            conversion=Conversion(None, scale),
            features={"events": _events_layer(earthquakes, field), "places": layer},
            incomplete=incomplete,
            places_are_towns=places.are_towns,
            charted=pd.concat(rows.pieces(_charted(layer, places.are_towns)), ignore_index=True),
            rows=rows,
            left_out=left_out,
            **drawn,
        )


def _chosen_maps(provenance: Provenance) -> tuple[list[StoredMap], dict[str, str]]:
    """In the order of time; and the reason for each folder that cannot be used."""
    settings = provenance.settings
    assert isinstance(settings, HistorySettings)
    folders = list(map(Path, settings.folders))
    maps, left_out = {}, {}
    for folder, name in zip(folders, names_of(folders), strict=True):
        try:
            maps[name] = StoredMap.opened(folder, name, provenance.checksums)
        except InputError as error:
            left_out[name] = str(error)
    reasons = [f"{name} is left out: {reason}." for name, reason in left_out.items()]
    if not maps:
        raise InputError(f"a history needs the output folders of `isomap map` or `scenario`. {named(reasons, ' ')}")
    for reason in reasons:
        warn(reason)
    first, last = (None if text is None else Date.parse(text) for text in (settings.from_, settings.to))
    earthquakes = in_period([each.earthquake for each in maps.values()], first, last)
    earthquakes = in_order_of_time(without_duplicates(earthquakes, settings.keep_duplicates))
    warn_of_scenarios(earthquakes)
    return [maps[each.name] for each in earthquakes], left_out


def _scale(earthquakes: Sequence[Earthquake], settings: HistorySettings) -> Scale:
    scale = common_scale(earthquakes, settings.to_scale)
    for other in dict.fromkeys(each.scale for each in earthquakes if each.scale != scale):
        warn(f"{conversion_note(other, scale, settings.equivalence)}.")
    return scale


def _probe_grid(earthquakes: Sequence[Earthquake], whole: Bounds) -> Grid:
    usual_km = float(np.median([each.resolution_km for each in earthquakes]))
    return Grid.over(whole, max(usual_km, default_resolution_km(earthquakes, whole) / _MOST_REFINEMENT))


def _batches(maps: Sequence[StoredMap], region: Grid, resolution_km: float) -> Iterator[list[StoredMap]]:
    """Enough to keep the threads busy, but fewer of large maps, so that memory depends on neither."""
    batch: list[StoredMap] = []
    held = 0.0
    for stored in maps:
        km2 = math.prod(stored.earthquake.bounds.size_km)
        cells = km2 / stored.earthquake.resolution_km**2 + min(km2 / resolution_km**2, math.prod(region.shape))
        if batch and (len(batch) == 2 * thread_count() or held + cells > _CELLS_AT_ONCE):
            yield batch
            batch, held = [], 0.0
        batch.append(stored)
        held += cells
    yield batch


def _warn_of_lost_peaks(maps: Sequence[StoredMap], field: xr.Dataset, scale: Scale, equivalence: str) -> None:
    grid, intensity = grid_of(field), field["intensity"].to_numpy()
    lon, lat = grid.lonlat()
    lost = []
    for stored in maps:
        earthquake = stored.earthquake
        corners = np.reshape(earthquake.bounds, (2, 2)).T
        if field.attrs["resolution_km"] > 2 * earthquake.resolution_km and grid.bounds.holds(*corners).all():
            shown = np.nanmax(intensity[earthquake.bounds.holds(lon, lat)], initial=0)
            if equivalent(stored.peak, earthquake.scale, scale, equivalence) - shown >= _LOST_PEAK:
                lost.append(earthquake.name)
    if lost:
        warn(
            f"Cells of {field.attrs['resolution_km']:g} km miss the peak of {named(lost)}. Give smaller --bounds or a "
            "finer --resolution. The places are read from the maps themselves, and miss nothing."
        )


def _places_layer(places: Places, summary: pd.DataFrame) -> gpd.GeoDataFrame:
    summary.insert(0, "place", places.names)
    layer = beside_own_columns(places.features, summary)
    is_known = layer.intensity.notna() | layer.observed_max.notna()
    if places.are_towns:
        return layer[is_known]
    if unknown := layer.place[~is_known & layer.geometry.notna()].tolist():
        warn(f"No map reaches {counted(len(unknown), 'place')}, whose shaking is unknown: {named(unknown, '; ')}.")
    return layer


def _charted(layer: gpd.GeoDataFrame, are_towns: bool) -> list[int]:
    """The positions of the places asked for, or of the largest towns that any earthquake is likely to have damaged."""
    felt = layer[(layer.felt_count > 0) | layer.observed_max.notna()]
    if not are_towns:
        return list(felt.index[:_MOST_CHARTS])
    is_spared = felt.filter(regex="^count_").iloc[:, 0] < 0.5
    return list(is_spared.sort_values(kind="stable").index[:_CHARTED_TOWNS])


def _events_layer(earthquakes: Sequence[Earthquake], field: xr.Dataset) -> gpd.GeoDataFrame:
    grid, strongest = grid_of(field), np.nan_to_num(field[STRONGEST_EVENT].to_numpy()).astype(int)
    cell_km2 = np.broadcast_to(grid.cell_areas_km2(), grid.shape)
    table = {
        "number": np.arange(len(earthquakes)) + 1,
        "event": [each.name for each in earthquakes],
        "name": [each.title for each in earthquakes],
        "date": [each.date and str(each.date) for each in earthquakes],
        "magnitude": np.array([each.magnitude for each in earthquakes], dtype=float).round(2),
        "sites_used": [each.sites_used for each in earthquakes],
        "predicted": [each.is_predicted for each in earthquakes],
        "strongest_km2": np.bincount(strongest.ravel(), cell_km2.ravel(), len(earthquakes) + 1)[1:].round(),
    }
    lon, lat = np.transpose([(each.lon, each.lat) for each in earthquakes])
    return gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(wrap_longitude(lon), lat), crs=WGS84)
