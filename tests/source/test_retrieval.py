import json
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.geo.plane import GEOD
from isomap.source.kf import GREEK_CALIBRATION
from tests.support import lonlat, sites_km


def felt(model, count=300, scatter=0.3, seed=0, west=-65):
    rng = np.random.default_rng(seed)
    lon, lat = lonlat(rng.uniform(west, 65, count), rng.uniform(-65, 65, count))
    intensity = model.predict(lon, lat).intensity + rng.normal(0, scatter, count)
    return isomap.read_sites(pd.DataFrame({"lon": lon, "lat": lat, "intensity": intensity.clip(1, 12)}))


def km_from_truth(found):
    return GEOD.inv(found.lon, found.lat, 22, 39)[2] / 1000


@pytest.mark.parametrize("model", ["allen2012", "atkinson2014", "bakun-wentworth1997", "papazachos1997"])
@pytest.mark.parametrize("west", [-65, 10], ids=["inland", "offshore"])
def test_a_source_is_located_from_its_own_model(model, west):
    found = isomap.locate(felt(isomap.scenario(22, 39, 10, 6.3, model=model), scatter=0.1, west=west), model)
    assert km_from_truth(found) < 4
    assert found.magnitude == pytest.approx(6.3, abs=0.08)
    assert found.magnitude_interval[0] < found.magnitude < found.magnitude_interval[1]


def test_boxer_finds_the_strike_of_a_long_fault():
    found = isomap.locate(felt(isomap.scenario(22, 39, 6, 7.2, 125, 90, 0), count=600, scatter=0.1))
    assert found.strike == pytest.approx(125, abs=10) and found.strike_p_value < 0.05


@pytest.mark.parametrize(
    ("inverted", "reference", "angle"),
    [
        ((77, 87, -73), (240, 31, -90), 34.3),
        ((230, 66, -86), (240, 31, -90), 37.3),
        ((289, 45, -89), (265, 40, -83), 29.1),
        ((357, 72, -87), (6, 40, -100), 37.4),
        ((252, 76, -57), (246, 42, -99), 51.4),
        ((0, 90, 0), (90, 90, 180), 0),
        ((0, 90, 0), (30, 90, 0), 30),
    ],
)
def test_kagan_angles_of_pettenati_s_table_1_and_of_plain_rotations(inverted, reference, angle):
    assert isomap.kagan_angle(inverted, reference, either_slip=True) == pytest.approx(angle, abs=0.06)


def test_reversed_slip_is_a_right_angle_unless_allowed():
    assert isomap.kagan_angle((10, 50, -90), (10, 50, 90)) == pytest.approx(90)
    assert isomap.kagan_angle((10, 50, -90), (10, 50, 90), either_slip=True) == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize("mechanism", [(240, 45, -80), (20, 80, 170), (125, 35, 100)])
def test_a_noisy_synthetic_source_is_recovered(mechanism):
    source = isomap.scenario(22, 39, 12, 6.5, *mechanism, model="kf", share_ahead=0.7)
    result = isomap.invert(felt(source, scatter=0.4), bootstrap=20)
    assert isomap.kagan_angle(result.source.mechanism, mechanism, either_slip=True) < 15
    assert km_from_truth(result.source) < 6 and result.source.magnitude == pytest.approx(6.5, abs=0.2)
    assert result.resolved and not result.rescaled
    assert len(result.demes) == 4 and all(a.mechanism != b.mechanism for a, b in combinations(result.demes, 2))


def test_a_round_field_is_said_to_show_no_mechanism_and_the_folder_is_complete(cli, write, tmp_path):
    sites = felt(isomap.scenario(22, 39, 10, 6.3), count=150)
    path = write(sites[["lon", "lat", "intensity"]].to_csv(index=False))
    run = cli("invert", path, "-o", tmp_path / "out", "--bootstrap", 12, "--reference", 0, 45, -90, "--resolution", 3)
    assert run.status == 0 and "not resolved" in run.err
    source = json.loads((tmp_path / "out" / "source.json").read_text())
    assert not source["mechanism_resolved"] and source["alternative_rake"] == source["rake"] + 180
    assert {"lon", "lat", "magnitude", "depth_km", "strike", "dip", "kagan_angle", "demes"} <= set(source)
    residuals = pd.read_csv(tmp_path / "out" / "residuals.csv").residual
    assert np.sqrt((residuals**2).mean()) == pytest.approx(source["rms"], abs=0.03)
    assert {"fault.geojson", "inversion.png", "intensity.tif"} <= {file.name for file in (tmp_path / "out").iterdir()}


def test_the_inversion_follows_its_seed():
    sites = felt(isomap.scenario(22, 39, 10, 6.3), count=40)
    first, again = (isomap.invert(sites, demes=1, bootstrap=10, seed=3).source for _ in range(2))
    assert first == again


def test_the_calibration_is_recovered_from_known_sources(cli, write):
    rows = ["sites,lon,lat,depth,magnitude,strike,dip,rake"]
    for magnitude in (5.9, 6.3, 6.8):
        sites = felt(isomap.scenario(22, 39, 12, magnitude, 30, 50, -90, model="kf"), scatter=0)
        write(sites[["lon", "lat", "intensity"]].to_csv(index=False), f"{magnitude}.csv")
        rows.append(f"{magnitude}.csv,22,39,12,{magnitude},30,50,-90")
    fitted = json.loads(cli("calibrate", write("\n".join(rows))).out)["calibration"]
    assert fitted == pytest.approx(GREEK_CALIBRATION._asdict(), abs=0.01)


@pytest.mark.parametrize("retrieve", [isomap.locate, isomap.invert])
def test_too_few_sites_are_refused(retrieve):
    with pytest.raises(isomap.InputError, match="too few sites"):
        retrieve(sites_km([(0, 0, 7), (10, 0, 6), (0, 10, 5), (9, 9, 5)]))


def test_the_location_owes_nothing_to_the_bootstrap():
    sites = felt(isomap.scenario(22, 39, 10, 6.3), count=25, scatter=0.8, west=40)
    first, second = (isomap.locate(sites, bootstrap=count, seed=count) for count in (10, 300))
    assert (first.lon, first.lat, first.magnitude) == pytest.approx((second.lon, second.lat, second.magnitude))
