"""ShakeMap's station XML, versions 3 and 4."""

import re
from dataclasses import replace

from isomap.ingest.formats.recordings import Channel, ListedInstruments, is_observation
from isomap.ingest.formats.xml_tree import Element, table_of
from isomap.ingest.table import Table
from isomap.sites.status import Status


def read_stations(root: Element) -> Table:
    instruments = ListedInstruments()
    table = table_of(list(root.find("station")), lambda station: _record(station, instruments), "ShakeMap XML")
    lists = root.find("stationlist") if root.tag != "stationlist" else [root]
    reference = "; ".join(filter(None, (each.attributes.get("reference") for each in lists)))
    details = {"reference": reference} if reference else {}
    return instruments.accounted_for(replace(table, is_one_event=True, details=details))


def _record(station: Element, instruments: ListedInstruments) -> dict[str, str | float]:
    written = {"intensity": "", **{child.tag: child.text for child in station.children if child.text}}
    written |= station.attributes
    if responses := re.search(r"(\d+) responses?\)", written.get("name", "")):
        written.setdefault("nresp", responses[1])
    channels = [_channel(component) for component in station.find("comp")]
    if is_observation(written.get("netid"), written.get("insttype"), channels):
        return {**written, "station_type": "macroseismic"}
    return {**written, "station_type": Status.INSTRUMENT.value, **instruments.cells(channels)}


def _channel(component: Element) -> Channel:
    amplitudes = [child.attributes | {"name": child.tag} for child in component.children]
    return Channel(component.attributes.get("name", ""), component.attributes.get("orientation", ""), amplitudes)
