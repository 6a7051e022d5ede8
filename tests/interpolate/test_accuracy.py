import numpy as np
import pandas as pd
import pytest
import shapely

import isomap
from isomap.geo.plane import GEOD
from isomap.interpolate.methods import fit_intensity
from isomap.interpolate.support import contains
from isomap.kriging.covariance import inverse_of_covariance
from tests.motion.recordings import recordings
from tests.support import METHODS, lonlat, shared, sites_km, synthetic_rows, table_km, true_intensity

TEST = synthetic_rows(1500, seed=99, half_width=90)


def error_of(model):
    return np.sqrt(np.mean((model.predict(*lonlat(*TEST[:, :2].T)).intensity - true_intensity(*TEST[:, :2].T)) ** 2))


def test_a_known_surface_is_recovered_with_honest_uncertainty():
    model = isomap.fit(sites_km(synthetic_rows(300)))
    prediction = model.predict(*lonlat(*TEST[:, :2].T))
    assert error_of(model) < 0.15
    assert 0.86 < np.mean(abs(prediction.intensity - TEST[:, 2]) < 1.645 * prediction.site_std) < 0.95
    assert GEOD.inv(model.parameters["centre_lon"], model.parameters["centre_lat"], *lonlat(10, -5))[2] < 6000


def test_with_ten_sites_the_trend_beats_plain_kriging():
    samples = [sites_km(synthetic_rows(10, seed=seed)) for seed in range(6)]
    trend, plain = (np.mean([error_of(isomap.fit(sites, method)) for sites in samples]) for method in METHODS[:2])
    assert trend < 0.9 * plain


def test_a_known_epicentre_restores_a_peak_that_no_site_saw():
    rows = synthetic_rows(40)
    sites, epicentre = sites_km(rows[np.hypot(rows[:, 0] - 10, rows[:, 1] + 5) > 55]), lonlat(10, -5)
    blind, told = (isomap.fit(sites, origin=origin).predict(*epicentre) for origin in (None, isomap.Origin(*epicentre)))
    assert blind.intensity < told.intensity == pytest.approx(true_intensity(10, -5), abs=2 * told.std)


def test_a_gross_error_hardly_moves_the_map():
    rows = synthetic_rows(150)
    clean = isomap.fit(sites_km(rows)).predict(*lonlat(-70, 60)).intensity
    assert isomap.fit(sites_km([*rows, (-70, 60, 12)])).predict(*lonlat(-70, 60)).intensity == pytest.approx(
        clean, abs=0.15
    )


def test_sites_with_no_centre_are_not_given_one():
    rows = synthetic_rows(200)
    rows[:, 2] = np.random.default_rng(1).normal(5, 0.4, 200)
    with pytest.warns(isomap.IsomapWarning, match="no clear centre"):
        field = isomap.fit(sites_km(rows)).grid(4)
    assert abs(field.intensity - 5).max() < 0.6


def test_a_variogram_is_recovered_from_a_field_that_has_it():
    rng = np.random.default_rng(0)
    x, y = rng.uniform(-100, 100, (2, 900))
    covariance = 0.8 * np.exp(-3 * np.hypot(x - x[:, None], y - y[:, None]) / 45) + 0.15 * np.eye(900)
    sites = sites_km(np.column_stack([x, y, 6 + np.linalg.cholesky(covariance) @ rng.normal(size=900)]))
    fitted = isomap.fit(sites, "kriging", variogram="exponential").parameters["variogram"]
    assert [fitted[name] for name in ("partial_sill", "range_km", "nugget")] == pytest.approx([0.8, 45, 0.15], rel=0.35)


def test_lone_far_reports_do_not_widen_the_map_nor_fill_it():
    model = isomap.fit(sites_km([*synthetic_rows(60), (2000, 0, 2), (-900, -1500, 2)]), "kriging")
    assert max(model.bounds.size_km) < 300
    wide = model.grid(20, (15, 30, 50, 45)).intensity
    between, beside = (
        wide.sel(dict(zip(("lon", "lat"), lonlat(x, 0), strict=True)), method="nearest") for x in (1000, 2000)
    )
    assert np.isnan(between) and np.isfinite(beside)


@pytest.mark.parametrize(("lon", "lat"), [(15, 78), (0, 89.5)])
def test_high_latitudes_give_the_same_areas(lon, lat):
    def area_of_seven(lon, lat):
        rows = synthetic_rows(120, scatter=0.1)
        lon, lat, _ = GEOD.fwd(
            [lon] * 120, [lat] * 120, np.degrees(np.arctan2(*rows[:, :2].T)), 1000 * np.hypot(*rows[:, :2].T)
        )
        field = isomap.fit(isomap.read_sites(pd.DataFrame({"lon": lon, "lat": lat, "I": rows[:, 2]})), "kriging").grid(
            2
        )
        return isomap.isoseismals(field).set_index("intensity").cumulative_area_km2[7]

    assert area_of_seven(lon, lat) == pytest.approx(area_of_seven(22, 39), rel=0.02)


def test_results_do_not_depend_on_the_number_of_threads(monkeypatch):
    fields = []
    for threads in "13":
        monkeypatch.setenv("ISOMAP_THREADS", threads)
        fields.append(isomap.fit(sites_km(synthetic_rows(260))).grid(2))
    assert fields[0].identical(fields[1])


def test_the_field_of_the_reports_alone_is_that_without_the_instruments():
    sites = isomap.read_sites(pd.concat([table_km(synthetic_rows(125)), recordings(125)]))
    whole, probes = fit_intensity(sites), lonlat(*TEST[:50, :2].T)
    alone = fit_intensity(sites, without=["instruments"]).predict(*probes).intensity
    np.testing.assert_array_equal(whole.from_reports.predict(*probes).intensity, alone)
    assert abs(whole.predict(*probes).intensity - alone).max() > 0.01


def test_a_covariance_that_is_not_positive_definite_is_refused():
    with pytest.raises(np.linalg.LinAlgError):
        inverse_of_covariance(np.array([[1.0, 2], [2, 1]]))


def test_chauvenet_flags_a_site_too_far_for_its_degree():
    ring = [(r * np.sin(r), r * np.cos(r), 7) for r in np.linspace(15, 25, 12)]
    sites, origin = sites_km([*ring, (150, 0, 7), (160, 0, 4)]), isomap.Origin(22, 39)
    assert list(np.flatnonzero(isomap.flag_outliers(sites, origin).outlier)) == [12]
    assert isomap.flag_outliers(sites, origin).status[12] == "used"
    assert isomap.flag_outliers(sites, origin, drop=True).status[12] == "outlier"


def test_validation_finds_the_scatter_that_was_put_in():
    scores = isomap.validate(sites_km(synthetic_rows(200)), folds=4).set_index(["protocol", "method"])
    assert scores.rmse["random", "trend-kriging"] == pytest.approx(0.37, abs=0.05)
    assert scores.rmse_shared["random", "trend-kriging"] < scores.rmse_shared["random", "natural-neighbour"]
    assert scores.sites["blocks", "natural-neighbour"] < scores.sites["blocks", "kriging"] == 200


def test_northridge_pga_agrees_with_the_instruments():
    field = isomap.add_ground_motion(
        isomap.fit(isomap.read_sites(shared("data", "events", "northridge1994.csv"))).grid(2)
    )
    stations = pd.read_csv(shared("data", "stations", "northridge1994_stations.csv"))
    mapped = field.pga.interp(lon=("station", stations.lon), lat=("station", stations.lat)).values
    assert np.sqrt(np.mean(np.log10(mapped / stations.pga_g.values) ** 2)) < 0.25


def test_atalanti_s_placeholders_dig_no_pit():
    sites = isomap.read_sites(shared("data", "originals", "atalanti1894", "18940427_2115_000_ALBPA004_dat.xml"))
    placeholders = sites[sites.intensity_text == "1.8"]
    assert np.nanmin(isomap.fit(sites, "natural-neighbour").predict(placeholders.lon, placeholders.lat).intensity) > 6.5


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("count", [3, 4, 6])
def test_a_few_sites_leave_no_hole_between_them(method, count):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    field = isomap.fit(sites_km([(20 * np.sin(a), 20 * np.cos(a), 6 + np.cos(a)) for a in angles]), method).grid(1)
    (mapped,) = isomap.isoseismals(field).dissolve().explode().geometry
    assert not mapped.interiors and field.intensity.sel(lon=22, lat=39, method="nearest").notnull()


DISC = shapely.Point(0, 0).buffer(5)


@pytest.mark.parametrize("region", [DISC, DISC - shapely.box(-2, -2, 2, 2), DISC | shapely.box(6, 6, 9, 7)])
def test_the_support_holds_the_points_that_geos_says_it_does(region):
    points = np.random.default_rng(0).uniform(-10, 10, (40, 50, 2))
    points[0, 0] = np.nan
    np.testing.assert_array_equal(contains(region, points), shapely.contains_xy(region, *points.T).T)
