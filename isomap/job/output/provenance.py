"""What a result was made from, and what was said on the way."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from isomap.errors import keep_warnings, warn
from isomap.job.output.checksums import file_checksum, input_checksums, modification_times, value_checksum
from isomap.job.settings.common import RecordedSettings
from isomap.version import __version__

_LARGE_BYTES = 100_000_000


def stamp_of(
    settings: RecordedSettings, contents: Collection[str | None], version: str = __version__
) -> dict[str, str]:
    """What a pipeline compares to know that a folder is up to date. It is free of the inputs' folders."""
    values = settings.with_paths(lambda path: Path(path).name).model_dump(mode="json")
    return {
        "version": version,
        "settings": value_checksum([settings.kind, values]),
        "inputs": value_checksum(list(contents)),
    }


class Provenance:
    def __init__(self, settings: RecordedSettings, held: Mapping[str, object]) -> None:
        self.settings = settings
        self.checksums = input_checksums(settings)
        self.warnings: list[str] = []
        # None where the checksums cannot vouch for what was read.
        self.stamp = None if held else stamp_of(settings, self.checksums.values())

    @contextmanager
    def reading(self) -> Iterator[None]:
        before = modification_times(self.checksums)
        with self.working():
            yield
            if modification_times(self.checksums) != before or self._contents_changed():
                self._distrust()

    def _contents_changed(self) -> bool:
        """A second reading of a raster of the whole world would cost more than the job, so its date must do."""
        small = [path for path in map(Path, self.checksums) if not path.is_file() or path.stat().st_size < _LARGE_BYTES]
        return any(file_checksum(path) != self.checksums[str(path)] for path in small)

    def working(self) -> AbstractContextManager[None]:
        return keep_warnings(self.warnings)

    def planned_as(self, checksums: dict[str, str | None], stamp: dict[str, str]) -> None:
        """Take a pipeline's stamp, if the inputs were still those for which it was made."""
        if checksums != self.checksums:
            self._distrust()
        elif self.stamp is not None:
            self.stamp = stamp

    def _distrust(self) -> None:
        self.stamp = None
        with self.working():
            warn("An input changed while it was being read. A pipeline's next run will make this folder again.")
