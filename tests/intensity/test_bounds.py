"""Not felt, felt and their like, as evidence."""

import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.geo.plane import LocalPlane
from isomap.intensity.bounds import BoundReports
from isomap.relations.scales import SCALES
from tests.support import lonlat, synthetic_rows, table_km


def with_codes(table, places, code):
    lon, lat = lonlat(*np.transpose(places))
    return pd.concat([table, pd.DataFrame({"lon": lon, "lat": lat, "intensity": code})], ignore_index=True)


def at(table, x, y, **options):
    return isomap.fit(isomap.read_sites(table), **options).predict(*lonlat(x, y)).intensity


@pytest.mark.parametrize(
    ("code", "scale", "edge", "side"),
    [
        ("NF", "mmi", 2, -1),
        ("F", "mmi", 2, 1),
        ("V or more", "mmi", 4.5, 1),
        (">6", "mcs", 6.5, 1),
        ("<4", "mmi", 3.5, -1),
        ("NF", "jma", 0.5, -1),
    ],
)
def test_where_each_report_puts_its_edge(code, scale, edge, side):
    sites = isomap.read_sites(with_codes(table_km([(0, 0, 5)]), [(1, 1)], code), scale)
    bounds = BoundReports.of(sites, LocalPlane(22, 39), SCALES[scale])
    assert (list(bounds.edge), list(bounds.side), list(bounds.rows)) == ([edge], [side], [1])


@pytest.fixture(scope="module")
def small_quake():
    """Synthetic: the truth falls through II at 65 km, and only those who felt it give a degree."""
    rng = np.random.default_rng(0)
    x, y = rng.uniform(-100, 100, (2, 450))
    seen = 9.8 - 4.3 * np.log10(np.hypot(np.hypot(x, y), 8)) + rng.normal(0, 0.5, len(x))
    table = table_km(np.column_stack([x, y, seen.round()]))
    return table.assign(intensity=table.intensity.astype(object).where(seen >= 2, "NF"))


def test_not_felt_closes_the_felt_area_and_leaves_the_centre(small_quake):
    x, y = np.array([[90, -90, 0, 0, 5], [0, 0, 90, -90, 5]])
    bounded, plain = at(small_quake, x, y), at(small_quake, x, y, without=["bounds"])
    assert bounded[:4].mean() == pytest.approx(1.4, abs=0.25) and plain[:4].mean() > 1.7
    assert bounded[4] == pytest.approx(plain[4], abs=0.25)


@pytest.fixture(scope="module")
def damaging():
    table = table_km(synthetic_rows(130))
    return table, at(table, [12, 60], [-3, 60])


def test_strays_amid_damage_do_no_harm(damaging):
    table, sound = damaging
    np.testing.assert_allclose(
        at(with_codes(table, [(12, -3), (15, 0), (5, -9)], "NF"), [12, 60], [-3, 60]), sound, atol=0.02
    )


def test_damage_raises_the_field_only_where_it_says_something_new(damaging):
    table, sound = damaging
    places = [(60 + dx, 60 + dy) for dx in (-3, 0, 3) for dy in (-3, 3)]
    assert at(with_codes(table, places, "VII or more"), 60, 60) > sound[1] + 0.4
    assert at(with_codes(table, places, "F"), 60, 60) == pytest.approx(sound[1], abs=0.05)


def test_the_result_says_what_each_row_gave_and_keeps_its_status(damaging):
    table = with_codes(with_codes(damaging[0], [(12, -3), (400, 400)], "NF"), [(50, 50)], "F")
    sites = isomap.make_map(table, resolution=20, towns=False).sites
    assert list(sites.evidence[-4:]) == ["degree", "", "upper bound", "lower bound"]
    assert list(sites.status[-4:]) == ["used", "not felt", "not felt", "felt without a degree"]


def test_another_method_says_that_it_cannot_use_them(small_quake):
    with pytest.warns(isomap.IsomapWarning, match="kriging cannot use the"):
        isomap.fit(isomap.read_sites(small_quake), "kriging")
