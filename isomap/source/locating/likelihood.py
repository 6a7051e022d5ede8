"""The likelihood of many trial sources at once, with each earthquake's departures from the law integrated out."""

from typing import NamedTuple

import numpy as np

from isomap.arrays import Floats
from isomap.intensity.decay import decay_terms
from isomap.source.locating.law import REFERENCE_KM
from isomap.source.locating.pooled_sites import WEAKEST, PooledSites

# isomap's own, in degrees: where the reported intensity levels off.
_FLOOR = WEAKEST - 0.3
# In degrees: how gradually.
_FLOOR_SOFTNESS = 1.5


class LineSources(NamedTuple):
    """Level line sources, by their centres on the local plane. The strike is in radians."""

    east_km: Floats
    north_km: Floats
    depth_km: Floats
    strike: Floats
    length_km: Floats

    def distance_km(self, points: Floats) -> Floats:
        """A row for each line, in single precision, which halves the time of all that follows."""
        east, north, depth, strike, size = (np.asarray(field, np.float32)[:, None] for field in self)
        x, y = points.T.astype(np.float32)
        x, y = x - east, y - north
        beyond_end = np.maximum(abs(x * np.sin(strike) + y * np.cos(strike)) - size / 2, 0)
        across = x * np.cos(strike) - y * np.sin(strike)
        return np.asarray(np.sqrt(beyond_end**2 + across**2 + depth**2))

    def terms(self, points: Floats) -> Floats:
        """What the level, spreading and absorption multiply, by line, term and point."""
        spreading, absorption = decay_terms(self.distance_km(points), REFERENCE_KM)
        return np.stack([np.ones_like(spreading), spreading, absorption], axis=1)


def trend_of(terms: Floats, coefficients: Floats) -> Floats:
    return np.asarray((coefficients.astype(terms.dtype)[:, None] @ terms)[:, 0])


def as_reported(trend: Floats) -> tuple[Floats, Floats]:
    """The degree that a table holds on average, and its derivative by the trend.

    Where shaking is weak only the places that felt it report, so the degrees level off along a hyperbola.
    """
    height = trend - _FLOOR
    root = np.sqrt(height**2 + _FLOOR_SOFTNESS**2)
    return _FLOOR + (height + root) / 2, (1 + height / root) / 2


def products_of(evidence: PooledSites, lines: LineSources, coefficients: Floats) -> Floats:
    """For each line, the 4 by 4 products of the whitened derivatives by the three coefficients, and residuals."""
    terms = lines.terms(evidence.cells.points)
    expected, gain = as_reported(trend_of(terms, coefficients))
    residuals = evidence.cells.intensity.astype(terms.dtype) - expected
    rows = np.concatenate([terms * gain[:, None], residuals[:, None]], axis=1)
    whitened = (rows.reshape(-1, len(evidence.cells)) @ evidence.whitener.astype(rows.dtype)).reshape(rows.shape)
    return np.asarray(whitened @ whitened.transpose(0, 2, 1), dtype=float)


def integrated(products: Floats, departures: Floats) -> tuple[Floats, Floats]:
    """The log likelihood, and the likeliest departure of the coefficients from the law.

    The steps are those of Rasmussen and Williams 2006, section 2.7.
    """
    precision = np.eye(3) + departures.T @ products[:, :3, :3] @ departures
    projected = products[:, 3, :3] @ departures
    scores = np.linalg.solve(precision, projected[..., None])[..., 0]
    misfit = products[:, 3, 3] - (projected * scores).sum(axis=1)
    return -0.5 * (misfit + np.linalg.slogdet(precision)[1]), scores @ departures.T
