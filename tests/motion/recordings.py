"""Synthetic recordings of one earthquake, whose motion follows no model that isomap has."""

import numpy as np
import pandas as pd

import isomap
from isomap.motion.choice import MotionChoice
from isomap.motion.stations import Stations
from isomap.relations.scales import SCALES
from isomap.source.for_motion import estimated_source
from tests.support import lonlat

ORIGIN = isomap.Origin(*lonlat(10, -5), depth_km=10, magnitude=6.3)
SCATTER = 0.15


def true_log_pga(x, y):
    distance = np.sqrt((x - 10) ** 2 + (y + 5) ** 2 + 8**2)
    return 0.85 - 1.2 * np.log10(distance) - 0.002 * distance + 0.2 * np.sin(x / 25) * np.cos(y / 30)


def recordings(count, seed=0):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(-100, 100, (2, count))
    log_pga = true_log_pga(x, y) + rng.normal(0, SCATTER, count)
    log_pgv = log_pga + 1.9 + rng.normal(0, 0.1, count)
    lon, lat = lonlat(x, y)
    return pd.DataFrame({"lon": lon, "lat": lat, "pga_g": 10**log_pga, "pgv_cms": 10**log_pgv})


def combined(table, origin=ORIGIN):
    """The combined model of instruments alone, without the cost of a map of intensity."""
    sites = isomap.read_sites(table)
    choice = MotionChoice.of("combined", None, SCALES["mmi"], "decanini1995")
    stations = Stations.of(sites)
    return choice.combined([estimated_source(origin, None, stations, None)], stations, None)


def predict(model, table, vs30=np.nan):
    return model.predict(table.lon.to_numpy(), table.lat.to_numpy(), np.broadcast_to(vs30, len(table)), False)


def errors(model, table, measure="pga"):
    """In log10, and in standard deviations."""
    found = predict(model, table)
    error = np.log10(found[measure] / table[{"pga": "pga_g", "pgv": "pgv_cms"}[measure]].to_numpy())
    return error, error / found[f"{measure}_std"]


def rms(values):
    return np.sqrt(np.mean(np.square(values)))
