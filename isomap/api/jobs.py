"""A whole job from Python. The commands come through here too."""

from collections.abc import Iterable, Sequence
from os import PathLike, fspath
from typing import Any, TypeVar

import numpy as np

from isomap.api.keywords import takes
from isomap.ingest.named_table import TableSource
from isomap.job.inputs import InMemoryInputs
from isomap.job.kinds.history import HistoryResult, run_history
from isomap.job.kinds.mapping import run_map
from isomap.job.kinds.scenario import ScenarioResult, run_scenario
from isomap.job.result import MapResult
from isomap.job.settings import HistorySettings, MapSettings, ScenarioSettings, Settings

S = TypeVar("S", bound=Settings)


@takes(MapSettings)
def make_map(sites: TableSource | Sequence[TableSource], **settings: Any) -> MapResult:
    """Do all that `isomap map` does, and return the result unwritten.

    Where a setting takes a file, it also takes what the file would be read into: an `Origin` for `source`, a
    geometry or GeoDataFrame for `mask`, a `Relation` for `relation`.

    Args:
        sites: A file or data frame of one earthquake's sites, a list of them, or the table from `read_sites`.
        **settings: As the options of the command.

    Returns:
        The sites, model, field, zones and lines. `save` writes the folder, and `plot` draws the map.

    >>> import pandas as pd
    >>> sites = pd.DataFrame({"lon": [20.6, 20.9, 20.7, 20.4], "lat": [38.8, 38.9, 38.4, 39.1], "mmi": [8, 6, 5, 5]})
    >>> list(make_map(sites, method="natural-neighbour", resolution=1).zones.label)
    ['V', 'VI', 'VII', 'VIII']
    """
    return run_map(*_checked(MapSettings, {"sites": sites, **settings}))


@takes(ScenarioSettings)
def make_scenario(**settings: Any) -> ScenarioResult:
    """Do all that `isomap scenario` does, and return the result unwritten.

    A number of the source may be a pair (low, high), which makes an ensemble. Where a setting takes a file, it
    also takes what the file would be read into, as for `make_map`.

    Args:
        **settings: As the options of the command.

    Returns:
        The model, field, zones and lines. `save` writes the folder, and `plot` draws the map.

    >>> make_scenario(lon=20.6, lat=38.8, depth=8, magnitude=6.4, resolution=4).zones.label.iloc[-1]
    'VIII'
    """
    return run_scenario(*_checked(ScenarioSettings, settings))


@takes(HistorySettings)
def make_history(folders: str | PathLike[str] | Iterable[str | PathLike[str]], **settings: Any) -> HistoryResult:
    """Do all that `isomap history` does, and return the result unwritten.

    Args:
        folders: The output folders of maps or scenarios, or one that holds such.
        **settings: As the options of the command.

    Returns:
        The highest `field` and its `zones`, the `events`, the `places` and their `history`. `save` writes the folder,
        and `plot` draws the map.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as home:
    ...     for name, lon in (("west", 20.2), ("east", 20.6)):
    ...         _ = make_scenario(lon=lon, lat=38.8, depth=8, magnitude=6, lean=True).save(f"{home}/{name}")
    ...     make_history(home, at=(20.7, 38.83)).places.event[0]
    'east'
    """
    given = folders if isinstance(folders, str | PathLike) or not isinstance(folders, Iterable) else list(folders)
    return run_history(*_checked(HistorySettings, {"folders": given, **settings}))


def _checked(kind: type[S], given: dict[str, Any]) -> tuple[S, InMemoryInputs]:
    """The settings, in which a label stands for each object that was given in place of a file."""
    in_memory = InMemoryInputs()

    def plain(name: str, value: object) -> object:
        if isinstance(value, list | tuple) and not hasattr(value, "_fields"):
            return [plain(name, item) for item in value]
        if isinstance(value, PathLike):
            return fspath(value)
        if isinstance(value, np.generic):
            return value.item()
        names_file = name in kind.model_fields and kind.names_file(name)
        return in_memory.add(value) if names_file and not isinstance(value, str | int | float) else value

    return kind.checked({name: plain(name, value) for name, value in given.items() if value is not None}), in_memory
