"""A pipeline's events as one layer and one page. Like a run with nothing to do, it loads nothing heavy."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from isomap.export.gis.symbols import Labels, Rule, Style, marker, qml
from isomap.export.overview import OVERVIEW_FILE, Overview
from isomap.export.palette import colour_of
from isomap.export.templating import render

CATALOGUE_FILES = ("catalogue.geojson", "catalogue.qml", "index.html")
_DEGREES = range(1, 13)


def damaging_degree(scale: str) -> int:
    """The one from which buildings are damaged."""
    return 5 if scale == "jma" else 6


class Event(NamedTuple):
    name: str
    state: str
    reason: str
    # From the folder's run.json; empty if the event has never been mapped.
    summary: dict[str, Any]
    files: Sequence[str]
    # The rows of its exposure table by degree; empty if it had no population raster.
    exposure: dict[int, dict[str, Any]]

    @classmethod
    def recorded(cls, name: str, state: str, reason: str, record: dict[str, Any] | None) -> "Event":
        """A record that cannot be listed counts as none: one damaged folder must not cost the whole catalogue."""
        if record:
            with suppress(LookupError, TypeError, ValueError, AttributeError):
                exposure = {row["degree"]: row for row in (record.get("exposure") or {}).get("rows", [])}
                event = cls(name, state, reason, record["summary"], list(record["outputs"]), exposure)
                _rule_for(event)
                json.dumps([_feature(event), event.place], allow_nan=False)
                return event
        return cls(name, state, reason, {}, [], {})

    @property
    def place(self) -> tuple[float, float]:
        return float(self.summary["lon"]), float(self.summary["lat"])

    @property
    def colour(self) -> str:
        return colour_of(self.summary["degree"], self.summary["scale"], "shakemap")

    @property
    def exposed(self) -> dict[str, Any]:
        """The people at a damaging degree or more. Without a raster they are unknown, never zero."""
        degree = damaging_degree(self.summary.get("scale", ""))
        row = self.exposure.get(degree, {})
        is_short = any(each["truncated"] for number, each in self.exposure.items() if number >= degree)
        return {
            "exposed_from": row.get("label"),
            "exposed": row.get("cumulative_population"),
            "exposed_low": row.get("cumulative_population_low"),
            "exposed_high": row.get("cumulative_population_high"),
            "exposed_truncated": is_short if row else None,
        }


def catalogue_files(
    title: str,
    events: Sequence[Event],
    last_overview: bytes = b"",
    histories: Mapping[str, Sequence[str]] | None = None,
) -> dict[str, bytes]:
    """`histories` has the files of each, by its folder."""
    mapped = [event for event in events if event.summary]
    overview = Overview.of([event.place for event in mapped], last_overview) if mapped else None
    rules = {event.summary["degree"]: _rule_for(event) for event in mapped}
    strongest_first = [rules[degree] for degree in sorted(rules, reverse=True)]
    collection = {"type": "FeatureCollection", "name": "catalogue", "features": [_feature(event) for event in mapped]}
    return {
        "catalogue.geojson": json.dumps(collection, ensure_ascii=False, indent=1).encode(errors="replace"),
        "catalogue.qml": qml(Style("Catalogue", "Point", strongest_first, field="degree", labels=Labels("name", 8))),
        "index.html": render("index.html", title=title, events=events, overview=overview, histories=histories or {}),
    } | ({OVERVIEW_FILE: overview.as_bytes()} if overview else {})


def _rule_for(event: Event) -> Rule:
    degree = event.summary["degree"]
    return Rule(event.summary["label"], degree, marker("circle", event.colour, 1 + degree / 2))


def _feature(event: Event) -> dict[str, Any]:
    summary = dict(event.summary)
    point = {"type": "Point", "coordinates": [summary.pop("lon"), summary.pop("lat")]}
    areas = summary.pop("areas_km2")
    columns = {f"area_{degree}_km2": areas.get(str(degree)) for degree in _DEGREES}
    columns |= {f"population_{degree}": event.exposure.get(degree, {}).get("population") for degree in _DEGREES}
    properties = {"name": event.name, "folder": event.name, "state": event.state, **summary, **columns, **event.exposed}
    return {"type": "Feature", "properties": properties, "geometry": point}
