"""Rasters as they are published."""

import pytest
import rasterio
from pyproj import Geod

import isomap
from tests.support import CASES

RASTERS = CASES / "rasters"


def shaken(**options):
    usual = {"lon": 22, "lat": 39.5, "depth": 10, "magnitude": 6.4, "resolution": 4, "towns": False}
    return isomap.make_scenario(**usual | options)


def test_a_density_is_multiplied_by_the_area():
    with rasterio.open(RASTERS / "density.tif") as raster:
        density = float(raster.read(1).mean())
    area_m2 = Geod(ellps="WGS84").polygon_area_perimeter([21.5, 22.5, 22.5, 21.5], [39, 39, 40, 40])[0]
    people = shaken(population=RASTERS / "density.tif", bounds=(21.5, 39, 22.5, 40)).exposure.population.sum()
    assert people == pytest.approx(density * area_m2 / 1e6, rel=0.01)


def test_a_mark_for_no_data_is_not_counted_as_people():
    with pytest.raises(isomap.InputError, match=r"no.data"):
        shaken(population=RASTERS / "untagged_no_data.tif")


def test_both_sides_of_180_degrees_count():
    with rasterio.open(RASTERS / "nearly_global.tif") as raster:
        per_square_degree = float(raster.read(1).max()) / abs(raster.transform.a * raster.transform.e)
    result = shaken(lon=179.8, lat=-17, bounds=(178.8, -18, -179.2, -16), population=RASTERS / "nearly_global.tif")
    assert result.exposure.population.sum() == pytest.approx(4 * per_square_degree, rel=0.02)


def test_a_vs30_raster_that_covers_little_of_the_map():
    with pytest.warns(isomap.IsomapWarning, match=r"gives the Vs30 of \d+% of the land"):
        shaken(lon=-71, lat=-33, vs30=RASTERS / "vs30_of_two_cells.tif")
