"""The files and event folders that a pipeline's pattern names."""

import glob
import os
from collections.abc import Callable, Sequence
from pathlib import Path

from isomap.errors import InputError
from isomap.ingest.event_folder import is_bare_event_folder, is_event_folder
from isomap.job.output.folder import expanded
from isomap.job.output.provenance import is_geodatabase


def matches(pattern: str, home: Path, is_output: Callable[[Path], bool]) -> dict[str, str]:
    """Absolute paths, each with the name that it gives its job: its path below the pattern's fixed part.

    A path that is no glob gives no name. `home` is the folder from which a relative pattern starts.
    """
    literal = home / expanded(pattern)
    if not glob.has_magic(pattern) or os.path.exists(literal):  # noqa: PTH110  (Path.exists can raise)
        return {str(literal): ""}
    parts = Path(pattern).parts
    fixed = next(i for i, part in enumerate(parts) if glob.has_magic(part))
    folder = home / expanded(Path(*parts[:fixed]))
    _require_readable(folder)
    below = glob.glob(str(Path(*parts[fixed:])), root_dir=folder, recursive=True)  # noqa: PTH207
    found = [path for name in sorted(below) if not is_output(path := folder / name)]
    whole = {path for path in found if is_event_folder(path) or is_geodatabase(path) or is_bare_event_folder(path)}
    # A link that leads nowhere is an input too: its job fails, and says so.
    files = set() if pattern.endswith(("/", os.sep)) else {path for path in found if _is_file_or_broken_link(path)}
    inputs = [path for path in found if (path in whole or path in files) and whole.isdisjoint(path.parents)]
    return {str(path): "-".join([*path.relative_to(folder).parts[:-1], stem_of(path)]) for path in inputs}


def folders_matching(pattern: str, home: Path, planned: Sequence[Path]) -> list[str]:
    """Those that are there, and those of the `planned` that will be."""
    whole = Path(os.path.realpath(home / expanded(pattern)))
    if not glob.has_magic(pattern) or whole.exists():
        return [str(folder) for folder in planned if folder.parent == whole and not whole.exists()] or [str(whole)]
    found = {Path(os.path.realpath(home / path)) for path in glob.glob(str(expanded(pattern)), root_dir=home)}  # noqa: PTH207
    return sorted(
        map(str, {path for path in found if path.is_dir()} | {each for each in planned if each.match(str(whole))})
    )


def stem_of(path: Path) -> str:
    """The name of a file less its suffix, or the whole name of an event folder."""
    return path.name if is_event_folder(path) else path.stem


def _is_file_or_broken_link(path: Path) -> bool:
    return path.is_file() or (path.is_symlink() and not path.exists())


def _require_readable(folder: Path) -> None:
    """To a glob, a folder that is misspelt or not mounted would look like an empty one."""
    try:
        os.scandir(folder).close()
    except FileNotFoundError:
        raise InputError(f"the folder {folder} does not exist. Correct the path, or make the folder.") from None
    except OSError as error:
        raise InputError(f"the folder {folder} cannot be read: {error.strerror}.") from None
