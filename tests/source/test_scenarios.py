import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.geo.plane import circle
from isomap.source.kf import GREEK_CALIBRATION, LineSource
from isomap.source.kf_kernel import calibrated
from isomap.source.mechanism import Mechanism
from tests.support import lonlat


def at(model, points):
    return model.predict(*lonlat(*np.transpose(points))).intensity


def test_a_point_source_is_allen_s_hypocentral_form():
    expected = 2.085 + 1.428 * 6 - 1.402 * np.log(np.hypot(50, -0.209 + 2.042 * np.e))
    assert at(isomap.scenario(22, 39, 30, 6), [(40, 0), (0, -40)]) == pytest.approx(expected, abs=1e-5)


def test_a_fault_draws_the_isoseismals_out_along_its_strike():
    along, across = at(isomap.scenario(22, 39, 5, 7, 90, 90, 0), [(25, 0), (0, 25)])
    assert along == pytest.approx(3.95 + 0.913 * 7 - 1.107 * np.log(1 + 0.813 * np.e**2), abs=1e-3)
    assert across < along - 1


def test_kf_equals_its_definition_in_vectors():
    source, sites = (
        LineSource(1, -2, 9, 40, 55, -70, 12, 5, 0.8, 0.6),
        np.random.default_rng(0).uniform(-60, 60, (30, 2)),
    )
    normal, slip = Mechanism(40, 55, -70).vectors()
    along, best = np.array([np.cos(np.radians(40)), np.sin(np.radians(40)), 0]), np.zeros(30)
    for reach, mach in ((12, 0.8), (-5, -0.6)):
        for offset in np.linspace(0, reach, 400):
            ray = np.column_stack([sites[:, 1] + 2, sites[:, 0] - 1, np.full(30, -9)]) - offset * along
            distance = np.linalg.norm(ray, axis=1)
            g = ray / distance[:, None]
            motion = (g @ normal)[:, None] * slip + (g @ slip)[:, None] * normal
            shear = np.linalg.norm(np.cross(motion, g), axis=1)
            best = np.maximum(best, shear / (distance * (1 - mach * g @ along)))
    np.testing.assert_allclose(10 ** source.log_kf(sites), best, rtol=1e-3)


def test_the_greek_calibration_s_spot_values():
    values = calibrated(np.array([-0.5, -1, -1.5, -2]), 18.0, np.array(GREEK_CALIBRATION))
    np.testing.assert_allclose(values, [10.512, 7.021, 4.457, 2.819], atol=1e-3)


@pytest.mark.parametrize("mechanism", [(0, 90, 0), (30, 45, -90), (100, 20, 90)])
@pytest.mark.parametrize("depth", [0, 10])
def test_kf_is_tame_near_the_source_and_far_from_it(mechanism, depth):
    model = isomap.scenario(22, 39, depth, 6.2, *mechanism, model="kf")
    rim, inside = at(model, circle(5, 360)), at(model, np.vstack([circle(r) for r in (0, 0.1, 1, 3, 4.9)]))
    assert rim.min() - 0.01 <= inside.min() <= inside.max() <= rim.max() + 0.01
    far = np.array([at(model, circle(radius)).mean() for radius in (40, 80, 160, 400, 2000)])
    assert (np.diff(far) <= 1e-9).all()


def test_an_ensemble_has_the_percentiles_and_probabilities_of_its_range():
    model = isomap.scenario(22, 39, 10, (6, 7), model="bakun-wentworth1997", members=200)
    field = model.add_probability(model.grid(10), [7])
    np.testing.assert_allclose(field.intensity_p95 - field.intensity_p05, 1.68 * 0.9, atol=0.02)
    np.testing.assert_allclose(field.intensity_std, 1.68 / np.sqrt(12), atol=0.01)
    np.testing.assert_allclose(field.probability_7, np.clip((field.intensity - 6.5) / 1.68 + 0.5, 0, 1), atol=0.01)


def test_an_ensemble_follows_its_seed():
    first, again, other = (
        at(isomap.scenario(22, 39, (5, 15), (6, 7), (0, 90), 60, seed=s), [(9, 9)]) for s in (1, 1, 2)
    )
    assert first == again != other


def test_bias_and_rms_against_sites():
    model, (lon, lat) = isomap.scenario(22, 39, 10, 6.5), lonlat([10, 30, 900], [0, 0, 0])
    sites = isomap.read_sites(
        pd.DataFrame({"lon": lon, "lat": lat, "I": model.predict(lon, lat).intensity + np.array([1, 0, 2])})
    )
    assert model.compare(sites) == pytest.approx({"sites": 2, "bias": -0.5, "rms": np.sqrt(0.5)})


def test_leaving_a_model_s_range_is_warned_of():
    with pytest.warns(isomap.IsomapWarning, match="magnitudes 5 to 7.9"):
        isomap.scenario(22, 39, 10, 8.8)
    with pytest.warns(isomap.IsomapWarning, match="beyond the 300 km"):
        isomap.scenario(22, 39, 10, 6).grid(50, (15, 35, 30, 45))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lat": 95}, "latitude"),
        ({"depth_km": -1}, "depth"),
        ({"magnitude": 12}, "magnitude"),
        ({"magnitude": np.nan}, "magnitude"),
        ({"magnitude": (7, 6)}, "low to high"),
        ({"strike": 10}, "--dip"),
        ({"strike": 10, "dip": 120}, "dip"),
        ({"model": "kf"}, "mechanism"),
        ({"model": "allen2012-rrup"}, "fault"),
        ({"model": "alen2012"}, "Did you mean 'allen2012'"),
    ],
)
def test_impossible_sources_are_refused(change, message):
    with pytest.raises(isomap.InputError, match=message):
        isomap.scenario(**{"lon": 22, "lat": 39, "depth_km": 10, "magnitude": 6} | change)
