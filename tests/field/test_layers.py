import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from scipy.stats import norm

import isomap
from isomap.errors import collect_warnings
from isomap.relations.arias import arias_intensity
from tests.support import field_of, sites_km, synthetic_rows


def uncertain(intensity, std):
    field = field_of(np.full((2, 2), intensity))
    return field.assign(intensity_std=field.intensity * 0 + std)


def test_motion_sigma_combines_the_field_s_and_the_relation_s():
    assert isomap.add_ground_motion(uncertain(7, 0.74)).pga_std[0, 0] == pytest.approx(
        np.hypot(0.39, 0.74 / 3.70), rel=1e-5
    )


@pytest.mark.parametrize(("intensity", "warned"), [(1.2, False), (9.2, False), (9.7, True)])
def test_only_a_whole_degree_above_the_relation_s_range_is_warned_of(intensity, warned):
    with collect_warnings() as warnings:
        field = isomap.add_ground_motion(uncertain(intensity, 0.5))
    assert any("above the range of worden2012" in warning for warning in warnings) == warned == bool(warnings)
    assert field.pga.relation_range == "MMI 2 to 8.6"


def test_spectral_layers_come_on_request_and_a_missing_period_is_named():
    with pytest.warns(isomap.IsomapWarning, match=r"no SA\(3.0 s\)"):
        field = isomap.add_ground_motion(uncertain(7, 0.5), "atkinson-kaka2007", spectral=True)
    assert field.sa10[0, 0] * 981 == pytest.approx(10 ** ((7 - 0.57) / 2.95), rel=1e-5)
    assert "sa30" not in field and "sa10" not in isomap.add_ground_motion(field)


def test_the_default_relation_follows_the_scale():
    relations = [
        isomap.add_ground_motion(field_of(np.full((2, 2), 5), scale=s)).relation for s in ("mmi", "mcs", "jma")
    ]
    assert relations == ["worden2012", "faenza-michelini2010", "fujimoto-midorikawa2005"]


def test_changing_the_relation_leaves_nothing_of_the_old_one():
    field = isomap.add_ground_motion(isomap.add_ground_motion(uncertain(7, 0.5)), "medvedev1977")
    assert set(field) == {"intensity", "intensity_std", "pga", "pgv", "pgd"}


def test_the_probability_of_a_degree_is_that_of_its_lower_edge():
    assert isomap.add_probability(uncertain(7, 0.5), [8]).probability_8[0, 0] == pytest.approx(norm.sf(1), rel=1e-4)
    with pytest.raises(isomap.InputError, match="no uncertainty"):
        isomap.add_probability(field_of(np.ones((2, 2))), [8])


def test_predict_keeps_the_shape_and_the_gaps_of_its_input():
    model = isomap.fit(sites_km(synthetic_rows(20)), "kriging")
    assert np.isnan(model.predict([[22, np.nan]], [[39], [39.1]]).std).tolist() == [[False, True]] * 2
    assert model.predict([], []).intensity.shape == (0,)


def test_the_land_mask_keeps_lefkada_and_drops_the_sea():
    field = isomap.clip(field_of(np.full((50, 50), 6), west=20.4, south=38.5), "land").intensity
    assert field.sel(lon=20.65, lat=38.72, method="nearest") == 6
    assert field.sel(lon=20.45, lat=38.8, method="nearest").isnull()


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
def test_a_polygon_file_in_another_crs_is_a_mask(tmp_path, suffix):
    gpd.GeoSeries([shapely.box(22.096, 38.9, 22.5, 39.5)], crs=4326).segmentize(0.01).to_crs(2100).to_file(
        tmp_path / f"m.{suffix}"
    )
    assert isomap.clip(field_of(np.full((20, 20), 6)), tmp_path / f"m.{suffix}").intensity.count() == 200


def test_arias_follows_a_soil_raster(tmp_path):
    cells = rasterio.Affine(0.105, 0, 21.99, 0, -1, 39.5)
    with rasterio.open(tmp_path / "soil.tif", "w", "GTiff", 2, 1, 1, "EPSG:4326", cells, "uint8") as raster:
        raster.write(np.array([[[0, 2]]], dtype="uint8"))
    arias = isomap.add_arias(field_of(np.full((2, 30), 6)), isomap.Origin(22, 38.8, 10, 6), tmp_path / "soil.tif").arias
    assert arias[0, 0] == pytest.approx(arias_intensity(6, 22.2, 6, 0), rel=1e-3)
    assert arias[0, 15] == pytest.approx(arias_intensity(6, np.hypot(22.2, 13), 6, 2), rel=1e-3)
    assert arias[0, 25].isnull()
