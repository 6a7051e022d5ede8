"""What one file says of an earthquake, under whichever names its format uses."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import IntEnum
from typing import Any, Self

from isomap.dates import Date
from isomap.errors import InputError, require_between, warn
from isomap.geo.origin import Rupture
from isomap.ingest.cells import as_text, number, tidy, words
from isomap.ingest.coordinates import read_degrees
from isomap.ingest.site_table.names import hemisphere_in, role_of

# For each fact, its names without case or punctuation, the surest first.
NAMES = {
    "lon": "lon longitude long londef",
    "lat": "lat latitude latdef",
    "depth": "depth depthkm dep depdef profondita profondeur profundidad tiefe βαθοσ h z",
    "mag": "magnitude mag mw mww mwdef magnitudo magnitud μεγεθοσ m",
    "rake": "rake",
    "mech": "mech mechanism srcmech type",
    "setting": "setting zone tectonicregion tectonicregiontype trt",
    "name": "locstring name place location eventlocationname eventdescription epicentralarea region title description",
    "time": "time origintime eventtime eventtimestamp datetime date",
    "year": "year",
    "month": "month mo",
    "day": "day da",
    "hour": "hour ho",
    "minute": "minute mi",
    "second": "second se",
    "timezone": "timezone",
}
_KNOWN = frozenset(name for names in NAMES.values() for name in names.split())
# Words that leave a heading's meaning as it is: focal_depth, Magnitude (Mw), epi_lat.
_QUALIFIERS = frozenset(
    [
        "focal",
        "hypocentral",
        "hypocentre",
        "hypocenter",
        "hypo",
        "epicentral",
        "epicentre",
        "epicenter",
        "epi",
        "event",
        "eq",
        "source",
        "origin",
        "moment",
        "mw",
        "value",
        "in",
        "km",
        "kilometres",
        "kilometers",
        "m",
        "metres",
        "meters",
    ]
)
_METRES = frozenset(["m", "metres", "meters"])
# A hypocentre may lie this far above sea level, in km. A more negative depth is a height.
_HIGHEST_KM = 5
# Hours ahead of UTC. Abbreviations that stand for several zones, such as CST, IST and PST, are left out.
_ZONES = {"UTC": 0, "GMT": 0, "UT": 0, "Z": 0, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "WIB": 7, "WITA": 8, "WIT": 9}
_ZONES |= {"JST": 9, "KST": 9, "NZST": 12, "NZDT": 13, "EDT": -4, "MDT": -6, "PDT": -7, "AKDT": -8, "AKST": -9}
_ZONES |= {"HST": -10}
# ShakeMap's rakes for its mechanisms, and those that it writes where it knows none.
_RAKES = {"SS": 0.0, "RS": 90.0, "NM": -90.0}
_PLACEHOLDER_RAKES = (0, 45)
_SETTING_WORDS = {"slab": "slab", "interface": "interface", "crust": "crust", "continental": "crust"}
_TIME_PARTS = {
    "year": "{:04d}",
    "month": "-{:02d}",
    "day": "-{:02d}",
    "hour": "T{:02d}",
    "minute": ":{:02d}",
    "second": ":{:02d}",
}
_DATE_FORMS = ("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")


class Rank(IntEnum):
    """Where files differ, the lowest rank decides."""

    CORRECTION = 0
    EVENT = 1
    BULLETIN = 2
    RUPTURE_JSON = 3
    RUPTURE = 4
    BY_THE_WAY = 5


@dataclass(frozen=True)
class SourceFacts:
    """The fields are those of an `Origin`, but any may be missing."""

    rank: Rank
    lon: float | None = None
    lat: float | None = None
    depth_km: float | None = None
    magnitude: float | None = None
    rupture: Rupture | None = None
    rake: float | None = None
    setting: str | None = None
    name: str | None = None
    time: str | None = None

    @classmethod
    def of(cls, rank: Rank, written: Mapping[str, Any], rupture: Rupture | None = None) -> Self:
        values = {key: value for key, value in written.items() if not isinstance(value, dict | list) and tidy(value)}
        keys = {plain_name(key): key for key in values}
        headings = {
            fact: next((keys[name] for name in names.split() if name in keys), "") for fact, names in NAMES.items()
        }
        facts = {fact: values.get(heading) if heading else None for fact, heading in headings.items()}
        lon, lat = (_coordinate(facts[axis], axis, headings[axis]) for axis in ("lon", "lat"))
        return cls(
            rank,
            lon,
            lat,
            _depth_km(facts["depth"], headings["depth"]),
            _optional(facts["mag"], "magnitude"),
            rupture,
            _rake(_optional(facts["rake"], "rake"), tidy(facts["mech"]).upper()),
            next((name for word, name in _SETTING_WORDS.items() if word in tidy(facts["setting"]).lower()), None),
            as_text(facts["name"]).strip() or None,
            _as_far_as_known(_iso_time(facts["time"]), tidy(values.get("id"))) or _time_from_parts(facts),
        )

    @property
    def epicentre(self) -> tuple[float, float] | None:
        return None if self.lon is None or self.lat is None else (self.lon, self.lat)

    def located(self) -> Self:
        """Itself, for a kind of file that must give the epicentre."""
        if self.epicentre is None:
            raise InputError("it gives no longitude and latitude for the earthquake.")
        return self


def plain_name(heading: str) -> str:
    """As `NAMES` has it.

    >>> [plain_name(each) for each in ("Magnitude (Mw)", "focal_depth", "Latitudine", "depth_error")]
    ['magnitude', 'depth', 'lat', 'deptherror']
    """
    if (joined := "".join(words(heading))) in _KNOWN:
        return joined
    essential = " ".join(word for word in words(heading) if word not in _QUALIFIERS)
    role, rank = role_of(essential) or ("", 0)
    if role in ("lon", "lat") and rank <= 0:
        return role
    if essential in f"{NAMES['depth']} {NAMES['mag']}".split():
        return essential
    return "mw" if not essential and "mw" in words(heading) else joined


def _coordinate(cell: object, axis: str, heading: str) -> float | None:
    if cell is None:
        return None
    noun = "latitude" if axis == "lat" else "longitude"
    if math.isnan(value := read_degrees(cell, axis, hemisphere_in(heading, axis))):
        raise InputError(f"the {noun} {as_text(cell)!r} is not a number of degrees.")
    require_between(f"the {noun}", value, *((-90, 90) if axis == "lat" else (-180, 360)))
    return value


def _depth_km(cell: object, heading: str) -> float | None:
    if (depth := _optional(cell, "depth")) is None:
        return None
    depth /= 1000 if _METRES.intersection(words(heading)) else 1
    if depth >= -_HIGHEST_KM:
        return max(depth, 0)
    warn(f"The source's depth is negative, {depth:g} km, and was read as {-depth:g} km below the surface.")
    return -depth


def _optional(cell: object, noun: str) -> float | None:
    if math.isfinite(value := number(cell)):
        return value
    if cell is not None:
        warn(f"The source's {noun}, {as_text(cell)!r}, is not a number and was left out.")
    return None


def _rake(rake: float | None, mechanism: str) -> float | None:
    is_placeholder = rake in _PLACEHOLDER_RAKES and mechanism == "ALL"
    if rake is None or is_placeholder or (rake == 0 and mechanism in _RAKES):
        return _RAKES.get(mechanism)
    require_between("the rake", rake, -360, 360)
    return rake if abs(rake) <= 180 else rake - math.copysign(360, rake)


def _iso_time(cell: object) -> str | None:
    """In UTC if its zone is known. A date whose order is in doubt, such as 01/02/2024, gives None.

    >>> _iso_time("1995/05/13 10:47:12.000+0200"), _iso_time(1408875644000), _iso_time("13.05.1995")
    ('1995-05-13T08:47:12Z', '2014-08-24T10:20:44Z', '1995-05-13')
    """
    text = tidy(cell)
    if re.fullmatch(r"-?\d{11,13}", text):  # the milliseconds since 1970 of the USGS catalogue
        text = (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(milliseconds=int(text))).isoformat()
    date, *clock = re.split(r"[T ](?=\d\d:)", _with_offset(text), maxsplit=1)
    days = set()
    for form in _DATE_FORMS:
        with suppress(ValueError):
            days.add(datetime.strptime(re.sub(r"[-/.,\s]+", " ", date), form).date().isoformat())
    if len(days) != 1:
        return None
    (day,) = days
    try:
        moment = datetime.fromisoformat(f"{day}T{clock[0]}")
        universal = moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    except (IndexError, ValueError, OverflowError):
        if clock:
            warn(f"The time of day in {text!r} was not understood, and only the date is kept. Give it in UTC.")
        return day
    return re.sub(r"(\.\d+?)0+$", r"\1", universal.isoformat()) + ("Z" if moment.tzinfo else "")


def _as_far_as_known(time: str | None, identifier: str) -> str | None:
    """event.xml must give a whole date, so archives pad it with firsts. Their identifiers keep the zeros.

    >>> _as_far_as_known("1577-01-01T00:00:00Z", "15770000_0000_000")
    '1577'
    """
    known = Date.in_name(identifier)
    return str(known) if time and known and not known.day and Date.parse(time).first == known.first else time


def _with_offset(time: str) -> str:
    """
    >>> _with_offset("03:08:09WIB"), _with_offset("03:08:09 CST")
    ('03:08:09+07:00', '03:08:09 CST')
    """
    found = re.fullmatch(r"(.*:[\d.]+) ?([A-Za-z]+)", time)
    return f"{found[1]}{_ZONES[found[2].upper()]:+03d}:00" if found and found[2].upper() in _ZONES else time


def _time_from_parts(facts: Mapping[str, Any]) -> str | None:
    """As far as the parts go: a historical catalogue may know only the year."""
    time = ""
    for part, form in _TIME_PARTS.items():
        value = number(facts[part])
        if not (0 if form[0] in "T:" else 1) <= value < 10_000:
            break
        time += form.format(int(value))
    zone = tidy(facts["timezone"]).upper()
    if ":" in time and _ZONES.get(zone) != 0 and zone:
        return _iso_time(f"{time} {zone}")
    return time + "Z" * ("T" in time and _ZONES.get(zone) == 0) or None
