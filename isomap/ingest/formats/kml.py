"""KML placemarks, with their extended data as columns. Network links are not followed."""

import re
from html.parser import HTMLParser

import numpy as np
import shapely

from isomap.arrays import Floats
from isomap.ingest.cells import number
from isomap.ingest.formats.centres import with_geometry
from isomap.ingest.formats.xml_tree import Element, table_of
from isomap.ingest.table import HeaderScore, Table

_NAMED_VALUE = re.compile(r"^([^:=\n]{1,40})[:=](?!//)(.*)$", re.MULTILINE)


def read_placemarks(root: Element, score: HeaderScore) -> Table:
    """The fields in the descriptions become columns only if they hold more of what the caller looks for."""
    placemarks = list(root.find("placemark"))
    table = table_of(placemarks, _record, "KML")
    described = {id(each): _described_fields(each.text_of("description")) for each in placemarks}
    headings = list(table.cells.columns)
    if score([*headings, *{name for fields in described.values() for name in fields}]) > score(headings):
        table = table_of(placemarks, lambda each: _with_fields(_record(each), described[id(each)]), "KML")
    return with_geometry(table, [_shape(placemark) for placemark in placemarks])


def _with_fields(record: dict[str, str], fields: dict[str, str]) -> dict[str, str]:
    return record | {name: text for name, text in fields.items() if name not in record}


def _described_fields(description: str) -> dict[str, str]:
    """From an HTML table, down or across, as ArcGIS and QGIS write one, or from lines such as "MMI: 7".

    >>> _described_fields("<table><tr><th>MMI<th>Town<tr><td>7<td>Ag. N&iacute;kos</table>Year: 1953<br>")
    {'MMI': '7', 'Town': 'Ag. Níkos', 'Year': '1953'}
    """
    reader = _DescriptionReader()
    reader.feed(description)
    reader.close()
    rows = [[" ".join(cell.split()) for cell in row] for row in reader.rows if row]
    is_across = len(rows) == 2 and (len(rows[0]) > 2 or reader.has_row_of_headings)
    pairs = list(zip(*rows, strict=False)) if is_across else [tuple(row) for row in rows if len(row) == 2]
    pairs += _NAMED_VALUE.findall(reader.outside)
    return {name.strip(" :"): text.strip() for name, text in pairs if name.strip(" :")}


class _DescriptionReader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = [[]]
        # The text that is in no cell.
        self.outside = ""
        self.has_row_of_headings = False
        self._last_cell = ""
        self._is_in_cell = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag == "tr":
            self.rows.append([])
            self._is_in_cell = False
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self.has_row_of_headings |= len(self.rows[-1]) > 1 and tag == self._last_cell == "th"
            self._is_in_cell, self._last_cell = True, tag
        elif tag in ("br", "p", "div", "li"):
            self.outside += "\n"

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._is_in_cell = False

    def handle_data(self, data: str) -> None:
        if self._is_in_cell:
            self.rows[-1][-1] += data
        else:
            self.outside += data


def _record(placemark: Element) -> dict[str, str]:
    record = {child.tag: child.text for child in placemark.children if child.tag in ("name", "description")}
    for data in placemark.find("data", "simpledata"):
        record[data.attributes.get("name", "")] = next(data.find("value"), data).text
    return record


def _shape(placemark: Element) -> shapely.Geometry | None:
    """A point beside a line or a polygon only places its label."""
    if polygons := [polygon for element in placemark.find("polygon") if (polygon := _polygon(element))]:
        return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
    paths = [xy for line in placemark.find("linestring", "linearring") if len(xy := _vertices(line)) > 1]
    if paths:
        return shapely.LineString(paths[0]) if len(paths) == 1 else shapely.MultiLineString(paths)
    return next((shapely.Point(xy[0]) for point in placemark.find("point") if len(xy := _vertices(point))), None)


def _polygon(element: Element) -> shapely.Polygon | None:
    outline = _vertices(next(element.find("outerboundaryis"), element))
    holes = [_vertices(ring) for inner in element.find("innerboundaryis") for ring in inner.find("linearring")]
    return shapely.Polygon(outline, [hole for hole in holes if len(hole) > 2]) if len(outline) > 2 else None


def _vertices(element: Element) -> Floats:
    """Longitudes and latitudes; none if any is unreadable."""
    text = next((coordinates.text for coordinates in element.find("coordinates")), "")
    vertices = [vertex.split(",") for vertex in text.replace(", ", ",").split()]
    xy = np.array([[number(vertex[0]), number(vertex[1])] for vertex in vertices if len(vertex) > 1])
    return xy if np.isfinite(xy).all() else np.empty((0, 2))
