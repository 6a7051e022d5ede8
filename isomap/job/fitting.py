"""`fit`: a model of intensity, with the model of ground motion that suits what is known."""

import reprlib
from collections.abc import Collection
from numbers import Real

import pandas as pd

from isomap.errors import InputError
from isomap.geo.origin import Origin
from isomap.ingest.site_table.reader import read_sites
from isomap.intensity.screening import Screened
from isomap.interpolate.interpolator import Interpolator
from isomap.interpolate.methods import DEFAULT_METHOD, fit_intensity, screen_for
from isomap.interpolate.variogram import Variogram
from isomap.motion.bad_channels import faulty_instruments
from isomap.motion.choice import MotionChoice
from isomap.relations.curves import Relation
from isomap.relations.scales import DEFAULT_EQUIVALENCE
from isomap.sites.used import require_sites, scale_of
from isomap.source.consistency import warn_if_contradicted
from isomap.source.for_motion import estimated_source, located_source


def fit(
    sites: pd.DataFrame,
    method: str = "trend-kriging",
    *,
    origin: Origin | None = None,
    variogram: Variogram | str | None = None,
    without: Collection[str] = (),
    ground_motion: str = "auto",
    relation: str | Relation | None = None,
    equivalence: str = DEFAULT_EQUIVALENCE,
    model: str = "auto",
    survey: str | None = None,
) -> Interpolator:
    """Fit a model of intensity and ground motion to the sites.

    Args:
        sites: From `read_sites`: reports, recordings or both. A plain DataFrame is read first.
        method: "trend-kriging", "kriging" or "natural-neighbour".
        origin: It anchors the trend of trend-kriging, which otherwise finds its own. With its magnitude, any
            number of sites will do. A tuple is taken as the first arguments of an `Origin`.
        variogram: For kriging: a `Variogram`, or the name of its model.
        without: What the default method's intensity should do without: any of "bounds", "slip-check",
            "instruments", "magnitude", "gathering" and "scenario".
        ground_motion: "table" converts the intensity. "combined" joins it with the recordings and a model of the
            source. "auto" is "combined" for the default method, given recordings or a magnitude and no `relation`.
        relation: A name from `isomap relations`, or a table from `read_relation`. Default: the scale's usual one.
        equivalence: For intensities in MCS: "decanini1995" (MMI = 5/6 MCS) or "musson2010" (MMI = MCS).
        model: The equation behind the default method: "auto", as for a scenario, or a name from `isomap relations`.
        survey: "damage" if only the damaged places were recorded, or "complete" if places were recorded however
            weakly they shook. Default: the degrees suggest which, and half of the allowance for damage is made.

    Returns:
        The model, with `predict`, `predict_motion` and `grid`. The motion is fitted when it is first used.

    >>> import isomap
    >>> sites = isomap.read_sites("data/lefkada_synthetic.csv")
    >>> round(float(fit(sites, "kriging").predict(20.71, 38.83).intensity))
    7
    >>> model = fit(sites, origin=isomap.Origin(20.58, 38.76, magnitude=6.4))
    >>> sorted(model.predict_motion(20.71, 38.83, vs30=300))
    ['pga', 'pga_std', 'pgv', 'pgv_std']
    """
    sites, origin = _as_sites(sites), as_origin(origin)
    choice = MotionChoice.of(ground_motion, relation, scale_of(sites), equivalence)
    sites = screen(sites, origin, choice, method, without).sites
    intensity = fit_intensity(
        sites,
        method,
        origin=origin,
        variogram=variogram,
        without=without,
        equivalence=equivalence,
        model=model,
        survey=survey,
    )
    return completed(intensity, sites, choice)


def _as_sites(sites: pd.DataFrame) -> pd.DataFrame:
    if isinstance(sites, pd.DataFrame) and "status" not in sites:
        return read_sites(sites)
    require_sites(sites)
    return sites


def as_origin(origin: object) -> Origin | None:
    if origin is None or isinstance(origin, Origin):
        return origin
    values = origin if isinstance(origin, tuple | list) else ()
    if 2 <= len(values) <= 4 and None not in values[:2] and all(isinstance(each, Real | None) for each in values):
        return Origin(*values)
    raise InputError(
        f"the origin must be an isomap.Origin, or (lon, lat, depth_km, magnitude), not {reprlib.repr(origin)}. "
        "isomap.read_origin reads one from a file."
    )


def screen(
    sites: pd.DataFrame,
    origin: Origin | None,
    choice: MotionChoice,
    method: str = DEFAULT_METHOD,
    without: Collection[str] = (),
) -> Screened:
    """The one screening of a map. Every fit and every product is given its sites, and none screens again."""
    reports, stations = screen_for(method, sites, without), choice.stations_of(sites)
    faults = faulty_instruments(stations, estimated_source(origin, None, stations, None)) if len(stations) else {}
    return reports._replace(causes={**reports.causes, **faults}).without(list(faults))


def completed(model: Interpolator, sites: pd.DataFrame, choice: MotionChoice) -> Interpolator:
    """The model of intensity with its motion. Its source is checked against the sites or, if need be, estimated."""
    stations, equivalence = choice.stations_of(sites), choice.equivalence
    warn_if_contradicted(model, sites, equivalence)
    estimated = None
    if choice.combines(model, stations) and not model.known_sources:
        estimated = estimated_source(
            model.origin, located_source(sites, equivalence, model.tectonics.stable), stations, model
        )
    return model.with_motion(choice.motion_for(model, stations, estimated))
