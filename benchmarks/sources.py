"""Scenarios, locations and inversions against instrumental sources.

python benchmarks/sources.py [scenarios] [locations] [inversions] [seeds]
"""

import sys

import pandas as pd
from common import real

import isomap
from isomap.geo.plane import GEOD
from isomap.source.radiators import MODELS

SOURCES = pd.read_csv(real("sources.csv"), index_col="event")
CRUSTAL = SOURCES.drop("maule2010")


def sites_of(event):
    return isomap.read_sites(real("events", f"{event}.csv"))


def km_off(lon, lat, source):
    return GEOD.inv(lon, lat, source.lon, source.lat)[2] / 1000


def scenarios():
    """Bias / rms over the sites within each model's range."""
    table = {}
    for event, source in SOURCES.iterrows():
        values = source.drop("mechanism_from").dropna().to_dict()
        for model in MODELS[1:]:
            if "strike" in values or model not in ("kf", "allen2012-rrup"):
                fit = isomap.scenario(**values, model=model).compare(sites_of(event))
                table.setdefault(model, {})[event] = f"{fit['bias']:+.1f} / {fit['rms']:.1f}"
    print(pd.DataFrame(table).loc[SOURCES.index].fillna("").to_csv(sep="|"))


def locations():
    rows = {}
    for event, source in CRUSTAL.iterrows():
        for model in ("mean", "allen2012", "atkinson2014", "bakun-wentworth1997", "papazachos1997"):
            found = isomap.locate(sites_of(event), model)
            rows[model, event] = {
                "km": km_off(found.lon, found.lat, source),
                "radius90_km": found.radius90_km,
                "barycentre_km": km_off(found.barycentre_lon, found.barycentre_lat, source),
                "magnitude": found.magnitude - source.magnitude,
            }
    table = pd.DataFrame(rows).T
    print(table.loc["mean"].round(2), table.abs().groupby(level=0).median().round(2), sep="\n")


def _inverted(events, seed):
    rows = {}
    for event, source in events.iterrows():
        result, reference = isomap.invert(sites_of(event), seed=seed), tuple(source[["strike", "dip", "rake"]])
        rows[event] = {
            "mechanism": "/".join(f"{angle:.0f}" for angle in result.source.mechanism),
            "kagan": isomap.kagan_angle(result.source.mechanism, reference, either_slip=True),
            "best_fit_kagan": isomap.kagan_angle(result.demes[0].mechanism, reference, either_slip=True),
            "km": km_off(result.source.lon, result.source.lat, source),
            "magnitude": result.source.magnitude - source.magnitude,
            "scatter": result.uncertainty["kagan_median"],
            "wins": result.wins_over_no_mechanism,
            "resolved": result.resolved,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def inversions():
    table = _inverted(CRUSTAL.dropna(), seed=0)
    print(
        table.round(2).to_string(),
        "Median of the paper's four:",
        table[:4].median(numeric_only=True).round(1),
        sep="\n",
    )


def seeds():
    """How much the medians over the paper's four events owe to the seed."""
    for seed in range(1, 6):
        print(seed, _inverted(CRUSTAL[:4], seed)[["kagan", "km"]].median().round(1).to_dict(), flush=True)


if __name__ == "__main__":
    benchmarks = {each.__name__: each for each in (scenarios, locations, inversions, seeds)}
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
