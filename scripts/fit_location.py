"""Fit the law behind `locate` to earthquakes with instrumental sources, and print it for source/locating/law.py.

    python scripts/fit_location.py FOLDER...

Each folder holds events.csv (event, lon, lat, depth_km, magnitude) and sites.csv (event, lon, lat, intensity).
An earthquake that several folders hold counts once.
The law maximises the likelihood of the intensities given the instrumental sources. Where each rupture lay round its
hypocentre is unknown, and is integrated out by importance sampling.
"""

import sys
import warnings
from dataclasses import replace
from pathlib import Path
from pprint import pprint
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

import isomap
from isomap.geo.plane import length
from isomap.geo.tectonics import tectonics_at
from isomap.intensity.screening import screen_reports
from isomap.relations.scales import DEFAULT_EQUIVALENCE
from isomap.sampling import resample
from isomap.source.locating.law import LOG_LINE_DEPTH_STD, OFFSET_FREEDOM, Law, line_length_km, trend_priors_checksum
from isomap.source.locating.likelihood import LineSources, integrated, products_of
from isomap.source.locating.pooled_sites import PooledSites
from isomap.source.locating.posterior import by_likelihood, widened
from isomap.source.locating.prior import log_student, student_offsets
from isomap.source.locating.reports import Reports

# Round numbers to start from. They also scale the search.
START = Law(4.5, 1.2, 0.02, 3.0, 0.002, 0.002, (-0.4, 0.4, 0.0), (0.4, -0.4, 0.004), 0.7, 5.0, 0.25, 0.3, -0.3)
FOLDS, ROUNDS = 10, 2
LINES_DRAWN, LINES_KEPT = 4000, 200
# The trial lines are drawn more widely than any law would have them.
WIDE_LOG_DEPTH_STD, WIDE_DEPARTURES = 0.8, np.diag([1.0, 1.2, 0.005])


class Trials(NamedTuple):
    """Lines that one earthquake may have had, with the law linearised about `coefficients`."""

    magnitude: np.ndarray
    depth_km: np.ndarray
    stable: np.ndarray
    line_depth_km: np.ndarray
    offset_km: np.ndarray
    coefficients: np.ndarray
    products: np.ndarray
    log_proposal: np.ndarray


def earthquakes(*folders):
    """Pairs of an instrumental source and its table of sites."""
    pairs = []
    for folder in folders:
        tables, known = pd.read_csv(folder / "sites.csv").groupby("event"), [source for source, _ in pairs]
        for source in pd.read_csv(folder / "events.csv").itertuples():
            if not any(is_same(source, other) for other in known):
                pairs.append((source, isomap.read_sites(tables.get_group(source.event).drop(columns="event"))))
    return pairs


def is_same(one, other):
    return np.hypot(one.lon - other.lon, one.lat - other.lat) < 0.1 and abs(one.magnitude - other.magnitude) < 0.3


def trials_of(source, evidence, law):
    rng = np.random.default_rng(0)
    magnitude, depth = np.full(LINES_DRAWN, source.magnitude), np.full(LINES_DRAWN, source.depth_km)
    size, strike = line_length_km(magnitude, rng.normal(size=LINES_DRAWN)), rng.uniform(0, np.pi, LINES_DRAWN)
    scale, depth_score = START.offset_scale_km(magnitude), rng.normal(size=LINES_DRAWN)
    offset = student_offsets(rng, scale, OFFSET_FREEDOM)
    along = rng.uniform(-0.5, 0.5, LINES_DRAWN) * size * [np.sin(strike), np.cos(strike)]
    centre = evidence.cells.plane.to_km(source.lon, source.lat) + offset + along.T
    line_depth = START.line_depth_km(depth, 0) * np.exp(WIDE_LOG_DEPTH_STD * depth_score)
    stable = np.full(LINES_DRAWN, tectonics_at(source.lon, source.lat).stable)
    coefficients = law.coefficients(magnitude, depth, stable)
    products = products_of(evidence, LineSources(*centre.T, line_depth, strike, size), coefficients)
    plausible = softmax(integrated(products, WIDE_DEPARTURES)[0])
    kept = resample(plausible, LINES_KEPT)
    drawn = log_student(length(offset), scale, OFFSET_FREEDOM) - depth_score**2 / 2
    columns = (magnitude, depth, stable, line_depth, length(offset), coefficients, products)
    return Trials(*(column[kept] for column in columns), drawn[kept] + np.log(plausible[kept]))


def log_likelihood(law, trials):
    # A change of the coefficients moves the residuals by their derivatives.
    change = np.tile(np.eye(4), (len(trials.products), 1, 1))
    change[:, 3, :3] = trials.coefficients - law.coefficients(trials.magnitude, trials.depth_km, trials.stable)
    of_sites = integrated(change @ trials.products @ change.transpose(0, 2, 1), law.departures)[0]
    of_offset = log_student(trials.offset_km, law.offset_scale_km(trials.magnitude), OFFSET_FREEDOM)
    depth_score = np.log(trials.line_depth_km / law.line_depth_km(trials.depth_km, 0)) / LOG_LINE_DEPTH_STD
    weights = of_sites + of_offset - depth_score**2 / 2 - trials.log_proposal
    return logsumexp(weights.reshape(-1, LINES_KEPT), axis=1).sum()


def numbers_of(law):
    mean = [law.level, law.per_magnitude, law.per_km_of_depth, law.spreading, law.absorption]
    return np.array(
        [
            *mean,
            law.absorption_per_magnitude,
            *law.tilt[:2],
            *law.bend,
            law.depth_share,
            law.offset_km,
            law.offset_growth,
            law.stable_level,
            law.stable_spreading,
        ]
    )


def law_of(numbers):
    """The tilt leaves the absorption alone, or the two departures could be rotated into each other."""
    numbers = [float(number) for number in numbers]
    return Law(*numbers[:6], (*numbers[6:8], 0.0), tuple(numbers[8:11]), *numbers[11:])


def fitted(law, trials):
    stacked = Trials(*map(np.concatenate, zip(*trials, strict=True)))
    scale = np.minimum(abs(numbers_of(START)), 1)
    start = numbers_of(law) / scale
    found = minimize(lambda x: -log_likelihood(law_of(x * scale), stacked), start, method="L-BFGS-B", tol=1e-6)
    return law_of(found.x * scale)


def fit(pairs):
    """The law of all the earthquakes; and for each, a law fitted without it and the others of its fold."""
    reports = [Reports.of(screen_reports(sites, "It is left out.").sites, DEFAULT_EQUIVALENCE) for _, sites in pairs]
    evidence = [PooledSites.of(each.sites, each.bounds) for each in reports]
    law = START
    for _ in range(ROUNDS):
        trials = [trials_of(source, each, law) for (source, _), each in zip(pairs, evidence, strict=True)]
        law = fitted(law, trials)
    fold = np.arange(len(pairs)) % FOLDS
    without = [fitted(law, [each for each, k in zip(trials, fold, strict=True) if k != out]) for out in range(FOLDS)]
    draws = [by_likelihood(each, None, without[k]).magnitudes for each, k in zip(reports, fold, strict=True)]
    errors = np.array(draws) - [[source.magnitude] for source, _ in pairs]
    return calibrated(law, errors), [calibrated(without[k], errors[fold != k]) for k in fold]


def calibrated(law, errors):
    """With the bias of the magnitudes, and the least deviation at which 90% of their intervals hold the truth.

    `errors` has a row of draws for each earthquake, from a law fitted without it.
    """
    bias = np.median(errors, axis=1).mean()
    for least_std in np.arange(0, 1, 0.01):
        low, high = np.quantile([widened(row, least_std) - bias for row in errors], [0.05, 0.95], axis=1)
        if np.mean((low <= 0) & (high >= 0)) >= 0.9:
            break
    return replace(law, magnitude_bias=float(bias), least_magnitude_std=float(least_std))


def rounded(law):
    short = law_of([float(f"{number:.3g}") for number in numbers_of(law)])
    return replace(
        short, magnitude_bias=round(law.magnitude_bias, 2), least_magnitude_std=round(law.least_magnitude_std, 2)
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", isomap.IsomapWarning)
    pprint(rounded(fit(earthquakes(*map(Path, sys.argv[1:])))[0]))
    print(f"FITTED_WITH_PRIORS = {trend_priors_checksum()}")
