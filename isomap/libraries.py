"""What other libraries keep once for the whole process, so that threads must take turns at it.

That is Matplotlib's settings, the netCDF and HDF5 libraries, GDAL's options, and Python's filters of warnings. They
share one lock, because a block that holds one of them often needs another.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

library_lock = threading.RLock()


@contextmanager
def ignoring_warnings(category: type[Warning] = Warning, *, message: str = "", module: str = "") -> Iterator[None]:
    """The filter holds for every thread while the block lasts, so it should match only what the block may raise."""
    with library_lock, warnings.catch_warnings():
        warnings.filterwarnings("ignore", message, category, module)
        yield
