"""The job of `isomap map`: a field interpolated from sites."""

from dataclasses import fields

from isomap.errors import about, listed, warn
from isomap.interpolate.evidence.outliers import flag_outliers
from isomap.interpolate.methods import fit_intensity
from isomap.interpolate.variogram import Variogram
from isomap.job.fitting import completed
from isomap.job.inputs import InMemoryInputs, load_origin, load_sites, on_scale, region_around
from isomap.job.layers import LayerInputs, mapped
from isomap.job.output.provenance import Provenance
from isomap.job.residuals import add_fit_residuals
from isomap.job.result import MapResult
from isomap.job.settings import MapSettings
from isomap.sites.used import is_used_site, scale_of


def run_map(settings: MapSettings, in_memory: InMemoryInputs) -> MapResult:
    provenance = Provenance(settings, in_memory)
    with provenance.reading():
        given = load_sites(settings, in_memory)
        sites, origin = given.sites, load_origin(settings, in_memory, given)
        if settings.to_scale:
            sites = on_scale(sites, settings.to_scale, settings.equivalence)
        inputs = LayerInputs.load(settings, in_memory, region_around(sites), scale_of(sites), origin)
    with provenance.working():
        variogram = _variogram(settings)
        with about(settings.sites[0]):
            has_sites = is_used_site(sites).any()
            sites = flag_outliers(sites, origin, settings.drop_outliers) if has_sites else sites.assign(outlier=False)
            intensity = fit_intensity(
                sites,
                settings.method,
                origin=origin,
                variogram=variogram,
                without=settings.without,
                equivalence=settings.equivalence,
            )
        if settings.drop_outliers and sites.outlier.any():
            warn(f"{sites.outlier.sum():,} outliers were dropped by Chauvenet's criterion.")
        model = completed(intensity, sites, inputs.motion.choice)
        if model.support.lone_count and settings.bounds is None:
            warn(f"Lone far reports ({model.support.lone_count:,}) are used, but do not widen the map. --bounds can.")
        sites = inputs.motion.add_residuals(add_fit_residuals(sites, model), model)
        result = mapped(MapResult, model, sites, inputs, provenance, given.title)
        if labels := [degree.label for degree in result.unobserved_degrees]:
            named, zones = listed(labels, "or"), "that zone is" if len(labels) == 1 else "those zones are"
            warn(f"No site reached {named}: {zones} extrapolated, and intensity_std.tif says how surely.")
    return result


def _variogram(settings: MapSettings) -> Variogram | None:
    given = {f.name: getattr(settings, "variogram" if f.name == "model" else f.name) for f in fields(Variogram)}
    given = {name: value for name, value in given.items() if value is not None}
    return Variogram(**given) if given else None
