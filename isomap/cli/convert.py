from pathlib import Path
from typing import Annotated, Any

import typer

from isomap.cli.console import print_facts, print_json
from isomap.cli.options import AsJson, Equivalence
from isomap.errors import InputError


def command(
    intensity: Annotated[str | None, typer.Argument(help="An intensity, such as 7, 7.5 or VII-VIII.")] = None,
    pga: Annotated[float | None, typer.Option(help="Convert this PGA, in g, to intensity instead.")] = None,
    pgv: Annotated[float | None, typer.Option(help="Convert this PGV, in cm/s, to intensity instead.")] = None,
    scale: Annotated[str, typer.Option(help="The scale of the intensity.")] = "mmi",
    to_scale: Annotated[str | None, typer.Option(help="Convert to this scale, not to ground motion.")] = None,
    relation: Annotated[str | None, typer.Option(help="A name from `isomap relations`, or a table.")] = None,
    equivalence: Equivalence = "decanini1995",
    magnitude: Annotated[float | None, typer.Option(help="For a relation with source terms, with --distance.")] = None,
    distance: Annotated[float | None, typer.Option(help="Rupture distance, km.")] = None,
    spectral: Annotated[bool, typer.Option("--spectral", help="Add SA at 0.3, 1.0 and 3.0 s.")] = False,
    as_json: AsJson = False,
) -> None:
    """Convert one intensity to ground motion or to another scale, or one ground motion to intensity."""
    from isomap.ingest.relation_table import read_relation
    from isomap.ingest.site_table.notation import require_intensity
    from isomap.relations.ground_motion import UNITS, Conversion, to_ground_motion, to_intensity
    from isomap.relations.scales import convert_scale, scale_named

    motions = {measure: value for measure, value in (("pga", pga), ("pgv", pgv)) if value is not None}
    if len(motions) + (intensity is not None) != 1 or (motions and to_scale):
        raise InputError("give one of: an intensity, --pga or --pgv. --to-scale goes with an intensity.")
    if spectral and (motions or to_scale):
        raise InputError("--spectral goes with an intensity that is converted to ground motion.")
    own_table = read_relation(relation, scale) if relation and Path(relation).suffix else None
    chosen = Conversion(own_table or relation, scale_named(scale)).relation
    options: dict[str, Any] = {"equivalence": equivalence, "magnitude": magnitude, "distance_km": distance}
    answer: dict[str, Any] = {"scale": scale_named(to_scale or scale).name}
    if motions:
        ((measure, value),) = motions.items()
        answer |= {"intensity": float(to_intensity(value, measure, scale, chosen, **options)), measure: value}
    elif to_scale:
        answer["intensity"] = float(convert_scale(require_intensity(intensity, scale), scale, to_scale, equivalence))
    else:
        answer["intensity"] = require_intensity(intensity, scale)
        converted = to_ground_motion(answer["intensity"], scale, chosen, spectral=spectral, **options)
        answer |= {measure: float(value) for measure, value in converted.items()}
    if not to_scale:
        answer["relation"] = chosen.name
    if as_json:
        print_json(answer | {"units": {measure: unit for measure, unit in UNITS.items() if measure in answer}})
    else:
        print_facts(
            {k: f"{v:.4g} {UNITS.get(k, '')}".strip() if isinstance(v, float) else v for k, v in answer.items()}
        )
