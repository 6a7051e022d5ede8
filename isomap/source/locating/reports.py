"""The rows of a table of sites that the likelihood weighs."""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from isomap.errors import InputError
from isomap.intensity.bounds import BoundReports
from isomap.relations.scales import equivalent
from isomap.sites.observations import Observations
from isomap.source.nearby import in_mmi

FEWEST_PLACES = 5
_FEWEST_WITH_DEGREES = 3


class Reports(NamedTuple):
    """The degrees and the bounds of a screened table, both in MMI."""

    sites: Observations
    bounds: BoundReports

    @classmethod
    def of(cls, table: pd.DataFrame, equivalence: str) -> Self:
        sites = Observations.of(table)
        bounds = BoundReports.of(table, sites.plane, sites.scale)
        if sites.place_count < _FEWEST_WITH_DEGREES or sites.place_count + len(bounds) < FEWEST_PLACES:
            raise InputError(
                f"too few sites: at least {FEWEST_PLACES} places are needed, {_FEWEST_WITH_DEGREES} of them with a "
                f"degree, and there are {sites.place_count} with a degree and {len(bounds)} with a bound."
            )
        bounds_differ = np.any(bounds.side * (bounds.edge - sites.intensity[0]) > 0)
        if np.ptp(sites.intensity) == 0 and not bounds_differ:
            raise InputError("every site has the same intensity, which points to no source.")
        mmi = in_mmi(sites, equivalence)
        edge, limit = equivalent([bounds.edge, bounds.limit], sites.scale, mmi.scale, equivalence)
        return cls(mmi, replace(bounds, edge=edge, limit=limit))
