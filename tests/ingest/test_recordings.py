import json

import numpy as np
import pandas as pd
import pytest

import isomap
from tests.ingest.reading import read
from tests.support import CASES, shared, synthetic_rows, table_km

MOTION_CASES = CASES / "motions"
REPORTS = table_km(synthetic_rows(12, half_width=40))
PLACES = table_km(synthetic_rows(4, seed=1, half_width=40))[["lon", "lat"]]
PGA = np.array([0.1, 0.2, 0.3, 0.4])
STATIONS = PLACES.assign(pga_g=PGA)


def test_instruments_alone_are_read_in_silence(write):
    sites, warned = read(write("# Strong motion\nlon,lat,pga_g,pgv_cms,Vs30 (m/s)\n22,39,0.1,9,400\n22.1,39,0.2,,\n"))
    assert (list(sites.status), warned) == (["instrument"] * 2, "")
    np.testing.assert_array_equal(sites[["pga_g", "pgv_cms", "vs30"]], [[0.1, 9, 400], [0.2, np.nan, np.nan]])
    assert sites.intensity.isna().all() and not {"sa03_g", "at_most", "pga_g_input"} & set(sites)


@pytest.mark.parametrize(
    ("column", "written", "headings"),
    [
        ("pga_g", 0.1, ["PGA (g)", "pga[g]", "Peak ground acceleration in g", "PGA_max_g"]),
        ("pga_g", 10, ["PGA (%g)", "pga_pctg", "PGA%g", "pga percent g"]),
        ("pga_g", 98.0665, ["PGA (cm/s²)", "pga_cms2", "PGA cm/s/s", "PGA [cm s⁻²]", "pga_gal", "PGA (cm/sec^2)"]),
        ("pga_g", 0.980665, ["PGA (m/s2)", "pga_ms2", "pga_mps2"]),
        ("pga_g", 100, ["PGA (mg)"]),
        ("pgv_cms", 0.1, ["PGV (cm/s)", "pgv_cm_s", "PGV kine", "pgv_cmps", "PGV in cm/s"]),
        ("pgv_cms", 0.001, ["PGV (m/s)", "pgv_ms"]),
        ("pgv_cms", 1, ["PGV mm/s"]),
        ("sa03_g", 0.1, ["SA(0.3) (g)", "psa03_g", "SA 0,3 s [g]", "sa_0p3s_g"]),
        ("sa10_g", 10, ["PSA10 (%g)", "SA(1.0) %g", "Sa(T=1s) (%g)"]),
        ("sa30_g", 0.1, ["sa30_g", "SA(3) g", "psa_3.0_g"]),
    ],
)
def test_a_unit_in_any_usual_spelling(column, written, headings):
    for heading in headings:
        assert read(PLACES[:1].assign(**{heading: written}))[0][column][0] == pytest.approx(0.1), heading


@pytest.mark.parametrize(
    "heading", ["SA(10) g", "sa_30s_g", "SA(0.35) g", "pga_z_g", "pga_predicted_g", "PGA_LN_SIGMA"]
)
def test_other_periods_verticals_and_predictions_are_no_recordings(heading):
    sites, _ = read(PLACES.assign(pgv_cms=5, **{heading: PGA}))
    assert not {"pga_g", "sa03_g", "sa10_g", "sa30_g"} & set(sites) and heading in sites


@pytest.mark.parametrize("heading", ["PGA", "PGA_VALUE", "pga (%)", "pga_cms", "log_pga_g"])
def test_a_unit_is_never_guessed_and_the_advice_works(heading):
    with pytest.raises(isomap.InputError, match="cannot tell the unit") as refusal:
        read(PLACES.assign(**{heading: PGA}))
    for advised in str(refusal.value).partition("as in")[2].split("'")[1::2]:
        assert read(PLACES.assign(**{advised: PGA}))[0].pga_g.notna().all()
    sites, warned = read(PLACES.assign(pgv_cms=5, **{heading: PGA}))
    assert "pga_g" not in sites and heading in warned


def test_values_that_contradict_their_unit_are_refused():
    with pytest.raises(isomap.InputError, match="runs up to 40"):
        read(PLACES.assign(pga_g=100 * PGA))


def test_zero_negative_and_sentinel_values_are_named_and_kept_as_written():
    sites, warned = read(PLACES.assign(pga_gal=[98.0665, 0, -999, 999], pgv_cms=[1, 2, "clipped", 9999]))
    assert (list(sites.pga_g.notna()), list(sites.pgv_cms.notna())) == ([1, 0, 0, 0], [1, 1, 0, 0])
    assert "5 values are no recordings" in warned and "-999.0 in 'pga_gal' on row 3" in warned
    assert "2 instrument without a recording" in warned and sites.pgv_cms_input[2] == "clipped"


def test_the_larger_horizontal_is_taken_from_columns_or_from_rows():
    wide = PLACES[:1].assign(**{"PGA N-S (g)": 0.1, "PGA E-W (g)": 0.2, "PGA U-D (g)": 0.3})
    long = PLACES.iloc[[0, 0, 0]].assign(channel=["HNN", "HNE", "HNZ"], pga_g=[0.1, 0.2, 0.3])
    assert [list(read(table)[0].pga_g.dropna()) for table in (wide, long)] == [[0.2], [0.2]]


def test_a_mean_of_components_is_announced():
    assert "mean of two components" in read(PLACES.assign(pga_rotd50_g=PGA))[1]


def test_what_was_converted_is_neither_a_recording_nor_a_degree():
    table = PLACES.assign(STATION_TYPE=["seismic", "macroseismic"] * 2, MMI_VALUE=6, PGA_VALUE=PGA)
    sites, warned = read(table)
    np.testing.assert_array_equal(sites[["intensity", "pga_g"]].T, [[np.nan, 6] * 2, [0.1, np.nan, 0.3, np.nan]])
    assert not warned


def test_a_row_with_both_gives_its_degree_until_its_type_is_stated():
    table = STATIONS.assign(intensity=[6, 6, None, None])
    sites, warned = read(table)
    assert list(sites.status) == ["used"] * 2 + ["instrument"] * 2 and sites.pga_g.count() == 2
    assert "2 rows, such as row 1, hold both" in warned
    assert read(table.assign(station_type="seismic"))[0].pga_g.count() == 4


def test_repeats_of_an_instrument_count_once():
    rounded = PLACES.round(3).assign(pga_gal=(980.665 * PGA).round(1), pgv_cms=7)
    sites, warned = read([STATIONS, STATIONS.iloc[[0, 0]], rounded])
    assert set(sites.status) == {"instrument"} and not warned
    highest = np.maximum(PGA, rounded.pga_gal / 980.665)
    np.testing.assert_allclose(sites[["pga_g", "pgv_cms"]].dropna(how="all"), [[pga, 7] for pga in highest])
    assert sites.remark[4] == "repeat of an instrument"


@pytest.mark.parametrize(("codes", "kept"), [(["A", "A"], [0.2]), (["A", "B"], [0.1, 0.2])])
def test_two_instruments_may_share_a_place(codes, kept):
    assert list(read(PLACES.iloc[[0, 0]].assign(station=codes, pga_g=[0.1, 0.2]))[0].pga_g.dropna()) == kept


def test_stations_join_reports_of_any_scale_and_ignore_their_options():
    reports = REPORTS.rename(columns={"intensity": "I_MCS"}).assign(event="a")
    sites, _ = read([STATIONS, reports], intensity_column="I_MCS", event="a")
    assert set(sites["scale"]) == {sites.attrs["scale"]} == {"mcs"} and sites.pga_g.count() == 4


@pytest.mark.parametrize("soil", [{"site_class": list("BCDD")}, {"site_class": [1, 2, 3, 3]}, {"Class": list("BCDD")}])
def test_a_station_s_soil_class_is_no_intensity(soil):
    sites, warned = read(STATIONS.assign(**soil))
    assert sites.pga_g.count() == 4 and not warned


def test_inspect_counts_the_evidence(cli, write):
    reports = write("lon,lat,震度\n22,39,4\n22.1,39,felt\n22.1,39.2,not felt\n", "reports.csv")
    stations = write(STATIONS.to_csv(index=False))
    facts = json.loads(cli("inspect", stations, reports, "--not-felt", 0, "--json").out)
    assert (facts["scale"], facts["used"], facts["bounds"], facts["recordings"]) == ("jma", 2, 1, {"pga": 4})
    assert "pga: 4" in cli("inspect", stations).out


def test_a_misplaced_instrument_gives_nothing():
    bad = pd.DataFrame({"lon": [0, 39.1, -120, None], "lat": [0, 22.1, 39, 39], "pga_g": 0.5})
    sites, warned = read([REPORTS, pd.concat([STATIONS, bad])])
    assert list(sites.pga_g.dropna()) == list(PGA) and "4 bounds or recordings are not used" in warned
    assert [remark.split(":")[0] for remark in sites.remark[-4:]] == [
        "at 0,0",
        "swapped coordinates",
        "too far",
        "no coordinates",
    ]
    with pytest.raises(isomap.InputError, match="row 5: at 0,0"):
        read(pd.concat([STATIONS, bad]), strict=True)


def test_a_whole_file_of_swapped_stations_is_caught_by_the_reports():
    sites, warned = read([REPORTS[:3], STATIONS.rename(columns={"lon": "lat", "lat": "lon"})])
    assert "pga_g" not in sites and "swapped coordinates" in warned


def test_reading_the_sites_again_keeps_the_recordings():
    sites, _ = read([REPORTS, STATIONS.assign(vs30=400)])
    columns = ["status", "intensity", "pga_g", "vs30"]
    pd.testing.assert_frame_equal(read(sites)[0][columns], sites[columns])


# The two files, as published, disagree on the PGV of four stations.
@pytest.mark.parametrize(("file", "differing"), [("stationlist.json", []), ("Stations_USGS.csv", ["pgv_cms"])])
def test_published_recordings_equal_their_clean_copy(file, differing):
    clean = (
        pd.read_csv(shared("data", "stations", "kozani1995_stations.csv")).sort_values("lon").drop(columns=differing)
    )
    sites, _ = read(shared("data", "originals", "kozani1995", file))
    np.testing.assert_allclose(sites[sites.pga_g.notna()].sort_values("lon")[list(clean)], clean, rtol=1e-3)


@pytest.mark.parametrize("name", ["in_spanish", "by_azimuth", "by_number"])
def test_components_under_other_names(name):
    path = MOTION_CASES / f"components_{name}.csv"
    sites, warned = read(path)
    assert sites.pga_g.tolist() == pd.read_csv(path).iloc[:, 4].tolist()
    assert ("vertical was taken to be in 'PGA_3 (g)'" in warned) if name == "by_number" else not warned


@pytest.mark.parametrize(
    "headings", [["PGA Kuzey (g)"], ["PGA 100 (g)"], ["PGA 10 (g)", "PGA 50 (g)"], ["log PGA (g)"]], ids=str
)
def test_an_unknown_word_beside_a_known_unit_is_named(headings):
    with pytest.raises(isomap.InputError, match=r"does not know what '(kuzey|100|10|log)' means"):
        read(PLACES.assign(**dict.fromkeys(headings, PGA)))


def test_an_unknown_component_beside_one_horizontal_is_named():
    assert "'PGA Kuzey (g)'" in read(PLACES.assign(**{"PGA E (g)": PGA, "PGA Kuzey (g)": 2 * PGA}))[1]


def test_an_r_beside_north_and_east_is_their_resultant():
    assert read(PLACES.assign(pga_n_g=PGA, pga_e_g=PGA / 2, pga_r_g=1.1 * PGA))[0].pga_g.tolist() == list(PGA)


def test_an_estimate_is_no_eastern_component():
    assert read(PLACES.assign(pga_obs_g=PGA, pga_est_g=2 * PGA))[0].pga_g.tolist() == list(PGA)


@pytest.mark.parametrize("heading", ["PHASE", "PGAPOL_ID"])
def test_a_word_that_only_begins_like_a_measure_is_no_motion(heading):
    assert read(REPORTS.assign(**{heading: 2}))[1] == ""


def test_one_impossible_motion_discredits_all_of_its_instrument_s():
    rows = PLACES.iloc[[0, 0, 1, 1]].assign(station=list("AABB"), channel=["HNE", "HNN"] * 2)
    sites, warned = read(rows.assign(pga_g=[6, 4, 0.1, 0.2], pgv_cms=[500, 400, 9, 8]))
    assert sites[["pga_g", "pgv_cms"]].dropna(how="all").values.tolist() == [[0.2, 9]]
    assert "A on row 1 (PGA 6 g)" in warned and set(sites.remark[:2]) == {"impossible motion"}
