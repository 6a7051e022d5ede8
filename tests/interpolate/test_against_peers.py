import numpy as np
import pytest
import startinpy
from pykrige.ok import OrdinaryKriging
from scipy.stats import multivariate_normal

import isomap
from isomap.kriging import patchwork
from isomap.kriging.likelihood import SiteTerms, evaluate
from tests.support import lonlat, sites_km, synthetic_rows

NODES = lonlat(*np.mgrid[-110:110:130j, -110:110:130j].reshape(2, -1))


def test_natural_neighbour_equals_startinpy():
    sites = sites_km(synthetic_rows(400))
    model = isomap.fit(sites, "natural-neighbour")
    mesh = startinpy.DT()
    mesh.insert(np.column_stack([model.plane.to_km(sites.lon, sites.lat), sites.intensity]))
    expected, found = mesh.interpolate({"method": "NNI"}, model.plane.to_km(*NODES)), model.predict(*NODES).intensity
    inside = np.isfinite(expected)
    np.testing.assert_allclose(found[inside], expected[inside], atol=1e-6)
    assert np.isfinite(found[~inside]).mean() < 0.005, "only nodes within 50 m of the hull are taken as on it"
    np.testing.assert_allclose(model.predict(sites.lon, sites.lat).intensity, sites.intensity, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "own", "theirs"),
    [
        ("linear", {"slope": 0.02}, {"slope": 0.02}),
        ("power", {"slope": 0.01, "exponent": 1.3}, {"scale": 0.01, "exponent": 1.3}),
        *(
            (name, {"partial_sill": 1.5, "range_km": 70}, {"psill": 1.5, "range": 70})
            for name in ("spherical", "exponential", "gaussian")
        ),
    ],
)
@pytest.mark.parametrize(("ratio", "azimuth"), [(1, 0), (3, 30)])
def test_kriging_equals_pykrige(name, own, theirs, ratio, azimuth):
    sites = sites_km(synthetic_rows(500))
    variogram = isomap.Variogram(name, **own, nugget=0.1, anisotropy_ratio=ratio, anisotropy_azimuth=azimuth)
    model = isomap.fit(sites, "kriging", variogram=variogram)
    known = model.plane.to_km(sites.lon, sites.lat).T
    peer = OrdinaryKriging(
        *known, sites.intensity, name, theirs | {"nugget": 0.1}, anisotropy_scaling=ratio, anisotropy_angle=90 - azimuth
    )
    mean, variance = peer.execute("points", *model.plane.to_km(*NODES)[::7].T)
    found = model.predict(*NODES)
    np.testing.assert_allclose(found.intensity[::7], mean, atol=1e-6, rtol=0)
    np.testing.assert_allclose(found.site_std[::7], np.sqrt(variance), atol=1e-6, rtol=0)


@pytest.mark.parametrize(
    "options",
    [{"method": "natural-neighbour"}, {"method": "kriging", "variogram": isomap.Variogram(slope=0.02, nugget=0.1)}],
)
def test_withheld_values_equal_refitting_without_the_site(options):
    sites = sites_km(synthetic_rows(30))
    model = isomap.fit(sites, **options)
    refitted = [
        isomap.fit(sites.drop(row), **options).predict(sites.lon[row], sites.lat[row]).intensity
        for row in model.observations.rows
    ]
    np.testing.assert_allclose(model.withheld(), refitted, atol=1e-3)


@pytest.mark.parametrize("method", ["kriging", "trend-kriging"])
def test_the_patchwork_stays_close_to_the_exact_answer_without_seams(monkeypatch, method):
    sites = sites_km(np.vstack([synthetic_rows(1700), synthetic_rows(600, seed=1, half_width=15)]))
    line = lonlat(np.linspace(-100, 100, 4000), np.linspace(-70, 90, 4000))
    answers = []
    for limit in (2000, 10_000):
        monkeypatch.setattr(patchwork, "MOST_EXACT_SITES", limit)
        model = isomap.fit(sites, method)
        answers.append((model.grid(4), model.predict(*line).intensity, model.withheld()))
    difference, along_line, withheld = (approximate - exact for approximate, exact in zip(*answers, strict=True))
    assert 0 < (difference.intensity**2).mean() ** 0.5 < 0.02
    assert (difference.intensity_std**2).mean() ** 0.5 < 0.02
    assert np.abs(np.diff(along_line)).max() < 1e-3
    assert withheld.std() < 0.02


def test_the_likelihood_is_the_normal_density_and_its_gradient_is_right():
    rng = np.random.default_rng(0)
    regional, local = (np.column_stack([rng.normal(0, reach, (25, 2)), rng.uniform(0.2, 0.6, 25)]) for reach in (1, 5))
    terms = SiteTerms(rng.normal(size=25), rng.normal(size=(25, 3)), rng.uniform(0.1, 0.3, 25), regional, local)
    covariance = terms.basis @ terms.basis.T + np.diag(terms.noise)
    for x, y, std in (terms.regional.T, terms.local.T):
        covariance += np.outer(std, std) * np.exp(-np.hypot(x - x[:, None], y - y[:, None]))
    expected = multivariate_normal(cov=covariance).logpdf(terms.residual) + 25 / 2 * np.log(2 * np.pi)
    assert evaluate(terms, [np.arange(25)]).log_likelihood == pytest.approx(expected)

    blocks = [np.arange(12), np.arange(12, 25)]
    result = evaluate(terms, blocks)
    for name, term in terms._asdict().items():
        step = 1e-7 * rng.normal(size=term.shape)
        change = evaluate(terms._replace(**{name: term + step}), blocks).log_likelihood - result.log_likelihood
        assert change == pytest.approx((getattr(result.gradient, name) * step).sum(), rel=1e-3)
