"""The default method: the posterior of the epicentre, depth and magnitude."""

import numpy as np

from isomap.arrays import Floats
from isomap.geo.tectonics import tectonics_at
from isomap.parallel import serial_blas
from isomap.sampling import temper
from isomap.source.locating.estimate import Estimate
from isomap.source.locating.law import OFFSET_FREEDOM, Law
from isomap.source.locating.likelihood import LineSources, as_reported, integrated, products_of, trend_of
from isomap.source.locating.pooled_sites import PooledSites
from isomap.source.locating.prior import Prior, TrialSources, student_offsets
from isomap.source.locating.reports import Reports

LIKELIHOOD = "likelihood"
_PARTICLES = 700
_EPICENTRES_PER_LINE = 4


def by_likelihood(reports: Reports, depth_km: float | None, law: Law, stable: float | None = None) -> Estimate:
    """A depth that is given is held. `stable` is the share of a stable continent, by default at the strongest sites."""
    sites, bounds = reports
    if stable is None:
        stable = tectonics_at(*map(float, sites.plane.to_lonlat(sites.peak))).stable

    def depths_of(sources: TrialSources) -> Floats:
        return np.exp(sources.log_depth_km) if depth_km is None else np.full(len(sources.magnitude), depth_km)

    def weigh(rows: Floats) -> tuple[Floats, Floats]:
        """The log likelihood of each source, and the coefficients that suit it best."""
        sources = TrialSources(*rows.T)
        depths = depths_of(sources)
        coefficients = law.coefficients(sources.magnitude, depths, stable)
        products = products_of(evidence, sources.lines(law, depths), coefficients)
        likelihood, departure = integrated(products, law.departures)
        return likelihood, coefficients + departure

    # One seed always, so that the same sites give the same source.
    rng = np.random.default_rng(0)
    with serial_blas():
        evidence = PooledSites.of(sites, bounds)
        prior = Prior.for_sites(evidence.cells)
        rows = temper(prior.draw(rng, _PARTICLES), prior.log_density, lambda trial: weigh(trial)[0], rng)
        likelihood, coefficients = weigh(rows[:_PARTICLES])
    sources = TrialSources(*rows.T)
    depths = depths_of(sources)
    lines = sources.lines(law, depths)
    best = [likelihood.argmax()]
    trend = trend_of(LineSources(*(field[best] for field in lines)).terms(sites.points), coefficients[best])[0]
    scale_km = law.offset_scale_km(sources.magnitude)
    epicentres = np.vstack([_epicentres(lines, scale_km, rng) for _ in range(_EPICENTRES_PER_LINE)])
    magnitudes = widened(sources.magnitude, law.least_magnitude_std) - law.magnitude_bias
    return Estimate(
        model=LIKELIHOOD,
        sites=sites,
        residuals=sites.intensity - as_reported(trend)[0],
        epicentre=np.median(epicentres, axis=0),
        magnitude=float(np.median(magnitudes)),
        depth_km=float(np.median(depths)),
        epicentres=epicentres,
        magnitudes=magnitudes,
        depths_km=depths,
        bounds=bounds,
        stable=stable,
    )


def _epicentres(lines: LineSources, scale_km: Floats, rng: np.random.Generator) -> Floats:
    """A rupture may start anywhere along its length, and to one side of the line that the shaking comes from."""
    along = rng.uniform(-0.5, 0.5, len(scale_km)) * lines.length_km
    on_line = [lines.east_km + along * np.sin(lines.strike), lines.north_km + along * np.cos(lines.strike)]
    return np.asarray(np.column_stack(on_line) + student_offsets(rng, scale_km, OFFSET_FREEDOM))


def widened(draws: Floats, least_std: float) -> Floats:
    middle = np.median(draws)
    return np.asarray(middle + (draws - middle) * max(1.0, least_std / float(draws.std())))
