"""The genetic search against SciPy's differential evolution around a plain NumPy KF, on 400 synthetic sites."""

import time

import numpy as np
import pandas as pd
from common import PLANE
from scipy.optimize import differential_evolution

import isomap
from isomap.sites.observations import Observations
from isomap.source import genetic, inversion, kf


def numpy_misfit(genes, problem):
    values = problem.low + genes * (problem.high - problem.low)
    east, north, depth, strike, dip, rake, magnitude, share, mach_ahead, mach_behind = values
    normal, slip = inversion.Mechanism(strike, dip, rake).vectors()
    along = np.array([np.cos(np.radians(strike)), np.sin(np.radians(strike)), 0])
    total, steps = 10 ** (-2.44 + 0.59 * magnitude), np.linspace(0, 1, 7)
    offsets = np.concatenate([steps * total * share, -steps * total * (1 - share)])
    mach = np.repeat([mach_ahead, -mach_behind], len(steps))
    flat = np.column_stack([problem.north - north, problem.east - east])
    flat *= np.maximum(1, 5 / np.linalg.norm(flat, axis=1, keepdims=True))
    rays = np.column_stack([flat, np.full(len(flat), -depth)])[:, None] - offsets[:, None] * along
    distance = np.linalg.norm(rays, axis=-1)
    a, b, cosine = (rays @ vector / distance for vector in (normal, slip, along))
    x = np.log10(
        (np.sqrt(np.maximum(a * a + b * b - 4 * a * a * b * b, 1e-20)) / (distance * (1 - mach * cosine))).max(axis=1)
    )
    m, c = 1.5 * magnitude + 9.05, kf.GREEK_CALIBRATION
    x = np.maximum(x, -(c.kf + c.cross * m) / (2 * c.kf2))
    intensity = c.constant + c.kf * x + c.moment * m + c.kf2 * x * x + c.cross * x * m + c.moment2 * m * m
    return np.mean((intensity - problem.intensity) ** 2)


def race(seed):
    """The peer stops on coming within 0.1% of isomap's misfit, or after 1,000 generations."""
    rng = np.random.default_rng(seed)
    lon, lat = PLANE.to_lonlat(rng.uniform(-65, 65, (400, 2)))
    source = isomap.scenario(22, 38, 12, 6.5, *rng.uniform([0, 30, -180], [360, 85, 0]), model="kf")
    intensity = source.predict(lon, lat).intensity + rng.normal(0, 0.4, 400)
    sites = isomap.read_sites(pd.DataFrame({"lon": lon, "lat": lat, "intensity": intensity.clip(1, 12)}))
    problem = inversion.pose(Observations.of(sites), kf.GREEK_CALIBRATION, None)
    genetic.search(problem, rng, 2, 8, 1)
    start = time.perf_counter()
    best = genetic.search(problem, rng, 4, inversion.DEME_SIZE, inversion.EPOCHS)[0]
    own, target = time.perf_counter() - start, numpy_misfit(best, problem)
    start = time.perf_counter()
    found = differential_evolution(
        numpy_misfit,
        [(0, 1)] * len(genetic.GENES),
        args=(problem,),
        seed=seed,
        tol=1e-4,
        polish=False,
        callback=lambda intermediate_result: intermediate_result.fun <= 1.001 * target,
    )
    peer = time.perf_counter() - start
    print(
        f"isomap {own:.2f} s to {target:.4f}; the peer {peer:.2f} s to {found.fun:.4f}: {peer / own:.1f}x", flush=True
    )
