"""Arias intensity from the [6-9-1] network of Tselentis 2011, NHESS 11, 3097-3105.

The paper prints no weights. These were trained by scripts/train_arias.py on the legible rows of its Table 1.
"""

import json
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from isomap.arrays import Floats

CITATION = "Tselentis 2011, NHESS 11, 3097-3105; network retrained on the legible rows of its Table 1"
# Vs above 800 m/s, 360 to 665 m/s, and 200 to 360 m/s.
SOIL_CLASSES = {"rock": 0, "stiff": 1, "soft": 2}


def network_inputs(magnitude: ArrayLike, distance_km: ArrayLike, mmi: ArrayLike, soil: ArrayLike) -> Floats:
    """Six inputs of about unit size along the last axis."""
    m, r, i, s = np.broadcast_arrays(magnitude, distance_km, mmi, soil)
    scaled = [(m - 5.5) / 0.7, (np.log10(np.maximum(r, 0.1)) - 1.3) / 0.35, i - 5.5]
    return np.stack([*scaled, *(s == number for number in SOIL_CLASSES.values())], axis=-1, dtype=float)


def network_output(weights: dict[str, Any], inputs: Floats) -> Floats:
    """log10 of Arias intensity in m/s."""
    hidden = expit(inputs @ np.asarray(weights["hidden"]) + weights["hidden_bias"])
    return np.asarray(hidden @ np.asarray(weights["output"]) + weights["output_bias"])


@cache
def trained() -> dict[str, Any]:
    return dict(json.loads(files("isomap.relations").joinpath("arias_weights.json").read_text()))


def arias_intensity(magnitude: ArrayLike, distance_km: ArrayLike, mmi: ArrayLike, soil: ArrayLike) -> Floats:
    """In m/s, from Mw, epicentral distance, MMI and soil class 0, 1 or 2. NaN outside the training range."""
    known = np.isin(soil, list(SOIL_CLASSES.values()))
    for name, values in (("magnitude", magnitude), ("distance_km", distance_km), ("mmi", mmi)):
        low, high = trained()["range"][name]
        known = known & (np.asarray(values) >= low) & (np.asarray(values) <= high)
    return np.where(known, 10 ** network_output(trained(), network_inputs(magnitude, distance_km, mmi, soil)), np.nan)
