"""Every error and warning that isomap raises on purpose."""

import difflib
import sys
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")


class IsomapError(Exception):
    """Base of isomap's errors. The message is written for the user."""


class InputError(IsomapError, ValueError):
    """A file, value or option cannot be used. The command line exits with status 2."""


class WriteError(IsomapError, OSError):
    """An output could not be written. It keeps the system's `errno`."""

    def __str__(self) -> str:
        return f"{self.filename} could not be written: {self.strerror}. What was there before is unchanged."


class IsomapWarning(UserWarning):
    """The work was done, with something that its user should know."""


class ConfidentialError(InputError):
    """Private reports were refused. The message quotes none of them; its cause, which may, is for the user alone."""


class _Confidential(str):
    """A warning that may quote a private report."""


_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def warn(message: str) -> None:
    if (listener := _listener.get()) is None:
        warnings.warn(message, IsomapWarning, stacklevel=_levels_to_the_caller())
    else:
        listener(message)


def _levels_to_the_caller() -> int:
    """From `warn` up to the line that called into isomap, through whatever other libraries lie between."""
    modules = [frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe(1))]
    return 1 + max(level for level, module in enumerate(modules, 1) if str(module).partition(".")[0] == "isomap")


@contextmanager
def collect_warnings(kept: list[str] | None = None) -> Iterator[list[str]]:
    """Gather isomap's warnings instead of issuing them. Unlike `catch_warnings`, it is safe in threads.

    Those that may be written to a file are also added to `kept`, as they come.
    """
    collected: list[str] = []

    def hear(message: str) -> None:
        if message not in collected and message not in (kept or ()):
            collected.append(message)
            if kept is not None and not isinstance(message, _Confidential):
                kept.append(message)

    token = _listener.set(hear)
    try:
        yield collected
    finally:
        _listener.reset(token)


@contextmanager
def keep_warnings(kept: list[str]) -> Iterator[None]:
    """Add isomap's warnings to a list as they come, and issue them when the block ends."""
    try:
        with collect_warnings(kept) as collected:
            yield
    finally:
        for message in collected:
            warn(message)


@contextmanager
def confidential(subject: str) -> Iterator[None]:
    """For work on private reports. Whatever is said or raised inside reaches the user, and no file."""
    withheld = "may quote them and so is not kept. `isomap inspect` shows it."
    try:
        with collect_warnings() as collected:
            yield
    except Exception as error:
        raise ConfidentialError(f"{subject}: the reports were refused, for a reason that {withheld}") from error
    if collected:
        warn(f"Reading the reports gave a warning, which {withheld}")
    for message in collected:
        warn(_Confidential(message))


@contextmanager
def about(subject: object) -> Iterator[None]:
    """Begin the message of any InputError with the file or job that it concerns."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(str(subject)):
            raise
        raise InputError(f"{subject}: {error}") from None


def suggestion(name: str, known: Iterable[str]) -> str:
    """
    >>> suggestion("krigging", ["kriging", "natural-neighbour"])
    "Did you mean 'kriging'?"
    """
    choices = list(known)
    nearest = difflib.get_close_matches(name, choices, n=1)
    return f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {', '.join(choices)}."


def listed(items: Sequence[str], last: str = "and") -> str:
    """
    >>> listed(["X", "XI", "XII"], "or"), listed(["X"])
    ('X, XI or XII', 'X')
    """
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * int(count != 1)}"


def choose(kind: str, name: str, table: Mapping[str, T]) -> T:
    """The entry of a registry, whatever the case and punctuation of its name."""
    for key, entry in table.items():
        if _bare(key) == _bare(name):
            return entry
    raise InputError(f"unknown {kind} {name!r}. {suggestion(str(name), table)}")


def require_between(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise InputError(f"{name} must lie between {low:g} and {high:g}, not {value:g}.")


def _bare(name: str) -> str:
    return "".join(filter(str.isalnum, str(name).lower()))
