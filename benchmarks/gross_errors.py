"""Both kinds of error in finding slips, among 30 sites of real earthquakes and among all their sites.

python benchmarks/gross_errors.py
"""

from collections import Counter

import numpy as np
import pandas as pd
from common import real

from isomap.errors import collect_warnings
from isomap.intensity.screening import screen_reports

SITES, DRAWS = 30, 10
# The cause that should be given for each kind of slip.
CAUSES = {
    "lost sign": "sign",
    "swapped axes": "swapped",
    "wrong digit in the place": "its place",
    "wrong degree": "degree",
}


def earthquakes():
    yield "14 events", [pd.read_csv(path) for path in sorted(real("events").glob("*.csv"))]
    yield "58 others", [table for _, table in pd.read_csv(real("located", "sites.csv")).groupby("event")]


def slips_in(table):
    with collect_warnings():
        return screen_reports(table.assign(status="used", scale="mmi"), "It is left out.").causes


def planted(table, kind, rng):
    """A copy whose first row is wrong."""
    lon, lat, intensity = table.iloc[0]
    if kind == "lost sign":
        lat = -lat
    elif kind == "swapped axes":
        lon, lat = (lat, lon) if abs(lon) <= 90 else (np.nan, np.nan)
    elif kind == "wrong digit in the place":
        tens, units = divmod(abs(lat), 10)
        lat = np.copysign(10 * tens + (units + rng.integers(1, 10)) % 10, lat)
    else:
        # A V gained or lost, as in II for VII, or V for X.
        intensity += 5 if intensity <= 7 else -5
    return pd.concat([pd.DataFrame([[lon, lat, intensity]], columns=table.columns), table[1:]], ignore_index=True)


def with_lone_peak(table, rng):
    """The highest site, first, among others that are all at least two degrees lower."""
    peak = table.iloc[[table.intensity.argmax()]]
    lower = table[table.intensity <= table.intensity.max() - 2]
    return pd.concat([peak, lower.sample(SITES - 1, random_state=rng)]) if len(lower) >= SITES else None


def moves_the_map(table, wrong):
    """Whether the slip puts a strong site (within 2 degrees of the highest, and V or more) or a wrong degree."""
    return wrong.intensity[0] != table.intensity[0] or wrong.intensity[0] >= max(5, table.intensity.max() - 2)


def rates(tables):
    rng, hits, trials = np.random.default_rng(0), Counter(), Counter()

    def count(name, hit, out_of=1):
        hits[name] += hit
        trials[name] += out_of

    for whole in tables:
        whole = whole.loc[whole.intensity >= 2, ["lon", "lat", "intensity"]].astype(float)
        count("rows called slips, whole files", len(found := slips_in(whole)), len(whole))
        count("whole files with a warning", bool(found))
        for _ in range(DRAWS if len(whole) >= SITES else 0):
            table = whole.sample(SITES, random_state=rng).reset_index(drop=True)
            count("rows called slips, among 30", len(slips_in(table)), SITES)
            if (lone := with_lone_peak(whole, rng)) is not None:
                count("true lone peaks called slips", 0 in slips_in(lone))
            for kind, cause in CAUSES.items():
                if (wrong := planted(table, kind, rng)).notna().all(axis=None):
                    found = slips_in(wrong)
                    count(f"found: {kind}", 0 in found)
                    if moves_the_map(table, wrong) and kind != "wrong degree":
                        count(f"found: {kind}, of a strong site", 0 in found)
                    if 0 in found:
                        count("found, with the right cause", cause in found[0] and "perhaps" not in found[0])
    return {name: f"{hits[name] / trials[name]:.1%} of {trials[name]:,}" for name in sorted(trials)}


if __name__ == "__main__":
    print(pd.DataFrame({name: rates(tables) for name, tables in earthquakes()}).to_string())
