"""The job of `isomap invert`: a fault retrieved from sites, and its synthetic field."""

from dataclasses import dataclass
from pathlib import Path

from isomap.errors import about
from isomap.ingest.other.calibration import load_calibration
from isomap.job.inputs import Held, load_sites, on_scale, region_around
from isomap.job.layers import LayerInputs, make_layers
from isomap.job.output.provenance import Provenance
from isomap.job.residuals import beside
from isomap.job.result import MapResult
from isomap.job.settings import InvertSettings
from isomap.sites.used import scale_of
from isomap.source.inversion import Inversion, invert
from isomap.source.kf import GREEK_CALIBRATION
from isomap.source.mechanism import Mechanism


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
            write_comparison(self, self.inversion, self.reference, folder)


def run_inversion(settings: InvertSettings, held: Held) -> InversionResult:
    reference = Mechanism(*settings.reference) if settings.reference else None
    if reference:
        reference.check()
    provenance = Provenance(settings, held)
    with provenance.reading():
        sites, _, title = load_sites(settings, held)
        sites = on_scale(sites, "mmi", settings.equivalence)
        calibration = load_calibration(settings.calibration) or GREEK_CALIBRATION
        inputs = LayerInputs.load(settings, held, region_around(sites), scale_of(sites), None)
    with provenance.working():
        options = {name: getattr(settings, name) for name in ("rescale", "demes", "bootstrap", "seed", "drop_outliers")}
        with about(settings.sites[0]):
            inversion = invert(sites, calibration=calibration, waves=settings.waves, **options)
        sites = beside(inversion.sites, inversion.model)
        layers = make_layers(inversion.model, settings, inputs)
    return InversionResult.of(provenance, title, sites=sites, inversion=inversion, reference=reference, **layers)
