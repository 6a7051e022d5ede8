"""A pipeline's folder may be published, so its records give each path from the pipeline's own file."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any


def relative_path(path: str | Path, home: Path) -> str:
    """As the pipeline spelt it, if it did so from its `home`. A path on another drive of Windows stays as it is."""
    if Path(path).is_relative_to(home):
        return str(Path(path).relative_to(home))
    try:
        return os.path.relpath(path, os.path.realpath(home))
    except ValueError:
        return str(path)


def with_relative_paths(value: Any, home: Path, folders: Iterable[Path] = ()) -> Any:
    """A copy of plain values. In their text, each path under `home` or the other `folders` is given from `home`."""
    shorter = {}
    for folder in {home, Path(os.path.realpath(home)), *folders}:
        if folder.is_absolute() and folder != folder.parent:
            # The system's errors quote a path as Python does, with each backslash doubled.
            for spelt in (str, _as_python_quotes):
                relative, separator = spelt(relative_path(folder, home)), spelt(os.sep)
                shorter[spelt(str(folder))] = relative
                shorter[spelt(str(folder)) + separator] = "" if relative == "." else relative + separator
    longest_first = sorted(shorter, key=len, reverse=True)
    # Neither the end of a longer path, nor the start of a longer name.
    whole = (re.escape(path) + ("" if path.endswith(os.sep) else r"(?![\w-]|\.\w)") for path in longest_first)
    pattern = re.compile(rf"(?<![\w./\\-])(?:{'|'.join(whole)})")

    def converted(item: Any) -> Any:
        if isinstance(item, str):
            return pattern.sub(lambda found: shorter[found[0]], item)
        if isinstance(item, dict):
            return {key: converted(each) for key, each in item.items()}
        return list(map(converted, item)) if isinstance(item, list | tuple) else item

    return converted(value) if shorter else value


def _as_python_quotes(path: str) -> str:
    return repr(path)[1:-1]
