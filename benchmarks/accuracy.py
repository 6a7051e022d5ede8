"""Accuracy of the intensity on withheld sites, beside the peers.

python benchmarks/accuracy.py [NAME...]    runs the functions of those names, or all of them
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import real, synthetic_sites

import isomap
from isomap.kriging import patchwork

PEERS = "pykrige-linear,pykrige-exponential,sibson,sklearn-gp"


def score(*arguments):
    subprocess.run([sys.executable, "-B", real("..", "tools", "score.py"), *arguments], check=True)


def development():
    """The 14 earthquakes on which the default method was designed."""
    methods = "isomap,isomap:kriging"
    score("--methods", methods, "--against", real("peer_scores.csv"), *sorted(real("events").glob("*.csv")))


def holdout():
    """Earthquakes that played no part in the design: all those at hand with 100 to 550 sites."""
    table = real("originals", "sisfrance_multi", "Obs_FRextended.txt")
    events = {str(event): isomap.read_sites(table, event=event) for event in pd.read_csv(table, sep=";").EVID.unique()}
    events |= {
        name: isomap.read_sites(next(real("originals", name).iterdir()))
        for name in ("ga_broome2019", "emsc_greece20190330")
    }
    with tempfile.TemporaryDirectory() as folder:
        files = []
        for name, sites in events.items():
            used = sites[sites.status == "used"]
            if 100 <= len(used) <= 550:
                files.append(Path(folder) / f"{name}.csv")
                used[["lon", "lat", "intensity"]].to_csv(files[-1], index=False)
        print(f"{len(files)} events", flush=True)
        score("--methods", PEERS, "--out", Path(folder) / "peers", *files)
        score("--against", Path(folder) / "peers", *files)


def bounds():
    subprocess.run([sys.executable, "-B", real("..", "tools", "score_bounds.py")], check=True)


def few():
    """A source and one to ten sites; and 60 degrees with the other sites as "felt"."""
    subprocess.run([sys.executable, "-B", real("..", "tools", "score_few.py")], check=True)


def _splits(count):
    """Those on which ShakeMap was run: five folds, five draws of 30 sites, and five of 10."""
    rng = np.random.default_rng(0)
    fold = rng.permutation(count) % 5
    yield "dense", [fold != k for k in range(5)]
    yield "sparse30", [rng.permutation(count) < 30 for _ in range(5)]
    rng = np.random.default_rng(1)
    yield "sparse10", [rng.permutation(count) < 10 for _ in range(5)]


def _withheld(table, masks, beside=(), **options):
    """The rmse, and the share inside the 90% interval."""
    errors, inside = [], []
    for given in masks:
        tables = [*([table[given].reset_index(drop=True)] if given.any() else []), *beside]
        found = isomap.fit(isomap.read_sites(tables), **options).predict(table.lon[~given], table.lat[~given])
        errors.append(found.intensity - table.intensity[~given])
        inside.append(abs(errors[-1]) <= 1.6449 * found.site_std)
    return np.sqrt(np.mean(np.concatenate(errors) ** 2)), np.concatenate(inside).mean()


def _show(rows, columns):
    """Ratios and rmse as geometric means over the earthquakes."""
    groups = pd.DataFrame(rows, columns=["group", *columns]).groupby("group", sort=False)
    table = groups.agg(lambda values: np.exp(np.log(values).mean())).assign(events=groups.size())
    print(table.assign(worst=groups[columns[0]].max(), cover90=groups.cover90.mean()).round(3).to_string(), flush=True)


def shakemap():
    """Intensity with a known source, beside USGS ShakeMap."""
    scores, rows = pd.read_csv(real("recorded", "shakemap_intensity.csv")).set_index(["event", "protocol"]).rmse, []
    for event in scores.index.unique("event"):
        folder = real("recorded", event)
        origin = isomap.read_origin([folder / "event.xml", *folder.glob("rupture.json"), *folder.glob("*_fault.txt")])
        table = pd.read_csv(folder / "sites.csv")
        for protocol, masks in _splits(len(table)):
            rmse, cover = _withheld(table, masks, origin=origin)
            plain = _withheld(table, masks, origin=origin, without=["magnitude"])[0] if protocol != "dense" else rmse
            rows.append((protocol, rmse / scores[event, protocol], plain / scores[event, protocol], cover))
    _show(rows, ["to ShakeMap", "without the magnitude", "cover90"])


def magnitude():
    """Ten sites and the hypocentre, with the magnitude and without."""
    sites, rows = pd.read_csv(real("located", "sites.csv")), []
    for event in pd.read_csv(real("located", "events.csv")).itertuples():
        table = sites[(sites.event == event.event) & (sites.intensity >= 2)].drop(columns="event")
        if len(table) >= 40:
            masks = dict(_splits(len(table)))["sparse10"][:2]
            origin = isomap.Origin(event.lon, event.lat, event.depth_km, event.magnitude)
            (rmse, cover), (plain, _) = (_withheld(table, masks, origin=origin, without=w) for w in ([], ["magnitude"]))
            rows.append((event.setting, rmse / plain, cover))
    _show(rows, ["with over without", "cover90"])


def instruments():
    """Withheld reports, with the recordings and without."""
    rows = []
    for folder in sorted(path for path in real("recorded").iterdir() if path.is_dir()):
        table, stations = (pd.read_csv(folder / name) for name in ("sites.csv", "stations.csv"))
        for protocol, masks in _splits(len(table)):
            rmse, cover = _withheld(table, masks, [stations])
            rows.append((protocol, rmse / _withheld(table, masks)[0], rmse, cover))
        rows.append(("no reports", np.nan, *_withheld(table, [np.zeros(len(table), dtype=bool)], [stations])))
    _show(rows, ["with over without", "rmse", "cover90"])


def drawn():
    """isomap's own zones and lines, mapped again: the share of the area that keeps its degree."""
    rows = []
    for path in sorted(real("events").glob("*.csv")):
        model = isomap.fit(isomap.read_sites(path))
        field = model.grid(max(model.bounds.size_km) / 400)
        some = field.intensity[::2, ::2].to_series().dropna().reset_index()
        again = [isomap.fit(isomap.read_sites(make(field))) for make in (isomap.isoseismals, isomap.isoseismal_lines)]
        degrees = [model.scale.degree_of(each.predict(some.lon, some.lat).intensity) for each in again]
        rows.append([np.mean(each == model.scale.degree_of(some.intensity)) for each in degrees])
    print(pd.DataFrame(rows, columns=["zones", "lines"]).agg(["min", "mean"]).round(3))


def approximation():
    """The patchwork for large sets against the exact system, over the whole default grid."""
    tennessee = isomap.read_sites(real("originals", "tennessee_se60247871", "dyfi_geo_1km.geojson"))
    for name, sites in (("Tennessee", tennessee), ("synthetic", synthetic_sites(5000))):
        for method in ("trend-kriging", "kriging"):
            fields = []
            for patchwork.MOST_EXACT_SITES in (2000, np.inf):
                model = isomap.fit(sites, method)
                fields.append(model.grid(max(model.bounds.size_km) / 120))
            rms = ((fields[0] - fields[1]) ** 2).mean() ** 0.5
            print(f"{name} {method}: rms {rms.intensity:.4f} in the mean, {rms.intensity_std:.4f} in the std")


if __name__ == "__main__":
    benchmarks = {
        each.__name__: each
        for each in (development, holdout, bounds, few, shakemap, magnitude, instruments, drawn, approximation)
    }
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
