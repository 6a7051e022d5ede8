from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import isomap
from isomap.geo.origin import Origin
from isomap.relations.measures import MEASURES
from isomap.relations.motion_models import kotha2020, yenier_atkinson2015
from isomap.relations.motion_models.bc_hydro import bc_hydro
from isomap.relations.motion_models.bssa14 import MODEL as BSSA14
from isomap.relations.motion_models.bssa14 import bssa14, ln_site_factor
from isomap.relations.motion_models.interface import ROCK_VS30, Earthquake, averaged
from isomap.relations.motion_models.registry import MODEL_CHOICES, motion_models_for
from isomap.relations.setting import SETTINGS
from tests.support import shared

KOTHA, YENIER = kotha2020.MODEL, yenier_atkinson2015.MODEL

MOTION_MODELS = motion_models_for(Origin(-72, -33))


def reference(file):
    table = pd.read_csv(shared("reference", "values", file))
    return table.assign(measure=table.measure.str.lower().str.replace(".", "")).itertuples()


def test_bssa14_matches_openquake():
    for row in reference("gmm_bssa14.csv"):
        found = bssa14(row.measure, row.magnitude, row.rjb_km, row.vs30, row.rake)
        expected = (row.median, row.tau_ln, row.phi_ln, row.sigma_ln)
        assert (np.exp(found.ln_median), found.tau, found.phi, found.sigma) == pytest.approx(expected, rel=1e-5), row


def test_bssa14_s_site_factor_matches_openquake():
    for row in reference("site_bssa14.csv"):
        assert np.exp(ln_site_factor(row.measure, row.vs30, row.pga_rock_g)) == pytest.approx(row.factor, rel=1e-5), row


def test_bc_hydro_matches_openquake():
    for row in reference("gmm_bchydro2016.csv"):
        depth = row.depth_km if row.kind == "intraslab" else None
        found = bc_hydro(row.measure, row.magnitude, row.distance_km, row.vs30, depth)
        expected = (row.median_g, row.tau_ln, row.phi_ln)
        assert (np.exp(found.ln_median), found.tau, found.phi) == pytest.approx(expected, rel=1e-5), row


@pytest.mark.parametrize("model", [bssa14, bc_hydro])
def test_arrays_give_what_single_sites_do(model):
    distances, grounds = np.array([[0.0], [30], [250]]), np.array([180.0, 400, 1200])
    singly = [[model("sa03", 7, distance, vs30).ln_median for vs30 in grounds] for distance in distances[:, 0]]
    np.testing.assert_allclose(model("sa03", 7, distances, grounds).ln_median, singly)


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("setting", SETTINGS)
def test_every_setting_has_a_model_of_every_measure_whose_short_cut_agrees_with_it(setting, measure):
    model, earthquake, km = MOTION_MODELS[setting], Earthquake(7.0, 40.0, None, 30.0), np.array([45.0, 100, 250])
    on_rock = model.predict(measure, earthquake, km, ROCK_VS30).ln_median
    np.testing.assert_allclose(model.ln_on_rock(measure, earthquake, km), on_rock)
    assert (np.diff(on_rock) < 0).all()


def test_kuehn2020_gives_openquake_s_values():
    for row in pd.read_csv(Path(__file__).with_name("kuehn2020_openquake.csv"), comment="#").itertuples():
        earthquake = Earthquake(row.magnitude, row.top_km + 10, None, row.top_km)
        found = MODEL_CHOICES["kuehn2020"][row.setting].predict(row.measure, earthquake, row.rupture_km, row.vs30)
        assert tuple(found) == pytest.approx((row.ln_median, row.tau, row.phi), abs=1e-3), row


@pytest.mark.parametrize("setting", ["interface", "slab"])
def test_the_usual_subduction_model_has_the_mean_and_the_variance_of_the_two_together(setting):
    case = "pgv", Earthquake(7.4, 60.0, None, 45.0), 80.0, 400.0
    parts = [MODEL_CHOICES[name][setting].predict(*case) for name in ("bc-hydro", "kuehn2020")]
    draws = np.concatenate([each.ln_median + each.sigma * norm.ppf(np.linspace(0, 1, 20_001)[1:-1]) for each in parts])
    found = MOTION_MODELS[setting].predict(*case)
    assert (found.ln_median, found.sigma) == pytest.approx((draws.mean(), draws.std()), abs=2e-3)


def test_in_the_slab_the_motion_follows_the_rupture_and_not_the_hypocentre():
    corners = [[(22, 39, 70), (23, 39, 70), (23, 39, 100), (22, 39, 100)]]
    source = isomap.Origin(22, 39, 85, 7.6, rupture=isomap.Rupture(np.array(corners, dtype=float)))

    def at_both_ends(**options):
        result = isomap.make_scenario(source=source, resolution=25, towns=False, **options)
        return result.model.predict_motion([22, 23], [39, 39])["pgv"]

    (near, far), (near_as_published, far_as_published) = at_both_ends(), at_both_ends(motion_model="bc-hydro")
    assert near == pytest.approx(far, rel=0.01) and far_as_published < 0.7 * near_as_published


@pytest.mark.parametrize(
    ("magnitude", "rupture_km", "depth_km", "vs30", "expected"),
    [
        # From OpenQuake's ya15_mean_cena.csv.
        (5, 10, 10, 760, (0.2105, 5.348, 0.1878, 0.01780, 0.001829)),
        (5, 100, 10, 760, (0.007878, 0.2625, 0.01233, 0.001465, 0.0001476)),
        (5, 316.23, 10, 760, (0.001136, 0.05899, 0.002966, 0.0005433, 0.00005574)),
        (8, 10, 10, 760, (0.7912, 53.85, 1.401, 0.4934, 0.1699)),
        # Worked out apart from this code: under 100 bar, and on soft ground.
        (4.5, 30, 5, 760, (0.008225, 0.2313, 0.009211, 0.001019, 0.00009855)),
        (6, 20, 10, 300, (0.2767, 13.94, 0.4454, 0.1241, 0.01738)),
    ],
)
def test_yenier_and_atkinson_give_the_check_values(magnitude, rupture_km, depth_km, vs30, expected):
    earthquake = Earthquake(magnitude, depth_km, None, 0.0)
    found = [YENIER.predict(name, earthquake, rupture_km, vs30) for name in ("pga", "pgv", "sa03", "sa10", "sa30")]
    assert [np.exp(each.ln_median) for each in found] == pytest.approx(expected, rel=5e-4)


def test_yenier_and_atkinson_borrow_the_deviation_of_bssa14_and_say_so():
    case = "pgv", Earthquake(5.2, 8.0, None, 6.0), 180.0, 250.0
    assert YENIER.predict(*case)[1:] == BSSA14.predict(*case)[1:]
    assert "borrowed from BSSA14" in YENIER.range_note


# From OpenQuake's KOTHA_2020_ESHM_CENTRAL_MEAN.csv, at M 4.
@pytest.mark.parametrize(
    ("rjb_km", "depth_km", "vs30", "expected"),
    [
        (20, 5, 300, {"pga": 0.00925275, "pgv": 0.278550, "sa10": 0.00137425}),
        (120, 5, 900, {"pga": 0.000199225, "pgv": 0.00807798, "sa10": 0.0000691181}),
        (60, 15, 600, {"pga": 0.00103959, "pgv": 0.0349807, "sa10": 0.000239741}),
    ],
)
def test_kotha_gives_openquake_s_values(rjb_km, depth_km, vs30, expected):
    for measure, median in expected.items():
        # OpenQuake's g is 980.665 cm/s², and isomap's 981.
        in_isomap_s_g = median if measure == "pgv" else median * 980.665 / 981
        published = kotha2020.kotha2020(measure, 4, rjb_km, depth_km, vs30)
        mapped = KOTHA.predict(measure, Earthquake(4, depth_km, None, 0.0), rjb_km, vs30)
        assert np.exp([published.ln_median, mapped.ln_median]) == pytest.approx(in_isomap_s_g, rel=2e-5)


@pytest.mark.parametrize(
    ("measure", "magnitude", "tau", "phi0", "phi_s2s"),
    [("pga", 4, 0.4518, 0.46719, 0.51607), ("pgv", 7, 0.3236, 0.38340, 0.42678), ("sa10", 5, 0.4270, 0.42666, 0.49405)],
)
def test_kotha_s_deviation_has_all_three_parts(measure, magnitude, tau, phi0, phi_s2s):
    found = kotha2020.kotha2020(measure, magnitude, 20, 10, 400)
    assert (found.tau, found.sigma) == pytest.approx((tau, np.linalg.norm([tau, phi0, phi_s2s])))


def test_kotha_steps_with_depth_as_published_but_not_as_mapped():
    depths = np.arange(4001) / 100
    published = kotha2020.kotha2020("pga", 5, 0, depths, ROCK_VS30).ln_median
    mapped = KOTHA.ln_on_rock("pga", Earthquake(5, depths, None, 0.0), 0)
    assert depths[np.flatnonzero(np.diff(published))].tolist() == [10, 20]
    assert abs(np.diff(mapped)).max() < 0.01
    tapered = ((depths > 10) & (depths < 13)) | ((depths > 20) & (depths < 23))
    np.testing.assert_allclose(mapped[~tapered], published[~tapered])


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("model", [KOTHA, YENIER, averaged(BSSA14, YENIER, weights=(1, 3))], ids=lambda m: m.name)
def test_a_column_of_sources_gives_what_each_does_alone_and_the_short_cut_agrees(model, measure):
    sources, km = np.array([[2.5, 2, 1.5], [5.8, 11, 7], [7.5, 25, 12]]), np.array([0.0, 40, 400])
    magnitude, depth_km, top_km = sources.T[:, :, None]
    earthquakes = Earthquake(magnitude, depth_km, None, top_km)
    singly = [[model.predict(measure, Earthquake(m, d, None, top), r, 300.0) for r in km] for m, d, top in sources]
    together = np.stack(np.broadcast_arrays(*model.predict(measure, earthquakes, km, 300.0)), axis=-1)
    np.testing.assert_allclose(together, singly)
    on_rock = model.ln_on_rock(measure, earthquakes, km)
    np.testing.assert_allclose(on_rock, model.predict(measure, earthquakes, km, ROCK_VS30).ln_median)
    assert (np.diff(on_rock, axis=1) < 0).all() and (np.diff(on_rock[:, 1:], axis=0) > 0).all()


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("model", [KOTHA, YENIER], ids=lambda model: model.name)
def test_a_smaller_earthquake_never_shakes_harder_and_the_motion_does_not_jump(model, measure):
    magnitudes, depths_km = np.linspace(1, 5.5, 451)[:, None, None], np.array([[1.0], [10], [25]])
    earthquakes = Earthquake(magnitudes, depths_km, None, 0.0)
    steps = np.diff(model.ln_on_rock(measure, earthquakes, np.array([3.0, 20, 300])), axis=0)
    assert steps.min() > 0 and steps.max() < 0.05


def test_a_weighted_mixture_has_the_moments_of_its_draws_and_gives_each_model_its_own_distance():
    earthquake, mixture = Earthquake(5.5, 8.0, None, 5.0), averaged(BSSA14, YENIER, weights=(1, 3))
    along_surface, to_rupture = BSSA14.predict("pga", earthquake, 12, 400), YENIER.predict("pga", earthquake, 13, 400)
    scores = norm.ppf(np.linspace(0, 1, 20_001)[1:-1])
    draws = np.concatenate([each.ln_median + each.sigma * scores for each in [along_surface, *[to_rupture] * 3]])
    found = mixture.predict("pga", earthquake, 12, 400)
    assert (found.ln_median, found.sigma) == pytest.approx((draws.mean(), draws.std()), abs=2e-3)
    assert (mixture.distance, mixture.name) == ("joyner-boore", "BSSA14 (25%) and Yenier-Atkinson 2015 (75%)")


def test_a_model_of_no_weight_leaves_no_trace_in_a_mixture():
    assert averaged(BSSA14, YENIER, weights=(0, 1)) is YENIER


@pytest.mark.parametrize("weights", [(0, 0), (-1, 2), (np.nan, 1)])
def test_impossible_weights_are_refused(weights):
    with pytest.raises(ValueError, match="weights"):
        averaged(BSSA14, KOTHA, weights=weights)


def test_a_hypocentral_model_is_not_averaged_with_another_kind():
    with pytest.raises(ValueError, match="hypocentral"):
        averaged(BSSA14, MODEL_CHOICES["bc-hydro"]["slab"])
