from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import isomap
from isomap.relations.measures import MEASURES
from isomap.relations.motion_models.bc_hydro import bc_hydro
from isomap.relations.motion_models.bssa14 import bssa14, ln_site_factor
from isomap.relations.motion_models.interface import ROCK_VS30, Earthquake
from isomap.relations.motion_models.registry import MODEL_CHOICES, MOTION_MODELS
from isomap.relations.setting import SETTINGS
from tests.support import shared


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
