"""How each vector layer looks in QGIS: its title, its group, its symbols and its labels."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from isomap.export.content import MapContent
from isomap.export.gis.symbols import SITES_GROUP, Labels, Rule, Stop, Style, Symbol, fill, hatching, line, marker
from isomap.export.layers import CONTOUR_LAYERS, LINE_LOOKS, LineLook
from isomap.export.marks import MARKS, Mark, degrees_among, filters_of, marks_of
from isomap.export.palette import (
    BORDER,
    COAST,
    CONTOUR_COLOUR,
    FADE,
    GROSS_ERROR_COLOUR,
    INK,
    LAND,
    LIGHT,
    SEA,
    SEA_VEIL,
    SHADE,
    UNUSED,
    colour_of,
)
from isomap.relations.measures import LABELS, UNITS
from isomap.relations.scales import Scale
from isomap.sites.columns import AT_LEAST

GEOMETRIES: tuple[Literal["Point"], Literal["Line"], Literal["Polygon"]] = ("Point", "Line", "Polygon")
_LINES = "Isoseismal lines"
_GEOGRAPHY = "Geography"
# In mm: the least distance between towns.
_TOWN_SPACING = 15
# In mm: the shortest line that gets a label.
_SHORTEST_LABELLED = 34
# In mm: the width of a whole map.
_USUAL_MAP = 180
# The CRSs in which QGIS measures a line, roughly.
_EQUIDISTANT = "EPSG:4087"
_ARCTIC = "EPSG:3995"
_ANTARCTIC = "EPSG:3031"
_POLAR_LATITUDE = 55
_ISOSEISMAL = line("#323232", 0.25)

GROUND_STYLES = {
    "borders": Style(
        "Borders", "Line", [Rule("Border", "", line("#ffffff", 0.7).under(line(BORDER, 0.35)))], group=_GEOGRAPHY
    ),
    "coast": Style("Coast", "Line", [Rule("Coast", "", line(COAST, 0.18))], group=_GEOGRAPHY),
    "water": Style("Sea and lakes", "Polygon", [Rule("Water", "", fill(SEA, SEA_VEIL))], group=_GEOGRAPHY),
    "land": Style("Land", "Polygon", [Rule("Land", "", fill(LAND))], group="Land"),
}
RELIEF_STYLE = Style(
    "Relief",
    "Raster",
    stops=[
        Stop(-1, "#000000", "Shade", SHADE),
        Stop(0, "#000000", "Level", 0),
        Stop(0.001, "#ffffff", "Level", 0),
        Stop(1, "#ffffff", "Light", LIGHT),
    ],
    group=_GEOGRAPHY,
    is_smooth=True,
)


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


def vector_styles(result: MapContent) -> dict[str, list[Style]]:
    """By layer name: its style, or for a user's mixed features one for each kind of geometry."""
    styles = {name: _styles_of(result, name, layer) for name, layer in result.vectors.items()}
    return styles | {name: [replace(style, visible=False) for style in styles[name]] for name in result.hidden_layers}


def _styles_of(result: MapContent, name: str, layer: gpd.GeoDataFrame) -> list[Style]:
    if name in LINE_LOOKS:
        return [_outlined(LINE_LOOKS[name], layer)]
    if name in CONTOUR_LAYERS:
        return [_contours(result, CONTOUR_LAYERS[name])]
    return [_STYLES[name](result)] if name in _STYLES else _features(result, name, layer)


def _outlined(look: LineLook, layer: gpd.GeoDataFrame) -> Style:
    symbol, is_area = line(look.colour, *look.in_qgis), dimensions_of(layer)[0] == 2
    inside = hatching(look.colour, 0.08, 2.2, angle=135).layers if look.is_hatched else []
    rule = Rule(look.label, "", Symbol("fill", [*inside, *symbol.layers]) if is_area else symbol)
    return Style(look.title, "Polygon" if is_area else "Line", [rule], group=SITES_GROUP)


def _epicentre(_: MapContent) -> Style:
    return Style(
        "Epicentre", "Point", [Rule("Epicentre", "", marker("star", "#ffffff", 6, "#000000", 0.35))], group=SITES_GROUP
    )


def _events(_: MapContent) -> Style:
    area = "coalesce(attribute('strongest_km2'), attribute('strong_km2'))"
    rules = [
        Rule("Epicentre, strongest somewhere", f"{area} > 0", marker("star", "#ffffff", 3.4, "#000000", 0.2)),
        Rule("Epicentre, nowhere the strongest", f"{area} = 0", marker("star", "#ffffff", 2, INK, 0.1)),
    ]
    labels = Labels("date", 7, priority=2, smallest_scale=1_500_000)
    return Style("Earthquakes", "Point", rules, labels=labels, group=SITES_GROUP)


def _sites(result: MapContent) -> Style:
    style = site_style(result.vectors["sites"], result.model.scale, result.palette)
    return replace(style, title="Sites (thinned; sites.csv has every row)") if result.is_thinned else style


def _towns(result: MapContent) -> Style:
    """More towns appear as the map is enlarged."""
    # A Shapefile has the short name.
    isolation = "coalesce(attribute('isolation_km'), attribute('isol_km'))"
    stands_alone = f"coalesce({isolation} * 1e6 > {_TOWN_SPACING} * {_map_scale(result)}, TRUE)"
    rule = Rule("Town", stands_alone, marker("square", INK, 1.3, "#ffffff", 0.2))
    return Style("Towns", "Point", [rule], labels=Labels("name", 8, priority=5), group=SITES_GROUP)


def _strokes(result: MapContent) -> Style:
    rules = [
        Rule("Isoseismal, held by the data", 'NOT "inferred"', _ISOSEISMAL),
        Rule("Isoseismal, inferred", '"inferred"', line("#323232", 0.25, (1.6, 1.1))),
    ]
    rules = [rules[inferred] for inferred in sorted(set(result.vectors["isoseismal_strokes"].inferred.tolist()))]
    return Style("Held and inferred", "Line", rules, labels=_numerals(result), group=_LINES)


def _lines(result: MapContent) -> Style:
    """Switched off where the strokes draw the same lines, dashed in part."""
    rules = [Rule(degree.label, degree.number, _ISOSEISMAL) for degree in result.legend[::-1]]
    style = Style("Isoseismal lines", "Line", rules, field="intensity", labels=_numerals(result), group=_LINES)
    is_doubled = "isoseismal_strokes" in result.vectors
    return replace(style, title="Unbroken", visible=False) if is_doubled else style


def _contours(result: MapContent, measure: str) -> Style:
    """Only the first measure's are switched on, since they would all cross."""
    title = f"{LABELS[measure]}, {UNITS[measure]}"
    rule = Rule(title, "", line("#ffffff", 0.75, opacity=0.7).under(line(CONTOUR_COLOUR, 0.35)))
    labels = _numerals(result)._replace(size=8, bold=False, priority=7)
    is_first = measure == result.motions.measures[0]
    return Style(title, "Line", [rule], labels=labels, group="Contours of the motion", visible=is_first)


def _numerals(result: MapContent) -> Labels:
    """Only on the parts that are long on the page: QGIS's own limit applies to all the parts together."""
    each_part = "array_foreach(generate_series(1, num_geometries($geometry)), geometry_n($geometry, @element))"
    lat = result.grid.bounds.centre[1]
    crs = _EQUIDISTANT if abs(lat) < _POLAR_LATITUDE else _ARCTIC if lat > 0 else _ANTARCTIC
    metres = f"coalesce(length(transform(@element, @layer_crs, '{crs}')), length(@element))"
    long_parts = f"array_filter({each_part}, {metres} * 1000 > {_SHORTEST_LABELLED} * {_map_scale(result)})"
    return Labels("label", 10, along=f"collect_geometries({long_parts})", bold=True, priority=9)


def _map_scale(result: MapContent) -> str:
    """A script that renders may not tell expressions the scale. Then it is that of the whole map on a page."""
    return f"coalesce(@map_scale, {max(result.grid.bounds.size_km) * 1e6 / _USUAL_MAP:.0f})"


def _extrapolated(result: MapContent) -> Style:
    faded = fill("#ffffff", FADE).under(hatching("#a0a0a0", 0.12, 1.3))
    return Style(
        "Extrapolated", "Polygon", [Rule("Extrapolated beyond the data", "", faded)], group=_isoseismals(result)
    )


def _zones(result: MapContent) -> Style:
    """The symbols are translucent, not the layer: that would be turned to pixels in a PDF."""
    rules = [
        Rule(
            degree.label,
            degree.number,
            fill(degree.colour, 0.85, "#cccccc" if degree.colour == "#ffffff" else None, 0.1),
        )
        for degree in result.legend[::-1]
    ]
    return Style("Isoseismal zones", "Polygon", rules, field="intensity", group=_isoseismals(result))


def _isoseismals(result: MapContent) -> str:
    return f"Isoseismals ({result.model.scale.label})"


def _features(result: MapContent, name: str, layer: gpd.GeoDataFrame) -> list[Style]:
    """Coloured by the degree that each reaches."""
    column = "intensity_max" if "intensity_max" in layer else "intensity"
    scale, known = result.model.scale, layer[column].dropna().to_numpy(float)
    degree = f'clamp({scale.lowest}, floor("{column}" + 0.5), {scale.highest})'
    classes = [
        (d.label, f"{degree} = {d.number}", d.colour)
        for d in map(result.degree, np.unique(scale.degree_of(known))[::-1].tolist())
    ]
    classes += [("Outside the map", f'"{column}" IS NULL', UNUSED)] * (len(known) < len(layer))
    symbols: tuple[Callable[[str], Symbol], ...] = (
        lambda colour: marker("pentagon", colour, 3, "#000000", 0.3),
        lambda colour: line("#000000", 1.1).under(line(colour, 0.6)),
        lambda colour: fill(colour, 0.5, "#000000", 0.3),
    )
    return [
        Style(
            name.capitalize(),
            GEOMETRIES[dimension],
            [Rule(label, picks, symbols[dimension](colour)) for label, picks, colour in classes],
            group=SITES_GROUP,
        )
        for dimension in dimensions_of(layer)
    ]


def dimensions_of(layer: gpd.GeoDataFrame) -> list[int]:
    """0 for points, 1 for lines and 2 for polygons: those that occur, the commonest first."""
    dimensions = shapely.get_dimensions(layer.geometry.to_numpy())
    counts = np.bincount(dimensions[dimensions >= 0], minlength=1)
    return [int(each) for each in np.argsort(-counts, kind="stable") if counts[each]] or [0]


_STYLES = {
    "epicentre": _epicentre,
    "events": _events,
    "sites": _sites,
    "towns": _towns,
    "isoseismal_strokes": _strokes,
    "isoseismal_lines": _lines,
    "extrapolated": _extrapolated,
    "isoseismals": _zones,
}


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
    shrunk = 1 if mark.colour == GROSS_ERROR_COLOUR else shrunk
    # QGIS's pointed shapes look smaller than its circle of the same size.
    size = shrunk * _SITE_MM * mark.size * (1.25 if mark.shape in ("diamond", "triangle", "down") else 1)
    width = shrunk**2 * (0.25 if mark.shape == "diamond" else 0.15)
    shape, angle = _SHAPES.get(mark.shape, mark.shape), _ANGLES.get(mark.shape, 0)
    return marker(shape, colour, round(size, 2), mark.outline, round(width, 2), angle)
