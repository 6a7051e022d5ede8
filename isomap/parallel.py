"""Threads and compiled kernels.

isomap divides its work itself and holds BLAS to one thread. The pieces do not depend on the number
of threads, so neither does any bit of a result.
"""

import getpass
import hashlib
import inspect
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

from isomap.platforms import new_folder_in
from isomap.progress import track

T = TypeVar("T")
R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., Any])

THREADS_VARIABLE = "ISOMAP_THREADS"
_this_thread = threading.local()
_choosing_a_cache = threading.Lock()
_sharers = ContextVar("sharers", default=1)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count() -> int:
    for variable in (THREADS_VARIABLE, "OMP_NUM_THREADS"):
        if os.environ.get(variable, "").isdigit():
            return max(1, int(os.environ[variable]))
    return min(core_count(), 16)


@cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401  (its own BLAS must be loaded to be found)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


class _SharedBlasLimit:
    """For a BLAS with one setting for the whole process. The first call in lowers it, and the last out restores it.

    Those two may be in different threads, and threadpoolctl heeds only the thread that last set a limit, for as long as
    that one lives. So each change is made by a thread that ends with it.
    """

    def __init__(self) -> None:
        self._counting = threading.Lock()
        self._holders = 0
        self._limit: Any = None

    @contextmanager
    def held(self, blas: Any) -> Iterator[None]:
        with self._counting:
            if not self._holders:
                self._limit = _in_a_thread_of_its_own(partial(blas.limit, limits=1))
            self._holders += 1
        try:
            yield
        finally:
            with self._counting:
                self._holders -= 1
                if not self._holders:
                    _in_a_thread_of_its_own(self._limit.restore_original_limits)


_shared_blas_limit = _SharedBlasLimit()


def _in_a_thread_of_its_own(function: Callable[[], R]) -> R:
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function).result()


@contextmanager
def serial_blas() -> Iterator[None]:
    if getattr(_this_thread, "in_pool", False):
        yield
    else:
        # The second limit is for a BLAS that has a setting for each thread.
        with _shared_blas_limit.held(_blas()), _blas().limit(limits=1):
            yield


def thread_map(function: Callable[[T], R], items: Sequence[T], description: str = "Working") -> list[R]:
    """`map` over the cores, in order. A call from inside another runs serially."""
    threads = thread_count() // _sharers.get()
    with serial_blas():
        if getattr(_this_thread, "in_pool", False) or len(items) < 2 or threads < 2:
            return [function(item) for item in track(items, description, len(items))]
        pool = ThreadPoolExecutor(threads, initializer=setattr, initargs=(_this_thread, "in_pool", True))
        try:
            return list(track(pool.map(function, items), description, len(items)))
        finally:
            pool.shutdown(cancel_futures=True)


@contextmanager
def half_the_cores() -> Iterator[None]:
    """For each of two processes that share them."""
    token = _sharers.set(2 * _sharers.get())
    try:
        yield
    finally:
        _sharers.reset(token)


def kernel(fastmath: bool = False) -> Callable[[F], F]:
    """Compile with numba, free of the GIL so that `thread_map` runs it in parallel, and cache the result."""
    import numba

    compile_with = numba.njit(nogil=True, cache=True, fastmath=fastmath, error_model="numpy")

    def decorate(function: F) -> F:
        # numba names a cache after its function, and renews it only when that function's own file changes.
        function.__qualname__ += f"_{_digest_of_imports(function)}"
        with _choosing_a_cache:
            chosen = numba.config.CACHE_DIR
            if not chosen and not _can_cache_beside(inspect.getfile(function)):
                numba.config.CACHE_DIR = _private_temporary_folder()
            try:
                return cast(F, compile_with(function))
            finally:
                numba.config.CACHE_DIR = chosen

    return decorate


@cache
def _can_cache_beside(source_file: str) -> bool:
    """numba's own test goes through `tempfile`, and so hangs on Windows in a folder such as Program Files."""
    home = Path(source_file).with_name("__pycache__")
    try:
        home.mkdir(exist_ok=True)
        new_folder_in(home, "probe-").rmdir()
    except OSError:
        return False
    return True


def _digest_of_imports(function: Callable[..., Any]) -> str:
    """Of what numba may compile into a kernel from other files: their kernels, and constants."""
    digest = hashlib.sha256()
    for name, value in function.__globals__.items():
        callee = getattr(value, "py_func", None)
        if callee and callee.__module__ != function.__module__:
            digest.update(f"{callee.__qualname__} {inspect.getsource(sys.modules[callee.__module__])}".encode())
        elif isinstance(value, int | float | tuple):
            digest.update(f"{name} {value!r}".encode())
    return digest.hexdigest()[:8]


def _private_temporary_folder() -> str:
    """Cached kernels are executed, so their folder must belong to this user alone."""
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    folder = Path(tempfile.gettempdir()) / f"isomap-kernels-{user}"
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if hasattr(os, "getuid") and (status.st_uid != user or status.st_mode & 0o077):
        return tempfile.mkdtemp(prefix="isomap-kernels-")
    return str(folder)
