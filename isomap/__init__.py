"""Isoseismal maps, ground-motion fields and earthquake sources from macroseismic intensities.

`__all__` is the public interface. Names load on first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from isomap.version import __version__

if TYPE_CHECKING:
    from isomap.contour.isoseismals import isoseismal_lines, isoseismals
    from isomap.errors import InputError, IsomapError, IsomapWarning
    from isomap.field.arias import add_arias
    from isomap.field.ground_motion import add_ground_motion, add_probability
    from isomap.field.mask import clip
    from isomap.geo.origin import Origin
    from isomap.ingest.origin import read_origin
    from isomap.ingest.relation_table import read_relation
    from isomap.ingest.sites import read_sites
    from isomap.interpolate.methods import fit
    from isomap.interpolate.outliers import flag_outliers
    from isomap.interpolate.validation import validate
    from isomap.interpolate.variogram import Variogram
    from isomap.pipeline.run import run_pipeline
    from isomap.relations.ground_motion import to_ground_motion, to_intensity
    from isomap.relations.magnitude import convert_magnitude
    from isomap.relations.scales import convert_scale
    from isomap.source.agencies import fit_agency_relations
    from isomap.source.calibration import fit_calibration
    from isomap.source.historical import fit_magnitude_intensity
    from isomap.source.inversion import invert
    from isomap.source.location import locate
    from isomap.source.mechanism import kagan_angle
    from isomap.source.scenario import scenario

__all__ = [
    "InputError",
    "IsomapError",
    "IsomapWarning",
    "Origin",
    "Variogram",
    "__version__",
    "add_arias",
    "add_ground_motion",
    "add_probability",
    "clip",
    "convert_magnitude",
    "convert_scale",
    "fit",
    "fit_agency_relations",
    "fit_calibration",
    "fit_magnitude_intensity",
    "flag_outliers",
    "invert",
    "isoseismal_lines",
    "isoseismals",
    "kagan_angle",
    "locate",
    "read_origin",
    "read_relation",
    "read_sites",
    "run_pipeline",
    "scenario",
    "to_ground_motion",
    "to_intensity",
    "validate",
]

_HOMES = {
    "isoseismal_lines": "contour.isoseismals",
    "isoseismals": "contour.isoseismals",
    "InputError": "errors",
    "IsomapError": "errors",
    "IsomapWarning": "errors",
    "add_arias": "field.arias",
    "add_ground_motion": "field.ground_motion",
    "add_probability": "field.ground_motion",
    "clip": "field.mask",
    "Origin": "geo.origin",
    "read_origin": "ingest.origin",
    "read_relation": "ingest.relation_table",
    "read_sites": "ingest.sites",
    "fit": "interpolate.methods",
    "flag_outliers": "interpolate.outliers",
    "validate": "interpolate.validation",
    "Variogram": "interpolate.variogram",
    "run_pipeline": "pipeline.run",
    "to_ground_motion": "relations.ground_motion",
    "to_intensity": "relations.ground_motion",
    "convert_magnitude": "relations.magnitude",
    "convert_scale": "relations.scales",
    "fit_agency_relations": "source.agencies",
    "fit_calibration": "source.calibration",
    "fit_magnitude_intensity": "source.historical",
    "invert": "source.inversion",
    "locate": "source.location",
    "kagan_angle": "source.mechanism",
    "scenario": "source.scenario",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'isomap' has no attribute {name!r}")
    return getattr(import_module(f"isomap.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
