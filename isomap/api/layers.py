"""What is made from a field with the help of a file: a mask, or soil classes."""

from os import PathLike
from typing import TypeAlias

import geopandas as gpd
import shapely
import xarray as xr

from isomap.contour.isoseismals import Contours
from isomap.field import ground_motion
from isomap.field import mask as masking
from isomap.field.dataset import grid_of, south_up
from isomap.geo.origin import Origin
from isomap.ingest.mask import read_mask
from isomap.ingest.rasters import read_soil
from isomap.relations.scales import DEFAULT_EQUIVALENCE

MaskSource: TypeAlias = str | PathLike[str] | shapely.Geometry


def isoseismals(field: xr.Dataset, min_area_km2: float = 0, mask: MaskSource | None = None) -> gpd.GeoDataFrame:
    """The zones of a field: zone N is N - 0.5 <= I < N + 0.5. They share their edges and do not overlap.

    Args:
        field: From a model's `grid`.
        min_area_km2: Parts of zones under this many km² join their neighbours.
        mask: "land", a polygon file, or a geometry in degrees, to which the zones are cut.

    Returns:
        A row for each degree. `cumulative_area_km2` includes all higher degrees. `truncated` marks a zone that
        meets the edge of the data or of the mask, whose area is a lower bound.

    >>> import isomap
    >>> list(isoseismals(isomap.scenario(20.6, 38.8, 10, 5.5).grid(resolution_km=2)).label)
    ['III', 'IV', 'V', 'VI', 'VII']
    """
    return Contours(field, min_area_km2, None if mask is None else read_mask(mask)).zones


def isoseismal_lines(field: xr.Dataset, min_area_km2: float = 0, mask: MaskSource | None = None) -> gpd.GeoDataFrame:
    """The boundaries between the zones of a field.

    Args:
        field: From a model's `grid`.
        min_area_km2: Parts of zones under this many km² join their neighbours, and get no line.
        mask: "land", a polygon file, or a geometry in degrees, to which the lines are cut.

    Returns:
        A row for each degree N, whose line follows I = N - 0.5.

    >>> import isomap
    >>> list(isoseismal_lines(isomap.scenario(20.6, 38.8, 10, 5.5).grid(resolution_km=2)).level)
    [3.5, 4.5, 5.5, 6.5]
    """
    return Contours(field, min_area_km2, None if mask is None else read_mask(mask)).lines


def clip(field: xr.Dataset, mask: MaskSource) -> xr.Dataset:
    """A copy of a field with no data in the cells that a mask does not touch.

    Args:
        field: From a model's `grid`.
        mask: "land", a polygon file, or a geometry in degrees.

    >>> import isomap
    >>> field = isomap.scenario(20.6, 38.8, 10, 5.5).grid(resolution_km=5)
    >>> bool(clip(field, "land").intensity.count() < field.intensity.count())
    True
    """
    return masking.clip(field, read_mask(mask))


def add_arias(
    field: xr.Dataset, origin: Origin, soil: str | PathLike[str] = "rock", equivalence: str = DEFAULT_EQUIVALENCE
) -> xr.Dataset:
    """A copy of a field with `arias`, in m/s, by the network of Tselentis 2011; no data outside its training range.

    Args:
        field: From a model's `grid`.
        origin: The epicentre, with its moment magnitude.
        soil: "rock", "stiff" or "soft", or a raster that holds 0, 1 and 2 for those.
        equivalence: For a field in MCS: "decanini1995" (MMI = 5/6 MCS) or "musson2010" (MMI = MCS).

    >>> import isomap
    >>> model = isomap.scenario(20.6, 38.8, 10, 5.5)
    >>> add_arias(model.grid(resolution_km=5), model.origin, "stiff").arias.units
    'm/s'
    """
    return ground_motion.add_arias(field, origin, read_soil(soil, grid_of(south_up(field)).bounds), equivalence)
