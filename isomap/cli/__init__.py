"""The command line. A command parses, calls and prints, and imports what it needs only when it runs."""

import sys

import typer

from isomap.cli import (
    calibrate,
    convert,
    fetch,
    history,
    inspect,
    invert,
    locate,
    magnitude,
    mapping,
    qgis_plugin,
    relations,
    run,
    scenario,
    validate,
)
from isomap.cli.console import progress_bars, tell
from isomap.cli.help import GroupedHelp
from isomap.cli.process import take_over
from isomap.errors import ConfidentialError, InputError, IsomapError, collect_warnings
from isomap.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command("map", cls=GroupedHelp)(mapping.command)
for module in (inspect, validate, scenario, fetch, history, locate, invert, calibrate, convert, relations, run):
    app.command(module.__name__.rpartition(".")[2], cls=GroupedHelp)(module.command)
app.command("qgis-plugin", cls=GroupedHelp)(qgis_plugin.command)
app.add_typer(magnitude.app, name="magnitude")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"isomap {__version__}")
        raise typer.Exit


@app.callback()
def _top(version: bool = typer.Option(False, "--version", callback=_show_version, help="Print the version.")) -> None:
    """Isoseismal maps, ground motion and earthquake sources from macroseismic intensities."""


def main(arguments: list[str] | None = None) -> None:
    """Exit with 0 when done, 2 for bad input or usage, and 1 for anything else."""
    if arguments is None:
        take_over()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            # Windows would write a file or a pipe in its old code page, which has no Greek.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    with collect_warnings() as warnings:
        try:
            with progress_bars():
                app(arguments, prog_name="isomap")
        except SystemExit:
            for warning in warnings:
                tell(f"warning: {warning}")
            raise
        except (IsomapError, OSError, MemoryError) as error:
            shown = error.__cause__ if isinstance(error, ConfidentialError) else error
            tell(f"error: {str(shown) or 'out of memory. Try a coarser --resolution.'}")
            sys.exit(2 if isinstance(error, InputError) else 1)
