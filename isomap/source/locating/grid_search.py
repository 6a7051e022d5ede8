"""Epicentre and magnitude by the grid search of Bakun and Wentworth 1997, with any attenuation model."""

import numpy as np
from scipy.spatial.distance import cdist

from isomap.arrays import Floats
from isomap.errors import warn
from isomap.geo.plane import length
from isomap.relations.intensity_equations.general import ATTENUATIONS, Attenuation
from isomap.sites.observations import Observations
from isomap.source.barycentre import barycentre
from isomap.source.locating.estimate import Estimate
from isomap.source.nearby import bootstrap_weights

# Each is biased in some regions, and their mean less so.
_AVERAGED = [ATTENUATIONS[name] for name in ("allen2012-rhypo", "atkinson2014", "papazachos1997")]
POINT_MODELS = {
    "mean": Attenuation(
        "mean",
        "; ".join(model.citation for model in _AVERAGED),
        "epicentral",
        lambda *source: np.mean([model.intensity(*source) for model in _AVERAGED], axis=0),
        (5.0, 7.5),
        300,
    ),
    **{name: model for name, model in ATTENUATIONS.items() if model.distance == "epicentral"},
    "allen2012": ATTENUATIONS["allen2012-rhypo"],
}
_NODES = 41
RADIUS_KM = 150.0
_SEARCH_KM = 75.0
_LEAST_WEIGHT = 0.1


def by_grid_search(
    near: Observations, attenuation: Attenuation, depth_km: float, bootstrap: int, seed: int
) -> Estimate:
    """The draws are bootstrap samples. They leave out the error of the attenuation model."""
    shares = np.vstack(
        [np.full(len(near), 1 / len(near)), bootstrap_weights(near, np.random.default_rng(seed), bootstrap)]
    )
    centre = barycentre(near.points, near.intensity)
    limits = (centre - _SEARCH_KM, centre + _SEARCH_KM)
    coarse, _ = _search(near, attenuation, depth_km, shares, *limits)
    if np.abs(coarse[0] - centre).max() >= _SEARCH_KM - 1e-6:
        warn("The best epicentre lies at the edge of the search, so the sites constrain it poorly.")

    def refined(rows: slice) -> tuple[Floats, Floats]:
        step = 2 * _SEARCH_KM / (_NODES - 1)
        low, high = np.clip([coarse[rows].min(axis=0) - step, coarse[rows].max(axis=0) + step], *limits)
        return _search(near, attenuation, depth_km, shares[rows], low, high)

    # Apart, so that the answer owes nothing to the bootstrap.
    points, magnitudes = map(np.concatenate, zip(refined(slice(1)), refined(slice(1, None)), strict=True))
    magnitude = float(magnitudes[0])
    if not attenuation.magnitudes[0] <= round(magnitude, 1) <= attenuation.magnitudes[1]:
        low, high = attenuation.magnitudes
        warn(f"Magnitude {magnitude:.1f} is outside the range of {attenuation.name}, {low:g} to {high:g}.")
    residual = near.intensity - attenuation.intensity(magnitude, length(near.points - points[0]), depth_km)
    draws = (points[1:], magnitudes[1:], np.full(bootstrap, depth_km))
    return Estimate(attenuation.name, near, residual, points[0], magnitude, depth_km, *draws)


def site_magnitudes(near: Observations, model: Attenuation, depth_km: float, distance: Floats) -> Floats:
    """The magnitude that each site implies, for each row of distances.

    A model that is not linear in magnitude is linearised about the magnitude that fits all the sites.
    """
    magnitude = np.full((len(distance), 1), 6.0)
    for _ in range(3):
        predicted = model.intensity(magnitude, distance, depth_km)
        gain = (model.intensity(magnitude + 0.01, distance, depth_km) - predicted).mean(axis=1, keepdims=True) / 0.01
        implied = magnitude + (near.intensity - predicted) / np.maximum(gain, 0.3)
        magnitude = np.clip(implied.mean(axis=1, keepdims=True), 1, 10)
    return np.asarray(implied)


def _search(
    near: Observations, model: Attenuation, depth_km: float, shares: Floats, low: Floats, high: Floats
) -> tuple[Floats, Floats]:
    """The best node and its magnitude, for each row of the sites' shares.

    The best is where the magnitudes M_i that the sites imply agree most closely: where the weighted mean of
    (M_i - M)² is least, M being their plain mean.
    """
    nodes = np.stack(np.meshgrid(*np.linspace(low, high, _NODES).T), axis=-1).reshape(-1, 2)
    distance = cdist(nodes, near.points)
    implied = site_magnitudes(near, model, depth_km, distance)
    magnitude = implied @ shares.T
    # Expanded into sums, so that every row of shares costs three matrix products.
    weight = _distance_weight(distance) ** 2
    sum_of_weights, sum_of_magnitudes, sum_of_squares = (weight * implied**power @ shares.T for power in range(3))
    misfit = (sum_of_squares - 2 * magnitude * sum_of_magnitudes) / sum_of_weights + magnitude**2
    best = misfit.argmin(axis=0)
    return nodes[best], magnitude[best, np.arange(len(shares))]


def _distance_weight(distance_km: Floats) -> Floats:
    """Bakun and Wentworth's W = 0.1 + cos(π/2 · Δ/150), and 0.1 beyond 150 km."""
    return np.asarray(_LEAST_WEIGHT + np.cos(np.pi * np.minimum(distance_km, RADIUS_KM) / (2 * RADIUS_KM)))
