"""The one model, against its own statement and against what a seismologist expects of it. The cases are synthetic."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from scipy.special import softmax
from scipy.stats import multivariate_normal

import isomap
from isomap.errors import collect_warnings
from isomap.intensity.model import PRIORS
from tests.laws.model_draws import degrees, draw
from tests.motion.recordings import recordings
from tests.support import CASES, ROOT, lonlat, shared, sites_km, table_km

AT_100_KM = lonlat(100, 0)
RINGS = lonlat(*(np.array([[5], [30], [100]]) * [[np.sin(np.arange(8))], [np.cos(np.arange(8))]]).reshape(2, -1))


def stated_covariance(a, b, pole, depth, tau, sigma):
    """As docs/methods.md writes it."""

    def z(x):
        r = np.sqrt(((x - pole) ** 2).sum(axis=1, keepdims=True) + depth**2 + 8**2)
        return np.hstack([1.3 * np.log(r), (x - pole) / r])

    return (
        0.35**2 + (0.6 * tau) ** 2 * np.exp(-cdist(z(a), z(b)) / 1.5) + (0.55 * sigma) ** 2 * np.exp(-cdist(a, b) / 15)
    )


@pytest.mark.parametrize("has_source", [True, False])
def test_the_field_is_the_posterior_of_the_statement(has_source):
    table, origin, _ = draw(1, 25)
    model = isomap.fit(degrees(table), origin=origin if has_source else None, survey="complete")
    posterior, places = model.posterior, model.plane.to_km(*RINGS)
    data, fitted, sources = posterior.data, posterior.model, posterior.sources
    shape = (fitted.pole, 10, fitted.field_scale, fitted.site_std)
    among = stated_covariance(data.points, data.points, *shape) + np.diag(fitted.site_std**2 / data.count)
    towards = stated_covariance(places, data.points, *shape)
    residuals = data.intensity[:, None] - sources.intensity(data.points)
    weights = softmax(multivariate_normal(cov=among).logpdf(residuals.T) + sources.log_prior)
    means = sources.intensity(places) + towards @ np.linalg.solve(among, residuals)
    kriging = np.diag(stated_covariance(places, places, *shape) - towards @ np.linalg.solve(among, towards.T))
    found = model.predict(*RINGS)
    np.testing.assert_allclose(found.intensity, means @ weights, atol=1e-3)
    np.testing.assert_allclose(found.std**2, kriging + (means - (means @ weights)[:, None]) ** 2 @ weights, atol=2e-3)


@pytest.mark.parametrize(("tau", "sigma"), [(0.8, 0.7), (1.6, 0.35)])
def test_the_two_sizes_are_recovered_from_a_draw_of_the_model(tau, sigma):
    rng = np.random.default_rng(1)
    points = rng.normal(0, 40, (400, 2))
    covariance = stated_covariance(points, points, np.zeros(2), 10, tau, sigma) + sigma**2 * np.eye(400)
    seen = isomap.scenario(22, 39, 10, 6.8).predict(*lonlat(*points.T)).intensity
    seen += np.linalg.cholesky(covariance) @ rng.normal(size=400)
    found = isomap.fit(
        sites_km(np.column_stack([points, seen.clip(1, 12)])), origin=isomap.Origin(22, 39, 10, 6.8)
    ).parameters
    assert (found["regional_std"] / 0.6, found["site_std"]) == (
        pytest.approx(tau, rel=0.3),
        pytest.approx(sigma, rel=0.15),
    )


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ({"depth": 3, "magnitude": 4.5}, {}),
        ({"depth": 40, "magnitude": 7.9}, {}),
        ({"depth": 90, "magnitude": 7}, {"to_scale": "mcs"}),
        ({"depth": 5, "magnitude": 6}, {"model": "atkinson2014-east"}),
        ({"depth": 20, "magnitude": 8}, {"setting": "interface"}),
    ],
)
def test_with_no_datum_the_map_is_the_scenario(source, options):
    quick = options | source | {"resolution": 40, "towns": False}
    mapped = isomap.make_map(table_km([(5, 5, 0)]).assign(intensity="<12"), epicentre=(22, 39), **quick).model
    scenario = isomap.make_scenario(lon=22, lat=39, **quick).model
    np.testing.assert_allclose(mapped.predict(*RINGS).intensity, scenario.predict(*RINGS).intensity, atol=1e-6)
    assert mapped.parameters["equation"] == scenario.name


def case(name, magnitude, **options):
    with collect_warnings() as said:
        model = isomap.fit(
            isomap.read_sites(CASES / f"results/{name}.csv"), origin=(22, 39, None, magnitude), **options
        )
    return model, " ".join(said)


@pytest.mark.parametrize(("kind", "magnitude"), [("weak", 7), ("strong", 5)])
def test_sites_that_deny_the_magnitude_are_followed_by_degrees_and_with_a_warning(kind, magnitude):
    (two, said_of_two), (three, said_of_three) = (
        case(f"{count}_{kind}_sites", magnitude) for count in ("two", "three")
    )
    assert "imply a magnitude" in said_of_two and "imply a magnitude" in said_of_three
    assert abs(two.predict(*RINGS).intensity - three.predict(*RINGS).intensity).max() < 0.5
    assert abs(three.withheld() - three.observations.intensity).mean() < 1


@pytest.mark.parametrize("count", [1, 2, 5, 40, 200])
def test_a_magnitude_that_is_wrong_by_two_is_warned_of_at_any_count_and_a_right_one_is_not(count):
    points = np.random.default_rng(count).normal(0, 25, (count, 2))
    seen = isomap.scenario(22, 39, 10, 6).predict(*lonlat(*points.T)).intensity
    for magnitude, is_warned_of in ((3.8, True), (6, False), (8.2, True)):
        with collect_warnings() as said:
            isomap.fit(sites_km(np.column_stack([points, seen.round(1)])), origin=(22, 39, 10, magnitude))
        assert any("imply a magnitude" in each for each in said) == is_warned_of, magnitude


def test_near_sites_say_nothing_of_the_decay_so_the_equation_keeps_it():
    names = ("forty_of_vii", "forty_of_vii_one_7.01", "survey_of_150_near_sites")
    alike, nudged, survey = (case(name, 6.3)[0].predict(*AT_100_KM) for name in names)
    expected = isomap.scenario(22, 39, 10, 6.3).predict(*AT_100_KM).intensity
    assert abs(alike.intensity - nudged.intensity) < 0.01
    for found in (alike, survey):
        assert abs(found.intensity - expected) < 0.3 and found.std > 0.45


@pytest.mark.parametrize("origin", [None, (22, 39, 10, 6.3)])
@pytest.mark.parametrize("count", [3, 10, 20, 40, 150])
def test_any_number_of_sites_of_vii_are_mapped_as_vii(count, origin):
    sites = sites_km(np.column_stack([np.random.default_rng(0).uniform(-11, 11, (count, 2)), np.full(count, 7)]))
    at_sites = isomap.fit(sites, origin=origin).predict(sites.lon, sites.lat).intensity
    assert abs(at_sites.mean() - 7) < (0.1 if count >= 40 else 0.5)


def test_a_stated_survey_gives_all_of_the_allowance_for_damage_or_none():
    table, origin, _ = draw(2, 100)
    given, rest = degrees(table.nlargest(10, "seen")), table.drop(table.nlargest(10, "seen").index)
    models = [isomap.fit(given, origin=origin, survey=survey) for survey in ("complete", None, "damage")]
    complete, unstated, damage = (np.mean(model.predict(rest.lon, rest.lat).intensity - rest.field) for model in models)
    assert complete > unstated > damage and abs(damage) < abs(complete)
    assert [bool(model.remarks) for model in models] == [False, True, True]


@pytest.mark.parametrize("has_epicentre", [True, False])
@pytest.mark.parametrize("strike", [20, 100])
def test_a_long_rupture_that_is_not_given_draws_the_zones_out_along_it(strike, has_epicentre):
    truth, rng = isomap.scenario(22, 39, 10, 7.6, strike=strike, dip=90), np.random.default_rng(0)
    x, y = rng.normal(0, 70, (2, 60))
    sites = sites_km(np.column_stack([x, y, truth.predict(*lonlat(x, y)).intensity + rng.normal(0, 0.4, 60)]))
    model = isomap.fit(sites, origin=(22, 39, 10, 7.6) if has_epicentre else None)
    along, across = (
        model.predict(*lonlat(*np.outer([np.sin(angle), np.cos(angle)], [-55, 55]))).intensity.mean()
        for angle in np.radians([strike, strike + 90])
    )
    assert along - across > 0.6


def test_maule_has_no_peak_at_sea_above_its_coast():
    sites = isomap.read_sites(shared("data", "events", "maule2010.csv"))
    model = isomap.fit(sites, origin=isomap.Origin(-73.142, -36.172, 30, 8.8))
    at_sea = model.predict(*np.mgrid[-76:-73.5:0.1, -38:-34:0.1]).intensity
    assert at_sea.max() < model.predict(sites.lon, sites.lat).intensity.max()


def test_the_command_takes_an_equation_a_depth_and_a_survey_and_its_report_says_so(cli, tmp_path):
    pd.concat([degrees(draw(3, 18).table), recordings(12)]).to_csv(tmp_path / "sites.csv", index=False)
    source = ["--epicentre", 22, 39, "--magnitude", 6, "--depth", 14, "--model", "papazachos1997", "--survey", "damage"]
    assert cli("map", tmp_path / "sites.csv", *source, "--resolution", 12, "-o", tmp_path / "out").status == 0
    parameters = json.loads((tmp_path / "out/run.json").read_bytes())["parameters"]
    assert (parameters["equation"], parameters["depth_km"], parameters["survey"]) == ("papazachos1997", 14, "damage")
    (methods,) = re.findall(r'<p id="methods">(.*?)</p>', (tmp_path / "out/report.html").read_text("utf-8"))
    for fact in (
        "18 sites and 12 instruments",
        "Papazachos",
        "depth of 14 km",
        "Only damaged",
        f"{parameters['site_std']:.2f} degree",
    ):
        assert fact in methods
    assert "Allen" not in methods and "Laplace" not in methods


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"model": "kf"}, "only `isomap scenario`"),
        ({"model": "alen2012"}, "Did you mean"),
        ({"model": "allen2012-rrup"}, "needs a fault"),
        ({"survey": "partial"}, "unknown survey"),
        ({"survey": "damage", "method": "kriging"}, "default method"),
    ],
)
def test_a_choice_that_cannot_serve_is_refused(options, words):
    with pytest.raises(isomap.InputError, match=words):
        isomap.fit(degrees(draw(0, 8).table), origin=(22, 39, 10, 6), **options)


def test_the_manual_s_table_has_every_prior_with_its_value():
    rows = dict(re.findall(r"^\| `(\w+)` \| ([^|]*) \|", (ROOT / "docs/methods.md").read_text("utf-8"), re.MULTILINE))
    for name, value in vars(PRIORS).items():
        assert [float(each) for each in re.findall(r"[\d.]+", rows[name])] == np.ravel(value).tolist(), name
