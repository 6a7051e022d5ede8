"""How the sites look in QGIS."""

import pandas as pd

from isomap.export.gis.symbols import SITES_GROUP, Labels, Rule, Style, Symbol, marker
from isomap.export.marks import MARKS, Mark, degrees_among, filters_of, marks_of
from isomap.export.palette import SLIP_COLOUR, colour_of
from isomap.relations.scales import Scale
from isomap.sites.columns import AT_LEAST

_SHAPES = {
    "down": "triangle",
    "plus": "cross",
    "cross": "cross2",
    "filled plus": "cross_fill",
    "filled cross": "cross_fill",
}
_ANGLES = {"down": 180, "filled cross": 45}
_SITE_MM = 1.8
_MOST_AT_FULL_SIZE = 500
_NAMES = Labels("name", 7, priority=2, smallest_scale=250_000)
_ORDINARY = ("site", "pooled")
_ON_TOP = ("slip", "faulty", "instrument")


def site_style(sites: pd.DataFrame, scale: Scale, palette: str) -> Style:
    """Ordinary sites have a rule for each degree, and come first. The more sites, the smaller their marks."""
    filters = filters_of(marks_of(sites, scale), scale)
    colours = {degree: colour_of(degree, scale.name, palette) for degree in degrees_among(sites, scale)[::-1]}
    shrunk = min(1, (_MOST_AT_FULL_SIZE / len(sites)) ** 0.25)
    rules = []
    for name in sorted(filters, key=lambda name: (name not in _ORDINARY, list(MARKS).index(name))):
        mark = MARKS[name]
        if name in _ORDINARY:
            for degree, colour in colours.items():
                picks = f'"degree" = {degree} AND {filters[name]}'
                rules.append(Rule(scale.numeral(degree), picks, _marker(mark, colour, shrunk)))
            continue
        symbol = _marker(mark, mark.colour or "#ffffff", shrunk)
        if mark.colour is None and colours:
            own = f'floor("{AT_LEAST}" + 0.5)' if name == "at_least" else '"degree"'
            cases = " ".join(f"WHEN {own} = {degree} THEN '{colour}'" for degree, colour in colours.items())
            symbol = symbol._replace(colour_by=f"CASE {cases} END")
        rules.append(Rule(mark.label, filters[name], symbol))
    on_top = " ".join(f"WHEN {filters[name]} THEN {scale.highest + 1}" for name in _ON_TOP if name in filters)
    order = f'CASE {on_top} ELSE "degree" END' if on_top else '"degree"'
    return Style("Sites", "Point", rules, labels=_NAMES, order=order, group=SITES_GROUP)


def _marker(mark: Mark, colour: str, shrunk: float) -> Symbol:
    shrunk = 1 if mark.colour == SLIP_COLOUR else shrunk
    # QGIS's pointed shapes look smaller than its circle of the same size.
    size = shrunk * _SITE_MM * mark.size * (1.25 if mark.shape in ("diamond", "triangle", "down") else 1)
    width = shrunk**2 * (0.25 if mark.shape == "diamond" else 0.15)
    shape, angle = _SHAPES.get(mark.shape, mark.shape), _ANGLES.get(mark.shape, 0)
    return marker(shape, colour, round(size, 2), mark.outline, round(width, 2), angle)
