"""A known source with any number of sites."""

import json

import numpy as np
import pytest

import isomap
from tests.support import lonlat, sites_km, table_km

ORIGIN = isomap.Origin(22, 39, 10, 6.3)
SCENARIO = isomap.scenario(22, 39, 10, 6.3)
PROBES = lonlat(*np.mgrid[-100:101:25, -100:101:25].reshape(2, -1))
EVENT = '<earthquake id="a" lat="39" lon="22" depth="10" mag="6.3" time="1741-06-23T00:00:00Z" locstring="Vale"/>'
LIST = '<stationlist><station netid="INTENSITY" lat="39.1" lon="22.1" intensity="{}"/></stationlist>'
QUICK = ["--resolution", 8, "--no-pictures"]


def on_the_scenario(count, reach_km, shift=0.0):
    x, y = np.random.default_rng(0).uniform(-reach_km, reach_km, (count, 2)).T
    return np.column_stack([x, y, SCENARIO.predict(*lonlat(x, y)).intensity + shift])


def departure(sites, **options):
    return isomap.fit(sites, origin=ORIGIN, **options).predict(*PROBES).intensity - SCENARIO.predict(*PROBES).intensity


def test_with_only_a_bound_that_it_satisfies_the_map_is_the_scenario():
    sites = isomap.read_sites(table_km([(5, 5, 0)]).assign(intensity="felt"))
    assert abs(departure(sites)).max() < 1e-6


def test_a_bound_that_it_does_not_satisfy_moves_it():
    sites = isomap.read_sites(table_km([(75, 0, 0)]).assign(intensity="VII or more"))
    assert departure(sites).max() > 0.8


@pytest.mark.parametrize("count", [1, 2, 3, 8])
def test_sites_that_agree_with_the_scenario_leave_it_nearly_as_it_is(count):
    assert np.sqrt(np.mean(departure(sites_km(on_the_scenario(count, 120))) ** 2)) < 0.25


def test_a_record_of_damage_alone_does_not_lift_the_whole_map_and_is_remarked_on():
    sites = sites_km(on_the_scenario(6, 15, shift=0.8))
    unstated, stated = departure(sites).mean(), departure(sites, survey="damage").mean()
    assert stated < 0.2 and unstated < departure(sites, without=["scenario"]).mean() - 0.1
    assert "only the strongest" in isomap.fit(sites, origin=ORIGIN).remarks[0]


def test_the_alike_degrees_of_a_weak_earthquake_are_not_taken_for_a_record_of_damage():
    """Nothing below II is reported, so any ten of its sites stand near its epicentral intensity of IV."""
    x, y = np.random.default_rng(0).uniform(-25, 25, (2, 10))
    sites = sites_km(np.column_stack([x, y, [4, 4, 3.5, 3.5, 3, 3, 3, 3, 2.5, 2]]))
    assert isomap.fit(sites, origin=isomap.Origin(22, 39, 10, 3.6)).selection_chance < 0.2


def test_many_sites_of_one_degree_do_not_make_a_known_source_s_map_flat():
    with pytest.warns(isomap.IsomapWarning, match="its shape from the source"):
        model = isomap.fit(sites_km(on_the_scenario(40, 15) * [1, 1, 0] + [0, 0, 7]), origin=ORIGIN)
    assert model.predict(*lonlat(10, 0)).intensity > 6.5 > 5 > model.predict(*lonlat(200, 0)).intensity


@pytest.mark.parametrize("count", [2, 4])
def test_a_few_sites_close_together_get_no_finer_a_grid_than_the_scenario(count):
    bounds = (20.5, 38, 23.5, 40.5)
    field = isomap.fit(sites_km(on_the_scenario(count, 2)), origin=ORIGIN).grid(bounds=bounds)
    assert field.resolution_km == SCENARIO.grid(bounds=bounds).resolution_km


@pytest.mark.parametrize("count", [1, 130])
def test_the_frame_holds_all_the_ground_where_v_is_expected(count):
    result = isomap.make_map(table_km(on_the_scenario(count, 20)), source=ORIGIN, resolution=5, towns=False)
    expected = SCENARIO.grid(5).intensity.to_series().loc[lambda cells: cells >= 4.5].reset_index()
    assert np.isfinite(
        result.grid.sample(result.field.intensity.to_numpy(), expected.lon.values, expected.lat.values)
    ).all()
    assert result.zones.extrapolated_km2.sum() > result.zones.area_km2.sum() / 2


@pytest.mark.parametrize(
    ("stations", "predicted"),
    [(None, True), ("<stationlist/>", True), (LIST.format("F"), True), (LIST.format(7), False)],
)
def test_a_map_with_no_degree_says_that_it_is_predicted(cli, write, tmp_path, stations, predicted):
    write(EVENT, "event/current/event.xml")
    if stations:
        write(stations, "event/current/a_dat.xml")
    # The pictures are drawn for the emptiest case.
    words = QUICK if stations else QUICK[:2]
    assert cli("map", tmp_path / "event", *words, "--format", "kml,gpkg", "-o", tmp_path / "out").status == 0
    assert json.loads((tmp_path / "out/run.json").read_bytes())["summary"]["predicted"] == predicted
    assert ("PREDICTED" in (tmp_path / "out/map.kml").read_text("utf-8")) == predicted


def test_bad_rows_are_still_refused(cli, write, tmp_path):
    write(EVENT, "event/event.xml")
    write(LIST.format("loud"), "event/a_dat.xml")
    assert "unreadable" in cli("map", tmp_path / "event", *QUICK, "-o", tmp_path / "out").err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("options", [{}, {"origin": isomap.Origin(22, 39)}, {"origin": ORIGIN, "method": "kriging"}])
def test_two_sites_need_a_magnitude_and_the_default_method(options):
    with pytest.raises(isomap.InputError, match="too few sites"):
        isomap.fit(sites_km(on_the_scenario(2, 50)), **options)


def test_a_pipeline_maps_an_archive_and_skips_a_folder_with_nothing_to_read(write, tmp_path):
    for name in "ab":
        write(EVENT, f"events/{name}/current/event.xml")
    for name, file in (("a", "a_dat.xml"), ("b", "b_dat.xml.test"), ("c", "c_dat.xml.test")):
        write(LIST.format(7), f"events/{name}/current/{file}")
    pipeline = write(
        'format_version = 1\noutput = "out"\n[[map]]\nsites = "events/*"\nresolution = 8\npictures = false\n', "p.toml"
    )
    assert [job["state"] for job in isomap.run_pipeline(pipeline, workers=1)["jobs"]] == ["done", "done", "skipped"]
    features = json.loads((tmp_path / "out/catalogue.geojson").read_bytes())["features"]
    assert [feature["properties"]["predicted"] for feature in features] == [False, True]
    assert (tmp_path / "out/index.html").read_text("utf-8").count("<circle") == 2
