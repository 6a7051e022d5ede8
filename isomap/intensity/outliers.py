"""Chauvenet's criterion: on distance within each degree, after Pettenati and Sirovich 2003, or on intensity."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import erfc

from isomap.arrays import Bools, Ints
from isomap.geo.origin import Origin
from isomap.geo.plane import length
from isomap.intensity.robust_trend import RobustTrend
from isomap.sites.observations import Observations
from isomap.sites.status import Status

_NEAREST_KM = 1.0
_FEWEST_SITES = 5


def flag_outliers(sites: pd.DataFrame, origin: Origin | None = None, drop: bool = False) -> pd.DataFrame:
    """A copy of the sites with the column `outlier`: true for a site too near or too far for its degree.

    Args:
        sites: From `read_sites`.
        origin: Where distance is measured from. Default: the strongest sites.
        drop: Set the status of outliers to "outlier", so that no model uses them. Sites are then judged by their
            intensity, against the trend and their neighbours: judged by distance, a large survey would lose all its
            weak reports near the epicentre, and the map would be too strong.

    >>> import isomap
    >>> sites = isomap.read_sites("data/lefkada_synthetic.csv")
    >>> bool(flag_outliers(sites).outlier.mean() < 0.1)
    True
    """
    if not drop:
        return flag_by_distance(sites, origin)
    return _marked(sites, _contradicted(Observations.of(sites)), drop=True)


def flag_by_distance(sites: pd.DataFrame, origin: Origin | None = None, drop: bool = False) -> pd.DataFrame:
    """The rule of the inversion's paper: too near or too far for its degree."""
    observations = Observations.of(sites)
    centre = observations.peak if origin is None else observations.plane.to_km(origin.lon, origin.lat)
    log_distance = pd.Series(np.log10(np.maximum(length(observations.points - centre), _NEAREST_KM)))
    classes = log_distance.groupby(observations.scale.degree_of(observations.intensity))
    score = (log_distance - classes.transform("mean")).abs() / (classes.transform("std") + 1e-9)
    return _marked(sites, observations.rows[_rejected(score, classes.transform("size"))], drop)


def _contradicted(observations: Observations) -> Ints:
    """The rows whose intensity is too far from both the trend and their neighbours."""
    if len(observations) < _FEWEST_SITES:
        return np.empty(0, dtype=int)
    robust_trend, count = RobustTrend.of(observations), len(observations)
    found = np.flatnonzero(_rejected(abs(robust_trend.departure) / robust_trend.scatter, count))
    if len(found):
        intensity = observations.intensity
        # A lone strong report lifts the trend, and must not condemn the weak ones round it that agree with each other.
        shortfall = np.median(intensity[robust_trend.neighbours(found)], axis=1) - intensity[found]
        degrees = robust_trend.beyond_neighbours(found)
        degrees = np.where(robust_trend.departure[found] < 0, np.clip(shortfall, 0, abs(degrees)), degrees)
        score = np.minimum(robust_trend.score(found), degrees / robust_trend.scatter)
        found = found[_rejected(score, count)]
    return np.asarray(observations.rows[found])


def _rejected(score: ArrayLike, count: ArrayLike) -> Bools:
    """Chauvenet: fewer than half a site of so many would lie this many deviations out."""
    return np.asarray(np.asarray(count) * erfc(np.asarray(score) / np.sqrt(2)) < 0.5)


def _marked(sites: pd.DataFrame, rows: Ints, drop: bool) -> pd.DataFrame:
    outlier = np.zeros(len(sites), dtype=bool)
    outlier[rows] = True
    return sites.assign(outlier=outlier, status=sites.status.mask(outlier & drop, Status.OUTLIER.value))
