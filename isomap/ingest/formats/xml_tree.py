"""XML as a tree with line numbers. No entity is expanded and no other file is opened."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self
from xml.sax import ContentHandler, SAXParseException

import defusedxml.sax
import numpy as np
from defusedxml import DefusedXmlException

from isomap.errors import InputError
from isomap.ingest.limits import enforce
from isomap.ingest.table import Table, from_records


@dataclass(slots=True)
class Element:
    """Tags and attribute names are in lower case, without a namespace prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    pieces: list[str] = field(default_factory=list)
    children: list[Self] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def find(self, *tags: str) -> Iterator[Self]:
        """This element and all below it that have one of the tags."""
        return (element for element in self.walk() if element.tag in tags)

    def walk(self) -> Iterator[Self]:
        yield self
        for child in self.children:
            yield from child.walk()

    def text_of(self, *path: str) -> str:
        """The text at the end of a path of tags, each anywhere below the last; empty if there is none."""
        if not path:
            return self.text
        below = (element for child in self.children for element in child.find(path[0]))
        return next((text for element in below if (text := element.text_of(*path[1:]))), "")


def table_of(elements: Sequence[Element], record: Callable[[Element], Mapping[str, Any]], format_name: str) -> Table:
    lines = np.array([element.line for element in elements], dtype=int)
    return from_records([record(element) for element in elements], format_name, lines=lines)


class _TreeBuilder(ContentHandler):
    def __init__(self) -> None:
        super().__init__()
        self.open_elements = [Element("", {}, 0)]
        self.locator: Any = None

    def setDocumentLocator(self, locator: Any) -> None:
        self.locator = locator

    def startElement(self, name: str, attrs: Any) -> None:
        enforce("levels of nesting", len(self.open_elements))
        attributes = {key.lower(): value for key, value in attrs.items()}
        element = Element(name.rpartition(":")[2].lower(), attributes, self.locator.getLineNumber())
        self.open_elements[-1].children.append(element)
        self.open_elements.append(element)

    def endElement(self, name: str) -> None:
        self.open_elements.pop()

    def characters(self, content: str) -> None:
        self.open_elements[-1].pieces.append(content)


def parse_xml(text: str) -> Element:
    # The text is already decoded, so the encoding that it declares no longer holds.
    undeclared = re.sub(r"^(\s*)<\?xml[^>]*\?>", r"\1", text)
    builder = _TreeBuilder()
    try:
        # A DOCTYPE may name a DTD, which is never loaded. Any entity that would point to a file is refused as declared.
        defusedxml.sax.parseString(undeclared.encode(), builder, forbid_external=False)
    except DefusedXmlException:
        raise InputError("its XML defines entities. Remove its DOCTYPE.") from None
    except SAXParseException as error:
        raise InputError(
            f"line {error.getLineNumber()} is not valid XML ({error.getMessage()}). Repair it or fetch it again."
        ) from None
    return builder.open_elements[0].children[0]
