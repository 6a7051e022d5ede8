"""Work done beside the main process. Drawing and fitting hold Python's lock, so threads cannot share them out."""

import gc
import multiprocessing
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable
from contextvars import ContextVar
from multiprocessing.connection import Connection
from typing import TypeVar

from isomap.errors import IsomapError, collect_warnings, warn
from isomap.parallel import half_the_cores, thread_count
from isomap.progress import shown_by

T = TypeVar("T")
R = TypeVar("R")

# Only the command line sets it: forking someone else's program is not safe.
owns_the_process = ContextVar("owns_the_process", default=False)

# Importing the libraries makes a million objects and no garbage; Python's usual threshold is 700.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def collect_seldom() -> None:
    """For a process that is isomap's own."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def side_by_side(first: Callable[[], T], second: Callable[[], R]) -> tuple[T, R]:
    """The second runs in a fork of this process, or after the first where forking is unsafe or useless.

    Either way its warnings and its error come last. Its result must survive pickling, and what else it changes in
    memory may be lost.
    """
    if not (owns_the_process.get() and sys.platform == "linux" and thread_count() > 1 == threading.active_count()):
        return first(), second()
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    with half_the_cores():
        child = context.Process(target=_report, args=(second, sender))
        child.start()
        sender.close()
        try:
            own = first()
            try:
                result, warnings, error = receiver.recv()
            except EOFError:
                raise IsomapError("a process that shared the work died, perhaps for lack of memory.") from None
        finally:
            child.kill()
            child.join()
            receiver.close()
    for warning in warnings:
        warn(warning)
    if error is not None:
        raise error
    return own, result


def _end_with_parent() -> None:
    """However it ends: a parent that is killed cannot tidy up."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _fit_to_send(error: BaseException) -> BaseException:
    """Pickling drops the traceback, so an unexpected error takes it along as a note. Some do not pickle at all."""
    trace = "".join(traceback.format_exception(error))
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError(f"{type(error).__name__}: {error}")
    if not isinstance(error, IsomapError):
        error.add_note(f"In the process that shared the work:\n{trace}")
    return error


def _report(work: Callable[[], object], sender: Connection) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    # Only the parent shows progress.
    with collect_warnings() as warnings, shown_by(None):
        try:
            result = work()
        except BaseException as error:
            sender.send((None, warnings, _fit_to_send(error)))
        else:
            sender.send((result, warnings, None))
