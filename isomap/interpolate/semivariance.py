"""The empirical variogram, beside what a model expects of the same pairs of sites."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.spatial.distance import pdist

from isomap.arrays import Floats
from isomap.kriging.system import Kernel
from isomap.sites.observations import Observations

_MOST_SITES = 1000
_LAGS = 16


@dataclass(frozen=True, eq=False)
class Semivariance:
    subject: str
    lag_km: Floats
    empirical: Floats
    fitted: Floats | None

    @classmethod
    def of(
        cls,
        subject: str,
        sites: Observations,
        values: Floats,
        kernel: Kernel | None = None,
        noise: Floats | None = None,
    ) -> Self:
        """Out to the median separation."""
        some = np.random.default_rng(0).permutation(len(sites))[:_MOST_SITES]
        points = sites.points[some]
        first, second = np.triu_indices(len(some), 1)
        distance = pdist(points)
        lags = min(_LAGS, len(distance) // 10 + 1)
        lag = np.minimum(lags * distance / (np.median(distance) + 1e-6), lags).astype(int)
        counts = np.bincount(lag, minlength=lags)[:lags]

        def by_lag(pairs: Floats) -> Floats:
            return np.bincount(lag, pairs, lags)[:lags][counts > 0] / counts[counts > 0]

        fitted = None
        if kernel is not None and noise is not None:
            own = kernel.variance(points) + noise[some]
            fitted = by_lag((own[first] + own[second]) / 2 - kernel.between(points, points)[first, second])
        return cls(subject, by_lag(distance), by_lag((values[some][first] - values[some][second]) ** 2 / 2), fitted)
