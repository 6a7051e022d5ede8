import numpy as np
import pandas as pd
import pytest

import isomap
from tests.support import shared, synthetic_rows, table_km

GOOD = table_km(synthetic_rows(20, half_width=40)).round(3).to_csv(index=False)


def with_intensities(*cells, **options):
    return isomap.read_sites(table_km(synthetic_rows(len(cells))).assign(intensity=cells), **options)


@pytest.mark.parametrize(
    ("row", "status"),
    [
        ("22,39,strong", "unreadable intensity"),
        ("22,39,14", "intensity out of range"),
        (",39,5", "no coordinates"),
        ("22,abc,5", "unreadable coordinates"),
        ("22,95,5", "coordinates out of range"),
        ("-9999,-9999,5", "coordinates out of range"),
        ("0,0,5", "at 0,0"),
        ("39.1,22.1,5", "swapped coordinates"),
        ("-120,39,3", "too far"),
        ("22,39,7,5", "fields do not match the header"),
    ],
)
def test_a_bad_row_is_kept_with_its_reason_unless_strict(write, row, status):
    path = write(GOOD + row)
    with pytest.warns(isomap.IsomapWarning, match=f"1 bad rows of 21.*line 22: {status}"):
        assert list(isomap.read_sites(path).status) == ["used"] * 20 + [status]
    with pytest.raises(isomap.InputError, match=f"line 22: {status}"):
        isomap.read_sites(path, strict=True)


def test_a_whole_file_with_swapped_axes_at_sea_is_warned_of():
    with pytest.warns(isomap.IsomapWarning, match="swapped"):
        isomap.read_sites(
            pd.DataFrame({"lon": [-33.4, -34.1, -35.2], "lat": [-70.6, -70.9, -71.2], "intensity": 6}).assign(
                lat=[-58.6, -58.9, -59.2]
            )
        )


def test_not_felt_felt_and_unclassified_each_have_their_own_treatment():
    cells = ("VII", "NF", "F", "HD", "NC")
    assert list(with_intensities(*cells).status[1:]) == ["not felt", *["felt without a degree"] * 2, "unclassified"]
    np.testing.assert_array_equal(with_intensities(*cells, not_felt=1).intensity, [7, 1, np.nan, np.nan, np.nan])
    np.testing.assert_array_equal(with_intensities(*cells, felt="dbmi").intensity, [7, np.nan, 3.9, 8.6, np.nan])
    changed = with_intensities(*cells, felt=3, unclassified=2, codes={"hd": 8.5})
    np.testing.assert_array_equal(changed.intensity, [7, np.nan, 3, 8.5, 2])
    assert list(changed.intensity_text) == list(cells)


def test_1_8_is_a_placeholder_only_among_assigned_degrees():
    assert with_intensities(8, 7.5, 9, 1.8).status[3] == "unclassified"
    assert with_intensities(2.3, 3.1, 2, 1.8).status[3] == "used"


def test_a_range_is_less_certain_than_a_degree():
    np.testing.assert_array_equal(with_intensities("7", "7-8", "V-VII").uncertainty, [np.nan, 0.5, 1])


def test_the_scale_comes_from_the_heading(write):
    assert isomap.read_sites(write("lon,lat,I_MCS\n15.1,37.5,9\n"))["scale"][0] == "mcs"


def test_other_columns_are_kept_as_written_and_never_overwritten(write):
    site = isomap.read_sites(write("zip,lon,lat,intensity,Status\n01020,22,39,5,checked\n")).iloc[0]
    assert (site.zip, site.status, site.Status_input) == ("01020", "used", "checked")


@pytest.mark.parametrize("position", ["500000;4300000", "500.000;4.300.000"])
def test_projected_coordinates(write, position):
    site = isomap.read_sites(write(f"X;Y;I\n{position};6\n"), input_crs="EPSG:32634").iloc[0]
    assert (site.lon, site.lat) == pytest.approx((21, 38.84882), abs=1e-5)


def test_several_files_do_not_count_a_site_twice(write):
    first, second = write("lon,lat,I\n22,39,5\n22,39,5\n", "a.csv"), write("lat,lon,I\n39,22,5\n39.1,22,6\n", "b.csv")
    sites = isomap.read_sites([first, second])
    assert list(sites.status) == ["used", "used", "in an earlier file", "used"]
    assert list(sites.file) == ["a.csv", "a.csv", "b.csv", "b.csv"]


def test_reading_sites_again_changes_nothing():
    sites = with_intensities("VII", "NF", "5-6", "junk", "4", scale="mcs")
    columns = ["lon", "lat", "intensity", "uncertainty", "status", "scale"]
    pd.testing.assert_frame_equal(isomap.read_sites(sites)[columns], sites[columns])


@pytest.mark.parametrize(
    ("file", "options", "rows", "used"),
    [
        ("kozani1995/stationlist.json", {}, 667, 629),
        ("kozani1995/Stations_USGS.csv", {}, 667, 629),
        ("northridge1994/dyfi_dat.xml", {}, 547, 547),
        ("luzon1990/usp0004bxs_dat.xml", {}, 10, 10),
        ("lesvos1867/18670307_1800_000_TAXE003_dat.xml", {}, 100, 99),
        ("atalanti1894/18940427_2115_000_ALBPA004_dat.xml", {}, 65, 59),
        ("tennessee_se60247871/dyfi_geo_1km.geojson", {}, 6264, 6264),
        ("tennessee_se60247871/cdi_zip.txt", {}, 961, 961),
        ("tennessee_se60247871/cdi_geo.txt", {}, 1414, 1414),
        ("ga_broome2019/felt_reports_1km.geojson", {}, 379, 378),
        ("emsc_greece20190330/20190330_0000065.txt", {}, 509, 509),
        ("sisfrance_quakemd/Obs.example.txt", {"event": 640001}, 1323, 1020),
        ("sisfrance_quakemd/Obs.example.txt", {"event": "650009.0"}, 89, 61),
        ("java1867/1867HMMI.txt", {}, 112, 110),
        ("kumamoto2016_jma/largeScalePoints.json", {"scale": "jma"}, 919, 918),
        ("shakemap_xlsx_mexico/minimum_mmi.xlsx", {}, 18, 14),
    ],
)
def test_published_files(file, options, rows, used):
    sites = isomap.read_sites(shared("data", "originals", file), **options)
    assert (len(sites), (sites.status == "used").sum()) == (rows, used)


def test_a_published_file_equals_its_clean_copy():
    sites = isomap.read_sites(shared("data", "originals", "kozani1995", "stationlist.json"))
    clean = pd.read_csv(shared("data", "events", "kozani1995.csv"))
    assert sorted(sites[sites.status == "used"][list(clean)].values.tolist()) == sorted(clean.values.tolist())


def test_a_file_broken_as_published_is_refused():
    with pytest.raises(isomap.InputError, match="longitude is 0"):
        isomap.read_sites(shared("data", "originals", "lefkada2015_broken", "stationlist.json"))
