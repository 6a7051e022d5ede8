"""A table of sites on another scale."""

import geopandas as gpd
import numpy as np

from isomap.relations.scales import convert_scale, equivalent, scale_named
from isomap.sites.columns import AT_LEAST, AT_MOST
from isomap.sites.used import scale_of


def on_scale(sites: gpd.GeoDataFrame, scale: str, equivalence: str) -> gpd.GeoDataFrame:
    source, target = scale_of(sites), scale_named(scale)
    converted = {"intensity": convert_scale(sites.intensity, source.name, scale, equivalence)}
    if "uncertainty" in sites and source != target:
        low, high = (
            equivalent(sites.intensity + side * sites.uncertainty, source, target, equivalence) for side in (-1, 1)
        )
        converted["uncertainty"] = (high - low) / 2
    # "Not felt" and "felt" mean the same on every scale.
    for column, unfelt_or_felt in ((AT_MOST, 0), (AT_LEAST, 1)):
        if column in sites:
            degrees = target.clip(equivalent(sites[column], source, target, equivalence))
            is_plain = sites[column] == source.lowest + unfelt_or_felt
            converted[column] = np.where(is_plain, target.lowest + unfelt_or_felt, degrees)
    rescaled = sites.assign(**converted, scale=target.name)
    rescaled.attrs = sites.attrs | {"scale": target.name}
    return rescaled
