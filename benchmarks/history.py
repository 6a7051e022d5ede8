"""The history of Greece before 1900: its cost, Lefkada beside another study, and towns that are withheld.

    python benchmarks/history.py MAPS [cost] [lefkada] [withheld]

MAPS is the output of a pipeline over the archive's 356 event folders.
"""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from common import real

import isomap
from isomap.dates import Date

LEFKADA = (20.708, 38.834)
PLAIN = {"pictures": False, "towns": False}


def cost(maps):
    """Ten times as many are links to the same folders' files."""
    with tempfile.TemporaryDirectory() as name:
        for times in (1, 10):
            for copy in range(times):
                for folder in maps.glob("*/run.json"):
                    linked = Path(name, f"{times}", f"{folder.parent.name}-{copy}")
                    linked.mkdir(parents=True)
                    for path in folder.parent.iterdir():
                        (linked / path.name).symlink_to(path.resolve())
            started = time.perf_counter()
            words = ["history", f"{name}/{times}", "--keep-duplicates", "-o", f"{name}/out"]
            _, status, usage = os.wait4(subprocess.Popen([sys.executable, "-m", "isomap", *words]).pid, 0)
            assert status == 0
            print(f"{times:2} x the archive: {time.perf_counter() - started:.0f} s, {usage.ru_maxrss / 1024:.0f} MB")


def lefkada(maps):
    """The study's dates of the 17th century are partly Julian, ten days behind."""
    rows = isomap.make_history(maps, at=LEFKADA, resolution=20, **PLAIN).history.dropna(subset="date")
    years = np.array([Date.parse(date).decimal_year for date in rows.date])
    study = pd.read_csv(Path(__file__).parents[1] / "data/lefkada_historical.csv", comment="#", dtype={"date": str})
    nearest = [np.argmin(abs(years - Date.parse(date).decimal_year) - 1e-3 * rows.intensity) for date in study.date]
    table = rows.iloc[nearest][["date", "intensity", "observed"]].reset_index(drop=True)
    table = pd.concat([study[["date", "max_intensity", "papazachos_intensity"]].add_prefix("study_"), table], axis=1)
    print(table.to_string(index=False))
    published = [np.mean([float(end) for end in str(text).split("-")]) for text in study.max_intensity]
    for name, theirs in (("Fokaefs and Papadopoulos", published), ("Papazachos", study.papazachos_intensity)):
        print(f"Less the maximum of {name}: mapped {(table.intensity - theirs).mean():+.2f}, ", end="")
        print(f"observed {(table.observed - theirs).mean():+.2f}")
    print("Others of VII or more:", list(rows.date[(rows.intensity >= 6.5) & ~rows.date.isin(table.date)]))


def _read(folder):
    files = sorted(folder.glob("current/*_dat.xml"))
    return isomap.read_sites(files), isomap.read_origin(folder / "current/event.xml")


def _map_without(folder, towns, home):
    sites, origin = _read(folder)
    frame = {"bounds": (19, 34, 30.5, 42), "resolution": 2.5, "ground_motion": "table", **PLAIN}
    result = isomap.make_scenario(source=origin, **frame)
    result.save(home / "source" / folder.name)
    try:
        result = isomap.make_map(sites[~sites["name"].isin(towns)], source=origin, **frame)
    except isomap.InputError as error:
        print(f"{folder.name} has its scenario for a map, since {error}")
    result.save(home / "sites" / folder.name)


def withheld(maps):
    """The ten towns with most degrees are taken out of every earthquake at once."""
    seen = pd.concat(pd.read_csv(path).assign(event=path.parent.name) for path in maps.glob("*/sites.csv"))
    seen = seen[(seen.status == "used") & seen.lon.between(19, 30.5) & seen.lat.between(34, 42)]
    towns = list(seen["name"].value_counts().index[:10])
    seen = seen[seen["name"].isin(towns)].drop_duplicates(["name", "event"])
    places = seen.groupby("name", as_index=False)[["lon", "lat"]].median()
    folders = [real("archives", "greece", name) for name in seen.event.unique()]
    print(f"{len(seen)} degrees in {len(folders)} earthquakes, at {', '.join(towns)}")
    with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor() as pool:
        list(pool.map(_map_without, folders, [towns] * len(folders), [Path(name)] * len(folders)))
        histories = {}
        for kind, title in (("sites", "With the other sites"), ("source", "Scenarios alone")):
            rows = isomap.make_history(Path(name, kind), places=places, keep_duplicates=True, **PLAIN).history
            histories[title] = rows.dropna(subset="intensity").set_index(["place", "event"])
        seen = seen.set_index(["name", "event"]).rename_axis(["place", "event"])
        on_both = seen.index.intersection(histories["With the other sites"].index)
        for title, rows in histories.items():
            both = rows.join(seen.intensity[on_both].rename("intensity_seen"), how="inner")
            error = both.intensity - both.intensity_seen
            inside = both.intensity_seen.between(both.intensity_low, both.intensity_high).mean()
            maxima = both.groupby("place")[["intensity", "intensity_seen"]].max()
            of_maxima = maxima.intensity - maxima.intensity_seen
            print(
                f"{title}: {len(both)} mapped, rms {np.sqrt((error**2).mean()):.2f}, bias {error.mean():+.2f}, inside "
                f"the 90% interval {inside:.2f}; each town's maximum: rms {np.sqrt((of_maxima**2).mean()):.2f}, "
                f"bias {of_maxima.mean():+.2f}"
            )


if __name__ == "__main__":
    for part in sys.argv[2:] or ["cost", "lefkada", "withheld"]:
        {"cost": cost, "lefkada": lefkada, "withheld": withheld}[part](Path(sys.argv[1]))
