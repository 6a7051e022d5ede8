"""Signs that a raster which states no unit holds something other than heights. The limits are isomap's own."""

import numpy as np
from scipy.ndimage import binary_dilation, binary_erosion

from isomap.arrays import Bools, Floats
from isomap.errors import InputError
from isomap.relations.measures import POSSIBLE_VS30

# Fewer cells than this show nothing.
_FEWEST = 200
# In metres. Heights above the ellipsoid put the sea at up to 85.
_ABOVE_ANY_SEA = 120
# In cells: further out than two coastlines differ.
_OFFSHORE = 3
_LOWEST_SHORE_PERCENTILE = 1
# A map of Vs30 is capped, and so has many cells at its highest value. Land has one summit.
_MOST_SHARE_AT_THE_TOP = 0.02
# People crowd: a twentieth of the cells hold most of them, and neighbours differ by half of the mean.
_CROWDED_PERCENTILE = 95
_SPIKY = 0.5
# A hillshade runs to 255, is about 180 on level ground, and has no large hills: neighbours differ like any two cells.
_BRIGHTEST = 255
_LEVEL_GREYS = (120, 200)
_GRAINY = 0.7
_MOST_SHARE_AT_ZERO = 0.05
# In metres: the land beside ground that is truly at sea level is lower than this.
_CLIFF = 30


def refuse_unless_heights(values: Floats, is_land: Bools, is_sea: Bools) -> None:
    """The cells are of 30 arc-seconds. A lake is neither land nor sea."""
    on_land = np.where(is_land, values, np.nan)
    if np.count_nonzero(np.isfinite(on_land)) < _FEWEST:
        return
    if sign := _sign_at_sea(values, is_sea) or _sign_on_land(on_land):
        raise InputError(f"it does not seem to hold heights: {sign}. If it does, set its band's unit to m.")


def _sign_at_sea(values: Floats, is_sea: Bools) -> str | None:
    is_known = np.isfinite(values)
    offshore = values[is_known & binary_erosion(is_sea, iterations=_OFFSHORE)]
    if len(offshore) >= _FEWEST and (level := np.median(offshore)) > _ABOVE_ANY_SEA:
        return f"the sea stands at {level:.0f}, as in a hillshade or a map of Vs30"
    shore = values[is_known & binary_dilation(is_sea)]
    if len(shore) >= _FEWEST and (level := np.percentile(shore, _LOWEST_SHORE_PERCENTILE)) > _ABOVE_ANY_SEA:
        return f"the shore is hardly anywhere under {level:.0f}, as in a map of Vs30"
    return None


def _sign_on_land(values: Floats) -> str | None:
    known = values[np.isfinite(values)]
    lowest, highest = known.min(), known.max()
    if np.isclose(lowest, highest):
        return f"all the land is at {highest:g}"
    if lowest >= -1 and highest <= 1:
        return "all the land is between -1 and 1, as in a hillshade or a map of slopes"
    if lowest >= 0 and highest <= _BRIGHTEST and _is_grainy_grey(values, known):
        return "it is grainy, and between 0 and 255, as a hillshade is"
    if lowest >= POSSIBLE_VS30[0] and (share := np.isclose(known, highest).mean()) > _MOST_SHARE_AT_THE_TOP:
        return f"{share:.0%} of the land is at the highest value, {highest:g}, as in a map of Vs30"
    if lowest >= 0 and _is_crowded(values, known):
        return "most of its sum lies in a few scattered cells, as in a map of population"
    is_zero = values == 0
    if (share := np.count_nonzero(is_zero) / len(known)) > _MOST_SHARE_AT_ZERO:
        beside = values[binary_dilation(is_zero) & ~is_zero & np.isfinite(values)]
        if len(beside) and np.median(beside) > _CLIFF:
            return f"{share:.0%} of the land is at 0, below cliffs, as where 0 should be the no-data value"
    return None


def _mean_step(values: Floats) -> float:
    steps = np.abs(np.diff(values))
    return float(np.nanmean(steps)) if np.isfinite(steps).any() else 0.0


def _is_grainy_grey(values: Floats, known: Floats) -> bool:
    return bool(_LEVEL_GREYS[0] < np.median(known) < _LEVEL_GREYS[1] and _mean_step(values) > _GRAINY * known.std())


def _is_crowded(values: Floats, known: Floats) -> bool:
    in_the_fullest = known[known > np.percentile(known, _CROWDED_PERCENTILE)].sum()
    return bool(in_the_fullest > known.sum() / 2 and _mean_step(values) > _SPIKY * known.mean())
