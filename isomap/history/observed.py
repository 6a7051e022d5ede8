"""What was observed at each place in one earthquake."""

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from isomap.geo.plane import geocentric_km, wrap_longitude
from isomap.impact.probes import Shapes

_A_MILLIMETRE = 1e-6


class SiteFinder:
    """A point takes the nearest site, and the median of several there. A polygon takes the highest site in it.

    Either way a site with a degree comes before one with none, such as "felt".
    """

    def __init__(self, shapes: Shapes, within_km: float) -> None:
        self._within_km = within_km
        is_area = shapely.get_dimensions(shapes) == 2
        self._areas = shapely.STRtree(np.where(is_area, shapes, np.array(None)))
        corners, self._owner = shapely.get_coordinates(np.where(is_area, np.array(None), shapes), return_index=True)
        self._corners = KDTree(geocentric_km(*corners.T))

    def observed(self, sites: pd.DataFrame) -> pd.DataFrame:
        """By the position of the place."""
        lon, lat, intensity = (sites[name].to_numpy(float) for name in ("lon", "lat", "intensity"))
        inside, area = self._areas.query(shapely.points(wrap_longitude(lon), lat), predicate="intersects")
        order = np.lexsort([-intensity[inside], area])
        highest = order[np.unique(area[order], return_index=True)[1]]

        others = KDTree(geocentric_km(lon, lat))
        pairs = self._corners.sparse_distance_matrix(others, self._within_km + _A_MILLIMETRE, output_type="ndarray")
        near, point, km = pairs["j"], self._owner[pairs["i"]], pairs["v"].round(2)
        rank = km + 2 * (self._within_km + 1) * np.isnan(intensity[near])
        order = np.lexsort([intensity[near], rank, point])
        _, first, of_point = np.unique(point[order], return_index=True, return_inverse=True)
        equally_near = np.bincount(of_point, rank[order] == rank[order][first][of_point]).astype(int)
        median = order[first + equally_near // 2]

        found = sites.iloc[np.append(inside[highest], near[median])]
        columns = {"observed": found.intensity, "observed_status": found.status, "observed_site": found["name"]}
        table = {name: column.to_numpy() for name, column in columns.items()}
        table["observed_km"] = np.append(np.zeros(len(highest)), km[median])
        return pd.DataFrame(table, np.append(area[highest], point[median]))
