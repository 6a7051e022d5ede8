"""The same value in any stated unit or scale gives the same map."""

import numpy as np
import pytest
from pyproj import Transformer

import isomap
from tests.laws.model_draws import as_rows, degrees, draw, recordings
from tests.support import lonlat

PROBES = lonlat(*np.mgrid[-60:61:30, -60:61:30].reshape(2, -1))
QUICK = {"resolution": 20, "towns": False, "bounds": (21, 38.2, 23, 39.8)}
G = 9.80665


@pytest.fixture(scope="module")
def quake():
    return draw(7, 170)


@pytest.mark.parametrize(
    ("pga", "per_g", "pgv", "per_cms"),
    [("pga (%g)", 100, "pgv (m/s)", 0.01), ("PGA [m/s2]", G, "PGV [mm/s]", 10), ("pga_gal", 100 * G, "pgv cm/s", 1)],
)
def test_recordings(quake, pga, per_g, pgv, per_cms):
    usual = recordings(quake.table, np.random.default_rng(0))
    other = usual[["lon", "lat"]].assign(**{pga: usual.pga_g * per_g, pgv: usual.pgv_cms * per_cms})
    first, second = (isomap.fit(isomap.read_sites(table), origin=quake.origin) for table in (usual, other))
    np.testing.assert_allclose(as_rows(second.predict(*PROBES)), as_rows(first.predict(*PROBES)), atol=0.005)
    for name, values in first.predict_motion(*PROBES).items():
        np.testing.assert_allclose(second.predict_motion(*PROBES)[name], values, rtol=0.005)


def test_mcs_converted_is_mmi_with_its_uncertainty(quake):
    """By Decanini et al. 1995, MMI = 5/6 MCS."""
    mmi = degrees(quake.table).assign(uncertainty=np.resize([0.25, 1.0], 170))
    mcs = mmi.assign(intensity=mmi.intensity * 1.2, uncertainty=mmi.uncertainty * 1.2)
    direct, converted = isomap.make_map(mmi, **QUICK), isomap.make_map(mcs, scale="mcs", to_scale="mmi", **QUICK)
    for name in ("intensity", "intensity_std"):
        np.testing.assert_allclose(converted.field[name], direct.field[name], atol=0.005)


def test_mcs_taken_as_equal_to_mmi_gives_the_map_of_mmi(quake):
    """Few sites, so that the published equations count."""
    table = degrees(quake.table[:8])
    mmi, mcs = (
        isomap.fit(isomap.read_sites(table, scale), origin=quake.origin, equivalence="musson2010").predict(*PROBES)
        for scale in ("mmi", "mcs")
    )
    np.testing.assert_allclose(as_rows(mcs), as_rows(mmi), atol=0.01)


def test_projected_coordinates(quake):
    table = degrees(quake.table)
    x, y = Transformer.from_crs(4326, 32634, always_xy=True).transform(table.lon, table.lat)
    projected = isomap.read_sites(table[["intensity"]].assign(x=x, y=y), input_crs="EPSG:32634")
    first, second = (as_rows(isomap.fit(sites).predict(*PROBES)) for sites in (projected, isomap.read_sites(table)))
    np.testing.assert_allclose(first, second, atol=0.005)


def test_a_depth_in_metres(write):
    tables = ("lon,lat,depth (km),mag\n22,39,12.5,6\n", "lon,lat,depth (m),mag\n22,39,12500,6\n")
    assert [isomap.read_origin(write(table)).depth_km for table in tables] == [12.5, 12.5]
