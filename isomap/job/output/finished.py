"""Which of some paths are the folders of finished maps. It loads nothing heavy."""

from collections.abc import Iterable
from pathlib import Path

from isomap.export.catalogue import CATALOGUE_FILES
from isomap.job.output.folder import expanded, own_files
from isomap.job.output.record import RECORD, read_record

_OF_A_PIPELINE = ("summary.json", *CATALOGUE_FILES)


def map_folders(paths: Iterable[str]) -> list[str]:
    """Each once. A folder of folders stands for those, and a pipeline's own files and any history are passed over."""
    folders: dict[Path, Path] = {}
    for path in map(expanded, paths):
        inside = sorted(each for each in path.glob("[!.]*") if each.is_dir()) if not own_files(path) else []
        for folder in inside if any((each / RECORD).exists() for each in inside) else [path]:
            if folder.name not in _OF_A_PIPELINE and not _is_history(folder):
                folders.setdefault(folder.resolve(), folder)
    return list(map(str, folders.values()))


def _is_history(folder: Path) -> bool:
    """Even one whose run.json is damaged, so that it can be made again in its place."""
    record = read_record(folder)
    return "history" in record if record else "history.csv" in own_files(folder)
