"""Each raster as a small image on the report's page."""

import base64
import io
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from PIL import Image

from isomap.arrays import Floats
from isomap.export.gis.ramps import OTHERS, raster_style
from isomap.export.gis.symbols import Stop
from isomap.export.pictures.scene import Scene

_PIXELS = 420
# The last of a PNG's 256 colours is transparent.
_CLEAR = 255


def raster_images(scene: Scene) -> Iterator[dict[str, Any]]:
    result = scene.result
    row, column, inside = result.grid.cells(*scene.places_of_pixels(_PIXELS))
    for name in map(str, result.field):
        if name == "intensity_std" or not name.endswith("_std"):
            style = raster_style(result, name)
            values = np.where(inside, result.field[name].to_numpy()[row, column], np.nan)
            stops = style.stops
            if "flag_values" in result.field[name].attrs:
                key = [stop for stop in stops if stop.colour != OTHERS]
                is_named = np.isin(values, [stop.value for stop in key]) | np.isnan(values)
                stops = [Stop(0, OTHERS, "Others")] * (len(key) < len(stops)) + key
                values = np.where(is_named, values, 0)
            image = "data:image/png;base64," + base64.b64encode(_png(values, stops)).decode()
            yield {"name": name, "title": style.title, "stops": stops, "image": image}


def _png(values: Floats, stops: Sequence[Stop]) -> bytes:
    """The palette gives an equal share to each step between stops."""
    at_stops = np.linspace(0, _CLEAR - 1, len(stops))
    index = np.nan_to_num(np.interp(values, [stop.value for stop in stops], at_stops).round(), nan=_CLEAR)
    channels = np.transpose([list(bytes.fromhex(stop.colour[1:])) for stop in stops])
    palette = np.column_stack([np.interp(np.arange(_CLEAR + 1), at_stops, channel) for channel in channels])
    image, png = Image.fromarray(index.astype(np.uint8)), io.BytesIO()
    image.putpalette(palette.round().astype(np.uint8).tobytes())
    image.save(png, "png", transparency=_CLEAR, compress_level=1)
    return png.getvalue()
