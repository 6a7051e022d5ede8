import numpy as np
import pytest
import rasterio
import xarray as xr
from pyproj import Transformer

from isomap import InputError
from isomap.geo.grid import Bounds
from isomap.ingest.rasters import read_raster


def save(path, values, transform, crs="EPSG:4326", **profile):
    rows, columns = values.shape
    with rasterio.open(path, "w", "GTiff", columns, rows, 1, crs, transform, values.dtype, **profile) as raster:
        raster.write(values, 1)
    return path


@pytest.mark.parametrize("west", [-180, 0])
@pytest.mark.parametrize("region", [(177, -20, 184, -15), (-4, 50, 3, 55), (20, 35, 25, 40)])
def test_a_window_of_a_global_raster_even_over_its_seam(tmp_path, west, region):
    lon, lat = np.meshgrid(west + np.arange(360), 89 - np.arange(180))
    path = save(tmp_path / "r.tif", (lon % 360 * 1000 + lat).astype("int32"), rasterio.Affine(1, 0, west, 0, -1, 90))
    raster = read_raster(path, Bounds(*region), "test")
    lon, lat = np.meshgrid(np.arange(region[0], region[2]), np.arange(region[1], region[3]))
    np.testing.assert_array_equal(raster.at(lon + 0.5, lat + 0.5), lon % 360 * 1000 + lat)
    assert raster.values.size < 100


def test_a_projected_raster_with_gaps(tmp_path):
    values = np.array([[1, 2], [-9, 4]], dtype="int16")
    path = save(tmp_path / "r.tif", values, rasterio.Affine(1000, 0, 200_000, 0, -1000, 4_300_000), 2100, nodata=-9)
    x, y = [200_500, 201_500, 200_500, 203_000], [4_299_500, 4_298_500, 4_298_500, 4_299_500]
    places = Transformer.from_crs(2100, 4326, always_xy=True).transform(x, y)
    np.testing.assert_array_equal(read_raster(path, Bounds(20, 38, 21, 39), "test").at(*places), [1, 4, np.nan, np.nan])
    assert np.isnan(read_raster(path, Bounds(25, 35, 26, 36), "test").at(25.5, 35.5))


def test_a_gmt_grid_needs_no_crs(tmp_path):
    x, y = np.linspace(10, 12, 5), np.linspace(40, 41, 3)
    coordinates = {"lat": ("lat", y, {"units": "degrees_north"}), "lon": ("lon", x, {"units": "degrees_east"})}
    xr.Dataset({"z": (("lat", "lon"), x + 100 * y[:, None])}, coordinates).to_netcdf(tmp_path / "v.grd")
    assert read_raster(tmp_path / "v.grd", Bounds(9, 39, 13, 42), "test").at(11.5, 41) == 4111.5


@pytest.mark.parametrize("folder", ["a!b", "x.zip!", "c:d %20#?é"])
def test_a_path_is_literal(tmp_path, folder):
    plain = save(tmp_path / "r.tif", np.ones((2, 2)), rasterio.Affine(1, 0, 20, 0, -1, 40))
    (tmp_path / folder).mkdir()
    assert read_raster(plain.rename(tmp_path / folder / "r.tif"), Bounds(20, 38, 22, 40), "test").at(21, 39) == 1


def test_what_is_no_usable_raster_is_refused(write, tmp_path):
    whole = save(tmp_path / "r.tif", np.ones((300, 300)), rasterio.Affine(0.01, 0, 20, 0, -0.01, 40))
    for path, message in (
        (tmp_path / "absent.tif", "cannot be read"),
        (write("<VRTDataset/>", "v.tif"), "must be a GeoTIFF"),
        (write(whole.read_bytes()[:5000], "cut.tif"), "damaged"),
        (save(tmp_path / "n.tif", np.ones((2, 2)), rasterio.Affine(1, 0, 20, 0, -1, 40), None), "no CRS"),
    ):
        with pytest.raises(InputError, match=message):
            read_raster(path, Bounds(20, 37, 23, 40), "test")
