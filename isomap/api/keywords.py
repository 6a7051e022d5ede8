"""A command's settings as the keywords of a function, in its signature and its docstring."""

import inspect
import textwrap
from collections.abc import Callable
from typing import Any, Literal, TypeVar, get_args, get_origin

from isomap.job.settings import Settings

F = TypeVar("F", bound=Callable[..., Any])
_PLACEHOLDER = "**settings: As the options of the command."


def takes(kind: type[Settings]) -> Callable[[F], F]:
    def decorate(function: F) -> F:
        signature = inspect.signature(function)
        own = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
        names = [name for group in kind.by_purpose().values() for name in group if name not in signature.parameters]
        keyword = inspect.Parameter.KEYWORD_ONLY
        added = [inspect.Parameter(name, keyword, default=kind.model_fields[name].default) for name in names]
        function.__signature__ = signature.replace(parameters=own + added)  # type: ignore[attr-defined]
        described = "\n".join(_described(kind, name) for name in names).lstrip()
        function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace(_PLACEHOLDER, described)
        return function

    return decorate


def _described(kind: type[Settings], name: str) -> str:
    field = kind.model_fields[name]
    choices = f" One of: {', '.join(get_args(field.annotation))}." if get_origin(field.annotation) is Literal else ""
    return textwrap.fill(
        f"{name}: {field.description}{choices}", 116, initial_indent=" " * 4, subsequent_indent=" " * 8
    )
