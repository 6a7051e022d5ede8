"""Scenarios from instrumental sources against what was observed, and how often the range of an exposure holds.

python benchmarks/scenarios.py [settings] [models] [regions] [ranges]
"""

import sys

import numpy as np
import pandas as pd
from common import real
from scipy.stats import norm

import isomap
from isomap.geo.plane import LocalPlane, length
from isomap.impact.exposure import Margins
from isomap.relations.intensity_equations.general import ATTENUATIONS
from isomap.relations.scales import SCALES

NEAR_KM, FAR_KM, FEWEST_SITES = 300, 1000, 15
# An equation, and the box (west, south, east, north) in which it is tried.
ITALY, FRANCE = (10, 36, 15, 46), (-5, 42.5, 7, 51)
REGIONS = {"lolli2024": ITALY, "faccioli-cauzzi2006": ITALY, "baumont2018": FRANCE}


def located(beyond_km=0, within_km=NEAR_KM):
    """Each source that has enough sites of II or more at those distances, with those sites."""
    sites = pd.read_csv(real("located", "sites.csv"))
    for source in pd.read_csv(real("located", "events.csv")).itertuples():
        own = sites[(sites.event == source.event) & (sites.intensity >= 2)].drop(columns="event")
        km = length(LocalPlane(source.lon, source.lat).to_km(own.lon.to_numpy(), own.lat.to_numpy()))
        if len(chosen := own[(km >= beyond_km) & (km <= within_km)]) >= FEWEST_SITES:
            yield source, chosen


def predicted(source, sites, model="auto"):
    scenario = isomap.scenario(
        source.lon, source.lat, source.depth_km, source.magnitude, model=model, setting=source.setting
    )
    return scenario.predict(sites.lon.to_numpy(), sites.lat.to_numpy())


def misfit(source, sites, model):
    """Degrees are compared as they stand: the sites are of mixed scales."""
    found = predicted(source, sites, model)
    error = found.intensity - sites.intensity.to_numpy()
    inside = np.nan if found.std is None else np.mean(abs(error) <= norm.ppf(0.95) * found.std)
    return {"bias": error.mean(), "rms": np.sqrt(np.mean(error**2)), "inside_90": inside}


def print_means(rows, by):
    groups = pd.DataFrame(rows).groupby(by)
    print(groups.mean().round(2).assign(events=groups.size()).to_string(), end="\n\n")


def settings():
    rows = [
        {"km": f"{near}-{far}", "setting": source.setting, "model": model, **misfit(source, sites, model)}
        for near, far in ((0, NEAR_KM), (NEAR_KM, FAR_KM))
        for source, sites in located(near, far)
        for model in ("auto", "allen2012")
    ]
    print_means(rows, ["km", "setting", "model"])


def regions():
    rows = [
        {"region of": name, "model": model, **misfit(source, sites, model)}
        for source, sites in located()
        for name, (west, south, east, north) in REGIONS.items()
        if west <= source.lon <= east and south <= source.lat <= north
        for model in (name, "allen2012")
    ]
    print_means(rows, ["region of", "model"])


def models():
    """Bias / rms over the sites within each model's range, with the fault where a mechanism is known."""
    sources, table = pd.read_csv(real("sources.csv"), index_col="event"), {}
    for event, source in sources.iterrows():
        values, sites = (
            source.drop("mechanism_from").dropna().to_dict(),
            isomap.read_sites(real("events", f"{event}.csv")),
        )
        for model in (*ATTENUATIONS, "kf"):
            if "strike" in values or model not in ("kf", "allen2012-rrup"):
                fit = isomap.scenario(**values, model=model).compare(sites)
                table.setdefault(model, {})[event] = f"{fit['bias']:+.1f} / {fit['rms']:.1f}"
    print(pd.DataFrame(table).loc[sources.index].fillna("").to_csv(sep="|"))


def held(kind, estimate, truth):
    """With one person at each site: for each degree that anyone truly has, whether the ranges hold the counts."""
    scale = SCALES["mmi"]
    margins = Margins(scale)
    margins.add(np.ones(len(truth)), estimate.intensity, estimate.std)
    (at, at_or_above), degrees = np.round(margins.ranges()), scale.degree_of(truth)
    # Everyone reaches the lowest, which would flatter the ranges.
    for degree in np.unique(degrees)[1:]:
        column = degree - scale.lowest
        counts = {"at": (at, degrees == degree), "at or above": (at_or_above, degrees >= degree)}
        for count, (ends, who) in counts.items():
            low, high = ends[:, column]
            yield {"map": kind, "count": count, "held": low <= who.sum() <= high, "width": (high - low) / len(truth)}


def ranges():
    """A scenario's truth is what was observed. That of a map from 20 sites is the map from all the others."""
    rows, rng = [], np.random.default_rng(0)
    for source, sites in located():
        rows += held("scenario", predicted(source, sites), sites.intensity.to_numpy())
        if len(sites) >= 300:
            few = rng.permutation(len(sites)) < 20
            sparse, dense = (
                isomap.fit(isomap.read_sites(part)).predict(sites.lon[~few].to_numpy(), sites.lat[~few].to_numpy())
                for part in (sites[few], sites[~few])
            )
            rows += held("from 20 sites", sparse, dense.intensity)
    groups = pd.DataFrame(rows).groupby(["map", "count"])
    print(groups.agg(counts=("held", "size"), held=("held", "mean"), median_width=("width", "median")).round(2))


if __name__ == "__main__":
    benchmarks = {each.__name__: each for each in (settings, models, regions, ranges)}
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
