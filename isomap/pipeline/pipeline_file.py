"""Read and check a pipeline's TOML file, before any work starts."""

import os
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from isomap.errors import InputError, about, suggestion
from isomap.job.output.folder import expanded
from isomap.job.settings import JOB_KINDS, DrawnSettings, HistorySettings, Settings
from isomap.job.settings.commands import FetchSettings

FORMAT_VERSION = 1
_KINDS: dict[str, type[DrawnSettings]] = {**JOB_KINDS, "history": HistorySettings}
_TOP_KEYS = ("format_version", "output", "defaults", "fetch", *_KINDS)
SOURCE_COLUMNS = ("name", "title", "lon", "lat", "depth", "magnitude", "strike", "dip", "rake")


class Expansion(Settings):
    """The keys that say how one entry becomes jobs."""

    name: str | None = None
    merge: bool = False
    events: str | None = None
    columns: dict[str, str] = {}  # noqa: RUF012  (pydantic copies defaults)


_EXPANSION_KEYS: dict[str, tuple[str, ...]] = {
    "map": ("name", "merge"),
    "invert": ("name", "merge"),
    "scenario": ("name", "events", "columns"),
}
_EXPANSION_KEYS |= {"history": ("name",)}


@dataclass(frozen=True)
class Entry:
    """Paths are as written, relative to the pipeline's folder."""

    settings: DrawnSettings
    expansion: Expansion


@dataclass(frozen=True)
class Fetch:
    settings: FetchSettings
    output: Path

    @property
    def name(self) -> str:
        """No folder has such a name."""
        return f"fetch {' '.join(self.settings.events)}"


@dataclass(frozen=True)
class Pipeline:
    path: Path
    output: Path
    entries: list[Entry]
    fetches: list[Fetch]

    @property
    def folders(self) -> set[Path]:
        """Those that it names. Of a pattern, that is the part before the first wildcard."""
        patterns = [path for entry in self.entries for paths in entry.settings.files().values() for path in paths]
        patterns += [entry.expansion.events for entry in self.entries if entry.expansion.events]
        inputs = {(self.path.parent / expanded(re.sub(r"[*?[].*", "*", pattern))).parent for pattern in patterns}
        return {self.output, *(fetch.output for fetch in self.fetches), *inputs}


def read_pipeline(path: Path) -> Pipeline:
    with about(path):
        try:
            data = path.read_bytes()
            document = tomllib.loads(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
        except OSError as error:
            raise InputError(f"it cannot be read: {error.strerror}.") from None
        except (ValueError, RecursionError) as error:
            raise InputError(f"it is not valid TOML in UTF-8: {error}.") from None
        document = _known(document, _TOP_KEYS)
        _check_version(document.get("format_version"))
        if not isinstance(output := document.get("output"), str) or "\0" in output:
            raise InputError('it needs the folder for its results, as in output = "maps".')
        with about("[defaults]"):
            every_setting = {name for kind in _KINDS.values() for name in kind.model_fields}
            defaults = _known(document.get("defaults", {}), tuple(sorted(every_setting)))
        results = Path(os.path.realpath(path.parent / expanded(output)))
        entries, fetches = [], []
        for kind in ("fetch", *_KINDS):
            tables = document.get(kind, [])
            for number, table in enumerate(tables if isinstance(tables, list) else [tables], 1):
                with about(f"[[{kind}]] number {number}"):
                    if kind == "fetch":
                        fetches.append(_fetch(table, path.parent, results))
                    else:
                        entries.append(_entry(kind, table, defaults))
        names = [entry.expansion.name.casefold() for entry in entries if entry.expansion.name]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"two jobs have the name {repeated[0]!r}. Each needs its own.")
        if not entries and not fetches:
            raise InputError("it declares no job. Add a table such as [[map]], [[scenario]] or [[invert]].")
    return Pipeline(path.absolute(), results, entries, fetches)


def _check_version(version: object) -> None:
    line = f"format_version = {FORMAT_VERSION}"
    if version is None:
        raise InputError(f"it has no format_version. Make this its first line: {line}")
    if isinstance(version, str):
        raise InputError(f'its format_version is the text "{version}", not a number. Write, without quotes: {line}')
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(f"its format_version is {version}, and this isomap reads {line}. Upgrade isomap.")
    if version != FORMAT_VERSION:
        raise InputError(f"there is no format_version {version}. Write: {line}")


def _known(table: Any, keys: tuple[str, ...]) -> dict[str, Any]:
    """The table with underscores for hyphens, as on the command line."""
    if not isinstance(table, dict):
        raise InputError("it must be a table of keys and values.")
    names = {name.rstrip("_"): name for name in keys}
    for key in table:
        if key.replace("-", "_") not in names:
            raise InputError(f"unknown key {key!r}. {suggestion(key, names)}")
    return {names[key.replace("-", "_")]: value for key, value in table.items()}


def _fetch(table: Any, home: Path, results: Path) -> Fetch:
    """[defaults] are not for it: there `bounds` is a map's frame."""
    values = _known(table, (*FetchSettings.model_fields, "output"))
    if not isinstance(output := values.pop("output", None), str) or "\0" in output:
        raise InputError('it needs the folder for the events, as in output = "events".')
    fetch = Fetch(FetchSettings.checked(values), Path(os.path.realpath(home / expanded(output))))
    if fetch.output == results:
        raise InputError("the events need another folder than the maps, since both are named by the identifier.")
    fetch.settings.wanted()
    return fetch


def _entry(kind: str, table: Any, defaults: dict[str, Any]) -> Entry:
    own_settings = _KINDS[kind].model_fields
    values = _known(table, (*own_settings, *_EXPANSION_KEYS[kind]))
    expansion = Expansion.checked({key: values.pop(key) for key in _EXPANSION_KEYS[kind] if key in values})
    _known(expansion.columns, SOURCE_COLUMNS)
    settings = _KINDS[kind].checked({key: value for key, value in defaults.items() if key in own_settings} | values)
    if kind == "history" and not expansion.name:
        expansion = expansion.model_copy(update={"name": "history"})
    if kind in ("map", "invert") and "sites" not in settings.files():
        raise InputError("'sites' is missing.")
    if not expansion.name and (expansion.merge or (kind == "scenario" and not expansion.events)):
        raise InputError("'name' is missing; it names the job's folder.")
    return Entry(settings, expansion)
