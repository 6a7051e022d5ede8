"""A finished job, which can be saved and drawn."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from isomap.contour.extrapolation import mark_extrapolation
from isomap.dates import date_in
from isomap.export.content import MapContent
from isomap.field.model import Model
from isomap.job.output.folder import check_target, expanded, staged
from isomap.job.output.provenance import Provenance
from isomap.job.output.record import write_record
from isomap.job.output.sparing import spare_inputs
from isomap.job.output.summary import describe
from isomap.job.settings import DrawnSettings
from isomap.job.towns import shaken_towns

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from matplotlib.axes import Axes


def _measure_may_come_first(plot: Callable[..., "Axes"]) -> Callable[..., "Axes"]:
    """The first place belongs to the axes, as programs rely on; but a word there can only be a measure."""

    @wraps(plot)
    def either_way(result: object, *given: object, **named: object) -> "Axes":
        if given and isinstance(given[0], str):
            return plot(result, *given[1:], measure=given[0], **named)
        return plot(result, *given, **named)

    return either_way


class Result(ABC):
    """What every kind of job returns."""

    provenance: Provenance

    def save(self, folder: str | PathLike[str]) -> dict[str, Any]:
        """Write the files that the command writes. The folder appears whole or not at all.

        Args:
            folder: It is made if need be. Files in it that isomap did not write are kept.

        Returns:
            The record of the run, which is also in run.json.
        """
        target = expanded(folder)
        check_target(target)
        spare_inputs(target, self.provenance.absolute_paths)
        with self.provenance.working(), staged(target) as new:
            self._write(new)
            return write_record(new, self.provenance, self._record)

    @property
    @abstractmethod
    def _record(self) -> dict[str, Any]:
        """What this kind of job adds to run.json."""

    @abstractmethod
    def _write(self, folder: Path) -> None: ...


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MapResult(MapContent, Result):
    """What `make_map` returns. A notebook shows it as its picture.

    Attributes:
        sites: A GeoDataFrame with a row for every input row, as in sites.csv; None for a scenario without sites.
        model: Its `predict` answers at any place.
        field: An xarray Dataset of intensity in degrees, PGA in g, PGV in cm/s, and their deviations.
        zones: A GeoDataFrame with a row for each degree.
        lines: The boundaries between the zones.
        exposure: With `population`, a DataFrame of the people at each degree, as in exposure.csv; otherwise None.
        towns: A GeoDataFrame of the towns on the map with their shaking, as in towns.geojson.
        extrapolated, strokes: The parts of the zones that the data do not hold, and the lines cut at their edge.
        warnings: All that the job warned of.
    """

    settings: DrawnSettings
    provenance: Provenance

    @classmethod
    def of(cls, provenance: Provenance, title: str, **content: Any) -> Self:
        """`title` serves where neither the settings nor the source give one."""
        settings = provenance.settings
        assert isinstance(settings, DrawnSettings)
        bare = cls(
            title=settings.title or _title_of_source(content["model"]) or title,
            palette=settings.palette,
            borders=settings.borders,
            has_contours=settings.contours,
            input_paths=[path for paths in settings.files().values() for path in paths],
            command=settings.command(),
            settings=settings,
            warnings=provenance.warnings,
            provenance=provenance,
            credits=provenance.credits,
            **content,
        )
        result = bare._with_extrapolation() if bare.model.is_observed else bare
        has_towns = settings.towns and not settings.lean
        towns = shaken_towns(result.field, result.model.scale, result.extrapolated) if has_towns else None
        return replace(result, towns=towns)

    def _with_extrapolation(self) -> Self:
        return replace(
            self, **mark_extrapolation(self.field, self.zones, self.lines, self.sites, self.model.centre)._asdict()
        )

    @property
    def assets(self) -> "GeoDataFrame | None":
        """The features given as `assets`, with their shaking, as in assets.geojson."""
        return self.features.get("assets")

    @_measure_may_come_first
    def plot(self, ax: "Axes | None" = None, measure: str = "intensity") -> "Axes":
        """Draw the map with its legend: `plot()`, `plot("pga")` or `plot("pga", ax)`.

        Args:
            ax: Matplotlib axes to draw into. Default: those of a new pyplot figure.
            measure: A layer of the field, such as "intensity", "pga", "sa10", "intensity_std" or "probability_7".

        Returns:
            The axes. Their coordinates are km east and north of the middle of the map.
        """
        from isomap.export.pictures.picture import plot

        return plot(self, ax, measure.lower())

    def __repr__(self) -> str:
        degrees = f"{self.model.scale.label} {self.zones.label.iloc[0]} to {self.zones.label.iloc[-1]}"
        return f"<{type(self).__name__} {self.title!r}: {self.model.name}, {degrees}>"

    def _repr_png_(self) -> bytes:
        from isomap.export.pictures.picture import picture_bytes
        from isomap.export.pictures.scene import Scene

        return picture_bytes(Scene.of(self), ["png"], dpi=90)["png"]

    @property
    def _record(self) -> dict[str, Any]:
        return describe(self) | {"comparison": None}

    def _write(self, folder: Path) -> None:
        from isomap.export.products import write_lean, write_products

        if self.settings.lean:
            write_lean(self, folder, self.settings.format)
        else:
            write_products(self, folder, self.settings.format, self.settings.pictures)


def _title_of_source(model: Model) -> str | None:
    if model.origin is None or not (name := (model.origin.name or "").strip()):
        return None
    if not model.is_observed:
        return f"Scenario: {name}"
    date = date_in(model.origin.time)
    return name if date is None or str(abs(date.year)) in name else f"{name}, {date}"
