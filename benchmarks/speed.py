"""Speed and peak memory beside the peers, each measurement in a process of its own.

python benchmarks/speed.py [neighbour] [kriging] [tennessee] [scaling] [inversion] [pipeline] [dask]
"""

import json
import multiprocessing
import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from common import real, seconds, synthetic_sites

import isomap
from isomap.geo.grid import Bounds, Grid
from isomap.sites.observations import Observations

REGION = Bounds(20.4, 36.75, 23.6, 39.25)
TENNESSEE = ("originals", "tennessee_se60247871", "dyfi_geo_1km.geojson")


def resolution(nodes):
    return np.sqrt(np.prod(REGION.size_km) / nodes)


def own_grid(site_count, nodes, repeats, **options):
    sites = synthetic_sites(site_count)
    isomap.fit(sites[:200], **options).grid(20, REGION)
    return seconds(lambda: isomap.fit(sites, **options).grid(resolution(nodes), REGION), repeats)


def peer_inputs(sites, grid):
    observations = Observations.of(sites)
    points, values, _ = observations.merged(observations.intensity[:, None], np.ones(len(observations)))
    return points, values[:, 0], observations.plane.to_km(*grid.lonlat()).reshape(-1, 2)


def startinpy_grid():
    import startinpy

    points, values, nodes = peer_inputs(synthetic_sites(1000), Grid.over(REGION, resolution(1e6)))

    def work():
        mesh = startinpy.DT()
        mesh.insert(np.column_stack([points, values]))
        mesh.interpolate({"method": "NNI"}, nodes)

    return seconds(work, 2)


def pykrige_grid(sites=None, grid=None, strip=None):
    """With `strip`, the time for all the nodes is extrapolated from that of two strips of them."""
    from pykrige.ok import OrdinaryKriging

    sites = synthetic_sites(1000) if sites is None else sites
    points, values, nodes = peer_inputs(sites, grid or Grid.over(REGION, resolution(300**2)))

    def work(count):
        OrdinaryKriging(*points.T, values, variogram_model="exponential").execute("points", *nodes[:count].T)

    if strip is None:
        return seconds(lambda: work(len(nodes)))
    short, long = (seconds(lambda count=count: work(count)) for count in (strip // 10, strip))
    return short + (long - short) * (len(nodes) - strip // 10) / (strip - strip // 10)


def command(*arguments):
    line = [sys.executable, "-m", "isomap", *map(str, arguments)]
    return seconds(lambda: subprocess.run(line, check=True, capture_output=True))


def _measured(function, arguments, options):
    taken = function(*arguments, **options)
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return taken, peak / 1024


def measure(label, function, *arguments, peer=None, **options):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        taken, megabytes = pool.submit(_measured, function, arguments, options).result()
    ratio = f"{peer / taken:6.1f}x the peer" if peer else ""
    print(f"{label:<58}{taken:8.2f} s{megabytes:7.0f} MB {ratio}", flush=True)
    return taken


def neighbour():
    peer = measure("startinpy, 1,000 sites, 1M nodes", startinpy_grid)
    measure("natural-neighbour, fit and grid", own_grid, 1000, 1e6, 5, method="natural-neighbour", peer=peer)


def kriging():
    peer = measure("PyKrige exponential, 1,000 sites, 300 x 300", pykrige_grid)
    measure("kriging, fit and grid", own_grid, 1000, 300**2, 3, method="kriging", variogram="exponential", peer=peer)
    measure("trend-kriging, fit and grid", own_grid, 1000, 300**2, 3, peer=peer)


def tennessee():
    with tempfile.TemporaryDirectory() as folder:
        own = measure("isomap map, Tennessee, all outputs", command, "map", real(*TENNESSEE), "-o", folder)
        record = json.loads((Path(folder) / "run.json").read_text())["grid"]
    grid = Grid.over(Bounds(*record["bounds"]), record["resolution_km"])
    peer = measure(
        f"PyKrige, the same {grid.shape} grid", pykrige_grid, isomap.read_sites(real(*TENNESSEE)), grid, 10_000
    )
    print(f"isomap is {peer / own:.1f}x the peer")


def scaling():
    for method in ("trend-kriging", "kriging", "natural-neighbour"):
        small = measure(f"{method}, 10,000 sites, 1M nodes", own_grid, 10_000, 1e6, 1, method=method)
        large = measure(f"{method}, 100,000 sites, 10M nodes", own_grid, 100_000, 1e7, 1, method=method)
        print(f"{large / small:.1f}x the time")


def inversion():
    from inversion_peer import race

    for seed in range(3):
        race(seed)


def _events_a_minute(*options):
    table = real("originals", "sisfrance_multi", "Obs_FRextended.txt")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "events.toml"
        path.write_text(f"format_version = 1\noutput = 'maps'\n[[map]]\nsites = {json.dumps(str(table))}\n")
        return 52 * 60 / command("run", path, *options)


def _show_scaling(label, one, two):
    print(f"{label}: {one:.1f} events a minute with one worker, {two:.1f} with two: {two / one:.2f}x", flush=True)


def pipeline():
    _show_scaling("Local", *(_events_a_minute("--workers", workers) for workers in (1, 2)))


def dask():
    from distributed import LocalCluster

    def rate(workers):
        with LocalCluster(
            n_workers=workers, threads_per_worker=1, dashboard_address=None, env={"ISOMAP_THREADS": "1"}
        ) as cluster:
            return _events_a_minute("--scheduler", cluster.scheduler_address)

    _show_scaling("Dask", rate(1), rate(2))


if __name__ == "__main__":
    benchmarks = {each.__name__: each for each in (neighbour, kriging, tennessee, scaling, inversion, pipeline, dask)}
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
