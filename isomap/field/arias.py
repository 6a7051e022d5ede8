"""A layer of Arias intensity."""

from os import PathLike
from pathlib import Path

import numpy as np
import xarray as xr

from isomap.arrays import Floats
from isomap.errors import InputError, about, suggestion, warn
from isomap.field.dataset import grid_of, south_up, with_layer
from isomap.geo.grid import Grid
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane, length
from isomap.relations.arias import CITATION, SOIL_CLASSES, arias_intensity, trained
from isomap.relations.scales import DEFAULT_EQUIVALENCE, convert_scale


def add_arias(
    field: xr.Dataset, origin: Origin, soil: str | PathLike[str] = "rock", equivalence: str = DEFAULT_EQUIVALENCE
) -> xr.Dataset:
    """A copy of the field with `arias` in m/s, and no data outside the network's training range.

    `soil` is rock, stiff or soft, or a GeoTIFF that holds 0, 1 and 2 for those.
    """
    if origin.magnitude is None:
        raise InputError("Arias intensity needs the magnitude. Give --magnitude.")
    field = south_up(field)
    grid = grid_of(field)
    name = str(soil).lower()
    classes = np.full(grid.shape, SOIL_CLASSES[name]) if name in SOIL_CLASSES else _read_soil(Path(soil), grid)
    mmi = convert_scale(field["intensity"].to_numpy(), field.attrs["scale"], "mmi", equivalence)
    plane = LocalPlane(origin.lon, origin.lat)
    arias = np.empty(grid.shape, dtype=np.float32)
    for block in grid.blocks():
        distance = length(plane.to_km(*grid.lonlat(*block)))
        arias[block] = arias_intensity(origin.magnitude, distance, mmi[block], classes[block])
    if blank := np.count_nonzero(np.isfinite(mmi) & np.isnan(arias)):
        ranges = ", ".join(f"{name} {low:g} to {high:g}" for name, (low, high) in trained()["range"].items())
        warn(
            f"{blank:,} of {np.isfinite(mmi).sum():,} cells have no Arias intensity: they have no soil class, "
            f"or lie outside the network's training range ({ranges})."
        )
    return with_layer(field, "arias", arias, "Arias intensity", "m/s", references=CITATION)


def _read_soil(path: Path, grid: Grid) -> Floats:
    import rasterio
    from rasterio.transform import Affine
    from rasterio.warp import reproject

    if not path.is_file():
        raise InputError(f"the soil {str(path)!r} is neither a class nor a file. {suggestion(path.name, SOIL_CLASSES)}")
    dx, dy = grid.step
    cells = Affine(dx, 0, grid.x[0] - dx / 2, 0, dy, grid.y[0] - dy / 2)
    classes = np.full(grid.shape, np.nan, dtype=np.float32)
    with about(path):
        try:
            # GeoTIFF alone, without its side files or overviews: those may name other sources.
            with (
                rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR"),
                rasterio.open(path.absolute(), driver="GTiff", OVERVIEW_LEVEL="NONE") as raster,
            ):
                if raster.crs is None:
                    raise InputError("the soil raster has no CRS. Save it with one.")
                reproject(rasterio.band(raster, 1), classes, dst_transform=cells, dst_crs=grid.crs, dst_nodata=np.nan)
        except rasterio.errors.RasterioError:
            raise InputError("a soil raster must be a GeoTIFF.") from None
        strange = classes[np.isfinite(classes) & ~np.isin(classes, list(SOIL_CLASSES.values()))]
        if strange.size:
            raise InputError(
                f"a soil raster holds 0 (rock), 1 (stiff) and 2 (soft), not {strange[0]:g}. Reclassify it."
            )
    return classes
