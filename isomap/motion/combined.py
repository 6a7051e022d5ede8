"""The combined model as a whole. The recordings are fitted when it is first asked anything."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr

from isomap.arrays import Floats, Ints
from isomap.errors import counted, listed, warn
from isomap.field.dataset import grid_of, south_up, with_layer
from isomap.field.ground_motion import with_motion_layers
from isomap.field.model import Model, Prediction
from isomap.field.motion import MotionModel
from isomap.geo.grid import Grid
from isomap.geo.raster import Raster
from isomap.kriging.lattice import on_grid
from isomap.motion.ground import Ground
from isomap.motion.measure_model import MeasureModel
from isomap.motion.prior_mean import IntensityTerm, Places, PriorMean, Trend
from isomap.motion.source_fit import mixture_for
from isomap.motion.sources import UncertainSource
from isomap.motion.stations import Stations
from isomap.parallel import serial_blas, thread_map
from isomap.progress import track
from isomap.relations.ground_motion import Conversion
from isomap.relations.measures import MEASURES, PEAKS, possible_vs30

_PLACES_AT_ONCE = 65_536
# In log10. A hundredth of the motion is 0.0043.
_GRID_TOLERANCE = 0.0012
_TREND_PLACES_AT_ONCE = 4096
# The usual depth of the top of a crustal rupture, which the Joyner-Boore distance leaves out.
_TOP_OF_RUPTURE_KM = 5.0


_ESTIMATE = "The source was estimated: M {magnitude:.1f} ± {magnitude_std:.1f} at {lon:.2f}, {lat:.2f}."


@dataclass(frozen=True, eq=False)
class CombinedMotion(MotionModel):
    """Ground motion from the source, the reports and the recordings together.

    Attributes:
        sources: The source, or one for each member of an ensemble.
        intensity: The model whose intensity informs the motion, less any instruments in it; None for a plain scenario.
        vs30: The ground that the map is for.
    """

    sources: Sequence[UncertainSource]
    stations: Stations
    intensity: Model | None
    conversion: Conversion
    vs30: float | Raster | None = None
    _fitted: dict[str, MeasureModel] = field(default_factory=dict, init=False, repr=False)

    uses_vs30: ClassVar[bool] = True

    @property
    def epicentre(self) -> tuple[float, float]:
        plane = self._prior_mean.gmms.plane
        return plane.lon, plane.lat

    @property
    def parameters(self) -> dict[str, Any]:
        gmms, models = self._prior_mean.gmms, self._models(spectral=False) | self._fitted
        corrections = {name: model.correction for name, model in models.items() if model.correction}
        return {
            "model": "combined",
            "published": list(gmms.models),
            "relation": self.conversion.relation.name if self._reports else None,
            "instruments": len(self.stations),
            "vs30": self._ground.uniform,
            "source": gmms.parameters | {"estimated": self.sources[0].is_estimated},
            **{name: correction.parameters for name, correction in corrections.items()},
        }

    def predict(self, lon: Floats, lat: Floats, vs30: Floats, spectral: bool) -> dict[str, Floats]:
        vs30 = np.where(np.isnan(vs30), self._ground.known_at(lon, lat), vs30)
        return self._named(self._at(self._places(lon, lat, vs30), spectral), spectral)

    def add_to(self, field: xr.Dataset, spectral: bool) -> xr.Dataset:
        field = south_up(field)
        grid = grid_of(field)
        layers = np.full((2 * len(self._models(spectral)), *grid.shape), np.nan, dtype=np.float32)
        intensity = [field[name].to_numpy() for name in ("intensity", "intensity_std") if name in field]

        blocks = list(grid.blocks())
        for block in track(blocks, "Ground motion", len(blocks)):
            mapped = Prediction(*(layer[block] for layer in intensity))
            layers[:, *block] = self._on_block(grid.window(*block), mapped, spectral)
        for caveat in self.conversion.scale_caveats if self._reports else ():
            warn(caveat)
        tags = tags_of(
            self._prior_mean,
            is_estimated=self.sources[0].is_estimated,
            has_reports=self._reports is not None,
            instruments=len(self.stations),
        )
        field = with_motion_layers(field, self._named(layers, spectral), tags)
        if not isinstance(self.vs30, Raster):
            return field
        self._ground.warn_of_gaps(grid, np.isfinite(layers[0]))
        vs30 = np.nan_to_num(possible_vs30(self.vs30.on(grid)), nan=self._ground.typical)
        return with_layer(field, "vs30", np.where(np.isnan(layers[0]), np.nan, vs30), "Vs30", "m/s")

    def withheld(self, spectral: bool) -> pd.DataFrame | None:
        if not len(self.stations):
            return None
        models = self._models(spectral)
        table = pd.DataFrame(np.nan, index=self.stations.rows, columns=list(models))
        for name, model in models.items():
            if model.correction:
                rows = model.recorded_by
                error = model.correction.withheld.error[: len(rows)]
                table.loc[self.stations.rows[rows], name] = self.stations.log_motion[name][rows] - error
        return table

    def _on_block(self, grid: Grid, mapped: Prediction, spectral: bool) -> Floats:
        wanted, reports = np.isfinite(mapped.intensity), self._reports

        def evaluate(rows: Ints, columns: Ints) -> Floats:
            lon, lat = grid.lonlat_at(rows, columns)
            intensity = (
                _as_mapped(reports, mapped, rows, columns, lon, lat) if reports and reports is self.intensity else None
            )
            return self._at(self._places(lon, lat, self._ground.known_at(lon, lat), intensity), spectral)

        is_smooth = (not reports or reports.is_smooth) and not isinstance(self.vs30, Raster)
        places = [(self.stations.lon, self.stations.lat), self.epicentre, *([reports.peaks] if reports else [])]
        lon, lat = (np.hstack(axis) for axis in zip(*places, strict=True))
        return on_grid(evaluate, grid, wanted, (lon, lat) if is_smooth else None, _GRID_TOLERANCE)

    def _at(self, places: Places, spectral: bool) -> Floats:
        """Two rows for each measure: log10 of the motion, and its deviation."""
        models = self._models(spectral)
        found = np.empty((len(models), 2, len(places.points)))
        for rows in _slices(len(places.points), _PLACES_AT_ONCE):
            part = places.part(rows)
            for pair, (name, trend) in zip(found, self._trends(part, list(models)).items(), strict=True):
                with serial_blas():
                    pair[:, rows] = models[name].at(part, trend)
        return found.reshape(2 * len(models), len(places.points))

    def _named(self, rows: Floats, spectral: bool) -> dict[str, Floats]:
        named: dict[str, Floats] = {}
        for measure, log_motion, std in zip(self._models(spectral), rows[::2], rows[1::2], strict=True):
            named |= {measure: 10**log_motion, f"{measure}_std": std}
        return named

    def _trends(self, places: Places, measures: list[str]) -> dict[str, Trend]:
        """In pieces that fit the processor's cache."""
        pieces = [places.part(rows) for rows in _slices(len(places.points), _TREND_PLACES_AT_ONCE)]
        found = thread_map(lambda piece: self._prior_mean.trends(piece, measures), pieces, "Ground motion")
        return {
            name: Trend(*map(np.concatenate, zip(*(part[name] for part in found), strict=True))) for name in measures
        }

    def _models(self, spectral: bool) -> dict[str, MeasureModel]:
        measures = MEASURES if spectral else PEAKS
        if new := [measure for measure in measures if measure not in self._fitted]:
            stations, prior_mean = self.stations, self._prior_mean
            places = self._places(stations.lon, stations.lat, stations.vs30)
            models = thread_map(lambda name: MeasureModel.fitted(name, prior_mean, stations, places), new, "Recordings")
            self._fitted.update(zip(new, models, strict=True))
            for model in () if self.sources[0].is_estimated else models:
                model.warn_of_level()
        return {measure: self._fitted[measure] for measure in measures}

    def _places(self, lon: Floats, lat: Floats, vs30: Floats, intensity: Prediction | None = None) -> Places:
        if intensity is None and self._reports:
            intensity = self._reports.predict(lon, lat)
        return Places(self._prior_mean.gmms.plane.to_km(lon, lat), vs30, intensity)

    @cached_property
    def _reports(self) -> Model | None:
        """The recordings must not come back in as intensity, to be fitted to themselves."""
        return self.intensity and self.intensity.from_reports

    @cached_property
    def _ground(self) -> Ground:
        return Ground.of(self.vs30, self.stations.vs30)

    @cached_property
    def _prior_mean(self) -> PriorMean:
        with serial_blas():
            gmms = mixture_for(self.sources, self.stations, self._ground.typical)
        depth_km = _TOP_OF_RUPTURE_KM * gmms.joyner_boore_share
        reports = IntensityTerm(self.conversion, gmms.parameters["magnitude"], depth_km)
        return PriorMean(gmms, self._ground, reports)


def _as_mapped(model: Model, mapped: Prediction, rows: Ints, columns: Ints, lon: Floats, lat: Floats) -> Prediction:
    """The model's intensity at some cells: from its own map, and computed only where that has none."""
    height, width = mapped.intensity.shape
    cells = np.minimum(rows, height - 1), np.minimum(columns, width - 1)
    intensity, std = (None if layer is None else layer[cells].astype(float) for layer in (mapped.intensity, mapped.std))
    assert intensity is not None
    if (missing := np.isnan(intensity) | (rows >= height) | (columns >= width)).any():
        found = model.predict(lon[missing], lat[missing])
        intensity[missing] = found.intensity
        if std is not None:
            std[missing] = found.std
    return Prediction(intensity, std)


def _slices(count: int, size: int) -> list[slice]:
    return [slice(first, first + size) for first in range(0, count, size)]


def tags_of(prior_mean: PriorMean, *, is_estimated: bool, has_reports: bool, instruments: int) -> dict[str, Any]:
    gmms, conversion = prior_mean.gmms, prior_mean.reports.conversion
    # A model may serve in the mixtures of two settings.
    parts = list(dict.fromkeys(name for mixture in gmms.models for name in mixture.split(" and ")))
    references = list(dict.fromkeys(each for model in gmms.models.values() for each in model.citation.split("; ")))
    sentences = [f"The larger horizontal component, from {listed(parts)}."]
    if is_estimated:
        sentences.append(_ESTIMATE.format(**gmms.parameters))
    if has_reports:
        parts.append("intensities")
        references.append(conversion.relation.citation)
        sentences.append(f"The motion is drawn towards the intensity, converted by {conversion.relation.name}.")
        sentences += conversion.scale_caveats
    if instruments:
        parts.append(counted(instruments, "instrument"))
        sentences.append(f"Level and decay are fitted to {parts[-1]}, whose residuals are kriged.")
    sentences.append(str(prior_mean.ground))
    notes = (note for model in gmms.models.values() for note in re.split(r"(?<=\.) ", model.range_note) if note)
    sentences += dict.fromkeys(notes)
    return {
        "ground_motion": "combined",
        "relation": f"combined model ({', '.join(parts)})",
        "references": "; ".join(references),
        "comment": " ".join(sentences),
        "vs30": prior_mean.ground.uniform,
    }
