"""What `locate -o` writes, and where it refuses to."""

import json

import geopandas as gpd
import numpy as np
import pytest

import isomap
from tests.support import EXAMPLE, contents, synthetic_rows, table_km


@pytest.fixture(scope="module")
def two_earthquakes():
    return table_km(np.vstack([synthetic_rows(90), synthetic_rows(60, seed=1) + np.array([900, 0, -0.5])]))


def test_the_rows_of_a_second_earthquake_are_not_written_as_used(cli, two_earthquakes, tmp_path):
    two_earthquakes.to_csv(tmp_path / "two.csv", index=False)
    assert "two earthquakes" in cli("locate", tmp_path / "two.csv", "--no-pictures", "-o", tmp_path / "out").err
    is_used = gpd.read_file(tmp_path / "out/sites.geojson").status == "used"
    assert sorted([is_used[:90].mean(), is_used[90:].mean()]) == [0, 1]


def test_the_combined_model_says_that_it_takes_one(two_earthquakes):
    with pytest.warns(isomap.IsomapWarning, match="two earthquakes"):
        isomap.fit(isomap.read_sites(two_earthquakes), "kriging", ground_motion="combined").predict_motion(22, 39)


def test_a_folder_of_a_newer_format_is_left_alone(cli, tmp_path):
    words = ["locate", EXAMPLE, "--model", "allen2012", "--no-pictures", "-o", tmp_path]
    cli(*words)
    record = json.loads((tmp_path / "run.json").read_bytes())
    (tmp_path / "run.json").write_text(json.dumps(record | {"format_version": 99}), "utf-8")
    before, run = contents(tmp_path), cli(*words)
    assert run.status == 2 and "newer isomap" in run.err and contents(tmp_path) == before
