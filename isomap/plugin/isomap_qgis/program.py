"""Run isomap as a process of its own, and pass on what it says."""

from __future__ import annotations

import json
import os
import queue
import re
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, Callable, Iterator

from qgis.core import QgsProcessingException, QgsProcessingFeedback, QgsSettings

MADE_BY = json.loads(Path(__file__).with_name("isomap.json").read_bytes())
SETTING = "ISOMAP_PROGRAM"
SETTING_LABEL = "isomap program, or a Python that has it"

# QGIS sets these for its own Python and libraries, and they would break isomap's.
_QGIS_VARIABLES = re.compile(
    r"(_*PYTHON|__PYVENV|GDAL|OGR_|CPL_|PROJ_|GEOS|GEOTIFF|HDF5_PLUGIN|QT_|QGIS|MPL|MATPLOTLIB|DYLD_|LD_).*"
)
_REMEDY = (
    "Run `isomap qgis-plugin` and install its zip again, "
    f"or set “{SETTING_LABEL}” in Settings > Options > Processing > Providers > isomap."
)
_PROGRESS = re.compile(r"progress: (.*) (\d+)/(\d+)")
# How many steps a job has is not known beforehand, so each fills this share of what is left of the bar.
_SHARE_OF_A_STEP = 0.15
_POLL_SECONDS = 0.1
_TIDY_SECONDS = 3


def run(arguments: list[str], folder: str, feedback: QgsProcessingFeedback, reword: Callable[[str], str]) -> None:
    """`folder` is the working directory. `reword` puts isomap's messages in the terms of the dialog."""
    process = _start(arguments, folder)
    error, last, step, left = "", "", "", 100 / (1 - _SHARE_OF_A_STEP)
    try:
        for line in _lines(process, feedback):
            progress = _PROGRESS.fullmatch(line)
            if progress:
                if progress[2] == "0":
                    left *= 1 - _SHARE_OF_A_STEP
                if progress[1] != step:
                    step = progress[1]
                    feedback.setProgressText(step)
                feedback.setProgress(100 - left * (1 - _SHARE_OF_A_STEP * int(progress[2]) / int(progress[3])))
            elif line.startswith("warning: "):
                feedback.pushWarning(reword(line.partition(" ")[2]))
            elif line.startswith("error: "):
                error = reword(line.partition(" ")[2])
            elif line:
                last = line
                feedback.pushInfo(reword(line))
    finally:
        _stop(process)
    if process.returncode:
        raise QgsProcessingException(error or _unexplained(process.returncode, last))
    feedback.setProgress(100)


def _unexplained(status: int, last_line: str) -> str:
    if status < 0:
        return "isomap's process was killed, perhaps for lack of memory."
    is_mismatch = re.search("No such (option|command)|No module named", last_line)
    return f"isomap ended with status {status}. {last_line}" + (f"\n{_REMEDY}" if is_mismatch else "")


def _start(arguments: list[str], folder: str) -> subprocess.Popen[str]:
    chosen = str(QgsSettings().value(f"Processing/Configuration/{SETTING}", "") or "").strip()
    program = Path(chosen or MADE_BY["python"])
    is_python = not chosen or program.name.lower().startswith("python")
    environment = _environment(program)
    if not chosen and MADE_BY["checkout"]:
        environment["PYTHONPATH"] = MADE_BY["checkout"]
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NO_WINDOW}
    try:
        return subprocess.Popen(
            [str(program), *(["-m", "isomap"] if is_python else []), *arguments],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            **apart,
        )
    except OSError as error:
        raise QgsProcessingException(f"{program} could not be started: {error.strerror}. {_REMEDY}") from None


def _environment(program: Path) -> dict[str, str]:
    own = {"PYTHONUTF8": "1", "ISOMAP_PROGRESS": "lines"}
    qgis_root = os.environ.get("OSGEO4W_ROOT")
    if any(root and _is_within(str(program.parent), root) for root in (qgis_root, os.environ.get("PYTHONHOME"))):
        # isomap is installed in QGIS's own Python, which cannot start without QGIS's variables.
        return {**os.environ, **own}
    kept = {name: value for name, value in os.environ.items() if not _QGIS_VARIABLES.fullmatch(name.upper())}
    # Windows finds libraries by PATH: QGIS puts its own there, and conda keeps isomap's in Library\bin.
    home = program.parent.parent if program.parent.name.lower() == "scripts" else program.parent
    first = [str(folder) for folder in (home / "Library" / "bin", program.parent) if folder.is_dir()]
    others = [each for each in os.get_exec_path() if not (qgis_root and _is_within(each, qgis_root))]
    return {**kept, "PATH": os.pathsep.join(first + others), **own}


def _is_within(path: str, root: str) -> bool:
    return Path(os.path.realpath(root)) in Path(os.path.realpath(path), "file").parents


def _lines(process: subprocess.Popen[str], feedback: QgsProcessingFeedback) -> Iterator[str]:
    """A thread reads them, so that Cancel is seen while isomap is silent."""
    lines: queue.Queue[str | None] = queue.Queue()

    def read() -> None:
        assert process.stdout
        with process.stdout as pipe:
            for line in pipe:
                lines.put(line.rstrip())
        process.wait()
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    while not feedback.isCanceled():
        with suppress(queue.Empty):
            line = lines.get(timeout=_POLL_SECONDS)
            if line is None:
                return
            yield line
    raise QgsProcessingException("Cancelled.")


def _stop(process: subprocess.Popen[str]) -> None:
    """First as by Ctrl-C, after which isomap removes its unfinished files."""
    if process.poll() is not None:
        return
    if sys.platform == "win32":
        process.kill()
    else:
        with suppress(OSError, subprocess.TimeoutExpired):
            os.killpg(process.pid, signal.SIGINT)
            process.wait(_TIDY_SECONDS)
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    with suppress(subprocess.TimeoutExpired):
        process.wait(_TIDY_SECONDS)
