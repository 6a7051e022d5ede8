"""The sites that a source is estimated from."""

from dataclasses import replace

import numpy as np
import pandas as pd

from isomap.arrays import Floats
from isomap.errors import InputError, warn
from isomap.geo.plane import length
from isomap.kriging.likelihood import spatial_blocks
from isomap.relations.scales import convert_scale, scale_named
from isomap.sites.observations import Observations

_MOST_SITES = 2000
_BOOTSTRAP_BLOCKS = 40


def nearby_sites(sites: pd.DataFrame, radius_km: float, fewest: int, equivalence: str) -> Observations:
    """Those within the radius of the strongest, in MMI, the scale of every source model."""
    observations = Observations.of(sites)
    near = observations.take(length(observations.points - observations.peak) <= radius_km)
    if (count := near.place_count if len(near) else 0) < fewest:
        raise InputError(
            f"too few sites: at least {fewest} places within {radius_km:g} km of the strongest are needed, "
            f"and there are {count}."
        )
    if np.ptp(near.intensity) == 0:
        raise InputError(f"every site within {radius_km:g} km has the same intensity, which points to no source.")
    if len(near) > _MOST_SITES:
        warn(f"The source is estimated from an even sample of {_MOST_SITES:,} of the {len(near):,} sites in range.")
        by_intensity = np.argsort(near.intensity, kind="stable")
        near = near.take(np.sort(by_intensity[np.linspace(0, len(near) - 1, _MOST_SITES).astype(int)]))
    return in_mmi(near, equivalence)


def in_mmi(sites: Observations, equivalence: str) -> Observations:
    mmi = convert_scale(sites.intensity, sites.scale.name, "mmi", equivalence)
    return replace(sites, intensity=mmi, scale=scale_named("mmi"))


def bootstrap_weights(near: Observations, rng: np.random.Generator, count: int) -> Floats:
    """Rows of weights that sum to 1. Whole blocks are resampled, because neighbouring sites err together."""
    blocks = spatial_blocks(near.points, min(_BOOTSTRAP_BLOCKS, len(near)))
    draws = rng.multinomial(len(blocks), np.full(len(blocks), 1 / len(blocks)), count)
    weights = np.empty((count, len(near)))
    for block, drawn in zip(blocks, draws.T, strict=True):
        weights[:, block] = drawn[:, None]
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
