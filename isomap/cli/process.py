"""What is safe only because the process is isomap's own, and short-lived. No library is touched."""

import atexit
import gc
import signal
import sys

from isomap.processes import collect_seldom, owns_the_process

SIGNALLED = 128


def take_over() -> None:
    owns_the_process.set(True)
    collect_seldom()
    # The system frees the memory sooner than a last collection would.
    atexit.register(gc.freeze)
    # So that `kill` removes unfinished files as Ctrl-C does, and is reported as a shell reports it.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(SIGNALLED + number))
