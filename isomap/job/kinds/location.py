"""The job of `isomap locate`: a source estimated from sites and, on request, its folder."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd

from isomap.errors import about
from isomap.job.inputs import InMemoryInputs, load_sites
from isomap.job.output.provenance import Provenance
from isomap.job.residuals import evidence_columns, whole_degrees
from isomap.job.result import Result
from isomap.job.settings.commands import LocateSettings
from isomap.sites.used import scale_of
from isomap.source.locating.estimate import Estimate
from isomap.source.locating.two_earthquakes import of_one_earthquake
from isomap.source.location import Location, estimate_source, location_of


@dataclass(frozen=True, eq=False)
class LocationResult(Result):
    title: str
    location: Location
    estimate: Estimate
    sites: gpd.GeoDataFrame
    settings: LocateSettings
    provenance: Provenance

    @property
    def _record(self) -> dict[str, Any]:
        return {"location": asdict(self.location)}

    def _write(self, folder: Path) -> None:
        from isomap.export.location import LocationContent, write_location

        settings, sites = self.settings, _with_evidence(self.sites, self.estimate)
        content = LocationContent(
            self.title, self.location, self.estimate, sites, settings.palette, settings.towns, settings.borders
        )
        write_location(content, folder, settings.pictures)


def run_location(settings: LocateSettings) -> LocationResult:
    provenance = Provenance(settings, {})
    with provenance.reading():
        sites, _, title = load_sites(settings, InMemoryInputs())
    with provenance.working(), about(settings.sites[0]):
        options = (settings.model, settings.depth, settings.bootstrap, settings.seed, settings.equivalence)
        sites = of_one_earthquake(sites)
        estimate = estimate_source(sites, *options, settings.setting)
        location = location_of(estimate)
    return LocationResult(settings.title or title, location, estimate, sites, settings, provenance)


def _with_evidence(sites: gpd.GeoDataFrame, estimate: Estimate) -> gpd.GeoDataFrame:
    """The sites with what each gave the estimate, and any gross error's cause."""
    columns = evidence_columns(len(sites), estimate.sites.rows, estimate.bounds, estimate.gross_errors)
    return sites.assign(degree=whole_degrees(sites, scale_of(sites)), **columns)
