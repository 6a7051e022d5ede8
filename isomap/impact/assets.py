"""The shaking at a user's own points, lines and polygons."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from isomap.arrays import Floats
from isomap.errors import warn
from isomap.impact.probes import Shapes, in_batches, probes_of
from isomap.impact.sampling import degree_grid, sample
from isomap.relations.scales import scale_named

_SIGNIFICANT_DIGITS = 5
_SHARE_DECIMALS = 3


def add_shaking(assets: gpd.GeoDataFrame, field: xr.Dataset) -> gpd.GeoDataFrame:
    """A copy of features in degrees, with a column for each layer of the field; no value where the map has none.

    For a line or a polygon that column is the mean over its mapped part, and another, such as `pga_max`, the maximum.
    """
    shapes = assets.geometry.to_numpy()
    has_extent = bool((shapely.get_num_coordinates(shapes) > 1).any())
    shaking = pd.concat([_shaking(batch, field, has_extent) for batch in in_batches(shapes)], ignore_index=True)
    mapped = shaking.intensity.notna()
    degree = scale_named(field.attrs["scale"]).degree_of(shaking.intensity.fillna(0))
    shaking.insert(0, "degree", pd.Series(degree, dtype="Int64").where(mapped))
    if outside := np.count_nonzero(shapely.is_geometry(shapes) & ~mapped):
        warn(f"{outside:,} of {len(assets):,} assets lie outside the map, and have no value.")
    return beside_own_columns(assets, shaking)


def shaking_at(field: xr.Dataset, lon: Floats, lat: Floats) -> dict[str, Floats]:
    """Each layer at places, exactly as a point among the assets would have it."""
    names = [str(name) for name in field]
    return dict(zip(names, to_five_digits(sample(field, names, lon, lat)), strict=True))


def _shaking(shapes: Shapes, field: xr.Dataset, has_extent: bool) -> pd.DataFrame:
    probes, names = probes_of(shapes, degree_grid(field)), [str(name) for name in field]
    layers = dict(zip(names, sample(field, names, probes.lon, probes.lat), strict=True))
    columns = {}
    for name, values in layers.items():
        columns[name] = to_five_digits(probes.mean(values))
        if has_extent and not name.endswith("_std"):
            columns[f"{name}_max"] = to_five_digits(probes.maximum(values))
    if has_extent:
        columns["share_mapped"] = probes.share_known(layers["intensity"]).round(_SHARE_DECIMALS)
    return pd.DataFrame(columns)


def to_five_digits(values: Floats) -> Floats:
    power = 10 ** (_SIGNIFICANT_DIGITS - np.ceil(np.log10(np.maximum(abs(values), 1e-12))))
    return np.asarray(np.round(values * power) / power)


def beside_own_columns(assets: gpd.GeoDataFrame, shaking: pd.DataFrame) -> gpd.GeoDataFrame:
    """A user's column with the name of one of isomap's, in any case, gains the ending `_input`, as in sites.csv."""
    own = pd.DataFrame(assets.drop(columns=assets.active_geometry_name))
    reserved = {*shaking, "geometry"}
    taken = reserved | {str(name).lower() for name in own}
    for name in [name for name in own if str(name).lower() in reserved]:
        free = f"{name}_input"
        while free.lower() in taken:
            free += "_input"
        taken.add(free.lower())
        own = own.rename(columns={name: free})
    table = own.assign(**{name: column.array for name, column in shaking.items()})
    return gpd.GeoDataFrame(table, geometry=assets.geometry.array)
