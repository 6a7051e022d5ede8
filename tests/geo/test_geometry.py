import numpy as np
import pytest
import shapely
from pyproj import Proj

import isomap
from isomap.geo.coastline import land
from isomap.geo.grid import Bounds, Grid
from isomap.geo.origin import Rupture
from isomap.geo.plane import LocalPlane, circle
from isomap.geo.shapes import area_km2


@pytest.mark.parametrize("centre", [(0, 0), (22, 39), (179.9, -17), (15, 78), (-60, -89)])
@pytest.mark.parametrize(("radius_km", "tolerance_km"), [(200, 1e-4), (2000, 0.1)])
def test_the_plane_is_proj_s_azimuthal_equidistant(centre, radius_km, tolerance_km):
    points = circle(radius_km)
    lon, lat = Proj(proj="aeqd", lon_0=centre[0], lat_0=centre[1], ellps="WGS84", units="km")(*points.T, inverse=True)
    np.testing.assert_allclose(LocalPlane(*centre).to_km(lon, lat), points, atol=tolerance_km)
    np.testing.assert_allclose(LocalPlane(*centre).to_lonlat(points)[1], lat, atol=1e-9)


@pytest.mark.parametrize("given", [(179, -18, -179, -16), (179, -18, 181, -16), (-181, -18, -179, -16)])
def test_bounds_across_180_in_any_spelling(given):
    assert Bounds.checked(given) == (179, -18, 181, -16)


@pytest.mark.parametrize("given", [(23, 38, 22, 39), (22, 39, 23, 38), (22, 38, 23, 95), (np.nan, 1, 2, 3), (1, 2, 3)])
def test_impossible_bounds_are_refused(given):
    with pytest.raises(isomap.InputError, match="bound"):
        Bounds.checked(given)


def test_cells_are_square_on_the_ground_at_high_latitude():
    grid = Grid.over(Bounds(10, 77, 20, 79), 2)
    steps = LocalPlane(15, 78).to_km([15 + grid.step[0], 15], [78, 78 + grid.step[1]])
    np.testing.assert_allclose(np.hypot(*steps.T), 2, rtol=0.02)


def test_lefkada_has_its_known_area():
    (island,) = [
        part for part in land(Bounds(20.4, 38.5, 20.9, 38.9)).geoms if part.contains(shapely.Point(20.65, 38.7))
    ]
    assert area_km2(island) == pytest.approx(300, rel=0.07)


def test_land_runs_on_across_180():
    taveuni = land(Bounds(179.5, -17.2, 180.5, -16.5))
    assert shapely.contains_xy(taveuni, [179.97, 180.07, 180.4], [-16.9, -16.8, -17.1]).tolist() == [True, True, False]


def test_distances_to_a_dipping_rectangle():
    plane = LocalPlane(22, 39)
    # Strike north, dipping 45 degrees east, from the surface at x = -10 to 20 km depth at x = 10.
    rupture = Rupture.rectangle(plane, 10, 0, 45, 40, 20 * np.sqrt(2))
    points = np.array([[-10, 0], [-15, 0], [0, 0], [-10, 23], [60, 0]], dtype=float)
    np.testing.assert_allclose(
        rupture.distance_km(plane, points), [0, 5, 10 / np.sqrt(2), 3, np.hypot(50, 20)], atol=1e-3
    )
    np.testing.assert_allclose(rupture.distance_km(plane, points, horizontal=True), [0, 5, 0, 3, 50], atol=1e-3)


def test_distance_to_a_skewed_quadrilateral_matches_brute_force():
    plane, quad = LocalPlane(22, 39), np.array([[0, 0, 1], [30, 0, 1], [24, 12, 13], [9, 12, 13]], dtype=float)
    rupture = Rupture(np.column_stack([*plane.to_lonlat(quad[:, :2]), quad[:, 2]])[None])
    u, v = np.mgrid[0:1:200j, 0:1:200j].reshape(2, -1, 1)
    surface = (1 - v) * ((1 - u) * quad[0] + u * quad[1]) + v * ((1 - u) * quad[3] + u * quad[2])
    points = np.random.default_rng(0).uniform(-20, 50, (40, 2))
    expected = [np.linalg.norm(surface - [*point, 0], axis=1).min() for point in points]
    np.testing.assert_allclose(rupture.distance_km(plane, points), expected, atol=0.02)


def test_a_crs_that_tears_the_region_is_refused():
    fiji = Bounds(179, -18, 181, -16)
    assert Grid.over(fiji, 10, "EPSG:3832").shape == (24, 23)
    with pytest.raises(isomap.InputError, match="in one piece"):
        Grid.over(fiji, 10, "EPSG:3857")
