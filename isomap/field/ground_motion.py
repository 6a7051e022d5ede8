"""Layers derived from intensity: peak ground motion, Arias intensity, and the probability of each degree."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr
from scipy.special import ndtr

from isomap.arrays import Floats
from isomap.errors import InputError, warn
from isomap.field.dataset import grid_of, south_up, with_layer
from isomap.geo.origin import Origin
from isomap.geo.plane import LocalPlane, length
from isomap.geo.raster import Raster
from isomap.relations.arias import CITATION, arias_intensity, trained
from isomap.relations.curves import Relation
from isomap.relations.ground_motion import Conversion
from isomap.relations.measures import LABELS, MEASURE_TABLE, SPECTRAL_PERIODS, UNITS
from isomap.relations.scales import DEFAULT_EQUIVALENCE, Scale, convert_scale, scale_named

_ROWS_AT_ONCE = 256
# A map warns once it runs this many degrees above its relation's range: a whole zone is then extrapolated.
_NOTABLE_EXCESS = 1.0


def add_ground_motion(
    field: xr.Dataset,
    relation: str | Relation | None = None,
    equivalence: str = DEFAULT_EQUIVALENCE,
    *,
    spectral: bool = False,
) -> xr.Dataset:
    """A copy of a field with ground motion converted from its intensity.

    Args:
        field: From a model's `grid`.
        relation: A name from `isomap relations`, or a table from `read_relation`. Default: the scale's usual one.
        equivalence: For intensities in MCS: "decanini1995" (MMI = 5/6 MCS) or "musson2010" (MMI = MCS).
        spectral: Whether to add spectral acceleration at 0.3, 1.0 and 3.0 s.

    Returns:
        The field with `pga` in g, `pgv` in cm/s and, where the relation has them, `pgd` in cm and `sa03`, `sa10` and
        `sa30` in g. Where the relation has a sigma, `pga_std` and its like combine that with the field's, in log10.

    >>> import isomap
    >>> field = isomap.scenario(20.6, 38.8, 10, 6.4).grid(resolution_km=10)
    >>> add_ground_motion(field).pgv.units
    'cm/s'
    """
    return with_converted_motion(field, Conversion(relation, scale_named(field.attrs["scale"]), equivalence), spectral)


def with_converted_motion(field: xr.Dataset, conversion: Conversion, spectral: bool) -> xr.Dataset:
    field = south_up(field)
    intensity = field["intensity"].to_numpy()
    std = field["intensity_std"].to_numpy() if "intensity_std" in field else np.zeros_like(intensity)
    layers: dict[str, Floats] = {}
    for first in range(0, len(intensity), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        for name, values in converted_motion(conversion, intensity[rows], std[rows], spectral).items():
            layers.setdefault(name, np.empty_like(intensity))[rows] = values
    _announce(conversion, intensity, spectral)
    relation = conversion.relation
    tags = {"ground_motion": "table", "relation": relation.name, "references": relation.citation}
    tags["relation_range"] = conversion.range_text
    if conversion.caveats:
        tags["comment"] = " ".join(conversion.caveats)
    return with_motion_layers(field, layers, tags)


def converted_motion(conversion: Conversion, intensity: Floats, std: Floats, spectral: bool) -> dict[str, Floats]:
    """Each measure and, where the relation has a sigma, its deviation in log10."""
    motion = {}
    for measure in conversion.wanted(spectral):
        motion[measure] = 10 ** conversion.log_motion(intensity, measure)
        if (sigma := conversion.relation.sigma_log10.get(measure)) is not None:
            # A secant, not a slope, so that the relation's hinges draw no ring on the map.
            low, high = (conversion.log_motion(intensity + side * std, measure) for side in (-1, 1))
            motion[f"{measure}_std"] = np.hypot(sigma, (high - low) / 2)
    return motion


def with_motion_layers(field: xr.Dataset, layers: Mapping[str, Floats], tags: Mapping[str, Any]) -> xr.Dataset:
    """The field with these measures and deviations, and none of those that it had."""
    field = field.drop_vars(["vs30", *(name + part for name in UNITS for part in ("", "_std"))], errors="ignore")
    for name, values in layers.items():
        if name in UNITS:
            field = with_layer(field, name, values, MEASURE_TABLE[name].title, UNITS[name], **tags)
        else:
            title = f"Standard deviation of log10 {LABELS[name.removesuffix('_std')]}"
            field = with_layer(field, name, values, title, "1", **tags)
    return field.assign_attrs(
        ground_motion=tags["ground_motion"], relation=tags["relation"], relation_references=tags["references"]
    )


def _announce(conversion: Conversion, intensity: Floats, spectral: bool) -> None:
    """Nearly every map has some cells outside the range. The legend and the tags show that, and no warning."""
    name = conversion.relation.name
    for caveat in conversion.caveats:
        warn(caveat)
    if spectral and (lacking := [LABELS[m] for m in SPECTRAL_PERIODS if m not in conversion.spectral_measures]):
        warn(f"{name} gives no {' or '.join(lacking)}. Another --relation, or the combined model, does.")
    excess = conversion.excess(intensity)
    if np.any(excess >= _NOTABLE_EXCESS):
        warn(
            f"{np.count_nonzero(excess > 0):,} cells lie above the range of {name}, {conversion.range_text}, and "
            "their extrapolated motion may be far too high. --ground-motion combined holds it in check."
        )


def add_probability(field: xr.Dataset, degrees: Iterable[int]) -> xr.Dataset:
    """A copy of a field with `probability_7` and its like: the chance, from 0 to 1, of reaching that degree.

    Args:
        field: From the `grid` of a model that has a standard deviation.
        degrees: Whole degrees of the field's scale.

    >>> import isomap
    >>> field = isomap.scenario(20.6, 38.8, 10, 6.4).grid(resolution_km=10)
    >>> bool(add_probability(field, [6]).probability_6.max() > 0.9)
    True
    """
    field = south_up(field)
    if "intensity_std" not in field:
        raise InputError(f"a field by {field.attrs['method']} has no uncertainty, so it gives no --probability.")
    intensity, std = field["intensity"].to_numpy(), field["intensity_std"].to_numpy()
    for degree in degrees:
        field = with_probability(field, degree, chance_of_reaching(degree, intensity, std))
    return field


def chance_of_reaching(degree: int, intensity: Floats, std: Floats | float) -> Floats:
    return np.asarray(ndtr((intensity - (degree - 0.5) + 1e-6) / np.maximum(std, 1e-9)))


def require_degree(degree: int, scale: Scale) -> None:
    if degree not in scale.degrees:
        raise InputError(f"{degree} is not a whole degree of {scale.label}, so it has no probability.")


def with_probability(field: xr.Dataset, degree: int, chance: Floats) -> xr.Dataset:
    scale: Scale = scale_named(field.attrs["scale"])
    require_degree(degree, scale)
    return with_layer(field, f"probability_{degree}", chance, f"Probability of reaching {scale.numeral(degree)}", "1")


def add_arias(field: xr.Dataset, origin: Origin, soil: int | Raster, equivalence: str) -> xr.Dataset:
    """A copy of the field with `arias` in m/s, and no data outside the network's training range."""
    if origin.magnitude is None:
        raise InputError("Arias intensity needs the magnitude. Give --magnitude.")
    field = south_up(field)
    grid = grid_of(field)
    classes = soil.on(grid) if isinstance(soil, Raster) else np.full(grid.shape, soil)
    mmi = convert_scale(field["intensity"].to_numpy(), field.attrs["scale"], "mmi", equivalence)
    plane = LocalPlane(origin.lon, origin.lat)
    arias = np.empty(grid.shape, dtype=np.float32)
    for block in grid.blocks():
        distance = length(plane.to_km(*grid.lonlat(*block)))
        arias[block] = arias_intensity(origin.magnitude, distance, mmi[block], classes[block])
    if blank := np.count_nonzero(np.isfinite(mmi) & np.isnan(arias)):
        ranges = ", ".join(f"{name} {low:g} to {high:g}" for name, (low, high) in trained()["range"].items())
        warn(
            f"{blank:,} of {np.isfinite(mmi).sum():,} cells have no Arias intensity: they have no soil class, "
            f"or lie outside the network's training range ({ranges})."
        )
    return with_layer(field, "arias", arias, "Arias intensity", "m/s", references=CITATION)
