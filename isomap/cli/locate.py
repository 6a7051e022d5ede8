from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from isomap.cli.console import print_facts, print_json, tell
from isomap.cli.options import AsJson, SiteFiles, with_settings
from isomap.job.output.folder import check_target, expanded
from isomap.job.settings.commands import LocateSettings

_FOLDER_HELP = "Also write a folder: the epicentre and its regions for QGIS, a picture, and event.xml for --source."


@with_settings(LocateSettings)
def command(
    sites: SiteFiles,
    settings: LocateSettings,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="DIR", help=_FOLDER_HELP)] = None,
    as_json: AsJson = False,
) -> None:
    """Estimate the epicentre, depth and magnitude from intensities alone."""
    from isomap.job.kinds.location import run_location

    if folder := output and expanded(output):
        check_target(folder)
    result = run_location(settings)
    if folder:
        result.save(folder)
        tell(f"Wrote {folder}.")
    if as_json:
        print_json(asdict(result.location))
    else:
        print_facts(_in_words(asdict(result.location)))


def _in_words(found: dict[str, Any]) -> dict[str, object]:
    top, bottom = found["depth_interval"]
    lines = {
        "epicentre": "{lon:.3f} {lat:.3f} (90% within {radius90_km:.0f} km)",
        "depth": "{depth_km:.0f} km " + (f"({top:.0f} to {bottom:.0f})" if top < bottom else "(assumed)"),
        "magnitude": "{magnitude:.2f} ({magnitude_interval[0]:.2f} to {magnitude_interval[1]:.2f})",
        "model": "{model}, rms {rms:.2f} on {sites_used} sites"
        + "; bounds: {bounds_used}" * bool(found["bounds_used"]),
        "barycentre": "{barycentre_lon:.3f} {barycentre_lat:.3f}",
        "strike": "not known" if found["strike"] is None else "{strike:.0f} (Rayleigh p = {strike_p_value:.2f})",
    }
    if found["stable_share"]:
        lines["region"] = "a stable continent ({stable_share:.0%}), where a magnitude shakes harder"
    for name in found["unconstrained"]:
        lines[name] += ", which the sites constrain poorly"
    if found["model"] != "likelihood":
        lines["intervals"] = "from the bootstrap alone, and far narrower than the real errors"
    return {name: line.format(**found) for name, line in lines.items()}
