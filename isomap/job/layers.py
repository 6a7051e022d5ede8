"""From a complete model to the result: its field, zones and impact. Every kind of job ends with this."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, TypeVar

import geopandas as gpd

from isomap.contour.isoseismals import Contours
from isomap.errors import InputError
from isomap.field.dataset import rounded_off
from isomap.field.ground_motion import require_degree
from isomap.field.mask import Mask, clip
from isomap.field.model import Model
from isomap.geo.grid import Bounds, Grid
from isomap.geo.origin import Origin
from isomap.ingest.mask import read_mask
from isomap.job.impact import ImpactInputs
from isomap.job.inputs import InMemoryInputs
from isomap.job.motion import MotionInputs
from isomap.job.output.provenance import Provenance
from isomap.job.result import MapResult
from isomap.job.settings import JobSettings
from isomap.relations.scales import Scale

if TYPE_CHECKING:
    from isomap.job.terrain import TerrainInputs

R = TypeVar("R", bound=MapResult)


@dataclass(frozen=True, eq=False)
class LayerInputs:
    """What the layers need besides the model."""

    settings: JobSettings
    mask: Mask | None
    motion: MotionInputs
    impact: ImpactInputs
    terrain: "TerrainInputs | None" = None

    @classmethod
    def load(
        cls, settings: JobSettings, in_memory: InMemoryInputs, region: Bounds, scale: Scale, origin: Origin | None
    ) -> Self:
        """`region` holds the map, unless the settings give its bounds. Rasters are read over that alone."""
        for degree in settings.probability:
            require_degree(degree, scale)
        source = origin or Origin(*region.centre)
        region = region if settings.bounds is None else Bounds.checked(settings.bounds)
        if settings.crs is not None:
            # A grid in another CRS is turned, and its corners stand out.
            region = Grid.over(region, max(region.size_km) / 50, settings.crs).bounds
        mask = None if settings.mask is None else read_mask(in_memory.get(settings.mask, settings.mask))
        terrain = None
        if settings.elevation:
            # Imported here, since GDAL and the splines take a while to load.
            from isomap.job.terrain import TerrainInputs

            terrain = TerrainInputs.load(settings, in_memory, region, source)
        motion = MotionInputs.load(settings, in_memory, region, scale, origin, terrain.vs30 if terrain else None)
        return cls(settings, mask, motion, ImpactInputs.load(settings, in_memory, region), terrain)


def mapped(
    kind: type[R],
    model: Model,
    sites: gpd.GeoDataFrame | None,
    inputs: LayerInputs,
    provenance: Provenance,
    title: str,
    **own_fields: Any,
) -> R:
    """`own_fields` are those that this kind of result adds."""
    settings = inputs.settings
    whole = model.with_probabilities(
        model.grid(settings.resolution, settings.bounds, settings.crs), settings.probability
    )
    whole = rounded_off(whole) if model.is_smooth else whole
    contours = Contours(whole, settings.min_area, inputs.mask)
    if contours.zones.empty:
        raise InputError("the grid holds no supported cells. Check --bounds, or give a finer --resolution.")
    field = inputs.motion.add_to(whole if inputs.mask is None else clip(whole, inputs.mask), model)
    field = rounded_off(field) if model.is_smooth else field
    impact = inputs.impact.on(field, whole)
    return kind.of(
        provenance,
        title,
        model=model,
        sites=sites,
        field=field,
        zones=contours.zones,
        lines=contours.lines,
        conversion=inputs.motion.choice.table_conversion(model),
        exposure=impact.exposure,
        features=impact.features,
        tables=impact.tables,
        relief=inputs.terrain.relief_of(field) if inputs.terrain else None,
        vs30_is_from_slopes=inputs.motion.vs30_is_from_slopes,
        **own_fields,
    )
