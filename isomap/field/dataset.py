"""The layout of a field, an xarray Dataset that follows the CF conventions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from pyproj import CRS

from isomap.arrays import Floats
from isomap.errors import InputError
from isomap.geo.grid import Grid
from isomap.version import __version__

_KEPT_BITS = 16


def empty_field(grid: Grid, attrs: Mapping[str, Any]) -> xr.Dataset:
    grid.warn_if_distorted()
    if grid.crs.is_geographic:
        coords = {
            "lat": ("lat", grid.y, {"standard_name": "latitude", "units": "degrees_north", "axis": "Y"}),
            "lon": ("lon", grid.x, {"standard_name": "longitude", "units": "degrees_east", "axis": "X"}),
        }
    else:
        axes = {axis["axis"]: axis for axis in grid.crs.cs_to_cf()}
        coords = {"y": ("y", grid.y, axes.get("Y", {})), "x": ("x", grid.x, axes.get("X", {}))}
    return xr.Dataset(
        coords={**coords, "spatial_ref": ((), np.int32(0), grid.crs.to_cf())},
        attrs={"Conventions": "CF-1.8", "source": f"isomap {__version__}", "crs": grid.crs.to_string(), **attrs},
    )


def _dimensions(field: xr.Dataset) -> tuple[str, str]:
    for pair in (("lat", "lon"), ("y", "x")):
        if set(pair) <= set(field.dims):
            return pair
    raise InputError("a field needs the dimensions lat and lon, or y and x. Make one with model.grid().")


def south_up(field: xr.Dataset) -> xr.Dataset:
    """The field as isomap lays it out, however its user has since sorted or transposed it."""
    dimensions = _dimensions(field)
    unsorted = [name for name in dimensions if not field.indexes[name].is_monotonic_increasing]
    return (field.sortby(unsorted) if unsorted else field).transpose(*dimensions)


def grid_of(field: xr.Dataset) -> Grid:
    y, x = _dimensions(field)
    return Grid(field[x].to_numpy(), field[y].to_numpy(), CRS.from_user_input(field.attrs.get("crs", 4326)))


def with_layer(field: xr.Dataset, name: str, values: Floats, long_name: str, units: str, **tags: Any) -> xr.Dataset:
    attrs = {"long_name": long_name, "units": units, "grid_mapping": "spatial_ref", **tags}
    return field.assign({name: (_dimensions(field), values.astype(np.float32, copy=False), attrs)})


def rounded_off(field: xr.Dataset) -> xr.Dataset:
    """To a part in 65,000. The last bits of a smooth field mean nothing, and would be half of every file."""

    def rounded(values: Floats) -> Floats:
        fraction, exponent = np.frexp(values)
        return np.asarray(np.ldexp(np.rint(fraction * 2**_KEPT_BITS), exponent - _KEPT_BITS))

    return field.assign({name: layer.copy(data=rounded(layer.to_numpy())) for name, layer in field.items()})
