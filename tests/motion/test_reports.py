import numpy as np
import pytest

from isomap.field.model import Prediction
from isomap.motion.choice import MotionChoice
from isomap.motion.gmm_mixture import GmmPrediction
from isomap.motion.prior_mean import IntensityTerm
from isomap.relations.ground_motion import Conversion
from isomap.relations.scales import SCALES

ITALIAN = IntensityTerm(Conversion(None, SCALES["mcs"]), magnitude=6, depth_km=5)


def term(intensity, published_g, std=0.3, reports=ITALIAN, distance_km=30):
    expected = GmmPrediction(
        np.log10([published_g]), np.zeros(1), np.zeros((1, 1)), np.array([distance_km]), np.zeros(1)
    )
    found = reports.difference("pga", expected, Prediction(np.array([intensity]), np.array([std])))
    return found.difference.item(), found.weight.item()


def test_the_term_is_towards_the_converted_motion_and_weakens_with_the_field_s_error():
    difference, weight = term(6.84, 0.05)
    assert 10**difference * 0.05 * 981 == pytest.approx(100)
    assert term(6.84, 0.05, std=1.5)[1] < weight / 2 and 0.5 < weight < 1


def test_a_degree_beyond_the_relation_s_range_counts_for_a_third():
    at_nine = 10 ** ((9 - 1.68) / 2.58) / 981
    assert 10 ** term(11, 0.1)[0] * 0.1 == pytest.approx(at_nine)
    assert term(11, 0.9)[0] == 0


def test_far_reports_imply_less_acceleration_than_near_ones():
    worden = IntensityTerm(Conversion(None, SCALES["mmi"]), magnitude=6, depth_km=0)
    converted = 10 ** term(4, 1, reports=worden, distance_km=250)[0] * 981
    assert 1.78 + 1.55 * np.log10(converted) - 0.91 + 1.02 * np.log10(250) - 0.17 * 6 == pytest.approx(4)


def test_a_place_with_no_intensity_has_no_term():
    assert term(np.nan, 0.05) == (0, 0)


def test_on_the_jma_scale_every_measure_is_pulled_by_way_of_pgv():
    conversion = MotionChoice.of("auto", None, SCALES["jma"], "decanini1995").combined_conversion()
    assert {IntensityTerm(conversion, 6, 5).measure_for(name) for name in ("pga", "pgv", "sa03", "sa30")} == {"pgv"}
