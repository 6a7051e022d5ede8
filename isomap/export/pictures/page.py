"""A flat page in km, and the geography that falls on it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from isomap.arrays import Floats
from isomap.geo.coastline import borders, detail_for, land
from isomap.geo.grid import Bounds
from isomap.geo.plane import FlatWorld, LocalPlane
from isomap.geo.shapes import gathered, outlines, parts
from isomap.geo.towns import towns_in

# The geography runs on past the frame by this share of its size.
_MARGIN = 0.1
# Longer edges are bent to follow the projection.
_LONGEST_EDGE_DEG = 0.25
# Two metres: wider than the slit that GSHHG leaves along 180 degrees.
_SLIT_DEG = 2e-5
# Over a map narrower than this, the places of the pixels are interpolated.
_SMOOTH_WIDTH_DEG = 60
# The number of exact places along a side.
_EXACT = 43


class Basemap(NamedTuple):
    land: Geometry
    water: Geometry
    coast: Geometry
    borders: Geometry


@dataclass(frozen=True, eq=False)
class Page:
    plane: LocalPlane
    frame: shapely.Polygon

    @property
    def size_km(self) -> float:
        left, bottom, right, top = self.frame.bounds
        return float(max(right - left, top - bottom))

    @property
    def is_true_to_scale(self) -> bool:
        return not isinstance(self.plane, FlatWorld)

    @cached_property
    def bounds(self) -> Bounds:
        return self._bounds_of(self.frame)

    def project(self, geometry: Geometry) -> Geometry:
        bent = shapely.segmentize(geometry, _LONGEST_EDGE_DEG)
        return shapely.transform(bent, lambda lonlat: self.plane.to_km(*lonlat.T))

    @cached_property
    def ground_in_degrees(self) -> Basemap:
        region = self._bounds_of(self.frame.buffer(_MARGIN * self.size_km, join_style="mitre"))
        detail = detail_for(self.size_km)
        dry = land(region, detail)
        if region.west < 180 < region.east:
            dry = dry.union(
                dry.intersection(shapely.box(180 - _SLIT_DEG, -90, 180 + _SLIT_DEG, 90)).buffer(_SLIT_DEG, 1)
            )
        box = shapely.box(*region)
        shore = gathered(outlines(dry), 1)
        # Where the region's edge cuts the land there is no coast.
        coast = shapely.clip_by_rect(shore, *box.buffer(-_SLIT_DEG).bounds)
        return Basemap(dry, box.segmentize(_LONGEST_EDGE_DEG).difference(dry), coast, borders(region, detail))

    @cached_property
    def ground(self) -> Basemap:
        land, water, coast, borders = self.ground_in_degrees
        return Basemap(self._project_area(land), self._project_area(water), self.project(coast), self.project(borders))

    def _project_area(self, area: Geometry) -> Geometry:
        """Ring by ring, since GEOS would test a bent polygon's validity, which takes longer than all the rest."""
        rings, polygon = shapely.get_rings(np.array(parts(area, 2), dtype=object), return_index=True)
        return gathered(shapely.polygons(self.project(rings), indices=polygon) if len(rings) else [], 2)

    @cached_property
    def towns(self) -> pd.DataFrame:
        """Those in the frame, with `x` and `y`, the worthiest of a name first."""
        return self.in_frame(towns_in(self.bounds))

    def load_geography(self) -> None:
        """Before a fork, so that both processes need not."""
        _ = self.ground, self.towns

    def in_frame(self, places: pd.DataFrame) -> pd.DataFrame:
        """From `lon` and `lat`, with `x` and `y` added."""
        x, y = self.plane.to_km(places.lon.to_numpy(float), places.lat.to_numpy(float)).T
        return places.assign(x=x, y=y)[shapely.contains_xy(self.frame, x, y)]

    def places_of_pixels(self, pixels: int) -> tuple[Floats, Floats]:
        """The longitudes and latitudes of an image that fills the frame, with so many pixels a side, from the top."""
        left, bottom, right, top = self.frame.bounds
        count = _EXACT if self.bounds.east - self.bounds.west < _SMOOTH_WIDTH_DEG else pixels
        wanted, exact = (np.linspace(0.5, pixels - 0.5, number) / pixels for number in (pixels, count))
        points = np.stack(np.meshgrid(left + exact * (right - left), top - exact * (top - bottom)), axis=-1)
        lon, lat = self.plane.to_lonlat(points)
        if count == pixels:
            return lon, lat
        weights = np.column_stack([np.interp(wanted, exact, one_hot) for one_hot in np.eye(count)])
        return weights @ np.unwrap(lon, period=360) @ weights.T, weights @ lat @ weights.T

    def _bounds_of(self, box: shapely.Polygon) -> Bounds:
        if self.is_true_to_scale:
            return Bounds.enclosing(box, self.plane)
        lon, lat = self.plane.to_lonlat(np.reshape(box.bounds, (2, 2)))
        (west, east), (south, north) = np.clip(lon, -180, 180).tolist(), np.clip(lat, -90, 90).tolist()
        return Bounds(west, south, east, north)
