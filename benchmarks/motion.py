"""The combined model of ground motion: its accuracy beside USGS ShakeMap's, and its time and memory.

python benchmarks/motion.py [accuracy] [few] [regions] [near] [crowd]
"""

import statistics
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from against_release import lay_out, run
from common import PLANE, real

import isomap
from isomap.geo.plane import LocalPlane

COLUMNS = {"pga": "pga_g", "pgv": "pgv_cms"}
GIVEN = ("reports", "reports+source", "stations+source", "reports+stations+source", "reports+stations", "stations")
FOLDS = 5


def events():
    return sorted(path for path in real("recorded").iterdir() if path.is_dir())


def source_files(folder):
    return [folder / "event.xml", *folder.glob("rupture.json"), *folder.glob("*_fault.txt")]


def misses(model, stations):
    """For each measure and station: the error in log10, and whether the 90% interval holds the recording."""
    found = model.predict_motion(stations.lon, stations.lat, stations.get("vs30"))
    for name, column in COLUMNS.items():
        error = np.log10(found[name] / stations[column])
        yield pd.DataFrame({"measure": name, "error": error, "inside": abs(error) <= 1.6449 * found[f"{name}_std"]})


def withheld(folder, given, splits):
    reports, stations = (pd.read_csv(folder / name) for name in ("sites.csv", "stations.csv"))
    origin = isomap.read_origin(source_files(folder)) if "source" in given else None
    for out in splits(len(stations)) if "stations" in given else [np.full(len(stations), True)]:
        tables = [table for name, table in (("reports", reports), ("stations", stations[~out])) if name in given]
        yield from misses(isomap.fit(isomap.read_sites(tables), origin=origin), stations[out])


def summed(event, given, tables):
    for name, rows in pd.concat(tables).groupby("measure"):
        rms = np.sqrt(np.mean(rows.error**2))
        yield {"event": event, "given": given, "measure": name, "rms": rms, "cover90": rows.inside.mean()}


def scores(folder, given, splits):
    return summed(folder.name, given, withheld(folder, given, splits))


def fifths(count):
    fold = np.random.default_rng(0).permutation(count) % FOLDS
    return [fold == number for number in range(FOLDS)]


def accuracy():
    """ShakeMap always has the source. With stations, it is the better of its runs with and without the reports."""
    table = pd.DataFrame(row for given in GIVEN for folder in events() for row in scores(folder, given, fifths))
    peer = pd.read_csv(real("recorded", "shakemap_scores.csv")).query("given != 'source'")
    best = peer.groupby(["event", "measure", peer.given.str.contains("stations")]).rms.min()
    keys = zip(table.event, table.measure, table.given.str.contains("stations"), strict=True)
    groups = table.assign(ratio=table.rms / [best[key] for key in keys]).groupby(["given", "measure"], sort=False)
    summary = groups[["rms", "cover90"]].mean()
    ratios = groups.ratio.agg(ratio=statistics.geometric_mean, median="median", worst="max")
    print(summary.join(ratios).round(3))


def few(kept=5, draws=4):
    def splits(count):
        rng = np.random.default_rng(1)
        return [rng.permutation(count) >= kept for _ in range(draws)]

    rows = (row for given in GIVEN[2:] for folder in events() for row in scores(folder, given, splits))
    print(f"With {kept} instruments:")
    print(pd.DataFrame(rows).groupby(["given", "measure"], sort=False)[["rms", "cover90"]].mean().round(3))


def _without_recordings(folder, setting):
    reports, stations = (pd.read_csv(folder / name) for name in ("sites.csv", "stations.csv"))
    origin = replace(isomap.read_origin(source_files(folder)), setting=setting)
    facts = {name: getattr(origin, name) for name in ("lon", "lat", "depth_km", "magnitude", "rake", "rupture")}
    yield from summed(folder.name, "source", misses(isomap.scenario(**facts, setting=setting), stations))
    if len(reports) >= 10:
        from_reports = isomap.fit(isomap.read_sites(reports), origin=origin)
        yield from summed(folder.name, "reports+source", misses(from_reports, stations))
        found = isomap.fit(isomap.read_sites(stations), origin=origin).predict(reports.lon, reports.lat)
        error = found.intensity - reports.intensity
        table = pd.DataFrame({"measure": "intensity", "error": error, "inside": abs(error) <= 1.6449 * found.site_std})
        yield from summed(folder.name, "stations+source", [table])


def regions():
    """In many settings: the motion where nothing was recorded, and the intensity where nothing was reported."""
    peer = pd.read_csv(real("regions", "shakemap_scores.csv"), index_col=["event", "given", "measure"])
    settings = peer.groupby("event").setting.first()
    rows = (row for name, setting in settings.items() for row in _without_recordings(real("regions", name), setting))
    table = pd.DataFrame(rows).set_index(peer.index.names)
    table["ratio"] = table.rms / peer.rms
    table["subduction"] = table.ratio.where(peer.setting.isin(["interface", "slab"]))
    groups = table.groupby(["given", "measure"])
    ratios = {"ratio": np.exp(np.log(table.ratio).groupby(["given", "measure"]).mean()), "worst": groups.ratio.max()}
    print(groups[["rms", "cover90"]].mean().assign(**ratios, worst_in_subduction=groups.subduction.max()).round(3))


def near(km=20):
    tables = {}
    for folder in [*events(), real("regions", "kumamoto2016")]:
        origin, stations = isomap.read_origin(source_files(folder)), pd.read_csv(folder / "stations.csv")
        plane = LocalPlane(origin.lon, origin.lat)
        points = plane.to_km(stations.lon, stations.lat)
        away = origin.rupture.distance_km(plane, points, horizontal=True) if origin.rupture else np.hypot(*points.T)
        rows = pd.concat(withheld(folder, "stations+source", fifths))
        tables[folder.name] = rows[away[rows.index] <= km]
    inside = pd.concat(tables).inside
    print(f"Within {km} km of the fault, of PGA and PGV:", inside.groupby(level=0).agg(["size", "mean"]), sep="\n")
    print(f"All {len(inside)}: {inside.mean():.2f}; without Kumamoto: {inside.drop('kumamoto2016').mean():.2f}")


def synthetic_stations(count):
    """Synthetic: over a square of 500 km, with waves, an effect of the ground, and scatter of 0.18 in log10."""
    rng = np.random.default_rng(0)
    points, vs30 = rng.uniform(-250, 250, (count, 2)), rng.uniform(200, 900, count)
    distance = np.hypot(np.hypot(*points.T), 10)
    waves = 0.04 * np.cos(points @ rng.normal(0, 0.04, (2, 30)) + rng.uniform(0, 7, 30)).sum(axis=1)
    log_pga = 0.8 - np.log10(distance) - 0.003 * distance - 0.5 * np.log10(vs30 / 450) + waves
    pga, pgv = (10 ** (log_pga + offset + rng.normal(0, 0.18, count)) for offset in (0, 2))
    lon, lat = PLANE.to_lonlat(points)
    return pd.DataFrame({"lon": lon, "lat": lat, "pga_g": pga, "pgv_cms": pgv, "vs30": vs30})


def crowd():
    with tempfile.TemporaryDirectory() as scratch:
        today = lay_out(Path(scratch))[1]
        for count in (2000, 3000):
            synthetic_stations(count).to_csv(today / "stations.csv", index=False)
            source = ("--epicentre", PLANE.lon, PLANE.lat, "--magnitude", 7)
            taken, megabytes = run(today, "stations.csv", *source, "--spectral")
            print(f"{count:,} instruments, five measures, all outputs: {taken:.1f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    benchmarks = {each.__name__: each for each in (accuracy, few, regions, near, crowd)}
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
