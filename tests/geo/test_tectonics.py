"""The weights of the tectonic regions."""

import json

import numpy as np
import pytest
import shapely
from pyproj import Geod

from isomap.errors import InputError
from isomap.geo.tectonics import CREDIT, OUTLINES, tectonics_at

GEOD = Geod(ellps="WGS84")
FILE = json.loads(OUTLINES.read_bytes())
AREAS = {each["properties"]["name"]: shapely.geometry.shape(each["geometry"]) for each in FILE["features"]}


@pytest.mark.parametrize(
    ("lon", "lat", "expected"),
    [
        pytest.param(-77.93, 37.94, (0, 1, 0, 0), id="Virginia"),
        pytest.param(282.07, 37.94, (0, 1, 0, 0), id="Virginia, counted eastwards"),
        pytest.param(70.23, 23.42, (0, 1, 0, 0), id="Bhuj"),
        pytest.param(7.6, 47.55, (0, 1, 0, 1), id="Basel"),
        pytest.param(31.144, 29.778, (1, 0, 0, 0), id="Cairo"),
        pytest.param(-9.1, 38.7, (1, 0, 0, 1), id="Lisbon"),
        pytest.param(142.37, 38.3, (0, 0, 1, 0), id="Tohoku"),
        pytest.param(-155.3, 19.4, (1, 0, 0, 0), id="Hawaii, which is volcanic"),
        pytest.param(0, 90, (0, 1, 0, 0), id="North Pole"),
        pytest.param(180, -90, (0, 1, 0, 0), id="South Pole"),
        pytest.param(180, 0, (0, 1, 0, 0), id="on the cut"),
        pytest.param(-179.999, -64, (1, 0, 0, 0), id="on a sliver of the USGS's outlines"),
        pytest.param(-63, -38, (0, 0.5, 0.5, 0), id="where two overlap"),
    ],
)
def test_places_far_from_a_boundary(lon, lat, expected):
    assert tectonics_at(lon, lat) == expected


def test_near_a_boundary_the_weights_are_shakemaps_but_for_its_distances():
    """It takes a degree of longitude for 111 km, so a true distance is shorter by up to the cosine of the latitude."""
    for lon, lat, other, shakemap_km in ((6.0833, 45.9167, "active", 18.8), (25.1558, -22.6784, "stable", 27.9)):
        weight = getattr(tectonics_at(lon, lat), other)
        km = 50 * (1 - weight / (1 - weight))
        assert shakemap_km * np.cos(np.radians(lat)) - 0.3 < km < shakemap_km + 0.3


def geodesic_score(area, lon, lat):
    if area.intersects(shapely.Point(lon, lat)):
        return 1
    near = area.boundary.intersection(shapely.box(-180, lat - 0.6, 180, lat + 0.6))
    x, y = shapely.get_coordinates(near.segmentize(0.004)).T
    metres = GEOD.inv(np.full_like(x, lon), np.full_like(y, lat), x, y)[2]
    return max(0, 1 - np.min(metres, initial=np.inf) / 50_000)


@pytest.mark.parametrize(
    ("lon", "lat"), [(6.0833, 45.9167), (25.1558, -22.6784), (179.9, 50.2), (-179.9, -37.6), (60, 87.9), (179.9, -70.2)]
)
def test_distances_are_geodesics(lon, lat):
    scores = np.array([geodesic_score(AREAS[name], lon, lat) for name in ("active", "stable", "subduction")])
    assert np.count_nonzero(scores) > 1
    assert tectonics_at(lon, lat)[:3] == pytest.approx(scores / scores.sum(), abs=2e-4)


def test_europe_is_a_half_on_its_outline():
    for lon, lat in shapely.get_coordinates(AREAS["europe"].segmentize(5))[::15]:
        assert tectonics_at(lon, lat).europe == pytest.approx(0.5, abs=1e-3)


@pytest.mark.parametrize(
    ("lon", "lat", "azimuth"),
    [
        pytest.param(6.0833, 45.9167, 120, id="the Alps"),
        pytest.param(180, 50.4, 60, id="the Aleutians, across 180"),
        pytest.param(180, -15.7, 100, id="Fiji, across 180"),
        pytest.param(180, -37.4, 0, id="along 180"),
        pytest.param(180, -70, 45, id="the Ross Sea, across 180"),
        pytest.param(176.6, -33.6, 90, id="an overlap"),
        pytest.param(60, 87.7, 0, id="near the pole"),
        pytest.param(*shapely.get_coordinates(AREAS["europe"])[0], 45, id="out of Europe"),
    ],
)
def test_no_weight_jumps_along_a_line_across_a_boundary(lon, lat, azimuth):
    """A score changes by at most 1 in 50 km, and the sum of the scores is at least 1. So a weight does, nearly."""
    step_km = 2
    metres = 1000 * np.arange(-70, 70, step_km)
    lons, lats, _ = GEOD.fwd(*(np.full(len(metres), value) for value in (lon, lat, azimuth)), metres)
    weights = np.array([tectonics_at(*place) for place in zip(lons, lats, strict=True)])
    assert weights[:, :3].sum(axis=1) == pytest.approx(1) and weights.min() >= 0
    assert np.ptp(weights, axis=0).max() > 0.3
    assert np.abs(np.diff(weights, axis=0)).max() <= 2 * step_km / 50


def test_the_two_sides_of_180_degrees_agree():
    for lat in np.arange(-89.5, 90, 1.3):
        assert tectonics_at(179.999999, lat) == pytest.approx(tectonics_at(-179.999999, lat), abs=1e-4)


def test_the_outlines_cover_the_world_and_carry_their_credit():
    covered = shapely.union_all([AREAS[name] for name in ("active", "stable", "subduction")])
    assert shapely.box(-180, -90, 180, 90).difference(covered).buffer(-0.005).is_empty
    assert FILE["credit"] == CREDIT


@pytest.mark.parametrize(("lon", "lat"), [(0, 91), (400, 0), (np.nan, 0)])
def test_a_place_off_the_earth_is_refused(lon, lat):
    with pytest.raises(InputError, match="itude"):
        tectonics_at(lon, lat)
