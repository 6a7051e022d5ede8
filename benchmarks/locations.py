"""`locate` against instrumental sources. Each earthquake is located with a law that was fitted without it.

python benchmarks/locations.py [whole] [grid_search] [reduced] [bounds] [pairs]
"""

import sys
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from common import real

import isomap
from isomap.geo.plane import GEOD, LocalPlane, length
from isomap.intensity.screening import screen_reports
from isomap.relations.scales import DEFAULT_EQUIVALENCE
from isomap.sites.observations import Observations
from isomap.source.locating.posterior import by_likelihood
from isomap.source.locating.reports import Reports
from isomap.source.locating.two_earthquakes import two_peaks
from isomap.source.location import location_of

sys.path.append(str(Path(__file__).resolve().parents[1] / "scripts"))
from fit_location import earthquakes, fit

PAIRS = earthquakes(real("located"))
FITTED_PAIRS = earthquakes(real("located"), real("stable"))


@cache
def laws_without():
    return {source.event: law for (source, _), law in zip(FITTED_PAIRS, fit(FITTED_PAIRS)[1], strict=True)}


def left_out(source, sites):
    law = laws_without()[source.event]
    screened = screen_reports(sites, "It is left out.").sites
    return location_of(by_likelihood(Reports.of(screened, DEFAULT_EQUIVALENCE), None, law))


def scores(pairs, locate=left_out):
    rows = {}
    for source, sites in pairs:
        try:
            found = locate(source, sites)
        except isomap.InputError:
            rows[source.event] = {"refused": True}
            continue
        km = GEOD.inv(found.lon, found.lat, source.lon, source.lat)[2] / 1000
        (low, high), (top, bottom) = found.magnitude_interval, found.depth_interval
        rows[source.event] = {
            "km": km,
            "radius90": found.radius90_km,
            "in_90": km <= found.radius90_km,
            "in_50": km <= found.radius50_km,
            "bias": found.magnitude - source.magnitude,
            "magnitude": abs(found.magnitude - source.magnitude),
            "width": high - low,
            "in_interval": low <= source.magnitude <= high,
            "true_depth": source.depth_km,
            "depth": found.depth_km,
            "top": top,
            "bottom": bottom,
            "in_depth": top <= source.depth_km <= bottom,
            **{f"open_{name}": name in found.unconstrained for name in ("epicentre", "depth", "magnitude")},
            "confident_miss": km > max(50, 2 * found.radius90_km),
            "refused": False,
        }
    return pd.DataFrame.from_dict(rows, orient="index").astype(float)


def summary(table):
    medians = table[["km", "radius90", "magnitude", "width"]].median()
    return pd.concat(
        [medians, table.filter(regex="^in_|^open_|bias").mean(), table[["confident_miss", "refused"]].sum()]
    )


def show(**tables):
    print(pd.DataFrame({name: summary(table) for name, table in tables.items()}).round(2).to_string(), flush=True)


def whole():
    table = scores(PAIRS)
    french = table.index.str.startswith("france")
    print(table.filter(regex="^(?!in_)").round(2).to_string())
    show(all=table, french=table[french], others=table[~french])
    print("French depths, rank correlation:", table[french].depth.corr(table[french].true_depth, "spearman").round(2))


def grid_search():
    show(mean=scores(PAIRS, lambda _, sites: isomap.locate(sites, "mean")))


def reduced():
    """Ten sites; the farther 60%; and the half that lies to one side."""
    rng, cut = np.random.default_rng(0), {"ten": [], "far": [], "one_side": []}
    for source, sites in PAIRS:
        offsets = LocalPlane(source.lon, source.lat).to_km(sites.lon, sites.lat)
        distance, outward = length(offsets), offsets @ offsets.mean(axis=0)
        cut["ten"].append((source, sites[rng.permutation(len(sites)) < 10]))
        cut["far"].append((source, sites[distance > np.quantile(distance, 0.4)]))
        cut["one_side"].append((source, sites[outward > np.median(outward)]))
    show(**{name: scores(pairs) for name, pairs in cut.items()})


def bounds():
    """The French earthquakes as published, with and without "felt" and "not felt"; then with ten degrees only."""
    rng, published = np.random.default_rng(0), real("originals", "sisfrance_multi", "Obs_FRextended.txt")
    french = [source for source, _ in PAIRS if source.event.startswith("france")]
    full = [(source, isomap.read_sites(published, event=source.event.removeprefix("france"))) for source in french]
    full = [(source, sites) for source, sites in full if (sites.status != "used").sum() >= 10]
    few = []
    for source, sites in full:
        degrees = sites.index[sites.status == "used"]
        few.append((source, sites.drop(rng.permutation(degrees)[10:])))

    def without(pairs):
        return scores([(source, sites[sites.status == "used"]) for source, sites in pairs])

    print(len(full), "earthquakes with bounds")
    show(without=without(full), bounds=scores(full), ten_without=without(few), ten_bounds=scores(few))


def pairs():
    """How often two earthquakes are seen in one, and in two laid 400 km apart whose magnitudes are within 1."""
    alone = [source.event for source, sites in PAIRS if two_peaks(Observations.of(sites))]
    seen = []
    for (source, sites), (other, more) in pairwise(PAIRS):
        if abs(source.magnitude - other.magnitude) <= 1:
            offsets = LocalPlane(other.lon, other.lat).to_km(more.lon, more.lat)
            lon, lat = LocalPlane(source.lon, source.lat).to_lonlat(offsets + np.array([400, 0]))
            seen.append(bool(two_peaks(Observations.of(pd.concat([sites, more.assign(lon=lon, lat=lat)])))))
    print(f"Seen in {len(alone)} of {len(PAIRS)} single earthquakes {alone}, and in {sum(seen)} of {len(seen)} pairs.")


if __name__ == "__main__":
    benchmarks = {each.__name__: each for each in (whole, grid_search, reduced, bounds, pairs)}
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
