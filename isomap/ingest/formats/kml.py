"""KML placemarks, with their extended data as columns. Network links are not followed."""

import numpy as np
import shapely

from isomap.ingest.cells import number
from isomap.ingest.formats.centres import centres
from isomap.ingest.formats.xml_tree import Element
from isomap.ingest.table import Table, from_records


def read_placemarks(root: Element) -> Table:
    placemarks = list(root.find("placemark"))
    return from_records(
        [_record(placemark) for placemark in placemarks],
        "KML",
        lines=np.array([placemark.line for placemark in placemarks], dtype=int),
        points=centres([_shape(placemark) for placemark in placemarks]),
    )


def _record(placemark: Element) -> dict[str, str]:
    record = {child.tag: child.text for child in placemark.children if child.tag in ("name", "description")}
    for data in placemark.find("data", "simpledata"):
        record[data.attributes.get("name", "")] = next(data.find("value"), data).text
    return record


def _shape(placemark: Element) -> shapely.Geometry | None:
    for shape in placemark.find("point", "polygon"):
        for coordinates in shape.find("coordinates"):
            vertices = [vertex.split(",") for vertex in coordinates.text.replace(", ", ",").split()]
            xy = np.array([[number(vertex[0]), number(vertex[1])] for vertex in vertices if len(vertex) > 1])
            if len(xy) and np.isfinite(xy).all():
                return shapely.Polygon(xy) if len(xy) > 2 else shapely.MultiPoint(xy)
    return None
