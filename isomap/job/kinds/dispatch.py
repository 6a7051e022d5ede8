"""Run a job of any kind. Each kind's modules load only when it is run."""

from importlib import import_module
from typing import TYPE_CHECKING

from isomap.job.settings import DrawnSettings

if TYPE_CHECKING:
    from isomap.job.result import MapResult

_RUNNERS = {"map": ("mapping", "run_map"), "scenario": ("scenario", "run_scenario")}
_RUNNERS |= {"invert": ("inversion", "run_inversion"), "history": ("history", "run_history")}


def run_job(settings: DrawnSettings) -> "MapResult":
    from isomap.job.inputs import InMemoryInputs

    module, function = _RUNNERS[settings.kind]
    result: MapResult = getattr(import_module(f"isomap.job.kinds.{module}"), function)(settings, InMemoryInputs())
    return result
