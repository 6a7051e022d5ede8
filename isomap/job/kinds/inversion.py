"""The job of `isomap invert`: a fault retrieved from sites, and its synthetic field."""

from dataclasses import dataclass
from pathlib import Path

from isomap.contour.isoseismals import Contours
from isomap.errors import InputError, about, collect_warnings
from isomap.export.pictures.scene import Scene
from isomap.ingest.calibration import load_calibration
from isomap.interpolate.methods import fit_intensity
from isomap.job.inputs import InMemoryInputs, load_sites, region_around
from isomap.job.layers import LayerInputs, mapped
from isomap.job.output.provenance import Provenance
from isomap.job.residuals import add_scenario_residuals
from isomap.job.result import MapResult
from isomap.job.settings import InvertSettings
from isomap.sites.rescaling import on_scale
from isomap.sites.used import scale_of
from isomap.source.inversion import Inversion, invert
from isomap.source.kf import GREEK_CALIBRATION
from isomap.source.mechanism import Mechanism

_OBSERVED_CELLS_ACROSS = 300


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class InversionResult(MapResult):
    inversion: Inversion
    reference: Mechanism | None
    source_is_estimated = True

    def _write(self, folder: Path) -> None:
        from isomap.export.inversion import write_comparison, write_source

        super()._write(folder)
        write_source(self, self.inversion, self.reference, folder)
        if self.settings.pictures:
            write_comparison(self, self.inversion, self.reference, *self._observed_zones(), folder)

    def _observed_zones(self) -> tuple[str, Contours]:
        """By natural neighbour where the sites have a hull, and the name of the method."""
        with collect_warnings():
            try:
                model = fit_intensity(self.sites, "natural-neighbour")
            except InputError:
                model = fit_intensity(self.sites, "kriging")
        return model.name, Contours(model.grid(Scene.of(self).size_km / _OBSERVED_CELLS_ACROSS, self.grid.bounds))


def run_inversion(settings: InvertSettings, in_memory: InMemoryInputs) -> InversionResult:
    reference = Mechanism(*settings.reference) if settings.reference else None
    if reference:
        reference.check()
    provenance = Provenance(settings, in_memory)
    with provenance.reading():
        sites, _, title = load_sites(settings, in_memory)
        sites = on_scale(sites, "mmi", settings.equivalence)
        calibration = load_calibration(settings.calibration) or GREEK_CALIBRATION
        inputs = LayerInputs.load(settings, in_memory, region_around(sites), scale_of(sites), None)
    with provenance.working():
        options = {name: getattr(settings, name) for name in ("rescale", "demes", "bootstrap", "seed", "drop_outliers")}
        with about(settings.sites[0]):
            inversion = invert(sites, calibration=calibration, waves=settings.waves, **options)
        model = inversion.model.with_motion(inputs.motion.choice.motion_for(inversion.model))
        sites = add_scenario_residuals(inversion.sites, model)
        return mapped(
            InversionResult, model, sites, inputs, provenance, title, inversion=inversion, reference=reference
        )
