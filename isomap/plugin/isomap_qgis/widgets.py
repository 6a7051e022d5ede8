"""The Processing parameter or output for each entry of a form."""

from __future__ import annotations

from typing import Any

from qgis import core

_SOURCES = core.QgsProcessing.SourceType
_NUMBERS = core.QgsProcessingParameterNumber.Type
# Each widget's class, and the arguments that it always has.
_PARAMETERS = {
    "text": (core.QgsProcessingParameterString, {}),
    "texts": (core.QgsProcessingParameterString, {}),
    "integer": (core.QgsProcessingParameterNumber, {"type": _NUMBERS.Integer}),
    "number": (core.QgsProcessingParameterNumber, {"type": _NUMBERS.Double}),
    "switch": (core.QgsProcessingParameterBoolean, {}),
    # By name and not by place, so that a saved model means the same when a choice is added.
    "choice": (core.QgsProcessingParameterEnum, {"usesStaticStrings": True}),
    "choices": (core.QgsProcessingParameterEnum, {"usesStaticStrings": True, "allowMultiple": True}),
    "field": (core.QgsProcessingParameterField, {"parentLayerParameterName": "INPUT"}),
    "crs": (core.QgsProcessingParameterCrs, {}),
    "point": (core.QgsProcessingParameterPoint, {}),
    "extent": (core.QgsProcessingParameterExtent, {}),
    "file": (core.QgsProcessingParameterFile, {}),
    "folder": (core.QgsProcessingParameterFile, {"behavior": core.QgsProcessingParameterFile.Behavior.Folder}),
    "raster": (core.QgsProcessingParameterRasterLayer, {}),
    "features": (core.QgsProcessingParameterFeatureSource, {"types": [_SOURCES.TypeVector]}),
    "polygons": (core.QgsProcessingParameterFeatureSource, {"types": [_SOURCES.TypeVectorPolygon]}),
}
OUTPUTS = {
    "raster": core.QgsProcessingOutputRasterLayer,
    "features": core.QgsProcessingOutputVectorLayer,
    "html": core.QgsProcessingOutputHtml,
    "file": core.QgsProcessingOutputFile,
    "number": core.QgsProcessingOutputNumber,
}


def parameter(entry: dict[str, Any]) -> core.QgsProcessingParameterDefinition:
    kind, fixed = _PARAMETERS[entry["widget"]]
    default = entry.get("default")
    made = kind(
        entry["name"],
        entry["label"],
        defaultValue=default,
        optional=default is None and not entry.get("is_required"),
        **fixed,
    )
    made.setHelp(entry["about"])
    if "choices" in entry:
        made.setOptions(list(entry["choices"]))
    if entry.get("minimum") is not None:
        made.setMinimum(entry["minimum"])
    if entry.get("is_advanced"):
        made.setFlags(made.flags() | core.QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return made
