"""`validate`: the methods scored on withheld reports, and the models of ground motion on withheld recordings."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from isomap.errors import InputError, collect_warnings, require_between
from isomap.field.motion import MotionModel
from isomap.geo.origin import Origin
from isomap.interpolate.methods import DEFAULT_METHOD, METHODS, fit_intensity, screen_for
from isomap.interpolate.validation import FEWEST_PLACES, has_enough_sites, intensity_scores
from isomap.job.fitting import as_origin, screen
from isomap.motion.choice import MotionChoice
from isomap.motion.stations import Stations
from isomap.motion.validation import motion_scores
from isomap.relations.scales import DEFAULT_EQUIVALENCE
from isomap.sites.used import is_used_site, require_sites, scale_of
from isomap.source.for_motion import estimated_source, located_source

_COLUMNS = ["protocol", "method", "sites", "rmse", "rmse_shared", "bias", "within_half", "cover90", "measure"]


def validate(
    sites: pd.DataFrame,
    methods: Iterable[str] = tuple(METHODS),
    folds: int = 5,
    seed: int = 0,
    origin: Origin | None = None,
) -> pd.DataFrame:
    """Compare the methods on withheld sites, and the ground motion on withheld recordings. Each fold is fitted afresh.

    Args:
        sites: From `read_sites`.
        methods: The names of the methods for intensity. Default: all.
        folds: The number of folds.
        seed: The seed of the folds.
        origin: As for `fit`.

    Returns:
        A row for each protocol (random folds, spatial blocks), method and `measure`. Bias is predicted minus
        observed. Natural neighbour predicts nothing outside the hull, so `rmse_shared` compares the methods on
        the sites that all of them predict. The rows of "intensity" are in degrees. Those of "pga" and its like
        are in log10, and their methods are "combined" and "table".

    >>> import isomap
    >>> sites = isomap.read_sites("data/lefkada_synthetic.csv")
    >>> list(validate(sites, ["kriging"], folds=3).protocol)
    ['random', 'blocks']
    """
    require_between("the number of folds", folds, 2, 100)
    require_sites(sites)
    origin, choice = as_origin(origin), MotionChoice.of("auto", None, scale_of(sites))
    # The reports are screened fold by fold. A faulty instrument is neither given nor scored.
    sites = screen(sites, origin, choice, without=["slip-check"]).sites
    stations = Stations.of(sites)
    rows = []
    if not len(stations) or has_enough_sites(sites, folds):
        rows += [row | {"measure": "intensity"} for row in intensity_scores(sites, methods, folds, seed, origin)]
    if len(stations):
        rows += motion_scores(stations, _motion_models(sites, stations, origin, choice), folds, seed)
    return pd.DataFrame(rows, columns=_COLUMNS)


def _motion_models(
    sites: pd.DataFrame, stations: Stations, origin: Origin | None, choice: MotionChoice
) -> dict[str, Callable[[Stations], MotionModel]]:
    reports = sites.iloc[np.setdiff1d(np.arange(len(sites)), stations.rows)]
    try:
        with collect_warnings():
            reports = screen_for(DEFAULT_METHOD, reports).sites
            # Without a degree, a model of intensity would be only a prediction.
            mapped = fit_intensity(reports, origin=origin if is_used_site(reports).any() else None)
    except InputError:
        if len(stations) < FEWEST_PLACES:
            raise InputError(
                f"too few sites: validation needs at least {FEWEST_PLACES} reports or instruments."
            ) from None
        mapped = None
    located = None if origin and origin.magnitude is not None else located_source(reports, DEFAULT_EQUIVALENCE)

    def combined(seen: Stations) -> MotionModel:
        return choice.combined([estimated_source(origin, located, seen, mapped)], seen, mapped)

    return {"combined": combined} | ({"table": lambda _: mapped.motion} if mapped else {})
