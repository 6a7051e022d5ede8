"""The job of `isomap locate`: a source estimated from sites and, on request, its folder."""

from dataclasses import asdict, dataclass
from pathlib import Path

import geopandas as gpd

from isomap.errors import about
from isomap.job.inputs import Held, load_sites
from isomap.job.output.folder import staged
from isomap.job.output.provenance import Provenance
from isomap.job.output.record import write_record
from isomap.job.residuals import evidence_columns, whole_degrees
from isomap.job.settings.location import LocateSettings
from isomap.sites.used import scale_of
from isomap.source.locating.estimate import Estimate
from isomap.source.locating.twins import of_one_earthquake
from isomap.source.location import Location, estimate_source, location_of


@dataclass(frozen=True, eq=False)
class LocationResult:
    title: str
    location: Location
    estimate: Estimate
    sites: gpd.GeoDataFrame
    settings: LocateSettings
    provenance: Provenance

    def save(self, folder: Path) -> None:
        from isomap.export.location import LocationContent, write_location

        settings = self.settings
        looks = (settings.palette, settings.towns, settings.borders)
        content = LocationContent(
            self.title, self.location, self.estimate, _as_weighed(self.sites, self.estimate), *looks
        )
        with self.provenance.working(), staged(folder) as new:
            write_location(content, new, settings.pictures)
            write_record(new, self.provenance, {"location": asdict(self.location)})


def run_location(settings: LocateSettings) -> LocationResult:
    provenance = Provenance(settings, {})
    with provenance.reading():
        sites, _, title = load_sites(settings, Held())
    with provenance.working(), about(settings.sites[0]):
        options = (settings.model, settings.depth, settings.bootstrap, settings.seed, settings.equivalence)
        sites = of_one_earthquake(sites)
        estimate = estimate_source(sites, *options)
        location = location_of(estimate)
    return LocationResult(settings.title or title, location, estimate, sites, settings, provenance)


def _as_weighed(sites: gpd.GeoDataFrame, estimate: Estimate) -> gpd.GeoDataFrame:
    """The sites with what each gave the estimate, and any slip's cause."""
    columns = evidence_columns(len(sites), estimate.sites.rows, estimate.bounds, estimate.slips)
    return sites.assign(degree=whole_degrees(sites, scale_of(sites)), **columns)
