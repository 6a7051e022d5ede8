"""A process that makes calls for this one, so that a call that crashes or hangs takes nothing with it.

It is not made by `multiprocessing`, which a Dask worker may not use, and which imports the user's script again.
"""

import gc
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, TypeVar

from isomap.errors import IsomapError
from isomap.parallel import THREADS_VARIABLE, thread_count
from isomap.processes import collect_seldom

T = TypeVar("T")

# Waits are cut into pieces this long, because Windows does not interrupt one.
POLL_SECONDS = 0.25
_EXIT_SECONDS = 5
# Ctrl-C reaches every process of a terminal, but only the parent may act on it.
_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    f"from {__name__} import serve; serve()"
)


class Lost(IsomapError):
    """Whatever was running the call is gone. The call may or may not be to blame."""


class Overdue(IsomapError):
    """The call was stopped at its time limit."""


class Worker:
    """Makes one call at a time. Its process starts when needed, and is kept, since imports are slow."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._changing = threading.Lock()

    def call(self, function: Callable[[], T], seconds: float, threads: int | None = None) -> T:
        """The function and its result must survive pickling."""
        request = (pickle.dumps(function), threads or thread_count())
        answers: list[tuple[T, IsomapError | None]] = []
        exchange = threading.Thread(target=_exchange, args=(self._living(), request, answers), daemon=True)
        deadline = time.monotonic() + seconds
        exchange.start()
        while exchange.is_alive() and time.monotonic() < deadline:
            exchange.join(min(POLL_SECONDS, seconds))
        overdue = exchange.is_alive()
        if not answers:
            self._kill()
            if overdue:
                raise Overdue(f"it was stopped after {seconds:g} s. If it needs longer, raise --timeout")
            raise Lost("its process died, perhaps for lack of memory")
        result, error = answers[0]
        if error:
            raise error
        return result

    def close(self) -> None:
        """Any thread may call it, and so end a call that is under way."""
        self._closed = True
        self._kill()

    def _living(self) -> subprocess.Popen[bytes]:
        if self._process and self._process.poll() is not None:
            self._kill()
        with self._changing:
            if self._closed:
                raise Lost("the run has ended")
            if self._process is None:
                command = [sys.executable, "-c", _PROGRAM, *map(str, sys.path)]
                self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            return self._process

    def _kill(self) -> None:
        with self._changing:
            process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(subprocess.TimeoutExpired, OSError):
                process.wait(_EXIT_SECONDS)
                for pipe in filter(None, (process.stdout, process.stdin)):
                    pipe.close()


def _exchange(process: Any, request: object, answers: list[Any]) -> None:
    with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
        _send(request, process.stdin)
        answers.append(pickle.load(process.stdout))


def _send(message: object, pipe: BinaryIO) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def serve() -> None:
    """The worker's side."""
    from_parent, to_parent = _private_pipes()
    collect_seldom()
    requests: queue.SimpleQueue[tuple[bytes, int]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(from_parent, requests), daemon=True).start()
    while True:
        function, threads = requests.get()
        os.environ[THREADS_VARIABLE] = str(threads)
        try:
            _send((pickle.loads(function)(), None), to_parent)
        except IsomapError as error:
            _send((None, error), to_parent)
        except Exception as error:  # it might not survive pickling
            stand_in = IsomapError(f"{type(error).__name__}: {error}")
            stand_in.add_note(traceback.format_exc())
            _send((None, stand_in), to_parent)
        # A job's figure is a cycle of references. What lives on, such as the libraries, need not be searched again.
        gc.collect()
        gc.freeze()


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the parent's pipes off stdin and stdout, which any library may use."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _listen(from_parent: BinaryIO, requests: queue.SimpleQueue[Any]) -> None:
    """The pipe closes when the parent ends, however it ends; the worker then ends too, even in mid-call."""
    try:
        while True:
            requests.put(pickle.load(from_parent))
    finally:
        os._exit(1)
