"""What the tests share: synthetic sites, and the way to the real data."""

import os
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pyproj import Proj

import isomap
from isomap.field.dataset import empty_field, with_layer
from isomap.geo.grid import Grid
from isomap.geo.plane import WGS84

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("ISOMAP_SHARED", ROOT.parent / "shared"))
EXAMPLE = ROOT / "data" / "lefkada_synthetic.csv"
CASES = ROOT / "tests" / "cases"
METHODS = ("trend-kriging", "kriging", "natural-neighbour")
KM = Proj(proj="aeqd", lon_0=22, lat_0=39, ellps="WGS84", units="km")


def shared(*parts):
    path = SHARED.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"needs {'/'.join(parts)} of the reference data, which is not distributed with isomap")
    return path


def lonlat(x_km, y_km):
    return KM(x_km, y_km, inverse=True)


def table_km(rows, **columns):
    """From rows of x, y in km and intensity."""
    x, y, intensity = np.transpose(rows).astype(float)
    lon, lat = lonlat(x, y)
    return pd.DataFrame({"lon": lon, "lat": lat, "intensity": intensity, **columns})


def sites_km(rows, **columns):
    return isomap.read_sites(table_km(rows, **columns))


def true_intensity(x, y):
    return 12 - 3.3 * np.log10(np.sqrt((x - 10) ** 2 + (y + 5) ** 2 + 10**2)) + 0.3 * np.sin(x / 25) * np.cos(y / 30)


def synthetic_rows(count, scatter=0.35, seed=0, half_width=100):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(-half_width, half_width, (2, count))
    return np.column_stack([x, y, true_intensity(x, y) + rng.normal(0, scatter, count)])


def field_of(values, west=22.0, south=39.0, step=0.01, scale="mmi"):
    rows, columns = np.shape(values)
    grid = Grid(west + step * np.arange(columns), south + step * np.arange(rows), WGS84)
    field = empty_field(grid, {"scale": scale, "method": "test"})
    return with_layer(field, "intensity", np.asarray(values, dtype=float), "Intensity", "1")


def contents(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir()) if path.is_file()}


def link(path, target):
    """A symbolic link. Windows lets few users make one, and Wine only pretends to."""
    with suppress(OSError):
        path.symlink_to(target)
    if not path.is_symlink():
        pytest.skip("needs symbolic links")
