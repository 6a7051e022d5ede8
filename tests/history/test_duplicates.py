"""Which maps are of one earthquake, and the region that holds them all."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isomap.dates import Date
from isomap.errors import collect_warnings
from isomap.geo.grid import Bounds
from isomap.history.earthquakes import Earthquake, in_period, warn_of_scenarios, without_duplicates
from isomap.relations.scales import SCALES


def earthquake(name, time, magnitude=6.3, lon=22.0, is_scenario=False):
    grid = {"scale": SCALES["mmi"], "bounds": Bounds(21, 38, 23, 40), "resolution_km": 1}
    kind = {"is_scenario": is_scenario, "is_predicted": is_scenario, "sites_used": 5, "site_std": 0.5}
    return Earthquake(name, None, Date.parse(time), lon, 39, magnitude, data=name, **grid, **kind)


@pytest.mark.parametrize(
    ("first", "second", "magnitude", "outcome"),
    [
        ("1577", "1577", 5.3, "two"),
        ("1577", "1577", 6.7, "doubt"),
        ("1577-03", "1577-03", 6.7, "doubt"),
        ("1577-01-01T00:00:00Z", "1577-01-01T00:00:00Z", 5.3, "two"),
        ("1577-01-01T00:00:00Z", "1577-01-01T00:00:00Z", 6.7, "doubt"),
        ("1577-03-02T00:00:00Z", "1577-03-02T00:00:00Z", 5.3, "two"),
        ("1577-03-02T00:00:00Z", "1577-03-02T10:00:00Z", 6.7, "one"),
        ("1899-09-21T08", "1899-09-21T08:40:10Z", 6.7, "one"),
        ("1899-09-21T08", "1899-09-21T08:40:10Z", 5.3, "two"),
        ("1899-09-21T08", "1899-09-21T09", 6.7, "two"),
        ("1899-09-21T08:40", "1899-09-21T08:40:55", 6.7, "one"),
        ("1995-05-13T23:59:55Z", "1995-05-14T00:00:05Z", 6.7, "one"),
        ("1995-12-31T23:59:55Z", "1996-01-01T00:00:05Z", 6.7, "one"),
        ("1400-02-29T23:59:55Z", "1400-03-01T00:00:05Z", 6.7, "one"),
        ("1995-05-13T23:59:55Z", "1995-05-14T02:00:05+02:00", 6.7, "one"),
        ("1995-05-13T23:59:00Z", "1995-05-14T00:00:05Z", 6.7, "two"),
        ("1995-05-13T10:00:05Z", "1995-05-14T10:00:05Z", 6.7, "two"),
    ],
)
def test_two_origins_are_one_earthquake_or_two_in_either_order(first, second, magnitude, outcome):
    pair = [earthquake("a", first, 6.8), earthquake("b", second, magnitude, lon=22.05)]
    for order in (pair, pair[::-1]):
        with collect_warnings() as warnings:
            kept = without_duplicates(order, keep=False)
        assert (len(kept), len(warnings)) == {"one": (1, 1), "two": (2, 0), "doubt": (2, 1)}[outcome]


def test_a_julian_leap_day_is_in_its_month():
    february = Date.parse("1400-02")
    assert len(in_period([earthquake("a", "1400-02-29"), earthquake("b", "1400-03-01")], february, february)) == 1


@pytest.mark.parametrize(("kinds", "count"), [((True, True), 0), ((False, False), 0), ((True, False), 1)])
def test_only_a_scenario_among_real_earthquakes_is_warned_of(kinds, count):
    with collect_warnings() as warnings:
        warn_of_scenarios([earthquake("a", "1800", is_scenario=kind) for kind in kinds])
    assert len(warnings) == count


@given(st.lists(st.integers(-180, 179), min_size=1, max_size=6))
def test_maps_anywhere_in_the_world_have_a_region_that_holds_them(wests):
    whole = Bounds.spanning([Bounds(west, 0, west + 4, 1) for west in wests])
    assert -180 <= whole.west < whole.east <= 360
    assert whole.holds(np.add.outer(wests, [0, 2, 4]), np.array(0.5)).all()
