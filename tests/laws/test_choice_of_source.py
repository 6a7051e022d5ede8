"""Among a file's origins and magnitudes, isomap chooses as a seismologist would, in any order, and says so."""

import json
import random
from itertools import permutations

import pytest

import isomap
from isomap.errors import collect_warnings
from tests.support import CASES

# For a large earthquake, the best first.
MAGNITUDES = [("Mww", 6.9), ("Mw", 6.8), ("Mwp", 7.0), ("Ms", 6.6), ("ML", 5.9), ("mb", 5.6), ("Md", 5.1)]
FINAL, DEEP = "<evaluationStatus>final</evaluationStatus>", "<depth><value>12000</value></depth>"
# What each origin says of itself, the best first.
ORIGINS = [
    f"{FINAL}{DEEP}<quality><usedPhaseCount>300</usedPhaseCount></quality>",
    f"{FINAL}{DEEP}<creationInfo><creationTime>2031-05-01T00:00:00Z</creationTime></creationInfo>",
    f"{FINAL}{DEEP}<creationInfo><creationTime>2031-04-01T00:00:00Z</creationTime></creationInfo>",
    FINAL,
    f"<evaluationStatus>reviewed</evaluationStatus>{DEEP}",
    f"<evaluationMode>manual</evaluationMode>{DEEP}",
    f"<evaluationMode>automatic</evaluationMode>{DEEP}",
    f"{FINAL}{DEEP}<type>centroid</type>",
]
REJECTED = "<evaluationStatus>rejected</evaluationStatus>"


def origin(name, lon, more=""):
    place = f"<longitude><value>{lon}</value></longitude><latitude><value>39</value></latitude>"
    return f'<origin publicID="{name}">{place}{more}</origin>'


def magnitude(kind, value, more=""):
    return f'<magnitude publicID="{kind}{value}"><mag><value>{value}</value></mag><type>{kind}</type>{more}</magnitude>'


def mechanism(rake):
    plane = f"<nodalPlane1><rake><value>{rake}</value></rake></nodalPlane1>"
    return f"<focalMechanism><nodalPlanes>{plane}</nodalPlanes></focalMechanism>"


def quakeml(*parts):
    return f'<quakeml><event publicID="e">{"".join(parts)}</event></quakeml>'


def point(properties, **more):
    return {"geometry": {"type": "Point", "coordinates": [22, 39, 10]}, "properties": properties, **more}


def attributes(pairs):
    return " ".join(f'{name}="{value}"' for name, value in pairs)


PLACE = [("lon", 22), ("lat", 39), ("depth", 10)]
# Every format that can hold several magnitudes.
FORMATS = {
    "quakeml.xml": lambda pairs: quakeml(origin("o", 22), *(magnitude(*pair) for pair in pairs)),
    "row.csv": lambda pairs: "\n".join(",".join(map(str, line)) for line in zip(*PLACE, *pairs, strict=True)),
    "object.json": lambda pairs: json.dumps(dict(PLACE + pairs)),
    "catalogue.geojson": lambda pairs: json.dumps({"features": [point(dict(pairs))]}),
    "event.xml": lambda pairs: f"<earthquake {attributes(PLACE + pairs)}/>",
    "source.txt": lambda pairs: "\n".join(f"{name}={value}" for name, value in PLACE + pairs),
}


def read(path):
    with collect_warnings() as warnings:
        return isomap.read_origin(path), " ".join(warnings)


@pytest.mark.parametrize("name", FORMATS)
def test_the_magnitude_nearest_to_mw_is_taken_and_named(write, name):
    draw = random.Random(name)
    for _ in range(25):
        pairs = draw.sample(MAGNITUDES, draw.randint(2, 5))
        kind, value = min(pairs, key=MAGNITUDES.index)
        found, said = read(write(FORMATS[name](pairs), name))
        assert found.magnitude == value and f"{kind} {value:g} was taken" in said


def test_the_best_founded_origin_is_taken_and_named(write):
    draw = random.Random(0)
    for _ in range(100):
        ranks = draw.sample(range(len(ORIGINS)), draw.randint(1, 5))
        names = draw.sample(range(100), len(ranks))
        parts = [origin(f"o{name}", 20 + rank, ORIGINS[rank]) for name, rank in zip(names, ranks, strict=True)]
        parts.insert(draw.randint(0, len(parts)), origin("z", 30, REJECTED + ORIGINS[0].replace(FINAL, "")))
        found, said = read(write(quakeml(*parts), "event.xml"))
        assert found.lon == 20 + min(ranks) and f"o{names[ranks.index(min(ranks))]} was taken" in said


def test_between_equals_the_order_has_no_say(write):
    kinds = [[origin("", lon) for lon in (22, 23, 24)], [magnitude("Mw", value) for value in (6.1, 6.2, 6.3)]]
    kinds.append([mechanism(rake) for rake in (0, 90, -90)])
    outcomes = set()
    for order in permutations(range(3)):
        outcomes.add(read(write(quakeml(*(kind[place] for kind in kinds for place in order)), "event.xml")))
    ((_, said),) = outcomes
    assert said.count("was taken") == 3


@pytest.mark.parametrize(
    ("preferred", "value", "said"),
    [("Mw6.8", 6.8, ""), ("Mwr6.5", 6.5, ""), ("mb5.6", 5.6, "also has Mw 6.8"), ("Mww7.5", 6.8, "cannot be used")],
)
def test_what_the_file_prefers_is_taken_unless_it_is_rejected(write, preferred, value, said):
    named = f"<preferredOriginID>b</preferredOriginID><preferredMagnitudeID>{preferred}</preferredMagnitudeID>"
    parts = [origin("a", 22, FINAL), origin("b", 23), magnitude("Mww", 7.5, REJECTED)]
    parts += [magnitude("Mw", 6.8), magnitude("Mwr", 6.5), magnitude("mb", 5.6)]
    for order in (parts, parts[::-1]):
        found, warnings = read(write(quakeml(named, *order), "event.xml"))
        assert (found.lon, found.magnitude) == (23, value) and said in warnings and bool(said) == bool(warnings)


@pytest.mark.parametrize(
    ("pairs", "value", "said"),
    [
        ([("mag", 5.6), ("magType", "mb"), ("Mw", 6.8)], 6.8, "not mb 5.6"),
        ([("mag", 6.3), ("magType", "mb")], 6.3, "saturates"),
        ([("mag", 4.3), ("magType", "ml")], 4.3, ""),
        ([("Ms", 4.1), ("ML", 4.6)], 4.6, "ML 4.6 was taken"),
        ([("Ms", 6.1)], 6.1, "Ms was taken as Mw"),
        ([("Mw", 0), ("Ms", 6.1), ("mb", 5.5)], 6.1, "Ms 6.1 was taken"),
        ([("M", 8), ("mag", 6.1)], 6.1, ""),
        ([("Mw", 6.1), ("Mw source", "GCMT")], 6.1, ""),
    ],
)
def test_the_columns_of_a_catalogue(write, pairs, value, said):
    for order in (pairs, pairs[::-1]):
        found, warnings = read(write(FORMATS["row.csv"](order)))
        assert found.magnitude == value and said in warnings and bool(said) == bool(warnings)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (quakeml(origin("a", 22, REJECTED)), "marked as rejected"),
        (f"<a><earthquake {attributes(PLACE)} mag='6'/><earthquake {attributes(PLACE)} mag='7'/></a>", "Keep one"),
        (json.dumps({"features": [point({"mag": 6}, id="a"), point({"mag": 7}, id="a")]}), "Keep one"),
        ("id,lon,lat,mag\na,22,39,6\na,22,39,7\n", "Keep one"),
        (json.dumps({"type": "LineString", "coordinates": [[22, 39], [22.2, 39]]}), "trace alone"),
        ((CASES / "sources/fault_trace_shapefile.zip").read_bytes(), "trace alone"),
    ],
    ids=range(6),
)
def test_where_there_is_nothing_to_choose_by_the_file_is_refused(write, content, cause):
    with pytest.raises(isomap.InputError, match=cause):
        read(write(content, "source.zip" if isinstance(content, bytes) else "source.dat"))


@pytest.mark.parametrize(
    ("name", "expected", "said"),
    [
        ("quakeml_no_preferred_magnitude.xml", (22, 12, 6.8), "Mw 6.8 was taken"),
        ("quakeml_rejected_origin_first.xml", (22, 12, 6.4), "smi:example/o1 was taken"),
        ("quakeml_preferred_is_missing.xml", (22, 12, 6.8), "smi:example/o9, is missing"),
        ("quakeml_depth_in_km.xml", (22, 0.12, 6.4), "120 m is unlikely for M 6.4"),
        ("hypocentre_far_below_fault.json", (22, 70, 6.8), "55 km below the fault"),
    ],
)
def test_files_that_were_misread_in_silence(name, expected, said):
    found, warnings = read(CASES / "sources" / name)
    assert (found.lon, found.depth_km, found.magnitude) == expected and said in warnings
