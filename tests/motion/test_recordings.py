import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.errors import collect_warnings
from isomap.geo.plane import LocalPlane, length
from tests.motion.recordings import ORIGIN, SCATTER, combined, errors, predict, recordings, rms
from tests.support import lonlat

GIVEN, WITHHELD = recordings(80), recordings(500, seed=1)


@pytest.fixture(scope="module")
def sound():
    return combined(GIVEN)


def nearest(count):
    return np.argsort(np.hypot(GIVEN.lon - ORIGIN.lon, GIVEN.lat - ORIGIN.lat).to_numpy())[:count]


def test_new_recordings_are_predicted_nearly_to_their_own_scatter_and_within_the_interval(sound):
    with collect_warnings() as warnings:
        error, score = errors(sound, WITHHELD)
    assert rms(error) < 1.25 * SCATTER and 0.85 < np.mean(abs(score) < 1.645) < 0.97
    assert warnings == []


def test_the_order_of_the_rows_changes_nothing(sound):
    np.testing.assert_array_equal(predict(combined(GIVEN[::-1]), WITHHELD)["pga"], predict(sound, WITHHELD)["pga"])


@pytest.mark.parametrize(("factor", "cause"), [(1e-4, "dead or clipped"), (100, "a spike or a wrong unit")])
def test_faulty_channels_are_named_and_change_nothing(factor, cause):
    faulty = nearest(4) if factor < 1 else nearest(80)[-4:]
    table = GIVEN.assign(name=[f"S{row}" for row in GIVEN.index])
    table.loc[faulty, "pga_g"] *= factor
    with pytest.warns(isomap.IsomapWarning, match=f"4 instruments .* S{faulty[0]} at .*{cause}: PGA"):
        model = isomap.fit(isomap.read_sites(table), origin=ORIGIN).motion
    np.testing.assert_allclose(predict(model, GIVEN)["pga"], predict(combined(GIVEN.drop(faulty)), GIVEN)["pga"])
    assert sorted(GIVEN.index.difference(model.withheld(False).index)) == sorted(faulty)


def test_channels_that_stop_at_one_value_are_named_as_clipped(sound):
    full_scale = np.sort(GIVEN.pga_g)[-8]
    with pytest.warns(isomap.IsomapWarning, match="clipped: PGA stops at the same value"):
        model = isomap.fit(isomap.read_sites(GIVEN.assign(pga_g=GIVEN.pga_g.clip(upper=full_scale))), origin=ORIGIN)
    assert predict(model.motion, GIVEN.iloc[nearest(1)])["pga"] > 1.5 * full_scale


def test_one_instrument_moves_the_map_only_part_of_the_way():
    here, far = (pd.DataFrame([lonlat(*place)], columns=["lon", "lat"]) for place in [(40, 0), (-40, 0)])
    weak, strong = (combined(here.assign(pga_g=pga)) for pga in (0.05, 0.2))
    at_it, away = (predict(strong, place)["pga"] / predict(weak, place)["pga"] for place in (here, far))
    assert 1.1 < away < at_it < 4


def test_a_measure_that_nobody_recorded_follows_those_that_were(sound):
    usual, tripled = (predict(combined(GIVEN[["lon", "lat"]].assign(pga_g=k * GIVEN.pga_g)), GIVEN) for k in (1, 3))
    assert 1.5 < np.median(tripled["pgv"] / usual["pgv"]) < 3
    assert np.median(usual["pgv_std"] / predict(sound, GIVEN)["pgv_std"]) > 1.1


def test_gaps_in_a_measure_and_in_vs30_are_borne():
    gappy = GIVEN.assign(pgv_cms=GIVEN.pgv_cms.where(GIVEN.index % 4 == 0), vs30=np.where(GIVEN.index % 2, 400, np.nan))
    assert rms(errors(combined(gappy), WITHHELD, "pgv")[0]) < 1.3 * np.hypot(SCATTER, 0.1)


@pytest.mark.parametrize("power", [0, -1.2])
def test_the_effect_of_the_ground_is_learnt_from_the_stations(power):
    vs30 = np.random.default_rng(2).choice([250, 400, 800], len(GIVEN))
    model = combined(GIVEN.assign(vs30=vs30, pgv_cms=GIVEN.pgv_cms * (vs30 / 400) ** power))
    soft, rock = (predict(model, WITHHELD, ground)["pgv"] for ground in (250, 800))
    assert np.log(np.median(soft / rock)) / np.log(250 / 800) == pytest.approx(power, abs=0.3)


def test_with_no_source_the_instruments_give_one():
    model = combined(GIVEN, origin=None)
    assert rms(errors(model, WITHHELD)[0]) < 1.3 * SCATTER
    source = model.parameters["source"]
    miss = length(LocalPlane(ORIGIN.lon, ORIGIN.lat).to_km(source["lon"], source["lat"]))
    assert source["estimated"] and miss < 3 * source["epicentre_std_km"] < 45


def test_a_whole_network_in_the_wrong_unit_is_warned_of():
    with pytest.warns(isomap.IsomapWarning, match=r"recorded PGA is \d+ times lower than expected of this source"):
        predict(combined(GIVEN.assign(pga_g=GIVEN.pga_g / 100)), GIVEN)


def test_a_dense_network_with_two_instruments_at_one_place():
    table = recordings(1050, seed=3).drop(columns="pgv_cms")
    table.loc[1, ["lon", "lat"]] = table.loc[0, ["lon", "lat"]]
    error, score = errors(combined(table), WITHHELD[:200])
    assert rms(error) < 1.12 * SCATTER and 0.85 < np.mean(abs(score) < 1.645) < 0.96
