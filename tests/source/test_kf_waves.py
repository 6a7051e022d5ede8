"""KF with the whole of S or its horizontal part, and the calibrations that go with each."""

import json

import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.ingest.calibration import load_calibration
from isomap.source import kf
from tests.support import ROOT, lonlat, shared

HORIZONTAL = kf.calibration_for(None, "horizontal")


def aki_richards(strike, dip, rake, takeoff, azimuth):
    """The radiation of SV and SH: Aki and Richards 2002, equations 4.90 and 4.91."""
    d, r, i, a = np.radians(dip), np.radians(rake), takeoff, azimuth - np.radians(strike)
    sin, cos = np.sin, np.cos
    sv = sin(r) * cos(2 * d) * cos(2 * i) * sin(a) - cos(r) * cos(d) * cos(2 * i) * cos(a)
    sv += cos(r) * sin(d) * sin(2 * i) * sin(2 * a) / 2 - sin(r) * sin(2 * d) * sin(2 * i) * (1 + sin(a) ** 2) / 2
    sh = cos(r) * cos(d) * cos(i) * sin(a) + cos(r) * sin(d) * sin(i) * cos(2 * a)
    sh += sin(r) * cos(2 * d) * cos(i) * cos(a) - sin(r) * sin(2 * d) * sin(i) * sin(2 * a) / 2
    return sv, sh


@pytest.mark.parametrize("mechanism", [(0, 90, 0), (240, 31, -90), (125, 55, 40)])
def test_a_point_source_radiates_sh_and_sv_as_aki_and_richards_give_them(mechanism):
    points = np.random.default_rng(0).uniform(-60, 60, (50, 2))
    distance = np.hypot(np.hypot(*points.T), 12)
    takeoff = np.arccos(-12 / distance)
    sv, sh = aki_richards(*mechanism, takeoff, np.arctan2(*points.T))
    source = kf.LineSource(0, 0, 12, *mechanism, 0, 0, 0, 0)
    for waves, amplitude in (("whole", np.hypot(sh, sv)), ("horizontal", np.hypot(sh, sv * np.cos(takeoff)))):
        np.testing.assert_allclose(10 ** source.log_kf(points, waves=waves), amplitude / distance, rtol=1e-5)


def felt(calibration, magnitude):
    lon, lat = lonlat(*np.random.default_rng(0).uniform(-45, 45, (2, 80)))
    model = isomap.scenario(22, 39, 12, magnitude, 30, 50, -80, model="kf", calibration=calibration)
    return pd.DataFrame({"lon": lon, "lat": lat, "intensity": model.predict(lon, lat).intensity})


def test_a_calibration_keeps_its_waves_through_its_file(cli, write):
    rows = ["sites,lon,lat,depth,magnitude,strike,dip,rake"]
    for magnitude in (5.9, 6.3, 6.8):
        write(felt(HORIZONTAL, magnitude).to_csv(index=False), f"{magnitude}.csv")
        rows.append(f"{magnitude}.csv,22,39,12,{magnitude},30,50,-80")
    stored = write(cli("calibrate", write("\n".join(rows)), "--waves", "horizontal").out, "mine.json")
    calibration = load_calibration(str(stored))
    assert calibration.waves == "horizontal" and calibration == pytest.approx(kf.GREEK_CALIBRATION, abs=0.01)
    assert kf.calibration_for(calibration, None) is calibration


def test_a_stored_calibration_of_the_first_release_is_for_the_whole_of_s():
    path = ROOT / "tests/compatibility/releases/0.1.0/stored/calibration.json"
    calibration = load_calibration(str(path))
    assert calibration.waves == "whole" and calibration._asdict() == json.loads(path.read_text())["calibration"]
    with pytest.raises(isomap.InputError, match="fitted with --waves whole"):
        kf.calibration_for(calibration, "horizontal")


def test_the_inversion_fits_a_field_with_the_waves_that_made_it():
    sites = isomap.read_sites(felt(HORIZONTAL, 6.5))
    options = {"demes": 2, "bootstrap": 10, "rescale": False, "drop_outliers": False}
    right, wrong = (isomap.invert(sites, waves=waves, **options) for waves in ("horizontal", "whole"))
    assert right.demes[0].rms < wrong.demes[0].rms / 2 and right.calibration.waves == "horizontal"
    assert right.model.compare(sites)["rms"] == pytest.approx(right.source.rms, abs=0.05)


@pytest.mark.parametrize("waves", kf.WAVES)
def test_the_refitted_calibration_is_near_allen_s_equation_where_eq_1_is_far_below(waves):
    allen = felt(None, 6.4).assign(intensity=lambda t: isomap.scenario(22, 39, 12, 6.4).predict(t.lon, t.lat).intensity)
    refitted, first = (felt(kf.calibration_for(name, waves), 6.4).intensity for name in ("refitted", "pettenati2010"))
    assert abs((refitted - allen.intensity).mean()) < 0.7 < (allen.intensity - first).mean()


def test_the_shipped_calibrations_are_those_that_the_script_fits(capsys):
    from scripts.fit_kf import main

    main(shared("data"))
    printed = capsys.readouterr().out
    for waves, calibration in kf.CALIBRATIONS["refitted"].items():
        assert f"{waves} {list(calibration)}" in printed
