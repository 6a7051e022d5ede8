from isomap.cli.console import print_json
from isomap.cli.options import AsJson


def command(as_json: AsJson = False) -> None:
    """List the relations between intensity and ground motion."""
    from isomap.relations.ground_motion import RELATIONS, UNITS

    entries = [
        {
            "name": relation.name,
            "scale": relation.scale,
            "range": relation.valid,
            "units": {measure: unit for measure, unit in UNITS.items() if measure in relation.curves},
            "sigma_log10": relation.sigma_log10,
            "citation": relation.citation,
            "note": relation.note,
        }
        for relation in RELATIONS.values()
    ]
    if as_json:
        print_json(entries)
        return
    for relation in RELATIONS.values():
        sigmas = {measure: f", sigma {sigma:g}" for measure, sigma in relation.sigma_log10.items()}
        measures = "; ".join(f"{name.upper()} in {UNITS[name]}{sigmas.get(name, '')}" for name in relation.curves)
        print(f"{relation.name}: {relation.scale.upper()} {relation.valid[0]:g} to {relation.valid[1]:g}; {measures}")
        print(f"    {relation.citation}. {relation.note}".rstrip())
