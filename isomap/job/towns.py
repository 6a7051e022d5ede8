"""The shaking at each town of a finished field."""

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr
from scipy.spatial import KDTree

from isomap.arrays import Floats
from isomap.field.dataset import grid_of
from isomap.geo.plane import WGS84, geocentric_km
from isomap.geo.towns import CREDIT, by_prominence, towns_in
from isomap.impact.assets import shaking_at
from isomap.relations.scales import Scale


def shaken_towns(field: xr.Dataset, scale: Scale, extrapolated: gpd.GeoDataFrame | None) -> gpd.GeoDataFrame:
    """The towns on the map, the most shaken first, each with what every raster holds there."""
    towns = towns_in(grid_of(field).bounds)
    amounts = field.drop_vars([name for name, layer in field.items() if "flag_values" in layer.attrs])
    shaking = shaking_at(amounts, towns.lon.to_numpy(), towns.lat.to_numpy())
    ranked = by_prominence(towns, shaking["intensity"])
    towns = towns.assign(degree=scale.degree_of(np.nan_to_num(shaking["intensity"])), **shaking)
    towns = towns.iloc[ranked].dropna(subset="intensity")
    table = towns.drop(columns=["lon", "lat"])
    table["isolation_km"] = _isolation_km(towns.lon.to_numpy(), towns.lat.to_numpy()).round(1)
    if extrapolated is not None:
        inside_each = [shapely.intersects_xy(part, towns.lon, towns.lat) for part in extrapolated.geometry]
        table["extrapolated"] = np.any([np.zeros(len(towns), dtype=bool), *inside_each], axis=0)
    table["source"] = CREDIT
    frame = gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(towns.lon, towns.lat), crs=WGS84)
    return frame.sort_values("intensity", ascending=False, kind="stable", ignore_index=True)


def _isolation_km(lon: Floats, lat: Floats) -> Floats:
    """From each town to the nearest that comes before it. At any scale, QGIS names those that stand alone."""
    points = geocentric_km(lon, lat)
    distances, tree = np.full(len(points), np.nan), KDTree(points)
    waiting, neighbours = np.arange(1, len(points)), 2
    while len(waiting):
        chords, nearest = tree.query(points[waiting], neighbours)
        to_larger = np.where(nearest < waiting[:, None], chords, np.inf).min(axis=1)
        distances[waiting] = to_larger
        waiting, neighbours = waiting[np.isinf(to_larger)], 4 * neighbours
    return distances
