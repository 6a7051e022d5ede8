"""A map from recordings alone is weighed against the scenario."""

import numpy as np
import pytest

import isomap
from tests.motion.recordings import ORIGIN
from tests.support import lonlat, table_km

PLACES = lonlat(np.array([20.0, -40, 60]), np.array([0.0, 30, -50]))
SCENARIO = isomap.scenario(ORIGIN.lon, ORIGIN.lat, ORIGIN.depth_km, ORIGIN.magnitude)


def share_kept(bias):
    """Of a bias in degrees, by which 160 recordings stand off the scenario."""
    places = table_km(np.random.default_rng(0).uniform(-90, 90, (160, 3)))[["lon", "lat"]]
    motion = isomap.to_ground_motion(SCENARIO.predict(places.lon, places.lat).intensity + bias)
    sites = isomap.read_sites(places.assign(pga_g=motion["pga"], pgv_cms=motion["pgv"]))
    weighed, alone = (isomap.fit(sites, origin=ORIGIN, without=parts).predict(*PLACES) for parts in ((), ["scenario"]))
    expected = SCENARIO.predict(*PLACES).intensity
    assert alone.intensity - expected == pytest.approx(bias, abs=0.15) and (alone.std > 0.65).all()
    return np.mean((weighed.intensity - expected) / (alone.intensity - expected))


def test_a_bias_that_the_conversion_could_have_is_shared_and_a_gross_one_is_mostly_put_down_to_the_source():
    # The level's share of its and the conversion's variance is 0.35² / (0.35² + 0.65²). The other terms add to it.
    assert 0.22 < share_kept(0.5) < 0.5
    assert share_kept(-2.5) > 0.6
