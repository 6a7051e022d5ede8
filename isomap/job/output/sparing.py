"""A job never replaces what it was made from.

Saving replaces every file that isomap wrote in the folder before, and only those. So an input is in danger only if it
is one of them, such as a map that a history reads, or the event.xml of `locate`.
"""

import os
from collections.abc import Iterable
from pathlib import Path

from isomap.errors import InputError
from isomap.ingest.fetch_record import FETCH_RECORD
from isomap.job.output.finished import map_folders
from isomap.job.output.folder import own_files
from isomap.job.output.provenance import input_files
from isomap.job.settings import HistorySettings
from isomap.job.settings.shared import FolderSettings


def spare_inputs(target: Path, inputs: Iterable[Path]) -> None:
    """Refuse a folder in which saving would remove one of the `inputs`."""
    replaced = own_files(target)
    if FETCH_RECORD in replaced:  # even one too damaged to be read
        raise InputError(f"{target} holds a fetched event, which would be lost. Choose another output folder.")
    # By what the paths lead to, since some file systems take names in any case.
    inside = [path for path in inputs if replaced and _is_same(Path(os.path.realpath(path)).parent, target)]
    for name in sorted(replaced):
        if any(_is_same(path, target / name) for path in inside):
            raise InputError(
                f"{target / name} is an input of this job, and saving in {target} would replace it. "
                "Choose another output folder."
            )


def files_to_be_read(settings: FolderSettings) -> list[Path]:
    """For refusing before the work. A history reads the maps inside a folder, and passes over an earlier history."""
    if isinstance(settings, HistorySettings):
        settings = settings.model_copy(update={"folders": map_folders(settings.folders)})
    return input_files(settings)


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False
