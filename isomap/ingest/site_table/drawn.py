"""Rows that are drawn isoseismals, and not sites."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS, Transformer

from isomap.arrays import Bools, Floats
from isomap.errors import InputError, choose, warn
from isomap.geo.plane import WGS84, LocalPlane, wrap_longitude
from isomap.geo.shapes import moved, parts, valid_area
from isomap.ingest.cells import mapped, tidy
from isomap.ingest.site_table.content.shapes import Kind, Shapes, kind_of_lines, kind_of_polygons
from isomap.ingest.site_table.evidence import BOUNDS
from isomap.ingest.table import Table
from isomap.sites.columns import AT_LEAST, DRAWN
from isomap.sites.status import Status

# While the files are being read: a drawn row's geometry, in degrees.
SHAPE = "shape"
_KINDS = {"sites": Kind.SITES, "isoseismals": Kind.ISOSEISMALS}
_LINE = 1
_POLYGON = 2
# Beside drawn lines, so few polygons are the isoseismals that could be closed.
_FEW_POLYGONS = 12


def with_drawn(
    table: Table, rows: pd.DataFrame, roles: Mapping[str, str], crs: CRS | None, choice: str | None
) -> tuple[Table, pd.DataFrame]:
    """The table with a point on each line and drawn polygon, and the rows with `drawn` and their shapes."""
    given = None if choice is None else choose("value of --shapes", choice, _KINDS)
    if table.shapes is None or table.points is None or "lon" in roles:
        if given != Kind.SITES and _marked_as_drawn(table).any():
            raise InputError(
                "its rows were drawn isoseismals, but their shapes are not in it. "
                "Give the file that held them, or --shapes sites to take each as a point."
            )
        return table, rows
    dimensions = shapely.get_dimensions(table.shapes)
    # "VIII or more" is just what the isoseismal of VIII encloses.
    degrees = rows.intensity.fillna(rows[AT_LEAST].where(rows.status == Status.BOUND)).to_numpy(float)
    graded = (dimensions >= _LINE) & np.isfinite(degrees)
    drawn = graded & (given == Kind.ISOSEISMALS) if given else _recognised(table, degrees, graded, crs)
    points = table.points.copy()
    lines = graded & (dimensions == _LINE)
    points[lines] = _coordinates(shapely.point_on_surface(table.shapes[lines]))
    if drawn.any():
        shapes = table.shapes[drawn] if crs and crs.is_projected else _joined_across_180(table.shapes[drawn])
        shapes = np.array([_mended(shape) for shape in shapes], dtype=object)
        points[drawn] = _points_on(shapes, degrees[drawn])
        rows = rows.assign(**{DRAWN: drawn, SHAPE: pd.Series(_in_degrees(shapes, crs), rows.index[drawn], object)})
        rows.loc[drawn, "intensity"], rows.loc[drawn, "status"] = degrees[drawn], Status.USED.value
        # The centre of a zone that is only "felt" is no place where it was.
        rows.loc[dimensions >= _LINE, BOUNDS] = np.nan
    return replace(table, points=points), rows


def _marked_as_drawn(table: Table) -> Bools:
    if not {DRAWN, "intensity_text"} <= set(table.cells):
        return np.zeros(len(table.cells), dtype=bool)
    return np.asarray(mapped(table.cells[DRAWN], lambda cell: tidy(cell).lower() in ("true", "1")), bool)


def _recognised(table: Table, degrees: Floats, graded: Bools, crs: CRS | None) -> Bools:
    """The drawn rows. The reading is announced, unless isomap wrote the file or the shapes are plainly sites."""
    names = set(table.cells)
    if {"intensity", "label", "scale"} <= names and names & {"level", "area_km2"}:
        return graded
    drawn = graded & _marked_as_drawn(table)
    if drawn.any() or not graded.any():
        return drawn
    shapes = _on_a_plane(np.asarray(table.shapes), crs)
    lines, polygons = (graded & (shapely.get_dimensions(shapes) == dimension) for dimension in (_LINE, _POLYGON))
    of_lines = kind_of_lines(shapes[lines], degrees[lines]) if lines.any() else Kind.SITES
    if not polygons.any() or (of_lines == Kind.ISOSEISMALS and polygons.sum() <= _FEW_POLYGONS):
        of_polygons = of_lines
    else:
        west, south, east, north = shapely.total_bounds(shapes[np.isfinite(degrees)])
        of_polygons = kind_of_polygons(shapes[polygons], degrees[polygons], np.hypot(east - west, north - south))
    for chosen, noun, kind in ((lines, "lines", of_lines), (polygons, "polygons", of_polygons)):
        if chosen.any() and kind == Kind.ISOSEISMALS:
            drawn |= chosen
            warn(
                f"{chosen.sum():,} {noun} were read as drawn isoseismals. "
                "--shapes isoseismals confirms that, and --shapes sites makes each one a site."
            )
        elif chosen.any() and kind == Kind.PERHAPS_SITES:
            warn(
                f"{chosen.sum():,} {noun} were read as one site each, but they may be drawn isoseismals. "
                "Settle it with --shapes sites or --shapes isoseismals."
            )
    return drawn


def _on_a_plane(shapes: Shapes, crs: CRS | None) -> Shapes:
    """Only shapes and relative sizes matter, so degrees serve once they are joined across 180 and evened out."""
    lon, lat = shapely.get_coordinates(shapes).T
    if (crs is not None and crs.is_projected) or abs(lat).max() > 90:
        return shapes
    middle = LocalPlane.around(lon, lat)
    narrowing = np.cos(np.radians(middle.lat))
    return np.asarray(moved(shapes, lambda x, y: (wrap_longitude(x, middle.lon) * narrowing, y)))


def _mended(shape: shapely.Geometry) -> shapely.Geometry:
    """Flat, valid, and all polygons or all lines."""
    shape = shapely.force_2d(shape)
    if shape.geom_type == "GeometryCollection":
        polygons = parts(shape, _POLYGON)
        shape = shapely.MultiPolygon(polygons) if polygons else shapely.MultiLineString(parts(shape, _LINE))
    return valid_area(shape) if shapely.get_dimensions(shape) == _POLYGON else shape


def _points_on(shapes: Shapes, degrees: Floats) -> Floats:
    """Where polygons are stacked, a point that no higher one covers."""
    points, is_polygon = shapely.point_on_surface(shapes), shapely.get_dimensions(shapes) == _POLYGON
    cover, covered = shapely.STRtree(points).query(shapes, predicate="intersects")
    is_hidden = is_polygon[cover] & is_polygon[covered] & (degrees[cover] > degrees[covered])
    tree = shapely.STRtree(shapes)
    for row in np.unique(covered[is_hidden]):
        near = tree.query(shapes[row])
        higher = near[is_polygon[near] & (degrees[near] > degrees[row])]
        if not (bare := shapely.difference(shapes[row], shapely.union_all(shapes[higher]))).is_empty:
            points[row] = bare.point_on_surface()
    return _coordinates(points)


def _coordinates(points: Shapes) -> Floats:
    return np.asarray(shapely.bounds(points)[:, :2])


def _in_degrees(shapes: Shapes, crs: CRS | None) -> Shapes:
    if crs in (None, WGS84):
        return shapes
    return _joined_across_180(moved(shapes, Transformer.from_crs(crs, WGS84, always_xy=True).transform))


def _joined_across_180(shapes: Shapes) -> Shapes:
    """A ring that steps from 179 to -179 would otherwise run round the globe."""
    lon = shapely.get_coordinates(shapes)[:, 0]
    is_astride = lon.min() < 0 < lon.max() and (abs(lon) > 90).all() and (abs(lon) <= 180).all()
    return np.asarray(moved(shapes, lambda x, y: (wrap_longitude(x, 180), y)) if is_astride else shapes)
