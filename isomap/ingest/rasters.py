"""A user's rasters of population, Vs30 and soil. Only the window over a region is read."""

import math
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS, Transformer

from isomap.errors import InputError, about, suggestion, warn
from isomap.geo.grid import Bounds
from isomap.geo.plane import WGS84
from isomap.geo.raster import Raster
from isomap.ingest.cells import words
from isomap.libraries import ignoring_warnings
from isomap.platforms import path_for_netcdf
from isomap.relations.arias import SOIL_CLASSES
from isomap.relations.measures import POSSIBLE_VS30, possible_vs30

# By their first bytes. Formats that can name other files, such as VRT, are never opened.
_DRIVERS = {b"II*\0": "GTiff", b"MM\0*": "GTiff", b"II+\0": "GTiff", b"MM\0+": "GTiff"}
_DRIVERS |= {b"CDF\1": "netCDF", b"CDF\2": "netCDF", b"\x89HDF": "netCDF"}
_MOST_CELLS = 400_000_000
_ROWS_AT_ONCE = 1024


# No district holds a fifth as many people.
_MOST_PER_KM2 = 2e6
# A smaller cell may hold a tower, and is judged as if it were this large.
_SMALLEST_JUDGED_KM2 = 0.01
_EVERYONE = 1e10
# The largest values of the integer types, and runs of nines, which programs write for no data.
_USUAL_MARKS = (*(2**bits - 1 for bits in (8, 15, 16, 24)), *(10**digits - 1 for digits in range(3, 8)))
# A true count that is capped at such a value has others close below it.
_GAP_BELOW_A_MARK = 0.9
# In km², by the pattern of each in a unit.
_AREAS = {r"km|kilomet": 1.0, r"\bha\b|hectare": 0.01, r"\bmi\b|mi2|mile": 2.589988, r"\bm\b|\bm2|metre|meter": 1e-6}
_OF_A_DENSITY = re.compile(r"/|\bper\b|-[12]\b")
_OF_A_CELL = re.compile(r"pixel|cell|grid")
_CELLS_AT_ONCE = 500_000


def read_raster(path: Path, region: Bounds, subject: str, alone: bool = False) -> Raster:
    """The first band of a GeoTIFF or netCDF grid. `subject` says what it should hold, for messages.

    The window is empty where the raster misses the region. With `alone`, a file of several bands is refused.
    """
    with opened_raster(path, subject) as dataset:
        if alone and dataset.count > 1:
            raise InputError(f"it has {dataset.count} bands. Save the {subject} alone, as a GeoTIFF of one band.")
        return window_of(dataset, crs_of(dataset, subject), region, path.name)


@contextmanager
def opened_raster(path: Path, subject: str) -> Iterator[Any]:
    """A rasterio dataset. Any error inside names the file."""
    import rasterio

    with about(path):
        try:
            with path.open("rb") as file:
                driver = _DRIVERS.get(file.read(4))
        except OSError as error:
            raise InputError(f"the {subject} raster cannot be read: {error.strerror}.") from None
        if driver is None:
            raise InputError(f"the {subject} raster must be a GeoTIFF or a netCDF grid.")
        try:
            # Without its side files or overviews: those may name other sources.
            with (
                ignoring_warnings(rasterio.errors.NotGeoreferencedWarning),
                rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR"),
                path_for_netcdf(path) if driver == "netCDF" else nullcontext(path.absolute()) as opened,
                rasterio.open(opened, driver=driver, OVERVIEW_LEVEL="NONE") as dataset,
            ):
                yield dataset
        except rasterio.errors.RasterioError as error:
            raise InputError(f"the {subject} raster is damaged ({error.__cause__ or error}).") from None


def crs_of(dataset: Any, subject: str) -> CRS:
    if not dataset.count:
        raise InputError(f"it holds several grids. Save the {subject} alone, as a GeoTIFF.")
    if dataset.transform.is_identity:
        raise InputError(f"the {subject} raster has no place on the earth. Georeference it.")
    if dataset.crs is not None:
        return CRS.from_user_input(dataset.crs)
    west, south, east, north = dataset.bounds
    # GMT writes its geographic grids with no CRS.
    if dataset.driver == "netCDF" and west >= -181 and east <= 361 and max(abs(south), abs(north)) <= 91:
        return WGS84
    raise InputError(f"the {subject} raster has no CRS. Save it with one.")


def window_of(dataset: Any, crs: CRS, region: Bounds, name: str) -> Raster:
    from rasterio.transform import Affine

    columns, rows = cells_over(dataset, crs, region)
    if len(columns) * len(rows) > _MOST_CELLS:
        raise InputError(
            f"{len(columns):,} x {len(rows):,} of its cells lie near the map, over the limit of {_MOST_CELLS:,}. "
            "Give a coarser raster or smaller --bounds."
        )
    values = np.full((len(rows), len(columns)), np.nan, dtype=np.float32)
    # A window over the seam of a raster that circles the globe, or nearly, has a piece on either side.
    for offset, piece in _pieces(columns, dataset.width, _columns_round_the_globe(dataset, crs)) if values.size else ():
        target = values[:, piece.start - columns.start : piece.stop - columns.start]
        for top in range(0, len(rows), _ROWS_AT_ONCE):
            strip = rows[top : top + _ROWS_AT_ONCE]
            window = ((strip.start, strip.stop), (piece.start - offset, piece.stop - offset))
            cells = dataset.read(1, window=window, masked=True, out_dtype="float32").filled(np.nan)
            target[top : top + _ROWS_AT_ONCE] = cells * dataset.scales[0] + dataset.offsets[0]
    t = dataset.transform
    x, y = t.c + t.a * columns.start + t.b * rows.start, t.f + t.d * columns.start + t.e * rows.start
    return Raster(name, values, Affine(t.a, t.b, x, t.d, t.e, y), crs, unit_of(dataset))


def unit_of(dataset: Any) -> str:
    tags = {key.lower().rpartition("#")[2]: value for key, value in (dataset.tags() | dataset.tags(1)).items()}
    return str(dataset.units[0] or tags.get("units") or tags.get("unit") or "")


def _columns_round_the_globe(dataset: Any, crs: CRS) -> int | None:
    is_in_degrees = crs.is_geographic and dataset.transform.b == dataset.transform.d == 0
    return round(360 / abs(dataset.transform.a)) if is_in_degrees else None


def _pieces(columns: range, width: int, period: int | None) -> list[tuple[int, range]]:
    """Those of the columns that the raster has, on each turn round the globe, after that turn's first column.

    A raster that is a little wider than the globe repeats its first columns at its end. They count once.
    """
    if period is None:
        offsets = [0]
    else:
        offsets, width = list(range(columns.start // period * period, columns.stop, period)), min(width, period)
    found = [(offset, range(max(columns.start, offset), min(columns.stop, offset + width))) for offset in offsets]
    return [(offset, piece) for offset, piece in found if piece]


def cells_over(dataset: Any, crs: CRS, region: Bounds) -> tuple[range, range]:
    """Columns and rows, with one to spare all round. The columns of a global raster run on past its ends."""
    lon, lat = np.meshgrid(np.linspace(region.west, region.east, 101), np.linspace(region.south, region.north, 101))
    if crs.is_geographic:
        x, y = lon + 360 * round(((dataset.bounds.left + dataset.bounds.right) / 2 - region.centre[0]) / 360), lat
    else:
        x, y = Transformer.from_crs(WGS84, crs, always_xy=True).transform(lon, lat)
    held = np.isfinite(x) & np.isfinite(y)
    if not held.any():
        return range(0), range(0)
    to_cells, x, y = ~dataset.transform, x[held], y[held]

    def span(cells: np.ndarray, count: int, period: int | None = None) -> range:
        first, last = math.floor(cells.min()) - 1, math.ceil(cells.max()) + 1
        pieces = _pieces(range(first, last if period is None else min(last, first + period)), count, period)
        return range(pieces[0][1].start, pieces[-1][1].stop) if pieces else range(0)

    return (
        span(to_cells.a * x + to_cells.b * y + to_cells.c, dataset.width, _columns_round_the_globe(dataset, crs)),
        span(to_cells.d * x + to_cells.e * y + to_cells.f, dataset.height),
    )


def read_population(path: Path, region: Bounds) -> Raster:
    """As people in each cell."""
    raster = read_raster(path, region, "population", alone=True)
    with about(path):
        if not raster.values.size:
            raise InputError(
                f"the population raster does not reach the map, which lies near {region.centre[0]:.1f}, "
                f"{region.centre[1]:.1f}. Check its CRS, or give one that covers the place."
            )
        unit_area_km2 = _area_in(raster.unit)
        _refuse_marks_of_no_data(raster, unit_area_km2 or raster.cell_km**2)
    if unit_area_km2:
        return _as_counts(raster, unit_area_km2)
    if not raster.unit and {"density", "pd"} & set(words(path.stem)):
        warn(
            f"{path.name} states no unit, and is counted as people in each cell. If it is a density, as its name "
            "suggests, set its band's unit to people per km2."
        )
    return raster


def _area_in(unit: str) -> float | None:
    """The km² to which a density refers; None for a count.

    >>> _area_in("persons per square kilometer"), _area_in("people/ha"), _area_in("people per pixel")
    (1.0, 0.01, None)
    """
    text = unicodedata.normalize("NFKC", unit).lower().replace("−", "-")
    if not _OF_A_DENSITY.search(text) or _OF_A_CELL.search(text):
        return None
    for pattern, area_km2 in _AREAS.items():
        if re.search(pattern, text):
            return area_km2
    raise InputError(f"its unit, {unit!r}, is unknown. Give people in each cell, or people per km2.")


def _refuse_marks_of_no_data(raster: Raster, area_km2: float) -> None:
    values = raster.values
    lowest, highest = (float(extreme.reduce(values, axis=None)) for extreme in (np.fmin, np.fmax))
    is_too_many = highest > min(_EVERYONE, _MOST_PER_KM2 * max(area_km2, _SMALLEST_JUDGED_KM2))
    stands_apart = (
        highest in _USUAL_MARKS
        and np.count_nonzero(values == highest) > 1
        and not np.any((values > _GAP_BELOW_A_MARK * highest) & (values < highest))
    )
    if lowest < 0 or is_too_many or stands_apart:
        mark = lowest if lowest < 0 else highest
        raise InputError(
            f"a population raster holds the people in each cell, which cannot be {mark:g}. "
            "If that stands for no data, save the raster with it as its no-data value."
        )


def _as_counts(density: Raster, unit_area_km2: float) -> Raster:
    counts = np.empty_like(density.values)
    step = max(1, _CELLS_AT_ONCE // counts.shape[1])
    for rows in (slice(first, first + step) for first in range(0, len(counts), step)):
        counts[rows] = density.values[rows] * density.areas_km2(rows) / unit_area_km2
    return replace(density, values=counts, unit="")


def read_vs30(path: Path, region: Bounds) -> Raster:
    """In m/s. Cells of zero or less are gaps, as is no data."""
    raster = read_raster(path, region, "Vs30")
    given = raster.values[raster.values > 0]
    impossible = np.count_nonzero(np.isnan(possible_vs30(given)))
    if not given.size:
        raise InputError(f"{path}: it holds no Vs30 anywhere near the map. Check its extent and its CRS.")
    low, high = POSSIBLE_VS30
    if impossible > given.size / 2:
        raise InputError(
            f"{path}: Vs30 is in m/s, from {low} to {high:,}, and this raster's median is {np.median(given):g}. "
            "Convert it."
        )
    if impossible:
        warn(f"{path.name}: {impossible:,} cells lie outside {low} to {high:,} m/s, and are taken as gaps.")
    return raster


def read_soil(soil: str | PathLike[str], region: Bounds) -> int | Raster:
    """One class, by its name, or a raster of them."""
    if (name := str(soil).lower()) in SOIL_CLASSES:
        return SOIL_CLASSES[name]
    if not (path := Path(soil)).is_file():
        raise InputError(f"the soil {str(path)!r} is neither a class nor a file. {suggestion(path.name, SOIL_CLASSES)}")
    raster = read_raster(path, region, "soil")
    strange = raster.values[np.isfinite(raster.values) & ~np.isin(raster.values, list(SOIL_CLASSES.values()))]
    if strange.size:
        raise InputError(
            f"{path}: a soil raster holds 0 (rock), 1 (stiff) and 2 (soft), not {strange[0]:g}. Reclassify it."
        )
    return raster
