"""The colours of each raster, for QGIS and for the report."""

import numpy as np
import pandas as pd

from isomap.export.content import MapContent, rounded
from isomap.export.gis.symbols import Stop, Style

_SPREAD_RAMP = ("#f7fcfd", "#bfd3e6", "#8c96c6", "#88419d", "#4d004b")
# Matplotlib's tab20, without its greys.
_DISTINCT = (
    *("#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b", "#e377c2", "#bcbd22", "#17becf"),
    *("#aec7e8", "#ffbb78", "#98df8a", "#ff9896", "#c5b0d5", "#c49c94", "#f7b6d2", "#dbdb8d", "#9edae5"),
)
OTHERS = "#b0b0b0"
_AMOUNT_RAMP = ("#ffffcc", "#fed976", "#fd8d3c", "#e31a1c", "#800026")


def raster_style(result: MapContent, name: str) -> Style:
    attrs = result.field[name].attrs
    title = attrs["long_name"] + ("" if attrs["units"] == "1" else f" ({attrs['units']})")
    group = "Intensity" if name.startswith(("intensity", "probability", "count", "strongest")) else "Ground motion"
    group = "Uncertainty" if name.endswith("_std") else group
    return Style(title, "Raster", stops=_stops(result, name), opacity=0.8, group=group, visible=False)


def _stops(result: MapContent, name: str) -> list[Stop]:
    """Ground motion takes the colour of the degree that it goes with."""
    scale = result.model.scale
    first, last = max(result.legend[0].number - 1, scale.lowest), min(result.legend[-1].number + 1, scale.highest)
    degrees = [result.degree(number) for number in range(first, last + 1)]
    if name in result.motions.measures:
        motions = result.motions.stops([degree.number for degree in degrees], name)
        return [Stop(value, degree.colour, rounded(value)) for degree, value in zip(degrees, motions, strict=True)]
    if "flag_values" in result.field[name].attrs:
        return _of_earthquakes(result.features["events"])
    if name.startswith("intensity") and name != "intensity_std":
        return [Stop(degree.number, degree.colour, degree.label) for degree in degrees]
    layer = result.field[name].to_numpy()
    known = layer[np.isfinite(layer)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.001, 1.0)
    high = max(high, low * 1.1, 0.01)
    if name.startswith("probability"):
        values = np.linspace(0, 1, 5)
    else:
        values = np.geomspace(low, high, 5) if name == "arias" else np.linspace(low, high, 5)
    ramp = _SPREAD_RAMP if name.endswith("_std") else _AMOUNT_RAMP
    return [Stop(value, colour, rounded(value)) for value, colour in zip(values.tolist(), ramp, strict=True)]


def _of_earthquakes(events: pd.DataFrame) -> list[Stop]:
    """By their numbers. Those that are strongest most widely have colours of their own."""
    strongest = events[events.strongest_km2 > 0]
    widest = strongest.nlargest(len(_DISTINCT), "strongest_km2").number
    colours = dict(zip(widest, _DISTINCT, strict=False))
    labels = (strongest.date.fillna("") + " " + strongest["name"].fillna(strongest.event)).str.strip()
    return [
        Stop(number, colours.get(number, OTHERS), label)
        for number, label in zip(strongest.number.tolist(), labels, strict=True)
    ] or [Stop(0, OTHERS, "")]
