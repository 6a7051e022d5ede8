"""What the archives of historical earthquakes publish: the QuakeML and text of AHEAD and ASMI, and CFTI5's XML."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from isomap.errors import InputError, choose, warn
from isomap.ingest.cells import identifier, mapped, words
from isomap.ingest.formats.xml_tree import Element, table_of
from isomap.ingest.options import ReadOptions
from isomap.ingest.table import Table

_TEXT_HEADINGS = {
    "eventid": "event",
    "mdpsetid": "study",
    "placename": "name",
    "referencelongitude": "lon",
    "referencelatitude": "lat",
    "expectedintensity": "intensity",
    "macroseismicscale": "scale",
    # Not the A, B and C of SisFrance.
    "quality": "assessment",
}
_CFTI_TAGS = {"desloc": "name", "lon_wgs84": "lon", "lat_wgs84": "lat", "intpq": "intensity"}
# CFTI's letters in DBMI's terms: damage to one building, strongly felt, and no evidence either way.
_CFTI_CODES = dict.fromkeys("ABCDE", "D") | {"S": "HF", "N": "NC"}


def short_id(public_id: str) -> str:
    """
    >>> short_id("quakeml:it.ingv.asmi/event/20161030_0640_000"), short_id("smi:ingv.it/query?eventId=258")
    ('20161030_0640_000', '258')
    """
    return re.split(r"[/=]", public_id.rstrip("/"))[-1] if public_id.startswith(("quakeml:", "smi:")) else public_id


def read_macroseismic_quakeml(root: Element, options: ReadOptions) -> Table:
    points = list(root.find("mdp"))
    if not points:
        raise InputError("this QuakeML has no macroseismic data points. Give it with --source, beside a site file.")
    places = {place.attributes.get("publicid"): place for place in root.find("place")}
    study_of = {
        reference.text: study.attributes.get("publicid", "")
        for study in root.find("mdpset")
        for reference in study.find("mdpreference")
    }
    event_of = {
        reference.text: event.text_of("eventreference")
        for event in root.find("macroseismicevent")
        for reference in event.find("mdpsetreference")
    }

    def record(point: Element) -> dict[str, str]:
        place = places.get(point.text_of("placereference"), point)
        study = study_of.get(point.attributes.get("publicid", ""), "")
        expected = (point.text_of("expectedintensity", form) for form in ("class", "numeric", "text"))
        cells = {
            "name": place.text_of("preferredname", "name") or place.text_of("name", "name") or place.text_of("name"),
            "lon": place.text_of("referencelongitude", "value"),
            "lat": place.text_of("referencelatitude", "value"),
            "intensity": next(filter(None, expected), ""),
        }
        more = {
            "scale": point.text_of("macroseismicscale"),
            "event": point.text_of("eventreference") or event_of.get(study, ""),
            "study": study,
        }
        return cells | {heading: text for heading, text in more.items() if text}

    preferred = {element.text for element in root.find("preferredmdpsetid")}
    return _one_study_each(table_of(points, record, "macroseismic QuakeML"), preferred, options)


def is_archive_text(header: Collection[str]) -> bool:
    return {"referencelatitude", "referencelongitude", "expectedintensity"} <= {"".join(words(h)) for h in header}


def from_archive_text(table: Table, options: ReadOptions) -> Table:
    """The text form of the same services. A column that the user names keeps its heading."""
    named = {"".join(words(heading)) for heading in options.columns.values()}
    renamed = {
        heading: _TEXT_HEADINGS[bare]
        for heading in table.cells
        if (bare := "".join(words(heading))) in _TEXT_HEADINGS.keys() - named
        and _TEXT_HEADINGS[bare] not in table.cells
    }
    return _one_study_each(replace(table, cells=table.cells.rename(columns=renamed)), (), options)


def read_cfti(root: Element, options: ReadOptions) -> Table:
    own_codes = {code.strip().upper() for code in options.codes or {}}

    def record(locality: Element) -> dict[str, str]:
        written = {child.tag: child.text for child in locality.children}
        # The number beside a letter only sorts it among the degrees.
        cells = {_CFTI_TAGS.get(tag, tag): text for tag, text in written.items() if tag not in ("intpqnum", "comm")}
        code = cells.setdefault("intensity", "").partition("(")[0].strip().upper()
        if code in _CFTI_CODES:
            cells |= {"intensity": code if code in own_codes else _CFTI_CODES[code], "cfti_code": code}
        return cells | {"scale": "MCS"}

    if not (localities := [locality for locality in root.find("locality") if locality.children]):
        raise InputError("this CFTI5 earthquake has no localities. Give it with --source, beside a site file.")
    return replace(table_of(localities, record, "CFTI5 XML"), is_one_event=True)


def _one_study_each(table: Table, preferred: Collection[str], options: ReadOptions) -> Table:
    """An archive may hold several studies of an earthquake, which assess the same places and must not be pooled."""
    blank = pd.Series("", index=table.cells.index)
    events, studies = (mapped(table.cells.get(heading, blank), identifier) for heading in ("event", "study"))
    wanted = None if options.event is None else identifier(options.event)
    if "event" in table.cells and wanted not in set(events) and events.map(short_id).nunique() == events.nunique():
        events = events.map(short_id)
        table = replace(table, cells=table.cells.assign(event=events))
    kept = np.ones(len(events), dtype=bool)
    # With several earthquakes and none chosen, the caller only lists them.
    for event in events.unique() if events.nunique() == 1 else {wanted} & set(events):
        own = (events == event).to_numpy()
        rivals = {study.rpartition("mdpset/")[2]: study for study in studies[own].unique() if study}
        if len(rivals) > 1:
            kept &= ~own | studies.isin([_chosen_study(rivals, preferred, options.layer), ""]).to_numpy()
    return table.where(kept)


def _chosen_study(studies: dict[str, str], preferred: Collection[str], wanted: str | None) -> str:
    if wanted is not None:
        return wanted if wanted in studies.values() else choose("study", wanted, studies)
    listed = f"{len(studies)} studies of the earthquake ({', '.join(studies)})"
    for name, study in studies.items():
        if study in preferred:
            warn(f"Of {listed}, only {name} was read, which the archive prefers. --layer chooses another.")
            return study
    raise InputError(f"it holds {listed}. Choose one with --layer.")
