import numpy as np
import pytest
from scipy.optimize import approx_fprime

import isomap
from isomap.geo.plane import LocalPlane, heading
from isomap.motion.correction import Correction, Recordings
from isomap.motion.scatter import Residuals, Scatter
from isomap.motion.sources import UncertainSource, even_scores
from isomap.relations.motion_models.bc_hydro import bc_hydro
from isomap.relations.motion_models.bssa14 import bssa14
from isomap.relations.motion_models.conditional_pgv import pgv_from_sa10
from isomap.relations.rupture_size import rupture_size_km
from isomap.sampling import standard_normal, temper
from tests.support import lonlat

PLANE = LocalPlane(22, 39)


@pytest.fixture(scope="module")
def small():
    rng = np.random.default_rng(1)
    points, basis = rng.uniform(-80, 80, (25, 2)), rng.normal(0, 0.1, (25, 5))
    given = Recordings(points[:20], rng.normal(0.1, 0.1, 20), basis[:20], np.zeros(20))
    correction = Correction(given, phi=0.22)
    fields = correction.scatter.between(points, points) + basis @ basis.T
    return given, correction, points, basis, fields + np.diag(correction.scatter.noise(points))


def test_the_correction_is_the_conditional_normal_distribution(small):
    given, correction, points, basis, covariance = small
    weights = np.linalg.solve(covariance[:20, :20], covariance[:20, 20:])
    mean, variance = correction.at(points[20:], basis[20:])
    np.testing.assert_allclose(mean, given.values @ weights, atol=1e-7)
    exact = np.diag(covariance[20:, 20:] - covariance[20:, :20] @ weights)
    # Doubt about the scatter itself adds up to 4 parts in 30.
    assert (variance > exact).all() and (variance < exact * (1 + 4 / 30)).all()


def test_a_withheld_error_is_that_of_a_fit_without_the_station(small):
    given, correction, _, _, covariance = small
    others = np.arange(1, 20)
    predicted = covariance[0, others] @ np.linalg.solve(covariance[np.ix_(others, others)], given.values[others])
    assert correction.withheld.error[0] == pytest.approx(given.values[0] - predicted)


def test_the_gradient_of_the_likelihood_matches_finite_differences(small):
    given, usual = small[0], Scatter(0.22)
    residuals = Residuals(given.points, given.values, given.basis, np.full(20, 0.01), [np.arange(20)])
    numeric = approx_fprime(usual.p, lambda p: Scatter(0.22, usual.p._make(p)).likelihood(residuals).log_likelihood)
    np.testing.assert_allclose(usual._likelihood_and_gradient(residuals)[1], numeric, atol=1e-4)


def test_the_sampler_finds_a_normal_posterior():
    sample = temper(
        even_scores(256),
        standard_normal,
        lambda scores: -0.5 * ((scores[:, 0] - 2) / 0.1) ** 2,
        np.random.default_rng(0),
        sweeps=1,
    )
    assert sample[:, 0].mean() == pytest.approx(2 / 1.01, abs=0.03)
    assert sample[:, 0].std() == pytest.approx(0.1, rel=0.25)
    assert sample[:, 1:].std() == pytest.approx(1, rel=0.15)


@pytest.mark.parametrize("setting", ["crust", "interface"])
def test_distances_to_a_possible_rupture_match_those_to_its_corners(setting):
    sources = UncertainSource(isomap.Origin(22, 39, 6, 7.2, setting=setting)).sources(even_scores(4), PLANE)
    points = np.random.default_rng(0).uniform(-60, 60, (40, 2))
    length, width = rupture_size_km(7.2, None, setting)
    for row, found in enumerate(sources.distance_km(setting, points)):
        strike, dip = np.degrees([sources.strike[row, 0], sources.dip[row, 0]])
        rupture = isomap.Rupture.rectangle(PLANE, 6, strike, dip, length, width)
        from_middle = points - heading(strike) * (0.5 - sources.start[row, 0]) * length
        np.testing.assert_allclose(found, rupture.distance_km(PLANE, from_middle, setting == "crust"), atol=0.01)


@pytest.mark.parametrize(
    ("depth", "magnitude", "likeliest"), [(10, 7, "crust"), (25, 8.8, "interface"), (90, 7, "slab")]
)
def test_an_unknown_setting_follows_the_depth_and_the_magnitude(depth, magnitude, likeliest):
    sources = UncertainSource(isomap.Origin(22, 39, depth, magnitude)).sources(even_scores(50), PLANE)
    assert list(sources.by_setting()) == [likeliest]


def test_a_scenario_on_a_known_fault_is_bssa14_for_the_larger_component():
    model = isomap.scenario(22, 39, 8, 6.5, strike=0, dip=90, rake=0, setting="crust")
    east, vs30 = np.array([3, 20, 90]), np.array([200, 760, 1100])
    found = model.predict_motion(*lonlat(east, 0 * east), vs30, spectral=True)
    for measure, larger in {"pga": 1.1, "pgv": 1.1, "sa10": 1.2}.items():
        published = bssa14(measure, 6.5, east, vs30, rake=0)
        np.testing.assert_allclose(found[measure], larger * np.exp(published.ln_median), rtol=1e-3)
        widening = found[f"{measure}_std"] * np.log(10) / published.sigma
        assert (widening > 1).all() and (widening < 1.5).all()


def test_on_request_a_slab_scenario_is_bc_hydro_at_the_hypocentral_distance():
    source = isomap.Origin(*lonlat(0, 0), 80, 7, setting="slab")
    result = isomap.make_scenario(source=source, motion_model="bc-hydro", resolution=25, towns=False)
    found = result.model.predict_motion(*lonlat(60, 0), vs30=400)
    assert found["pga"] == pytest.approx(1.1 * np.exp(bc_hydro("pga", 7, 100, 400, 80).ln_median), rel=1e-3)


def test_a_point_source_shakes_alike_all_round_and_harder_than_a_point_would():
    found = isomap.scenario(22, 39, 8, 7.2).predict_motion(*lonlat([25, 0, -15], [0, 25, -20]), 760)["pga"]
    assert found == pytest.approx(found[0], rel=1e-3)
    assert (
        np.exp(bssa14("pga", 7.2, 25, 760).ln_median) < found[0] / 1.1 < np.exp(bssa14("pga", 7.2, 10, 760).ln_median)
    )


@pytest.mark.parametrize("magnitude", [5.5, 6.5, 7.5])
def test_pgv_from_one_model_s_sa_is_near_that_model_s_own_pgv(magnitude):
    distance = np.array([10.0, 30, 80])
    implied = pgv_from_sa10(bssa14("sa10", magnitude, distance, 425), magnitude, np.hypot(distance, 3), 425)
    np.testing.assert_allclose(implied.ln_median, bssa14("pgv", magnitude, distance, 425).ln_median, atol=0.25)


@pytest.mark.parametrize("fault", [{}, {"strike": 0, "dip": 90}])
def test_an_ensemble_s_motion_lies_between_its_ends_and_is_less_sure(fault):
    low, both, high = (
        isomap.scenario(22, 39, 8, magnitude, members=10, **fault).predict_motion(*lonlat(40, 0))
        for magnitude in (5.5, (5.5, 7), 7)
    )
    assert 1.5 * low["pgv"] < both["pgv"] < high["pgv"] / 1.5 and both["pgv_std"] > 1.1 * high["pgv_std"]


@pytest.mark.parametrize(("setting", "depth"), [("slab", 60), ("slab", 100), ("slab", 180), ("interface", 30)])
def test_averaged_models_disagree_by_what_they_do_at_that_distance(setting, depth):
    """An equal mixture has the mean of the two variances, and the square of half the gap between the medians."""
    source, east = isomap.Origin(22, 39, depth, 7, setting=setting), np.array([0, 100, 300])
    both, *alone = (
        isomap.make_scenario(source=source, motion_model=name, resolution=60, towns=False).model.predict_motion(
            *lonlat(east, 0 * east)
        )
        for name in ("auto", "bc-hydro", "kuehn2020")
    )
    variance = np.mean([each["pgv_std"] ** 2 for each in alone], axis=0)
    half_gap = np.log10(alone[0]["pgv"] / alone[1]["pgv"]) / 2
    np.testing.assert_allclose(both["pgv_std"], np.sqrt(variance + half_gap**2), atol=0.03)
