"""Every setting of a job, defined once for the command line, Python, pipeline files and run.json."""

from isomap.job.settings.base import Settings
from isomap.job.settings.commands import HistorySettings, InvertSettings, MapSettings, ScenarioSettings
from isomap.job.settings.shared import DrawnSettings, JobSettings, ReadSettings

__all__ = [
    "JOB_KINDS",
    "DrawnSettings",
    "HistorySettings",
    "InvertSettings",
    "JobSettings",
    "MapSettings",
    "ReadSettings",
    "ScenarioSettings",
    "Settings",
]

JOB_KINDS: dict[str, type[JobSettings]] = {kind.kind: kind for kind in (MapSettings, ScenarioSettings, InvertSettings)}
