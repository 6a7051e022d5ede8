"""report.html: one page that needs no network, and shows none of the user's folders."""

import json
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from isomap.export.captions import caption, command_without_folders, methods_paragraph, thinning_note, without_folders
from isomap.export.content import MapContent
from isomap.export.layers import LINE_LOOKS, LineLook
from isomap.export.marks import MARKS
from isomap.export.palette import BORDER, COAST, DRAWN_COLOUR, FADE, LAND, SEA, SEA_VEIL
from isomap.export.pictures.charts import charts
from isomap.export.pictures.plots import laid_out
from isomap.export.pictures.report_images import raster_images
from isomap.export.pictures.report_tables import accounting, figure_columns, gross_errors, leading_tables
from isomap.export.pictures.scene import Scene
from isomap.export.tables import plain_columns
from isomap.export.templating import render
from isomap.geo import tectonics
from isomap.geo.shapes import outlines
from isomap.relations import slope_vs30

_MOST_SITES = 20_000
_MOST_COLUMNS = 40
_MOST_TOWNS = 1500
# Outlines are simplified to this share of the page.
_TOLERANCE = 1 / 8000
# Each mark as an SVG path round the origin, where an ordinary site has the radius 1.
_OUTLINES = {
    "circle": "M1 0A1 1 0 0 0-1 0A1 1 0 0 0 1 0",
    "square": "M1 1H-1V-1H1Z",
    "diamond": "M1.4 0L0 1.4L-1.4 0L0-1.4Z",
    "triangle": "M0-1.1L1.1 .9H-1.1Z",
    "down": "M0 1.1L1.1-.9H-1.1Z",
    "plus": "M-1 0H1M0-1V1",
    "cross": "M-1-1L1 1M1-1L-1 1",
    "filled plus": "M.35 1V.35H1V-.35H.35V-1H-.35V-.35H-1V.35H-.35V1Z",
    "filled cross": "M0 .5L.5 1L1 .5L.5 0L1-.5L.5-1L0-.5L-.5-1L-1-.5L-.5 0L-1 .5L-.5 1Z",
}


def write_report(scene: Scene, folder: Path, warnings: Sequence[str]) -> None:
    result = scene.result
    page = render(
        "report.html",
        result=result,
        private=lambda text: without_folders(str(text), result),
        figure_columns=figure_columns,
        caption=caption(result),
        warnings=warnings,
        command=command_without_folders(result),
        map=_map(scene),
        layers=list(raster_images(scene)),
        sites=_sites(scene),
        towns=_towns(scene),
        tables=list(leading_tables(result)),
        charts=[laid_out(chart) for chart in (charts(result) if result.is_one_earthquake else result.own_charts)],
        gross_errors=gross_errors(result),
        accounting=accounting(result),
        methods=methods_paragraph(result) if result.is_one_earthquake else result.model.in_words,
        citations=list(_citations(result)),
    )
    (folder / "report.html").write_bytes(page)


def _map(scene: Scene) -> dict[str, Any]:
    result, ground = scene.result, scene.ground
    left, bottom, right, top = scene.frame.bounds
    tolerance = scene.size_km * _TOLERANCE
    decimals = max(0, 1 - int(np.log10(tolerance)))

    def path(geometry: shapely.Geometry) -> str:
        """SVG path data; its y axis points down."""
        lines = np.array(outlines(geometry), dtype=object)
        simple = shapely.simplify(lines, tolerance, preserve_topology=False)
        corners, line = shapely.get_coordinates(simple, return_index=True)
        pair = f"%.{decimals}f %.{decimals}f"
        pattern = "".join(f"M{' '.join([pair] * count)}" for count in np.bincount(line).tolist() if count)
        return pattern % tuple((corners * [1, -1]).ravel().tolist())

    solid, dashed = scene.strokes(result.lines)
    shapes = {"land": ground.land, "coast": ground.coast, "borders": scene.borders, "solid": solid, "dashed": dashed}
    shapes |= {"extrapolated": scene.extrapolated, "frame": scene.frame}
    return {name: path(shape) for name, shape in shapes.items()} | {
        "box": [round(value, 3) for value in (left, -top, right - left, top - bottom)],
        "zones": [(result.colour(degree), path(zone)) for degree, zone in scene.projected(result.zones).items()],
        "under_sites": _line_layers(scene.outlines(over_sites=False), path),
        "over_sites": _line_layers(scene.outlines(over_sites=True), path),
        "labels": scene.line_labels(result.lines, scene.size_km / 22),
        "epicentre": None if scene.epicentre is None else scene.epicentre.round(2).tolist(),
        "epicentres": "".join(f"M{x:.2f} {-y:.2f}h0" for x, y in scene.epicentres.tolist()),
        "is_true_to_scale": scene.is_true_to_scale,
        "colours": {"sea": SEA, "land": LAND, "coast": COAST, "border": BORDER, "drawn": DRAWN_COLOUR},
        "veils": {"sea": SEA_VEIL, "fade": FADE},
    }


def _sites(scene: Scene) -> dict[str, Any]:
    result, shown = scene.result, scene.sites[-_MOST_SITES:]
    if result.shown_sites is None or shown.empty:
        return {"rows": [], "kinds": {}}
    table = plain_columns(result.shown_sites.iloc[shown.index]).drop(columns=["degree", "scale"])
    # isomap's own columns come first and last; the user's lie between.
    if table.shape[1] > _MOST_COLUMNS:
        table = table.iloc[:, np.r_[: _MOST_COLUMNS // 2, -_MOST_COLUMNS // 2 : 0]]
    for name in {"file", "remark"} & set(table.select_dtypes("string")):
        table[name] = table[name].replace(
            {text: without_folders(text, result) for text in table[name].dropna().unique()}
        )
    left_out = len(scene.sites) - len(shown)
    return {
        "columns": list(table.columns),
        "rows": json.loads(table.to_json(orient="values", double_precision=4)),
        "marks": list(zip(shown.x.round(3), -shown.y.round(3), shown.colour, shown.mark, strict=True)),
        "kinds": {
            name: {"outline": _OUTLINES[mark.shape], **mark._asdict()}
            for name, mark in MARKS.items()
            if name in set(shown.mark.unique())
        },
        "radius": float(np.clip(17 / len(shown) ** 0.25, 2, 5)),
        "note": f"{left_out:,} weaker sites are not drawn." if left_out else thinning_note(result),
    }


def _towns(scene: Scene) -> list[tuple[str, float, float]]:
    towns = scene.towns[:_MOST_TOWNS]
    return [(name, round(x, 2), round(-y, 2)) for name, x, y in zip(towns["name"], towns.x, towns.y, strict=True)]


def _citations(result: MapContent) -> Iterator[tuple[str, str]]:
    if result.credits:
        yield "Data", ", ".join(result.credits)
    yield "Intensity", result.model.citation
    if result.is_one_earthquake and result.model.placed_source.setting is None:
        subject, _, credit = tectonics.CREDIT.partition(": ")
        yield subject, credit
    if "vs30" in result.field and result.vs30_is_from_slopes:
        yield "Vs30 from slope", slope_vs30.CITATION
    yield "Isoseismals", "Zone N is N - 0.5 ≤ I < N + 0.5, as in Pettenati, Sirovich, Sandron and Papaioannou 2010"
    if result.strokes is not None:
        yield "Extrapolation", "Lines are dashed and zones faded where no data lie near or around, by isomap's own rule"
    yield "Ground motion", f"{result.motions.method} {result.motions.references}"
    if "arias" in result.field:
        yield "Arias intensity", result.field["arias"].attrs["references"]
    if result.sites is not None:
        yield "Outliers", "Chauvenet's criterion, after Pettenati and Sirovich 2003, BSSA 93(1), 47-60"
    if result.borders:
        yield "Coast and borders", "GSHHG, by Wessel and Smith. Its borders are approximate, and some are out of date"
    else:
        yield "Coast", "GSHHG, by Wessel and Smith"
    if result.towns is not None:
        yield "Towns", "GeoNames, under CC BY 4.0"


def _line_layers(outlines: dict[str, Geometry], path: Callable[[Geometry], str]) -> list[dict[str, Any]]:
    def attributes(look: LineLook) -> dict[str, Any]:
        width, dashes = look.in_report
        pen = {"stroke": look.colour, "stroke-width": width, "stroke-dasharray": " ".join(map(str, dashes)) or None}
        return pen | {"fill": "url(#cross-hatch)" if look.is_hatched else None}

    return [
        {"name": name, "title": LINE_LOOKS[name].title, "path": path(lines), "pen": attributes(LINE_LOOKS[name])}
        for name, lines in outlines.items()
        if not lines.is_empty
    ]
