import re

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import isomap
from isomap.errors import collect_warnings
from isomap.field.dataset import grid_of, with_layer
from isomap.geo.grid import Bounds
from isomap.impact.exposure import count_people
from isomap.ingest.rasters import read_population
from tests.impact.rasters import population, population_around, saved
from tests.support import field_of, shared


def mapped(values, std=None, **where):
    field = field_of(values, **where).assign_attrs(resolution_km=111 * where.get("step", 0.01))
    return field if std is None else with_layer(field, "intensity_std", np.full(np.shape(values), std), "", "1")


def counted(field, raster):
    with collect_warnings() as warnings:
        return count_people(field, raster).set_index("degree"), " ".join(warnings)


def test_pager_s_counts_for_loma_prieta():
    folder = shared("data", "originals", "loma_prieta1989")
    lines = re.search(r"<grid_data>(.*)</grid_data>", (folder / "grid.xml").read_text(), re.DOTALL)[1]
    field = mapped(np.loadtxt(lines.splitlines())[:, 4].reshape(29, 49)[::-1], west=-122.5, south=36.5, step=0.025)
    raster = read_population(folder / "population.tif", grid_of(field).bounds)
    # PAGER's map ends at the outermost nodes, and isomap's half a cell beyond them.
    lon, lat = raster.lonlat(*np.indices(raster.values.shape) + 0.5)
    raster.values[(lon < -122.5) | (lon > -121.3) | (lat < 36.5) | (lat > 37.2)] = 0
    table, warnings = counted(field, raster)
    pager = pd.read_csv(shared("reference", "values", "exposure_loma_prieta.csv"), index_col="intensity").pager_run
    assert table.population[pager.index].tolist() == pager.tolist()
    assert "VIII and below" in warnings


@pytest.fixture(scope="module")
def cone():
    """Intensity falls by 0.0206 a km from 7.63, so that each zone is a ring of known area."""
    return isomap.scenario(22, 39, 10, 6.5, model="bakun-wentworth1997").grid(2, (20, 37.5, 24, 40.5))


@pytest.mark.parametrize(("crs", "step_km"), [("ESRI:54009", 1), (3035, 1.4), (3035, 40), (6933, 10)])
def test_evenly_settled_rings_hold_their_area_of_people(cone, crs, step_km):
    side = round(360 / step_km)
    raster = population_around(22, 39, np.full((side, side), 100 * step_km**2), step_km * 1000, crs)
    table, _ = counted(cone, raster)
    for degree in (6, 7):
        radius_km = (7.63 - (degree - 0.5)) / 0.0206
        assert table.cumulative_population[degree] == pytest.approx(100 * np.pi * radius_km**2, rel=0.01)


@pytest.mark.parametrize(("crs", "step"), [(4326, 1 / 120), (4326, 0.3), (4121, 0.01), (2100, 100), (3857, 25_000)])
@pytest.mark.parametrize("map_crs", [None, 32634])
def test_nobody_is_lost_or_counted_twice(crs, step, map_crs):
    people = np.random.default_rng(0).gamma(0.3, 999, (6, 7)).astype("float32")
    field = isomap.scenario(22, 39, 10, 6.5).grid(7, crs=map_crs)
    table, _ = counted(field, population_around(22, 39, people, step, crs))
    assert table.population.sum() == table.cumulative_population[1] == round(people.sum(dtype=float))


def test_people_on_both_sides_of_180_degrees_from_a_window_of_the_globe(tmp_path):
    people = np.zeros((180, 360))
    people[107, [0, 359, 100]] = 10, 200, 3000
    field = isomap.scenario(179.9, -17.5, 10, 6.5).grid(10)
    raster = read_population(saved(population(people, -180, 90, 1), tmp_path / "p.tif"), grid_of(field).bounds)
    assert raster.values.size < 100
    assert counted(field, raster)[0].population.sum() == 210


def test_a_degree_begins_at_its_half_and_gaps_count_nobody():
    intensity = np.array([[5.49, 5.5, np.nan, 6.5]] * 2)
    table, _ = counted(mapped(intensity, step=2**-7), population([[1, 20, 300, 4000]], 22 - 2**-8, 39 + 2**-8, 2**-7))
    assert table.population[table.population > 0].to_dict() == {5: 1, 6: 20, 7: 4000}
    assert table.population_low.isna().all()


def test_the_range_does_not_shrink_as_if_errors_were_independent():
    """A slope of intensity, evenly settled: an error common to all moves the isoseismal by as much."""
    slope = np.tile(np.linspace(2, 10, 801), (2, 1))
    table, _ = counted(mapped(slope, std=0.5), population(np.full((1, 801), 100), 21.995, 39.005, 0.01))
    reach = norm.ppf(0.95) * 0.5 * 10_000
    row = table.loc[6]
    assert row.cumulative_population - row.cumulative_population_low == pytest.approx(reach, rel=0.03)
    assert row.cumulative_population_high - row.cumulative_population == pytest.approx(reach, rel=0.03)


@pytest.mark.parametrize("correlated_over_cells", [0.1, 5, 30, 3000])
def test_the_range_holds_nine_in_ten_simulated_counts_however_errors_are_correlated(correlated_over_cells):
    rng, place = np.random.default_rng(1), np.arange(400)
    intensity, people = 7.3 - abs(place - 150) / 80, rng.gamma(2, 500, 400).round()
    table, _ = counted(mapped([intensity] * 2, std=0.6), population([people], 21.995, 39.005, 0.01))
    correlation = np.exp(-abs(place - place[:, None]) / correlated_over_cells)
    truths = intensity + 0.6 * rng.normal(size=(1000, 400)) @ np.linalg.cholesky(correlation).T
    for degree, row in table.loc[5:9].iterrows():
        at, at_or_above = (abs(truths - degree) < 0.5) @ people, (truths >= degree - 0.5) @ people
        assert pd.Series(at).between(row.population_low, row.population_high).mean() >= 0.88
        ends = row.cumulative_population_low, row.cumulative_population_high
        assert pd.Series(at_or_above).between(*ends).mean() >= 0.88


def test_the_edge_of_the_map_is_warned_of_only_where_shaking_is_strong():
    everywhere = population(np.ones((60, 80)), 18, 42, 0.1)
    model = isomap.scenario(22, 39, 10, 6)
    table, warnings = counted(model.grid(8), everywhere)
    assert (warnings, table.index[table.truncated].max()) == ("", 3)
    table, warnings = counted(model.grid(2, (22, 38.5, 23, 39.5)), everywhere)
    assert "edge of the map" in warnings
    assert table.truncated[7] and not table.truncated[8]


@pytest.fixture(scope="module")
def inland():
    return isomap.scenario(22, 41.7, 10, 5.5).grid(4)


def test_a_raster_that_stops_inside_the_map_says_so(inland):
    table, warnings = counted(inland, population(np.ones((40, 21)), 20, 44, 0.1))
    assert re.search(r"people.tif ends inside the map.* VI\b", warnings)
    assert table.truncated[6] and not table.truncated[7]


def test_no_data_cuts_the_count_short_on_land_but_not_at_sea(inland):
    people = np.ones((40, 40))
    people[:, 20:] = np.nan
    assert re.search(r"no data for (4|5)\d% of the land", counted(inland, population(people, 20, 44, 0.1))[1])
    at_sea = isomap.scenario(18, 35, 10, 5.5).grid(8)
    table, warnings = counted(at_sea, population(people * np.nan, 16, 37, 0.1))
    assert (table.population.sum(), warnings) == (0, "")


@pytest.mark.parametrize(
    ("values", "west", "bands", "message"),
    [
        ([[5, -9999]], 22, 1, "cannot be -9999.*no-data value"),
        ([[5, 3e38]], 22, 1, r"cannot be 3e\+38"),
        ([[5, 5]], 22, 3, "3 bands"),
        ([[5, 5]], 100, 1, "does not reach the map"),
    ],
)
def test_what_cannot_be_a_population_is_refused(tmp_path, values, west, bands, message):
    with pytest.raises(isomap.InputError, match=f"p.tif: .*{message}"):
        read_population(saved(population(values, west, 39, 0.1), tmp_path / "p.tif", bands), Bounds(21, 38, 23, 40))
