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
from isomap.intensity import Part, Survey
from isomap.intensity.bounds import BoundReports
from isomap.intensity.evidence import OtherEvidence, converted_recordings
from isomap.intensity.mean import AUTO, MODELS
from isomap.intensity.screening import Screened, screen_reports, warn_if_unlike_reports
from isomap.interpolate import trend_kriging
from isomap.interpolate.drawn.field import fit_drawn
from isomap.interpolate.interpolator import FEWEST_PLACES, FlatField, Interpolator
from isomap.interpolate.kriging import fit_kriging
from isomap.interpolate.natural_neighbour import fit_natural_neighbour
from isomap.interpolate.trend_kriging import ModelChoice, fit_trend_kriging
from isomap.interpolate.variogram import Variogram
from isomap.parallel import serial_blas
from isomap.relations.scales import DEFAULT_EQUIVALENCE
from isomap.sites.observations import Observations
from isomap.sites.used import is_drawn, is_used_site, require_sites, scale_of

DEFAULT_METHOD = trend_kriging.NAME
METHODS = (DEFAULT_METHOD, "kriging", "natural-neighbour")
_SPELLINGS = {**{name: name for name in METHODS}, "natural-neighbor": "natural-neighbour"}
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


def fit_intensity(
    sites: pd.DataFrame,
    method: str = DEFAULT_METHOD,
    *,
    origin: Origin | None = None,
    variogram: Variogram | str | None = None,
    without: Collection[str] = (),
    equivalence: str = DEFAULT_EQUIVALENCE,
    model: str = AUTO,
    survey: str | None = None,
) -> Interpolator:
    """The model of intensity alone, of sites that are screened. `isomap.fit` describes the arguments."""
    require_sites(sites)
    method, choice = choose("method", method, _SPELLINGS), _choice(model, survey, equivalence, without)
    if variogram is not None and method != "kriging":
        raise InputError(f"{method} takes no variogram. Leave it out, or use --method kriging.")
    if (choice.model != AUTO or choice.survey) and (method != DEFAULT_METHOD or is_drawn(sites).any()):
        raise InputError("--model and --survey are for sites mapped by the default method. Leave them out.")
    with serial_blas():
        if is_drawn(sites).any():
            return _from_drawing(sites, method, origin)
        has_scenario = method == DEFAULT_METHOD and choice.has_scenario(origin)
        observations, evidence = _evidence(sites, method, choice, origin)
        _check(observations, origin, needs_sites=not has_scenario)
        if method != DEFAULT_METHOD:
            fitted = replace(_by_another_method(method, observations, origin, variogram), evidence=evidence)
        else:
            fitted = fit_trend_kriging(observations, origin, evidence, choice)
            if len(observations) and _is_flat(observations) and not fitted.leans_on_scenario:
                degree = observations.intensity[0]
                warn(
                    f"Every site has the intensity {degree:g}, so the field is flat among them, "
                    "and beyond them it takes its shape from the source."
                )
    if evidence.instruments is not None:
        fitted = replace(fitted, refit_from_reports=partial(_from_reports, observations, origin, evidence, choice))
    return replace(fitted, name=f"instrumental {fitted.name}") if fitted.is_instrumental else fitted


def _parts(names: Collection[str]) -> frozenset[str]:
    return frozenset(choose("part of the method", name, {part: part for part in get_args(Part)}) for name in names)


def _choice(model: str, survey: str | None, equivalence: str, without: Collection[str]) -> ModelChoice:
    if model.lower() == "kf":
        raise InputError("kf needs a mechanism, and so serves only `isomap scenario`. Name an equation instead.")
    stated = None if survey is None else choose("survey", survey, {kind: kind for kind in get_args(Survey)})
    return ModelChoice(choose("model", model, MODELS), stated, equivalence, _parts(without))


def _from_reports(
    reports: Observations, origin: Origin | None, evidence: OtherEvidence, choice: ModelChoice
) -> Interpolator:
    with serial_blas(), collect_warnings():
        return fit_trend_kriging(reports, origin, replace(evidence, instruments=None), choice)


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


def _evidence(
    sites: pd.DataFrame, method: str, choice: ModelChoice, origin: Origin | None
) -> tuple[Observations, OtherEvidence]:
    """The observations that the method rests on, and whatever else it takes. With a scenario there may be none."""
    is_default, scale = method == DEFAULT_METHOD, scale_of(sites)
    reports = Observations.of(sites) if is_used_site(sites).any() else None
    instruments, source = None, origin if is_default and choice.has_scenario(origin) else None
    if "instruments" not in choice.without:
        instruments = converted_recordings(
            sites, None if reports is None else reports.plane, scale, choice.equivalence, origin
        )
    if instruments is not None and (reports is None or reports.place_count < FEWEST_PLACES):
        reports, instruments = instruments if reports is None else reports.joined(instruments), None
    if reports is None:
        reports = Observations.none(LocalPlane(source.lon, source.lat), scale) if source else Observations.of(sites)
    if instruments is not None:
        warn_if_unlike_reports(instruments, reports)
    bounds = BoundReports.of(sites, reports.plane, scale)
    if not is_default and len(bounds):
        warn(f"{method} cannot use the rows that only bound a degree ({len(bounds):,}); the default method does.")
    is_taken = np.full(len(bounds), is_default and "bounds" not in choice.without)
    return reports, OtherEvidence(bounds.take(is_taken), instruments if is_default else None)


def _by_another_method(
    method: str, observations: Observations, origin: Origin | None, variogram: Variogram | str | None
) -> Interpolator:
    if _is_flat(observations):
        warn(f"Every site has the intensity {observations.intensity[0]:g}, so the field is flat.")
    if method == "natural-neighbour":
        return fit_natural_neighbour(observations, origin)
    if _is_flat(observations):
        return FlatField(**Interpolator.basics(method, "A flat field", observations, origin))
    return fit_kriging(observations, origin, Variogram(variogram) if isinstance(variogram, str) else variogram)


def _is_flat(observations: Observations) -> bool:
    return bool(np.ptp(observations.intensity) == 0)


def _check(observations: Observations, origin: Origin | None, needs_sites: bool) -> None:
    if needs_sites and observations.place_count < FEWEST_PLACES:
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
