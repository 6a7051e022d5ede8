"""Sources as catalogues and agencies write them. Nothing of one is lost in silence."""

import pytest

import isomap
from tests.support import CASES

SOURCES = CASES / "sources"


@pytest.mark.parametrize("name", ["focal_depth.csv", "magnitude_mw.csv"])
def test_usual_headings(name):
    origin = isomap.read_origin(SOURCES / name)
    assert (origin.depth_km, origin.magnitude) == (120, 6.6)


@pytest.mark.parametrize(
    "table",
    ["Longitudine,Latitudine,DEP,Mw\n-71.7,-33,120,6.6\n", "lon,lat,depth (m),mag\n71.7W,33.0S,120000,6.6\n"],
)
def test_other_spellings(write, table):
    origin = isomap.read_origin(write(table))
    assert (origin.lon, origin.lat, origin.depth_km, origin.magnitude) == (-71.7, -33, 120, 6.6)


def test_what_a_table_lacks_is_said(write):
    with pytest.warns(isomap.IsomapWarning, match="depth"):
        assert isomap.read_origin(write("lon,lat,down,mag\n22,39,120,6.6\n")).depth_km is None


def test_a_negative_depth():
    with pytest.warns(isomap.IsomapWarning, match="-120"):
        assert isomap.read_origin(SOURCES / "negative_depth.csv").depth_km == 120


def test_a_local_time():
    assert isomap.read_origin(SOURCES / "local_time_grid.xml").time == "2031-03-04T20:08:09Z"


def test_a_fault_with_a_header():
    assert isomap.read_origin(SOURCES / "fault_with_header.txt").rupture is not None


@pytest.mark.parametrize(
    ("name", "words"),
    [("fault_trace.txt", "trace"), ("fault_comments_only.txt", "comments"), ("subfault_table.csv", "sub")],
)
def test_refused_for_the_true_reason(name, words):
    with pytest.raises(isomap.InputError, match=f"{name}: .*{words}"):
        isomap.read_origin(SOURCES / name)
