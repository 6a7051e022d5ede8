"""The KF kinematic function of Sirovich 1996, compiled.

    KF = max over the line source of  R / (D (1 - Mach cos θ))

R is the S radiation of a double couple, D the distance in km, and θ the angle between the ray and the
advancing rupture. The formula was rebuilt from published descriptions, and is unconfirmed.
"""

import numpy as np

from isomap.arrays import Floats
from isomap.parallel import kernel

NEAREST_KM = 5.0


@kernel(fastmath=True)
def log_kf(line: Floats, east: Floats, north: Floats, nearest_km: float, steps: int) -> Floats:
    """log10 KF at the sites. Sites within `nearest_km` of the epicentre are moved out to that distance.

    `line` holds the fields of a LineSource in order. Each arm is tried at `steps` + 1 points.
    """
    depth, strike, dip, rake = line[2], np.radians(line[3]), np.radians(line[4]), np.radians(line[5])
    sin_strike, cos_strike, sin_dip, cos_dip = np.sin(strike), np.cos(strike), np.sin(dip), np.cos(dip)
    sin_rake, cos_rake = np.sin(rake), np.cos(rake)
    count = len(east)
    along, aside2, normal2, slip = np.empty(count), np.empty(count), np.empty(count), np.empty(count)
    for i in range(count):
        x, y = east[i] - line[0], north[i] - line[1] + 1e-9
        push = max(1.0, nearest_km / np.sqrt(x * x + y * y))
        across = push * (x * cos_strike - y * sin_strike)
        along[i] = push * (x * sin_strike + y * cos_strike)
        aside2[i] = across * across + depth * depth
        normal2[i] = (across * sin_dip + depth * cos_dip) ** 2
        slip[i] = sin_rake * (depth * sin_dip - across * cos_dip)
    squared = np.full(count, 1e-20)
    for reach, mach in ((line[6], line[8]), (-line[7], -line[9])):
        for step in range(steps + 1):
            for i in range(count):
                ahead = along[i] - reach * step / steps
                distance2 = ahead * ahead + aside2[i]
                slip2 = (slip[i] + ahead * cos_rake) ** 2
                radiation2 = (normal2[i] + slip2) * distance2 - 4 * normal2[i] * slip2
                squared[i] = max(squared[i], radiation2 / (distance2 * (np.sqrt(distance2) - mach * ahead)) ** 2)
    result: Floats = np.log10(squared) / 2
    return result


@kernel(fastmath=True)
def calibrated(x: Floats, m: float, c: Floats) -> Floats:
    """Intensity from x = log10 KF and m = log10 M0. It stays level where the parabola in x would turn back."""
    linear, constant = c[1] + c[4] * m, c[0] + c[2] * m + c[5] * m * m
    turn = -linear / (2 * c[3]) if c[3] != 0 else -np.inf
    held = np.minimum(x, turn) if c[3] < 0 else np.maximum(x, max(turn, -10.0))
    intensity: Floats = constant + linear * held + c[3] * held * held
    return intensity
