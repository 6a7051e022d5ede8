"""Inputs that contradict each other get a warning that names what to check, and sound ones get none."""

import pytest

import isomap
from isomap.errors import collect_warnings
from tests.support import CASES, shared

MOTIONS = CASES / "motions"


def warnings_of(files, origin=None):
    with collect_warnings() as said:
        isomap.fit(isomap.read_sites(files), origin=origin).predict_motion(22, 39.5)
    return " ".join(said)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (["pgv_in_metres.csv"], "its PGV and PGA disagree"),
        (["percent_g_as_g.csv"], "it may be %g"),
        (["network_a.csv", "network_b_in_ms2.csv"], "network_b_in_ms2.csv, PGA is"),
    ],
)
def test_wrong_units(files, words):
    assert words in warnings_of([MOTIONS / name for name in files])


@pytest.mark.parametrize("name", ["right_units.csv", "network_a.csv", "units_ms2_dat.json", "system_doctype_dat.xml"])
def test_right_units(name):
    assert "unit" not in warnings_of(MOTIONS / name).replace(name, "")


def test_a_dead_channel_is_told_by_how_far_it_lies_off():
    assert "times lower than expected" in warnings_of(MOTIONS / "dead_channel.csv", isomap.Origin(22, 39.5, 10, 6.4))


@pytest.mark.parametrize(
    ("depth", "magnitude", "words"),
    [(10, 8.4, "a magnitude of about 6."), (10, 4.4, "a magnitude"), (600, 6.4, "a depth")],
)
def test_a_source_that_the_sites_deny(depth, magnitude, words):
    said = warnings_of(CASES / "results/magnitude_6.4.csv", isomap.Origin(22, 39.5, depth, magnitude))
    assert f"The sites imply {words}" in said


def test_a_source_that_they_bear_out():
    assert warnings_of(CASES / "results/magnitude_6.4.csv", isomap.Origin(22, 39.5, 10, 6.4)) == ""


def test_no_real_network_is_doubted():
    files = sorted(shared("data").rglob("*stations.csv"))
    with collect_warnings() as said:
        for file in files:
            isomap.read_sites(file)
    assert files and [message for message in said if "unit" in message] == []
