from isomap.cli.console import print_facts, print_json
from isomap.cli.options import AsJson, SiteFiles, with_settings
from isomap.job.settings import ReadSettings


@with_settings(ReadSettings)
def command(sites: SiteFiles, settings: ReadSettings, as_json: AsJson = False) -> None:
    """Show how a site file is read."""
    from isomap.job.inputs import read_site_files
    from isomap.sites.description import describe

    facts = describe(read_site_files(sites, settings).sites)
    if as_json:
        print_json(facts)
        return
    for file in facts.pop("files"):
        print_facts({name: _in_words(value) for name, value in file.items() if value})
        print()
    evidence = [name for name in ("bounds", "recordings", "drawn") if facts[name]]
    shown = ("rows", "used", "set_aside", *evidence, "extent", "intensity", "degrees")
    print_facts({name: _in_words(facts[name]) for name in shown})


def _in_words(value: object) -> object:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {item}" for key, item in value.items()) or "none"
    return "none" if value is None else value
