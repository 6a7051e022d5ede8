"""The field as cloud-optimised GeoTIFFs."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS

from isomap.export.content import MapContent
from isomap.export.writing import write_bytes
from isomap.geo.raster import Raster
from isomap.parallel import thread_map

_WIDEST_TILE = 512
_STEPS_OF_SHADE = 32


def _tile_side(cells: int) -> int:
    """The least that needs no more tiles than the widest does, since their padding is compressed too.

    TIFF wants a multiple of 16, and GDAL at least 128.

    >>> _tile_side(20), _tile_side(350), _tile_side(600)
    (128, 352, 304)
    """
    return max(128, 16 * math.ceil(cells / math.ceil(cells / _WIDEST_TILE) / 16))


def _profile(shape: tuple[int, ...], crs: CRS, transform: Any) -> dict[str, Any]:
    return {
        "driver": "COG",
        "height": shape[0],
        "width": shape[1],
        "count": 1,
        "dtype": "float32",
        "nodata": np.nan,
        "crs": crs.to_string(),
        "transform": transform,
        "compress": "deflate",
        "blocksize": _tile_side(max(shape)),
        "level": 1,
        "predictor": "yes",
    }


def write_relief(relief: Raster, folder: Path) -> None:
    from rasterio.io import MemoryFile

    with MemoryFile() as memory:
        with memory.open(**_profile(relief.values.shape, relief.crs, relief.transform), resampling="average") as raster:
            # Finer steps would not show, and these compress well.
            raster.write(np.round(relief.values * _STEPS_OF_SHADE) / _STEPS_OF_SHADE, 1)
            raster.set_band_description(1, "Shaded relief, from -1 in shade to 1 in light")
        write_bytes(folder / "relief.tif", memory.read())


def write_geotiffs(result: MapContent, folder: Path) -> None:
    # Imported here, so that it loads beside the picture and not before it.
    from rasterio.io import MemoryFile
    from rasterio.transform import Affine

    grid = result.grid
    dx, dy = grid.step
    transform = Affine(dx, 0, grid.x[0] - dx / 2, 0, -dy, grid.y[-1] + dy / 2)
    profile = _profile(grid.shape, grid.crs, transform)

    def write(name: str) -> None:
        layer = result.field[name]
        tags = {key: value for key, value in layer.attrs.items() if key != "grid_mapping"}
        if is_classes := "flag_values" in tags:
            tags["flag_values"] = " ".join(f"{value:g}" for value in tags["flag_values"])
        # Through memory, because GDAL does not always report a full disk.
        with MemoryFile() as memory:
            with memory.open(**profile, resampling="nearest" if is_classes else "average") as raster:
                raster.write(layer.to_numpy()[::-1], 1)
                raster.update_tags(
                    **{"scale": result.model.scale.name, "software": result.field.attrs["source"]} | tags
                )
                raster.set_band_description(1, tags["long_name"])
                raster.set_band_unit(1, tags["units"])
            write_bytes(folder / f"{name}.tif", memory.read())

    thread_map(write, [str(name) for name in result.field], "Writing rasters")
