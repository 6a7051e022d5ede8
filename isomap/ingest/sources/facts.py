"""What one file says of an earthquake, under whichever names its format uses."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Self

from isomap.errors import InputError, require_between, warn
from isomap.geo.origin import Rupture
from isomap.ingest.cells import as_text, number, tidy, words
from isomap.ingest.coordinates import read_degrees
from isomap.ingest.site_table.names import hemisphere_in, role_of
from isomap.ingest.sources.times import origin_time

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
    "time": "time origintime eventtime eventtimestamp datetime",
    "date": "date",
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
# ShakeMap's rakes for its mechanisms, and those that it writes where it knows none.
_RAKES = {"SS": 0.0, "RS": 90.0, "NM": -90.0}
_PLACEHOLDER_RAKES = (0, 45)
_SETTING_WORDS = {"slab": "slab", "interface": "interface", "crust": "crust", "continental": "crust"}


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
            time.iso if (time := origin_time(facts, tidy(values.get("id")))) else None,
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
