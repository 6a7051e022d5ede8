"""The methods compared on sites that they were not given."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from isomap.arrays import Floats, Ints
from isomap.errors import InputError, choose, collect_warnings
from isomap.geo.origin import Origin
from isomap.interpolate.methods import METHODS, fit_intensity, screen_for
from isomap.kriging.likelihood import spatial_blocks
from isomap.progress import track
from isomap.sites.observations import Observations

Z90 = 1.6449
FEWEST_PLACES = 6

_BLOCKS_PER_FOLD = 4

# Predicted less observed, and the standard deviation that was promised for it, if any.
Errors = tuple[Floats, Floats | None]


def has_enough_sites(sites: pd.DataFrame, folds: int) -> bool:
    try:
        return Observations.of(sites).place_count >= max(FEWEST_PLACES, folds)
    except InputError:
        return False


def intensity_scores(
    sites: pd.DataFrame, methods: Iterable[str], folds: int, seed: int, origin: Origin | None
) -> Iterator[dict[str, Any]]:
    """A row for each protocol and method, in degrees. Only sites with a degree are withheld."""
    names = [choose("method", method, {name: name for name in METHODS}) for method in methods]
    observations = Observations.of(sites)
    if observations.place_count < (fewest := max(FEWEST_PLACES, folds)):
        raise InputError(f"too few sites: {folds} folds need at least {fewest} different places.")
    for protocol, fold in folds_of(observations.points, folds, seed):
        errors = {name: _withheld(sites, observations, fold, name, origin) for name in names}
        for name, scores in scores_of(errors).items():
            yield {"protocol": protocol, "method": name, **scores}


def scores_of(errors: Mapping[str, Errors]) -> dict[str, dict[str, float]]:
    shared = np.isfinite([error for error, _ in errors.values()]).all(axis=0)
    scores = {}
    for name, (values, std) in errors.items():
        error, limit = pd.Series(values), pd.Series(np.nan if std is None else Z90 * std, range(len(values)))
        scores[name] = {
            "sites": int(error.count()),
            "rmse": (error**2).mean() ** 0.5,
            "rmse_shared": (error[shared] ** 2).mean() ** 0.5,
            "bias": error.mean(),
            "within_half": (error.dropna().abs() <= 0.5).mean(),
            "cover90": (error.abs() <= limit)[error.notna() & limit.notna()].mean(),
        }
    return scores


def folds_of(points: Floats, folds: int, seed: int) -> Iterator[tuple[str, Ints]]:
    """The fold of each point under each protocol. Repeated readings of a place stay together."""
    rng = np.random.default_rng(seed)
    _, first, place = np.unique(points.round(6) @ [1, 1j], return_index=True, return_inverse=True)
    yield "random", (rng.permutation(len(first)) % folds)[place]
    blocks = spatial_blocks(points[first], min(len(first), folds * _BLOCKS_PER_FOLD))
    fold = np.empty(len(first), dtype=int)
    for number, block in zip(rng.permutation(len(blocks)), blocks, strict=True):
        fold[block] = number % folds
    yield "blocks", fold[place]


def _withheld(
    sites: pd.DataFrame, observations: Observations, fold: Ints, method: str, origin: Origin | None
) -> Errors:
    intensity, site_std = np.full((2, len(observations)), np.nan)
    for number in track(range(fold.max() + 1), f"Validating {method}", fold.max() + 1):
        withheld = fold == number
        rows = observations.rows[withheld]
        # A fold that leaves the method too little shows in the count of sites predicted.
        with collect_warnings(), suppress(InputError):
            given = screen_for(method, sites.iloc[np.setdiff1d(np.arange(len(sites)), rows)])
            model = fit_intensity(given.sites, method, origin=origin)
            prediction = model.predict(sites.lon.iloc[rows], sites.lat.iloc[rows])
            intensity[withheld] = prediction.intensity
            site_std[withheld] = np.nan if prediction.site_std is None else prediction.site_std
    return intensity - observations.intensity, site_std
