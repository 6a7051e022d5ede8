"""Recordings whose unit cannot be the one that their file states. The limits are isomap's own."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from isomap.arrays import MAD_TO_STD, Bools, Floats
from isomap.errors import warn
from isomap.geo.plane import LocalPlane
from isomap.relations.measures import LABELS, PEAKS, times_in_words
from isomap.sites.columns import RECORDED

# While the files are being read: the network that a file names for a row's instrument.
NETWORK = "network"
_FEWEST_INSTRUMENTS = 3
# PGV in cm/s over PGA in g is about 156 over the dominant frequency in Hz. These are 20 Hz and 0.2 Hz.
_POSSIBLE_PGV_OVER_PGA = (8, 800)
# Single instruments exceed this, in g. The median of an earthquake's instruments stays far below it.
_HIGHEST_MEDIAN_PGA = 0.5
# In log10: two networks disagree if neighbouring instruments differ by this much,
_LEAST_DISAGREEMENT = 0.7
# and by this many standard errors.
_LEAST_STANDARD_ERRORS = 4
# In log10: neighbours in one network differ by at least this.
_LEAST_NEIGHBOUR_STD = 0.25
# The standard error of a median over that of a mean.
_MEDIAN_OVER_MEAN_ERROR = 1.2533


def warn_of_wrong_units(recordings: pd.DataFrame) -> None:
    """`recordings` has a row for each instrument, with its `file`."""
    recordings = recordings.reindex(columns=["file", NETWORK, "lon", "lat", *(RECORDED[name] for name in PEAKS)])
    for file, own in recordings.groupby("file", sort=False):
        _check_alone(str(file), own[RECORDED["pga"]], own[RECORDED["pgv"]])
    # The smaller of two is the likelier to be wrong, and of two alike the later.
    networks = "the network " + recordings[NETWORK].dropna().astype(str).replace("", np.nan)
    for groups in (recordings.file, networks.reindex(recordings.index)):
        names = list(groups.dropna().unique())[::-1]
        for name in sorted(names, key=lambda name: np.count_nonzero(groups == name))[:-1]:
            if _check_against_others(name, (groups == name).to_numpy(), recordings):
                return


def _check_alone(file: str, pga: pd.Series, pgv: pd.Series) -> None:
    ratios = (pgv / pga).dropna()
    low, high = _POSSIBLE_PGV_OVER_PGA
    if len(ratios) >= _FEWEST_INSTRUMENTS and not low <= ratios.median() <= high:
        likely = "PGV may be in m/s, or PGA in %g or m/s²" if ratios.median() < low else "PGV may be in mm/s"
        warn(
            f"{file}: its PGV and PGA disagree. PGV in cm/s is {ratios.median():.3g} times PGA in g, where earthquakes "
            f"give {low} to {high}. Check both units: {likely}."
        )
    elif pga.count() >= _FEWEST_INSTRUMENTS and pga.median() > _HIGHEST_MEDIAN_PGA:
        warn(
            f"{file}: half of its {pga.count():,} instruments have a PGA of {pga.median():.2g} g or more, which few "
            "ever record. Check the unit: it may be %g or m/s²."
        )


def _check_against_others(name: str, own: Bools, recordings: pd.DataFrame) -> bool:
    """Whether they disagree."""
    points = LocalPlane.around(recordings.lon, recordings.lat).to_km(recordings.lon, recordings.lat)
    findings = []
    for measure in PEAKS:
        log_motion = np.log10(recordings[RECORDED[measure]].to_numpy(float))
        known = np.isfinite(log_motion)
        if excess := _excess(points[known], log_motion[known], own[known]):
            findings.append(f"{LABELS[measure]} is {times_in_words(excess)}")
    if findings:
        others = ", ".join(recordings.file[~own].unique()) if name in set(recordings.file) else "the other networks"
        warn(f"In {name}, {' and '.join(findings)} than at neighbouring instruments of {others}. Check their units.")
    return bool(findings)


def _excess(points: Floats, log_motion: Floats, own: Bools) -> float:
    """The median difference between instruments of the two groups that are each other's nearest; 0 if it is slight."""
    if min(own.sum(), (~own).sum()) < _FEWEST_INSTRUMENTS:
        return 0.0
    ours, theirs = KDTree(points[own]), KDTree(points[~own])
    nearest = theirs.query(ours.data)[1]
    is_mutual = ours.query(theirs.data[nearest])[1] == np.arange(len(nearest))
    differences = (log_motion[own] - log_motion[~own][nearest])[is_mutual]
    within = [
        values - values[tree.query(tree.data, 2)[1][:, 1]]
        for tree, values in ((ours, log_motion[own]), (theirs, log_motion[~own]))
    ]
    std = max(MAD_TO_STD * np.median(abs(np.concatenate(within))), _LEAST_NEIGHBOUR_STD)
    least = max(_LEAST_DISAGREEMENT, _LEAST_STANDARD_ERRORS * _MEDIAN_OVER_MEAN_ERROR * std / np.sqrt(len(differences)))
    excess = float(np.median(differences))
    return excess if len(differences) >= _FEWEST_INSTRUMENTS and abs(excess) > least else 0.0
