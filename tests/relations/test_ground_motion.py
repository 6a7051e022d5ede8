import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.relations.ground_motion import RELATIONS
from isomap.relations.scales import SCALES
from tests.support import shared


def motion(name, intensity, measure="pga"):
    return isomap.to_ground_motion(intensity, RELATIONS[name].scale, name)[measure]


@pytest.mark.parametrize("file", ["gmice.csv", "gmice_mr.csv"])
def test_regressions_match_shakemap(file):
    table = pd.read_csv(shared("reference", "values", file))
    for row in table.itertuples():
        name, measure = row.model.removesuffix("_mr").replace("_", "-"), row.measure.lower()
        source = {"magnitude": row.magnitude, "distance_km": row.distance_km} if "magnitude" in table else {}
        own, unit = RELATIONS[name].scale, 981 if measure == "pga" else 1
        if row.direction == "gm_to_intensity":
            intensity = isomap.to_intensity(row.value / unit, measure, own, name, **source)
            assert min(intensity, 10) == pytest.approx(row.intensity, abs=1e-5), row
        else:
            value = isomap.to_ground_motion(row.intensity, own, name, **source)[measure] * unit
            assert np.log10(value) == pytest.approx(np.log10(row.value), abs=1e-5), row


def test_spectral_regressions_match_shakemap():
    for row in pd.read_csv(shared("reference", "values", "gmice_sa.csv")).itertuples():
        name = row.model.removesuffix("_mr").replace("_", "-").replace("2011", "2010")
        source = {"magnitude": row.magnitude, "distance_km": row.distance_km} if row.magnitude > 0 else {}
        own, measure = RELATIONS[name].scale, f"sa{10 * row.period_s:02.0f}"
        if row.direction == "gm_to_intensity":
            intensity = isomap.to_intensity(row.value_cms2 / 981, measure, own, name, **source)
            assert min(intensity, 10) == pytest.approx(row.intensity, abs=1e-5), row
        else:
            value = isomap.to_ground_motion(row.intensity, own, name, spectral=True, **source)[measure]
            assert value * 981 == pytest.approx(row.value_cms2, rel=1e-5), row


def test_regional_regressions_match_their_published_code():
    for row in pd.read_csv(shared("reference", "values", "gmice_regional.csv")).itertuples():
        name, measure = row.model.replace("_", "-"), row.measure.lower().replace(".", "")
        scale = SCALES[RELATIONS[name].scale]
        intensity = isomap.to_intensity(row.value / (1 if measure == "pgv" else 981), measure, scale.name, name)
        assert intensity == pytest.approx(scale.clip(row.intensity), abs=1e-5), row


def test_a_relation_without_spectral_acceleration_names_those_with_it():
    with pytest.raises(isomap.InputError, match=r"wald1999 gives no spectral.*worden2012"):
        isomap.to_ground_motion(7, relation="wald1999", spectral=True)


@pytest.mark.parametrize("name", RELATIONS)
def test_every_relation_rises_and_inverts(name):
    scale = SCALES[RELATIONS[name].scale]
    intensity = np.arange(scale.lowest, scale.highest, 0.001)
    spectral = "sa10" in RELATIONS[name].curves
    for measure, values in isomap.to_ground_motion(intensity, scale.name, name, spectral=spectral).items():
        assert (values > 0).all() and (np.diff(values) >= 0).all() and (np.diff(values[::10]) > 0).all()
        np.testing.assert_allclose(isomap.to_intensity(values, measure, scale.name, name), intensity, atol=0.02)


@pytest.mark.parametrize(
    ("name", "intensity", "pga_cms2"),
    [
        ("richter1958", [1.5, 7.5], [1, 100]),
        ("cancani1904", [9.51], [100]),
        ("ishimoto1932", [1, 6, 11], [0.1, 12, 1122]),
        ("kawasumi1951", [1, 7, 11], [0.5, 89, 1000]),
        ("hershberger1956", [1, 7, 10], [0.3, 128.8, 2512]),
        ("richter1958-table", [1, 6, 10], [0.7, 30, 631]),
        ("neumann1954", [1, 8, 10], [2, 265, 1094]),
        ("medvedev-sponheuer1969", [4.5, 7.5, 10.5], [12, 100, 800]),
        ("okamoto1973", [1.5, 6.5, 9.5], [1, 44, 432]),
        ("savarensky-kirnos1955", [5.5, 8.5, 11.5], [10, 100, 500]),
        ("trifunac-brady1975", [4, 7, 10], [16.6, 126, 1000]),
        ("trifunac-brady1975-means", [3, 6, 10], [12.5, 82.46, 1087.5]),
        ("jma", [0.5, 4.5, 6.5], [0.8, 80, 400]),
        ("caprio2015", [2.270 + 1.647, -1.361 + 2 * 3.822], [10, 100]),
    ],
)
def test_printed_accelerations(name, intensity, pga_cms2):
    np.testing.assert_allclose(motion(name, intensity) * 981, pga_cms2, rtol=1e-6)


@pytest.mark.parametrize(
    ("name", "intensity", "printed"),
    [
        ("medvedev1977", 5, {"pga": 0.025, "pgv": 2, "pgd": 1}),
        ("medvedev1977", 10, {"pga": 0.8, "pgv": 64, "pgd": 32}),
        ("panza-table5", 8.5, {"pga": 0.08, "pgv": 8, "pgd": 3.5}),
        ("panza-table5", 11.5, {"pga": 0.6, "pgv": 60, "pgd": 30}),
        ("panza-table6", 5.5, {"pga": 0.01, "pgv": 1, "pgd": 1}),
        ("panza-table6", 9.5, {"pga": 0.2, "pgv": 25, "pgd": 13}),
        ("lliboutry2000", 4.5, {"pga": 0.012, "pgv": 1.2}),
        ("lliboutry2000", 11.5, {"pga": 1.6, "pgv": 160}),
        ("panza-table13", 7.5, {"pga": 0.1, "pgv": 10}),
        ("panza-table1", 10, {"pga": 10**-1.5, "pgv": 10, "pgd": 10**0.7}),
        ("panza-table2", 10, {"pga": 10**-1.4, "pgv": 10**1.1, "pgd": 10**0.8}),
        ("panza-table3", 10, {"pga": 10**-1.05, "pgv": 10**1.35, "pgd": 10**1.1}),
        ("panza-table4", 10, {"pga": 10**-1.1, "pgv": 10**1.4, "pgd": 10**1.1}),
        ("trifunac-brady1975-means", 7, {"pga": 131.29 / 981, "pgv": 16.48, "pgd": 8.41}),
    ],
)
def test_printed_rows(name, intensity, printed):
    assert isomap.to_ground_motion(intensity, RELATIONS[name].scale, name) == pytest.approx(printed)


@pytest.mark.parametrize(("fit", "table", "degrees"), [(3, 5, range(7, 12)), (4, 6, range(6, 11))])
def test_panza_s_fits_fall_within_the_ranges_that_he_tabulates_from_them(fit, table, degrees):
    degrees = np.array(degrees)
    for measure in ("pga", "pgv", "pgd"):
        fitted = motion(f"panza-table{fit}-dga", degrees, measure)
        low, high = (motion(f"panza-table{table}", degrees + side, measure) for side in (-0.5, 0.5))
        # His ranges are rounded, by up to a third.
        assert (fitted > low / 1.4).all() and (fitted < high * 1.4).all()


def test_values_beyond_the_range_are_counted():
    with pytest.warns(isomap.IsomapWarning, match=r"3 of 4 values .*\(1 below, 2 above\)"):
        isomap.to_ground_motion([1, 5, 10, 12, np.nan])


def test_another_scale_s_relation_is_never_used_silently():
    with pytest.warns(isomap.IsomapWarning, match="5/6 MCS"):
        assert isomap.to_ground_motion(9, "mcs", "worden2012")["pga"] == pytest.approx(motion("worden2012", 7.5))


@pytest.mark.parametrize(
    ("value", "source", "target", "expected"),
    [
        (6, "mcs", "mmi", 5),
        (7, "msk", "EMS-98", 7),
        (8, "rossi-forel", "ems98", 7),
        (5.75, "jma", "ems98", 8),
        (10, "mmi", "mcs", 12),
    ],
)
def test_scale_conversions_say_what_they_assume(value, source, target, expected):
    with pytest.warns(isomap.IsomapWarning, match="was converted"):
        assert isomap.convert_scale(value, source, target) == pytest.approx(expected)


def test_the_other_equivalence_leaves_mcs_alone():
    assert isomap.convert_scale(9, "mcs", "mmi", "musson2010") == 9


def test_a_user_s_own_table(write):
    relation = isomap.read_relation(write("intensity;PGA (g);PGV (cm/s)\nV;0,01;1\nVII;0,04;9\n"))
    assert isomap.to_ground_motion(6, relation=relation) == pytest.approx({"pga": 0.02, "pgv": 3})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("intensity,pga_g\n5,0.1\n6,0.05\n", "line 3.*rise"),
        ("intensity,pga\n5,0.1\n6,0.2\n", "unit"),
        ("intensity,pga_g\n5,x\n6,1\n", "line 2"),
    ],
)
def test_a_faulty_own_table_is_refused(write, text, message):
    with pytest.raises(isomap.InputError, match=message):
        isomap.read_relation(write(text))


def test_on_the_jma_scale_pgv_is_by_fujimoto_and_midorikawa_and_pga_by_the_table():
    motion = isomap.to_ground_motion(2.002 + 2.603 * 1.5 - 0.213 * 1.5**2, "jma")
    assert motion["pgv"] == pytest.approx(10**1.5)
    assert isomap.to_ground_motion(4.5, "jma")["pga"] == pytest.approx(80 / 981)
