"""What a program may reasonably hand to the Python API, and how it hears back."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import isomap

SOURCE = {"lon": 22, "lat": 39.5, "depth": 10, "magnitude": 6, "resolution": 8, "towns": False}


@pytest.fixture(scope="module")
def in_mmi():
    return isomap.make_scenario(**SOURCE, bounds=(21, 39, 23, 40), probability=5)


@pytest.fixture(scope="module")
def in_mcs():
    return isomap.make_scenario(**SOURCE, bounds=(21, 39, 23, 40), probability=6, to_scale="mcs")


def test_a_scenario_converts_its_degrees_their_spread_and_their_chances(in_mmi, in_mcs):
    assert set(in_mcs.zones["scale"]) == {"mcs"} and "MMI = 5/6 MCS" in in_mcs.warnings[0]
    for layer in ("intensity", "intensity_std"):
        np.testing.assert_allclose(in_mcs.field[layer], 1.2 * in_mmi.field[layer], atol=0.01)
    np.testing.assert_allclose(in_mcs.field.pga, in_mmi.field.pga, rtol=0.01)
    # VI of MCS begins at 5.5, which is 4.58 in MMI: a little above the start of V there.
    assert (in_mcs.field.probability_6 < in_mmi.field.probability_5).all()
    np.testing.assert_allclose(in_mcs.field.probability_6, in_mmi.field.probability_5, atol=0.06)


def test_a_scale_with_no_sites_is_not_passed_over_in_silence_and_the_warning_points_here():
    with pytest.warns(isomap.IsomapWarning, match="give --to-scale mcs") as caught:
        isomap.make_scenario(**SOURCE, scale="mcs")
    with pytest.warns(isomap.IsomapWarning) as direct:
        isomap.convert_scale(9, "mcs", "mmi")
    assert {each.filename for each in [*caught, *direct] if each.category is isomap.IsomapWarning} == {__file__}


@pytest.mark.parametrize("crs", [None, "EPSG:2100"])
def test_the_layer_of_intensity_alone_gives_the_field_s_zones(in_mcs, crs):
    field = in_mcs.model.grid(10, (21, 39, 23, 40), crs)
    for product in (isomap.isoseismals, isomap.isoseismal_lines):
        assert product(field.intensity).equals(product(field))


def test_what_is_no_field_of_intensity_is_refused_with_advice(in_mmi):
    for wrong in (in_mmi.field.pga, in_mmi.field[["pga"]], in_mmi, in_mmi.model):
        with pytest.raises(isomap.InputError, match=r"model\.grid\(\) or result\.field"):
            isomap.isoseismals(wrong)


@pytest.mark.parametrize("layer", ["intensity_std", "probability_5"])
def test_any_layer_is_drawn_in_bands_that_span_it(in_mmi, layer):
    axes, values = in_mmi.plot(layer, Figure().add_subplot()), in_mmi.field[layer]
    bands = [text.get_text().split(" to ") for text in axes.get_legend().get_texts() if " to " in text.get_text()]
    assert float(bands[-1][0]) <= values.min() < float(bands[-1][1])
    assert float(bands[0][0]) < values.max() <= float(bands[0][1])
    colours = {swatch.get_facecolor() for swatch in axes.get_legend().get_patches()}
    assert len(colours & {patch.get_facecolor() for patch in axes.patches}) == len(bands)
