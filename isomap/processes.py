"""Work done beside the main process. Drawing holds Python's lock, so threads cannot share it out."""

import gc
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from multiprocessing.connection import Connection

from isomap.errors import IsomapError, collect_warnings, warn
from isomap.parallel import thread_count

# Only the command line sets it: forking someone else's program is not safe.
owns_the_process = ContextVar("owns_the_process", default=False)

# Importing the libraries makes a million objects and no garbage; Python's usual threshold is 700.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def collect_seldom() -> None:
    """For a process that is isomap's own."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


@contextmanager
def in_background(work: Callable[[], object]) -> Iterator[None]:
    """Do work that only writes files while the block runs, or after it where forking is unsafe or useless.

    Either way its warnings and its error come when the block ends.
    """
    if not (owns_the_process.get() and sys.platform == "linux" and thread_count() > 1 == threading.active_count()):
        yield
        work()
        return
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_report, args=(work, sender))
    child.start()
    sender.close()
    try:
        yield
        try:
            warnings, error = receiver.recv()
        except EOFError:
            raise IsomapError("a process that was writing files died, perhaps for lack of memory.") from None
    finally:
        child.kill()
        child.join()
        receiver.close()
    for warning in warnings:
        warn(warning)
    if error is not None:
        raise error


def _end_with_parent() -> None:
    """However it ends: a parent that is killed cannot tidy up."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _report(work: Callable[[], object], sender: Connection) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with collect_warnings() as warnings:
        try:
            work()
        except BaseException as error:
            sender.send((warnings, error))
        else:
            sender.send((warnings, None))
