"""`locate`. Synthetic earthquakes follow published equations, not the law that was fitted for it."""

import json
import zipfile
from dataclasses import asdict

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.stats import multivariate_normal, norm

import isomap
from isomap.errors import collect_warnings
from isomap.geo.plane import GEOD, LocalPlane
from isomap.relations.intensity_equations.general import ATTENUATIONS
from isomap.relations.scales import DEFAULT_EQUIVALENCE
from isomap.sampling import temper
from isomap.source.locating.law import FITTED, FITTED_WITH_PRIORS, trend_priors_checksum
from isomap.source.locating.likelihood import LineSources, as_reported, integrated, products_of
from isomap.source.locating.pooled_sites import PooledSites
from isomap.source.locating.prior import Prior
from isomap.source.locating.regions import regions_of
from isomap.source.locating.reports import Reports
from tests.support import EXAMPLE, lonlat, shared, table_km


def felt(count=40, magnitude=6.0, box=(-70, 70, -70, 70), seed=0):
    """Round a source at the origin of the tests' plane."""
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(*box[:2], count), rng.uniform(*box[2:], count)
    mean = ATTENUATIONS["papazachos1997"].intensity(magnitude, np.hypot(x, y), 10)
    return table_km(np.column_stack([x, y, np.round(2 * (mean + rng.normal(0, 0.35, count))).clip(4, 24) / 2]))


def located(table, **options):
    with collect_warnings() as warnings:
        return isomap.locate(isomap.read_sites(table), **options), " ".join(warnings)


def km_off(found, lon=22, lat=39):
    return GEOD.inv(found.lon, found.lat, lon, lat)[2] / 1000


def reports_at(places, text):
    lon, lat = lonlat(*np.transpose(places).astype(float))
    return pd.DataFrame({"lon": lon, "lat": lat, "intensity": text})


@pytest.fixture(scope="module")
def inland():
    found, warnings = located(felt())
    assert not warnings
    return found


def test_a_surrounded_source_is_found_within_its_intervals(inland):
    assert km_off(inland) < inland.radius50_km < inland.radius90_km < 25
    assert inland.magnitude_interval[0] < 6 < inland.magnitude_interval[1] and inland.depth_interval[1] < 40
    assert inland.origin == isomap.Origin(inland.lon, inland.lat, inland.depth_km, inland.magnitude)
    assert json.loads(json.dumps(asdict(inland)))["model"] == "likelihood"


def test_the_order_of_the_rows_changes_nothing(inland):
    assert located(felt()[::-1])[0] == inland


def test_distant_sites_on_one_side_give_wide_intervals_and_a_warning():
    found, warnings = located(felt(magnitude=7.6, box=(220, 520, -150, 150)))
    assert km_off(found) < found.radius90_km and found.magnitude_interval[0] < 7.6 < found.magnitude_interval[1]
    assert "epicentre" in found.unconstrained and "constrain the epicentre poorly" in warnings


def test_intensities_with_no_centre_are_said_to_have_none():
    table = felt()
    found, warnings = located(table.assign(intensity=np.random.default_rng(0).integers(3, 7, len(table))))
    assert "no clear centre" in warnings and "epicentre" in found.unconstrained


def test_a_given_depth_is_held():
    found, _ = located(felt(), depth_km=0)
    assert found.depth_interval == (0, 0) and "depth" not in found.unconstrained and km_off(found) < 10


def test_the_likelihood_is_the_normal_density_with_the_departures_in_its_covariance():
    reports = Reports.of(isomap.read_sites(felt(15)), DEFAULT_EQUIVALENCE)
    evidence = PooledSites.of(reports.sites, reports.bounds)
    lines = LineSources(*np.array([[0, 0, 8, 0.5, 20], [25, -10, 30, 2, 90.0]]).T)
    coefficients = FITTED.coefficients(np.array([6, 7]), np.array([10, 50]), 0.0)
    within, densities = np.linalg.inv(evidence.whitener @ evidence.whitener.T), []
    for (east, north, depth, strike, size), own in zip(np.transpose(lines), coefficients, strict=True):
        ends = np.outer([-size / 2, size / 2], [np.sin(strike), np.cos(strike)]) + np.array([east, north])
        r = np.hypot(shapely.distance(shapely.LineString(ends), shapely.points(evidence.cells.points)), depth)
        terms = np.column_stack([np.ones(len(r)), -np.log10(r / 50), -300 * np.log((r + 300) / 350)])
        mean, gain = as_reported(terms @ own)
        between = gain[:, None] * terms @ FITTED.departures
        densities.append(multivariate_normal(mean, within + between @ between.T).logpdf(evidence.cells.intensity))
    found = integrated(products_of(evidence, lines, coefficients), FITTED.departures)[0]
    assert np.diff(found) == pytest.approx(np.diff(densities), abs=0.01)


def test_tempering_keeps_two_modes_in_proportion():
    def log_likelihood(rows):
        return np.logaddexp(*(np.log(w) + norm.logpdf(rows, m, 0.1).sum(axis=1) for w, m in ((0.75, 1), (0.25, -1))))

    rng = np.random.default_rng(0)
    rows = temper(rng.normal(size=(1500, 2)), lambda rows: norm.logpdf(rows).sum(axis=1), log_likelihood, rng)
    upper = rows[rows[:, 0] > 0]
    assert len(upper) / len(rows) == pytest.approx(0.75, abs=0.07)
    assert (upper.mean(), upper.std()) == pytest.approx((1 / 1.01, 0.1), abs=0.01)


def test_the_prior_s_draws_follow_its_density():
    prior, rng = Prior(np.zeros(2), 10, 60, 0.4), np.random.default_rng(0)
    drawn = prior.draw(rng, 20_000)
    # With no likelihood, moves that follow the density leave the draws as they were.
    moved = temper(drawn, prior.log_density, lambda rows: np.zeros(len(rows)), rng)[-len(drawn) :]
    for column, tolerance in ((0, 3), (2, 0.08), (3, 0.06)):
        before, after = (np.quantile(rows[:, column], [0.1, 0.5, 0.9]) for rows in (drawn, moved))
        assert after == pytest.approx(before, abs=tolerance)


def test_regions_are_those_of_the_normal_distribution():
    draws = np.random.default_rng(0).normal((100, 0), (20, 5), (20_000, 2))
    for percent, region in regions_of(draws, np.array([100, 0])).items():
        assert shapely.contains_xy(region, *draws.T).mean() == pytest.approx(percent / 100, abs=0.02)
        assert region.area == pytest.approx(-2 * np.pi * 20 * 5 * np.log(1 - percent / 100), rel=0.1)


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(("text", "pull"), [("NF", -1), (">=7", 1)])
def test_bounds_choose_between_the_two_sides_of_a_line_of_sites(text, pull, side):
    north = np.linspace(-80, 80, 9)
    mean = ATTENUATIONS["papazachos1997"].intensity(6, np.hypot(north, 30), 10)
    line = table_km(np.column_stack([0 * north, north, mean.round(1)]))
    reach = 35 if pull > 0 else 70
    found, _ = located(pd.concat([line, reports_at([(side * reach, y) for y in (-12, -4, 4, 12)], text)]))
    assert found.bounds_used == 4 and pull * side * LocalPlane(22, 39).to_km(found.lon, found.lat)[0] > 8


def test_far_reports_of_felt_do_not_inflate_the_magnitude(inland):
    far = np.random.default_rng(0).uniform(-400, 400, (200, 2))
    found, _ = located(pd.concat([felt(), reports_at(far, "felt")]))
    assert found.magnitude == pytest.approx(inland.magnitude, abs=0.3)


def test_a_slip_and_a_stray_not_felt_do_not_place_the_source(inland):
    found, warnings = located(pd.concat([felt(), table_km([(250, 0, 9)]), reports_at([(1, 1)], "NF")]))
    assert "contradict a site grossly" in warnings and (found.sites_used, found.bounds_used) == (40, 0)
    assert km_off(found, inland.lon, inland.lat) < 2


@pytest.mark.parametrize("model", ["likelihood", "mean"])
@pytest.mark.parametrize("second", [6.5, 6.0])
def test_two_earthquakes_are_named_and_one_is_located(model, second):
    other = felt(magnitude=second, seed=1)
    found, warnings = located(pd.concat([felt(magnitude=6.5), other.assign(lon=other.lon + 4)]), model=model)
    assert "There seem to be two earthquakes" in warnings and found.sites_used == 40
    assert km_off(found) < 10 or (second == 6.5 and km_off(found, lon=26) < 10)


def test_one_intensity_everywhere_is_refused_unless_bounds_differ():
    level = table_km([(x, y, 5) for x in (-10, 0, 10) for y in (-10, 10)])
    with pytest.raises(isomap.InputError, match="same intensity"):
        located(pd.concat([level, reports_at([(50, 0)], "felt")]))
    assert km_off(located(pd.concat([level, reports_at([(90, 0), (-90, 0), (0, 90), (0, -90)], "NF")]))[0]) < 10


def test_the_grid_search_gives_the_first_release_s_result(cli):
    found = json.loads(cli("locate", EXAMPLE, "--model", "Mean", "--json").out)
    first = {
        "lon": 20.5671,
        "lat": 38.7558,
        "magnitude": 6.6731,
        "radius90_km": 3.0537,
        "rms": 0.4419,
        "strike": 14.4947,
    }
    assert {name: found[name] for name in first} == pytest.approx(first, abs=1e-4)


def test_vrancea_is_told_from_a_crustal_earthquake():
    sites = pd.read_csv(shared("data", "located", "sites.csv")).set_index("event")
    deep, crustal = (
        located(sites.loc[event].reset_index(drop=True))[0] for event in ("vrancea19900530", "izmit19990817")
    )
    assert crustal.depth_interval[1] < deep.depth_interval[0] < 89 < deep.depth_interval[1]


def test_the_folder_serves_qgis_and_the_other_commands(cli, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    (out / "notes.txt").write_text("mine")
    run = cli("locate", EXAMPLE, "-o", out, "--json", "--title", "<Lefkada> & Ithaca")
    found, origin = json.loads(run.out), isomap.read_origin(out / "event.xml")
    assert (origin.lon, origin.lat, origin.magnitude) == pytest.approx(
        [found[k] for k in ("lon", "lat", "magnitude")], abs=0.01
    )
    assert json.loads((out / "location.json").read_text()) == found | {"format_version": 1}
    assert (out / "notes.txt").read_text() == "mine" and (out / "location.png").stat().st_size > 20_000
    outer, inner = gpd.read_file(out / "epicentre_regions.geojson").itertuples()
    assert outer.geometry.contains(inner.geometry) and inner.geometry.contains(shapely.Point(origin.lon, origin.lat))
    assert outer.area_km2 == pytest.approx(np.pi * found["radius90_km"] ** 2, rel=0.3) and outer.probability == 90
    project = zipfile.ZipFile(out / "map.qgz").read("map.qgs").decode()
    for name in ("epicentre", "epicentre_regions", "sites"):
        assert f"./{name}.geojson" in project and (out / f"{name}.qml").exists()
    assert isomap.make_scenario(source=out / "event.xml", resolution=20).model.origin.name.startswith("<Lefkada>")


@pytest.mark.parametrize("centre", [(180, -17), (30, 90)], ids=["antimeridian", "pole"])
def test_regions_keep_their_area_anywhere(cli, write, tmp_path, centre):
    table = felt(20)
    table["lon"], table["lat"] = LocalPlane(*centre).to_lonlat(LocalPlane(22, 39).to_km(table.lon, table.lat))
    run = cli("locate", write(table.to_csv(index=False)), "-o", tmp_path / "out", "--json", "--no-pictures")
    outer = gpd.read_file(tmp_path / "out" / "epicentre_regions.geojson").iloc[0]
    assert outer.geometry.is_valid and np.abs(outer.geometry.bounds).max() <= 180
    assert outer.area_km2 == pytest.approx(np.pi * json.loads(run.out)["radius90_km"] ** 2, rel=0.3)


def test_the_law_was_fitted_with_today_s_priors():
    assert trend_priors_checksum() == FITTED_WITH_PRIORS, (
        "run scripts/fit_location.py, and put what it prints in law.py"
    )
