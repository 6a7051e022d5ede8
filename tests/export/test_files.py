"""The data files, as other programs read them."""

import json
import shutil
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
import xarray as xr
from pyproj import CRS, Transformer

import isomap
from isomap.errors import collect_warnings
from isomap.export.gis.formats import write_shapefiles
from isomap.export.gis.netcdf import write_netcdf
from isomap.export.marks import MOST_ROWS_SHOWN
from isomap.export.tables import plain_columns, to_csv, write_geojson, write_site_table
from isomap.field.dataset import empty_field, with_layer
from isomap.geo.grid import Bounds, Grid


def test_a_folder_s_name_is_taken_literally_and_a_user_s_columns_survive(varied, varied_folder, tmp_path):
    assert [path.name for path in varied_folder.parent.iterdir()] == ["now!here;a?b#c"]
    copy = shutil.copytree(varied_folder, tmp_path / "plain")
    sites = gpd.read_file(copy / "map.gpkg", layer="sites")
    assert sites.name.tolist() == gpd.read_file(copy / "sites.shp").name.tolist() == varied.sites.name.tolist()
    assert {"point", "x"} <= set(sites.iloc[0].map(str))
    assert len(isomap.read_sites(copy / "map.gpkg")) == len(varied.sites)
    for name in ("sites", "isoseismals", "isoseismal_strokes", "towns"):
        assert "bool" not in pyogrio.read_info(copy / f"{name}.shp")["dtypes"]


def test_mixed_geometries_get_a_shapefile_each_and_lose_no_row(varied, tmp_path):
    point, line = shapely.Point(22, 39), shapely.LineString([(22, 39), (22.1, 39)])
    shapes = [point, point, line, shapely.GeometryCollection([point, line]), None]
    assets = gpd.GeoDataFrame({"id": list("abcde"), "ID": 1, "intensity": np.nan}, geometry=shapes, crs=4326)
    write_shapefiles(replace(varied, features={"assets": assets}, towns=None), tmp_path)
    assert "".join(gpd.read_file(tmp_path / "assets.shp").id) == "abde"
    assert "".join(gpd.read_file(tmp_path / "assets_lines.shp").id) == "cd"


def test_netcdf_does_not_call_acceleration_grams_and_the_rest_still_say_g(varied, varied_folder):
    with xr.open_dataset(varied_folder / "field.nc") as field:
        assert (field.pga.units, field.pga.display_units, field.pgv.units) == ("gravity", "g", "cm/s")
        np.testing.assert_array_equal(field.pga, varied.field.pga)
    with rasterio.MemoryFile((varied_folder / "pga.tif").read_bytes()) as file, file.open() as raster:
        assert raster.units == ("g",) and varied.field.pga.units == "g"


@pytest.mark.parametrize("crs", ["EPSG:3857", "EPSG:2100", "EPSG:3995", "ESRI:54009"])
def test_netcdf_is_placed_by_cf_s_own_attributes_and_by_gdal(varied, tmp_path, crs):
    grid = Grid.over(Bounds(21, 38, 22, 39), 40, crs)
    write_netcdf(
        replace(varied, field=with_layer(empty_field(grid, {}), "intensity", np.ones(grid.shape), "I", "1")), tmp_path
    )
    with xr.open_dataset(tmp_path / "field.nc") as field:
        if "grid_mapping" in field.intensity.attrs:
            mapping = {key: value for key, value in field.spatial_ref.attrs.items() if key != "crs_wkt"}
            rebuilt = CRS.from_cf(mapping)
            corner = Transformer.from_crs(rebuilt, rebuilt.geodetic_crs, always_xy=True).transform(grid.x[0], grid.y[0])
        else:
            corner = field.longitude.item(0), field.latitude.item(0)
    # The Greek datum lies 0.003 degrees from WGS 84.
    assert corner == pytest.approx([axis[0, 0] for axis in grid.lonlat()], abs=0.005)
    with rasterio.open(f"netcdf:{tmp_path}/field.nc:intensity") as raster:
        assert CRS(raster.crs.to_wkt()).equals(crs, ignore_axis_order=True)


def test_csv_is_what_pandas_would_write():
    table = pd.DataFrame(
        {
            "text, quoted": ["a,b", 'say "x"', "two\nlines", None, "", "Λ"],
            "real": [0.1, np.nan, 1e20, -2.5, 3e-9, 1 / 3],
            "single": np.float32([0.1, 1, 2, np.nan, 4, 5]),
            "whole": pd.array([1, None, 3, 4, 5, 6], dtype="Int32"),
            "flag": [True, False] * 3,
            "maybe": pd.array([True, None, False] * 2, dtype="boolean"),
        }
    )
    for part in (table, table[["real"]], table[:0]):
        assert to_csv(part) == plain_columns(part).to_csv(index=False, lineterminator="\n")
    assert ",3e-09," in to_csv(table)


def test_a_crowd_is_thinned_on_the_map_and_whole_in_the_table(varied, tmp_path):
    count, rng = MOST_ROWS_SHOWN + 1, np.random.default_rng(0)
    ordinary = np.flatnonzero(varied.sites.evidence == "degree")
    crowd = varied.sites.iloc[[*rng.choice(ordinary, count), *np.flatnonzero(varied.sites.name == "mistyped")]]
    crowd = crowd[["name", "lon", "lat", "intensity", "status", "degree", "slip", "geometry"]].reset_index(drop=True)
    crowd[["lon", "lat"]] += rng.normal(0, 0.003, (len(crowd), 2))
    # One report in ten is wild.
    crowd.loc[: count // 10, ["intensity", "degree"]] = 12
    result = replace(varied, sites=crowd)
    write_geojson(result, tmp_path)
    write_site_table(result, tmp_path)
    marks = pd.DataFrame(row["properties"] for row in json.loads((tmp_path / "sites.geojson").read_bytes())["features"])
    assert len(marks) < count / 2 and marks["rows"].sum() == len(pd.read_csv(tmp_path / "sites.csv")) == count + 1
    assert "mistyped" in set(marks.name) and (marks.intensity[marks["rows"] > 6] == 12).mean() < 0.01


@pytest.mark.parametrize("columns", [{"id": "λ" * 127}, {"id": "λ" * 128}, {"a_long_name": "x"}])
def test_a_warning_says_just_when_a_shapefile_has_cut_something(varied, tmp_path, columns):
    assets = gpd.GeoDataFrame([columns], geometry=[shapely.Point(22, 39)], crs=4326)
    with collect_warnings() as warnings:
        write_shapefiles(replace(varied, features={"assets": assets}, towns=None, sites=None), tmp_path)
    is_whole = gpd.read_file(tmp_path / "assets.shp").drop(columns="geometry").to_dict("records") == [columns]
    assert any("assets.shp" in warning for warning in warnings) != is_whole
