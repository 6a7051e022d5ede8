from typing import Annotated, Any

import typer

from isomap.cli.console import print_json
from isomap.cli.options import AsJson

Equations = Annotated[
    bool, typer.Option("--equations", help="List only the equations of scenarios. --json has them only with this.")
]


def command(as_json: AsJson = False, equations: Equations = False) -> None:
    """List the relations between intensity and ground motion, and the equations that predict intensity."""
    if as_json:
        print_json(_equations() if equations else _conversions())
        return
    if not equations:
        print("Between intensity and ground motion, for --relation:\n")
        _print_conversions()
        print()
    print("Intensity from a source, for scenario --model:\n")
    _print_equations()


def _conversions() -> list[dict[str, Any]]:
    from isomap.relations.ground_motion import RELATIONS, UNITS

    return [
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


def _equations() -> list[dict[str, Any]]:
    from isomap.relations.intensity_equations.registry import EQUATIONS

    keys = ("name", "scale", "region", "settings", "magnitude_type", "magnitudes", "farthest_km", "has_own_range")
    return [
        {key: getattr(equation, key) for key in (*keys, "citation", "note", "has_own_sigma", "sigma_note")}
        | {"takes_a_fault": equation.distance == "rupture", "has_sigma": True}
        for equation in EQUATIONS.values()
    ]


def _print_conversions() -> None:
    for entry in _conversions():
        sigmas = {measure: f", sigma {sigma:g}" for measure, sigma in entry["sigma_log10"].items()}
        measures = "; ".join(f"{name.upper()} in {unit}{sigmas.get(name, '')}" for name, unit in entry["units"].items())
        _print(entry, "{:g} to {:g}; ".format(*entry["range"]) + measures)


def _print_equations() -> None:
    for entry in _equations():
        reach = "{} {:g} to {:g}, to {:,} km".format(
            entry["magnitude_type"], *entry["magnitudes"], entry["farthest_km"]
        )
        stand_in = "" if entry["has_own_range"] else " (a stand-in)"
        _print(entry, f"for {' or '.join(entry['settings'])}; {entry['region']}; {reach}{stand_in}")
        print(f"    {entry['sigma_note']}")


def _print(entry: dict[str, Any], facts: str) -> None:
    print(f"{entry['name']}: {entry['scale'].upper()} {facts}")
    print(f"    {entry['citation']}. {entry['note']}".rstrip())
