import numpy as np
import pandas as pd
import pytest
import shapely

import isomap
from isomap.contour.extrapolation import mark_extrapolation
from isomap.field.dataset import with_layer
from isomap.geo.plane import LocalPlane, length
from isomap.geo.shapes import length_km
from tests.support import field_of, lonlat, shared, sites_km

EAST, WEST = shapely.Point(lonlat(50, 0)), shapely.Point(lonlat(-50, 0))


@pytest.fixture(scope="module")
def cone():
    """A degree lower every 20 km from 22 E, 39 N."""
    flat = field_of(np.zeros((101, 101)), 21, 38, 0.02)
    distance = length(LocalPlane(22, 39).to_km(flat.lon.values[None], flat.lat.values[:, None]))
    field = field_of(np.clip(8.5 - distance / 20, 4, 8.4), 21, 38, 0.02)
    return field, isomap.isoseismals(field), isomap.isoseismal_lines(field)


def lattice(west, spacing):
    return sites_km([(x, y, 5) for x in np.arange(west, 121, spacing) for y in np.arange(-120, 121, spacing)])


def faded(marked):
    return marked.extrapolated.union_all()


def test_lines_are_dashed_on_the_side_that_has_no_sites(cone):
    marked = mark_extrapolation(*cone, lattice(0, 10), (22, 39))
    assert faded(marked).contains(WEST) and not faded(marked).contains(EAST)
    # On the ring of 60 km a site reaches hypot(10, 9) km; the arc beyond that is inferred.
    arc = 2 * 60 * np.arccos(np.hypot(10, 9) / 60)
    assert marked.lines.set_index("label").inferred_km["VI"] == pytest.approx(arc, rel=0.03)
    inferred = marked.strokes[marked.strokes.inferred]
    assert inferred.total_bounds[2] < 22 and inferred.count_geometries().eq(1).all()


def test_the_rows_and_shapes_stay_and_the_strokes_add_up_to_them(cone):
    _, zones, lines = cone
    marked = mark_extrapolation(*cone, lattice(0, 10), (22, 39))
    pd.testing.assert_frame_equal(marked.zones.drop(columns="extrapolated_km2"), zones)
    pd.testing.assert_frame_equal(marked.lines.drop(columns="inferred_km"), lines)
    summed = marked.strokes.geometry.map(length_km).groupby(marked.strokes.intensity).sum()
    np.testing.assert_allclose(summed, lines.geometry.map(length_km), rtol=1e-6)


def test_sites_all_round_hold_the_ground_between_them_unless_the_field_is_unsure(cone):
    field, *contours = cone
    sparse = lattice(-120, 30)
    assert mark_extrapolation(field, *contours, sparse, (22, 39)).extrapolated.empty
    unsure = with_layer(field, "intensity_std", np.ones(field.intensity.shape), "", "1")
    assert faded(mark_extrapolation(unsure, *contours, sparse, (22, 39))).contains(shapely.Point(lonlat(15, 15)))


@pytest.mark.parametrize(
    ("gave", "status", "holds"),
    [
        ("recording", "instrument", True),
        ("upper bound", "not felt", True),
        ("upper bound", "bound", False),
        ("lower bound", "felt without a degree", False),
        ("", "not felt", False),
    ],
)
def test_which_evidence_holds_a_line(cone, gave, status, holds):
    sites = lattice(-120, 20)
    west = sites.lon < 21.99
    sites = sites.assign(evidence=np.where(west, gave, "degree"), status=np.where(west, status, "used"))
    marked = mark_extrapolation(*cone, sites, (22, 39))
    assert faded(marked).contains(WEST) != holds


def test_sites_on_one_line_hold_only_their_surroundings(cone):
    marked = mark_extrapolation(*cone, sites_km([(0, y, 5) for y in (0, 20, 40)]), (22, 39))
    assert faded(marked).contains(EAST) and not faded(marked).contains(shapely.Point(22, 39))


@pytest.mark.parametrize(
    ("event", "beyond", "held"), [("java1867", (110.3, -8.4), (110.4, -7.8)), ("kozani1995", (20.3, 40.3), (22, 39.6))]
)
def test_the_sea_off_java_and_albania_are_extrapolated(event, beyond, held):
    result = isomap.make_map(shared("data", "events", f"{event}.csv"), method="kriging", resolution=6, towns=False)
    assert shapely.contains_xy(result.extrapolated.union_all(), [beyond, held]).tolist() == [True, False]
