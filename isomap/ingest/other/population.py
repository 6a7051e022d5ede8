"""A raster of the people in each cell, or of their density."""

import re
import unicodedata
from dataclasses import replace
from pathlib import Path

import numpy as np

from isomap.errors import InputError, about, warn
from isomap.geo.grid import Bounds
from isomap.geo.raster import Raster
from isomap.ingest.cells import words
from isomap.ingest.other.rasters import read_raster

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
