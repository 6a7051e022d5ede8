"""Of several pairs of coordinates, which is the sites' and which an epicentre's."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np
import pandas as pd

from isomap.arrays import Floats, Ints
from isomap.errors import InputError, warn
from isomap.geo.plane import GEOD
from isomap.ingest.cells import words
from isomap.ingest.coordinates import degrees_of
from isomap.ingest.site_table.columns import is_coordinate
from isomap.ingest.site_table.content.keys import combined, count_of, group_numbers, has_groups, sample_of
from isomap.ingest.site_table.names import role_of
from isomap.ingest.table import Table

_LATITUDE = re.compile(r"(.*?)lat(itud(?:e|ine)?)?(.*)")
_LONGITUDES = ("lon", "long", "lng")
# As SAC's EVLA and STLA are.
_SHORT_LATITUDE = re.compile(r"([a-z]{2,3})la")
_OF_A_SOURCE = re.compile(r"epi|hypo|ipo|eq|event|ev$|evla|quake|origin|source|def")
_OF_A_SITE = re.compile(r"st|sta|stat|stn|sta[tsz]i[ou].*|estac.*|site|city|town|place|obs?")
# A magnitude may be mistyped in this share of an earthquake's rows.
_MISTYPED_SHARE = 0.05
# Minutes, seconds, limits and errors.
_NO_PLACE = re.compile(r"^(min|max|sec|err|unc|std|sig|d$|m$|s$)")
# A pair that takes this many times more values is the finer one.
_FINER = 1.5
# Two pairs of coordinates nearer than this are a town and a house in it.
_SAME_TOWN_KM = 5
# Further apart than this, the second pair is no place at all.
_FURTHEST_KM = 1500


class Pair(NamedTuple):
    lon: str
    lat: str

    def __str__(self) -> str:
        return "the features' points" if self == GEOMETRY else f"{self.lon!r} and {self.lat!r}"

    @property
    def is_named_for_a_source(self) -> bool:
        return any(_OF_A_SOURCE.match(word) for word in words(self.lat))

    @property
    def is_named_for_a_site(self) -> bool:
        spelt = "".join(words(self.lat))
        if found := _LATITUDE.fullmatch(spelt):
            return bool(_OF_A_SITE.fullmatch(found[1] + found[3]))
        return bool(_OF_A_SITE.fullmatch(spelt.removesuffix("la")))

    def groups(self, table: Table) -> Ints:
        if self != GEOMETRY:
            return group_numbers(table, self)
        return combined(len(table.cells), *(pd.factorize(axis)[0] for axis in np.asarray(table.points).T))

    def sample(self, table: Table) -> tuple[Floats, Floats]:
        cells = sample_of(table)
        if self == GEOMETRY:
            lon, lat = np.asarray(table.points)[cells.index].T
            return lon, lat
        return degrees_of(cells[self.lon], "lon"), degrees_of(cells[self.lat], "lat")


GEOMETRY = Pair("", "")


class CoordinatePair(NamedTuple):
    """`sites` is None where the headings can be trusted."""

    sites: Pair | None
    epicentres: Pair | None


def find_places(table: Table, roles: Mapping[str, str], events: Ints, magnitudes: Ints | None) -> CoordinatePair:
    """`roles` are as the headings suggest, and `events` numbers the rows by earthquake as far as that is known.

    `magnitudes` numbers them by their magnitude, where the table has several.
    """
    headed = Pair(roles["lon"], roles["lat"]) if "lon" in roles else None if table.points is None else GEOMETRY
    others = [pair for pair in _named_pairs(table) if pair != headed]
    pairs = [headed, *others] if headed else others
    if magnitudes is not None and len(pairs) == 2 and (told := _by_magnitudes(table, pairs, events, magnitudes)):
        return told._replace(sites=None) if told.sites == headed else told
    epicentres = next((pair for pair in others if pair.is_named_for_a_source), None)
    others = [pair for pair in others if not pair.is_named_for_a_source]
    if headed is None:
        return _among_unknown(table, others, events, epicentres)
    if not others and len(table.cells.columns) <= len(set(roles.values())) + 1:
        return CoordinatePair(None, epicentres)
    if not others and count_of(headed.groups(table), events) * _FINER > len(events):
        return CoordinatePair(None, epicentres)
    finer = [pair for pair in others or _pairs_near(table, headed, roles) if _is_finer(table, pair, headed, events)]
    if len(finer) > 1:
        raise InputError(
            f"{headed} barely vary, as an epicentre's do, and the sites could be {' or '.join(map(str, finer))}. "
            "Choose with --lon-column and --lat-column."
        )
    if not finer:
        return CoordinatePair(None, epicentres)
    return CoordinatePair(finer[0], epicentres if headed.is_named_for_a_site else headed)


def announce(places: CoordinatePair) -> None:
    other = f", and {places.epicentres} as the epicentre" if places.epicentres else ""
    warn(f"The columns {places.sites} were read as the sites{other}. --lon-column and --lat-column settle that.")


def _by_magnitudes(table: Table, pairs: list[Pair], events: Ints, magnitudes: Ints) -> CoordinatePair | None:
    """Of two pairs, the one that the magnitude changes with is the epicentre, though it may be the finer."""

    def fixes_the_magnitude(groups: Ints) -> bool:
        return count_of(groups, magnitudes) - count_of(groups) <= _MISTYPED_SHARE * len(groups)

    # Sites of their own fix the magnitude too, if no two rows share one. But then it changes only between earthquakes.
    changes_by_row = np.mean(np.diff(magnitudes) != 0) >= 0.5 and count_of(events) == 1
    for source, sites in permutations(pairs):
        if source.is_named_for_a_site or sites.is_named_for_a_source or sites == GEOMETRY:
            continue
        of_source, of_sites = source.groups(table), sites.groups(table)
        # One epicentre beside the magnitudes that its stations gave is the likelier, unless a heading says otherwise.
        is_a_site = sites.is_named_for_a_site or (count_of(of_sites) > 1 and not fixes_the_magnitude(of_sites))
        is_a_source = count_of(of_source) > 1 and fixes_the_magnitude(of_source)
        is_shown = changes_by_row or has_groups(of_source)
        if is_a_site and is_a_source and is_shown and _km_apart(table, source, sites) > _SAME_TOWN_KM:
            return CoordinatePair(sites, source)
    return None


def _among_unknown(table: Table, pairs: list[Pair], events: Ints, epicentres: Pair | None) -> CoordinatePair:
    coarse = [pair for pair in pairs if any(_is_finer(table, other, pair, events) for other in pairs)]
    fine = [pair for pair in pairs if pair not in coarse and count_of(pair.groups(table)) > 1]
    if len(fine) != 1:
        return CoordinatePair(None, epicentres)
    return CoordinatePair(fine[0], next((pair for pair in coarse if not pair.is_named_for_a_site), epicentres))


def _is_finer(table: Table, pair: Pair, than: Pair, events: Ints) -> bool:
    coarse, fine = count_of(than.groups(table), events), count_of(pair.groups(table), events)
    apart = _km_apart(table, pair, than)
    if apart > _FURTHEST_KM:
        return False
    is_one_per_event, are_apart = coarse == count_of(events), apart > _SAME_TOWN_KM
    if is_one_per_event and are_apart:
        return fine > coarse
    return fine >= _FINER * coarse and (is_one_per_event or are_apart)


def _km_apart(table: Table, one: Pair, other: Pair) -> float:
    """The median; NaN if no row has both."""
    return float(pd.Series(GEOD.inv(*one.sample(table), *other.sample(table))[2]).median() / 1000)


def _named_pairs(table: Table) -> Iterator[Pair]:
    """Headings that are alike but for lat and lon, as CITY_LAT and CITY_LON are."""
    names = {"".join(words(name)): name for name in table.cells}
    for spelt, name in names.items():
        if (found := _LATITUDE.fullmatch(spelt)) and not _NO_PLACE.search(found[1] + found[3]):
            before, ending, after = found.groups("")
            partners = [f"{before}{lon}{ending}{after}" for lon in _LONGITUDES]
            yield from [Pair(names[partner], name) for partner in partners if partner in names][:1]
        elif (found := _SHORT_LATITUDE.fullmatch(spelt)) and (partner := names.get(f"{found[1]}lo")):
            pair = Pair(partner, name)
            if pair.is_named_for_a_source or is_coordinate(sample_of(table)[name]):
                yield pair


def _pairs_near(table: Table, known: Pair, roles: Mapping[str, str]) -> Iterator[Pair]:
    """Neighbouring columns of decimals that, in one order, lie around the known pair."""
    sample = sample_of(table)
    free = {name for name in sample if name not in roles.values() and not role_of(name) and is_coordinate(sample[name])}
    for first, second in pairwise(sample.columns):
        if first in free and second in free:
            apart = {pair: _km_apart(table, pair, known) for pair in (Pair(first, second), Pair(second, first))}
            yield from sorted((pair for pair in apart if apart[pair] < _FURTHEST_KM), key=apart.__getitem__)[:1]
