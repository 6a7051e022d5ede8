"""Refit KF's calibration for source/kf.py, and score it on earthquakes left out of the fit.

    python scripts/fit_kf.py FOLDER

The folder holds sources.csv (event, lon, lat, depth_km, magnitude, strike, dip, rake) and events/EVENT.csv.
A few earthquakes cannot fix six terms, so only the constant and the slope in log KF are fitted.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import isomap
from isomap.relations.rupture_size import log_moment_nm
from isomap.relations.scales import DEFAULT_EQUIVALENCE
from isomap.source import kf
from isomap.source.calibration import equations
from isomap.source.members import SourceValues

# The slope in magnitude is that of the hypocentral equation of Allen, Wald and Worden 2012.
PER_LOG_MOMENT = 1.428 / (log_moment_nm(1) - log_moment_nm(0))
LARGEST_MAGNITUDE = 7.0


def two_terms(blocks):
    system = np.vstack(blocks)
    constant, slope = np.linalg.lstsq(system[:, :2], system[:, -1] - PER_LOG_MOMENT * system[:, 2])[0]
    return np.array([constant, slope, PER_LOG_MOMENT, 0, 0, 0])


def six_terms(blocks):
    system = np.vstack(blocks)
    return np.linalg.lstsq(system[:, :-1], system[:, -1])[0]


def main(folder):
    sources = pd.read_csv(folder / "sources.csv", index_col="event").select_dtypes("number").dropna()
    sources = sources[sources.magnitude <= LARGEST_MAGNITUDE]
    tables = {event: isomap.read_sites(folder / "events" / f"{event}.csv") for event in sources.index}
    for waves, kind in kf.WAVES.items():
        blocks = {e: equations(tables[e], SourceValues(**s), kind, DEFAULT_EQUIVALENCE) for e, s in sources.iterrows()}
        print(waves, two_terms(list(blocks.values())).round(3).tolist())
        fits = {"eq. 1": lambda _: kf.GREEK_CALIBRATION, "two terms": two_terms, "six terms": six_terms}
        for name, fit in fits.items():
            scores = {}
            for event, source in sources.iterrows():
                calibration = kind(*fit([block for other, block in blocks.items() if other != event]))
                scores[event] = isomap.scenario(**source, model="kf", calibration=calibration).compare(tables[event])
            table = pd.DataFrame(scores).T
            print(f"  {name}: bias {table.bias.mean():+.2f} {table.bias.round(1).tolist()}, rms {table.rms.mean():.2f}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", isomap.IsomapWarning)
    main(Path(sys.argv[1]))
