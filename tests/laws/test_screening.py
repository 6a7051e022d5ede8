"""What is screened out is out of every product, and is screened once."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import isomap
from isomap.intensity import screening
from isomap.job import fitting
from tests.laws.model_draws import degrees, draw, recordings
from tests.support import shared


def spoilt(seed, reports, instruments):
    """A table with a slip, a stray "not felt", a dead sensor and a spike; its source; and those rows."""
    table, origin, rng = draw(seed, reports + instruments, magnitude=6.6)
    table = table.iloc[np.argsort(-table.field)].reset_index(drop=True)
    is_report = np.isin(table.index, np.linspace(0, len(table) - 1, reports).astype(int))
    reported, recorded = degrees(table[is_report]).astype({"intensity": object}), recordings(table[~is_report], rng)
    wrong = []
    if reports:
        wrong += [reported.index[-1], reported.index[0]]
        reported.loc[wrong, "intensity"] = [12, "NF"]
    if instruments:
        wrong += [recorded.index[0], recorded.index[-1]]
        recorded.loc[wrong[-2], ["pga_g", "pgv_cms"]] *= np.array([1e-3, 0.2])
        recorded.loc[wrong[-1], "pgv_cms"] *= 300
    return pd.concat([reported, recorded]).sort_index(), origin, sorted(wrong)


@pytest.mark.parametrize(
    ("seed", "reports", "instruments", "has_source", "options"),
    [
        (0, 40, 0, True, {}),
        (1, 30, 0, False, {"ground_motion": "combined"}),
        (2, 0, 25, True, {}),
        (3, 0, 30, False, {"method": "kriging"}),
        (4, 40, 20, False, {}),
        (5, 60, 30, True, {"ground_motion": "table"}),
    ],
)
def test_the_map_is_that_of_the_table_without_those_rows(seed, reports, instruments, has_source, options):
    table, origin, wrong = spoilt(seed, reports, instruments)
    options = options | {"resolution": 12, "towns": False} | ({"source": origin} if has_source else {})
    with_them, without = (isomap.make_map(rows, **options) for rows in (table, table.drop(wrong)))
    assert list(np.flatnonzero(with_them.sites.evidence == "")) == wrong
    assert (without.sites.evidence != "").all()
    xr.testing.assert_identical(with_them.field, without.field)
    assert with_them.zones.equals(without.zones)
    assert with_them._record["summary"] | {"sites_used": 0} == without._record["summary"] | {"sites_used": 0}


def test_a_map_screens_once_although_it_locates_its_source_and_fits_twice(monkeypatch):
    calls = []
    for module, name in ((screening, "_explained"), (fitting, "faulty_instruments")):
        search = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given, search=search: calls.append(search) or search(*given))
    result = isomap.make_map(spoilt(4, 40, 20)[0], resolution=20, towns=False, spectral=True)
    assert result.model.motion.parameters["source"]["estimated"] and len(calls) == len(set(calls)) == 2


def test_napa_s_dead_instruments_do_not_dent_its_intensity():
    folder = shared("data", "recorded", "napa2014")
    sites = isomap.read_sites([folder / "sites.csv", folder / "stations.csv"])
    model = isomap.fit(sites, origin=isomap.read_origin(folder / "event.xml"))
    assert model.predict(-122.4015, 38.3010).intensity > 6.5
