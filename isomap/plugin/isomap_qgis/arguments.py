"""Turn the values of a form into isomap's command line."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Sequence

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsProcessingException
from qgis.PyQt.QtCore import QVariant

from .layers import DEGREES, raster_file, vector_file

_HALF_THE_WORLD_DEG = 180


class Arguments:
    """Each method below `of` is named for a widget, and gives the values that it holds: none, if it is unset."""

    def __init__(self, algorithm: Any, parameters: dict[str, Any], context: Any, feedback: Any, folder: Path) -> None:
        """Layers are written to `folder`."""
        self._algorithm, self._parameters = algorithm, parameters
        self._context, self._feedback, self._folder = context, feedback, folder

    def of(self, entries: list[dict[str, Any]]) -> list[str]:
        words: list[str] = []
        given: dict[str, str] = {}
        for entry in entries:
            own = self._words(entry)
            if own and given.setdefault(entry.get("flag", entry["name"]), entry["label"]) != entry["label"]:
                raise QgsProcessingException(f"Give “{given[entry['flag']]}” or “{entry['label']}”, not both.")
            words += own
        return words

    def _words(self, entry: dict[str, Any]) -> list[str]:
        name, widget = entry["name"], entry["widget"]
        value = self._parameters.get(name)
        if value is None or isinstance(value, QVariant) or (isinstance(value, (str, list)) and not value):
            return []
        if widget == "choice":
            return list(entry["choices"][self._as("EnumString", name)])
        if widget == "switch":
            return list(entry["words"]) if self._as("Boolean", name) != entry["default"] else []
        values = [each for each in getattr(self, widget)(name) if each != entry.get("default")]
        parts = [each if isinstance(each, tuple) else (each,) for each in values]
        return [word.format(*each) for each in parts for word in entry["words"]]

    def _as(self, kind: str, name: str, *more: Any) -> Any:
        return getattr(self._algorithm, f"parameterAs{kind}")(self._parameters, name, self._context, *more)

    def text(self, name: str) -> list[str]:
        return [text for text in [self._as("String", name)] if text.strip()]

    field = text

    def texts(self, name: str) -> list[str]:
        return [text.strip() for text in self._as("String", name).split(";") if text.strip()]

    def integer(self, name: str) -> list[int]:
        return [self._as("Int", name)]

    def number(self, name: str) -> list[float]:
        return [self._as("Double", name)]

    def choices(self, name: str) -> Sequence[str]:
        return list(self._as("EnumStrings", name))

    def crs(self, name: str) -> list[str]:
        crs = self._as("Crs", name)
        if not crs.isValid():
            return []
        # A code of the user's own means nothing outside their QGIS.
        return [crs.authid() if crs.authid().startswith(("EPSG:", "ESRI:")) else crs.toWkt()]

    def point(self, name: str) -> list[tuple[float, float]]:
        point = self._as("Point", name, DEGREES)
        return [(point.x(), point.y())]

    def extent(self, name: str) -> list[tuple[float, ...]]:
        box = self._as("Extent", name, DEGREES)
        if box.isNull():
            return []
        crs = self._as("ExtentCrs", name)
        if box.width() > _HALF_THE_WORLD_DEG and crs.isValid() and not crs.isGeographic():
            transform = QgsCoordinateTransform(crs, DEGREES, self._context.transformContext())
            box = transform.transformBoundingBox(self._as("Extent", name), handle180Crossover=True)
        return [(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())]

    def file(self, name: str) -> list[Path]:
        return [Path(self._as("File", name)).absolute()]

    folder = file

    def features(self, name: str) -> list[Path]:
        source = self._as("Source", name)
        if source is None:
            raise QgsProcessingException(self._algorithm.invalidSourceError(self._parameters, name))
        # Where the form states the layer's CRS, isomap must get the coordinates to which that applies.
        is_stated = self._algorithm.parameterDefinition(f"{name}_CRS") and self.crs(f"{name}_CRS")
        crs = QgsCoordinateReferenceSystem() if is_stated else source.sourceCrs()
        return [vector_file(source, crs, self._folder, self._context, self._feedback)]

    polygons = features

    def raster(self, name: str) -> list[Path]:
        layer = self._as("RasterLayer", name)
        if layer is None:
            raise QgsProcessingException(self._algorithm.invalidRasterError(self._parameters, name))
        return [raster_file(layer, self._folder, self._context, self._feedback)]
