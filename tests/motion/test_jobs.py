import dataclasses
import json
import pickle

import numpy as np
import pandas as pd
import pytest
import rasterio
from pyproj import Transformer

import isomap
from isomap.export.pictures.charts import recording_charts
from tests.motion.recordings import ORIGIN, SCATTER, recordings, rms
from tests.support import CASES, synthetic_rows, table_km

REPORTS, STATIONS = table_km(synthetic_rows(130)), recordings(40)
STATIONS.loc[7, "pga_g"] /= 1000
SCENARIO = {"lon": 22, "lat": 39, "depth": 8, "magnitude": 6, "resolution": 8, "towns": False}


@pytest.fixture(scope="module")
def result():
    return isomap.make_map([REPORTS, STATIONS], source=ORIGIN, resolution=3, spectral=True, towns=False)


def test_the_rasters_are_what_the_model_predicts_and_say_how_they_were_made(result):
    found = result.model.predict_motion(
        result.field.lon.to_numpy(), result.field.lat.to_numpy()[:, None], spectral=True
    )
    for name in ("pga", "pgv_std", "sa30"):
        np.testing.assert_allclose(result.field[name], np.where(result.field.intensity > 0, found[name], np.nan), 5e-3)
    assert result.field.pga.relation == "combined model (Kotha 2020, intensities, 39 instruments)"
    assert "Kotha" in result.field.sa10.references and result.field.pga.ground_motion == "combined"


def test_the_stations_rows_hold_their_withheld_predictions_and_their_faults(result):
    stations = result.sites[result.sites.status == "instrument"].reset_index(drop=True)
    np.testing.assert_allclose(stations.pga_residual, np.log10(stations.pga_g / stations.pga_predicted), atol=1e-3)
    assert 0.8 * SCATTER < rms(stations.pga_residual.drop(7)) < 1.5 * SCATTER
    assert stations.slip[7].startswith("dead or clipped") and (stations.slip.drop(7).fillna("") == "").all()
    assert result.sites.pga_predicted.count() == len(STATIONS) and "sa10_predicted" not in result.sites


def test_the_report_charts_each_recorded_measure(result):
    charts = {chart.title: chart for chart in recording_charts(result)}
    sound, faulty, _ = charts["Recorded PGA against distance"].series
    assert (len(charts), len(sound.x), list(faulty.y)) == (4, 39, [STATIONS.pga_g[7]])


def test_a_model_keeps_its_motion_when_pickled(result):
    twin = pickle.loads(pickle.dumps(result.model))
    assert twin.predict_motion(22, 39) == result.model.predict_motion(22, 39)


def test_predict_motion_keeps_the_shape_and_the_gaps_of_its_input(result):
    found = result.model.predict_motion([[22, np.nan]], [[39], [39.1]], vs30=[[300], [np.nan]])
    assert np.isnan(found["pgv_std"]).tolist() == [[False, True]] * 2
    assert result.model.predict_motion([], [])["pga"].shape == (0,)
    for vs30, message in ((0.4, "in m/s"), ([300] * 3, "shapes agree")):
        with pytest.raises(isomap.InputError, match=message):
            result.model.predict_motion([22, 22.1], 39, vs30)


@pytest.mark.parametrize(
    ("tables", "options", "expected"),
    [
        ([REPORTS], {}, "table"),
        ([REPORTS], {"origin": ORIGIN}, "combined"),
        ([REPORTS], {"origin": ORIGIN, "relation": "wald1999"}, "table"),
        ([REPORTS, STATIONS], {"method": "kriging"}, "table"),
        ([REPORTS], {"method": "kriging", "ground_motion": "combined"}, "combined"),
    ],
)
def test_which_model_is_used(tables, options, expected):
    model = isomap.fit(isomap.read_sites(tables), **options)
    assert model.motion.parameters["model"] == expected
    converted = isomap.to_ground_motion(model.predict(22.2, 39).intensity, relation=options.get("relation"))["pga"]
    assert (model.predict_motion(22.2, 39)["pga"] == pytest.approx(converted)) == (expected == "table")


@pytest.mark.parametrize(
    ("options", "expected"),
    [({}, "combined"), ({"ground_motion": "table"}, "table"), ({"model": "atkinson2014-east"}, "table")],
)
def test_which_model_a_scenario_uses(options, expected):
    assert isomap.make_scenario(**SCENARIO, **options).field.pga.ground_motion == expected


def vs30_raster(path, values):
    """In UTM, with its columns either side of the epicentre."""
    x, y = Transformer.from_crs(4326, 32634, always_xy=True).transform(22, 39)
    cells = rasterio.Affine(40e3, 0, x - 40e3, 0, -80e3, y + 40e3)
    with rasterio.open(path, "w", "GTiff", len(values), 1, 1, "EPSG:32634", cells, "float32") as raster:
        raster.write(np.array([[values]], dtype="float32"))
    return path


def test_a_raster_of_vs30_in_another_crs_and_with_gaps(tmp_path):
    mapped = isomap.make_scenario(**SCENARIO, vs30=vs30_raster(tmp_path / "vs30.tif", [200, 900, 0])).field
    for lon, vs30 in ((21.8, 200), (22.2, 900), (22.7, 450), (21, 450)):
        here, uniform = (
            field.sel(lon=lon, lat=39, method="nearest")
            for field in (mapped, isomap.make_scenario(**SCENARIO, vs30=vs30).field)
        )
        assert here.vs30 == vs30 and here.pgv == pytest.approx(float(uniform.pgv))
    soft, rock = mapped.pgv.sel(lon=[21.8, 22.2], lat=39, method="nearest")
    assert soft > 1.5 * rock


def test_a_vs30_that_cannot_serve_is_refused_or_named(tmp_path):
    for vs30 in (0.76, "nan", vs30_raster(tmp_path / "km.tif", [0.2, 0.9])):
        with pytest.raises(isomap.InputError, match="in m/s"):
            isomap.make_scenario(**SCENARIO, vs30=vs30)
    with pytest.raises(isomap.InputError, match="no Vs30 anywhere near"):
        isomap.make_scenario(**SCENARIO | {"lon": 10}, vs30=vs30_raster(tmp_path / "far.tif", [300, 400]))
    with pytest.warns(isomap.IsomapWarning, match="--vs30 is not used"):
        isomap.make_scenario(**SCENARIO, vs30=300, relation="wald1999")


def test_validate_scores_recordings_and_takes_a_source(cli, write):
    path = write(recordings(30).to_csv(index=False))
    finished = cli("validate", path, "--epicentre", ORIGIN.lon, ORIGIN.lat, "--magnitude", 6.3, "--folds", 2, "--json")
    scores = pd.DataFrame(json.loads(finished.out)).set_index(["protocol", "measure"])
    assert len(scores) == 4 and (scores.sites == 30).all()
    assert 0.8 * SCATTER < scores.rmse["random", "pga"] < 2 * SCATTER


def test_a_copy_of_a_model_keeps_its_motion_and_says_the_same_before_any_prediction():
    sites = isomap.read_sites(CASES / "motions/right_units.csv")
    model = dataclasses.replace(isomap.fit(sites), citation="another")
    said = model.motion.parameters
    model.predict_motion(22, 39.5)
    assert said["model"] == "combined" and "pga" in said and model.motion.parameters == said


def test_the_summary_gives_the_epicentre_that_the_map_rests_on(tmp_path):
    recorded = isomap.make_map(CASES / "motions/right_units.csv", resolution=10, pictures=False).save(tmp_path / "a")
    assert recorded["summary"]["lon"] == pytest.approx(recorded["ground_motion"]["source"]["lon"], abs=1e-5)
    reported = isomap.make_map(CASES / "results/magnitude_6.4.csv", resolution=10, pictures=False).save(tmp_path / "b")
    assert reported["summary"]["lon"] == pytest.approx(reported["parameters"]["centre_lon"], abs=1e-5)
