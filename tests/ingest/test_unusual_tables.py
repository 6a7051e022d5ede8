"""Tables that are read though their layout is unusual, or refused for their true fault. Every one is synthetic."""

import json

import geopandas as gpd
import pandas as pd
import pytest

import isomap
from isomap.errors import collect_warnings
from isomap.geo.grid import Bounds
from isomap.job.inputs import InMemoryInputs
from isomap.job.places import load_places
from isomap.job.settings import HistorySettings
from tests.ingest.reading import read
from tests.support import CASES

FILES = CASES / "files"
COLUMNS = {"lon": [20.7, 20.6, 20.9], "lat": [38.8, 38.7, 38.5], "intensity": [7, 6.5, 5]}
SITES = pd.DataFrame(COLUMNS)
EVENT = '<earthquake id="a" lat="38.8" lon="20.6" depth="10" mag="6.2" time="2003-08-14T05:14:54Z"/>'


def refusal(source, **options):
    with pytest.raises(isomap.InputError) as refused:
        read(source, **options)
    return str(refused.value)


def has_the_sites(sites):
    return sites[list(COLUMNS)].to_dict("list") == COLUMNS


def test_shakemap_s_polygons_are_intensities_only_in_the_layer_of_that_name(write):
    text = (FILES / "shakemap_mi_columns.geojson").read_text("utf-8")
    values = [feature["properties"]["PARAMVALUE"] for feature in json.loads(text)["features"]]
    sites, warned = read(write(text, "mi.geojson"))
    assert sites.intensity.tolist() == values and sites.drawn.all() and "'PARAMVALUE' was read as" in warned
    assert "give --intensity-column PARAMVALUE" in refusal(write(text, "pga.geojson"))
    assert "motion" not in read(write(text, "copy.geojson"), intensity_column="PARAMVALUE")[1]


def test_two_columns_of_one_scale_serve_only_if_they_agree():
    table = pd.read_csv(FILES / "two_mmi_columns.csv")
    sites, warned = read(table)
    assert sites.intensity.tolist() == table.PT_MMI.tolist() and "'PT_MMI'" in warned and "'INTERP_MMI'" in warned
    assert "could hold the intensity: 'PT_MMI', 'INTERP_MMI'" in refusal(table.assign(INTERP_MMI=table.PT_MMI + 0.5))


def test_degrees_under_the_heading_of_damage_are_read_and_grades_of_damage_are_not():
    table = pd.read_csv(FILES / "damage_heading.csv")
    sites, warned = read(table)
    assert sites.intensity.tolist() == table.Damage.tolist() and "'Damage' was read as the intensity" in warned
    assert "no column holds the intensity" in refusal(table.assign(Damage=table.Damage // 1 - 3))
    assert "Only 'Stärke' has whole and half degrees" in refusal(table.rename(columns={"Damage": "Stärke"}))


def test_the_degrees_in_a_kml_s_descriptions():
    sites, _ = read(FILES / "degree_in_description.kml")
    assert len(sites) == 24 and sites.intensity.mean() == pytest.approx(6.23, abs=0.005)


@pytest.mark.parametrize(
    "description",
    [
        "<table><tr><td>Title</td></tr><tr><td><table><tr><td>FID<td>3<tr><td>MMI<td><b>{}</b></table></table>",
        "<table><tr><th>FID</th><td>3</td></tr><tr><th>MMI</th><td>{}</td></tr></table>",
        "<table><tr><th>FID</th><th>MMI</th></tr><tr><td>3</td><td>{}</td></tr></table>",
        "<b>Source:</b> a survey<br/><b>Intensity:</b>&nbsp;{}<br/>",
    ],
)
def test_the_layouts_of_a_description(description, write):
    placemarks = [
        f"<Placemark><description><![CDATA[{description.format(degree)}]]></description>"
        f"<Point><coordinates>{lon},{lat}</coordinates></Point></Placemark>"
        for lon, lat, degree in SITES.to_numpy()
    ]
    assert has_the_sites(read(write(f"<kml>{''.join(placemarks)}</kml>"))[0])


@pytest.mark.parametrize(
    "text", [SITES.set_axis(["A", "B", "C"]).to_json(orient="index"), SITES.to_json(), json.dumps(COLUMNS)]
)
def test_json_keyed_by_code_or_by_column(text, write):
    assert has_the_sites(read(write(text))[0])


def test_stations_keyed_by_code_need_only_their_unit(write):
    path = FILES / "stations_keyed_by_code.json"
    assert "cannot tell the unit of 'PGA_HN" in refusal(path)
    sites, _ = read(write(path.read_text("utf-8").replace("PGA_", "PGA_gal_")))
    assert len(sites) == 6 and sites.pga_g[0] == pytest.approx(74.9 / 980.665)


def test_a_greek_shapefile_without_its_cpg():
    sites, warned = read(FILES / "shapefile_greek_no_cpg.zip")
    assert sites.name[0] == "Λευκάδα 0" and "cp1253" in warned


@pytest.mark.parametrize(
    ("name", "encoding", "is_guessed"),
    [("Λευκάδα", "utf-8", False), ("Λευκάδα", "cp1253", True), ("Forlì", "cp1252", True), ("Forli", "cp1252", False)],
)
def test_a_shapefile_s_encoding_is_found_as_a_text_s_is(name, encoding, is_guessed, tmp_path):
    path, heading = tmp_path / "sites.shp", "Όνομα" if name == "Λευκάδα" else "nome"
    points = gpd.points_from_xy(SITES.lon, SITES.lat, crs=4326)
    gpd.GeoDataFrame({heading: name, "mmi": SITES.intensity}, geometry=points).to_file(path, encoding=encoding)
    assert read(path)[1] == ""
    path.with_suffix(".cpg").unlink()
    sites, warned = read(path)
    assert set(sites.name) == {name} and (encoding in warned) == is_guessed


@pytest.mark.parametrize("name", ["names_only.csv", "names_only_with_note.csv"])
def test_a_table_of_names_is_refused_for_its_lack_of_coordinates(name):
    assert "names of places, in 'Town', and no coordinates" in refusal(FILES / name)


def test_so_is_one_without_numbers_but_not_one_whose_coordinates_have_unknown_headings(write):
    assert "in 'Località', and no coordinates" in refusal(write("Rilievo\nLocalità;MCS\nNorcia;VIII\nPreci;VII\n"))
    assert "--lon-column" in refusal(SITES.rename(columns={"lon": "boylam", "lat": "enlem"}).assign(town="a"))


def test_a_header_with_one_known_heading_is_found_above_an_irregular_row(write):
    assert "no coordinates" in refusal(write("Town,MMI,Reports\nOakwood,NF,2\nUpper Mill,5,3\nAlderby,6,1\n"))
    header, rows = (FILES / "ev_ob_columns.csv").read_text("utf-8").split("\n", 1)
    assert read(write(f"{header}\n-,deg,deg,deg,deg,-\n{rows}"))[0].intensity.count() == 12


def test_a_header_that_is_too_short_is_called_so(write):
    path = FILES / "header_too_short.csv"
    for each in (path, write(path.read_text("utf-8").replace("OBLO,OBLA", "lon,lat"))):
        assert "rows have 2 fields more than its header (8 under 6 headings)" in refusal(each)
    assert read(path, lon_column=2, lat_column=3, intensity_column=4)[0].intensity[0] == 5.5


def places_in(path):
    settings = HistorySettings.checked({"folders": "maps", "places": str(path)})
    return load_places(settings, InMemoryInputs(), Bounds(21, 39, 23, 40)).names


def test_places_are_named_by_names_before_codes_and_never_by_a_quantity(write):
    assert places_in(FILES / "places_code_before_name.csv") == ["Upper Mill", "Oakwood"]
    assert places_in(FILES / "places_without_names.csv") == ["place 1", "place 2"]
    assert places_in(write("ref,title,lon,lat\nA1,Mill,22,39\nA2,Oak,22,40\n")) == ["Mill", "Oak"]
    assert places_in(write("pop,id,lon,lat\n1200,7,22,39\n90,8,22,40\n")) == ["7", "8"]
    with pytest.raises(isomap.InputError, match="in 'name', and no coordinates"):
        places_in(FILES / "places_names_only.csv")


def test_an_event_s_table_that_has_a_header_alone_is_passed_over(write):
    event = write(EVENT, "a/event.xml")
    reports = write("lon,lat,intensity\n", "a/reports.csv")
    with collect_warnings() as warnings:
        assert isomap.make_map(event.parent, resolution=25, towns=False).sites.empty
    assert any("reports.csv was passed over: it has no rows" in message for message in warnings)
    assert "no rows of data" in refusal(reports) and "holds no sites" in refusal(event.parent)
    write(SITES.to_csv(index=False), "a/survey.csv")
    assert has_the_sites(read(event.parent)[0])


def test_a_dict_of_columns_is_a_table():
    assert has_the_sites(read(COLUMNS)[0])
    assert has_the_sites(isomap.make_map(COLUMNS, method="natural-neighbour", resolution=5, towns=False).sites)


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        (COLUMNS | {"lat": [38]}, "all of one length"),
        ({"lon": 20, "lat": 38, "intensity": 7}, "each column as a list"),
        ({"type": "FeatureCollection", "features": []}, "from_features"),
        (SITES.to_numpy(), "ndarray was given where"),
        (None, "a dict of columns is needed"),
    ],
)
def test_what_is_no_table_is_told_what_to_be(source, advice):
    assert advice in refusal(source)
