"""Where isomap must choose among a file's channels or columns, it chooses as a seismologist would, and says so.

Neither the order in which they stand, nor their spelling, nor the layout of the file changes the choice.
"""

import json
from itertools import product

import numpy as np
import pandas as pd
import pytest

from tests.ingest.reading import read

# Two horizontals and the vertical.
TRIPLES = [
    ("HNE", "HNN", "HNZ"),
    ("hne", "hnn", "hnz"),
    ("HN1", "HN2", "HNZ"),
    ("HN2", "HN3", "HNZ"),
    ("HN1", "HN2", "HN3"),
    ("1", "2", "3"),
    ("E", "N", "Z"),
    ("X", "Y", "Z"),
    ("L", "T", "V"),
    ("R", "T", "Z"),
    ("U", "V", "W"),
    ("U", "V", "Z"),
    ("H1", "H2", "Vert"),
    ("E-W", "N-S", "U-D"),
    ("090", "360", "UP"),
    ("N30W", "N60E", "DOWN"),
    ("East", "North", "Vertical"),
    ("Este", "Norte", "Vertical"),
    ("Est", "Nord", "Verticale"),
]
WITH_A_LOCATION = ["--.{}", "00.{}", "{}.00", "{}_10", "{}-01", "{}00", "{}.2C", "HL.CHZ.00.{}"]
LOCATED_TRIPLES = [tuple(map(form.format, triple)) for form, triple in product(WITH_A_LOCATION, TRIPLES[:5:2])]
# In %g. Whatever is wrongly taken wins, or else is alone.
HORIZONTALS, VERTICAL, DERIVED = (10, 12), 50, {"RotD50": 13, "ROTD100": 15, "geometric_mean": 14}


def as_xml(stations, write):
    components = ["".join(f'<comp name="{n}"><pga value="{v}"/></comp>' for n, v in s.items()) for s in stations]
    listed = [f'<station netid="HL" lon="{22 + i / 99}" lat="39.{i}">{c}</station>' for i, c in enumerate(components)]
    return write(f"<stationlist>{''.join(listed)}</stationlist>")


def as_json(stations, write):
    features = [
        {
            "geometry": {"type": "Point", "coordinates": [22 + i / 99, float(f"39.{i}")]},
            "properties": {
                "channels": [{"name": n, "amplitudes": [{"name": "pga", "value": v}]} for n, v in s.items()]
            },
        }
        for i, s in enumerate(stations)
    ]
    return write(json.dumps({"features": features}))


def as_rows(stations, write):
    rows = [(22 + i / 99, float(f"39.{i}"), *channel) for i, each in enumerate(stations) for channel in each.items()]
    return pd.DataFrame(rows, columns=["lon", "lat", "channel", "PGA (%g)"]).sample(frac=1, random_state=0)


def shuffled(channels, rng):
    return {name: channels[name] for name in map(str, rng.permutation(list(channels)))}


def instrument(triple, rng):
    derived = {name: value for name, value in DERIVED.items() if rng.random() < 0.5}
    return shuffled(dict(zip(triple, [*rng.permutation(HORIZONTALS).tolist(), VERTICAL], strict=True)) | derived, rng)


@pytest.mark.parametrize("layout", [as_xml, as_json, as_rows])
def test_any_channels_in_any_order_give_the_larger_horizontal(layout, write):
    rng = np.random.default_rng(0)
    triples = (TRIPLES + LOCATED_TRIPLES) * 3
    sites, warned = read(layout([instrument(triple, rng) for triple in triples], write))
    assert sites.pga_g.dropna().tolist() == [0.12] * len(triples) and "stands in" not in warned
    told = sites.attrs["inputs"][0]
    horizontals = {name for triple in triples for name in triple[:2]}
    assert set(told["channels"].split(", ")) == horizontals
    assert set(told["channels_passed_over"].split(", ")) == {*DERIVED, *(each[2] for each in triples)} - horizontals


@pytest.mark.parametrize("triple", TRIPLES, ids=" ".join)
def test_any_columns_in_any_order_give_the_larger_horizontal(triple):
    rng = np.random.default_rng(len("".join(triple)))
    for form in rng.choice(["PGA {} (%g)", "pga_{}_pctg", "{} PGA [%g]", "PGA (%g) {}"], 2, replace=False):
        motions = {form.format(name): value for name, value in instrument(triple, rng).items()}
        sites, _ = read(pd.DataFrame([shuffled({"lon": 22, "lat": 39, **motions}, rng)]))
        told, used = sites.attrs["inputs"][0], sorted(map(form.format, triple[:2]))
        assert sites.pga_g[0] == 0.12 and told["columns"]["pga"] == " and ".join(used)
        assert told["columns_passed_over"] == ", ".join(sorted(set(motions) - set(used)))


def as_columns(stations, write):
    return pd.DataFrame([{"lon": 22, "lat": 39, **{f"PGA {n} (%g)": v for n, v in stations[0].items()}}])


@pytest.mark.parametrize("layout", [as_xml, as_json, as_rows, as_columns])
@pytest.mark.parametrize(
    ("channels", "taken", "bias"),
    [({"HNZ": 50, "RotD50": 13}, "RotD50", "low"), ({"RotD50": 13, "ROTD100": 15, "Z": 50}, "ROTD100", "high")],
)
def test_a_stand_in_is_always_announced(layout, channels, taken, bias, write):
    sites, warned = read(layout([channels], write))
    assert sites.pga_g.dropna().tolist() == [channels[taken] / 100]
    assert taken in warned and f"stands in for the larger one, and runs a little {bias}" in warned


DEGREES = np.resize([7, 6, 5.5, 5, 4], 10)
LON, LAT = 22 + np.linspace(-0.4, 0.5, 10), 39 + np.sin(np.arange(10)) / 3
SITE_HEADINGS = [
    ("lon", "lat"),
    ("Longitudine", "Latitudine"),
    ("STLO", "STLA"),
    ("OBLO", "OBLA"),
    ("lonsta", "latsta"),
]
EPICENTRE_HEADINGS = [("epi_lon", "epi_lat"), ("EVLO", "EVLA"), ("EventLongitude", "EventLatitude")]
# The one that a seismologist would map, and its rival.
INTENSITY_HEADINGS = [("icorr", "iraw"), ("Intensity", "degree"), ("obs_intensity", "MMI"), ("Ένταση", "class")]


@pytest.mark.parametrize(("place", "epicentre"), list(product(SITE_HEADINGS, EPICENTRE_HEADINGS)), ids="-".join)
def test_any_order_of_a_table_s_columns_gives_the_same_sites_and_the_same_account(place, epicentre):
    rng = np.random.default_rng(len("".join(place + epicentre)))
    observed, rival = INTENSITY_HEADINGS[rng.integers(len(INTENSITY_HEADINGS))]
    columns = dict(zip(place + epicentre, (LON, LAT, 22.1, 39.1), strict=True))
    columns |= {observed: DEGREES, rival: DEGREES - 1, "mmi_predicted": DEGREES + 1, "sigma": 0.3, "std": 0.6}
    accounts = []
    for _ in range(3):
        sites, warned = read(pd.DataFrame(shuffled(columns, rng)))
        np.testing.assert_array_equal(sites[["lon", "lat", "intensity"]].T, [LON, LAT, DEGREES])
        accounts.append((sites.attrs["inputs"][0], warned, set(sites.uncertainty)))
    told = accounts[0][0]
    assert accounts[0] == accounts[1] == accounts[2]
    assert [told["columns"][role] for role in ("lon", "lat", "intensity")] == [*place, observed]
    assert told["columns_passed_over"] == ", ".join(sorted([rival, "std"]))
