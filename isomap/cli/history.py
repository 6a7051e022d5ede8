from typing import Annotated

import typer

from isomap.cli.console import tell
from isomap.cli.options import OutputFolder, saved, with_settings
from isomap.errors import counted
from isomap.job.settings import HistorySettings

Folders = Annotated[
    list[str], typer.Argument(metavar="FOLDER", help="Output folders of maps or scenarios, or one that holds such.")
]


@with_settings(HistorySettings)
def command(folders: Folders, output: OutputFolder, settings: HistorySettings) -> None:
    """Combine finished maps: the strongest shaking of a region, and the history of each place."""
    history = saved(settings, output)["history"]
    period = f" ({history['period']})" if history["period"] else ""
    tell(
        f"Wrote {output}: {counted(history['earthquakes'], 'earthquake')}{period} at "
        f"{counted(history['places'], 'place')}, up to {history['max_intensity']:.1f} {history['scale'].upper()}."
    )
