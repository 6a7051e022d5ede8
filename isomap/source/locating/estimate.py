"""What either method of locating gives."""

from collections.abc import Mapping
from typing import NamedTuple

from isomap.arrays import Floats
from isomap.intensity.bounds import BoundReports
from isomap.sites.observations import Observations


class Estimate(NamedTuple):
    """The best source, and draws of each of its parameters. Places are on the plane of the sites."""

    model: str
    sites: Observations
    # The sites' intensities less those of the best source.
    residuals: Floats
    epicentre: Floats
    magnitude: float
    depth_km: float
    epicentres: Floats
    magnitudes: Floats
    depths_km: Floats
    bounds: BoundReports | None = None
    # The likely cause of each that was left out, by its row.
    gross_errors: Mapping[int, str] = {}
    # The share of a stable continent that the law was given.
    stable: float = 0.0
