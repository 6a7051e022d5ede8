from pathlib import Path
from typing import Annotated

import typer

from isomap.cli.console import print_json
from isomap.cli.options import Equivalence, with_settings
from isomap.job.settings import ReadSettings


@with_settings(ReadSettings)
def command(
    sources: Annotated[
        Path, typer.Argument(help="A table: sites (a file), lon, lat, depth, magnitude, strike, dip, rake.")
    ],
    settings: ReadSettings,
    equivalence: Equivalence = "decanini1995",
    waves: Annotated[str, typer.Option(help="What KF radiates: the whole of S, or its horizontal part.")] = "whole",
) -> None:
    """Refit KF's calibration to earthquakes with known sources, and print it for --calibration."""
    from isomap.ingest.calibration import read_known_events
    from isomap.job.inputs import read_site_files
    from isomap.source.calibration import fit_calibration

    events = [(read_site_files([file], settings).sites, source) for file, source in read_known_events(sources)]
    calibration = fit_calibration(events, equivalence, waves=waves)
    print_json({"format_version": 1, "calibration": calibration._asdict(), "waves": calibration.waves})
