"""The map as KML, for Google Earth."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import geopandas as gpd

from isomap.export.captions import caption, thinning_note
from isomap.export.content import MapContent
from isomap.export.marks import MARKS, colours_of, marks_of
from isomap.export.palette import DRAWN_COLOUR
from isomap.export.templating import render
from isomap.export.writing import write_bytes
from isomap.geo.shapes import parts
from isomap.relations.measures import LABELS
from isomap.sites.columns import GROSS_ERROR, REPORTS

# The nearest of Google Earth's own icons to each mark's shape.
_ICONS = {
    "circle": "shaded_dot",
    "square": "square",
    "diamond": "open-diamond",
    "triangle": "triangle",
    "down": "donut",
    "plus": "cross-hairs",
    "cross": "placemark_circle",
    "filled plus": "target",
    "filled cross": "forbidden",
}


def write_kml(result: MapContent, folder: Path) -> None:
    sites = list(_sites(result))
    document = render(
        "map.kml",
        result=result,
        caption=f"{caption(result)}. {thinning_note(result)}".strip(),
        icons={site["style"]: site["icon"] for site in sites},
        sites=sites,
        contours={LABELS[measure]: _shapes(each.lines) for measure, each in result.contours.items()},
        drawn_colour=DRAWN_COLOUR,
        drawn_isoseismals=_shapes(result.drawn_outlines),
        **{name: _shapes(result.vectors.get(name)) for name in ("isoseismals", "extrapolated")},
    )
    write_bytes(folder / "map.kml", document)


def _shapes(layer: gpd.GeoDataFrame | None) -> list[tuple[Any, list[Any], list[Any]]]:
    """Each row, with its polygons and its lines."""
    return (
        [] if layer is None else [(row, parts(row.geometry, 2), parts(row.geometry, 1)) for row in layer.itertuples()]
    )


def _sites(result: MapContent) -> Iterator[dict[str, Any]]:
    if (sites := result.shown_sites) is None:
        return
    marks = marks_of(sites, result.model.scale)
    colours = colours_of(sites, marks, result.model.scale, result.palette)
    own = sites.reindex(columns=["name", "lon", "lat", "intensity_text", "status", GROSS_ERROR, REPORTS])
    for site, name, colour in zip(own.astype(object).where(own.notna(), "").itertuples(), marks, colours, strict=True):
        mark = MARKS[name]
        facts = [site.intensity_text, site.status, site.slip, site.reports and f"{site.reports:,.0f} reports"]
        yield {
            "place": site,
            "style": f"{name}-{colour[1:]}",
            "icon": (_ICONS[mark.shape], colour, round(0.6 * mark.size, 2)),
            "description": ", ".join(filter(None, facts)),
        }
