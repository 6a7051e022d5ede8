"""What was computed. Every exporter reads this, and computes nothing of the map itself."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from isomap.arrays import Bools, Ints
from isomap.contour.motion import MotionContours
from isomap.export.layers import LAYERS
from isomap.export.marks import MOST_ROWS_SHOWN, degrees_among, is_drawn, thinned
from isomap.export.palette import colour_of
from isomap.export.pictures.plots import Chart
from isomap.field.dataset import grid_of
from isomap.field.model import Model
from isomap.field.motion_legend import MotionLegend
from isomap.geo.grid import Grid
from isomap.geo.raster import Raster
from isomap.interpolate.interpolator import Interpolator
from isomap.interpolate.semivariance import Semivariance
from isomap.relations.ground_motion import Conversion

_SMALLEST_IN_FULL = 1e-6
# In degrees. Half a degree of MCS is a little more than this in MMI.
_FINE_STEP = 0.4


class Degree(NamedTuple):
    """A line of the legend."""

    number: int
    label: str
    colour: str


class ReportTable(NamedTuple):
    """Shown as it is, but that a column named "degree" gets the swatch and the numeral of each whole degree."""

    heading: str
    frame: pd.DataFrame
    note: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class MapContent:
    title: str
    model: Model
    field: xr.Dataset
    zones: gpd.GeoDataFrame
    lines: gpd.GeoDataFrame
    conversion: Conversion
    palette: str
    command: str
    warnings: list[str]
    # With the columns degree, outlier, predicted and residual added.
    sites: gpd.GeoDataFrame | None = None
    # The parts of the zones that the data do not hold, and the lines in their held and inferred parts.
    # Both are None for a field that is predicted from a source.
    extrapolated: gpd.GeoDataFrame | None = None
    strokes: gpd.GeoDataFrame | None = None
    # With the shaking at each; None where the map is to show no towns.
    towns: gpd.GeoDataFrame | None = None
    borders: bool = True
    has_contours: bool = False
    # As they stand in the command and the warnings. The report leaves out their folders.
    input_paths: Sequence[str] = ()
    # Further layers by the name of their file, such as the user's assets, each with the column `intensity`.
    features: Mapping[str, gpd.GeoDataFrame] = dataclasses.field(default_factory=dict)
    # People at each degree, where a raster of population was given.
    exposure: pd.DataFrame | None = None
    tables: Sequence[ReportTable] = ()
    # The agencies whose data it uses.
    credits: Sequence[str] = ()
    # For the caption.
    facts: Sequence[str] = ()
    # Where an earthquake whose map does not reach so far may have been stronger.
    incomplete: shapely.Geometry | None = None
    # From -1 in deep shade to 1 in full light, on cells of longitude and latitude.
    relief: Raster | None = None
    vs30_is_from_slopes: bool = False

    is_one_earthquake: ClassVar[bool] = True
    charts_heading: ClassVar[str] = "Fit"
    # Whether the origin was retrieved from the sites, and not given.
    source_is_estimated: ClassVar[bool] = False

    @cached_property
    def grid(self) -> Grid:
        return grid_of(self.field)

    # A result that is not one earthquake's map has its own of these.
    @property
    def own_caption(self) -> list[str]:
        return []

    @property
    def own_tables(self) -> list[ReportTable]:
        return []

    @property
    def own_charts(self) -> list[Chart]:
        return []

    @property
    def hidden_layers(self) -> tuple[str, ...]:
        """Those that the project opens switched off."""
        return ("drawn_isoseismals",) if self._has_fine_bands else ()

    @property
    def _has_fine_bands(self) -> bool:
        """Whether polygons were given for finer steps than half a degree, as ShakeMap's are."""
        if (drawn := self.vectors.get("drawn_isoseismals")) is None:
            return False
        return bool((np.diff(np.unique(drawn.intensity[_are_polygons(drawn)])) < _FINE_STEP).any())

    @cached_property
    def drawn_outlines(self) -> gpd.GeoDataFrame | None:
        """The drawn isoseismals to show. Fine bands are united to whole degrees, lest their edges hide the colours."""
        drawn = self.vectors.get("drawn_isoseismals")
        if drawn is None or not self._has_fine_bands:
            return drawn
        scale, shown = self.model.scale, drawn[["intensity_text", "geometry"]]
        numerals = list(map(scale.numeral, scale.degree_of(drawn.intensity).tolist()))
        united = shown.assign(intensity_text=numerals)[_are_polygons(drawn)].dissolve("intensity_text", as_index=False)
        return pd.concat([united, shown[~_are_polygons(drawn)]])

    @cached_property
    def bare_names(self) -> dict[str, str]:
        """Each input's bare name, by every spelling of its path that shows a folder, the longest first."""
        names = {}
        for given in self.input_paths:
            path = Path(given)
            for spelling in (given, str(path), str(path.absolute()), str(path.resolve())):
                if len(Path(spelling).parts) > 1:
                    names[spelling] = path.name or path.resolve().name
        return dict(sorted(names.items(), key=lambda pair: -len(pair[0])))

    def colour(self, degree: int) -> str:
        return colour_of(degree, self.model.scale.name, self.palette)

    @cached_property
    def motions(self) -> MotionLegend:
        return MotionLegend(self.field, self.conversion)

    @cached_property
    def contours(self) -> dict[str, MotionContours]:
        """Of each measure, if they were asked for."""
        return {name: MotionContours(self.field, name) for name in self.motions.measures if self.has_contours}

    @cached_property
    def legend(self) -> list[Degree]:
        """The degrees of the zones, and the next one at either end if a site has it."""
        low, high = int(self.zones.intensity.min()), int(self.zones.intensity.max())
        low, high = low - (low - 1 in self.site_degrees), high + (high + 1 in self.site_degrees)
        return [self.degree(number) for number in range(low, high + 1)]

    @cached_property
    def unobserved_degrees(self) -> list[Degree]:
        """Those of the zones that lie above all the data."""
        if (highest := self.model.highest_observed) is None:
            return []
        above = self.zones.intensity[self.zones.intensity > self.model.scale.degree_of(highest)]
        return [self.degree(number) for number in above.tolist()]

    @property
    def semivariance(self) -> Semivariance | None:
        """Of the sites that the field was fitted to, if it was."""
        model = self.model
        if isinstance(model, Interpolator) and model.evidence and model.observations.place_count > 2:
            return model.semivariance()
        return None

    def degree(self, number: int) -> Degree:
        return Degree(number, self.model.scale.numeral(number), self.colour(number))

    @cached_property
    def site_degrees(self) -> list[int]:
        return [] if self.shown_sites is None else degrees_among(self.shown_sites, self.model.scale)

    @cached_property
    def located_rows(self) -> Ints:
        """The positions of the rows that are places."""
        sites = pd.DataFrame({"lon": []}) if self.sites is None else self.sites
        return np.flatnonzero(sites.lon.notna() & ~is_drawn(sites))

    @property
    def is_thinned(self) -> bool:
        return len(self.located_rows) > MOST_ROWS_SHOWN

    @cached_property
    def shown_sites(self) -> gpd.GeoDataFrame | None:
        """The located rows, or as many of them as a map can show."""
        if self.sites is None or not len(self.located_rows):
            return None
        if self.is_thinned:
            return thinned(self.sites, self.located_rows, self.model.scale, self.model.plane)
        return self.sites.iloc[self.located_rows]

    @cached_property
    def vectors(self) -> dict[str, gpd.GeoDataFrame]:
        """Every vector layer of the result by the name of its file, from the top of the map down."""
        found = {name: layer.of(self) for name, layer in LAYERS.items()} | dict(self.features)
        return {
            name: rows
            for name, rows in found.items()
            if rows is not None and (len(rows) or (name in LAYERS and LAYERS[name].is_always_written))
        }


def _are_polygons(layer: gpd.GeoDataFrame) -> Bools:
    return np.asarray(shapely.get_dimensions(layer.geometry.to_numpy()) == 2)


def rounded(value: float, digits: int = 2) -> str:
    """To so many significant digits, with no exponent unless it is under a millionth.

    >>> rounded(0.00123), rounded(127.3)
    ('0.0012', '130')
    """
    if 0 < abs(value) < _SMALLEST_IN_FULL:
        return f"{value:.{digits}g}"
    return np.format_float_positional(value, digits, fractional=False, trim="-")
