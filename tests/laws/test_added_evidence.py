"""Evidence that says nothing new changes nothing."""

import numpy as np
import pandas as pd
import pytest

import isomap
from tests.laws.model_draws import as_rows, degrees, draw, recordings
from tests.support import CASES, lonlat, shared

PROBES = lonlat(*np.mgrid[-90:91:30, -90:91:30].reshape(2, -1))


def predicted(tables, **options):
    return as_rows(isomap.fit(isomap.read_sites(tables), **options).predict(*PROBES))


def bounds(code, count):
    lon, lat = lonlat(*np.random.default_rng(1).uniform(-70, 70, (2, count)))
    return pd.DataFrame({"lon": lon, "lat": lat, "intensity": code})


@pytest.fixture(scope="module")
def quake():
    table, origin, rng = draw(3, 70, magnitude=6.3)
    return degrees(table[:20]), origin, recordings(table[30:], rng)


@pytest.fixture(scope="module", params=[False, True], ids=["sites alone", "with a source"])
def plain(request, quake):
    options = {"origin": quake[1]} if request.param else {}
    return options, predicted(quake[0], **options)


@pytest.mark.parametrize(
    ("code", "count"), [("F", 1), ("F", 20_000), ("III or more", 300), ("<11", 1), ("<11", 20_000)]
)
def test_bounds_that_the_field_satisfies(quake, plain, code, count):
    options, without = plain
    np.testing.assert_allclose(predicted([quake[0], bounds(code, count)], **options), without, atol=1e-3)


def test_nor_do_they_move_the_source(quake):
    alone, beside = (isomap.locate(isomap.read_sites(each)) for each in (quake[0], [quake[0], bounds("F", 2000)]))
    assert (beside.lon, beside.lat, beside.magnitude) == pytest.approx(
        (alone.lon, alone.lat, alone.magnitude), abs=0.02
    )


def test_felt_rows_leave_the_peak_as_it_is_without_them():
    sites = isomap.read_sites(CASES / "results/many_felt_rows.csv")
    peaks = [
        isomap.fit(sites, without=without).predict(sites.lon, sites.lat).intensity.max() for without in ([], ["bounds"])
    ]
    assert peaks[0] == pytest.approx(peaks[1], abs=0.02) and peaks[0] > 7


def test_northridge_with_sixty_degrees_and_the_rest_felt():
    table = pd.read_csv(shared("data", "events", "northridge1994.csv"))[["lon", "lat", "intensity"]]
    given = table.sample(60, random_state=0)
    felt = table.drop(given.index).query("intensity >= 2").assign(intensity="felt")
    alone, beside = (isomap.fit(isomap.read_sites(each)).predict(-118.54, 34.21) for each in (given, [given, felt]))
    assert beside.intensity == pytest.approx(alone.intensity, abs=0.15)


def test_a_repeated_file_and_the_order_of_the_files(quake, tmp_path):
    reports, instruments = degrees(draw(3, 130, magnitude=6.3).table), quake[2]
    tables = {"a": reports[:20], "b": pd.concat([reports[15:], bounds("VII or more", 3)]), "c": instruments}
    for name, table in tables.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
        table.to_csv(tmp_path / f"{name.upper()}_copy.csv", index=False)

    def of(*names):
        return predicted([tmp_path / f"{name}.csv" for name in names])

    once = of("a", "b", "c")
    np.testing.assert_allclose(of("c", "b", "a"), once, atol=1e-6)
    np.testing.assert_allclose(of("B_copy", "a", "c", "b", "A_copy", "C_copy"), once, atol=1e-6)
