"""From a table of sites to a model of intensity, by any method."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np
import pandas as pd

from isomap.errors import InputError, choose, collect_warnings, warn
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane, length
from isomap.interpolate.drawn.field import fit_drawn
from isomap.interpolate.evidence import Part
from isomap.interpolate.evidence.bounds import BoundReports
from isomap.interpolate.evidence.gross_errors import Screened, screen_reports
from isomap.interpolate.evidence.instrumental import converted_recordings, warn_if_unlike_reports
from isomap.interpolate.evidence.other_evidence import OtherEvidence
from isomap.interpolate.few_sites import fit_corrected_scenario
from isomap.interpolate.interpolator import FlatField, Interpolator
from isomap.interpolate.kriging import fit_kriging
from isomap.interpolate.natural_neighbour import fit_natural_neighbour
from isomap.interpolate.observations import Observations
from isomap.interpolate.patchwork import MOST_EXACT_SITES
from isomap.interpolate.trend.average import SITES_THAT_NEED_NO_SCENARIO, fit_trend_kriging
from isomap.interpolate.trend.from_scenario import UsualEquation
from isomap.interpolate.variogram import Variogram
from isomap.parallel import serial_blas
from isomap.processes import side_by_side
from isomap.relations.scales import DEFAULT_EQUIVALENCE
from isomap.sites.used import is_drawn, is_used_site, require_sites, scale_of

DEFAULT_METHOD = "trend-kriging"
METHODS = (DEFAULT_METHOD, "kriging", "natural-neighbour")
_SPELLINGS = {**{name: name for name in METHODS}, "natural-neighbor": "natural-neighbour"}
_FEWEST_PLACES = 3
_FARTHEST_ORIGIN_KM = 1000


def screen_for(method: str, sites: pd.DataFrame, without: Collection[str] = ()) -> Screened:
    """The reports as a method is to see them. Only the default method leaves gross errors out."""
    method = choose("method", method, _SPELLINGS)
    if "slip-check" in _parts(without) or is_drawn(sites).any():
        return screen_reports(sites, None)
    if method == DEFAULT_METHOD:
        return screen_reports(sites, "Such a site is left out of the map. If it is right, give --without slip-check.")
    consequence = f"{method} takes such a site as it is; the default method would leave it out."
    return screen_reports(sites, consequence, keeps_gross_errors=True)


def _parts(names: Collection[str]) -> set[str]:
    return {choose("part of the method", name, {part: part for part in get_args(Part)}) for name in names}


def fit_intensity(
    sites: pd.DataFrame,
    method: str = "trend-kriging",
    *,
    origin: Origin | None = None,
    variogram: Variogram | str | None = None,
    without: Collection[str] = (),
    equivalence: str = DEFAULT_EQUIVALENCE,
    for_motion: bool = False,
) -> Interpolator:
    """The model of intensity alone, of sites that are screened. `isomap.fit` describes the arguments.

    With `for_motion`, the model without instruments that the motion needs is fitted at once, on another core.
    """
    method = choose("method", method, _SPELLINGS)
    if variogram is not None and method != "kriging":
        raise InputError(f"{method} takes no variogram. Leave it out, or use --method kriging.")
    left_out = _parts(without)
    with serial_blas():
        if isinstance(sites, pd.DataFrame) and is_drawn(sites).any():
            return _from_drawing(sites, method, origin)
        has_scenario = method == DEFAULT_METHOD and not left_out & {"magnitude", "scenario"}
        source = origin if has_scenario and origin and origin.magnitude is not None else None
        observations, evidence = _weighed(sites, method, left_out, equivalence, source)
        _check(observations, origin, needs_sites=source is None)
        fit_whole = partial(_fitted, method, observations, origin, variogram, evidence)
        if evidence.instruments is None:
            return fit_whole()
        fit_reports = partial(_from_reports, observations, origin, evidence)
        if not for_motion:
            return replace(fit_whole(), refit_from_reports=fit_reports)
        model, reports_alone = side_by_side(fit_whole, lambda: _ready_to_grid(fit_reports()))
    return replace(model, refit_from_reports=reports_alone)


def _from_reports(observations: Observations, origin: Origin | None, evidence: OtherEvidence) -> Interpolator:
    with serial_blas(), collect_warnings():
        return _fitted(DEFAULT_METHOD, observations, origin, None, replace(evidence, instruments=None))


def _ready_to_grid(model: Interpolator) -> Interpolator:
    """An exact system makes its tiles when it is first asked at many places, and keeps them. Patches are not kept."""
    if model.observations.place_count <= MOST_EXACT_SITES:
        model.predict(*model.peaks)
    return model


def _from_drawing(sites: pd.DataFrame, method: str, origin: Origin | None) -> Interpolator:
    if method != DEFAULT_METHOD:
        warn(f"Drawn isoseismals have a method of their own, so {method} is not used.")
    if others := np.count_nonzero(is_used_site(sites)):
        warn(
            f"The field follows the drawn isoseismals. The {others:,} sites are compared with it, and do not shape it."
        )
    model = fit_drawn(sites, origin)
    _check(model.observations, origin, needs_sites=True)
    return model


def _weighed(
    sites: pd.DataFrame, method: str, left_out: set[str], equivalence: str, source: Origin | None
) -> tuple[Observations, OtherEvidence]:
    """The observations that the method rests on, and whatever else it takes. With a `source` there may be none."""
    is_default = method == DEFAULT_METHOD
    reports, instruments = _reports_and_instruments(sites, "instruments" not in left_out, equivalence, source)
    if instruments is not None and (reports is None or reports.place_count < _FEWEST_PLACES):
        reports, instruments = instruments if reports is None else reports.joined(instruments), None
    assert reports is not None
    if instruments is not None:
        warn_if_unlike_reports(instruments, reports)
    bounds = BoundReports.of(sites, reports.plane, reports.scale)
    if not is_default and len(bounds):
        warn(f"{method} cannot use the rows that only bound a degree ({len(bounds):,}); the default method does.")
    is_bounded = is_default and "bounds" not in left_out
    return reports, OtherEvidence(
        bounds=bounds if is_bounded else bounds.take(np.zeros(len(bounds), dtype=bool)),
        instruments=instruments if is_default else None,
        uses_magnitude="magnitude" not in left_out,
        gathers_reports="gathering" not in left_out,
        equivalence=equivalence,
        uses_scenario=source is not None,
    )


def _reports_and_instruments(
    sites: pd.DataFrame, wanted: bool, equivalence: str, source: Origin | None
) -> tuple[Observations | None, Observations | None]:
    """At least one of the two."""
    require_sites(sites)
    has_no_report = wanted and len(sites) and not is_used_site(sites).any()
    if has_no_report and (instruments := converted_recordings(sites, None, scale_of(sites), equivalence)):
        return None, instruments
    if source is not None and not is_used_site(sites).any():
        return Observations.none(LocalPlane(source.lon, source.lat), scale_of(sites)), None
    reports = Observations.of(sites)
    return reports, converted_recordings(sites, reports.plane, reports.scale, equivalence) if wanted else None


def _fitted(
    method: str,
    observations: Observations,
    origin: Origin | None,
    variogram: Variogram | str | None,
    evidence: OtherEvidence,
) -> Interpolator:
    model: Interpolator
    equation = None
    if evidence.uses_scenario and origin:
        equation = UsualEquation(origin, observations.plane, observations.scale, evidence.equivalence)
    is_flat = _is_flat(observations, evidence)
    shows_no_trend = observations.place_count < _FEWEST_PLACES or (is_flat and len(observations) <= MOST_EXACT_SITES)
    if is_flat and not (equation and len(observations) < SITES_THAT_NEED_NO_SCENARIO):
        shape = "takes its shape from the source" if equation and shows_no_trend else "is flat"
        warn(f"Every site has the intensity {observations.intensity[0]:g}, so the field {shape}.")
    if equation and shows_no_trend:
        model = fit_corrected_scenario(observations, equation, evidence)
    elif method == "natural-neighbour":
        model = fit_natural_neighbour(observations, origin)
    elif is_flat:
        model = FlatField(
            **Interpolator.basics(method, "A flat field", observations, origin),
            is_by_default_method=method == DEFAULT_METHOD,
        )
    elif method == "kriging":
        model = fit_kriging(observations, origin, Variogram(variogram) if isinstance(variogram, str) else variogram)
    else:
        model = fit_trend_kriging(observations, origin, evidence, equation)
    name = f"instrumental {model.name}" if model.is_instrumental else model.name
    return replace(model, name=name, evidence=evidence)


def _is_flat(observations: Observations, evidence: OtherEvidence) -> bool:
    if len(np.unique(observations.intensity)) != 1 or evidence.instruments is not None:
        return False
    return not len(
        evidence.bounds.unsatisfied(np.full(len(evidence.bounds), observations.intensity[0]), observations.scale)
    )


def _check(observations: Observations, origin: Origin | None, needs_sites: bool) -> None:
    if needs_sites and observations.place_count < _FEWEST_PLACES:
        raise InputError(
            f"too few sites: at least 3 different places are needed, and there are {observations.place_count}. "
            "With --epicentre and --magnitude, the default method maps any number; see also `isomap scenario`."
        )
    if origin is not None and len(observations):
        nearest = length(observations.points - observations.plane.to_km(origin.lon, origin.lat)).min()
        if nearest > _FARTHEST_ORIGIN_KM:
            raise InputError(
                f"the epicentre {origin.lon:g}, {origin.lat:g} is {nearest:,.0f} km from the nearest site. "
                "Check that it is this earthquake's, with the longitude first."
            )
