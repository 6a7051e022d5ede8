"""Synthetic earthquakes drawn from the kind of model that isomap assumes, with the truth at new places."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

import isomap
from tests.support import lonlat

Z90 = 1.6449


class Draw(NamedTuple):
    """`table` has lon, lat, the true `field` and what a site there would report, `seen`."""

    table: pd.DataFrame
    origin: isomap.Origin
    rng: np.random.Generator


def draw(seed, count, magnitude=6.0, reach_km=130):
    rng = np.random.default_rng(seed)
    radius, azimuth = reach_km * rng.random(count) ** 0.75, rng.uniform(0, 2 * np.pi, count)
    points = np.column_stack([radius * np.sin(azimuth), radius * np.cos(azimuth)])
    origin = isomap.Origin(22, 39, 10, magnitude)
    lon, lat = lonlat(*points.T)
    trend = 1.3 * magnitude + 3.3 - 3.4 * np.log10(np.hypot(radius, 10)) - 0.002 * radius + rng.normal(0, 0.3)
    distance = cdist(points, points)
    covariance = 0.4**2 * np.exp(-distance / 60) + 0.3**2 * np.exp(-distance / 8) + 1e-9 * np.eye(count)
    field = trend + np.linalg.cholesky(covariance) @ rng.normal(size=count)
    table = pd.DataFrame({"lon": lon, "lat": lat, "field": field, "seen": field + rng.normal(0, 0.45, count)})
    return Draw(table, origin, rng)


def degrees(rows):
    return rows[["lon", "lat"]].assign(intensity=(2 * rows.seen).round().clip(2, 24) / 2)


def coded(rows, where, code):
    """Degrees, with a code in place of some."""
    table = degrees(rows)
    return table.assign(intensity=table.intensity.astype(str).mask(where, code))


def recordings(rows, rng):
    """By Worden et al. 2012, with a bias of this earthquake's own."""
    motion = isomap.to_ground_motion((rows.seen + rng.normal(0, 0.65)).clip(1, 12))
    return rows[["lon", "lat"]].assign(pga_g=motion["pga"], pgv_cms=motion["pgv"])


def as_rows(prediction):
    return np.array([prediction.intensity, prediction.std, prediction.site_std])
