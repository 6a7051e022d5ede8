"""From a job's settings to its result: sites, model, field, ground motion, isoseismals."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr

from isomap.contour.isoseismals import Contours
from isomap.errors import InputError, about, warn
from isomap.export.result import MapResult
from isomap.field.arias import add_arias
from isomap.field.ground_motion import add_ground_motion, add_probability
from isomap.field.mask import clip
from isomap.field.model import Model
from isomap.ingest.origin import read_origin
from isomap.ingest.relation_table import read_relation
from isomap.ingest.status import Status
from isomap.interpolate.methods import fit
from isomap.interpolate.outliers import flag_outliers
from isomap.interpolate.variogram import Variogram
from isomap.pipeline.inputs import load_calibration, load_origin, load_sites, on_scale, split_inputs
from isomap.pipeline.settings import InvertSettings, JobSettings, MapSettings, ScenarioSettings
from isomap.relations.ground_motion import Conversion
from isomap.source.mechanism import Mechanism
from isomap.source.scenario import Scenario, scenario

if TYPE_CHECKING:
    from isomap.source.inversion import Inversion

_ENSEMBLE_DEGREES = 3


@dataclass(frozen=True, eq=False)
class Modelled:
    """Where the three kinds of job meet. Everything after this is common to them."""

    title: str
    model: Model
    sites: gpd.GeoDataFrame | None = None
    comparison: dict[str, float] | None = None
    inversion: "Inversion | None" = None
    reference: Mechanism | None = None


def compute(settings: JobSettings, warnings: list[str]) -> MapResult:
    modelled = _MODELLERS[settings.kind](settings)
    model = modelled.model
    relation: Any = settings.relation
    if "relation" in settings.files():
        relation = read_relation(relation, model.scale.name)
    conversion = Conversion(relation, model.scale, settings.equivalence)
    field = model.grid(settings.resolution, settings.bounds, settings.crs)
    if isinstance(model, Scenario) and len(model.members) > 1 and not settings.probability:
        highest = int(model.scale.degree_of(field["intensity_p95"].max()))
        field = model.add_probability(field, range(max(2, highest - _ENSEMBLE_DEGREES + 1), highest + 1))
    elif settings.probability:
        field = (model.add_probability if isinstance(model, Scenario) else add_probability)(field, settings.probability)
    contours = Contours(field, settings.min_area, settings.mask)
    if settings.mask:
        field = clip(field, settings.mask)
    if contours.zones.empty:
        raise InputError("the grid holds no supported cells. Check --bounds, or give a finer --resolution.")
    _warn_of_unobserved_peak(contours.zones, modelled)
    field = _with_arias(add_ground_motion(field, relation, settings.equivalence), model, settings)
    extras = {name: getattr(modelled, name) for name in ("sites", "comparison", "inversion", "reference")}
    return MapResult(
        settings.title or modelled.title,
        model,
        field,
        contours.zones,
        contours.lines,
        conversion,
        settings.palette,
        settings.command(),
        warnings,
        **extras,
    )


def _warn_of_unobserved_peak(zones: gpd.GeoDataFrame, modelled: Modelled) -> None:
    if (
        modelled.model.is_observed
        and modelled.sites is not None
        and zones.intensity.max() > modelled.sites.degree.max()
    ):
        warn(
            f"No site reached {zones.label.iloc[-1]}: that zone is extrapolated, and intensity_std.tif says how surely."
        )


def _with_arias(field: xr.Dataset, model: Model, settings: JobSettings) -> xr.Dataset:
    if not settings.arias:
        return field
    if model.origin is None:
        raise InputError("--arias needs --epicentre and --magnitude, or --source. `isomap locate` estimates both.")
    return add_arias(field, model.origin, settings.soil, settings.equivalence)


def _interpolated(settings: MapSettings) -> Modelled:
    sites, origin = load_sites(settings.sites, settings), load_origin(settings)
    if settings.to_scale:
        sites = on_scale(sites, settings.to_scale, settings.equivalence)
    given = {f.name: getattr(settings, "variogram" if f.name == "model" else f.name) for f in fields(Variogram)}
    given = {name: value for name, value in given.items() if value is not None}
    variogram = Variogram(**given) if given else None
    with about(settings.sites[0]):
        sites = flag_outliers(sites, origin, settings.drop_outliers)
        model = fit(sites, settings.method, origin=origin, variogram=variogram)
    if settings.drop_outliers and sites.outlier.any():
        warn(f"{sites.outlier.sum():,} outliers were dropped by Chauvenet's criterion.")
    if model.support.lone_count and settings.bounds is None:
        warn(f"Lone far reports ({model.support.lone_count:,}) are used, but do not widen the map. --bounds can.")
    predicted = np.full(len(sites), np.nan)
    predicted[model.observations.rows] = model.scale.clip(model.withheld())
    return Modelled(_title_of(settings), model, _with_residuals(sites, model, predicted))


def _simulated(settings: ScenarioSettings) -> Modelled:
    origin = read_origin(settings.source, settings.event) if settings.source else None

    def required(name: str, in_file: str) -> Any:
        value = getattr(origin, in_file, None) if getattr(settings, name) is None else getattr(settings, name)
        if value is None:
            raise InputError(f"a scenario needs --{name}, or a --source file that gives it.")
        return value

    lon, lat, magnitude = (required(name, name) for name in ("lon", "lat", "magnitude"))
    model = scenario(
        lon,
        lat,
        required("depth", "depth_km"),
        magnitude,
        settings.strike,
        settings.dip,
        settings.rake,
        settings.model,
        rupture=origin.rupture if origin else None,
        mach=settings.mach,
        share_ahead=settings.share_ahead,
        calibration=load_calibration(settings.calibration) if settings.calibration else None,
        members=settings.members,
        seed=settings.seed,
    )
    title = f"Scenario: M {np.mean(magnitude):.3g} at {np.mean(lon):.2f}, {np.mean(lat):.2f}"
    if not settings.sites:
        return Modelled(title, model)
    sites = on_scale(load_sites(settings.sites, settings), "mmi", settings.equivalence)
    with about(settings.sites[0]):
        return Modelled(title, model, _beside(flag_outliers(sites, model.origin), model), model.compare(sites))


def _inverted(settings: InvertSettings) -> Modelled:
    from isomap.source.inversion import invert  # loads numba

    reference = Mechanism(*settings.reference) if settings.reference else None
    if reference:
        reference.check()
    sites = on_scale(load_sites(settings.sites, settings), "mmi", settings.equivalence)
    calibration = load_calibration(settings.calibration)
    options = {name: getattr(settings, name) for name in ("rescale", "demes", "bootstrap", "seed", "drop_outliers")}
    with about(settings.sites[0]):
        inversion = invert(sites, calibration=calibration, **options)
    sites = _beside(inversion.sites, inversion.model)
    return Modelled(_title_of(settings), inversion.model, sites, None, inversion, reference)


_MODELLERS: dict[str, Callable[[Any], Modelled]] = {"map": _interpolated, "scenario": _simulated, "invert": _inverted}


def _title_of(settings: JobSettings) -> str:
    path = Path(split_inputs(settings.sites)[0][0])
    # ShakeMap gives every event's list the same name, in a folder named for the event.
    stem = path.parent.name if path.stem == "stationlist" and path.parent.name else path.stem
    return stem if settings.event is None else f"{stem}, event {settings.event}"


def _beside(sites: gpd.GeoDataFrame, model: Scenario) -> gpd.GeoDataFrame:
    """The sites with a scenario's prediction, where they lie within its range."""
    predicted = np.where(model.holds_at(sites.lon, sites.lat), model.predict(sites.lon, sites.lat).intensity, np.nan)
    return _with_residuals(sites, model, predicted)


def _with_residuals(sites: gpd.GeoDataFrame, model: Model, predicted: np.ndarray) -> gpd.GeoDataFrame:
    degree = pd.Series(model.scale.degree_of(sites.intensity.fillna(1)), sites.index, dtype="Int32")
    return sites.assign(
        degree=degree.where(sites.status == Status.USED),
        predicted=predicted.round(3),
        residual=(sites.intensity - predicted).round(3),
    )
