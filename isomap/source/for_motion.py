"""A source for the combined model of ground motion, where none was given or it lacks a magnitude."""

from dataclasses import replace

import numpy as np
import pandas as pd

from isomap.errors import InputError, collect_warnings
from isomap.field.model import Model
from isomap.geo.origin import Origin
from isomap.interpolate.validation import Z90
from isomap.motion.source_fit import strongest_place, vague_source
from isomap.motion.sources import UncertainSource
from isomap.motion.stations import Stations
from isomap.source.locating.two_earthquakes import of_one_earthquake
from isomap.source.location import locate_screened


def located_source(sites: pd.DataFrame, equivalence: str, stable: float | None = None) -> UncertainSource | None:
    """None where the reports are too few. Any doubt that `locate` would warn of is in the deviations."""
    try:
        sites = of_one_earthquake(sites)
        with collect_warnings():
            found = locate_screened(sites, equivalence, stable)
    except InputError:
        return None
    shallowest, deepest = np.log(found.depth_interval)
    log_depth_std = float(deepest - shallowest) / (2 * Z90)
    return UncertainSource(found.origin, found.epicentre_std_km, log_depth_std, found.magnitude_std)


def estimated_source(
    given: Origin | None, located: UncertainSource | None, stations: Stations, model: Model | None
) -> UncertainSource:
    """The given origin, with an estimate of whatever it lacks. The recordings refine that later.

    Where the reports could not be located, the source lies somewhere about the strongest stations, or else sites.
    """
    if given is not None and given.magnitude is not None:
        return UncertainSource(given)
    if located is not None:
        found = located
    elif model is not None and not len(stations):
        found = vague_source(model.centre, *model.plane.to_lonlat(model.data_points))
    else:
        found = vague_source(strongest_place(stations), stations.lon, stations.lat)
    if given is None:
        return found
    has_depth = given.depth_km is not None or given.setting is not None
    origin = replace(
        given, magnitude=found.origin.magnitude, depth_km=given.depth_km if has_depth else found.origin.depth_km
    )
    return UncertainSource(origin, 0.0, 0.0 if has_depth else found.log_depth_std, found.magnitude_std)
