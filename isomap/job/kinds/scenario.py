"""The job of `isomap scenario`: the field that a source would cause."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from isomap.errors import InputError, about, require_between, warn
from isomap.geo.origin import Origin, Rupture
from isomap.ingest.calibration import load_calibration
from isomap.ingest.sources.placement import by_epicentre, check_against_sites
from isomap.intensity.outliers import flag_outliers
from isomap.job.inputs import InMemoryInputs, load_sites, load_source
from isomap.job.layers import LayerInputs, mapped
from isomap.job.output.provenance import Provenance
from isomap.job.residuals import add_scenario_residuals
from isomap.job.result import MapResult
from isomap.job.settings import ScenarioSettings
from isomap.relations.scales import scale_named
from isomap.sites.rescaling import on_scale
from isomap.source.kf import Calibration
from isomap.source.rescaling import scenario_on_scale
from isomap.source.scenario import Scenario, scenario


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ScenarioResult(MapResult):
    """What `make_scenario` returns: a `MapResult` whose model is a `Scenario`.

    Attributes:
        comparison: With observed sites: their number, and the bias (predicted minus observed) and rms in degrees.
    """

    model: Scenario
    comparison: dict[str, float] | None = None

    @property
    def _record(self) -> dict[str, Any]:
        return super()._record | {"comparison": self.comparison}


def run_scenario(settings: ScenarioSettings, in_memory: InMemoryInputs) -> ScenarioResult:
    provenance = Provenance(settings, in_memory)
    with provenance.reading():
        origin = load_source(settings.source, settings.event, in_memory)
        name = settings.calibration
        calibration = in_memory.or_read(name, lambda _: load_calibration(name), Calibration) if name else None
        # The model costs nothing to make, and says over what region the rasters are needed.
        model = _model(settings, origin, calibration)
        if settings.to_scale:
            model = scenario_on_scale(model, settings.to_scale, settings.equivalence)
        elif settings.scale and not settings.sites and (asked := scale_named(settings.scale)) != model.scale:
            warn(
                f"This scenario is in {model.scale.label}: --scale only says what scale any sites are on. "
                f"For a map in {asked.label}, give --to-scale {asked.name}."
            )
        sites = None
        if settings.sites:
            sites = on_scale(load_sites(settings, in_memory).sites, model.scale.name, settings.equivalence)
            check_against_sites(model.origin or Origin(*model.centre), sites)
        inputs = LayerInputs.load(settings, in_memory, model.bounds, model.scale, model.origin)
    with provenance.working():
        model, comparison = model.with_motion(inputs.motion.choice.motion_for(model)), None
        if sites is not None:
            with about(settings.sites[0]):
                sites, comparison = (
                    add_scenario_residuals(flag_outliers(sites, model.origin), model),
                    model.compare(sites),
                )
            sites = inputs.motion.add_residuals(sites, model)
        magnitude, lon, lat = (np.mean(model.given[name]) for name in ("magnitude", "lon", "lat"))
        title = f"Scenario: M {magnitude:.3g} at {lon:.2f}, {lat:.2f}"
        return mapped(ScenarioResult, model, sites, inputs, provenance, title, comparison=comparison)


def _model(settings: ScenarioSettings, origin: Origin | None, calibration: Calibration | str | None) -> Scenario:
    def given(name: str, in_file: str) -> Any:
        return getattr(origin, in_file, None) if getattr(settings, name) is None else getattr(settings, name)

    def required(name: str, in_file: str) -> Any:
        if (value := given(name, in_file)) is None:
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
        given("rake", "rake"),
        settings.model,
        setting=given("setting", "setting"),
        rupture=_rupture(settings, origin, (float(np.mean(lon)), float(np.mean(lat)))),
        mach=settings.mach,
        share_ahead=settings.share_ahead,
        calibration=calibration,
        waves=settings.waves,
        members=settings.members,
        seed=settings.seed,
    )
    if origin is None or model.origin is None:
        return model
    return replace(model, origin=replace(model.origin, name=origin.name, time=origin.time))


def _rupture(settings: ScenarioSettings, origin: Origin | None, epicentre: tuple[float, float]) -> Rupture | None:
    """The source file's, which has yet to be checked against an epicentre given beside it."""
    if origin is None or origin.rupture is None:
        return None
    if settings.lon is None and settings.lat is None:
        return origin.rupture
    require_between("the latitude", epicentre[1], -90, 90)
    return by_epicentre(origin.rupture, epicentre, settings.source[-1])
