import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import isomap
from tests.impact.rasters import population, saved
from tests.support import synthetic_rows, table_km

LEFKADA = {"lon": 20.6, "lat": 38.8, "depth": 8, "magnitude": 6.0, "resolution": 5}
SHAPES = [shapely.Point(20.7, 38.83), shapely.LineString([(20.6, 38.7), (21, 39)]), shapely.box(0, 0, 1, 1), None]
ASSETS = gpd.GeoDataFrame({"name": ["<b>Clinic", "=Pipe", "Far", "Nowhere"]}, geometry=SHAPES, crs=4326)


@pytest.fixture
def people(tmp_path):
    return saved(population(np.full((30, 40), 10), 20.4, 39, 0.01), tmp_path / "people.tif")


def test_a_scenario_s_folder_and_report(people, tmp_path):
    result = isomap.make_scenario(**LEFKADA, population=people, assets=ASSETS, probability=6, format="gpkg,shakemap")
    record, folder = result.save(tmp_path / "out"), tmp_path / "out"
    exposure = pd.read_csv(folder / "exposure.csv")
    assert exposure.population.tolist() == result.exposure.population.tolist() and exposure.population.sum() == 12_000
    assert [row["population"] for row in record["exposure"]["rows"]] == exposure.population.tolist()
    features = json.loads((folder / "assets.geojson").read_text())["features"]
    assert [each["properties"]["name"] for each in features] == ASSETS.name.tolist()
    assert [each["properties"]["probability_6"] is None for each in features] == [False, False, True, True]
    assert features[1]["properties"]["pga_max"] == result.assets.pga_max[1] > result.assets.pga[1]
    assert pd.read_csv(folder / "assets.csv").name[1] == "'=Pipe"
    report = (folder / "report.html").read_text()
    assert f"{exposure.population.max():,}" in report and "&lt;b&gt;Clinic" in report
    assert (folder / "uncertainty.xml").exists()


def test_with_no_raster_there_is_no_total():
    result = isomap.make_scenario(**LEFKADA)
    assert (result.exposure, result.assets) == (None, None)


def test_a_map_with_nobody_and_nothing_on_it_says_so(tmp_path):
    empty = saved(population(np.zeros((3, 3)), 20.4, 39, 0.1), tmp_path / "empty.tif")
    notes = [table.note for table in isomap.make_scenario(**LEFKADA, population=empty, assets=ASSETS[2:]).tables]
    assert "nobody on the map" in notes[0] and "0 of 2 assets" in notes[1]


def test_a_mask_of_land_loses_nobody_but_one_s_own_polygon_counts_only_inside(people):
    def total(mask):
        return isomap.make_scenario(
            **LEFKADA | {"resolution": 1.5}, bounds=(20.3, 38.6, 20.9, 39.1), population=people, mask=mask
        ).exposure.population.sum()

    assert total("land") == 12_000
    assert total(shapely.box(20.6, 38, 22, 40)) == pytest.approx(6000, abs=600)


def test_an_observed_map_takes_them_too(tmp_path):
    people = saved(population(np.ones((5, 5)), 22, 39, 0.02), tmp_path / "people.tif")
    places = pd.DataFrame({"lon": [22.1], "lat": [39.0]})
    result = isomap.make_map(
        table_km(synthetic_rows(30)), method="kriging", resolution=4, population=people, assets=places
    )
    assert result.exposure.population.sum() == 25
    assert result.assets.intensity[0] == pytest.approx(result.model.predict(22.1, 39).intensity, abs=0.05)


@pytest.mark.parametrize("setting", ["population", "assets"])
def test_a_bad_file_is_refused_before_the_work(write, monkeypatch, setting):
    monkeypatch.delattr("isomap.job.kinds.mapping.fit_intensity")
    with pytest.raises(isomap.InputError, match=r"bad\.txt"):
        isomap.make_map(table_km(synthetic_rows(30)), **{setting: write("nothing of use", "bad.txt")})


def test_a_pipeline_runs_again_when_its_raster_changes(people, write):
    source = "\n".join(f"{name} = {value}" for name, value in (LEFKADA | {"resolution": 20}).items())
    job = f'[[scenario]]\nname = "a"\npopulation = "people.tif"\npictures = false\n{source}\n'
    path = write(f'format_version = 1\noutput = "maps"\n{job}', "p.toml")
    assert isomap.run_pipeline(path, workers=1)["counts"] == {"done": 1}
    assert pd.read_csv(path.parent / "maps/a/exposure.csv").population.sum() == 12_000
    assert isomap.run_pipeline(path, dry_run=True)["counts"] == {"up to date": 1}
    saved(population(np.full((30, 40), 20), 20.4, 39, 0.01), people)
    assert isomap.run_pipeline(path, dry_run=True)["counts"] == {"would run": 1}
