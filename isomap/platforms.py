"""Where Windows differs from the other systems."""

import re
import secrets
import shlex
import subprocess
import sys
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
