from typing import Annotated

import typer

from isomap.cli.options import AsJson, SiteFiles, with_settings
from isomap.errors import about
from isomap.job.settings import MapSettings, ReadSettings


@with_settings(ReadSettings)
def command(
    sites: SiteFiles,
    settings: ReadSettings,
    method: Annotated[list[str] | None, typer.Option(help="A method to compare. Repeatable. Default: all.")] = None,
    folds: Annotated[int, typer.Option(help="The number of folds.")] = 5,
    seed: Annotated[int, typer.Option(min=0, help="The seed of the folds.")] = 0,
    source: Annotated[
        list[str] | None, typer.Option(metavar="FILE", help="ShakeMap's event.xml, a rupture file, or a catalogue.")
    ] = None,
    epicentre: Annotated[
        tuple[float, float] | None, typer.Option("--epicentre", "--epicenter", metavar="LON LAT", help="In degrees.")
    ] = None,
    magnitude: Annotated[float | None, typer.Option(help="The moment magnitude, beside an epicentre.")] = None,
    as_json: AsJson = False,
) -> None:
    """Compare the methods on withheld sites and recordings, by random folds and by spatial blocks."""
    from isomap.interpolate.methods import METHODS
    from isomap.job.inputs import InMemoryInputs, load_origin, read_site_files
    from isomap.job.validation import validate

    table = read_site_files(sites, settings)
    given = {"sites": sites, "source": source or [], "epicentre": epicentre, "magnitude": magnitude}
    origin = load_origin(MapSettings.checked(given | {"event": settings.event}), InMemoryInputs(), table)
    with about(sites[0]):
        scores = validate(table.sites, method or METHODS, folds, seed, origin).round(3)
    if as_json:
        print(scores.to_json(orient="records", indent=1))
        return
    of_intensity = scores.measure == "intensity"
    tables = []
    if of_intensity.any():
        tables.append(scores[of_intensity].drop(columns="measure").to_string(index=False, na_rep="-"))
    if not of_intensity.all():
        of_motion = scores.loc[~of_intensity, ["protocol", "measure", "method", "sites", "rmse", "bias", "cover90"]]
        tables.append("Withheld recordings, in log10:\n" + of_motion.to_string(index=False, na_rep="-"))
    print("\n\n".join(tables))
