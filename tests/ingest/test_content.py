"""Whether a table is one earthquake's sites is told from what it holds. Every table here is synthetic."""

import re

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.ingest.site_table.notation import read_intensity
from isomap.relations.scales import SCALES
from tests.ingest.reading import read
from tests.support import CASES, lonlat, shared, synthetic_rows, table_km

SITES = table_km(synthetic_rows(30, half_width=60)).round({"lon": 3, "lat": 3, "intensity": 0})


def refusal(source, **options):
    with pytest.raises(isomap.InputError) as refused:
        read(source, **options)
    return str(refused.value)


def listed_in(message):
    return re.search(r"earthquakes \((.*?)\)", message)[1].split(", ")


def elsewhere(east_km, seed=1):
    rows = synthetic_rows(30, seed=seed, half_width=60)
    return table_km(rows + np.array([east_km, 0, 0])).round({"lon": 3, "lat": 3, "intensity": 0})


def noaa(*earthquakes):
    """As the US Earthquake Intensity Database is laid out."""
    tables = []
    for number, (time, magnitude, is_located) in enumerate(earthquakes):
        sites = elsewhere(100 * number, number)[:5]
        lon, lat = np.round(lonlat(100 * number, 0), 1) if is_located else (None, None)
        source = dict(zip(["YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND"], time, strict=False))
        source |= {"LATITUDE": lat, "LONGITUDE": lon, "MAGNITUDE": magnitude}
        tables.append(pd.DataFrame(source | {"CITY_LAT": sites.lat, "CITY_LON": sites.lon, "MMI": sites.intensity}))
    return pd.concat(tables, ignore_index=True)


@pytest.mark.parametrize(
    "headings", [("CITY_LON", "CITY_LAT"), ("LongitudPueblo", "LatitudPueblo"), ("boylam", "enlem"), ("z1", "a2")]
)
def test_coordinates_that_never_vary_beside_a_pair_that_does_are_the_epicentre_s(headings):
    places = dict(sorted(zip(headings, (SITES.lon, SITES.lat), strict=True), key=lambda column: column[0]))
    table = pd.DataFrame({"lat": 39.0, "lon": 22.1, **places, "mmi": SITES.intensity})
    sites, warned = read(table)
    assert sites[["lon", "lat"]].equals(SITES[["lon", "lat"]]) and "as the epicentre" in warned
    assert not read(table, lon_column=headings[0], lat_column=headings[1])[1]


def test_points_at_the_epicentre_give_way_to_columns_of_sites():
    table = gpd.GeoDataFrame(
        SITES.rename(columns={"lon": "town_lon", "lat": "town_lat"}), geometry=gpd.points_from_xy([22] * 30, [39] * 30)
    )
    assert read(table)[0].lon.equals(SITES.lon)


def test_two_pairs_that_could_be_the_sites_are_refused():
    table = SITES.assign(lon=22.1, lat=39.0, a_lon=SITES.lon, a_lat=SITES.lat, b_lon=SITES.lon + 0.1, b_lat=SITES.lat)
    assert re.search("'a_lon'.* or 'b_lon'.*--lon-column", refusal(table))
    assert read(table, lon_column="a_lon", lat_column="a_lat")[0].lon.equals(SITES.lon)


def test_the_houses_of_a_town_do_not_make_it_an_epicentre():
    towns = SITES.iloc[np.repeat(range(6), 5)].reset_index(drop=True)
    sites, warned = read(towns.assign(home_lon=towns.lon + np.linspace(0, 0.01, 30), home_lat=towns.lat + 0.001))
    assert sites.lon.equals(towns.lon) and not warned


@pytest.mark.parametrize("suffix", ["_err", "_uncertainty", "_offset"])
def test_the_errors_of_coordinates_are_no_places(suffix):
    towns = SITES.iloc[np.repeat(range(6), 5)].reset_index(drop=True)
    errors = {f"{axis}{suffix}": np.linspace(0.01, 0.3, 30) for axis in ("lon", "lat")}
    assert read(towns.assign(**errors))[0].lon.equals(towns.lon)


def test_a_line_of_totals_is_no_earthquake():
    sites, _ = read(pd.concat([SITES.assign(event="a"), pd.DataFrame({"event": ["Total"]})]))
    assert list(sites.status[-2:]) == ["used", "no intensity"]


def test_noaa_s_earthquakes_are_told_apart_by_several_columns_together():
    table = noaa(
        ((1931, 3, 14, 5, 30, 0), 5.6, True),
        ((1931, 3, 14, 17, 2, 8), 5.6, True),
        ((1931, 8, 14), None, False),
        ((1944, 3, 14), 4.0, True),
        ((1944, 3, 14), 4.0, True),
    )
    for rows in (table, table.sample(frac=1, random_state=0)):
        names = sorted(listed_in(refusal(rows)))
        assert names[:3] == ["1931-03-14-05-30-00", "1931-03-14-17-02-08", "1931-08-14"] and len(names) == 5
        for number, name in enumerate(names):
            assert set(read(rows, event=name)[0].lon) == set(table.CITY_LON[5 * number : 5 * number + 5])
    assert len(read(table, event="1931-08")[0]) == len(read(table[10:15], event="1931-08-14")[0]) == 5
    assert "2 events of '1931-03-14'" in refusal(table, event="1931-03-14")
    assert len(read(table, event="1931-03", event_column="YEAR,MONTH")[0]) == 10


@pytest.mark.parametrize("cell", ["", "about 39"])
def test_a_mistyped_epicentre_neither_hides_nor_makes_an_earthquake(cell):
    table = noaa(((1931, 3, 14), 5.6, True), ((1944, 3, 14), 5.6, True)).astype({"LATITUDE": object})
    table.loc[0, "LATITUDE"] = cell
    assert listed_in(refusal(table)) == ["1931-03-14", "1944-03-14"]
    assert read(table[:5].rename(columns={"LATITUDE": "epi_lat", "LONGITUDE": "epi_lon"}))[0].lon.nunique() == 5


def test_a_pipeline_maps_each_of_noaa_s_earthquakes(write):
    write(noaa(((1931, 3, 14), 5.6, True), ((1944, 3, 14), 5.6, True)).to_csv(index=False))
    pipeline = write('format_version = 1\noutput = "maps"\n[[map]]\nsites = "sites.csv"\n', "pipeline.toml")
    assert [job["name"] for job in isomap.run_pipeline(pipeline, dry_run=True)["jobs"]] == ["1931-03-14", "1944-03-14"]


WEAKER = SITES.assign(intensity=SITES.intensity - 2)
MIXED = {
    "repeats, any heading": pd.concat([SITES.assign(deprem="a"), WEAKER[:12].assign(deprem="b")]),
    "repeats, dated": pd.concat([SITES.assign(tarih="30.04.1954"), WEAKER.assign(tarih="08.03.1957")]),
    "date in parts": pd.concat([SITES.assign(yil=1954, ay=4, gun=30), WEAKER.assign(yil=1954, ay=5, gun=4)]),
    "centres": pd.concat([SITES.assign(地震=1), elsewhere(200).assign(地震=2)]),
    "heading": pd.concat([SITES.assign(id_sismo="a"), SITES.assign(id_sismo="b")]),
    "magnitudes": pd.concat([SITES.assign(Mw=6.1), SITES.assign(Mw=5.0)]),
    "epicentres": pd.concat([SITES.assign(epi_lat=39, epi_lon=22), SITES.assign(epi_lat=39.5, epi_lon=22)]),
    "timed reports": pd.concat(
        SITES.assign(mag=mag, sent=pd.date_range(day, periods=30, freq="min"))
        for mag, day in [(5, "2020"), (5.2, "2021")]
    ),
}


@pytest.mark.parametrize("kind", MIXED)
def test_several_earthquakes_are_refused_with_advice_that_works(kind):
    table = MIXED[kind]
    first, second = listed_in(refusal(table))
    assert read(table, event=first)[0].intensity.equals(SITES.intensity)
    assert len(read(table, event=second)[0]) == len(table) - len(SITES)
    sites, warned = read(table, event_column="none")
    assert len(sites) == len(table) and not warned


def test_the_recordings_of_two_dates_are_not_merged():
    stations = SITES[["lon", "lat"]].assign(station=[f"S{n}" for n in range(30)], pga_g=SITES.intensity / 20)
    table = pd.concat(
        [stations.assign(date="2016-08-24"), stations.assign(date="2016-10-26", pga_g=stations.pga_g / 4)]
    )
    assert listed_in(refusal(table)) == ["2016-08-24", "2016-10-26"]
    assert read(table, event="2016-08")[0].pga_g.equals(stations.pga_g)


def test_a_doubt_about_two_earthquakes_is_announced():
    other = SITES.assign(intensity=SITES.intensity + np.resize([1, -1], 30))
    table = pd.concat([SITES.assign(x1="a"), other.assign(x1="b")])
    assert "told apart by 'x1'" in read(table)[1] and len(read(table, event="b")[0]) == 30


def crowd():
    rng = np.random.default_rng(0)
    reports = SITES.iloc[rng.integers(0, 30, 200)].reset_index(drop=True)
    return reports.assign(
        intensity=reports.intensity + rng.integers(-1, 2, 200),
        floor=rng.integers(0, 9, 200),
        time=pd.date_range("2020-01-01 22:00", periods=200, freq="17min"),
        magnitude=5.5,
    )


SOUND = {
    "provinces": SITES.assign(province=SITES.lon.round(0)),
    "days of a survey": SITES.assign(date=[f"2001-05-{day:.0f}" for day in SITES.lon], magnitude=6.0),
    "years of publication": SITES.assign(year=np.resize([1887, 1901, 1995], 30)),
    "labels of degrees": crowd().assign(effect=lambda table: table.intensity.map(str) + "!"),
    "a crowd": crowd(),
    "a revised magnitude": SITES.assign(mag=np.repeat([5.1, 5.3], 15)),
    "a magnitude given once": SITES.assign(
        mag=[5.1] + [None] * 29, date=np.repeat([f"2001-05-0{d}" for d in "12345"], 6)
    ),
    "stations": SITES[["lon", "lat"]].assign(
        pga_g=0.1, ML=np.linspace(5, 6, 30).round(1), time=pd.date_range("2020", periods=30, freq="s")
    ),
}


@pytest.mark.parametrize("kind", SOUND)
def test_one_earthquake_is_read_in_silence(kind):
    assert read(SOUND[kind])[1] == ""


@pytest.mark.parametrize(
    "columns",
    [
        {"mag": 0, "time": 1_400_000_000_000 + 10**9 * np.arange(30)},
        {"Magnitudo": 0, "Anno": 1900 + np.arange(30)},
        {"büyüklük": 0, "tarih": [f"01.02.{1950 + year}" for year in range(30)]},
        {"Mw": 0, "event": range(30)},
    ],
)
def test_a_catalogue_is_refused_with_advice_that_works(columns):
    table = SITES.assign(**columns | {next(iter(columns)): np.resize([4.1, 5.3, 4.7, 6.2], 30)})
    message = refusal(table)
    assert "it lists earthquakes" in message and "it lists earthquakes" in refusal(table.drop(columns="intensity"))
    options = {"event_column": "none"} if "--event-column none" in message else {}
    assert len(read(table, intensity_column="intensity", **options)[0]) == 30


@pytest.mark.parametrize("heading", ["Stärke", "Io"])
def test_sites_beside_their_earthquake_s_magnitude_are_not_called_a_catalogue(heading):
    assert "no column holds the intensity" in refusal(SITES.rename(columns={"intensity": heading}).assign(mag=6.1))


def test_dbmi_s_codes_are_not_its_numbers(write):
    path = write(
        "EqID,Year,Imax,MDPplaceName,MDPlat,MDPlon,MDPint,MDPintNum\n"
        "1800_0,1800,8,Alderby,42.21,13.42,7-8,7.5\n1800_0,1800,8,Eastwick,42.02,13.71,D,6.4\n"
    )
    sites, warned = read(path)
    assert sites[["name", "status", "scale"]].values.tolist() == [
        ["Alderby", "used", "mcs"],
        ["Eastwick", "felt without a degree", "mcs"],
    ]
    assert not warned


@pytest.mark.parametrize(
    "text",
    [
        "VIII - Heavily damaging",
        "8: Severe",
        "VIII (rovinosa)",
        "Severe (VIII)",
        "VIII. Schwere Schäden",
        "VIII Severe",
        "MMI VIII",
        "MM8",
        "VIII MCS",
        "8 (EMS-98)",
        "grado VIII",
        "VII-IX (wide)",
        "8 - Generally ruinous",
    ],
)
def test_a_degree_with_its_label(text):
    assert read_intensity(text, SCALES["ems98"])[:2] == ("used", 8)


@pytest.mark.parametrize(
    "text", ["7 fazla", "VII (or so)", "7 - perhaps VIII", "VII (minimum?)", "3-Dec", "7 - max", "MMI"]
)
def test_other_words_beside_a_degree_are_not_ignored(text):
    assert read_intensity(text, SCALES["mmi"]).status == "unreadable intensity"


@pytest.mark.parametrize(
    ("heading", "cells", "scale"),
    [
        ("EMS98_Schätzung", [8, 7, 6], "ems98"),
        ("балл_MSK", [8, 7, 6], "msk"),
        ("şiddet", ["VIII", "VII", "VI"], "mmi"),
        ("şiddet", ["VIII MCS", "VII MCS", "VI MCS"], "mcs"),
    ],
)
def test_the_intensity_under_an_unknown_word_is_taken_and_announced(heading, cells, scale):
    sites, warned = read(SITES[["lon", "lat"]][:3].assign(**{heading: cells}))
    assert (list(sites.intensity), sites["scale"][0]) == ([8, 7, 6], scale) and repr(heading) in warned


@pytest.mark.parametrize("heading", ["mmi_predicted", "max_mmi", "rain_mm", "epicentral_intensity"])
def test_an_intensity_that_no_one_observed_is_not_taken(heading):
    assert "no column holds the intensity" in refusal(SITES.rename(columns={"intensity": heading}))


@pytest.mark.parametrize(
    ("heading", "counts"),
    [
        *((name, True) for name in ["Response_Count", "No. of reports", "numResponses", "nb réponses", "n_risposte"]),
        *((name, False) for name in ["report_no", "response", "count"]),
    ],
)
def test_a_count_of_responses_gives_an_uncertainty(heading, counts):
    uncertainty = read(SITES.assign(**{heading: 40}))[0].uncertainty[0]
    np.testing.assert_allclose(uncertainty, 0.137 if counts else np.nan, atol=1e-3)


@pytest.mark.parametrize(
    "name", ["Geometry", "geom", "isomap_fid", "rows", "at_least", "AT_MOST", "drawn", "evidence", "slip", "reports"]
)
def test_a_column_with_a_reserved_name_is_kept_under_another(name):
    sites, _ = read(SITES.assign(**{name: "hill"}))
    assert set(sites[f"{name}_input"]) == {"hill"} and name not in sites


@pytest.mark.parametrize(
    ("file", "column"), [("located/sites.csv", "event"), ("originals/sisfrance_multi/Obs_FRextended.txt", "EVID")]
)
def test_real_earthquakes_are_found_under_a_heading_that_says_nothing(file, column):
    table = pd.read_csv(shared("data", file), sep=";" if column == "EVID" else ",").rename(columns={column: "x1"})
    assert "told apart by 'x1'" in refusal(table)


@pytest.mark.parametrize("name", ["one_record_per_earthquake.csv", "one_record_per_earthquake_english.csv"])
def test_one_record_of_each_of_many_earthquakes_is_refused_with_advice_that_works(name):
    table = pd.read_csv(CASES / "files" / name)
    lat, lon = table.columns[3:5]
    for options in ({}, {"lon_column": lon, "lat_column": lat}, {"intensity_column": "MMI"}):
        assert "records of 40 earthquakes" in refusal(table, **options)
    assert "records of 40" in refusal(table[table.columns[::-1]])
    assert "records of" in refusal(table.drop_duplicates([lon, lat]))
    assert "records of 40" in refusal(table.rename(columns={"MMI": "pga_gal"}))
    assert read(table, event_column="none")[0].lat.equals(table[lat])
    assert read(table, event_column="id", event=3)[0].lat.tolist() == [table[lat][2]]


def test_a_few_stations_that_recorded_many_earthquakes_are_the_sites():
    stations = SITES[:3].rename(columns={"lon": "station_lon", "lat": "station_lat"})
    table = pd.concat(stations.assign(lon=22 + n / 7, lat=39 - n / 9, mag=4 + n / 4) for n in range(8))
    names = listed_in(refusal(table))
    assert len(names) == 8 and read(table, event=names[2])[0].lon.equals(SITES.lon[:3])


@pytest.mark.parametrize("prefix", ["station_", "a_"])
def test_the_magnitudes_that_stations_give_make_them_no_epicentres(prefix):
    stations = SITES.rename(columns={"lon": f"{prefix}lon", "lat": f"{prefix}lat"})
    assert read(stations.assign(lon=22, lat=39, ML=np.resize([5.1, 5.9, 5.4], 30)))[0].lon.equals(SITES.lon)


def test_the_nearest_station_of_each_report_is_no_epicentre():
    sites, warned = read(SITES.assign(station_lon=np.resize([21.6, 22.4], 30), station_lat=39.1))
    assert sites.lon.equals(SITES.lon) and "'lon' and 'lat' were read as the sites." in warned


def test_headings_that_end_in_lo_and_la():
    path = CASES / "files" / "ev_ob_columns.csv"
    sites, warned = read(path)
    assert sites[["lon", "lat"]].values.tolist() == pd.read_csv(path)[["OBLO", "OBLA"]].values.tolist()
    assert "'OBLO' and 'OBLA' were read as the sites, and 'EVLO' and 'EVLA' as the epicentre" in warned
