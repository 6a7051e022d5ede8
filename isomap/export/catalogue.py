"""A pipeline's events as one layer and one page. Like a run with nothing to do, it loads nothing heavy."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from isomap.export.palette import colour_of
from isomap.export.templating import render


class Event(NamedTuple):
    name: str
    state: str
    reason: str
    # From the folder's run.json; empty if the event has never been mapped.
    summary: dict[str, Any]
    files: Sequence[str]

    @property
    def colour(self) -> str:
        return colour_of(self.summary["degree"], self.summary["scale"], "shakemap")


def catalogue_files(title: str, events: Sequence[Event]) -> dict[str, bytes]:
    mapped = [event for event in events if event.summary]
    classes = {e.summary["degree"]: {"label": e.summary["label"], "colour": e.colour} for e in mapped}
    degrees = [{"number": number, **classes[number]} for number in sorted(classes, reverse=True)]
    collection = {"type": "FeatureCollection", "name": "catalogue", "features": [_feature(event) for event in mapped]}
    return {
        "catalogue.geojson": json.dumps(collection, ensure_ascii=False, indent=1).encode(errors="replace"),
        "catalogue.qml": render("layer.qml", style={"kind": "catalogue", "degrees": degrees}),
        "index.html": render("index.html", title=title, events=events),
    }


def _feature(event: Event) -> dict[str, Any]:
    summary = dict(event.summary)
    point = {"type": "Point", "coordinates": [summary.pop("lon"), summary.pop("lat")]}
    areas = summary.pop("areas_km2")
    columns = {f"area_{degree}_km2": areas.get(str(degree)) for degree in range(1, 13)}
    properties = {"name": event.name, "folder": event.name, "state": event.state, **summary, **columns}
    return {"type": "Feature", "properties": properties, "geometry": point}
