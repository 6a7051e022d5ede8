"""Write a file so that a failure names it. The system's own error for a full disk names none."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# More than a library may have freed while it gave up.
_FREED_BYTES = 2**20
_PAGE_BYTES = 4096


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    try:
        yield path
    except OSError as error:
        if error.filename is not None:
            raise
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None


def write_bytes(path: Path, content: bytes) -> None:
    with writing(path):
        path.write_bytes(content)


@contextmanager
def written_by_a_library(path: Path) -> Iterator[Path]:
    """netCDF and GDAL give errors of their own, such as "HDF error". Adding to the spoilt file shows the true cause."""
    try:
        yield path
    except (RuntimeError, OSError) as error:
        require_room_after(path, _FREED_BYTES)
        raise OSError(errno.EIO, str(error), str(path)) from None


def require_room_after(path: Path, size: int = _PAGE_BYTES) -> None:
    """Raise the system's error if the file cannot grow by so many bytes. It is left as it was."""
    with writing(path), path.open("ab") as file:
        end = file.tell()
        file.write(bytes(size))
        file.truncate(end)
