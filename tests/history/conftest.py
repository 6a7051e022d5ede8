"""A small synthetic archive: three earthquakes along a line from west to east."""

import shutil

import numpy as np
import pandas as pd
import pytest

import isomap
from tests.support import lonlat, table_km

PLAIN = {"pictures": False, "towns": False, "resolution": 4}
TOWN = lonlat(10, 0)


def observed_map(time="1612-05-26T07:00:00Z", **settings):
    """Of VIII at the middle, with a VII at TOWN, a "not felt" far to the north and a "felt" to the south."""
    x, y = np.random.default_rng(1).uniform(-60, 60, (2, 30))
    far = np.hypot(x - 10, y) > 8
    rows = np.column_stack([x, y, np.round(11 - 3 * np.log10(np.hypot(np.hypot(x, y), 10)))])[far]
    sites = table_km([*rows, (10, 0, 7), (0, 400, 1), (0, -40, 1)]).astype({"intensity": object})
    sites.iloc[-2:, 2] = "not felt", "felt"
    sites["name"] = pd.Series({len(sites) - 3: "=Town"})
    source = isomap.Origin(22, 39, name="Middle", time=time)
    return isomap.make_map(sites, **{"source": source, "method": "kriging"} | PLAIN | settings)


def scenario_map(x_km, magnitude, time=None, **settings):
    source = isomap.Origin(*lonlat(x_km, 0), 10, magnitude, name=f"At {x_km}", time=time)
    return isomap.make_scenario(source=source, **PLAIN | settings)


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    home = tmp_path_factory.mktemp("archive")
    observed_map().save(home / "middle")
    scenario_map(-80, 6.9, "1303", crs="EPSG:2100").save(home / "west")
    scenario_map(70, 6.0, "1867-02").save(home / "east")
    return home


@pytest.fixture
def maps(archive, tmp_path):
    return shutil.copytree(archive, tmp_path / "maps")
