"""Where Windows differs from the other systems."""

import os
import re
import secrets
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

IS_WINDOWS = sys.platform == "win32"
# A word of these characters alone means the same unquoted, to cmd and to PowerShell.
_PLAIN_ON_WINDOWS = re.compile(r"[\w+=:./\\-]+")


def quoted(word: str) -> str:
    """As one word of a command, for this system's shell."""
    if not IS_WINDOWS:
        return shlex.quote(word)
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    # list2cmdline escapes quotation marks and backslashes, but encloses only a word that has a blank.
    return '"' + subprocess.list2cmdline([" " + word])[2:]


def new_folder_in(home: Path, prefix: str) -> Path:
    """Made in one attempt, with the permissions that `home` hands down.

    On Windows, `tempfile` tries 2³¹ names where it may not write, and makes a folder that only its owner can read.
    """
    folder = home / f"{prefix}{secrets.token_hex(4)}"
    folder.mkdir()
    return folder


@contextmanager
def path_for_netcdf(path: Path) -> Iterator[Path]:
    """The path itself or, where the netCDF library cannot open it, that of a copy. A new file is moved to the path.

    On Windows that library knows no letters beyond ASCII, which the user's temporary folder may have too.
    """
    if not IS_WINDOWS or str(path.absolute()).isascii():
        yield path.absolute()
        return
    folders = [tempfile.gettempdir(), os.environ.get("PROGRAMDATA"), os.environ.get("PUBLIC")]
    parent = next((folder for folder in folders if folder and folder.isascii()), None)
    with tempfile.TemporaryDirectory(dir=parent, prefix="isomap-") as folder:
        copy, is_new = Path(folder, "grid.nc"), not path.exists()
        if not is_new:
            shutil.copyfile(path, copy)
        yield copy
        if is_new:
            shutil.copyfile(copy, path)
