import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import isomap
from isomap.errors import collect_warnings
from isomap.geo.plane import circle, length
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


def test_kf_warns_of_its_published_calibration_and_records_the_one_used():
    source = {"lon": 22, "lat": 39, "depth": 10, "magnitude": 6.2, "strike": 30, "dip": 45, "rake": -90, "model": "kf"}
    published, refitted = (
        isomap.make_scenario(**source, resolution=30, **options)
        for options in ({}, {"calibration": "refitted", "waves": "horizontal"})
    )
    assert ["degrees low" in " ".join(result.warnings) for result in (published, refitted)] == [True, False]
    assert refitted.model.parameters["waves"] == "horizontal"
    assert refitted.field.intensity.mean() > published.field.intensity.mean()


def test_an_ensemble_has_the_percentiles_and_probabilities_of_its_range():
    model = isomap.scenario(22, 39, 10, (6, 7), model="bakun-wentworth1997", members=200)
    field = model.add_probability(model.grid(10), [7])
    np.testing.assert_allclose(field.intensity_p95 - field.intensity_p05, 1.68 * 0.9, atol=0.02)
    sigma = isomap.scenario(22, 39, 10, 6.5, model="bakun-wentworth1997").grid(10).intensity_std.to_numpy()
    np.testing.assert_allclose(field.intensity_std**2 - sigma**2, 1.68**2 / 12, atol=0.005)
    medians = field.intensity.to_numpy() + np.linspace(-0.84, 0.84, 101)[:, None, None]
    np.testing.assert_allclose(field.probability_7, norm.sf(6.5, medians, sigma).mean(axis=0), atol=0.005)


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
        ({"setting": "slap"}, "Did you mean 'slab'"),
        ({"mach": 0.5}, "for --model kf"),
        ({"model": "alen2012"}, "Did you mean 'allen2012'"),
    ],
)
def test_impossible_sources_are_refused(change, message):
    with pytest.raises(isomap.InputError, match=message):
        isomap.scenario(**{"lon": 22, "lat": 39, "depth_km": 10, "magnitude": 6} | change)


@pytest.mark.parametrize(
    ("depth", "magnitude", "given", "setting", "name"),
    [
        (15, 6.7, None, "crust", "allen2012-rhypo"),
        (21, 6.7, None, "crust", "60% allen2012-rhypo + 40% allen2012-bchydro-rhypo"),
        (30, 8.8, None, "interface", "allen2012-bchydro-rhypo"),
        (89, 7, None, "slab", "dowrick2005-bchydro"),
        ((50, 80), 7, None, "slab", "dowrick2005-bchydro"),
        (89, 7, "Crust", "crust", "allen2012-rhypo"),
    ],
)
def test_the_setting_chooses_the_model_and_is_stated(depth, magnitude, given, setting, name):
    model = isomap.scenario(22, 39, depth, magnitude, setting=given, members=3)
    assert {origin.setting for origin in (model.origin, *model.origins)} == {given and setting}
    assert (model.name, model.parameters["setting"], model.grid(200).attrs["setting"]) == (name, setting, setting)


def test_the_slab_model_is_the_mean_of_two_published_ones():
    """At M 6, 60 km deep and 80 km from the hypocentre, OpenQuake gives BC Hydro's PGA on rock as 0.03973 g."""
    bc_hydro = -1.60 + 3.70 * np.log10(1.1 * 0.03973086 * 981)
    dowrick = 3.76 + 1.48 * 6 - 3.50 * np.log10(80) + 0.0031 * 60
    found = isomap.scenario(22, 39, 60, 6).predict(*lonlat(np.sqrt(80**2 - 60**2), 0))
    assert found.intensity == pytest.approx((bc_hydro + dowrick) / 2, abs=1e-4)
    assert found.std == pytest.approx(
        np.hypot(0.82 + 0.37 / (1 + (80 / 22.9) ** 2), (dowrick - bc_hydro) / 2), abs=1e-4
    )


def test_an_interface_keeps_allen_s_values_within_its_range_and_falls_faster_beyond():
    usual, allen = (isomap.scenario(22, 39, 30, 8.8, model=name) for name in ("auto", "allen2012"))
    near, far = [(0, 0), (150, 0), (299, 0)], [(301, 0), (700, 0)]
    np.testing.assert_allclose(at(usual, near), at(allen, near))
    lower_by = at(allen, far) - at(usual, far)
    assert 0 < lower_by[0] < 0.02 and lower_by[1] > 1


@pytest.mark.parametrize("source", [(89, 7), (150, 7.4), (30, 8.8), (30, 9.1, 0, 15, 90)])
def test_the_frame_of_a_subduction_earthquake_holds_degree_iv(source):
    model = isomap.scenario(22, 39, *source)
    with collect_warnings() as warnings:
        intensity = model.grid(40).intensity.to_numpy()
    assert 3 < max(intensity[[0, -1]].max(), intensity[:, [0, -1]].max()) < 3.8
    assert warnings == []


@pytest.mark.parametrize(
    ("setting", "area_km2"),
    [
        ("crust", 10 ** (-2.42 - 1.61 + 0.99 * 7.5)),
        ("interface", 10 ** (-2.477 - 0.882 + 0.936 * 7.5)),
        ("slab", 10 ** (-3.225 + 0.890 * 7.5)),
    ],
)
def test_the_setting_sizes_the_fault(setting, area_km2):
    model = isomap.scenario(22, 39, 35, 7.5, 10, 20, 90, setting=setting)
    corners = model.origin.rupture.on(model.plane)[0]
    assert length(corners[1] - corners[0]) * length(corners[3] - corners[0]) == pytest.approx(area_km2, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"depth_km": 89, "model": "allen2012"}, "for crustal and interface earthquakes, and the setting is slab"),
        ({"depth_km": 45, "setting": "crust"}, "45 km deep"),
        ({"depth_km": 600}, "600 km deep"),
        ({"setting": "slab"}, "10 km deep"),
        ({"model": "musson2005"}, "takes ML"),
    ],
)
def test_a_model_that_does_not_suit_the_source_is_warned_of(options, message):
    with pytest.warns(isomap.IsomapWarning, match=message):
        isomap.scenario(**{"lon": 22, "lat": 39, "depth_km": 10, "magnitude": 6} | options)


def test_a_regional_equation_keeps_its_own_scale():
    lon, lat = lonlat([10, 30], [0, 0])
    in_mcs = isomap.scenario(22, 39, 10, 6, model="lolli2024").predict(lon, lat).intensity
    sites = isomap.read_sites(pd.DataFrame({"lon": lon, "lat": lat, "I": in_mcs}), "mcs")
    result = isomap.make_scenario(lon=22, lat=39, depth=10, magnitude=6, model="lolli2024", sites=sites, resolution=20)
    assert (result.field.attrs["scale"], result.comparison["rms"]) == ("mcs", pytest.approx(0, abs=1e-6))


def test_an_equation_of_rupture_distance_takes_a_point_source_at_its_depth():
    expected = 3.5 + 1.05 * 5 - 1.09 * np.log(np.hypot(50, 2.1))
    assert at(isomap.scenario(22, 39, 30, 5, model="leonard2015"), [(40, 0)]) == pytest.approx(expected, abs=1e-5)


def test_a_source_s_rake_setting_name_and_time_are_passed_on():
    source = isomap.Origin(22, 39, 30, 7, rake=90, setting="interface", name="Test", time="1990-05-30T10:40:06Z")
    assert isomap.make_scenario(source=source, resolution=100).model.origin == source
    assert isomap.make_scenario(source=source, setting="slab", resolution=100).model.setting == "slab"


def test_motion_is_from_the_setting_s_own_model_unless_another_equation_is_named():
    place = lonlat(np.sqrt(80**2 - 60**2), 0)
    assert isomap.scenario(22, 39, 60, 6).motion.parameters["published"] == ["BC Hydro and Kuehn 2020"]
    # OpenQuake gives BC Hydro's geometric mean there as 0.03973 g.
    alone = isomap.make_scenario(lon=22, lat=39, depth=60, magnitude=6, motion_model="bc-hydro", resolution=25).model
    assert alone.predict_motion(*place, 760)["pga"] == pytest.approx(1.1 * 0.03973, rel=0.05)
    named = isomap.scenario(22, 39, 60, 6, model="allen2012")
    converted = isomap.to_ground_motion(named.predict(*place).intensity)["pga"]
    assert named.predict_motion(*place)["pga"] == pytest.approx(converted)


def test_a_fault_file_is_checked_against_the_epicentre_given_beside_it(write):
    path = write("38.7 20.5 1\n38.9 20.6 1\n38.9 20.6 12\n38.7 20.5 12\n38.7 20.5 1\n", "fault.txt")
    result = isomap.make_scenario(lon=20.55, lat=38.8, magnitude=6.4, source=path, resolution=10)
    assert result.field.intensity.max() > 7 and "axes swapped" in result.warnings[0]
    with pytest.raises(isomap.InputError, match="another earthquake"):
        isomap.make_scenario(lon=25, lat=35, magnitude=6.4, source=path)


def test_relations_lists_the_equations_but_keeps_its_json_to_conversions(cli):
    conversions, equations = (json.loads(cli("relations", "--json", *more).out) for more in ([], ["--equations"]))
    assert all("units" in entry for entry in conversions)
    assert next(entry for entry in equations if entry["name"] == "lolli2024")["scale"] == "mcs"
    listed = cli("relations").out
    assert all(f"\n{entry['name']}: " in listed for entry in conversions + equations)
