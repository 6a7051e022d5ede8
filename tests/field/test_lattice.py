import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.geo.grid import Grid
from isomap.geo.plane import WGS84
from isomap.kriging import patchwork
from isomap.kriging.lattice import on_lattice
from isomap.kriging.quadtree import QuadtreeSystem
from isomap.kriging.system import KrigingData
from isomap.motion.scatter import Scatter
from tests.motion.recordings import ORIGIN, recordings
from tests.support import sites_km, synthetic_rows, table_km


def peaked(rows, columns):
    """A decay from a peak, a spike that falls between the nodes, and a crease."""
    decay = -np.log10(np.hypot(np.hypot(columns - 50.3, rows - 41.7), 3)) + ((rows == 101) & (columns == 101))
    return np.array([decay, abs(rows + 2 * columns - 300.5) / 100])


@pytest.mark.parametrize("shape", [(2, 2), (2, 19), (33, 17), (350, 403)])
def test_the_lattice_gives_the_field_from_far_fewer_cells(shape):
    grid, asked = Grid(np.arange(shape[1]) / 50, np.arange(shape[0]) / 50, WGS84), []
    wanted = np.add(*np.indices(shape)) < 600

    def evaluate(rows, columns):
        asked.append(len(rows))
        return peaked(rows, columns)

    found = on_lattice(evaluate, grid, wanted, (np.array([2.02]), np.array([2.02])), 0.001)
    np.testing.assert_allclose(found, np.where(wanted, peaked(*np.indices(shape)), np.nan), atol=0.002)
    assert sum(asked) <= max(0.1 * wanted.sum(), 400)


@pytest.mark.parametrize(("reports", "instruments", "crs"), [(2, 0, None), (40, 0, "EPSG:2100"), (130, 25, None)])
def test_rasters_stay_within_a_fiftieth_of_a_degree_and_a_hundredth_of_the_motion(reports, instruments, crs):
    sites = pd.concat([table_km(synthetic_rows(reports)), recordings(instruments)]).dropna(axis=1, how="all")
    result = isomap.make_map(sites, source=ORIGIN, resolution=1.2, crs=crs, towns=False)
    mapped = np.isfinite(result.field.intensity.to_numpy())
    lon, lat = (np.broadcast_to(axis, mapped.shape)[mapped] for axis in result.grid.lonlat())
    exact = result.model.predict(lon, lat)
    for name, values in (("intensity", exact.intensity), ("intensity_std", exact.std)):
        assert abs(result.field[name].to_numpy()[mapped] - values).max() < 0.02
    for name, values in result.model.predict_motion(lon, lat).items():
        np.testing.assert_allclose(result.field[name].to_numpy()[mapped], values, rtol=0.01)


def test_so_does_the_motion_of_a_small_shallow_earthquake_with_sites_close_by():
    rng = np.random.default_rng(2)
    km, azimuth = np.exp(rng.uniform(np.log(0.3), np.log(60), 200)), rng.uniform(0, 2 * np.pi, 200)
    seen = np.round(2 * (8.8 - 3.6 * np.log10(np.hypot(km, 1)) + rng.normal(0, 0.5, 200))).clip(4, 24) / 2
    sites = table_km(np.column_stack([km * np.cos(azimuth), km * np.sin(azimuth), seen]))
    result = isomap.make_map(sites, source=isomap.Origin(22, 39, 1, 4), towns=False)
    pgv = result.field.pgv.to_series().dropna().reset_index()
    np.testing.assert_allclose(pgv.pgv, result.model.predict_motion(pgv.lon, pgv.lat)["pgv"], rtol=0.01)


def test_the_quadtree_gives_what_the_kriging_equations_do_inside_it_and_beyond():
    rng, kernel = np.random.default_rng(0), Scatter(0.3)
    sites, places = rng.normal(0, 30, (500, 2)), rng.normal(0, 40, (2500, 2)) * rng.choice([1, 8], (2500, 1))
    values, noise = rng.normal(size=(500, 1)), np.full(500, 0.03)
    found, variance = QuadtreeSystem(KrigingData(sites, values, noise, 4.0), kernel).estimate(places)
    # A mean with the precision 4 is a constant of 1/4 in the covariance.
    towards = kernel.between(places, sites) + 0.25
    weights = np.linalg.solve(kernel.between(sites, sites) + 0.25 + np.diag(noise), towards.T).T
    np.testing.assert_allclose(found, weights @ values, atol=1e-3)
    np.testing.assert_allclose(variance, kernel.variance(places) + 0.25 - (weights * towards).sum(axis=1), atol=2e-5)


def test_sites_close_together_with_little_noise_keep_their_small_variance():
    """Single precision would lose it: the field's own is far larger."""
    rng, kernel = np.random.default_rng(0), Scatter(3)
    sites, noise = rng.normal(0, 0.002, (100, 2)), np.full(100, 1e-5)
    variance = QuadtreeSystem(KrigingData(sites, sites[:, :1], noise, 1e9), kernel).estimate(sites)[1]
    between = kernel.between(sites, sites)
    explained = (np.linalg.solve(between + np.diag(noise), between) * between).sum(axis=0)
    np.testing.assert_allclose(variance, kernel.variance(sites) - explained, rtol=0.01)


def test_patches_are_solved_once_however_often_the_lattice_asks(monkeypatch):
    monkeypatch.setattr(patchwork, "MOST_EXACT_SITES", 100)
    monkeypatch.setattr(patchwork, "_SITES_PER_PATCH", 60)
    model, solved, solve = isomap.fit(sites_km(synthetic_rows(150))), [], patchwork.Patchwork._system
    monkeypatch.setattr(patchwork.Patchwork, "_system", lambda *given: solved.append(given) or solve(*given))
    field = model.grid(1.5).intensity.to_series().dropna().reset_index()
    assert 4 < len(solved) == len({(id(system), *patch.middle) for system, patch in solved})
    assert abs(model.predict(field.lon, field.lat).intensity - field.intensity).max() < 0.02
