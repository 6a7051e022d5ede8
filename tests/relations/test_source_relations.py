import numpy as np
import pandas as pd
import pytest

import isomap
from isomap.relations.arias import arias_intensity, trained
from isomap.relations.attenuation import ATTENUATIONS
from isomap.relations.rupture_size import rupture_size_km
from scripts import train_arias
from tests.support import shared


def test_allen_matches_openquake():
    for row in pd.read_csv(shared("reference", "values", "ipe.csv")).itertuples():
        model, distance = ATTENUATIONS[row.model.replace("_", "-")], np.array(float(row.distance_km))
        assert model.intensity(row.magnitude, distance, 0) == pytest.approx(row.intensity, abs=1e-5)
        assert model.sigma(distance, 0) == pytest.approx(row.sigma, abs=1e-5)


def test_wells_and_coppersmith_match_openquake():
    rakes = {"all": None, "strike_slip": 180, "reverse": 90, "normal": 270}
    for row in pd.read_csv(shared("reference", "values", "wc1994.csv")).itertuples():
        size = rupture_size_km(row.magnitude, rakes[row.mechanism])
        assert size == pytest.approx((row.subsurface_length_km, row.width_km), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "distance", "expected"),
    [
        ("atkinson2014", 10, 6.5498),
        ("atkinson2014", 100, 3.8554),
        ("atkinson2014-east", 100, 3.8554 + 0.8 + 0.8 * np.log10(2)),
        ("bakun-wentworth1997", 100, 4.73),
        ("papazachos1997", 94, 3.66),
    ],
)
def test_check_values_at_magnitude_6(name, distance, expected):
    assert ATTENUATIONS[name].intensity(6, np.array(distance), 0) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("value", "source", "target", "expected"),
    [
        (5, "ML", "Ms", 5.47),
        (5.47, "ms", "ml", 5),
        (5, "Ms", "mb", 5.7),
        (5, "mb", "MD", 4.477),
        (4, "ML", "mb", 0.56 * 4.52 + 2.9),
        (1e27, "M0-dyne-cm", "Mw", 7.3),
        (7.3, "Mw", "M0", 1e20),
        (6.5, "Ms", "Mw", 6.5),
        (5.47, "Ms", "Mw", 5),
    ],
)
def test_magnitude_conversions(value, source, target, expected):
    assert isomap.convert_magnitude(value, source, target) == pytest.approx(expected)


@pytest.mark.parametrize(("value", "source"), [(6.5, "ML"), (6.4, "mb"), (8.4, "Ms")])
def test_saturation_is_warned_of(value, source):
    with pytest.warns(isomap.IsomapWarning, match=f"{source} saturates"):
        isomap.convert_magnitude(value, source, "Mw")


def test_the_shipped_arias_network_is_what_the_script_trains():
    records, inputs, target = train_arias.read_records()
    retrained = train_arias.network_output(train_arias.train(inputs, target), inputs)
    shipped = np.log10(arias_intensity(records.magnitude, records.distance_km, records.mmi, records.soil))
    assert np.shape(trained()["hidden"]) == (6, 9)
    np.testing.assert_allclose(shipped, retrained, atol=0.02)
    assert np.corrcoef(shipped, target)[0, 1] > 0.8


def test_arias_rises_with_intensity_and_is_blank_beyond_its_training():
    assert (np.diff(arias_intensity(6, 20, np.linspace(3, 8, 20), 1)) > 0).all()
    assert np.isnan(arias_intensity([7.5, 6, 6, 6], [20, 300, 20, 20], [6, 6, 9, 6], [1, 1, 1, 3])).all()
