from collections import Counter
from typing import Annotated

import typer

from isomap.cli.console import printable, tell
from isomap.cli.options import OutputFolder, with_settings
from isomap.job.output.folder import expanded
from isomap.job.settings.commands import FetchSettings

Events = Annotated[
    list[str], typer.Argument(metavar="EVENTS", help="usgs:ID, ahead:ID or asmi:ID; or an agency alone, to search it.")
]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Say what would be fetched; write nothing.")]


@with_settings(FetchSettings)
def command(events: Events, output: OutputFolder, settings: FetchSettings, dry_run: DryRun = False) -> None:
    """Download earthquakes from the USGS, AHEAD or ASMI, each as an event folder that `map` reads."""
    from isomap.agencies.fetching import fetch_events

    results = fetch_events(settings, expanded(output), dry_run)
    for result in results:
        for warning in result.warnings:
            tell(f"warning: {result.event}: {warning}")
        if result.state == "failed":
            tell(f"error: {result.event}: {result.reason}")
        else:
            print(printable(f"{result.folder}: {result.state}" + f" ({result.reason})" * bool(result.reason)))
    counts = ", ".join(f"{count:,} {state}" for state, count in Counter(each.state for each in results).items())
    tell(f"{counts or 'No earthquake was found'}." + " Nothing was written." * dry_run)
    if failed := [result for result in results if result.state == "failed"]:
        raise typer.Exit(2 if all(result.bad_input for result in failed) else 1)
