"""Read back the folder of a finished map, as any release wrote it."""

import json
import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
import shapely
import xarray as xr
from rasterio.io import MemoryFile

from isomap.arrays import Floats
from isomap.contour.extrapolation import beyond_the_data
from isomap.dates import Date, date_in
from isomap.errors import InputError, IsomapError, collect_warnings, warn
from isomap.geo.grid import Bounds, Grid
from isomap.geo.plane import LocalPlane, parse_crs
from isomap.geo.tectonics import tectonics_at
from isomap.history.earthquakes import Earthquake
from isomap.history.places import LIKELY_ERROR
from isomap.history.shaking import Shaking, Values
from isomap.ingest.sorting import sort_files
from isomap.ingest.sources.origin import read_origin
from isomap.job.output.provenance import file_checksum, files_of_a_map
from isomap.job.output.record import is_newer, read_record
from isomap.relations.scales import Scale, scale_named
from isomap.sites.columns import DRAWN, GROSS_ERROR
from isomap.sites.status import BOUNDING, Status

_RASTERS = ("intensity", "intensity_std", "pga", "pgv")
_OBSERVED = (Status.USED, Status.OUTLIER, *BOUNDING)
# In degrees, for a map whose record does not give the scatter of its sites.
_USUAL_SITE_STD = 0.55
_SITE_COLUMNS = {"lon": float, "lat": float, "intensity": float} | dict.fromkeys(
    ("name", "status", "intensity_text", GROSS_ERROR, DRAWN), str
)
# Settings by which one file gives several earthquakes.
_SELECTORS = ("event", "layer", "intensity_column")


@dataclass(frozen=True, eq=False)
class StoredMap:
    folder: Path
    earthquake: Earthquake
    crs: str
    files: frozenset[str]
    peak: float
    credits: list[str]
    is_pooled: bool
    # Release 0.1.0 did not.
    marks_extrapolation: bool

    @classmethod
    def opened(cls, folder: Path, name: str, checksums: Mapping[str, str | None]) -> Self:
        """`checksums` are those of its files as they are now. A folder that cannot serve raises the reason."""
        if (record := read_record(folder)) is None:
            raise InputError("its run.json is missing or damaged" if folder.is_dir() else "it is not a folder")
        if is_newer(record):
            raise InputError("a newer isomap wrote it")
        if "summary" not in record or "intensity.tif" not in record["outputs"]:
            raise InputError("it holds no map")
        files = [path for path in files_of_a_map(folder) if path.name in record["outputs"]]
        for path in files:
            if checksums[str(path)] != record["outputs"][path.name]:
                raise InputError(f"its {path.name} is missing or damaged")
        try:
            return cls(
                folder,
                _earthquake(record, name),
                parse_crs(record["grid"]["crs"]).to_string(),
                frozenset(path.name for path in files),
                float(record["summary"].get("max_of_field", record["summary"]["max_intensity"])),
                credits=list(map(str, record.get("credits", []))),
                is_pooled=bool(record["settings"].get("aggregate")),
                marks_extrapolation=not record["versions"]["isomap"].startswith("0.1."),
            )
        except (LookupError, TypeError, ValueError, AttributeError):
            raise InputError("its run.json is damaged") from None

    def read(self) -> Shaking:
        try:
            rasters = {name: self._raster(name) for name in _RASTERS if f"{name}.tif" in self.files}
            grid, intensity = rasters["intensity"]
            layers = [rasters[name][1] if name in rasters else np.full_like(intensity, np.nan) for name in _RASTERS]
            sites = self._sites()
            extrapolated = self._extrapolated(grid, Values(*layers), sites)
        except (OSError, ValueError, shapely.ShapelyError) as error:
            raise IsomapError(f"{self.folder} changed while it was being read ({error}). Try again.") from None
        observed = _observed(sites[:0] if self.is_pooled else sites, self.earthquake.scale)
        return Shaking(self.earthquake, grid, Values(*layers), extrapolated, observed)

    def _raster(self, name: str) -> tuple[Grid, Floats]:
        # Through memory, because GDAL takes some paths for archives or addresses.
        with MemoryFile((self.folder / f"{name}.tif").read_bytes()) as memory, memory.open(driver="GTiff") as raster:
            cells = raster.transform
            x = cells.c + cells.a * (np.arange(raster.width) + 0.5)
            y = cells.f + cells.e * (np.arange(raster.height) + 0.5)
            return Grid(x, y[::-1], parse_crs(self.crs)), np.ascontiguousarray(raster.read(1)[::-1])

    def _sites(self) -> pd.DataFrame:
        table = pd.DataFrame()
        if "sites.csv" in self.files:
            options = {"dtype": _SITE_COLUMNS, "keep_default_na": False, "na_values": [""], "encoding": "utf-8-sig"}
            table = pd.read_csv(self.folder / "sites.csv", usecols=_SITE_COLUMNS.__contains__, **options)
        table = table.reindex(columns=list(_SITE_COLUMNS))
        return table[table.lon.notna() & (table[DRAWN] != "True")].drop(columns=DRAWN)

    def _extrapolated(self, grid: Grid, layers: Values, sites: pd.DataFrame) -> shapely.Geometry:
        if "extrapolated.geojson" in self.files:
            zones = shapely.get_parts(shapely.from_geojson((self.folder / "extrapolated.geojson").read_bytes()))
            # Neighbouring zones share their edges, which a test of points does not mind.
            return shapely.multipolygons(shapely.get_parts(zones))
        if self.marks_extrapolation or self.earthquake.is_predicted:
            return shapely.MultiPolygon()
        std = {"intensity_std": (("y", "x"), layers.std)}
        field = xr.Dataset(std, {"y": grid.y, "x": grid.x}, {"crs": self.crs})
        held = sites.assign(geometry=None)
        return beyond_the_data(field, held, LocalPlane(self.earthquake.lon, self.earthquake.lat))


def names_of(folders: Sequence[Path]) -> list[str]:
    """Each folder's own name, with as many of its parents' as tell it from the others."""
    parts = [folder.resolve().parts if folder.name in ("", "..") else folder.absolute().parts for folder in folders]
    depths = [1] * len(parts)
    while True:
        names = ["/".join(own[-depth:]) for own, depth in zip(parts, depths, strict=True)]
        counts = Counter(names)
        if len(counts) == len(names):
            return names
        depths = [depth + (counts[name] > 1) for depth, name in zip(depths, names, strict=True)]


def _earthquake(record: dict[str, Any], name: str) -> Earthquake:
    summary, settings, kind = record["summary"], record["settings"], record["kind"]
    if "time" not in summary:
        summary = _source_as_given(record) | summary
    magnitude = summary.get("magnitude") or settings.get("magnitude") or record["parameters"].get("magnitude")
    titles = (name, settings.get("event") or "", settings.get("title") or "")
    date = date_in(summary.get("time")) or next(filter(None, map(Date.in_name, titles)), None)
    if date is None and summary.get("time"):
        warn(f"{name} counts as undated, because its time, {summary['time']!r}, is not in ISO 8601.")
    inputs = [each["sha256"] for each in record["inputs"]]
    is_told_by_inputs = kind != "scenario" and inputs and all(inputs)
    return Earthquake(
        name=name,
        title=summary.get("source_name"),
        date=date,
        lon=float(summary["lon"]),
        lat=float(summary["lat"]),
        magnitude=float(magnitude) if isinstance(magnitude, int | float) and math.isfinite(magnitude) else None,
        scale=scale_named(summary["scale"]),
        bounds=Bounds.checked(record["grid"]["bounds"]),
        resolution_km=float(record["grid"]["resolution_km"]),
        is_scenario=kind == "scenario",
        is_predicted=kind != "map" or bool(summary.get("predicted")),
        sites_used=int(summary.get("sites_used") or 0),
        # A scenario's own deviation is already that of a single place.
        site_std=float(record["parameters"].get("site_std", _USUAL_SITE_STD)) if kind == "map" else 0.0,
        data=json.dumps([_site_checksums(record), *map(settings.get, _SELECTORS)])
        if is_told_by_inputs
        else record["outputs"]["intensity.tif"],
        stable=float(record.get("tectonics", tectonics_at(summary["lon"], summary["lat"])._asdict())["stable"]),
    )


def _site_checksums(record: dict[str, Any]) -> list[str]:
    names = {Path(each["file"]).name for each in record["sites"]["files"]}
    of_sites = [each for each in record["inputs"] if re.split(r"[/\\]", each["path"])[-1] in names]
    return sorted(each["sha256"] for each in of_sites or record["inputs"])


def _source_as_given(record: dict[str, Any]) -> dict[str, Any]:
    """Earlier releases recorded no date. It is in the source's files, if those are still there and unchanged."""
    paths = [each["path"] for each in record["inputs"] if Path(each["path"]).suffix.lower() not in (".tif", ".nc")]
    checksums = {each["path"]: each["sha256"] for each in record["inputs"]}
    unchanged = [path for path in paths if checksums[path] and file_checksum(Path(path)) == checksums[path]]
    with suppress(InputError), collect_warnings():
        given = [path for path in unchanged if Path(path) in map(Path, record["settings"].get("source", []))]
        if sources := given or sort_files(unchanged)[1]:
            origin = read_origin(sources, record["settings"].get("event"))
            return {"time": origin.time, "source_name": origin.name, "magnitude": origin.magnitude}
    return {}


def _observed(sites: pd.DataFrame, scale: Scale) -> pd.DataFrame:
    """ "Not felt" is the lowest degree of every scale. "Felt", and any other bound, has no degree."""
    sites = sites[sites.status.isin(_OBSERVED)]
    status = sites.status.astype(object).replace(Status.USED, "degree")
    status = status.mask(sites.status == Status.BOUND, sites.intensity_text)
    intensity = sites.intensity.mask(sites.status == Status.NOT_FELT, scale.lowest)
    return sites.assign(intensity=intensity, status=status.mask(sites[GROSS_ERROR].notna(), LIKELY_ERROR))
