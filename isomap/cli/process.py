"""Savings that are safe only because the process is isomap's own, and short-lived. No library is touched."""

import atexit
import gc

from isomap.processes import owns_the_process

# Importing the libraries makes a million objects and no garbage; Python's usual threshold is 700.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def take_over() -> None:
    owns_the_process.set(True)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # The system frees the memory sooner than a last collection would.
    atexit.register(gc.freeze)
