"""The field as netCDF, in the CF conventions."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from isomap.export.content import MapContent
from isomap.export.templating import printable
from isomap.export.writing import writing, written_by_a_library
from isomap.geo.grid import Grid
from isomap.libraries import library_lock
from isomap.platforms import path_for_netcdf

# To UDUNITS, and so to CF, "g" is a gram. "gravity" is its name for 9.80665 m/s².
_CF_UNITS = {"g": "gravity"}
_ORIGINS: dict[str, Callable[[float], float]] = {
    "polar_stereographic": lambda parallel: math.copysign(90, parallel),
    "lambert_conformal_conic": float,
}
_PSEUDO_MERCATOR = "Popular Visualisation Pseudo Mercator"


def write_netcdf(result: MapContent, folder: Path) -> None:
    field = result.field.assign_attrs(title=printable(result.title)).reset_coords("spatial_ref").copy()
    for layer in field.values():
        if (units := layer.attrs.get("units")) in _CF_UNITS:
            layer.attrs |= {"units": _CF_UNITS[units], "display_units": units}
    if "grid_mapping_name" not in field["spatial_ref"].attrs:
        field = _placed_without_a_cf_projection(field, result.grid)
    else:
        _complete(field["spatial_ref"].attrs)
    encoding: dict[str, dict[str, object]] = {str(name): {"zlib": True, "complevel": 1} for name in result.field}
    encoding |= {str(name): {"_FillValue": None} for name in field.coords}
    with (
        library_lock,
        writing(folder / "field.nc") as target,
        path_for_netcdf(target) as path,
        written_by_a_library(path),
    ):
        field.to_netcdf(path, engine="netcdf4", encoding=encoding)


def _complete(mapping: dict[str, Any]) -> None:
    """pyproj leaves out an origin that follows from the standard parallel, and CF requires it."""
    if mapping["grid_mapping_name"] in _ORIGINS and "latitude_of_projection_origin" not in mapping:
        mapping["latitude_of_projection_origin"] = _ORIGINS[mapping["grid_mapping_name"]](mapping["standard_parallel"])


def _placed_without_a_cf_projection(field: xr.Dataset, grid: Grid) -> xr.Dataset:
    """Web Mercator is CF's Mercator on a sphere. For any other, CF wants the longitude and latitude of every cell."""
    method = getattr(grid.crs.coordinate_operation, "method_name", None)
    if method == _PSEUDO_MERCATOR and grid.crs.ellipsoid is not None:
        field["spatial_ref"].attrs = {
            "crs_wkt": grid.crs.to_wkt(),
            "grid_mapping_name": "mercator",
            "earth_radius": grid.crs.ellipsoid.semi_major_metre,
            **dict.fromkeys(
                ("standard_parallel", "longitude_of_projection_origin", "false_easting", "false_northing"), 0.0
            ),
        }
        return field
    lon, lat = np.broadcast_arrays(*grid.lonlat())
    field = field.drop_vars("spatial_ref").assign_coords(
        longitude=(field["intensity"].dims, lon, {"standard_name": "longitude", "units": "degrees_east"}),
        latitude=(field["intensity"].dims, lat, {"standard_name": "latitude", "units": "degrees_north"}),
    )
    for name in (*field.data_vars, "longitude", "latitude"):
        field[name].attrs.pop("grid_mapping", None)
        # GDAL finds the CRS here.
        field[name].attrs["crs"] = grid.crs.to_wkt("WKT1_GDAL") or grid.crs.to_wkt()
    return field
