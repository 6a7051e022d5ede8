import numpy as np
import pandas as pd
import pytest

import isomap
from tests.support import ROOT


def test_fokaefs_and_papadopoulos_are_reproduced():
    line = isomap.fit_magnitude_intensity(ROOT / "data" / "lefkada_instrumental.csv")
    assert (line.slope, line.offset) == pytest.approx((0.2443, 3.9251), abs=5e-5)
    assert (line.count, round(line.r_squared, 3), round(line.standard_error, 2)) == (29, 0.734, 0.25)
    table_2 = [np.nan, 6.25, 6.25, 6.4, 6.4, 6.4, 6.0, 6.1, 6.4, 6.5, 6.1, 6.0, 6.25, 6.4]
    np.testing.assert_array_equal(line.estimate(ROOT / "data" / "lefkada_historical.csv").magnitude_estimate, table_2)


def test_a_faulty_catalogue_names_its_line(write):
    with pytest.raises(isomap.InputError, match="line 3"):
        isomap.fit_magnitude_intensity(write("Imax,Ms\n7,5.5\nbig,6\n8,6\n"))


def test_agency_lines_by_both_regressions():
    rng = np.random.default_rng(0)
    true = rng.normal(4.5, 0.5, 3000)
    x, y = true + rng.normal(0, 0.25, 3000), 0.8 * true + 1 + rng.normal(0, 0.25, 3000)
    reports = [
        pd.DataFrame(
            {"event": range(3000), "agency": "ATH", "type": rng.choice(["ML", "Ml", "m_l"], 3000), "magnitude": x}
        ),
        pd.DataFrame(
            {"event": range(2999), "agency": "isc", "type": rng.choice(["mb", "MB"], 2999), "magnitude": y[:-1]}
        ),
        pd.DataFrame({"event": range(20), "agency": "SOF", "type": "MD", "magnitude": y[:20]}),
    ]
    (fit,) = isomap.fit_agency_relations(pd.concat(reports)).itertuples()
    assert (fit.x, fit.y, fit.events) == ("ML ATH", "mb ISC", 2999)
    assert (fit.slope, fit.offset) == pytest.approx(np.polyfit(x[:-1], y[:-1], 1))
    # Equal errors in both flatten the ordinary line, and not the orthogonal one.
    assert (fit.slope, fit.orthogonal_slope) == pytest.approx((0.64, 0.8), abs=0.03)
