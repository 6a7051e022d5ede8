"""One of isomap's commands as a Processing algorithm, made from its form."""

from __future__ import annotations

import html
import json
import re
import tempfile
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingParameterBoolean, QgsProcessingParameterFolderDestination

from . import program, widgets
from .arguments import Arguments
from .loading import load_on_completion


class Algorithm(QgsProcessingAlgorithm):
    def __init__(self, form: dict[str, Any]) -> None:
        super().__init__()
        self._form = form

    def createInstance(self) -> Algorithm:
        return Algorithm(self._form)

    def name(self) -> str:
        return str(self._form["command"])

    def displayName(self) -> str:
        return str(self._form["title"])

    def icon(self) -> Any:
        return self.provider().icon() if self.provider() else super().icon()

    def tags(self) -> list[str]:
        return ["earthquake", "intensity", "isoseismal", "shaking"]

    def shortHelpString(self) -> str:
        front = [entry for entry in self._form["entries"] if not entry.get("is_advanced")]
        lines = [f"<b>{entry['label']}</b>: {html.escape(self._reworded(entry['about']))}" for entry in front]
        return "\n".join([self._form["about"], *lines, "Point at any other parameter to see what it does."])

    def initAlgorithm(self, configuration: Any = None) -> None:
        for entry in self._form["entries"]:
            self.addParameter(widgets.parameter({**entry, "about": self._reworded(entry["about"])}))
        self.addParameter(QgsProcessingParameterBoolean("LOAD", "Load the styled layers", True))
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", "Output folder"))
        for output in self._form["outputs"]:
            self.addOutput(widgets.OUTPUTS[output["widget"]](output["name"], output["label"]))

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        folder = Path(self.parameterAsFileOutput(parameters, "OUTPUT", context)).expanduser().absolute()
        with tempfile.TemporaryDirectory(prefix="isomap-") as scratch:
            arguments, entries = Arguments(self, parameters, context, feedback, Path(scratch)), self._form["entries"]
            words = [self.name(), *arguments.of([entry for entry in entries if not entry.get("is_for_fetch")])]
            feedback.setProgressText("Starting isomap")
            if fetching := arguments.of([entry for entry in entries if entry.get("is_for_fetch")]):
                program.run(["fetch", *fetching, f"--output={folder / 'events'}"], scratch, feedback, self._reworded)
                words = ["map", str(folder / "events" / fetching[0].partition(":")[2].strip()), *words[1:]]
            program.run([*words, f"--output={folder}"], scratch, feedback, self._reworded)
        if context.project() is not None and self.parameterAsBoolean(parameters, "LOAD", context):
            load_on_completion(folder, self.name(), context)
        return {"OUTPUT": str(folder), **self._outputs(folder)}

    def _outputs(self, folder: Path) -> dict[str, Any]:
        """Those that this run made: a file, or a number in one."""
        made = {}
        for output in self._form["outputs"]:
            path = folder / output["file"]
            if path.exists():
                made[output["name"]] = json.loads(path.read_bytes())[output["key"]] if "key" in output else str(path)
        return made

    def _reworded(self, message: str) -> str:
        """With the dialog's labels for the command line's options."""
        entries = reversed(self._form["entries"])
        labels = {word.partition("=")[0]: f"“{entry['label']}”" for entry in entries for word in entry["words"]}
        return re.sub(r"(?<![\w-])--[a-z][a-z0-9-]*", lambda flag: labels.get(flag[0], flag[0]), message)
