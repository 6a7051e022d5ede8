from isomap.cli.console import tell
from isomap.cli.options import OutputFolder, make_output, with_settings
from isomap.job.settings import ScenarioSettings


@with_settings(ScenarioSettings)
def command(output: OutputFolder, settings: ScenarioSettings) -> None:
    """Map the intensity that an earthquake would cause."""
    record = make_output(settings, output)
    source = record["parameters"]
    how = "" if source["setting_is_given"] else " (from the place, the depth and the magnitude; see --setting)"
    tell(f"Setting: {source['setting']}{how}.")
    if comparison := record["comparison"]:
        print("{sites} sites: bias {bias:+.2f} (predicted minus observed), rms {rms:.2f}".format(**comparison))
