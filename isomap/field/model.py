"""What every interpolator and every scenario has in common: `predict`, `predict_motion` and `grid`."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from isomap.arrays import Bools, Floats, Ints
from isomap.errors import InputError
from isomap.field.dataset import empty_field, with_layer
from isomap.field.ground_motion import add_probability
from isomap.field.motion import MotionModel, TableMotion
from isomap.geo.grid import Bounds, Grid, round_down
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane
from isomap.geo.tectonics import Tectonics
from isomap.kriging.lattice import on_grid
from isomap.progress import track
from isomap.relations.ground_motion import Conversion, usual_relation
from isomap.relations.measures import require_vs30
from isomap.relations.scales import Scale
from isomap.relations.setting import tectonics_of

_USUAL_CELLS = 400**2
_MOST_DEFAULT_CELLS = 1000**2
_CELLS_ACROSS_PEAK = 20
_ROWS_AT_ONCE = 128
# In degrees. The motion is read from the gridded intensity, and must stay within a hundredth.
_GRID_TOLERANCE = 0.003


@dataclass(frozen=True)
class Prediction:
    """Intensity, the standard deviation of the field, and that of a new observation.

    Both deviations are None for a model that has no measure of its own error.
    """

    intensity: Floats
    std: Floats | None = None
    site_std: Floats | None = None


@dataclass(frozen=True, eq=False)
class Model(ABC):
    """A field of intensity, from `fit` or `scenario`.

    `predict` and `predict_motion` answer at places, and `grid` on a grid.

    Attributes:
        name, citation: The method or the equation.
        scale: The scale of its intensities.
        origin: The source, where one is known.
    """

    name: str
    citation: str
    plane: LocalPlane
    scale: Scale
    origin: Origin | None
    # None until one is chosen: `motion` is then the usual one.
    chosen_motion: MotionModel | None = dataclasses.field(default=None, kw_only=True, repr=False)
    # Whether the model interpolates sites, rather than predicting from a source.
    is_observed: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        # A dataclass would otherwise be given a repr of all its arrays.
        cls.__repr__ = Model.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        basis = f"fitted to {len(self.data_points):,} data" if self.is_observed else "from a source"
        return "<{} {!r}: {} {}, about {:.2f}, {:.2f}>".format(
            type(self).__name__, self.name, self.scale.label, basis, *self.centre
        )

    @property
    def centre(self) -> tuple[float, float]:
        """The epicentre if one is known, and otherwise the middle of the strongest shaking."""
        return (self.origin.lon, self.origin.lat) if self.origin else (self.plane.lon, self.plane.lat)

    @property
    def epicentre(self) -> tuple[float, float]:
        """As it was given or, failing that, as the motion or the intensity estimates it."""
        return self.centre if self.origin else self.motion.epicentre or self._fitted_centre

    @property
    def _fitted_centre(self) -> tuple[float, float]:
        return self.centre

    @property
    def placed_source(self) -> Origin:
        """What decides its region and setting: its origin, or else the middle of the strongest shaking."""
        return self.origin or Origin(*self.centre)

    @property
    def tectonics(self) -> Tectonics:
        """The weights of its tectonic regions."""
        return tectonics_of(self.placed_source)

    @property
    def known_sources(self) -> tuple[Origin, ...]:
        """Its source, or that of each member of an ensemble, if the magnitude is known."""
        return (self.origin,) if self.origin and self.origin.magnitude is not None else ()

    @property
    def suits_combined_motion(self) -> bool:
        """Whether its motion is by default the combined model's, given a magnitude or recordings."""
        return False

    @property
    def informs_motion(self) -> bool:
        """Whether its intensity says anything that a ground-motion model of its source does not."""
        return True

    @property
    def from_reports(self) -> "Model | None":
        """The same model without the instruments; None where there is nothing else."""
        return self

    @property
    def data_points(self) -> Floats:
        """Where on its plane it was fitted to an intensity, a bound or a recording."""
        return np.empty((0, 2))

    @property
    def is_smooth(self) -> bool:
        """Whether it has a value and a deviation everywhere, and no small feature but at its few `peaks`."""
        return False

    def suits_a_lattice(self, grid: Grid) -> bool:
        """The name that release 0.3.0 had for `is_smooth`."""
        return self.is_smooth

    @property
    def peaks(self) -> tuple[Floats, Floats]:
        """The longitudes and latitudes of its data and its centre."""
        return self.plane.to_lonlat(np.vstack([self.data_points, self.plane.to_km(*self.centre)]))

    @property
    def is_instrumental(self) -> bool:
        """Whether it rests on recordings, for want of reports."""
        return False

    @property
    def is_predicted(self) -> bool:
        """Whether it comes from a source, with no observed degree or recording."""
        return True

    @property
    def remarks(self) -> list[str]:
        """What a reader of its map should know, for the caption."""
        return []

    @property
    def in_words(self) -> str:
        """How its field was made, in whole sentences that are true of this very model."""
        return f"The field was made by this method: {self.citation}."

    @property
    def highest_observed(self) -> float | None:
        """The highest intensity that its data were seen to reach; None if it rests on no observations."""
        return None

    @property
    @abstractmethod
    def parameters(self) -> dict[str, Any]:
        """What was fitted or given, as plain values."""

    @property
    @abstractmethod
    def bounds(self) -> Bounds:
        """The region that `grid` covers unless told otherwise."""

    @property
    @abstractmethod
    def _peak_width_km(self) -> float:
        """The width of the epicentral zone, which the default grid must resolve."""

    @abstractmethod
    def _estimate(self, points_km: Floats) -> Prediction: ...

    def _supports(self, points_km: Floats, own_frame: bool) -> Bools:
        """Where a grid has values. `own_frame` is false when the user chose the bounds."""
        return np.isfinite(points_km[..., 0])

    def predict(self, lon: ArrayLike, lat: ArrayLike) -> Prediction:
        """The model at any places, however far from its data.

        Args:
            lon, lat: In degrees. Arrays broadcast, and keep their shape.
        """
        _require_degrees(lon, lat)
        points = self.plane.to_km(lon, lat)
        return self._estimate_where(points, np.isfinite(points[..., 0]))

    def predict_motion(
        self, lon: ArrayLike, lat: ArrayLike, vs30: ArrayLike | None = None, *, spectral: bool = False
    ) -> dict[str, Floats]:
        """Ground motion at any places, by the combined model or the table, as on this model's map.

        Args:
            lon, lat: In degrees. Arrays broadcast, and keep their shape.
            vs30: The ground at each place, in m/s, with NaN where it is not known. A table takes no account of it.
            spectral: Whether to add spectral acceleration at 0.3, 1.0 and 3.0 s.

        Returns:
            "pga" in g and "pgv" in cm/s, for the larger horizontal component; "sa03", "sa10" and "sa30" in g.
            "pga_std" and its like are the standard deviation of a new recording, in log10. A table with no
            published sigma gives none.
        """
        _require_degrees(lon, lat)
        try:
            given = [np.asarray(part, dtype=float) for part in (lon, lat, np.nan if vs30 is None else vs30)]
            lons, lats, grounds = np.broadcast_arrays(*given)
        except (TypeError, ValueError):
            raise InputError("lon, lat and vs30 must be numbers, or arrays of them whose shapes agree.") from None
        placed = np.isfinite(lons) & np.isfinite(lats)
        found = self.motion.predict(lons[placed], lats[placed], require_vs30(grounds[placed]), spectral)
        return {name: _spread(values, placed) for name, values in found.items()}

    @cached_property
    def motion(self) -> MotionModel:
        """What answers `predict_motion`."""
        return self.chosen_motion or self._usual_motion()

    def _usual_motion(self) -> MotionModel:
        return TableMotion(self.predict, Conversion(usual_relation(self.scale, self.tectonics.stable), self.scale))

    def with_motion(self, motion: MotionModel) -> Self:
        """The same field of intensity with another model of its motion.

        Args:
            motion: What is to answer `predict_motion`.
        """
        return replace(self, chosen_motion=motion)

    def with_probabilities(self, field: xr.Dataset, degrees: Sequence[int]) -> xr.Dataset:
        """Its field, with the chance of reaching each of these degrees.

        Args:
            field: From `grid`.
            degrees: Whole degrees of its scale.
        """
        return add_probability(field, degrees) if degrees else field

    def grid(
        self, resolution_km: float | None = None, bounds: Sequence[float] | None = None, crs: object = None
    ) -> xr.Dataset:
        """The field on a regular grid, with no data where the model has no support.

        Args:
            resolution_km: The size of a cell, in km. Default: fine enough for the epicentral zone.
            bounds: West, south, east and north, in degrees whatever the `crs`. Default: the felt area.
            crs: The CRS of the grid. Default: EPSG:4326.

        Returns:
            A Dataset with `intensity` and, where the model has one, `intensity_std`, both in degrees.
        """
        region = self.bounds if bounds is None else Bounds.checked(bounds)
        resolution_km = self._default_resolution_km(region) if resolution_km is None else resolution_km
        grid = Grid.over(region, resolution_km, crs)
        intensity, std = (np.full(grid.shape, np.nan, dtype=np.float32) for _ in range(2))
        blocks = list(grid.blocks())
        for block in track(blocks, "Gridding", len(blocks)):
            estimate = self._on_block(grid.window(*block), own_frame=bounds is None)
            intensity[block] = estimate.intensity
            if estimate.std is not None:
                std[block] = estimate.std
        provenance = {"scale": self.scale.name, "method": self.name, "references": self.citation}
        field = empty_field(grid, {**provenance, "resolution_km": resolution_km})
        field = with_layer(field, "intensity", intensity, f"Intensity ({self.scale.label})", "1", **provenance)
        if estimate.std is not None:
            field = with_layer(field, "intensity_std", std, "Standard deviation of intensity", "1")
        return field

    def _on_block(self, grid: Grid, own_frame: bool) -> Prediction:
        strips = (slice(first, first + _ROWS_AT_ONCE) for first in range(0, grid.shape[0], _ROWS_AT_ONCE))
        wanted = np.vstack([self._supports(self.plane.to_km(*grid.lonlat(rows)), own_frame) for rows in strips])

        def evaluate(rows: Ints, columns: Ints) -> Floats:
            found = self._estimate(self.plane.to_km(*grid.lonlat_at(rows, columns)))
            return np.array([found.intensity] if found.std is None else [found.intensity, found.std])

        intensity, *std = on_grid(evaluate, grid, wanted, self.peaks if self.is_smooth else None, _GRID_TOLERANCE)
        return Prediction(self.scale.clip(intensity), *std)

    def _estimate_where(self, points_km: Floats, wanted: Bools) -> Prediction:
        points = points_km.reshape(-1, 2)
        estimate = self._estimate(points if wanted.all() else points.compress(wanted.ravel(), axis=0))
        deviations = [None if part is None else _spread(part, wanted) for part in (estimate.std, estimate.site_std)]
        return Prediction(_spread(self.scale.clip(estimate.intensity), wanted), *deviations)

    def _default_resolution_km(self, region: Bounds) -> float:
        area = float(np.prod(region.size_km))
        usual, finest = (np.sqrt(area / cells) for cells in (_USUAL_CELLS, _MOST_DEFAULT_CELLS))
        return round_down(max(min(1.3 * usual, self._peak_width_km / _CELLS_ACROSS_PEAK), 1.3 * finest))


def _require_degrees(lon: ArrayLike, lat: ArrayLike) -> None:
    if np.any(np.abs(lat) > 90) or np.any(np.abs(lon) > 360):
        raise InputError("predict takes degrees, longitude first, and these are out of range.")


def _spread(values: Floats, wanted: Bools) -> Floats:
    """The values at the wanted places, and NaN at the others."""
    if len(values) == wanted.size:
        return values.reshape(wanted.shape)
    full = np.full(wanted.shape, np.nan)
    full[wanted] = values
    return full
