"""A reply that offers less than the folder holds leaves the rest in place, and says so."""

import json
import random
from collections import Counter

import pytest

import isomap
from isomap.errors import collect_warnings
from tests.agencies.service import ARCHIVE_QUERY, archive_reply, cell, collection, instrument, report
from tests.agencies.test_fetch import FAULT, LIST
from tests.support import contents

FINE, COARSE = "dyfi_geo_1km.geojson", "dyfi_geo_10km.geojson"
# Each kind of row lies on a parallel of its own, and so can be told without asking isomap.
LATITUDES = {"instruments": 39.1, "survey": 39.2, "dyfi": 39.3}


def along(count):
    return [22 + step / 50 for step in range(count)]


def station_list(instruments=0, survey=0, dyfi=0):
    return collection(
        *(instrument(lon, LATITUDES["instruments"], f"S{lon}") for lon in along(instruments)),
        *(report(lon, LATITUDES["survey"], 6, network="INTENSITY") for lon in along(survey)),
        *(report(lon, LATITUDES["dyfi"], 5) for lon in along(dyfi)),
    )


def cells(count):
    return collection(*(cell(lon, LATITUDES["dyfi"], 5.2) for lon in along(count)))


def rows_by_file(folder):
    files = {path.name: json.loads(path.read_bytes()) for path in folder.glob("*json*") if path.name != "fetch.json"}
    return {name: Counter(row["geometry"]["coordinates"][1] for row in files[name]["features"]) for name in files}


@pytest.fixture
def fetch(cli, service, tmp_path):
    service.add("us1")
    return lambda event="usgs:us1": cli("fetch", event, "-o", tmp_path, "--service", service.address)


@pytest.mark.parametrize("seed", range(3))
def test_no_sequence_of_replies_loses_data_or_counts_it_twice(fetch, service, tmp_path, seed):
    draw, folder = random.Random(seed), tmp_path / "us1"
    in_use, most, had_a_fault = Counter(), Counter(), False
    for _ in range(14):
        counts = [draw.choice([0, 0, 1, 4, 5, 12]) for _ in range(3)]
        kind = draw.choice(["shakemap", "dyfi"])
        offers = {
            "shakemap": {LIST: station_list(*counts), "download/a_fault.txt": FAULT},
            "dyfi": {FINE: cells(counts[0]), COARSE: cells(counts[1])},
        }
        service.publish("us1", kind, {name: body for name, body in offers[kind].items() if draw.random() < 0.75})
        if draw.random() < 0.2:
            service.events["us1"]["properties"]["products"].pop(draw.choice(list(offers)), None)
        finished, files = fetch(), rows_by_file(folder)
        read = [rows for name, rows in files.items() if not name.endswith("~")]
        before, in_use = in_use, sum(read, Counter())
        most |= in_use
        assert finished.status == 0
        for latitude in before:
            assert sum(latitude in rows for rows in read) == 1, "each kind is in use, and in one file"
            assert max(rows[latitude] for rows in files.values()) >= most[latitude], "its fullest is in the folder"
            assert in_use[latitude] >= before[latitude] or "in place of" in finished.out + finished.err
        assert (folder / "shakemap_fault.txt").exists() >= had_a_fault
        had_a_fault = (folder / "shakemap_fault.txt").exists()
        settled = contents(folder)
        assert "unchanged" in fetch().out and contents(folder).keys() == settled.keys()
    with collect_warnings():
        assert Counter(isomap.read_sites(folder).lat) == in_use


def test_a_newer_list_of_instruments_alone_leaves_the_cells(fetch, service, tmp_path):
    service.publish("us1", "dyfi", {FINE: cells(9)})
    fetch()
    service.publish("us1", "shakemap", {LIST: station_list(instruments=2)})
    assert "warning" not in fetch().err and len(isomap.read_sites(tmp_path / "us1")) == 11


@pytest.mark.parametrize(
    ("files", "used"),
    [
        ({FINE: cells(0), COARSE: cells(9)}, COARSE),
        ({FINE: cells(1), COARSE: cells(9)}, COARSE),
        ({FINE: cells(7), COARSE: cells(9)}, FINE),
        ({FINE: cells(1)}, "stationlist.json"),
    ],
)
def test_dyfi_s_rows_come_from_the_finest_file_that_holds_most_responses(fetch, service, tmp_path, files, used):
    service.publish("us1", "shakemap", {LIST: station_list(dyfi=9)})
    service.publish("us1", "dyfi", files)
    assert fetch().status == 0 and [name for name, rows in rows_by_file(tmp_path / "us1").items() if rows] == [used]


@pytest.mark.parametrize("record", ["sound", "damaged"])
def test_a_reply_with_no_products_changes_nothing_and_says_so(fetch, service, tmp_path, record):
    service.publish("us1", "shakemap", {LIST: station_list(3, 2), "download/a_fault.txt": FAULT})
    fetch()
    before = contents(tmp_path / "us1")
    if record == "damaged":
        (tmp_path / "us1/fetch.json").write_text("{")
    service.events["us1"]["properties"]["products"] = {}
    said = fetch().err
    assert "3 instruments and 2 observations, kept in stationlist.json" in said and "1 fault" in said
    assert all(contents(tmp_path / "us1")[name] == before[name] for name in ("stationlist.json", "shakemap_fault.txt"))


def test_a_reply_with_no_magnitude_leaves_the_earlier_one(fetch, service, tmp_path):
    fetch()
    service.events["us1"]["properties"]["mag"] = None
    assert "gives no magnitude" in fetch().err and isomap.read_origin(tmp_path / "us1").magnitude == 6


def test_a_file_that_the_user_changed_is_set_aside_and_never_read(fetch, tmp_path):
    fetch()
    origin = tmp_path / "us1/event.xml"
    for number, magnitude in enumerate((6.5, 6.6), 1):
        origin.write_text(mine := origin.read_text().replace('mag="6.0"', f'mag="{magnitude}"'))
        assert f"set aside as event.xml.~{number}~" in fetch().err
        assert origin.with_name(f"event.xml.~{number}~").read_text() == mine
    assert isomap.read_origin(origin.parent).magnitude == 6


def test_an_archive_s_reply_with_no_intensities_leaves_them(fetch, service, tmp_path):
    service.archive = [("a1", "1800-01-02T03:04:05", "8")]
    fetch("ahead:a1")
    service.faults[ARCHIVE_QUERY] = [(200, archive_reply(*service.archive, with_points=False))]
    assert "kept in macroseismic.xml" in fetch("ahead:a1").err
    assert list(isomap.read_sites(tmp_path / "a1").intensity) == [8]


@pytest.mark.parametrize(("time", "status"), [("1700-01-02T03:04:05", 1), ("1800-01-13T03:04:05", 0), ("1800", 0)])
@pytest.mark.parametrize("asked", ["a1", "18000102_0304_000"])
def test_a_reply_under_another_identifier_must_be_of_the_same_earthquake(fetch, service, tmp_path, asked, time, status):
    if asked == "a1":
        service.archive = [(asked, "1800-01-02T03:04:05", "8")]
        fetch("ahead:a1")
    service.faults[ARCHIVE_QUERY] = [(200, archive_reply(("b2", time, "9")))]
    finished = fetch(f"ahead:{asked}")
    assert finished.status == status and ("another earthquake" in finished.err) == bool(status)
    assert any(b"<class>9" in path.read_bytes() for path in tmp_path.glob("*/*.xml")) != bool(status)
