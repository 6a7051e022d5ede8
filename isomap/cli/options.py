"""Options that commands share. Those of a job are made from its settings, which define them once."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

import typer

from isomap.cli.console import tell
from isomap.errors import collect_warnings
from isomap.job.kinds.dispatch import run_job
from isomap.job.output.folder import check_target, expanded
from isomap.job.output.sparing import files_to_be_read, spare_inputs
from isomap.job.settings import DrawnSettings, JobSettings, Settings
from isomap.job.settings.base import flag_of
from isomap.parallel import serial_blas

SiteFiles = Annotated[list[str], typer.Argument(metavar="SITES", help="Site files of one earthquake.")]
OutputFolder = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Equivalence = Annotated[str, typer.Option(help="decanini1995 (MMI = 5/6 MCS) or musson2010 (MMI = MCS).")]


def with_settings(kind: type[Settings]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Replace a command's parameter `settings` with an option for each setting."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        own = {name: p for name, p in inspect.signature(command).parameters.items() if name != "settings"}
        added = [(name, heading) for heading, names in kind.by_purpose().items() for name in names if name not in own]

        @wraps(command)
        def call(**given: Any) -> None:
            values = {name: given[name] for name in kind.model_fields if given[name] is not None}
            settings = kind.checked(values, flag_of)
            command(settings=settings, **{name: given[name] for name in own})

        parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in own.values()] + [_option(kind, *each) for each in added]
        call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        call.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return call

    return decorate


def _option(kind: type[Settings], name: str, heading: str) -> inspect.Parameter:
    """Typer only gathers the words; the settings check and convert them."""
    field, flag = kind.model_fields[name], flag_of(name)
    types = [field.annotation, *get_args(field.annotation)]
    counts = [len(get_args(each)) for each in types if get_origin(each) is tuple and float not in types]
    flags, description = [flag, *kind.shown(name).flags], str(field.description)
    taken: Any = str | None
    if bool in types:
        taken, flags = bool | None, [f"{flag}/--no-{flag[2:]}"]
    elif counts:
        taken = tuple[(float,) * counts[0]] | None  # type: ignore[misc]
    elif get_origin(field.annotation) is list:
        taken = list[str] | None
    if get_origin(field.annotation) is Literal:
        description += f" One of: {', '.join(get_args(field.annotation))}."
    if field.default:
        description += f" Default: {'on' if field.default is True else field.default}."
    metavar = kind.shown(name).metavar or ("NUMBER" if {int, float} & set(types) else "TEXT")
    option = typer.Option(
        *flags,
        help=description,
        metavar=None if bool in types else metavar,
        show_default=False,
        rich_help_panel=heading,
    )
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[taken, option])


def saved(settings: DrawnSettings, output: Path) -> dict[str, Any]:
    """Run the job, write its folder and pass on its warnings. Return its record."""
    output = expanded(output)
    check_target(output)
    spare_inputs(output, files_to_be_read(settings))  # saving would refuse too, but only after the work
    with collect_warnings() as warnings, serial_blas():
        record = run_job(settings).save(output)
    for warning in warnings:
        tell(f"warning: {warning}")
    return record


def make_output(settings: JobSettings, output: Path) -> dict[str, Any]:
    """The same, and say what it made."""
    record, output = saved(settings, output), expanded(output)
    summary, sites = record["summary"], record["sites"]
    extrapolated = summary["extrapolated_degrees"]
    highest = f"{summary['max_supported' if extrapolated else 'max_intensity']:.1f} {summary['scale'].upper()}"
    beyond = f" in the data, and extrapolated to {summary['max_intensity']:.1f}" if extrapolated else ""
    used = _rows_in_words(sites) if sites else ""
    is_assumed = sites and any(file["scale_source"] == "assumed" for file in sites["files"])
    assumed = " (assumed; see --scale)" if is_assumed else ""
    method = "predicted from the source" if summary["predicted"] and record["kind"] == "map" else record["method"]
    tell(f"Wrote {output}: {used}{method}, up to {highest}{assumed}{beyond}.")
    return record


def _rows_in_words(sites: dict[str, Any]) -> str:
    if "reports" in sites:
        return f"{sites['reports']:,} reports in {sites['used']:,} cells, "
    gave = sites.get("evidence", {})
    if not sites["used"] and "recording" in gave:
        return f"{gave['recording']:,} instruments in {sites['rows']:,} rows, "
    others = {
        "bounds": gave.get("upper bound", 0) + gave.get("lower bound", 0),
        "recordings": gave.get("recording", 0),
        "suspect": sites.get("slips", 0),
    }
    more = ", ".join(f"{name}: {count:,}" for name, count in others.items() if count)
    return f"{sites['used']:,} of {sites['rows']:,} rows{f' ({more})' if more else ''}, "
