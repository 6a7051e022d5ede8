"""False alarms of the warnings about inputs that contradict each other, on real earthquakes; and planted errors found.

python benchmarks/contradictions.py
"""

from contextlib import suppress
from dataclasses import replace

import pandas as pd
from common import real

import isomap
from isomap.errors import collect_warnings


def earthquakes():
    sites = pd.read_csv(real("located", "sites.csv"))
    for event in pd.read_csv(real("located", "events.csv")).itertuples():
        origin = isomap.Origin(event.lon, event.lat, event.depth_km, event.magnitude, setting=event.setting)
        yield event.event, isomap.read_sites(sites[sites.event == event.event].drop(columns="event")), origin
    for folder in sorted(real("archives", "greece").iterdir()):
        with suppress(isomap.InputError):
            if ((table := isomap.read_sites(folder)).status == "used").any():
                yield folder.name, table, isomap.read_origin(folder)


def is_doubted(origin, sites):
    with collect_warnings() as said:
        isomap.fit(sites, origin=origin)
    return any("The sites imply" in message for message in said)


def networks():
    yield from sorted(real().rglob("*stations.csv"))
    yield from (
        folder for folder in sorted(real("archives", "europe_recent").iterdir()) if any(folder.rglob("*_dat.xml"))
    )


def doubts_units(source):
    with collect_warnings() as said:
        isomap.read_sites(source)
    return any("Check" in message and "unit" in message for message in said)


if __name__ == "__main__":
    with collect_warnings():
        found = list(earthquakes())
    alarms = [name for name, sites, origin in found if is_doubted(origin, sites)]
    print(f"Sources doubted: {len(alarms)} of {len(found)}", *alarms)
    for change in (-2, 2):
        wrong = [
            (replace(origin, magnitude=origin.magnitude + change), sites)
            for _, sites, origin in found[:58:2]
            if origin.magnitude < 7.5
        ]
        print(f"A magnitude wrong by {change:+}: {sum(is_doubted(*each) for each in wrong)} of {len(wrong)} doubted")
    doubted = {source.name: doubts_units(source) for source in networks() if source.is_dir()}
    doubted |= {str(source.relative_to(real())): doubts_units(source) for source in networks() if source.is_file()}
    print(f"Networks doubted: {sum(doubted.values())} of {len(doubted)}", *filter(doubted.get, doubted))
