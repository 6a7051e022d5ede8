"""The earthquakes of a history, and which of their maps count."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from isomap.dates import Date
from isomap.errors import InputError, counted, warn
from isomap.geo.grid import Bounds
from isomap.geo.plane import GEOD
from isomap.relations.scales import Scale, scale_named

# isomap's own limits. Two origins are one earthquake's if they lie within these, as agencies' solutions do;
_SAME_SECONDS = 30
_SAME_KM = 100
# or, where the time of day is not known, if they have one date and lie within this.
_SAME_KM_ON_A_DAY = 10
_MOST_NAMED = 8


@dataclass(frozen=True, eq=False)
class Earthquake:
    """As its map's record describes it."""

    name: str
    title: str | None
    date: Date | None
    lon: float
    lat: float
    magnitude: float | None
    scale: Scale
    bounds: Bounds
    resolution_km: float
    is_scenario: bool
    # Whether the whole field comes from a source.
    is_predicted: bool
    sites_used: int
    # In degrees: how a single place scatters about the field, where the map's own deviation leaves that out.
    site_std: float
    # Equal for two maps that were made from the same data.
    data: Hashable


def named(names: Sequence[str], separator: str = ", ") -> str:
    """
    >>> named(list("abcdefghij"))
    'a, b, c, d, e, f, g, h, and 2 more'
    """
    more = [f"and {len(names) - _MOST_NAMED:,} more"] if len(names) > _MOST_NAMED else []
    return separator.join([*names[:_MOST_NAMED], *more])


def in_order_of_time(earthquakes: Sequence[Earthquake]) -> list[Earthquake]:
    return sorted(earthquakes, key=lambda each: (each.date is None, each.date or (), each.name))


def in_period(earthquakes: Sequence[Earthquake], first: Date | None, last: Date | None) -> list[Earthquake]:
    """Both ends are included. So is a partial date that may lie between them."""
    if first is None and last is None:
        return list(earthquakes)
    start, end = first.first if first else (-(10**4), 1, 1), last.last if last else (10**4, 1, 1)
    if start > end:
        raise InputError(f"--from {first} lies after --to {last}.")
    if undated := [each.name for each in earthquakes if each.date is None]:
        warn(f"The period leaves out {counted(len(undated), 'map')} with no date: {named(undated)}.")
    kept = [each for each in earthquakes if each.date and start <= each.date.last and each.date.first <= end]
    if unsure := [each.name for each in kept if each.date and (each.date.first < start or end < each.date.last)]:
        warn(f"These are counted, though their dates are too vague to be surely in the period: {named(unsure)}.")
    if not kept:
        dates = sorted(each.date for each in earthquakes if each.date)
        known = f"They run from {dates[0]} to {dates[-1]}." if dates else "None of them has a date."
        raise InputError(f"no earthquake lies in the period. {known}")
    return kept


def common_scale(earthquakes: Sequence[Earthquake], wanted: str | None) -> Scale:
    examples = {each.scale: each.name for each in earthquakes}
    if wanted is None and len(examples) > 1:
        found = ", ".join(f"{scale.label} (such as {name})" for scale, name in examples.items())
        raise InputError(f"the maps are on different scales: {found}. Choose one with --to-scale.")
    return scale_named(wanted) if wanted else earthquakes[0].scale


def without_duplicates(earthquakes: Sequence[Earthquake], keep: bool) -> list[Earthquake]:
    """Of two maps of one earthquake, the one that rests on more data."""
    kept: list[Earthquake] = []
    pairs = []
    candidates: dict[Hashable, list[Earthquake]] = defaultdict(list)
    for each in sorted(earthquakes, key=lambda each: (each.is_scenario, each.is_predicted, -each.sites_used)):
        keys = list(_keys(each))
        if original := next((other for key in keys for other in candidates[key] if _are_one(each, other)), None):
            pairs.append(f"{each.name} (as {original.name})")
        else:
            kept.append(each)
            for key in keys:
                candidates[key].append(each)
    if pairs:
        outcome = "are counted twice" if keep else "are left out, and --keep-duplicates would count them"
        warn(f"These seem to map the same earthquake as another folder, and {outcome}: {named(pairs)}.")
    return list(earthquakes) if keep else kept


def _keys(earthquake: Earthquake) -> Iterator[Hashable]:
    """Two maps of one earthquake share at least one."""
    yield earthquake.data
    if earthquake.date:
        yield earthquake.date.first


def _are_one(a: Earthquake, b: Earthquake) -> bool:
    if not (a.date and b.date):
        return a.data == b.data
    have_clocks = bool(a.date.seconds and b.date.seconds)
    if not a.date.overlaps(b.date) or (have_clocks and abs(a.date.seconds - b.date.seconds) > _SAME_SECONDS):
        return False
    # A set of scenarios may vary one source.
    if a.data == b.data or (a.is_scenario and b.is_scenario):
        return a.data == b.data
    return bool(GEOD.inv(a.lon, a.lat, b.lon, b.lat)[2] / 1000 <= (_SAME_KM if have_clocks else _SAME_KM_ON_A_DAY))
