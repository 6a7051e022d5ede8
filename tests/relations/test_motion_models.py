import numpy as np
import pandas as pd
import pytest

from isomap.relations.measures import MEASURES
from isomap.relations.motion_models.bc_hydro import bc_hydro
from isomap.relations.motion_models.bssa14 import bssa14, ln_site_factor
from isomap.relations.motion_models.interface import ROCK_VS30, Earthquake
from isomap.relations.motion_models.registry import MOTION_MODELS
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
    model, earthquake, km = MOTION_MODELS[setting], Earthquake(7.0, 40.0, None), np.array([45.0, 100, 250])
    on_rock = model.predict(measure, earthquake, km, ROCK_VS30).ln_median
    np.testing.assert_allclose(model.ln_on_rock(measure, earthquake, km), on_rock)
    assert (np.diff(on_rock) < 0).all()
