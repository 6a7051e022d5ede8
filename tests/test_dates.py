"""A date keeps all that is known of it, and gains nothing, from a service or a file to a history."""

import json
from datetime import UTC, datetime, timedelta, timezone
from urllib.parse import parse_qsl, urlsplit

import pytest
from hypothesis import given
from hypothesis import strategies as st

import isomap
from isomap.dates import Date
from isomap.errors import collect_warnings

# In the order of time, each with its day.
TIMES = {
    "-0373": "-0373",
    "-0226-05-04T00:00:00": "-0226-05-04",
    "0365-07-21": "0365-07-21",
    "1400-02-29T10:00:00Z": "1400-02-29",
    "1815-12": "1815-12",
    "1899-09-21T08": "1899-09-21",
    "1953-08-12T09:23Z": "1953-08-12",
}


def test_from_a_service_through_a_map_to_a_history(service, tmp_path):
    service.archive = [(f"event{number}", time, str(3 + number)) for number, time in enumerate(TIMES)]
    with collect_warnings():
        for folder, time in zip(
            isomap.fetch("ahead", tmp_path, from_=-400, service=service.address), TIMES, strict=True
        ):
            assert isomap.read_origin(folder / "event.xml").time == time
            scenario = isomap.make_scenario(source=folder / "event.xml", depth=10, resolution=30, lean=True)
            assert scenario.save(tmp_path / "maps" / folder.name)["summary"]["time"] == time
        history = isomap.make_history(tmp_path / "maps", at=(20.7, 38.8), lean=True)
    assert list(history.history.date) == list(TIMES.values()) and history.period == "-0373 to 1953-08-12"


@pytest.mark.parametrize(
    ("written", "time"),
    [
        ({"year": -373}, "-0373"),
        ({"year": 1899, "month": 9, "day": 21, "hour": 8}, "1899-09-21T08"),
        ({"year": 1899, "month": 9, "day": 21, "hour": 8, "timezone": "EET"}, "1899-09-21T06Z"),
        ({"year": 1400, "month": 2, "day": 29, "hour": 0, "minute": 30, "timezone": "CET"}, "1400-02-28T23:30Z"),
        ({"year": 1577, "month": 0, "day": 0, "hour": 0}, "1577"),
        ({"year": 1995, "month": 5, "day": 13, "time": "0847"}, "1995-05-13"),
        ({"year": 1995, "month": 5, "day": 13, "time": "08:47"}, "1995-05-13T08:47"),
        ({"date": "13/05/1995", "time": "8:47:12.5"}, "1995-05-13T08:47:12.5"),
        ({"date": 1577.0}, "1577"),
        ({"date": "19950513"}, "1995-05-13"),
        ({"time": "1400/02/29"}, "1400-02-29"),
        ({"time": "1693-01-11T24:00:00"}, "1693-01-11T24:00:00"),
        ({"time": "0000-00-00T00:00:00"}, None),
    ],
)
def test_the_ways_of_writing_a_time(write, written, time):
    assert isomap.read_origin(write(json.dumps({"lon": 22, "lat": 39} | written), "event.json")).time == time


@pytest.mark.parametrize(
    ("written", "time"),
    [
        ({"time": "01/02/2024"}, None),
        ({"time": "13-05-12"}, None),
        ({"time": "1401-02-29"}, None),
        ({"time": "1995-05-13T25:00"}, "1995-05-13"),
        ({"year": 1401, "month": 2, "day": 29}, "1401"),
    ],
)
def test_nothing_of_a_time_is_dropped_in_silence(write, written, time):
    with pytest.warns(isomap.IsomapWarning, match="not understood|in no calendar"):
        assert isomap.read_origin(write(json.dumps({"lon": 22, "lat": 39} | written), "event.json")).time == time


@given(st.datetimes(datetime(2, 1, 1), datetime(9998, 1, 1)), st.integers(-48, 56))
def test_where_datetime_has_the_day_the_two_agree(local, quarters):
    moment = local.replace(tzinfo=timezone(timedelta(minutes=15 * quarters)))
    date = Date.parse(moment.isoformat())
    assert datetime.fromisoformat(date.iso) == moment and Date.parse(date.iso) == date
    assert date.as_datetime().replace(tzinfo=UTC) == moment


@pytest.mark.parametrize(
    ("first", "last", "sent"),
    [
        ("-400", "-300", ("-0400-01-01T00:00:00", "-0300-12-31T23:59:59")),
        ("1400-02-29", "1400-02", ("1400-02-28T23:59:59", "1400-03-01T00:00:00")),
        ("1899-09-21T08", "1899-09-21T08", ("1899-09-21T08:00:00", "1899-09-21T08:59:59")),
    ],
)
def test_a_search_covers_its_period(service, tmp_path, first, last, sent):
    isomap.fetch("ahead", tmp_path, from_=first, to=last, service=service.address)
    query = dict(parse_qsl(urlsplit(service.asked[0]).query))
    assert (query["starttime"], query["endtime"]) == sent
