"""No result jumps where the method changes. Thresholds are lowered where the real ones would be slow."""

import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.interpolate import patchwork
from isomap.interpolate.evidence import gathering
from isomap.interpolate.trend import average
from tests.laws.model_draws import coded, degrees, draw, recordings
from tests.support import lonlat

NEAR = lonlat(*np.mgrid[-90:91:20, -90:91:20].reshape(2, -1))
FAR = lonlat(np.array([250, -300, 0]), np.array([0, 100, 280]))


def assert_alike(first, second, places, degrees_apart, std_share):
    a, b = first.predict(*places), second.predict(*places)
    assert np.sqrt(np.mean((a.intensity - b.intensity) ** 2)) < degrees_apart
    assert np.mean(a.std / b.std) == pytest.approx(1, abs=std_share)


def fitted(table, **options):
    return isomap.fit(isomap.read_sites(table), **options)


@pytest.mark.parametrize("count", [119, 120])
def test_from_the_sampled_source_to_the_best(count):
    """The source lies to one side of the sites, and so in doubt. The last site is too uncertain to say anything."""
    table = degrees(draw(1, 600).table.query("lon > 22.25")[:count]).assign(uncertainty=0.0)
    one_more = pd.concat([table, table[-1:].assign(lat=table.lat.iloc[-1] + 0.001, uncertainty=3.0)])
    assert len(table) == count
    assert_alike(fitted(table), fitted(one_more), NEAR, 0.1, 0.08)


def test_from_the_exact_solver_to_the_patches(monkeypatch):
    sites = isomap.read_sites(degrees(draw(2, 700).table))
    exact = isomap.fit(sites)
    monkeypatch.setattr(patchwork, "MOST_EXACT_SITES", 100)
    patched = isomap.fit(sites)
    assert_alike(exact, patched, NEAR, 0.02, 0.02)
    assert_alike(exact, patched, FAR, 0.05, 0.03)


def test_the_same_for_the_motion_far_from_the_instruments(monkeypatch):
    table, origin, rng = draw(2, 500)
    sites = isomap.read_sites(recordings(table, rng))
    exact = isomap.fit(sites, origin=origin).predict_motion(*FAR)
    monkeypatch.setattr(patchwork, "MOST_EXACT_SITES", 100)
    patched = isomap.fit(sites, origin=origin).predict_motion(*FAR)
    for name in exact:
        np.testing.assert_allclose(patched[name], exact[name], rtol=0.01)


def test_from_two_models_to_one(monkeypatch):
    table = degrees(draw(4, 301).table)
    monkeypatch.setattr(average, "_PLACES_THAT_NEED_ONE_MODEL", (200, 301))
    two, one = fitted(table[:-1]), fitted(table)
    assert two.parameters["trend_share"] < one.parameters["trend_share"] == 1
    assert_alike(two, one, NEAR, 0.03, 0.03)


def test_from_single_reports_to_gathered_ones(monkeypatch):
    sites = isomap.read_sites(degrees(draw(5, 900).table))
    single = isomap.fit(sites)
    for module in (gathering, average):
        monkeypatch.setattr(module, "MOST_SINGLE_REPORTS", len(sites) - 1)
    assert_alike(single, isomap.fit(sites), NEAR, 0.03, 0.03)


def test_from_single_bounds_to_gathered_ones(monkeypatch):
    table = draw(6, 700, magnitude=4.2).table
    sites = isomap.read_sites(coded(table, table.seen < 2, "NF"))
    single = isomap.fit(sites)
    monkeypatch.setattr(average, "_MOST_BOUND_CELLS", 150)
    assert np.count_nonzero(table.seen < 2) > 200
    assert_alike(single, isomap.fit(sites), NEAR, 0.08, 0.1)
