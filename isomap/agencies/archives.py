"""AHEAD and ASMI, the archives of historical earthquakes of Europe and of Italy. They offer the same service."""

from collections import defaultdict
from collections.abc import Mapping
from typing import ClassVar

from isomap.agencies.agency import Agency, Contents, Event, File, checksum
from isomap.agencies.search import Listed, Search, all_pages
from isomap.agencies.service import Absent
from isomap.errors import collect_warnings, warn
from isomap.ingest.decoding import decode
from isomap.ingest.formats.archives import short_id
from isomap.ingest.formats.xml_tree import Element, parse_xml
from isomap.ingest.sources.bulletins import read_quakeml_event

_QUERY = "/services/macroseismic/query"
_PAGE = 100
_INTENSITIES = "macroseismic.xml"
# ShakeMap's attributes, and the facts that fill them.
_IN_EVENT_XML = {
    "lon": "lon",
    "lat": "lat",
    "depth": "depth_km",
    "mag": "magnitude",
    "time": "time",
    "locstring": "name",
}


class _Archive(Agency):
    credit: ClassVar[str]

    def search(self, search: Search) -> list[Listed]:
        def page_at(offset: int) -> tuple[list[Listed], int]:
            paging = {"limit": _PAGE, "offset": offset, "orderby": "time-asc", "format": "xml"}
            url = self.service.url(_QUERY, {**search.query, **paging})
            return self.service.get(url, lambda body: _listed(_quakeml(body))), _PAGE

        return all_pages(page_at)

    def event(self, identifier: str) -> Event:
        def parse(body: bytes) -> Event:
            root = _quakeml(body)
            events = {each.id: each for each in _listed(root)}
            if identifier not in events and len(events) != 1:
                raise Absent("its reply does not hold the event")
            listed = events.get(identifier) or next(iter(events.values()))
            with collect_warnings() as of_the_origin:
                said = read_quakeml_event(root, listed.id)
            origin = {attribute: said.facts.get(fact) for attribute, fact in _IN_EVENT_XML.items()}
            if said.epicentre is None and not any(root.find("mdp")):
                raise Absent("the event has neither an epicentre nor intensities")
            file = File.from_service(body, url, listing=checksum(_text(root).encode()))

            def download(kept: Mapping[str, File]) -> Contents:
                for warning in of_the_origin:
                    warn(warning)
                is_same = _INTENSITIES in kept and kept[_INTENSITIES].stored.listing == file.stored.listing
                return Contents(
                    {_INTENSITIES: kept[_INTENSITIES] if is_same else file} if any(root.find("mdp")) else {}
                )

            references = [each.text for each in root.find("bibliographiccitation")]
            return Event(listed, url, origin, self.credit, references, download)

        url = self.service.url(_QUERY, {"eventid": identifier, "includemdps": "true", "format": "xml"})
        return self.service.get(url, parse)


class Ahead(_Archive):
    name = "ahead"
    home = "https://www.emidius.eu"
    credit = "AHEAD (INGV)"


class Asmi(_Archive):
    name = "asmi"
    home = "https://emidius.mi.ingv.it"
    credit = "ASMI (INGV)"


def _quakeml(body: bytes) -> Element:
    root = parse_xml(decode(body)[0])
    if root.tag != "quakeml":
        raise ValueError("it is not QuakeML")
    return root


def _listed(root: Element) -> list[Listed]:
    """The service dates no change, so an event's revision is a checksum of all that the reply says of it."""
    said = defaultdict(list)
    for element in root.find("macroseismicevent", "mdp"):
        said[short_id(element.text_of("eventreference"))].append(_text(element))
    events = {short_id(event.attributes["publicid"]): _text(event) for event in root.find("event")}
    return [Listed(name, [name], checksum("".join([text, *said[name]]).encode())) for name, text in events.items()]


def _text(element: Element) -> str:
    """All that it says, but for the time at which the reply was made."""
    below = "".join(_text(child) for child in element.children if child.tag != "creationtime")
    return f"<{element.tag} {element.attributes}>{element.text}{below}"
