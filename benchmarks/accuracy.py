"""Accuracy on withheld sites beside the peers, and PGA against instruments.

python benchmarks/accuracy.py [development] [holdout] [stations] [approximation]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import real, synthetic_sites

import isomap
from isomap.interpolate import patchwork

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


def stations():
    for name in ("northridge1994", "napa2014", "samos2020"):
        field = isomap.add_ground_motion(isomap.fit(isomap.read_sites(real("events", f"{name}.csv"))).grid())
        recorded = pd.read_csv(real("stations", f"{name}_stations.csv"))
        mapped = field.interp(lon=("station", recorded.lon), lat=("station", recorded.lat))
        for measure, column in (("pga", "pga_g"), ("pgv", "pgv_cms")):
            error = np.log10(mapped[measure].to_numpy() / recorded[column]).dropna()
            print(
                f"{name} {measure}: {len(error)} stations, bias {error.mean():+.2f}, rms {(error**2).mean() ** 0.5:.2f}"
            )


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
    benchmarks = {each.__name__: each for each in (development, holdout, stations, approximation)}
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
