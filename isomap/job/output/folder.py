"""An output folder appears whole or not at all, and keeps every file that isomap did not write."""

import ctypes
import errno
import os
import re
import shutil
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from isomap.errors import InputError, IsomapError, WriteError
from isomap.export.writing import write_bytes, writing
from isomap.ingest.fetch_record import read_fetch_record
from isomap.job.output.record import RECORD, is_newer, read_record
from isomap.platforms import IS_WINDOWS, new_folder_in

# Lists isomap's own files a second time, so that a damaged run.json does not make strangers of them.
_LIST = ".isomap-files"
_WORK_PREFIX = ".isomap-work-"
_AT_FDCWD = -100
_SWAP = 2
# Another run holds the lock of a new work folder only for the moment that it takes to remove it.
_LOCK_SECONDS = 10
_STARTING_SECONDS = 60
_TRIES = 10
_FLUSHES_AT_ONCE = 16


def expanded(path: str | os.PathLike[str]) -> Path:
    """With the home folder for a leading `~`. Unlike `Path.expanduser`, it leaves `~no-such-user` as it is."""
    # Windows guesses a home for any name.
    home, whole = map(os.path.expanduser, (re.split(r"[/\\]", os.fspath(path))[0], os.fspath(path)))
    return Path(whole if os.path.isdir(home) else path)  # noqa: PTH112  (Path.is_dir can raise)


def check_target(target: Path) -> None:
    """Refuse, before any work, a folder that could not be written."""
    try:
        absolute = Path(os.path.realpath(target))
        blocker = next((path for path in (absolute, *absolute.parents) if os.path.lexists(path)), None)
        if blocker is None:
            raise OSError(errno.ENOENT, os.strerror(errno.ENOENT))
        if blocker.is_symlink():
            raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))
        if not blocker.is_dir():
            raise InputError(f"{blocker} is a file, so the output folder cannot go there. Choose another.")
        # Only trying tells: `os.access` says yes to root and on Windows, and each file system has its own bad names.
        with _work_folder(blocker) as work:
            (work / "new" / absolute.relative_to(blocker)).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        # Windows gives these for a name that it will not take.
        is_bad_name = IS_WINDOWS and error.errno in (errno.ENOENT, errno.EINVAL)
        cause = "its name is too long, has a forbidden character, or is on no drive" if is_bad_name else error.strerror
        raise InputError(f"{target} cannot be written: {cause}. Choose another output folder.") from None
    if read_fetch_record(target):
        raise InputError(f"{target} holds a fetched event, which would be lost. Choose another output folder.")
    if is_newer(read_record(target) or {}):
        raise InputError(f"{target} was written by a newer isomap. Upgrade, or choose another folder.")


@contextmanager
def staged(target: Path) -> Iterator[Path]:
    """Yield an empty folder, whose files become the target's if the block ends without an error."""
    target = target.resolve()
    in_place = _must_stay(target)
    home = target if in_place else target.parent
    home.mkdir(parents=True, exist_ok=True)
    clear_leftovers(home)
    with _work_folder(home) as work:
        new = work / "new"
        with _bound_for(target, new):
            yield new
            names = sorted(path.name for path in new.iterdir())
            write_bytes(new / _LIST, "".join(f"{name}\n" for name in names).encode())
            # Together, so that they wait for the disk once.
            with ThreadPoolExecutor(_FLUSHES_AT_ONCE) as pool:
                list(pool.map(_flush, new.iterdir()))
        own = own_files(target)
        if clashes := [name for name in names if os.path.lexists(target / name) and name not in own]:
            raise InputError(
                f"{target / clashes[0]} was not written by isomap, and would be overwritten. "
                "Move it, or choose another output folder."
            )
        if in_place:
            _replace_files(work, target, own)
        else:
            _replace_folder(work, target, own)


def write_file(path: Path, content: bytes) -> None:
    """Replace one file in a single step."""
    with _work_folder(path.parent) as work:
        with _bound_for(path, work / "file"):
            write_bytes(work / "file", content)
            _flush(work / "file")
        with _unless_held(path):
            (work / "file").replace(path)


@contextmanager
def _bound_for(target: Path, staging: Path) -> Iterator[None]:
    """A file that cannot be written is named by where it was to go, since the work folder will be gone."""
    try:
        yield
    except OSError as error:
        path = Path(str(error.filename)) if error.filename else staging
        if not error.strerror or not path.is_relative_to(staging):
            raise
        raise WriteError(error.errno, error.strerror, str(target / path.relative_to(staging))) from None


def clear_leftovers(home: Path, *, is_alone: bool = False) -> None:
    """Remove the work folders of dead runs, first finishing or undoing what one had begun to replace.

    `is_alone` says that no other run can be starting there.
    """
    for work in home.glob(f"{_WORK_PREFIX}*"):
        with suppress(Timeout, OSError):
            if is_alone or not _may_be_starting(work):
                lock = FileLock(work / "lock", timeout=0)
                lock.acquire()
                _close(work, lock)


def _may_be_starting(work: Path) -> bool:
    """An owner puts nothing in its folder until it holds the lock, and until then a free lock proves nothing."""
    is_bare = all(path.name == "lock" for path in work.iterdir())
    return is_bare and time.time() - work.stat().st_mtime < _STARTING_SECONDS


def _close(work: Path, lock: BaseFileLock) -> None:
    """Settle a work folder, release its lock and remove it."""
    try:
        _settle(work)
        # Under the lock, and first: whoever found the old files without `ready` beside them would put them back.
        shutil.rmtree(work / "old", ignore_errors=True)
    finally:
        lock.release()
    shutil.rmtree(work, ignore_errors=True)  # Windows cannot delete the lock while it is held


@contextmanager
def _work_folder(home: Path) -> Iterator[Path]:
    """Locked while its owner lives; the system frees the lock of a dead one."""
    for _ in range(_TRIES):
        work = new_folder_in(home, _WORK_PREFIX)
        lock = FileLock(work / "lock", timeout=_LOCK_SECONDS)
        try:
            # Until it is locked, a run of an earlier release, or one with another clock, may take it for a leftover.
            with suppress(FileNotFoundError, Timeout):
                lock.acquire()
                (work / "new").mkdir()
            if (work / "new").is_dir():
                yield work
                return
        finally:
            _close(work, lock)
    raise IsomapError(f"no work folder could be locked in {home}. Its file system must have working locks.")


def _settle(work: Path) -> None:
    """Move in the new files if they were declared ready, and otherwise put back what was moved aside."""
    waiting = work / "ready" if (work / "ready").is_dir() else work / "old"
    for path in sorted(waiting.glob("*"), key=lambda path: path.name == RECORD):
        if not (work.parent / path.name).exists():
            path.rename(work.parent / path.name)


@contextmanager
def _unless_held(path: Path) -> Iterator[None]:
    """Windows, and its shares, will not move or replace a file that a program has open."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EBUSY):
            raise
        raise IsomapError(
            f"{path} is open in another program, such as QGIS or Excel, or is read-only, so it was not replaced and "
            "its folder is as it was. Close it, or choose another output folder."
        ) from None


def own_files(target: Path) -> set[str]:
    names = set()
    if record := read_record(target):
        names = {RECORD, *record["outputs"]}
    with suppress(OSError):
        names |= {_LIST, *(target / _LIST).read_text(errors="replace").split("\n")}
    return {path.name for path in target.iterdir() if path.name in names and not path.is_dir()} if names else set()


def _must_stay(target: Path) -> bool:
    """Whether the folder is more than an output: a mount, a shell's place, or the user's own."""
    if not target.exists():
        return False
    if IS_WINDOWS:  # which cannot rename a folder that Explorer shows, nor say which of its files is open
        return True
    holds_others = any(target.iterdir()) and not own_files(target)
    holds_a_tree = any(path.is_dir() for path in target.glob("*/*"))
    is_current = Path.cwd().is_relative_to(target)
    return (
        holds_others or holds_a_tree or is_current or os.path.ismount(target) or not os.access(target.parent, os.W_OK)
    )


def _replace_files(work: Path, target: Path, own: set[str]) -> None:
    """Move all the old files aside, and only then declare the new ones ready, for `_settle` to move in.

    run.json goes first and comes back last, so its presence marks a whole folder.
    """
    (work / "old").mkdir()
    for name in sorted(own, key=lambda name: (name != RECORD, name)):
        with _unless_held(target / name):
            (target / name).rename(work / "old" / name)
    (work / "new").rename(work / "ready")


def _replace_folder(work: Path, target: Path, own: set[str]) -> None:
    new = work / "new"
    if not target.exists():
        try:
            new.rename(target)
            return
        except OSError:
            if not target.exists():  # otherwise another run got there first
                raise
            own = own_files(target)
    shutil.copytree(
        target,
        new,
        symlinks=True,
        ignore=lambda folder, _: own if Path(folder) == target else (),
        copy_function=_link,
        dirs_exist_ok=True,
    )
    old = new
    if not _exchange(new, target):
        old = work / "old" / target.name
        old.parent.mkdir()
        with _unless_held(target):
            target.rename(old)
        new.rename(target)
    # Whatever the user saved in the moment between the copy and the exchange.
    own = own | own_files(old)
    for path in old.iterdir():
        if path.name not in own and not os.path.lexists(target / path.name):
            path.rename(target / path.name)


def _link(source: str, copy: str) -> None:
    try:
        os.link(source, copy)
    except OSError:
        shutil.copy2(source, copy)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders in one step, where the system can."""
    if IS_WINDOWS:
        return False
    libc, paths = ctypes.CDLL(None), (os.fsencode(first), os.fsencode(second))
    if hasattr(libc, "renameat2"):
        return bool(libc.renameat2(_AT_FDCWD, paths[0], _AT_FDCWD, paths[1], _SWAP) == 0)
    return hasattr(libc, "renamex_np") and bool(libc.renamex_np(*paths, _SWAP) == 0)


def _flush(path: Path) -> None:
    with writing(path), path.open("rb+") as file:
        os.fsync(file.fileno())
