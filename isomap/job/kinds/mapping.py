"""The job of `isomap map`: a field interpolated from sites."""

from dataclasses import fields

from isomap.errors import InputError, about, listed, warn
from isomap.intensity.outliers import flag_outliers
from isomap.interpolate.methods import fit_intensity
from isomap.interpolate.variogram import Variogram
from isomap.job.fitting import completed, screen
from isomap.job.inputs import InMemoryInputs, load_origin, load_sites, region_around
from isomap.job.layers import LayerInputs, mapped
from isomap.job.output.provenance import Provenance
from isomap.job.residuals import add_fit_residuals
from isomap.job.result import MapResult
from isomap.job.settings import MapSettings
from isomap.sites.rescaling import on_scale
from isomap.sites.used import is_used_site, scale_of

_UNOBSERVED_DEGREES = 1.0


def run_map(settings: MapSettings, in_memory: InMemoryInputs) -> MapResult:
    provenance = Provenance(settings, in_memory)
    with provenance.reading():
        given = load_sites(settings, in_memory)
        sites, origin = given.sites, load_origin(settings, in_memory, given)
        if not len(sites) and not (origin and origin.magnitude is not None):
            raise InputError(f"{settings.sites[0]}: it holds no sites, and no magnitude to predict a map from.")
        if settings.to_scale:
            sites = on_scale(sites, settings.to_scale, settings.equivalence)
        inputs = LayerInputs.load(
            settings, in_memory, region_around(sites, origin, settings.model), scale_of(sites), origin
        )
    with provenance.working():
        variogram = _variogram(settings)
        with about(settings.sites[0]):
            has_sites = is_used_site(sites).any()
            sites = flag_outliers(sites, origin, settings.drop_outliers) if has_sites else sites.assign(outlier=False)
            screened = screen(sites, origin, inputs.motion.choice, settings.method, settings.without)
            intensity = fit_intensity(
                screened.sites,
                settings.method,
                origin=origin,
                variogram=variogram,
                without=settings.without,
                equivalence=settings.equivalence,
                model=settings.model,
                survey=settings.survey,
            )
        if settings.drop_outliers and sites.outlier.any():
            warn(f"{sites.outlier.sum():,} outliers were dropped by Chauvenet's criterion.")
        model = completed(intensity, screened.sites, inputs.motion.choice)
        sites = inputs.motion.add_residuals(add_fit_residuals(sites, screened, model), model)
        result = mapped(MapResult, model, sites, inputs, provenance, given.title)
        if not model.leans_on_scenario:
            _warn_of_unobserved_peak(result)
    return result


def _warn_of_unobserved_peak(result: MapResult) -> None:
    """The caption names every extrapolated degree. Only a peak far above the data is worth a warning too."""
    labels, highest = [degree.label for degree in result.unobserved_degrees], result.model.highest_observed
    if labels and highest is not None and result.field["intensity"].max() - highest >= _UNOBSERVED_DEGREES:
        named, zones = listed(labels, "or"), "that zone is" if len(labels) == 1 else "those zones are"
        warn(f"No site reached {named}: {zones} extrapolated, and intensity_std.tif says how surely.")


def _variogram(settings: MapSettings) -> Variogram | None:
    given = {f.name: getattr(settings, "variogram" if f.name == "model" else f.name) for f in fields(Variogram)}
    given = {name: value for name, value in given.items() if value is not None}
    return Variogram(**given) if given else None
