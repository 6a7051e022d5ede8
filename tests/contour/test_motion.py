import geopandas as gpd
import numpy as np
import pytest
import shapely
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import isomap
from isomap.contour.motion import MotionContours
from isomap.field.dataset import with_layer
from tests.motion.recordings import ORIGIN, recordings
from tests.support import field_of


def field_with(pga, **place):
    return with_layer(field_of(np.full(pga.shape, 6.0), **place), "pga", pga, "PGA", "g")


def test_contours_are_at_round_values_where_the_closed_form_has_them_and_cut_at_180_degrees():
    rows, columns = np.mgrid[-100:101, -100:101]
    field = field_with(10 ** (-np.hypot(rows, columns) / 50), west=179, south=-1)
    lines = MotionContours(field, "pga").lines
    assert list(lines.label[3:]) == ["0.02 g", "0.05 g", "0.1 g", "0.2 g", "0.5 g"]
    for value, line in zip(lines.value, lines.geometry, strict=True):
        lon, lat = shapely.get_coordinates(line).T
        radius = np.hypot(lon % 360 - float(field.lon[100]), lat - float(field.lat[100]))
        assert radius == pytest.approx(-0.5 * np.log10(value), abs=1e-3) and abs(lon).max() <= 180


def test_a_flat_field_has_one_band_and_no_line():
    contours = MotionContours(field_with(np.full((4, 4), 0.1)), "pga")
    assert contours.lines.empty and [band.is_empty for band in contours.bands] == [False]


@pytest.fixture(scope="module")
def recorded():
    options = {"method": "kriging", "ground_motion": "combined", "resolution": 5, "towns": False}
    return isomap.make_map(recordings(12), source=ORIGIN, contours=True, format=["kml", "shp"], **options)


def test_each_measure_has_styled_lines_and_a_picture(recorded, tmp_path):
    names = {f"{measure}{end}" for measure in ("pga", "pgv") for end in (".png", "_contours.qml", "_contours.shp")}
    assert names <= set(recorded.save(tmp_path)["outputs"]) and "Contours of PGV" in (tmp_path / "map.kml").read_text()
    for line in gpd.read_file(tmp_path / "pgv_contours.geojson").itertuples():
        found = recorded.model.predict_motion(*shapely.get_coordinates(line.geometry).T)["pgv"]
        assert np.median(found) == pytest.approx(line.value, rel=0.05) and line.units == "cm/s"


def test_plot_colours_each_instrument_as_the_band_of_its_recording(recorded):
    axes = Figure().subplots()
    assert recorded.plot("pga", ax=axes) is axes
    key = axes.get_legend()
    bands = {text.get_text(): patch.get_facecolor() for text, patch in zip(key.texts, key.get_patches(), strict=False)}
    counts = {line.get_color(): len(line.get_xdata()) for line in axes.lines if line.get_marker() == "^"}
    assert counts[to_hex(bands["0.02 to 0.05"])] == recordings(12).pga_g.between(0.02, 0.05).sum() > 0
    assert recorded.plot(Figure().subplots()).get_legend().get_title().get_text() == "MMI"
    with pytest.raises(isomap.InputError, match="It has intensity, intensity_std, pga,"):
        recorded.plot("sa10", axes)
