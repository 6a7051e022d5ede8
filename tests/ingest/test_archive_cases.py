"""Files as archives and agencies publish them."""

import json

import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.errors import collect_warnings
from tests.support import CASES, shared, synthetic_rows, table_km

FILES, MOTIONS = CASES / "files", CASES / "motions"


def read(source, **options):
    with collect_warnings() as said:
        return isomap.read_sites(source, **options), " ".join(said)


def with_degrees(degrees):
    return table_km(synthetic_rows(len(degrees))).assign(intensity=degrees)


def test_dbmi_s_numbers_are_bounds_unless_asked_for():
    sites, said = read(FILES / "felt_codes_as_numbers_dat.xml")
    assert (sites.status == "used").sum() == 9 and sorted(set(sites.at_least.dropna())) == [2, 6] and "DBMI" in said
    sites, said = read(FILES / "felt_codes_as_numbers_dat.xml", felt="dbmi")
    assert {3.9, 6.4} <= set(sites.intensity) and not said


def test_a_lone_code_counts_only_in_a_list_that_names_dbmi(write):
    text = '<stationlist {}><station netid="INTENSITY" lat="39" lon="22" intensity="3.9"/></stationlist>'
    statuses = [read(write(text.format(each), "a_dat.xml"))[0].status[0] for each in ('reference="DBMI15v4"', "")]
    assert statuses == ["felt without a degree", "used"]


@pytest.mark.parametrize("degrees", [[3.9, 4.2, 2.0, 6.4, 5.0, 3.3, 2.7, 4.0], [2.0, 2.9, 3.0]])
def test_computed_decimals_stay_degrees(degrees):
    assert list(read(with_degrees(degrees))[0].intensity) == degrees


def test_queried_and_signed_degrees():
    sites, said = read(with_degrees(["4?", "5-", "3(4)", "4+", "VIII-IX?", "F?", "4"]))
    np.testing.assert_array_equal(sites.intensity, [4, 4.5, 3.5, 4.5, 8.5, np.nan, 4])
    assert sites.uncertainty[0] == 0.5 < sites.uncertainty[4] and sites.at_least[5] == 2 and not said


def test_signs_on_5_and_6_alone_may_be_jma_s():
    with pytest.raises(isomap.InputError, match="JMA"):
        read(with_degrees(["5-", "6+", "4"]))
    assert "JMA" in read(with_degrees(["5+", "6+", "4"]))[1]


def test_cfti_s_countries_are_no_earthquakes():
    files = sorted(shared("data", "originals", "cfti5").iterdir())
    assert [(len(sites) > 0, said) for sites, said in map(read, files)] == [(True, "")] * 4


def test_a_scale_s_column_may_hold_words_too():
    sites = read(FILES / "degree_or_a_word.csv")[0]
    assert ((sites.status == "used").sum(), len(sites), sites["scale"][0]) == (10, 15, "ems98")


def test_one_name_for_two_dates():
    with pytest.raises(isomap.InputError, match=r"Alpha_1989.*Alpha_1841"):
        read(FILES / "one_name_two_dates.csv", event="Alpha")
    assert len(read(FILES / "one_name_two_dates.csv", event="Alpha_1841/07/19")[0]) == 4


def test_one_row_without_an_event():
    sites, said = read(FILES / "one_row_without_event.csv", event="Alpha")
    assert len(sites) == 8 and "line 15" in said


def test_numbered_earthquakes_without_a_header():
    assert (
        "60 earthquakes"
        in read(FILES / "many_small_events_no_header.csv", lon_column=3, lat_column=2, intensity_column=4)[1]
    )


@pytest.mark.parametrize("name", ["lo_la_suffix.csv", "i_fact.csv"])
def test_other_headings(name):
    assert read(FILES / name)[0].loc[0, ["lon", "lat", "intensity"]].tolist() == [21.5856, 39.6903, 5.5]


def test_shakemap_s_contours():
    assert read(FILES / "contours_value_units.json")[0].drawn.all()


def test_each_file_is_converted_to_the_scale_asked_for():
    files = [FILES / "in_mmi.csv", FILES / "in_mcs.csv"]
    sites = isomap.make_map(files, to_scale="mmi", method="kriging", resolution=20, towns=False).sites
    mmi, mcs = (pd.read_csv(file).iloc[:, -1] for file in files)
    np.testing.assert_allclose(sites.intensity, [*mmi, *(mcs * 5 / 6)])
    assert "states MCS" in read(files, scale="mmi")[1]


def test_an_asset_s_code_stays_as_it_was_written():
    result = isomap.make_scenario(
        lon=22, lat=39.5, depth=10, magnitude=6, resolution=20, assets=FILES / "asset_codes.csv"
    )
    assert list(result.assets.section) == ["1.1", "1.10"]


def test_esm_s_flat_file():
    sites, written = read(MOTIONS / "flatfile_uvw.csv")[0], pd.read_csv(MOTIONS / "flatfile_uvw.csv", sep=";")
    np.testing.assert_allclose(sites.pga_g * 980.665, written[["U_pga", "V_pga"]].abs().max(axis=1))
    np.testing.assert_allclose(sites.pgv_cms, written[["U_pgv", "V_pgv"]].abs().max(axis=1))


def test_an_unreadable_component_of_it_is_named(write):
    sites, said = read(write((MOTIONS / "flatfile_uvw.csv").read_text("utf-8").replace("-34.83", "(34.83)").upper()))
    assert np.isnan(sites.pga_g[0]) and "(34.83)" in said


@pytest.mark.parametrize("name", ["motions", "unmerged", "with_intensity"])
def test_shakemap_s_spreadsheet(name):
    sites = read(MOTIONS / f"two_row_header_{name}.xlsx")[0]
    assert set(sites.status) == {"instrument"} and sites.intensity.isna().all()
    assert sites.loc[0, ["pga_g", "pgv_cms", "sa10_g"]].tolist() == pytest.approx([0.04806, 3.364, 0.03845])


def test_a_folder_with_a_ground_motion_packet():
    assert read(MOTIONS / "event_with_packet")[0].status.value_counts().to_dict() == {"used": 25, "instrument": 25}


def test_a_packet_gives_horizontal_spectra_at_the_surface(write):
    def stream(depth_m, dip, values):
        axes = {"names": ["critical damping", "period"], "axis_values": [[5.0, 10.0], [0.3, 1]]}
        metric = {"properties": {"name": "SA", "units": "g"}, "dimensions": axes, "values": [values, [4, 4]]}
        trace = {"properties": {"channel_code": "HN1", "dip": dip}, "metrics": [metric]}
        return {"properties": {"stream_housing": {"stream_depth": depth_m}}, "traces": [trace]}

    streams = [stream(0, 0, [0.2, 0.1]), stream(0, 90, [0.9, 0.9]), stream(80, 0, [0.8, 0.8])]
    place = {"type": "Point", "coordinates": [22, 39, 0]}
    packet = {"features": [{"geometry": place, "properties": {"station_code": "A", "streams": streams}}]}
    assert read(write(json.dumps(packet), "packet.json"))[0].loc[0, ["sa03_g", "sa10_g"]].tolist() == [0.2, 0.1]


def test_an_invisible_letter_after_a_number():
    assert list(read(MOTIONS / "invisible_after_number.csv")[0].vs30[:2]) == [410, 520]


def test_the_numbers_of_dyfi_are_never_codes():
    sites, said = read(FILES / "dyfi_peak_5.6_dat.json")
    assert sorted(sites.intensity) == [2, 2, 2, 2, 2, 2.9, 5.6] and not said
    assert list(
        read(with_degrees([2, 2, 2, 2, 2, 1.8, 5.6]).rename(columns={"intensity": "CDI"}))[0].intensity[-2:]
    ) == [1.8, 5.6]


def test_an_instrument_s_converted_intensity_is_no_code():
    assert read(FILES / "instrument_3.9_dat.json")[1] == ""


def test_computed_intensities_hide_no_code_among_the_assigned_ones():
    networks = ["INTENSITY"] * 6 + ["DYFI"] * 4
    sites, said = read(with_degrees([7, 6, 5, 5.5, 4, 3.9, 3.9, 4.3, 2.7, 3.1]).assign(netid=networks))
    assert list(sites.status[5:7]) == ["felt without a degree", "used"] and "1 number among" in said
