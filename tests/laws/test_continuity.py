"""The map never jumps: not with a degree, a site or the depth, and not where a numerical shortcut sets in."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.intensity import evidence, inference
from isomap.interpolate.methods import fit_intensity
from isomap.kriging import patchwork
from tests.laws.model_draws import coded, degrees, draw, recordings
from tests.support import lonlat, shared

NEAR = lonlat(*np.mgrid[-90:91:20, -90:91:20].reshape(2, -1))
FAR = lonlat(np.array([250, -300, 0]), np.array([0, 100, 280]))
COUNTS = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 29, 30, 45, 90, 120, 150, 200)
EARTHQUAKES = ["synthetic", "kozanigrevena19950513", "vrancea19900530", "maule20100227", "france740153"]


@pytest.fixture(scope="module", params=EARTHQUAKES)
def earthquake(request):
    """Its sites in a random order, its source, and places at which to watch the field."""
    if request.param == "synthetic":
        table, origin, _ = draw(0, 210)
        table = degrees(table)
    else:
        sites, sources = (pd.read_csv(shared("data", "located", name)) for name in ("sites.csv", "events.csv"))
        table = sites[sites.event == request.param][["lon", "lat", "intensity"]].sample(frac=1, random_state=0)
        origin = isomap.Origin(*sources.set_index("event").loc[request.param, ["lon", "lat", "depth_km", "magnitude"]])
    table = table.drop_duplicates(["lon", "lat"]).astype(float).assign(status="used", scale="mmi")
    return (
        table.reset_index(drop=True),
        origin,
        (np.append(table.lon[-40:], origin.lon), np.append(table.lat[-40:], origin.lat)),
    )


@pytest.mark.parametrize("has_source", [True, False])
def test_a_hundredth_of_a_degree_or_a_site_as_predicted_moves_the_field_little(earthquake, has_source):
    table, origin, places = earthquake
    # With no source, a fourth or fifth site also changes where the source is sought: docs/methods.md gives that limit.
    for count in COUNTS if has_source else COUNTS[4:]:
        given, new = table[:count], table[count : count + 1]
        model = fit_intensity(given, origin=origin if has_source else None)
        nudged = given.assign(intensity=given.intensity + 0.01 * (given.index == count // 2))
        one_more = pd.concat([given, new.assign(intensity=model.predict(new.lon, new.lat).intensity)])
        for changed, most in ((nudged, 0.05), (one_more, 0.3)):
            moved = fit_intensity(changed, origin=model.origin).predict(*places).intensity
            assert abs(moved - model.predict(*places).intensity).max() < most, count


@pytest.mark.parametrize("count", [0, 2, 30])
def test_half_a_km_of_depth_moves_the_field_little(earthquake, count):
    table, origin, places = earthquake
    # Either side of every depth at which a share or a default begins or ends, and between them.
    for depth in (0.25, 1.5, 7.75, 8.25, 14, 19.75, 21.75, 29.75, 37, 44.75, 49.75, 59.75, 100):
        sources = [replace(origin, depth_km=each) for each in (depth, depth + 0.5)]
        models = [
            fit_intensity(table[:count], origin=each)
            if count
            else isomap.scenario(each.lon, each.lat, each.depth_km, each.magnitude)
            for each in sources
        ]
        assert abs(np.subtract(*(model.predict(*places).intensity for model in models))).max() < 0.1, depth


def assert_alike(first, second, places, degrees_apart, std_share):
    a, b = first.predict(*places), second.predict(*places)
    assert np.sqrt(np.mean((a.intensity - b.intensity) ** 2)) < degrees_apart
    assert np.mean(a.std / b.std) == pytest.approx(1, abs=std_share)


def test_from_all_sites_weighing_the_source_to_a_sample_of_them(monkeypatch):
    sites = isomap.read_sites(degrees(draw(4, 301).table))
    whole = isomap.fit(sites)
    monkeypatch.setattr(evidence, "_MOST_REPORTS_WEIGHED", 300)
    sampled = isomap.fit(sites)
    assert (len(whole.posterior.weighed), len(sampled.posterior.weighed)) == (301, 300)
    assert_alike(whole, sampled, NEAR, 0.03, 0.03)


@pytest.fixture
def patches(monkeypatch):
    """Lowers the thresholds when called, and returns the list of the patches that are then solved."""

    def use():
        solved, solve = [], patchwork.Patchwork._system
        monkeypatch.setattr(patchwork, "MOST_EXACT_SITES", 100)
        monkeypatch.setattr("isomap.motion.correction._MOST_EXACT", 100)
        monkeypatch.setattr(patchwork.Patchwork, "_system", lambda *given: solved.append(given) or solve(*given))
        return solved

    return use


def test_from_the_exact_solver_to_the_patches(patches):
    sites = isomap.read_sites(degrees(draw(2, 700).table))
    exact = isomap.fit(sites)
    exact.predict(*FAR)
    solved, patched = patches(), isomap.fit(sites)
    assert_alike(exact, patched, NEAR, 0.02, 0.02)
    assert_alike(exact, patched, FAR, 0.05, 0.03)
    assert len(solved) > 4


def test_the_same_for_the_motion_far_from_the_instruments(patches):
    table, origin, rng = draw(2, 500)
    sites = isomap.read_sites(recordings(table, rng))
    exact = isomap.fit(sites, origin=origin).predict_motion(*FAR)
    solved = patches()
    patched = isomap.fit(sites, origin=origin).predict_motion(*FAR)
    assert solved
    for name in exact:
        np.testing.assert_allclose(patched[name], exact[name], rtol=0.01)


def test_from_single_reports_to_gathered_ones(monkeypatch):
    sites = isomap.read_sites(degrees(draw(5, 900).table))
    single = isomap.fit(sites)
    monkeypatch.setattr(evidence, "MOST_SINGLE_REPORTS", 380)
    gathered = isomap.fit(sites)
    assert len(gathered.posterior.data) < len(sites)
    assert_alike(single, gathered, NEAR, 0.03, 0.03)


def test_from_single_bounds_to_gathered_ones(monkeypatch):
    table = draw(6, 700, magnitude=4.2).table
    sites = isomap.read_sites(coded(table, table.seen < 2, "NF"))
    single = isomap.fit(sites)
    monkeypatch.setattr(inference, "_MOST_BOUND_CELLS", 150)
    gathered = isomap.fit(sites)
    assert gathered.posterior.data.is_stand_in.sum() <= 150 < single.posterior.data.is_stand_in.sum()
    assert_alike(single, gathered, NEAR, 0.08, 0.1)
