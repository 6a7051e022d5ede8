"""Refit KF's six-term calibration from earthquakes whose sources are known."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from isomap.arrays import Floats
from isomap.errors import InputError, choose
from isomap.geo.plane import LocalPlane, length
from isomap.relations.rupture_size import log_moment_nm
from isomap.relations.scales import DEFAULT_EQUIVALENCE, convert_scale
from isomap.sites.used import scale_of, used_sites
from isomap.source import kf
from isomap.source.members import SourceValues, kf_source


def fit_calibration(
    events: Iterable[tuple[pd.DataFrame, Mapping[str, float]]],
    equivalence: str = DEFAULT_EQUIVALENCE,
    *,
    waves: str = kf.DEFAULT_WAVES,
) -> kf.Calibration:
    """Refit KF's calibration by least squares, over the sites 5 to 100 km from each epicentre.

    Args:
        events: For each earthquake, which all weigh the same, its sites and its source: lon, lat, strike, dip and
            rake in degrees, depth_km and magnitude, and optionally mach and share_ahead.
        equivalence: For intensities in MCS: "decanini1995" (MMI = 5/6 MCS) or "musson2010" (MMI = MCS).
        waves: What KF radiates: the "whole" of S, or its "horizontal" part.

    Returns:
        A `calibration` for `invert` and `scenario`.

    >>> import isomap
    >>> sites = isomap.read_sites("data/lefkada_synthetic.csv")
    >>> source = {"lon": 20.58, "lat": 38.76, "depth_km": 10, "strike": 18, "dip": 75, "rake": 175}
    >>> len(fit_calibration([(sites, source | {"magnitude": magnitude}) for magnitude in (6.2, 6.4, 6.6)]))
    6
    """
    kind, events = choose("waves", waves, kf.WAVES), list(events)
    blocks = [equations(sites, SourceValues(**given), kind, equivalence) for sites, given in events]
    if (count := len({round(given["magnitude"], 2) for _, given in events})) < 3:
        raise InputError(f"six terms need earthquakes of at least 3 magnitudes, and there are {count}.")
    system = np.vstack(blocks)
    return kind(*np.linalg.lstsq(system[:, :-1], system[:, -1])[0].tolist())


def equations(sites: pd.DataFrame, source: SourceValues, kind: type[kf.Calibration], equivalence: str) -> Floats:
    """A row for each site in range: what the six terms multiply, and then the intensity. The rows weigh 1 in all."""
    source.check()
    plane, used = LocalPlane(source.lon, source.lat), used_sites(sites)
    points = plane.to_km(used.lon, used.lat)
    in_range = (length(points) >= 5) & (length(points) <= kf.FARTHEST_KM)
    if in_range.sum() < 5:
        raise InputError(f"too few sites lie 5 to 100 km from the source at {source.lon:g}, {source.lat:g}.")
    radiating = kf_source(source, plane, kind(*kf.GREEK_CALIBRATION))
    x = radiating.line.log_kf(points[in_range], waves=radiating.calibration.waves)
    m = np.full(len(x), log_moment_nm(source.magnitude))
    mmi = convert_scale(used.intensity[in_range], scale_of(used).name, "mmi", equivalence)
    return np.asarray(np.column_stack([np.ones(len(x)), x, m, x * x, x * m, m * m, mmi]) / np.sqrt(len(x)))
