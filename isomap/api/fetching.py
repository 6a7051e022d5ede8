"""`fetch`, from Python."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from isomap.agencies.fetching import fetch_events
from isomap.api.keywords import takes
from isomap.errors import InputError, IsomapError, warn
from isomap.job.output.folder import expanded
from isomap.job.settings.commands import FetchSettings


@takes(FetchSettings)
def fetch(
    events: str | Sequence[str], output: str | PathLike[str], *, dry_run: bool = False, **settings: Any
) -> list[Path]:
    """Do all that `isomap fetch` does. If any event fails, the others are fetched first, and then an error is raised.

    Args:
        events: "usgs:ID", "ahead:ID" or "asmi:ID", or a list of such; or an agency alone, to search it.
        output: The folder that is to hold the event folders.
        dry_run: Only find the events, and write nothing.
        **settings: As the options of the command.

    Returns:
        The folder of each event, which `make_map` and `read_sites` take.

    >>> (folder,) = fetch("usgs:ci3144585", "events")  # doctest: +SKIP
    """
    given = {name: value for name, value in settings.items() if value is not None}
    results = fetch_events(FetchSettings.checked({"events": events, **given}), expanded(output), dry_run)
    for result in results:
        for message in [*result.warnings, *[f"it is withdrawn: {result.reason}."] * (result.state == "withdrawn")]:
            warn(f"{result.event}: {message}")
    if failed := [result for result in results if result.state == "failed"]:
        kind = InputError if all(result.bad_input for result in failed) else IsomapError
        raise kind(" ".join(f"{result.event}: {result.reason}" for result in failed))
    withdrawn = {result.folder for result in results if result.state == "withdrawn"}
    return list(dict.fromkeys(Path(each.folder) for each in results if each.folder and each.folder not in withdrawn))
