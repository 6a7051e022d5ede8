"""Very many reports, and reports from people's homes."""

import json
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

import isomap
from isomap.intensity import evidence
from isomap.sites.pooling import pooled, robust_means
from tests.support import lonlat, table_km, true_intensity


def crowd(count, towns=40, seed=0):
    rng = np.random.default_rng(seed)
    x, y = (rng.uniform(-80, 80, (towns, 2))[rng.integers(towns, size=count)] + rng.normal(0, 1, (count, 2))).T
    return table_km(np.column_stack([x, y, (true_intensity(x, y) + rng.normal(0, 0.8, count)).round()])), x, y


def test_a_cell_s_intensity_resists_a_wild_report_and_lies_between_degrees():
    means = robust_means(np.array([4, 4, 5, 5, 5, 4, 4, 4, 4, 12.0]), np.repeat([0, 1], 5))
    assert means[0] == pytest.approx(4.6) and 4 < means[1] < 4.4


def test_gathering_a_crowd_changes_its_field_little_and_keeps_its_error_bar(monkeypatch):
    monkeypatch.setattr(evidence, "MOST_SINGLE_REPORTS", 200)
    is_inside = []
    for seed in range(4):
        table, x, y = crowd(4000, seed=seed)
        model = isomap.fit(isomap.read_sites(table[:2500]))
        assert len(model.posterior.data) <= 200 + len(model.posterior.weighed) < 1000 and len(model.withheld()) == 2500
        new = model.predict(*lonlat(x[2500:], y[2500:]))
        assert np.sqrt(np.mean((new.intensity - true_intensity(x, y)[2500:]) ** 2)) < 0.13
        is_inside.append(abs(new.intensity - table.intensity[2500:]) < 1.645 * new.site_std)
    assert np.mean(is_inside) == pytest.approx(0.9, abs=0.04)


@pytest.mark.parametrize(("lon", "lat"), [(22, 39), (180, -17), (10, 89.9)])
def test_cells_have_their_size_anywhere_and_count_every_row(lon, lat):
    rng = np.random.default_rng(0)
    lons, lats, _ = Geod(ellps="WGS84").fwd(
        np.full(900, lon), np.full(900, lat), rng.uniform(0, 360, 900), rng.uniform(0, 30e3, 900)
    )
    intensity = rng.choice(["4", "5", "NF", "F", "?!"], 900, p=[0.4, 0.4, 0.1, 0.098, 0.002])
    sites = isomap.read_sites(pd.DataFrame({"lon": lons, "lat": lats, "intensity": intensity}))
    cells = pooled(sites, 10)
    assert cells.groupby("status").reports.sum().to_dict() == sites.status.value_counts().to_dict()
    assert 28 <= (cells.status == "used").sum() <= 48
    assert (cells.at_most[cells.status == "not felt"] == 1).all()


def test_no_output_holds_anyone_s_place_or_answers(cli, tmp_path):
    table = crowd(400, towns=12)[0].round(6).astype({"intensity": object})
    table = table.assign(name=[f"Person{n}x" for n in range(400)], street=[f"Street{n}x" for n in range(400)])
    table.loc[0, ["lon", "lat"]] = table.lat[0], table.lon[0]
    table.loc[1, "intensity"] = "Street1x was shaken"
    table.loc[2, ["lon", "lat"]] = 22.987654, 39.876543
    table.to_csv(tmp_path / "reports.csv", index=False)
    options = ("--aggregate", 5, "--resolution", 5, "--method", "kriging", "--format", "kml,gpkg,shp,svg")
    run = cli("map", tmp_path / "reports.csv", "-o", tmp_path / "out", *options)
    assert run.status == 0 and "400 reports in" in run.err and "bad rows" in run.err
    files = [path.read_bytes() for path in (tmp_path / "out").iterdir()]
    everything = b"".join([*files, zipfile.ZipFile(tmp_path / "out/map.qgz").read("map.qgs")]).decode("latin-1")
    assert not re.search(r"Person\d|Street\d|\bstreet\b", everything)
    assert [place for place in (f"{lon:.6f}" for lon in table.lon[:3]) if place in everything] == []
    cells = pd.read_csv(tmp_path / "out/sites.csv").dropna(subset="lon")
    assert (
        np.hypot(
            cells.lon.to_numpy()[:, None] - table.lon.to_numpy(), cells.lat.to_numpy()[:, None] - table.lat.to_numpy()
        ).min()
        > 1e-4
    )
    assert json.loads((tmp_path / "out/run.json").read_text())["sites"]["reports"] == 400
