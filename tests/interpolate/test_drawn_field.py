"""A field from drawn isoseismals."""

import contourpy
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import isomap
from isomap.interpolate.drawn.lines import MOST_RINGS
from tests.support import KM, lonlat, sites_km, synthetic_rows, table_km

DEGREES = [8, 7, 6, 5]


def truth(radius):
    return 8.5 - np.log2(np.maximum(radius, 1) / 5)


DISCS = [shapely.Point(0, 0).buffer(10 * 2**n, quad_segs=32) for n in range(4)]
RINGS = [disc - inner for disc, inner in zip(DISCS, [shapely.Polygon(), *DISCS], strict=False)]
LAND = shapely.box(-3, -200, 200, 200)
DRAWINGS = {
    "stacked": DISCS,
    "rings that do not quite meet": [ring.buffer(-0.05) for ring in RINGS],
    "rings cut by a coast": [ring & LAND for ring in RINGS],
    "closed lines, drawn either way": [
        shapely.LineString(disc.exterior.coords[:: (-1) ** n]) for n, disc in enumerate(DISCS)
    ],
    "open lines": [disc.exterior & LAND for disc in DISCS],
    "a polygon and lines": [DISCS[0], *(disc.exterior & LAND for disc in DISCS[1:])],
}


def read(shapes, degrees=DEGREES):
    return isomap.read_sites(
        gpd.GeoDataFrame({"MMI": degrees}, geometry=list(shapes), crs=KM.crs), shapes="isoseismals"
    )


@pytest.mark.parametrize("drawing", DRAWINGS)
def test_the_field_follows_the_law_that_drew_the_lines(drawing):
    model, radius = isomap.fit(read(DRAWINGS[drawing])), np.arange(10.5, 39, 0.5)
    profile = model.predict(*lonlat(0.8 * radius, 0.6 * radius))
    np.testing.assert_allclose(profile.intensity, truth(radius), atol=0.1)
    assert (np.diff(profile.intensity) < 0).all() and profile.std is None
    assert list(model.scale.degree_of(model.predict(*lonlat([1, 8, 60], [0, 0, 0])).intensity)) == [8, 8, 5]


def test_a_weak_island_and_a_second_peak_are_told_apart():
    pit, peak = shapely.Point(60, 0).buffer(6), shapely.Point(-60, 0).buffer(6)
    lines = [shapely.LineString(shape.exterior) for shape in (*DISCS, pit, peak)]
    for sites in (read([*DISCS, pit, peak], [*DEGREES, 4, 6]), read(lines, [*DEGREES, 5, 6])):
        model = isomap.fit(sites)
        assert list(model.scale.degree_of(model.predict(*lonlat([60, -60, 0], [0, 0, 60])).intensity)) == [4, 6, 5]


def test_lines_with_decimal_labels_are_contours():
    with pytest.warns(isomap.IsomapWarning, match="contour of its value"):
        model = isomap.fit(read([shapely.LineString(disc.exterior) for disc in DISCS], [7, 6.5, 6, 5.5]))
    assert model.predict(*lonlat(20, 0)).intensity == pytest.approx(6.5, abs=0.01)


@pytest.mark.parametrize("product", [isomap.isoseismals, isomap.isoseismal_lines])
def test_isomap_s_own_map_gives_itself_back(product):
    field = isomap.fit(sites_km(synthetic_rows(80)), "natural-neighbour").grid(3)
    model, known = isomap.fit(isomap.read_sites(product(field))), field.intensity.notnull().to_numpy()
    again = model.predict(*np.meshgrid(field.lon, field.lat)).intensity
    assert (
        model.scale.degree_of(again[known]) == model.scale.degree_of(field.intensity.to_numpy()[known])
    ).mean() > 0.95


def test_the_whole_job_draws_the_zones_that_were_given_and_compares_any_sites(tmp_path):
    drawing = gpd.GeoDataFrame({"MMI": DEGREES}, geometry=DISCS, crs=KM.crs)
    result = isomap.make_map([drawing, table_km([(15, 0, 8), (0, 30, 6), (0, -60, 5)])], resolution=1)
    np.testing.assert_allclose(result.zones.area_km2[::-1], [ring.area for ring in RINGS], rtol=0.05)
    assert list(result.sites.evidence) == ["isoseismal"] * 4 + [""] * 3 and result.sites.residual[4] > 0.9
    assert result.save(tmp_path)["method"] == "drawn isoseismals" and (tmp_path / "pga.tif").exists()
    assert len(pd.read_csv(tmp_path / "sites.csv")) == 7


def test_what_needs_sites_refuses_a_drawing():
    with pytest.raises(isomap.InputError, match="drawn isoseismals"):
        isomap.locate(read(DISCS))


@pytest.mark.parametrize("crs", [None, 4326], ids=["projected", "in degrees, uncut"])
@pytest.mark.parametrize("drawing", ["stacked", "closed lines, drawn either way"])
def test_a_drawing_across_the_180th_meridian(crs, drawing):
    layer = gpd.GeoDataFrame(
        {"MMI": DEGREES}, geometry=DRAWINGS[drawing], crs="+proj=aeqd +lon_0=180 +lat_0=-17 +units=km"
    )
    model = isomap.fit(isomap.read_sites(layer.to_crs(crs or layer.crs)))
    assert list(model.scale.degree_of(model.predict([180, 179.86, -179.72], -17).intensity)) == [8, 7, 6]
    assert model.bounds.east - model.bounds.west < 3


def rings_of(labels, edges):
    """The bands of the law, each between its two edges, the strongest first."""
    discs = [shapely.Point(0, 0).buffer(5 * 2 ** (8.5 - edge), quad_segs=16) for edge in edges]
    return [disc - inner for disc, inner in zip(discs, [shapely.Polygon(), *discs], strict=False)], list(labels)


@pytest.mark.parametrize("width", [0.2, 0.5])
def test_bands_of_any_width_give_the_law_that_drew_them(width):
    labels = np.arange(8, 4.99, -width).round(2)
    model, radius = isomap.fit(read(*rings_of(labels, labels - width / 2))), np.arange(10, 50.0)
    np.testing.assert_allclose(model.predict(*lonlat(0.8 * radius, 0.6 * radius)).intensity, truth(radius), atol=0.05)


def test_a_zone_between_two_degrees_takes_a_quarter_from_each():
    sites = read(*rings_of(["VIII", "VII", "VI-VII", "VI", "V"], [7.5, 6.75, 6.25, 5.5, 4.5]))
    radius = np.arange(11, 40.0)
    np.testing.assert_allclose(
        isomap.fit(sites).predict(*lonlat(radius, 0 * radius)).intensity, truth(radius), atol=0.06
    )


def test_a_speckled_map_of_fine_bands_is_honoured_and_outlined_at_whole_degrees():
    axis = np.linspace(-40, 40, 61)
    x, y = np.meshgrid(axis, axis)
    values = truth(np.hypot(np.hypot(x, y), 7)) + np.random.default_rng(0).normal(0, 0.08, x.shape)
    tracer = contourpy.contour_generator(x, y, values, fill_type="OuterOffset")
    rows = [
        (label, shapely.Polygon(points[: ends[1]], np.split(points, ends[1:-1])[1:]))
        for label in np.arange(4, 9, 0.2).round(1)
        for points, ends in zip(*tracer.filled(label - 0.1, label + 0.1), strict=True)
    ]
    assert len(rows) > MOST_RINGS
    labels, shapes = zip(*rows, strict=True)
    result = isomap.make_map(read(shapes, labels), resolution=4, towns=False)
    assert (result.sites.status == "used").all() and len(result.vectors["drawn_isoseismals"]) == len(rows)
    error = (result.model.predict(*lonlat(x, y)).intensity - values)[1:-1, 1:-1]
    assert abs(error).max() < 0.2 and abs(error.mean()) < 0.01
    assert sorted(result.drawn_outlines.intensity_text) == ["V", "VI", "VII", "VIII"]
    assert result.hidden_layers == ("drawn_isoseismals",)
