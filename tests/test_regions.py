"""isomap knows where on Earth the earthquake is, and one choice serves every product."""

import json

import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.errors import collect_warnings
from isomap.export.captions import caption, methods_paragraph
from isomap.geo.plane import LocalPlane
from isomap.geo.tectonics import tectonics_at
from isomap.job.stored_maps import StoredMap
from isomap.relations.motion_models import kotha2020, yenier_atkinson2015
from isomap.relations.motion_models.bssa14 import bssa14
from isomap.relations.motion_models.interface import Earthquake
from isomap.relations.setting import setting_shares

VIRGINIA, CALIFORNIA, ADELAIDE, APENNINES, CHILE = (
    (-77.93, 37.94),
    (-118.5, 34.2),
    (138.6, -35),
    (13.3, 42.3),
    (-72, -33),
)
QUICK = {"resolution": 25, "towns": False}


def east_of(place, km):
    return LocalPlane(*place).to_lonlat(np.outer(km, [1, 0]))


def sites_round(place, magnitude, count=60, **options):
    """Synthetic: the scenario there, with scatter."""
    rng = np.random.default_rng(0)
    points = rng.normal(0, 1, (count, 2)) * rng.choice([15, 60, 150], (count, 1))
    lon, lat = LocalPlane(*place).to_lonlat(points)
    seen = isomap.scenario(*place, 10, magnitude, **options).predict(lon, lat).intensity + rng.normal(0, 0.3, count)
    return pd.DataFrame({"lon": lon, "lat": lat, "intensity": seen.round(1).clip(2)})


@pytest.mark.parametrize(
    ("place", "depth", "magnitude", "shares"),
    [
        (VIRGINIA, 8, 5.8, {"stable": 1}),
        (CALIFORNIA, 35, 6, {"crust": 1}),
        (CALIFORNIA, 100, 6, {"slab": 1}),
        (CHILE, 10, 6, {"crust": 1}),
        (CHILE, 30, 5.5, {"interface": 1}),
        # ShakeMap's own figures, where it has no model of the slab.
        (CHILE, 20, 7.5, {"interface": 0.533, "crust": 0.467}),
        (CHILE, 110, 8.2, {"slab": 1}),
    ],
)
def test_the_place_the_depth_and_the_magnitude_share_out_the_settings(place, depth, magnitude, shares):
    assert setting_shares(isomap.Origin(*place, depth, magnitude)) == pytest.approx(shares, abs=1e-3)


def test_a_stable_scenario_is_atkinson_s_eastern_equation_in_a_frame_that_holds_degree_iv():
    model = isomap.scenario(*VIRGINIA, 10, 7)
    found = model.predict(*east_of(VIRGINIA, [0, 20, 100, 300]))
    np.testing.assert_allclose(found.intensity, [8.64, 7.83, 5.99, 4.67], atol=0.01)
    np.testing.assert_allclose(found.site_std, 0.75)
    smaller = isomap.scenario(*VIRGINIA, 10, 5.8)
    assert smaller.predict(smaller.bounds.east, VIRGINIA[1]).intensity < 3.5 and smaller.bounds.size_km[0] > 600


@pytest.mark.parametrize(
    ("place", "options", "weights"),
    [
        (CALIFORNIA, {}, (1, 0, 0)),
        (APENNINES, {}, (0, 1, 0)),
        (VIRGINIA, {}, (0, 0, 1)),
        (ADELAIDE, {}, (0.5, 0, 0.5)),
        ((-0.4, 47.1), {}, (0, 0.5, 0.5)),
        (APENNINES, {"setting": "crust"}, (1, 0, 0)),
        (CALIFORNIA, {"motion_model": "kotha2020"}, (0, 1, 0)),
        (VIRGINIA, {"motion_model": "bssa14"}, (1, 0, 0)),
    ],
)
def test_the_motion_is_that_of_the_region_s_published_models(place, options, weights):
    fault = {"depth": 10, "magnitude": 5.5, "strike": 0, "dip": 90, "rake": 0}
    model = isomap.make_scenario(lon=place[0], lat=place[1], **fault, **options, **QUICK).model
    top_km, km = model.origin.rupture.corners[..., 2].min(), np.array([30.0, 120])
    earthquake = Earthquake(5.5, 10, 0, top_km)
    published = [
        bssa14("pgv", 5.5, km, 760, rake=0),
        kotha2020.MODEL.predict("pgv", earthquake, km, 760),
        yenier_atkinson2015.MODEL.predict("pgv", earthquake, np.hypot(km, top_km), 760),
    ]
    expected = 1.1 * np.exp(np.dot(weights, [each.ln_median for each in published]))
    np.testing.assert_allclose(model.predict_motion(*east_of(place, km), vs30=760)["pgv"], expected, rtol=0.01)


def test_a_stable_continent_converts_by_atkinson_and_kaka_both_ways():
    sites = sites_round(VIRGINIA, 5.8)
    model = isomap.fit(sites)
    intensity = model.predict(sites.lon, sites.lat).intensity
    published = isomap.to_ground_motion(intensity, relation="atkinson-kaka2007")
    np.testing.assert_allclose(model.predict_motion(sites.lon, sites.lat)["pga"], published["pga"])
    recorded = isomap.fit(sites[["lon", "lat"]].assign(pga_g=published["pga"], pgv_cms=published["pgv"])).observations
    np.testing.assert_allclose(recorded.intensity, intensity[recorded.rows], atol=0.02)
    assert isomap.fit(sites, relation="worden2012").motion.parameters["relation"] == "worden2012"


@pytest.mark.parametrize(
    ("start", "end", "depth"),
    [((6.6, 45.8), (5.6, 46.2), 10), ((22, 39.8), (22, 39), 30), ((179.5, 47), (180.6, 47), 10)],
    ids=["the Alps to stable France", "into Greece's subduction zone", "across 180"],
)
def test_the_map_does_not_jump_as_the_epicentre_crosses_a_boundary(start, end, depth):
    steps = int(np.hypot(*LocalPlane(*start).to_km(*end)) / 4)
    places = np.linspace(start, end, steps)
    assert np.ptp([tectonics_at(*place)[:3] for place in places], axis=0).max() > 0.5
    found = []
    for place in places:
        sites = pd.DataFrame(np.transpose(east_of(place, [-10, 25, 60])), columns=["lon", "lat"])
        sites, probes = sites.assign(intensity=[6.5, 5.5, 4], status="used", scale="mmi"), east_of(place, [0, 40, 200])
        for model in (
            isomap.scenario(*place, depth, 5.8),
            isomap.fit(sites, origin=(*place, depth, 5.8)),
            isomap.fit(sites),
        ):
            found.append([*model.predict(*probes).intensity, *np.log10(model.predict_motion(*probes)["pgv"])])
    steps = abs(np.diff(np.reshape(found, (len(places), 3, 2, 3)), axis=0))
    assert steps[:, :, 0].max() < 0.1 and steps[:, :, 1].max() < 0.08


@pytest.mark.parametrize(
    ("place", "options", "region", "setting", "equation", "motion"),
    [
        (VIRGINIA, {}, "a stable continent", "stable continental", "atkinson2014-east", "Yenier"),
        (APENNINES, {}, "active crust, in Europe", "crustal", "allen2012-rhypo", "Kotha"),
        (VIRGINIA, {"setting": "crust"}, "active crust, as given", "crustal", "allen2012-rhypo", "BSSA14"),
    ],
)
def test_the_caption_the_report_and_the_record_say_what_was_taken(
    tmp_path, place, options, region, setting, equation, motion
):
    made = [
        isomap.make_map(sites_round(place, 5.5, 12), epicentre=place, magnitude=5.5, lean=True, **options, **QUICK),
        isomap.make_scenario(lon=place[0], lat=place[1], depth=10, magnitude=5.5, lean=True, **options, **QUICK),
    ]
    for number, result in enumerate(made):
        result.save(tmp_path / str(number))
        said = json.loads((tmp_path / f"{number}/run.json").read_bytes())["tectonics"]
        assert (said["region"], said["setting"], said["intensity_model"]) == (region, setting, equation)
        assert motion in said["motion_model"] and setting in caption(result) and equation in caption(result)
        assert all(words in methods_paragraph(result) for words in (region, equation, motion))


def test_locate_and_the_check_of_the_magnitude_know_the_region():
    sites = isomap.read_sites(sites_round(VIRGINIA, 5.5, 120))
    at_home, as_active = isomap.locate(sites), isomap.locate(sites, setting="crust")
    assert (at_home.stable_share, as_active.stable_share) == (1, 0)
    assert abs(at_home.magnitude - 5.5) < 0.35 < as_active.magnitude - at_home.magnitude
    for setting, is_doubted in ((None, True), ("crust", False)):
        with collect_warnings() as said:
            isomap.fit(
                sites_round(VIRGINIA, 4.8, setting="crust"), origin=isomap.Origin(*VIRGINIA, 10, 5.8, setting=setting)
            )
        assert any("imply a magnitude" in each for each in said) == is_doubted


def test_a_history_lets_stable_shaking_carry_further_beyond_its_map(tmp_path):
    ceilings = []
    for setting in ("stable", "crust"):
        options = {"model": "allen2012", "setting": setting, "lean": True}
        isomap.make_scenario(lon=-77.93, lat=37.94, depth=10, magnitude=6, **options, **QUICK).save(tmp_path / setting)
        outputs = json.loads((tmp_path / setting / "run.json").read_bytes())["outputs"]
        checksums = {str(tmp_path / setting / name): checksum for name, checksum in outputs.items()}
        stored = StoredMap.opened(tmp_path / setting, setting, checksums)
        ceilings.append(stored.read().ceiling(*east_of(VIRGINIA, [2000])).item())
    assert ceilings[0] - ceilings[1] == pytest.approx(1, abs=0.15)


def test_a_large_stable_earthquake_is_said_to_be_untested_and_its_fault_shapes_it():
    for magnitude, count in ((6.5, 0), (7.6, 1)):
        with collect_warnings() as said:
            model = isomap.scenario(70.23, 23.42, 16, magnitude, strike=90, dip=90, members=2)
        assert sum("untested above M 6.6" in each for each in said) == count and "as a point" not in " ".join(said)
    along, across = model.predict(*LocalPlane(70.23, 23.42).to_lonlat([[50, 0], [0, 50]])).intensity
    assert along > across + 1


def test_a_source_file_may_state_a_stable_setting(write):
    table = write("lon,lat,depth,magnitude,trt\n22,39,10,6,Stable Continental Crust\n", "source.csv")
    assert isomap.read_origin(table).setting == "stable"
