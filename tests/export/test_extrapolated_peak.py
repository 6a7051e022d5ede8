"""A peak that no site has seen is told apart from what the sites support."""

import json

import pandas as pd
import pytest

import isomap
from tests.support import CASES

RESULTS = CASES / "results"


@pytest.fixture(scope="module")
def offshore(tmp_path_factory):
    folder = tmp_path_factory.mktemp("offshore")
    sites = pd.read_csv(RESULTS / "offshore_great.csv").query("intensity <= 7")
    result = isomap.make_map(sites, source=RESULTS / "offshore_great_event.xml", resolution=10, pictures=False)
    result.save(folder)
    return result, json.loads((folder / "run.json").read_bytes())


def test_the_summary_tells_the_two_apart_and_names_every_extrapolated_degree(offshore):
    result, record = offshore
    summary, highest = record["summary"], result.sites.intensity.max()
    assert summary["max_supported"] == highest < summary["max_intensity"]
    above = [label for label, degree in result.zones[["label", "intensity"]].to_numpy() if degree > highest + 0.5]
    assert above and summary["extrapolated_degrees"] == ", ".join(above)
    assert all(label in " ".join(record["warnings"]) for label in above)


def test_the_map_holds_an_epicentre_far_from_the_sites():
    field = isomap.make_map(RESULTS / "three_far_sites.csv", epicentre=(22, 39.5), magnitude=6.4, resolution=5).field
    assert field.lon.min() < 22 < field.lon.max() and field.lat.min() < 39.5 < field.lat.max()
    assert field.intensity.max() > 6.5
