import json
import math
import re

import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.ingest.formats import read_table
from isomap.ingest.options import ReadOptions
from isomap.sites.used import recordings_of
from tests.ingest.reading import read
from tests.support import CASES, shared

MOTIONS = ["pga_g", "pgv_cms", "sa03_g", "sa10_g", "sa30_g"]
LISTS = CASES / "motions"
IN_COUNTS = (LISTS / "three_stations_in_counts_dat.xml").read_text("utf-8")


def as_xml(channels, network):
    components = "".join(
        f'<comp name="{name}">'
        + "".join(f"<{tag} " + " ".join(f'{k}="{v}"' for k, v in more.items()) + "/>" for tag, more in amplitudes)
        + "</comp>"
        for name, amplitudes in channels.items()
    )
    return f'<stationlist><station netid="{network}" lon="22" lat="39">{components}</station></stationlist>'


def as_json(channels, network):
    listed = [{"name": name, "amplitudes": [{"name": n, **more} for n, more in a]} for name, a in channels.items()]
    point = {"type": "Point", "coordinates": [22, 39]}
    return json.dumps({"features": [{"geometry": point, "properties": {"network": network, "channels": listed}}]})


@pytest.fixture(params=[as_xml, as_json])
def station(request, write):
    def read(channels, network="HL"):
        return read_table(write(request.param(channels, network)), ReadOptions(), len).cells.iloc[0]

    return read


def pga(value, **more):
    return [("pga", {"value": value, **more})]


@pytest.mark.parametrize(
    "names",
    [
        ("HNE", "HNN", "HNZ"),
        ("--.HN2", "--.HN3", "--.HNZ"),
        ("HN1", "HN2", "HN3"),
        ("HNU", "HNV", "HNZ"),
        ("L", "T", "V"),
        ("090", "360", "UP"),
        ("EW2", "NS2", "UD2"),
    ],
)
def test_the_larger_horizontal_in_g(station, names):
    assert station(dict(zip(names, [pga(10), pga(12), pga(30)], strict=True))).pga_g == 0.12


def test_old_and_new_names_of_the_measures(station):
    names = ["acc", "vel", "psa03", "psa10", "psa30"]
    row = station({"UNK": [(name, {"value": 10 * count}) for count, name in enumerate(names, 1)]})
    assert row[MOTIONS].tolist() == [0.1, 20, 0.3, 0.4, 0.5]


def test_logarithms(station):
    amplitudes = [*pga(math.log(0.2), units="ln(g)"), ("pgv", {"value": math.log(15), "units": "ln(cm/s)"})]
    assert station({"HNE": amplitudes})[["pga_g", "pgv_cms"]].tolist() == [0.2, 15]


def test_a_flagged_amplitude_is_named_and_left_out(station):
    row = station({"HNE": pga(200, flag="T"), "HNN": pga(12, flag="0"), "HHE": pga("nan"), "HHN": pga(-999)})
    assert (row.pga_g, row.left_out) == (0.12, "HNE pga (flag T), HHN pga (-999)")


def test_a_unit_is_not_guessed(station):
    with pytest.warns(isomap.IsomapWarning, match="unknown unit 'counts'"):
        assert "pga_g" not in station({"HNE": pga(5, units="counts")})


@pytest.mark.parametrize(("channel", "network"), [("DERIVED", "XX"), ("HNE", "DYFI"), ("Intensity Questionnaire", "")])
def test_a_motion_converted_from_an_intensity_is_no_recording(station, channel, network):
    row = station({channel: pga(25)}, network)
    assert row.station_type == "macroseismic" and "pga_g" not in row


@pytest.mark.parametrize("name", ["kozani1995/stationlist.json", "napa2014/stationlist.xml"])
def test_published_lists_give_the_reference_motions(name):
    table = read_table(shared("data", "originals", name), ReadOptions(), len)
    places = table.cells[["lon", "lat"]].astype(float).to_numpy() if table.points is None else table.points
    found = table.cells[["pga_g", "pgv_cms"]].astype(float).assign(lon=places[:, 0], lat=places[:, 1]).dropna()
    expected = pd.read_csv(shared("data", "stations", f"{name.split('/')[0]}_stations.csv"))
    matches = np.isclose(expected.to_numpy()[:, None], found[expected.columns].to_numpy(), rtol=1e-6).all(axis=2)
    assert matches.any(axis=1).all() and len(found) <= len(expected) + 2


def test_a_location_after_the_channel_hides_no_vertical():
    assert read(LISTS / "location_after_channel.json")[0].pga_g.tolist() == [0.12] * 3


def test_each_sensor_of_a_station_has_its_own_vertical(station):
    names = ["HNE", "HNN", "HNZ", "EN1", "EN2", "EN3"]
    assert station(dict(zip(names, map(pga, [10, 11, 30, 10, 12, 30]), strict=True))).pga_g == 0.12


def test_a_mean_of_flagged_channels_does_not_stand_in_for_them(station):
    assert "pga_g" not in station({"HNE": pga(200, flag="T"), "HNN": pga(190, flag="T"), "ROTD50": pga(195)})


@pytest.mark.parametrize(
    ("name", "first"), [("rotd50_beside_dat.xml", 0.2), ("rotd50_alone_dat.xml", 0.18), ("rotd50_channel.csv", 0.18)]
)
def test_rotd50_serves_only_where_it_is_alone(name, first):
    sites, warned = read(LISTS / name)
    assert sites.pga_g[0] == first and ("mean of two components" in warned) == ("beside" not in name)


def test_a_list_in_an_unknown_unit_is_refused_for_that_and_stops_no_other():
    with pytest.raises(isomap.InputError, match="amplitudes are in the unknown unit 'furlongs'"):
        read(LISTS / "unknown_unit_dat.json")
    sites, warned = read([LISTS / "unknown_unit_dat.json", LISTS / "rotd50_beside_dat.xml"])
    assert sites.pga_g.count() == 4 and "furlongs" in warned


def test_a_few_stations_in_counts_are_named_and_change_nothing(write):
    absurd = ["S3", "S9", "S15"]
    without = "\n".join(line for line in IN_COUNTS.splitlines() if not any(f'"{code}"' in line for code in absurd))
    # This one's velocity alone looks possible.
    text = IN_COUNTS.replace("125673.42", "125.6").replace("113106.08", "113.1")
    sites, warned = read(write(text))
    assert re.findall(r"(S\d+) on line", warned) == absurd == list(sites.name[sites.remark == "impossible motion"])
    kept, sound = (recordings_of(each).reset_index(drop=True) for each in (sites, read(write(without))[0]))
    assert len(kept) == 21 and kept.equals(sound)


def test_a_list_mostly_in_counts_is_refused_and_stops_no_other(write):
    path = write(re.sub(r'value="(\d+)\.', r'value="\g<1>00.', IN_COUNTS))
    with pytest.raises(isomap.InputError, match="of its 24 instruments record more than any earthquake") as refusal:
        read(path)
    sites, warned = read([path, LISTS / "rotd50_beside_dat.xml"])
    assert sites.pga_g.count() == 4 and "of its 24 instruments" in warned and "heading" not in str(refusal.value)
