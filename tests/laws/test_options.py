"""Every option of a map reaches the outputs that it should, and leaves the others alone."""

import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.job.settings import MapSettings, ReadSettings
from tests.laws.model_draws import degrees, draw, recordings
from tests.support import CASES, contents

INTENSITY = {"intensity.tif", "intensity_std.tif", "isoseismals.geojson", "field.nc"}
MOTION = {"pga.tif", "pgv.tif", "field.nc"}
FIELDS = INTENSITY | MOTION
TABLE = {"method": "kriging", "ground_motion": "table"}
COMBINED = TABLE | {"ground_motion": "combined"}
LINEAR, POWER = TABLE | {"nugget": 0.2}, TABLE | {"variogram": "power"}
SPHERICAL = TABLE | {"variogram": "spherical"}
STRETCHED = TABLE | {"anisotropy_ratio": 2}
DRAWN = TABLE | {"pictures": True}

# For each option: a value, the other options under which it acts, and the files that it must change or add.
# Of the FIELDS, it may change no others but field.nc, which records the settings.
EFFECTS = {
    "aggregate": (30, TABLE, FIELDS | {"sites.csv"}),
    "resolution": (15, TABLE, FIELDS),
    "bounds": ((21.5, 38.5, 22.5, 39.5), TABLE, FIELDS),
    "crs": ("EPSG:2100", TABLE, FIELDS),
    "mask": ("land", TABLE, FIELDS),
    "min_area": (5000, TABLE, {"isoseismals.geojson"}),
    "probability": ([6], TABLE, {"probability_6.tif", "field.nc"}),
    "ground_motion": ("table", COMBINED, MOTION),
    "motion_model": ("bc-hydro", COMBINED | {"setting": "slab"}, MOTION),
    "contours": (True, TABLE, {"pga_contours.geojson", "pgv_contours.qml", "map.qgz"}),
    "lean": (True, TABLE, {"run.json"}),
    "vs30": ("250", COMBINED, MOTION),
    "elevation": (CASES / "rasters/synthetic_hills.tif", COMBINED, MOTION | {"vs30.tif", "relief.tif", "map.qgz"}),
    "spectral": (True, COMBINED, {"sa03.tif", "field.nc"}),
    "relation": ("wald1999", TABLE, MOTION),
    "equivalence": ("musson2010", {}, FIELDS),
    "arias": (True, TABLE, {"arias.tif", "field.nc"}),
    "soil": ("soft", TABLE | {"arias": True}, {"arias.tif", "field.nc"}),
    "population": (CASES / "rasters/density.tif", TABLE, {"exposure.csv"}),
    "assets": (CASES / "results/three_far_sites.csv", TABLE, {"assets.geojson"}),
    "format": (["gpkg", "shakemap"], TABLE, {"map.gpkg", "grid.xml"}),
    "pictures": (True, TABLE, {"map.png", "report.html"}),
    "palette": ("colour-blind", DRAWN, {"map.png", "report.html", "isoseismals.qml", "intensity.qml", "map.qgz"}),
    "towns": (True, DRAWN, {"map.png", "report.html", "towns.geojson", "map.qgz"}),
    "borders": (False, TABLE | {"bounds": (20, 38, 23, 41)}, {"map.qgz"}),
    "title": ("Another", DRAWN, {"map.png", "report.html", "map.qgz"}),
    "method": ("trend-kriging", TABLE, FIELDS),
    "variogram": ("gaussian", TABLE, FIELDS),
    "nugget": (0.7, TABLE, FIELDS),
    "slope": (0.001, LINEAR, FIELDS),
    "exponent": (1.9, POWER | {"slope": 0.01, "nugget": 0.1}, FIELDS),
    "partial_sill": (0.3, SPHERICAL, FIELDS),
    "range_km": (40, SPHERICAL, FIELDS),
    "anisotropy_ratio": (2, TABLE, FIELDS),
    "anisotropy_azimuth": (60, STRETCHED, FIELDS),
    "epicentre": ((22.2, 39.1), {}, FIELDS | {"epicentre.geojson"}),
    "magnitude": (5.6, {}, FIELDS),
    "depth": (18, {}, FIELDS),
    "model": ("papazachos1997", {}, FIELDS),
    "survey": ("damage", {}, FIELDS),
    "setting": ("slab", {}, FIELDS),
    "without": (["instruments"], {}, FIELDS),
    "to_scale": ("mmi", TABLE, FIELDS | {"sites.csv"}),
}
# These choose or select among the inputs, and are tested with their readers.
ABOUT_INPUTS = {*ReadSettings.model_fields, "sites", "source", "assets_layer", "assets_crs", "drop_outliers"}


def test_every_option_is_accounted_for():
    assert set(EFFECTS) | ABOUT_INPUTS == set(MapSettings.model_fields)


@pytest.fixture(scope="module")
def files_of(tmp_path_factory):
    table = draw(8, 18).table
    sites = tmp_path_factory.mktemp("inputs") / "sites.csv"
    pd.concat([degrees(table[:14]), recordings(table[14:], np.random.default_rng(0))]).to_csv(sites, index=False)
    usual = {"scale": "mcs", "epicentre": (22, 39), "magnitude": 6, "resolution": 10, "pictures": False, "towns": False}
    made = {}

    def make(options):
        if (key := repr(options)) not in made:
            folder = tmp_path_factory.mktemp("map")
            isomap.make_map(sites, **usual | options).save(folder)
            made[key] = contents(folder)
        return made[key]

    return make


@pytest.mark.parametrize("option", EFFECTS)
def test_it_changes_what_it_should(files_of, option):
    value, others, expected = EFFECTS[option]
    changed = {name for name, _ in files_of(others | {option: value}).items() - files_of(others).items()}
    assert expected - changed == set()
    assert (changed - expected) & FIELDS <= {"field.nc"}
