"""A result laid on a page, for the picture, the report and the print layout alike."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from isomap.arrays import Floats
from isomap.export.content import MapContent
from isomap.export.layers import LINE_LOOKS
from isomap.export.marks import colours_of, marks_of
from isomap.export.pictures.page import Basemap, Page
from isomap.geo.plane import FlatWorld, LocalPlane, length
from isomap.geo.shapes import gathered, outlines, parts
from isomap.geo.towns import by_prominence, towns_in
from isomap.relations.scales import Scale

_NARROWEST = 0.62
# A wider map than this is drawn on the flat world, since no plane would hold it.
_WIDEST_PLANE_KM = 12_000
# In gaps between labels: the shortest piece of an isoseismal that gets a first label.
_SHORTEST_LABELLED = 2.5
# The same, for a further label.
_SHORTEST_LABELLED_AGAIN = 5


@dataclass(frozen=True, eq=False)
class Scene(Page):
    result: MapContent

    @classmethod
    def of(cls, result: MapContent) -> Self:
        """Framed on the zones."""
        grid, bounds = result.grid, result.grid.bounds
        corners = shapely.get_coordinates(result.zones.geometry.to_numpy())
        plane = result.model.plane if bounds.east - bounds.west > 180 else LocalPlane(*bounds.centre)
        points = plane.to_km(*corners.T)
        if max(bounds.size_km) > _WIDEST_PLANE_KM and np.ptp(points, axis=0).max() > _WIDEST_PLANE_KM:
            points = FlatWorld().to_km(*corners.T)
            return cls(FlatWorld(), shapely.box(*points.min(axis=0), *points.max(axis=0)), result)
        low, high = points.min(axis=0), points.max(axis=0)
        if grid.crs.is_geographic and bounds.east - bounds.west < 30 and not result.field["intensity"].isnull().any():
            # A full grid is a curved trapezoid on the page; keep inside it.
            x, y = (axis[[0, len(axis) // 2, -1]] for axis in (grid.x, grid.y))
            east, north = np.moveaxis(plane.to_km(*grid.to_lonlat(x[None], y[:, None])), -1, 0)
            low, high = np.array([east[:, 0].max(), north[0].max()]), np.array([east[:, -1].min(), north[-1].min()])
        half = np.maximum(high - low, _NARROWEST * (high - low).max()) / 2
        return cls(plane, shapely.box(*((low + high) / 2 - half), *((low + high) / 2 + half)), result)

    def projected(self, layer: gpd.GeoDataFrame) -> dict[int, Geometry]:
        return dict(zip(layer.intensity, self.project(layer.geometry.to_numpy()), strict=True))

    def strokes(self, lines: gpd.GeoDataFrame) -> tuple[Geometry, Geometry]:
        """The solid and the dashed lines. Only the result's own are known to be inferred anywhere."""
        if lines is self.result.lines and (cut := self.result.strokes) is not None:
            pieces, is_inferred = self.project(cut.geometry.to_numpy()), cut.inferred.to_numpy(bool)
            solid, dashed = (shapely.GeometryCollection(list(pieces[which])) for which in (~is_inferred, is_inferred))
            return solid, dashed
        return self.gathered(lines), shapely.GeometryCollection()

    @property
    def extrapolated(self) -> Geometry:
        return self.gathered(self.result.extrapolated)

    def outlines(self, *, over_sites: bool) -> dict[str, Geometry]:
        """Of each layer of lines that lies over the sites, or under them."""
        names = [name for name, look in LINE_LOOKS.items() if look.is_over_sites == over_sites]
        layers = self.result.vectors | {"drawn_isoseismals": self.result.drawn_outlines}
        return {name: gathered(outlines(self.gathered(layers.get(name))), 1) for name in names}

    @property
    def borders(self) -> Geometry:
        return self.ground.borders if self.result.borders else shapely.MultiLineString()

    @cached_property
    def sites(self) -> pd.DataFrame:
        result = self.result
        if result.shown_sites is None:
            return pd.DataFrame(columns=["name", "intensity", "x", "y", "mark", "colour"])
        return sites_on(self, result.shown_sites, result.model.scale, result.palette)

    @cached_property
    def towns(self) -> pd.DataFrame:
        """Large or strongly shaken ones first; none where the map is to show none."""
        if self.result.towns is None:
            return pd.DataFrame(columns=["name", "x", "y"])
        towns, intensity = self._all_towns(), self.result.field["intensity"].to_numpy()
        shaking = self.result.grid.sample(intensity, towns.lon.to_numpy(), towns.lat.to_numpy())
        return towns.iloc[by_prominence(towns, np.nan_to_num(shaking, nan=self.result.legend[0].number - 1))]

    @property
    def epicentre(self) -> Floats | None:
        origin = self.result.model.origin
        return None if origin is None else self.plane.to_km(origin.lon, origin.lat)

    @property
    def epicentres(self) -> Floats:
        """Of a history's earthquakes, as far as they lie in the frame."""
        points = shapely.get_coordinates(self.gathered(self.result.features.get("events")))
        return np.asarray(points[shapely.contains_xy(self.frame, points)])

    def close_up(self) -> "Scene | None":
        """The epicentral zone, if it is too small to read in this frame."""
        zones = self.projected(self.result.zones[-2:])
        if len(zones) < 2 or not self.result.is_one_earthquake:
            return None
        # The highest zone, with the one around it if the highest is a mere speck.
        hearts = [max(parts(zone, 2), key=lambda part: part.area) for zone in zones.values()]
        widths = [2 * shapely.minimum_bounding_radius(heart) for heart in hearts]
        width = widths[1] if widths[1] > widths[0] / 4 else min(widths[0], max(1.5 * widths[1], self.size_km / 25))
        if min(width, widths[1]) > self.size_km / 10:
            return None
        half = max(1.1 * width, self.size_km / 40)
        x, y = hearts[1].centroid.coords[0]
        return _CloseUp(self.plane, shapely.box(x - half, y - half, x + half, y + half), self.result, self)

    def line_labels(self, lines: gpd.GeoDataFrame, gap_km: float) -> list[tuple[str, Floats]]:
        """A place on each long line, the highest first, clear of other labels and, where possible, of sites."""
        left, bottom, right, _ = self.frame.bounds
        scale_bar = shapely.box(left, bottom, left + (right - left) / 4 + gap_km, bottom + 1.4 * gap_km)
        inner = self.frame.buffer(-gap_km / 2).difference(scale_bar)
        taken = [] if self.epicentre is None else [self.epicentre]
        sites = shapely.STRtree(shapely.points(self.sites[["x", "y"]].to_numpy(float)[-5000:]))
        labels = []
        for label, line in zip(lines.label[::-1], self.project(lines.geometry.to_numpy()[::-1]), strict=True):
            pieces = sorted(parts(line.intersection(inner), 1), key=lambda piece: -piece.length)
            for rank, piece in enumerate(pieces[:4]):
                if piece.length < gap_km * (_SHORTEST_LABELLED_AGAIN if rank else _SHORTEST_LABELLED):
                    break
                spots = shapely.line_interpolate_point(piece, np.linspace(0.1, 0.9, 25), normalized=True)
                sites_near = np.bincount(sites.query(spots, "dwithin", gap_km / 3)[0], minlength=len(spots))
                xy = shapely.get_coordinates(spots)
                room = length(xy[:, None] - np.array([*taken, [1e9, 1e9]])).min(axis=1)
                best = int(np.argmax(np.minimum(room / gap_km, 2) - 0.2 * np.minimum(sites_near, 4)))
                if room[best] > 0.8 * gap_km:
                    taken.append(xy[best])
                    labels.append((label, xy[best]))
        return labels

    def _all_towns(self) -> pd.DataFrame:
        return self.in_frame(towns_in(self.bounds))

    def gathered(self, layer: gpd.GeoDataFrame | None) -> Geometry:
        if layer is None:
            return shapely.GeometryCollection()
        return self.project(shapely.GeometryCollection(list(layer.geometry)))


@dataclass(frozen=True, eq=False)
class _CloseUp(Scene):
    """It borrows from the whole map what would take long to read again."""

    whole: Scene

    @cached_property
    def ground(self) -> Basemap:
        return super().ground if self.whole.ground.coast.intersects(self.frame) else self.whole.ground

    def _all_towns(self) -> pd.DataFrame:
        return self.in_frame(self.whole.towns)


def sites_on(page: Page, sites: pd.DataFrame, scale: Scale, palette: str) -> pd.DataFrame:
    """Those in the frame, with `x`, `y`, `mark` and `colour`, in the order of drawing. The index is their position."""
    sites = sites.reset_index(drop=True)
    marks = marks_of(sites, scale)
    table = pd.DataFrame(sites[["name", "intensity", "lon", "lat"]])
    table = table.assign(mark=marks, colour=colours_of(sites, marks, scale, palette))
    return page.in_frame(table).sort_values(["mark", "intensity"], kind="stable")
