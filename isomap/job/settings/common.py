"""What every kind of job has: its files, and the command that repeats it."""

from collections.abc import Callable, Iterator
from typing import Annotated, ClassVar, Self

from isomap.job.settings.base import Files, Shown, setting
from isomap.job.settings.frame import FrameSettings
from isomap.job.settings.impact import ImpactSettings
from isomap.job.settings.motion import MotionSettings
from isomap.job.settings.products import ProductSettings
from isomap.job.settings.reading import ReadSettings
from isomap.platforms import quoted


class RecordedSettings(ReadSettings):
    """Those of anything that writes a folder."""

    kind: ClassVar[str]
    sites: Files = setting([], "Site files of one earthquake.")
    aggregate: Annotated[float | None, Shown("KM")] = setting(
        None, "Pool the reports into cells of this many km; no output then holds anyone's place or answers.", gt=0
    )

    def files(self) -> dict[str, list[str]]:
        """The files that the job reads, by setting; the sites and the source first."""
        files = {}
        for name in sorted(type(self).model_fields, key=lambda name: (name != "sites", name != "source")):
            if (mark := self.names_file(name)) and (value := getattr(self, name)):
                files[name] = list(filter(mark.when, value if isinstance(value, list) else [value]))
        return {name: paths for name, paths in files.items() if paths}

    def with_paths(self, move: Callable[[str], str]) -> Self:
        moved = {name: list(map(move, paths)) for name, paths in self.files().items()}
        return self.model_copy(update={k: v if isinstance(getattr(self, k), list) else v[0] for k, v in moved.items()})

    def command(self) -> str:
        return " ".join(map(quoted, ["isomap", self.kind, *self._arguments(), "-o", "isomap-output"]))

    def _arguments(self) -> Iterator[str]:
        if self.kind != "scenario":
            yield from self.sites
        for name, value in self.model_dump(exclude_defaults=True).items():
            flag = name.replace("_", "-")
            if isinstance(value, bool):
                yield f"--{flag}" if value else f"--no-{flag}"
            elif isinstance(value, tuple):
                is_range = self.kind == "scenario" and name != "bounds"
                yield from (f"--{flag}", *([f"{value[0]}:{value[1]}"] if is_range else map(str, value)))
            elif name != "sites" or self.kind == "scenario":
                for item in value if isinstance(value, list) else [value]:
                    yield from (f"--{flag}", str(item))


class JobSettings(RecordedSettings, FrameSettings, MotionSettings, ImpactSettings, ProductSettings, ReadSettings):
    """Those of anything that makes a field."""
