"""The epicentre and strike of Boxer (Gasperini et al. 1999), from the strongest sites alone."""

import numpy as np

from isomap.arrays import Floats
from isomap.geo.plane import length


def barycentre(points: Floats, intensity: Floats) -> Floats:
    """The trimmed mean of the sites of the top degree, with lower degrees until there are three."""
    floor = np.floor(intensity.max())
    while np.count_nonzero(intensity >= floor) < min(3, len(intensity)):
        floor -= 1
    top = np.sort(points[intensity >= floor], axis=0)
    trim = round(0.2 * len(top)) if len(top) >= 5 else 0
    return np.asarray(top[trim : len(top) - trim].mean(axis=0))


def strike(points: Floats, intensity: Floats, centre: Floats, fault_length_km: float) -> tuple[float, float] | None:
    """The axis of the strongest sites, 0 to 180 degrees, and Rayleigh's chance of as clear an axis by luck."""
    offsets, drop = points - centre, intensity.max() - intensity
    distance = length(offsets)
    choices = [chosen for limit in (0, 0.5, 1, 1.5) if np.count_nonzero(chosen := drop <= limit) >= 3]
    if not choices:
        return None
    chosen = min(choices, key=lambda chosen: abs(distance[chosen].mean() - fault_length_km / 2))
    weight = (np.cbrt(distance) / ((drop + 0.46) / 0.93))[chosen] + 1e-12
    # An axis has no sense, so its azimuths are doubled before they are averaged.
    doubled = 2 * np.arctan2(*offsets[chosen].T)
    sine, cosine = np.average([np.sin(doubled), np.cos(doubled)], axis=1, weights=weight)
    effective_count = weight.sum() ** 2 / (weight**2).sum()
    p_value = np.exp(-effective_count * (sine**2 + cosine**2))
    return float(np.degrees(np.arctan2(sine, cosine)) / 2 % 180), float(p_value)
