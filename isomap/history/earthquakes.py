"""The earthquakes of a history, and which of their maps count."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from isomap.dates import SECONDS_A_DAY, Date
from isomap.errors import InputError, counted, warn
from isomap.geo.grid import Bounds
from isomap.geo.plane import GEOD
from isomap.relations.scales import Scale, scale_named

# isomap's own limits. Two origins are one earthquake's if they lie within these, as agencies' solutions do;
_SAME_SECONDS = 30
_SAME_KM = 100
# or, where the minute is not known, if they have one day or hour and lie within these.
_SAME_KM_ON_A_DAY = 10
_SAME_MAGNITUDE = 0.75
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
    # The share of a stable continent in its region.
    stable: float = 0.0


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
    pairs, doubts = [], []
    by_key: dict[Hashable, list[Earthquake]] = defaultdict(list)
    for each in sorted(earthquakes, key=lambda each: (each.is_scenario, each.is_predicted, -each.sites_used)):
        days = [each.date.day_number + shift for shift in (0, -1, 1)] if each.date else []
        alike = [other for key in (each.data, *days) for other in by_key[key] if _may_be_one(each, other)]
        if original := next((other for other in alike if each.data == other.data or _have_days(each, other)), None):
            pairs.append(f"{each.name} (as {original.name})")
            continue
        doubts += [f"{each.name} and {other.name}" for other in alike[:1]]
        kept.append(each)
        for key in (each.data, *days[:1]):
            by_key[key].append(each)
    if pairs:
        outcome = "are counted twice" if keep else "are left out, and --keep-duplicates would count them"
        warn(f"These seem to map the same earthquake as another folder, and {outcome}: {named(pairs)}.")
    if doubts:
        warn(
            "These are alike in place and size, but their dates are too vague to tell whether they are one "
            f"earthquake, so both are counted: {named(doubts, '; ')}."
        )
    return list(earthquakes) if keep else kept


def warn_of_scenarios(earthquakes: Sequence[Earthquake]) -> None:
    """A set of scenarios is meant as such. Among real earthquakes, one has more likely strayed in."""
    scenarios = [each.name for each in earthquakes if each.is_scenario]
    if 0 < len(scenarios) < len(earthquakes):
        warn(
            f"The history mixes real earthquakes with {counted(len(scenarios), 'scenario')}: {named(scenarios)}. "
            "A scenario enters the maximum and the counts as if it had happened. Leave out any that did not."
        )


def _may_be_one(a: Earthquake, b: Earthquake) -> bool:
    if not (a.date and b.date):
        return a.data == b.data
    if not _may_be_one_time(a.date, b.date):
        return False
    # A set of scenarios may vary one source.
    if a.data == b.data or (a.is_scenario and b.is_scenario):
        return a.data == b.data
    apart_km = float(GEOD.inv(a.lon, a.lat, b.lon, b.lat)[2] / 1000)
    if all(date.seconds and len(date.clock) > 1 for date in (a.date, b.date)):
        return apart_km <= _SAME_KM
    difference = 0 if a.magnitude is None or b.magnitude is None else abs(a.magnitude - b.magnitude)
    return apart_km <= _SAME_KM_ON_A_DAY and difference <= _SAME_MAGNITUDE


def _may_be_one_time(a: Date, b: Date) -> bool:
    """Midnight stands for no clock, as files that must give one have it."""
    if not (a.seconds and b.seconds):
        return a.days_from(b) == 0
    earlier, later = sorted((a, b))
    apart = (later.day_number - earlier.day_number) * SECONDS_A_DAY + later.seconds - earlier.seconds
    is_within_its_hour_or_minute = (later.first, later.clock[: len(earlier.clock)]) == (earlier.first, earlier.clock)
    return apart <= _SAME_SECONDS or is_within_its_hour_or_minute


def _have_days(*earthquakes: Earthquake) -> bool:
    """The first moment of a year is how such files write the year alone."""
    dates = [each.date for each in earthquakes]
    return all(date and date.day and (date.month, date.day, date.clock) != (1, 1, (0, 0, 0)) for date in dates)
