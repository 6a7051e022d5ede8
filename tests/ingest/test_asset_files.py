import json

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import isomap
from isomap.ingest.assets import read_assets

PIPE = shapely.LineString([(20.6, 38.7), (20.7, 38.8)])
PIPES = gpd.GeoDataFrame({"name": ["Αγωγός"], "bore": [0.4]}, geometry=[PIPE], crs=4326)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "fgb", "geojson"])
def test_gis_files_in_another_crs(tmp_path, suffix):
    PIPES.to_crs(2100).to_file(path := tmp_path / f"pipes.{suffix}")
    assets = read_assets(path)
    assert assets.geometry[0].equals_exact(PIPE, 1e-7)
    assert assets.drop(columns="geometry").to_dict("records") == [{"name": "Αγωγός", "bore": 0.4}]


def test_a_table_keeps_codes_as_text_and_quantities_as_numbers(write):
    path = write("Name;Lat;Long;beds;code;phone\nA;38°30'N;20,5;12;007;+30 1\nB;;;;012;\nC;0;0;3;1;2\n")
    with pytest.warns(isomap.IsomapWarning, match="2 of 3 assets have no place.*line 3"):
        assets = read_assets(path)
    assert assets.geometry.tolist() == [shapely.Point(20.5, 38.5), None, None]
    assert assets.beds.tolist() == [12, pd.NA, 3]
    assert (assets.code.tolist(), assets.phone[0]) == (["007", "012", "1"], "+30 1")


def test_what_may_be_thousands_stays_as_written_and_advice_is_for_assets(write):
    with pytest.warns(isomap.IsomapWarning, match="save the file of assets as UTF-8"):
        assets = read_assets(
            write("name;lon;lat;beds\nΛευκάδα;20,7;38,8;1.200\nΝυδρί;20,7;38,7;12\n", encoding="cp1253")
        )
    assert assets.beds.tolist() == ["1.200", "12"]


def test_wkt_and_projected_columns(write):
    assert read_assets(write(f'id,WKT\n1,"{PIPE.wkt}"\n')).geometry[0] == PIPE
    path = write("id,x,y\n1,500000,4300000\n")
    assert read_assets(path, crs="EPSG:32634").geometry[0].x == pytest.approx(21)


def test_a_frame_keeps_its_index_types_and_multipoints():
    campus = shapely.MultiPoint([(20, 38), (21, 39)])
    frame = gpd.GeoDataFrame({"built": [pd.Timestamp("1990-01-02")], "at": [campus]}, [7], geometry="at", crs=4326)
    assets = read_assets(frame)
    assert (assets.built[7], assets.geometry[7]) == (frame.built[7], campus)


def test_one_layer_of_several_must_be_chosen(tmp_path):
    PIPES.assign(lon=1, lat=2).to_file(path := tmp_path / "a.gpkg", layer="gas")
    PIPES.assign(bore=2.0).to_file(path, layer="water")
    with pytest.raises(isomap.InputError, match=r"gas, water.*--assets-layer"):
        read_assets(path)
    assert read_assets(path, "water").bore[0] == 2


def features(*geometries):
    listed = [{"type": "Feature", "properties": {"id": 1}, "geometry": each} for each in geometries]
    return json.dumps({"type": "FeatureCollection", "features": listed})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("name,lon,lat\n", "no assets"),
        (features(), "no assets"),
        ("name,beds,staff\nA,1,2\n", "no column holds the longitude.*'beds'"),
        ("name,lon,lat\nA,here,there\n", "no asset has a place: see line 2"),
        ("name,x,y\nA,500000,4300000\n", "line 2.*--assets-crs"),
        ("name,lon,lat\nA,35,139\n", r"swapped\. Exchange them in the file\.$"),
        (features({"type": "LineString", "coordinates": [[5e5, 4e6], [6e5, 4e6]]}), "feature 1.*--assets-crs"),
        (features(None)[:-5], "not valid JSON"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(write, content, message):
    with pytest.raises(isomap.InputError, match=f"assets.txt: .*{message}"):
        read_assets(write(content, "assets.txt"))
