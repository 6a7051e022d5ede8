"""How a setting is declared, and checked."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from isomap.dates import Date, period_in
from isomap.errors import InputError, suggestion

COMMON = "Common options"


def _listed(value: object) -> object:
    return list(value) if isinstance(value, list | tuple) else [value]


def _comma_listed(value: object) -> object:
    items: Any = _listed(value)
    return [part for item in items for part in (item.lower().split(",") if isinstance(item, str) else [item])]


def _ranged(value: object) -> object:
    return value.split(":") if isinstance(value, str) and ":" in value else value


def _spelt(value: object) -> object:
    return (
        value.lower().replace("_", "-").replace("neighbor", "neighbour").replace("color", "colour")
        if isinstance(value, str)
        else value
    )


def _dated(value: object) -> object:
    """TOML reads 1783 as a number, and 1783-03-23 as a date."""
    if value is not None:
        Date.parse(str(value))
    return value if value is None else str(value)


def _dated_or_ago(value: object) -> object:
    return value if period_in(str(value)) else _dated(value)


@dataclass(frozen=True)
class NamesFile:
    """Marks a setting that names an input file, for those values that pass the test.

    Such a file is checksummed, so that a pipeline sees it change, and is found relative to the pipeline.
    """

    when: Callable[[str], bool] = bool


@dataclass(frozen=True)
class Shown:
    """How the command line presents a setting: the word for its value, other flags, and whether it is listed first."""

    metavar: str | None = None
    flags: tuple[str, ...] = ()
    common: bool = False


Listed = BeforeValidator(_listed)
CommaListed = BeforeValidator(_comma_listed)
Spelt = BeforeValidator(_spelt)
File = Annotated[str | None, NamesFile(), Shown("FILE")]
Files = Annotated[list[str], Listed, NamesFile(), Shown("FILE")]
DatedOrAgo = Annotated[str | None, BeforeValidator(_dated_or_ago), Shown("DATE|7d")]
Dated = Annotated[str | None, BeforeValidator(_dated), Shown("DATE", common=True)]
# For a setting that takes a name or a file.
FILE_IF_SUFFIXED = NamesFile(lambda value: bool(Path(value).suffix))
# A number, or a range: [6.2, 6.6] in TOML and 6.2:6.6 on the command line.
Range = Annotated[float | tuple[float, float] | None, BeforeValidator(_ranged)]


def setting(default: Any, description: str, **limits: Any) -> Any:
    return Field(default, description=description, **limits)


def flag_of(name: str) -> str:
    """A setting that is named for a keyword of Python ends in an underscore.

    >>> flag_of("min_area"), flag_of("from_")
    ('--min-area', '--from')
    """
    return "--" + name.rstrip("_").replace("_", "-")


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False)
    # In `--help`, over the settings that a class itself declares.
    heading: ClassVar[str] = COMMON

    @classmethod
    def checked(cls, values: Mapping[str, Any], spell: Callable[[str], str] = repr) -> Self:
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            problem = error.errors()[0]
            name = str(problem["loc"][0])
            if problem["type"] == "extra_forbidden":
                raise InputError(f"unknown key {name!r}. {suggestion(name, cls.model_fields)}") from None
            if problem["type"] == "missing" and len(problem["loc"]) == 1:
                raise InputError(f"{spell(name)} is missing.") from None
            reason = problem["msg"].removeprefix("Value error, ").rstrip(".")
            raise InputError(f"{spell(name)} cannot be {values.get(name)!r}. {reason}.") from None

    @classmethod
    def shown(cls, name: str) -> Shown:
        marks = [mark for mark in cls.model_fields[name].metadata if isinstance(mark, Shown)]
        return marks[-1] if marks else Shown()

    @classmethod
    def names_file(cls, name: str) -> NamesFile | None:
        return next((mark for mark in cls.model_fields[name].metadata if isinstance(mark, NamesFile)), None)

    @classmethod
    def by_purpose(cls) -> dict[str, list[str]]:
        """The names of the settings under their headings: the common ones, and then as the class lists its bases."""
        groups: dict[str, list[str]] = {COMMON: []}
        placed: set[str] = set()
        for part in cls.__mro__:
            if issubclass(part, Settings):
                for name in inspect.get_annotations(part):
                    if name in cls.model_fields and name not in placed:
                        groups.setdefault(COMMON if cls.shown(name).common else part.heading, []).append(name)
                        placed.add(name)
        return groups
