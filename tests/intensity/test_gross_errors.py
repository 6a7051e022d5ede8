"""No single slip decides the map. The files in tests/cases are synthetic."""

import numpy as np
import pytest

import isomap
from isomap.intensity.screening import screen_reports
from tests.support import ROOT, lonlat, sites_km, synthetic_rows, table_km

CASES = ROOT / "tests" / "cases"


def gross_errors(table):
    return screen_reports(table.assign(status="used", scale="mmi"), "It is left out.").causes


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda lon, lat, degree: (lon, -lat, degree), "a lost sign"),
        (lambda lon, lat, degree: (-lon, lat, degree), "a lost sign"),
        (lambda lon, lat, degree: (lat, lon, degree), "swapped axes"),
        (lambda lon, lat, degree: (lon + 4, lat, degree), "a wrong digit in its place"),
        (lambda lon, lat, degree: (lon, lat + 10, degree), "a wrong digit in its place"),
        (lambda lon, lat, degree: (lon, lat, degree - 5), "a wrong degree, as from a wrong digit"),
    ],
)
@pytest.mark.parametrize("count", [30, 600])
def test_each_kind_is_found_with_its_cause(change, cause, count):
    table = table_km([(20, 0, 8), *synthetic_rows(count)])
    assert gross_errors(table) == {}
    table.iloc[0] = change(*table.iloc[0])
    assert list(found := gross_errors(table)) == [0] and cause in found[0]


def test_slips_do_not_hide_each_other():
    table = table_km([(80, 80, 11), (-70, 60, 11), (10, 0, 2), *synthetic_rows(30)])
    assert set(gross_errors(table)) == {0, 1, 2}


def test_the_one_ruined_village_survives():
    around = [row for row in synthetic_rows(40) if np.hypot(row[0] - 10, row[1] + 5) > 35]
    sites = sites_km([(10, -5, 10), *around])
    assert max(row[2] for row in around) < 7.3 and gross_errors(sites) == {}
    assert isomap.fit(sites).predict(*lonlat(10, -5)).intensity > 8.5
    assert isomap.flag_outliers(sites, drop=True).status[0] == "used"


def test_a_basin_that_several_sites_agree_on_is_no_slip():
    assert gross_errors(table_km([(80, 80, 9), (82, 79, 8.5), (79, 83, 9), *synthetic_rows(60)])) == {}


def test_a_wrong_digit_draws_no_second_earthquake():
    wrong, right = (
        isomap.make_map(CASES / f"wrong_digit{end}.csv", resolution=4, towns=False) for end in ("", "_correct")
    )
    assert "line 4 (s2)" in " ".join(wrong.warnings) and "22.059, 39.558 would fit" in wrong.sites.slip[2]
    assert (wrong.sites.status[2], wrong.sites.evidence[2]) == ("used", "") and wrong.sites.residual[2] > 4
    areas = [result.zones.set_index("intensity").cumulative_area_km2[[7, 8]] for result in (wrong, right)]
    np.testing.assert_allclose(*areas, rtol=0.1)


def test_the_headline_and_the_legend_are_the_field_s(cli, tmp_path):
    run = cli("map", CASES / "typo_xii.csv", "-o", tmp_path, "--resolution", 5, "--no-pictures")
    assert "line 9 (s7)" in run.err and "up to 4." in run.err
    assert "XII" not in (tmp_path / "sites.qml").read_text()


def test_other_methods_warn_and_keep_the_site_as_does_the_default_when_told():
    sites = isomap.read_sites(CASES / "typo_xii.csv")
    with pytest.warns(isomap.IsomapWarning, match="line 9 .s7.*takes such a site as it is"):
        model = isomap.fit(sites, "natural-neighbour")
    assert model.predict(sites.lon[7], sites.lat[7]).intensity == pytest.approx(12)
    assert len(isomap.fit(sites, without=["slip-check"]).observations) == 30


def test_dropping_outliers_does_not_raise_a_crowd_s_peak():
    rng = np.random.default_rng(0)
    points = rng.normal(0, 1, (4000, 2)) * rng.choice([10, 150], (4000, 1), p=[0.02, 0.98])
    truth = 7.5 - 2.2 * np.log10(np.hypot(np.hypot(*points.T), 12))
    sites = sites_km(np.column_stack([points, (truth + rng.normal(0, 1, 4000)).round().clip(1, 12)]))
    kept, near = isomap.flag_outliers(sites, drop=True).status == "used", np.hypot(*points.T) < 20
    assert kept[near].mean() > 0.95 and sites.intensity[near & kept].mean() == pytest.approx(
        truth[near].mean(), abs=0.25
    )
    small = isomap.read_sites(CASES / "crowd_reports_drop_outliers.csv")
    whole, dropped = (isomap.fit(each).predict(22, 41) for each in (small, isomap.flag_outliers(small, drop=True)))
    assert dropped.intensity < min(whole.intensity + 0.01, 5.5)


@pytest.mark.parametrize("method", ["trend-kriging", "kriging"])
def test_a_lost_sign_is_set_aside_as_it_is_read(method):
    with pytest.warns(isomap.IsomapWarning, match=r"line 6 \(Eastholt\): lost sign"):
        sites = isomap.read_sites(CASES / "lost_minus_sign.csv")
    assert list(sites.status[sites.status != "used"].index) == [4]
    assert isomap.fit(sites, method).predict(110.22, -7.29).intensity == pytest.approx(7.7, abs=0.35)
