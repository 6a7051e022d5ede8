"""What is made from a field with the help of a file: a mask, or soil classes."""

from os import PathLike
from typing import TypeAlias

import geopandas as gpd
import shapely
import xarray as xr

from isomap.contour.isoseismals import Contours
from isomap.errors import InputError
from isomap.field import ground_motion
from isomap.field import mask as masking
from isomap.field.dataset import grid_of, south_up
from isomap.geo.origin import Origin
from isomap.ingest.mask import read_mask
from isomap.ingest.rasters import read_soil
from isomap.relations.scales import DEFAULT_EQUIVALENCE

MaskSource: TypeAlias = str | PathLike[str] | shapely.Geometry
Field: TypeAlias = xr.Dataset | xr.DataArray


def isoseismals(field: Field, min_area_km2: float = 0, mask: MaskSource | None = None) -> gpd.GeoDataFrame:
    """The zones of a field: zone N is N - 0.5 <= I < N + 0.5. They share their edges and do not overlap.

    Args:
        field: From a model's `grid`; or its layer `intensity` alone.
        min_area_km2: Parts of zones under this many km² join their neighbours.
        mask: "land", a polygon file, or a geometry in degrees, to which the zones are cut.

    Returns:
        A row for each degree. `cumulative_area_km2` includes all higher degrees. `truncated` marks a zone that
        meets the edge of the data or of the mask, whose area is a lower bound.

    >>> import isomap
    >>> list(isoseismals(isomap.scenario(20.6, 38.8, 10, 5.5).grid(resolution_km=2)).label)
    ['III', 'IV', 'V', 'VI', 'VII']
    """
    return Contours(_of_intensity(field), min_area_km2, None if mask is None else read_mask(mask)).zones


def isoseismal_lines(field: Field, min_area_km2: float = 0, mask: MaskSource | None = None) -> gpd.GeoDataFrame:
    """The boundaries between the zones of a field.

    Args:
        field: From a model's `grid`; or its layer `intensity` alone.
        min_area_km2: Parts of zones under this many km² join their neighbours, and get no line.
        mask: "land", a polygon file, or a geometry in degrees, to which the lines are cut.

    Returns:
        A row for each degree N, whose line follows I = N - 0.5.

    >>> import isomap
    >>> list(isoseismal_lines(isomap.scenario(20.6, 38.8, 10, 5.5).grid(resolution_km=2)).level)
    [3.5, 4.5, 5.5, 6.5]
    """
    return Contours(_of_intensity(field), min_area_km2, None if mask is None else read_mask(mask)).lines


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
    field = _of_intensity(field)
    return ground_motion.add_arias(field, origin, read_soil(soil, grid_of(south_up(field)).bounds), equivalence)


def _of_intensity(field: Field) -> xr.Dataset:
    """A layer alone knows its scale, and carries its CRS as a coordinate."""
    if isinstance(field, xr.DataArray) and field.name in ("intensity", None):
        attrs = {"scale": field.attrs["scale"]} if "scale" in field.attrs else {}
        if "spatial_ref" in field.coords:
            attrs["crs"] = field.spatial_ref.attrs["crs_wkt"]
        elif "x" in field.dims:
            raise InputError("this layer has lost its CRS. Give the whole field.")
        return field.to_dataset(name="intensity").assign_attrs(attrs)
    if not isinstance(field, xr.Dataset) or "intensity" not in field:
        given = f"the layer {field.name!r}" if isinstance(field, xr.DataArray) else f"this {type(field).__name__}"
        raise InputError(f"give a field that has `intensity`, such as model.grid() or result.field, and not {given}.")
    return field
