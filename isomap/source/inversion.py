"""The KF inversion: a line source and its mechanism from intensities alone (Pettenati et al. 2010)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from isomap.arrays import Floats, Ints
from isomap.errors import collect_warnings, require_between, warn
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane, length, wrap_longitude
from isomap.intensity.outliers import flag_by_distance
from isomap.parallel import thread_map
from isomap.relations.rupture_size import SCALING, log_moment_nm
from isomap.relations.scales import DEFAULT_EQUIVALENCE
from isomap.sites.observations import Observations
from isomap.source import kf
from isomap.source.barycentre import barycentre
from isomap.source.genetic import Problem, line_of, misfit, search
from isomap.source.locating.two_earthquakes import of_one_earthquake
from isomap.source.location import interval90, locate
from isomap.source.mechanism import Mechanism, kagan_angles
from isomap.source.members import kf_member
from isomap.source.nearby import bootstrap_weights, nearby_sites
from isomap.source.scenario import Scenario

_FEWEST_SITES = 20
_SEARCH_KM = 30.0
DEME_SIZE = 80
EPOCHS = 12
_MAGNITUDE_LEEWAY = 0.3
# Pettenati et al. count two mechanisms within 36 degrees as a match.
_MATCH_DEG = 36.0
_CLEAR_MAJORITY = 0.8


@dataclass(frozen=True)
class Solution:
    """The rake lies between -180 and 0; the rake plus 180 degrees fits exactly as well."""

    lon: float
    lat: float
    depth_km: float
    magnitude: float
    strike: float
    dip: float
    rake: float
    length_ahead_km: float
    length_behind_km: float
    mach_ahead: float
    mach_behind: float
    rms: float

    @property
    def mechanism(self) -> Mechanism:
        return Mechanism(self.strike, self.dip, self.rake)


@dataclass(frozen=True, eq=False)
class Inversion:
    """`source` has the mechanism and epicentre most central among the bootstrap's; `demes[0]` fits best."""

    source: Solution
    demes: tuple[Solution, ...]
    model: Scenario
    sites: pd.DataFrame
    # The positions among `sites` of those that were inverted.
    rows: Ints
    calibration: kf.Calibration
    rescaled: bool
    resolved: bool
    rms_without_mechanism: float
    # The share of bootstrap samples in which KF predicts the sites left out better than that fit does.
    wins_over_no_mechanism: float
    uncertainty: dict[str, Any]


def invert(
    sites: pd.DataFrame,
    *,
    calibration: kf.Calibration | str = kf.GREEK_CALIBRATION,
    waves: str | None = None,
    rescale: bool | None = None,
    demes: int = 4,
    bootstrap: int = 100,
    seed: int = 0,
    drop_outliers: bool = True,
    equivalence: str = DEFAULT_EQUIVALENCE,
) -> Inversion:
    """Retrieve a fault and its mechanism from the sites within 100 km of the strongest, by the KF inversion.

    Args:
        sites: From `read_sites`.
        calibration: From `fit_calibration`, or "refitted" for isomap's own. Default: Pettenati et al. 2010, eq. 1.
        waves: What KF radiates: the "whole" of S, or its "horizontal" part. Default: whole, or the calibration's.
        rescale: Fit an offset and a gain to the calibration, and take the magnitude from `locate`, model "mean".
            Default: only where the sites reject the calibration as it stands.
        demes: The number of separate populations in the search.
        bootstrap: The number of bootstrap samples.
        seed: The seed of the search and the bootstrap.
        drop_outliers: Leave out the sites that Chauvenet's criterion flags.
        equivalence: For intensities in MCS: "decanini1995" (MMI = 5/6 MCS) or "musson2010" (MMI = MCS).

    Returns:
        The source, whether its mechanism is resolved, and the model of its synthetic field.

    >>> import isomap
    >>> sites = isomap.read_sites("data/lefkada_synthetic.csv")
    >>> round(invert(sites, demes=2, bootstrap=10).source.lat)
    39
    """
    require_between("the number of demes", demes, 1, 32)
    require_between("the number of bootstrap samples", bootstrap, 10, 2000)
    calibration = kf.calibration_for(calibration, waves)
    sites = flag_by_distance(of_one_earthquake(sites), drop=drop_outliers)
    near = nearby_sites(sites, kf.FARTHEST_KM, _FEWEST_SITES, equivalence)
    rng = np.random.default_rng(seed)
    with collect_warnings():
        located = locate(sites, "mean", bootstrap=10, equivalence=equivalence).magnitude
    fits = []
    for rescaled in (False, True) if rescale is None else (rescale,):
        problem = pose(near, calibration, located if rescaled else None)
        leaders = search(problem, rng, demes, DEME_SIZE, EPOCHS)
        # Akaike's criterion: the offset and the gain are two more parameters.
        fits.append((len(near) * np.log(misfit(leaders[0], problem)[0] + 1e-9) + 4 * rescaled, problem, leaders))
    _, problem, leaders = min(fits, key=lambda fit: fit[0])

    samples, wins = _bootstrap(problem, near, calibration, rng, bootstrap)
    solutions = [_solution(genes, problem, near.plane) for genes in samples]
    angles = kagan_angles([solution.mechanism for solution in solutions])
    medoid = int((angles**2).mean(axis=1).argmin())
    centre = np.median(samples[:, :2], axis=0)
    genes = _best_with(problem, {0: centre[0], 1: centre[1], **{i: samples[medoid, i] for i in (3, 4, 5)}}, rng)
    source = _solution(genes, problem, near.plane)
    spread = float(np.median(angles[medoid]))
    resolved = spread <= _MATCH_DEG and wins >= _CLEAR_MAJORITY
    if not resolved:
        warn(
            f"The mechanism is not resolved: KF predicts withheld sites better than a source with no mechanism in "
            f"{wins:.0%} of the bootstrap samples ({_CLEAR_MAJORITY:.0%} are needed), and their mechanisms scatter "
            f"by {spread:.0f}° ({_MATCH_DEG:.0f}° are allowed)."
        )
    if not kf.MAGNITUDES[0] <= round(source.magnitude, 1) <= kf.MAGNITUDES[1]:
        warn(f"Magnitude {source.magnitude:.1f} is outside KF's range, {kf.MAGNITUDES[0]} to {kf.MAGNITUDES[1]}.")
    if abs(source.magnitude - located) > 2 * _MAGNITUDE_LEEWAY:
        warn(f"KF gives magnitude {source.magnitude:.1f}, and often runs high; the grid search gives {located:.1f}.")
    _, offset, gain = misfit(genes, problem)
    fitted = type(calibration)(offset + gain * calibration.constant, *(gain * term for term in calibration[1:]))
    return Inversion(
        source=source,
        demes=tuple(_solution(leader, problem, near.plane) for leader in leaders),
        model=_synthetic(source, fitted, near),
        sites=sites,
        rows=near.rows,
        calibration=fitted,
        rescaled=problem.rescale,
        resolved=resolved,
        rms_without_mechanism=float(np.sqrt(np.mean(_residuals_without_mechanism(problem, problem.weight) ** 2))),
        wins_over_no_mechanism=wins,
        uncertainty=_uncertainty(source, solutions, angles[medoid]),
    )


def pose(near: Observations, calibration: kf.Calibration, magnitude: float | None) -> Problem:
    """With a magnitude, which then only sets the fault's length, the calibration is rescaled."""
    east, north = barycentre(near.points, near.intensity)
    magnitudes = (4.5, 8.0) if magnitude is None else (magnitude - _MAGNITUDE_LEEWAY, magnitude + _MAGNITUDE_LEEWAY)
    around = [(centre - _SEARCH_KM, centre + _SEARCH_KM) for centre in (east, north)]
    ranges = [*around, (5, 35), (0, 360), (20, 90), (-180, 0), magnitudes, (0, 1), (0.5, 0.95), (0.5, 0.95)]
    low, high = np.array(ranges, dtype=float).T.copy()
    scaling = np.array([*SCALING["all"].subsurface_length, log_moment_nm(0), log_moment_nm(1) - log_moment_nm(0)])
    x, y = near.points.T.copy()
    weight = np.full(len(near), 1 / len(near))
    terms, horizontal = np.array(calibration, float), calibration.waves == "horizontal"
    return Problem(x, y, near.intensity, weight, low, high, terms, horizontal, magnitude is not None, scaling)


def _best_with(problem: Problem, fixed: dict[int, float], rng: np.random.Generator) -> Floats:
    """The best genes when some are held."""
    low, high = problem.low.copy(), problem.high.copy()
    held, values = list(fixed), np.array(list(fixed.values()))
    low[held] = high[held] = low[held] + values * (high[held] - low[held])
    genes = search(problem._replace(low=low, high=high), rng, 1, DEME_SIZE, 4)[0]
    genes[held] = values
    return np.asarray(genes)


def _bootstrap(
    problem: Problem, near: Observations, calibration: kf.Calibration, rng: np.random.Generator, count: int
) -> tuple[Floats, float]:
    """The genes found afresh for each resampling, and how often they beat a source with no mechanism."""

    def replicate(job: tuple[Floats, np.random.Generator]) -> tuple[Floats, bool]:
        weight, own = job
        kept = weight > 0
        arrays: dict[str, Any] = {name: getattr(problem, name)[kept] for name in ("east", "north", "intensity")}
        resampled = problem._replace(**arrays, weight=weight[kept])
        genes = search(resampled, own, 2, DEME_SIZE // 2, 5)[0]
        _, offset, gain = misfit(genes, resampled)
        line, magnitude = line_of(genes, problem)
        source = kf.KfSource(kf.LineSource(*line), magnitude, calibration)
        with_mechanism = offset + gain * source.intensity(near.points) - near.intensity
        without = _residuals_without_mechanism(problem, weight)
        return genes, bool((with_mechanism[~kept] ** 2).sum() < (without[~kept] ** 2).sum())

    jobs = list(zip(bootstrap_weights(near, rng, count), rng.spawn(count), strict=True))
    samples, wins = zip(*thread_map(replicate, jobs, "Bootstrap"), strict=True)
    return np.array(samples), float(np.mean(wins))


def _residuals_without_mechanism(problem: Problem, weight: Floats) -> Floats:
    """Of the best point source whose intensity falls alike in all directions."""
    root = np.sqrt(weight)

    def residuals(hypocentre: Floats) -> Floats:
        east, north, depth = hypocentre
        distance = np.sqrt((problem.east - east) ** 2 + (problem.north - north) ** 2 + depth**2)
        terms = np.column_stack([np.ones(len(root)), np.log(distance), distance / kf.FARTHEST_KM])
        return np.asarray(
            terms @ np.linalg.lstsq(terms * root[:, None], problem.intensity * root)[0] - problem.intensity
        )

    bounds = (problem.low[:3], problem.high[:3])
    return residuals(least_squares(lambda h: root * residuals(h), np.mean(bounds, axis=0), bounds=bounds, ftol=1e-4).x)


def _solution(genes: Floats, problem: Problem, plane: LocalPlane) -> Solution:
    line, magnitude = line_of(genes, problem)
    lon, lat = map(float, plane.to_lonlat(line[:2]))
    shape = dict(zip(kf.LineSource._fields[2:], line[2:].tolist(), strict=True))
    return Solution(lon, lat, magnitude=magnitude, rms=float(np.sqrt(max(misfit(genes, problem)[0], 0))), **shape)


def _synthetic(source: Solution, calibration: kf.Calibration, near: Observations) -> Scenario:
    shape = {name: getattr(source, name) for name in kf.LineSource._fields[2:]}
    east, north = near.plane.to_km(source.lon, source.lat)
    member = kf_member(kf.KfSource(kf.LineSource(east, north, **shape), source.magnitude, calibration), near.plane)
    origin = Origin(source.lon, source.lat, source.depth_km, source.magnitude, member.rupture)
    given = {"lon": source.lon, "lat": source.lat, "magnitude": source.magnitude, **shape}
    return Scenario("kf", kf.CITATION, near.plane, near.scale, origin, (member,), given)


def _uncertainty(source: Solution, samples: list[Solution], angles: Floats) -> dict[str, Any]:
    def column(name: str) -> Floats:
        return np.array([getattr(sample, name) for sample in samples])

    def around(name: str, period: float) -> Floats:
        centre = getattr(source, name)
        return np.asarray(centre + (column(name) - centre + period / 2) % period - period / 2)

    distance = length(LocalPlane(source.lon, source.lat).to_km(column("lon"), column("lat")))
    return {
        "samples": len(samples),
        "kagan_median": float(np.median(angles)),
        "kagan90": float(np.quantile(angles, 0.9)),
        "radius90_km": float(np.quantile(distance, 0.9)),
        "lon": interval90(wrap_longitude(column("lon"), source.lon)),
        **{name: interval90(column(name)) for name in ("lat", "depth_km", "magnitude", "dip")},
        "strike": interval90(around("strike", 360)),
        "rake": interval90(around("rake", 180)),
    }
