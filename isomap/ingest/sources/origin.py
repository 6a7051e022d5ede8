"""What is known of the source, from all the files that describe it."""

from collections import ChainMap
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from isomap.errors import InputError, about, warn
from isomap.geo.origin import Origin, Rupture
from isomap.geo.plane import GEOD
from isomap.ingest.event_folder import event_files, is_event_folder, is_station_list
from isomap.ingest.sources.facts import Rank, Statement
from isomap.ingest.sources.files import is_source_file, read_statement
from isomap.ingest.sources.placement import by_epicentre, by_sites, centred_on, check_against_sites, check_depth

# Two agencies' epicentres of one earthquake, or an epicentre and a centroid, lie closer than this. isomap's own figure.
_ANOTHER_EARTHQUAKE_KM = 250
_SAME_CORNER = 1e-3


def read_origin(path: str | PathLike[str] | Sequence[str | PathLike[str]], event: str | None = None) -> Origin:
    """Read what is known of an earthquake's source.

    Args:
        path: ShakeMap's event.xml, a rupture file, QuakeML, a catalogue or a ShakeMap event folder; or a list,
            such as an event with its rupture.
        event: Which earthquake of a catalogue.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := Path(folder, "event.xml")).write_text('<earthquake lon="20.6" lat="38.8" mag="6.4"/>')
    ...     read_origin(path).magnitude
    6.4
    """
    names = [str(path)] if isinstance(path, str | PathLike) else list(map(str, path))
    if (origin := read_source(names, event=event)) is None:
        raise InputError("give an event file, a rupture file, or one of each.")
    return origin


def read_source(
    given: Sequence[str],
    found: Sequence[str] = (),
    *,
    event: str | None = None,
    epicentre: tuple[float, float] | None = None,
    sites: pd.DataFrame | None = None,
) -> Origin | None:
    """The source, checked against itself and the sites; None if nothing describes one.

    `epicentre` overrides the files `given` as the source, and those override the ones `found` among the site files.
    """
    statements = _in_order(_statements(_source_files(given), event), _statements(found, event))
    if not statements and epicentre is None:
        return None
    _refuse_rival_events(statements)
    subject = next(iter(statements), "the epicentre")
    facts = dict(ChainMap(*(dict(said.facts) for said in statements.values())))
    if epicentre is not None:
        facts["lon"], facts["lat"] = epicentre
    label, rupture = _one_rupture(statements)
    if facts.keys() >= {"lon", "lat"}:
        facts["rupture"] = rupture and by_epicentre(rupture, (facts["lon"], facts["lat"]), label)
    elif rupture is not None:
        centre = centred_on(rupture if sites is None else by_sites(rupture, sites, label))
        facts |= {"lon": centre.lon, "lat": centre.lat, "rupture": centre.rupture}
        facts.setdefault("depth_km", centre.depth_km)
    else:
        raise InputError(f"{subject}: it gives no longitude and latitude for the earthquake.")
    with about(subject):
        origin = Origin(**facts)
        check_depth(origin, label)
        if sites is not None:
            check_against_sites(origin, sites)
    return origin


def _source_files(names: Sequence[str]) -> list[str]:
    """Without the site files of an event folder. Any other file that was named is meant, and may be a catalogue."""
    files = event_files(names)
    meant = [
        name for name in files if (name in names and not is_station_list(Path(name))) or is_source_file(Path(name))
    ]
    if not files and any(is_event_folder(Path(name)) for name in names):
        raise InputError(f"{names[0]}: it holds no event.xml or rupture file.")
    return meant or files


def _statements(names: Sequence[str], event: str | None) -> dict[str, Statement]:
    statements = {}
    for name in names:
        with about(name):
            statements[name] = read_statement(Path(name), event)
    return statements


def _in_order(given: dict[str, Statement], found: dict[str, Statement]) -> dict[str, Statement]:
    """By file, the one that counts most first. A given rupture replaces those found, and a given event the rest."""

    def is_rupture(said: Statement) -> bool:
        return said.rank in (Rank.RUPTURE_JSON, Rank.RUPTURE)

    replaced = {is_rupture(said) for said in given.values() if said.epicentre or said.rupture}
    kept = {name: said for name, said in found.items() if is_rupture(said) not in replaced}
    return dict(sorted((given | kept).items(), key=lambda item: item[1].rank))


def _refuse_rival_events(statements: dict[str, Statement]) -> None:
    """A fault is judged by where it lies, and a correction is meant to differ."""
    located = [
        (name, said, said.epicentre)
        for name, said in statements.items()
        if said.epicentre and not said.rupture and said.rank != Rank.CORRECTION
    ]
    for name, said, epicentre in located[1:]:
        first_name, first, first_epicentre = located[0]
        apart_km = GEOD.inv(*first_epicentre, *epicentre)[2] / 1000
        if apart_km > _ANOTHER_EARTHQUAKE_KM:
            raise InputError(f"{first_name} and {name} give epicentres {apart_km:,.0f} km apart. Leave one out.")
        differs = any(said.facts.get(fact) != first.facts.get(fact) for fact in ("lon", "lat", "depth_km", "magnitude"))
        if differs and said.rank == first.rank == Rank.EVENT:
            raise InputError(f"{first_name} and {name} differ on the earthquake. Give only one of them as the source.")
        if differs and said.rank == first.rank == Rank.BULLETIN:
            warn(f"{first_name} and {name} differ on the earthquake, and the first was followed.")


def _one_rupture(statements: dict[str, Statement]) -> tuple[str, Rupture | None]:
    """With its file. As in ShakeMap, rupture.json goes before a fault in text."""
    ruptures = [(name, said.rank, said.rupture) for name, said in statements.items() if said.rupture]
    if not ruptures:
        return "", None
    first_name, first_rank, first = ruptures[0]
    for name, rank, other in ruptures[1:]:
        if not _is_same_fault(first, other):
            if rank == first_rank:
                raise InputError(f"{first_name} and {name} are different faults. Give only one of them as the source.")
            warn(f"{first_name} and {name} are different faults, and the first was used. --source can name the other.")
    return first_name, first


def _is_same_fault(one: Rupture, other: Rupture) -> bool:
    """Whatever the order of their corners and axes."""
    ours, theirs = (np.sort(fault.corners, axis=None) for fault in (one, other))
    return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=0, atol=_SAME_CORNER)
