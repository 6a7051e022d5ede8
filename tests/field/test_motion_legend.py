import numpy as np
import pytest

import isomap
from isomap.field.ground_motion import with_motion_layers
from isomap.field.motion_legend import MotionLegend
from isomap.relations.ground_motion import Conversion
from isomap.relations.scales import SCALES
from tests.support import field_of

WORDEN = Conversion(None, SCALES["mmi"])


def test_a_table_s_figures_are_marked_beyond_its_range():
    legend = MotionLegend(isomap.add_ground_motion(field_of(np.full((2, 2), 7))), WORDEN)
    assert [legend.text(degree, "pga") for degree in (7, 11)] == ["0.22", "2.6*"]
    assert legend.notes([6, 7, 8]) == []
    assert legend.notes([8, 9]) == ["* Extrapolated: worden2012 holds for MMI 2 to 8.6."]


def test_the_combined_model_s_figures_are_those_of_its_zones():
    pga = np.array([[0.01, 0.02, 0.09], [0.3, 0.3, 0.3], [0.2, 0.25, 0.26], [1e-20] * 3])
    tags = {"ground_motion": "combined", "relation": "combined model", "references": "", "comment": ""}
    legend = MotionLegend(
        with_motion_layers(field_of([[5] * 3, [7] * 3, [8] * 3, [1] * 3]), {"pga": pga}, tags), WORDEN
    )
    assert [legend.text(degree, "pga") for degree in (1, 5, 6, 7, 8)] == ["< 0.00001", "0.02", "–", "0.28", "0.28"]
    assert "of several where they do not rise" in legend.notes([7, 8])[0]
    stops = legend.stops(range(4, 10), "pga")
    assert (np.diff(stops) > 0).all() and (stops[1], stops[3]) == pytest.approx((0.02, 0.28))
