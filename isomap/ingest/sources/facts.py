"""What one file says of an earthquake, under whichever names its format uses."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Self

from isomap.errors import InputError, require_between, warn
from isomap.geo.origin import Rupture
from isomap.ingest.cells import as_text, number, tidy, words
from isomap.ingest.coordinates import read_degrees
from isomap.ingest.site_table.names import hemisphere_in, role_of
from isomap.ingest.sources.magnitudes import Magnitude, chosen_magnitude
from isomap.ingest.sources.times import origin_time

# For each fact, its names without case or punctuation, the surest first.
NAMES = {
    "lon": "lon longitude long londef",
    "lat": "lat latitude latdef",
    "depth": "depth depthkm dep depdef profondita profondeur profundidad tiefe βαθοσ h z",
    "mag": "magnitude mag mw mww mwdef magnitudo magnitud μεγεθοσ m",
    "magtype": "magtype magnitudetype",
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
_TYPED_MAGNITUDE = re.compile(r"(?:magnitude|mag)?(mw[wcbrp]?|ms|mb|ml|md)(?:def|magnitude|mag)?")
_METRES = frozenset(["m", "metres", "meters"])
# A hypocentre may lie this far above sea level, in km. A more negative depth is a height.
_HIGHEST_KM = 5
# ShakeMap's rakes for its mechanisms, and those that it writes where it knows none.
_RAKES = {"SS": 0.0, "RS": 90.0, "NM": -90.0}
_PLACEHOLDER_RAKES = (0, 45)
_SETTING_WORDS = {
    "slab": "slab",
    "interface": "interface",
    "stable": "stable",
    "craton": "stable",
    "crust": "crust",
    "continental": "crust",
}


class Rank(IntEnum):
    """Where files differ, the lowest rank decides."""

    CORRECTION = 0
    EVENT = 1
    BULLETIN = 2
    RUPTURE_JSON = 3
    RUPTURE = 4
    BY_THE_WAY = 5


@dataclass(frozen=True)
class Statement:
    """What one file says."""

    rank: Rank
    # By the names of the fields of an `Origin`, and only those that the file gives.
    facts: Mapping[str, Any]

    @classmethod
    def of(cls, rank: Rank, written: Mapping[str, Any], rupture: Rupture | None = None) -> Self:
        values = {key: value for key, value in written.items() if not isinstance(value, dict | list) and tidy(value)}
        keys = {plain_name(key): key for key in values}
        headings = {
            fact: next((keys[name] for name in names.split() if name in keys), "") for fact, names in NAMES.items()
        }
        cells = {fact: values.get(heading) if heading else None for fact, heading in headings.items()}
        time = origin_time(cells, tidy(values.get("id")))
        facts = {
            **{axis: _coordinate(cells[axis], axis, headings[axis]) for axis in ("lon", "lat")},
            "depth_km": _depth_km(cells["depth"], headings["depth"]),
            "magnitude": _magnitude(values, tidy(cells["magtype"])),
            "rupture": rupture,
            "rake": _rake(_optional(cells["rake"], "rake"), tidy(cells["mech"]).upper()),
            "setting": _setting(tidy(cells["setting"]).lower()),
            "name": as_text(cells["name"]).strip() or None,
            "time": time.iso if time else None,
        }
        return cls(rank, {name: value for name, value in facts.items() if value is not None})

    @property
    def epicentre(self) -> tuple[float, float] | None:
        return (self.facts["lon"], self.facts["lat"]) if self.facts.keys() >= {"lon", "lat"} else None

    @property
    def rupture(self) -> Rupture | None:
        return self.facts.get("rupture")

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


def magnitude_type_in(heading: str) -> str | None:
    """Empty for a magnitude of no stated type, and None for a heading that is no magnitude's.

    >>> [magnitude_type_in(each) for each in ("Magnitude (Ms)", "MwDef", "moment_magnitude", "mag", "mag_error")]
    ['Ms', 'Mw', 'Mw', '', None]
    """
    if typed := _TYPED_MAGNITUDE.fullmatch("".join(words(heading))):
        return {"mb": "mb", "ml": "ML"}.get(typed[1], typed[1].capitalize())
    if plain_name(heading) not in NAMES["mag"].split():
        return None
    return "Mw" if {"mw", "moment"}.intersection(words(heading)) else ""


def _magnitude(values: Mapping[str, Any], stated_type: str) -> float | None:
    types = {heading: kind for heading in values if (kind := magnitude_type_in(heading)) is not None}
    # Beside any other, a bare M may be the month or the minute.
    types = {heading: kind for heading, kind in types.items() if plain_name(heading) != "m"} or types
    written = [Magnitude(number(values[heading]), kind or stated_type) for heading, kind in types.items()]
    # Catalogues write 0 or -9 under a type that was not measured.
    if possible := [each for each in written if 1 <= each.value <= 10]:
        return chosen_magnitude(possible)
    # An impossible one is refused later, by its value.
    return _optional(values[min(types)], "magnitude") if types else None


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


def _setting(written: str) -> str | None:
    return next((name for word, name in _SETTING_WORDS.items() if word in written), None)


def _rake(rake: float | None, mechanism: str) -> float | None:
    is_placeholder = rake in _PLACEHOLDER_RAKES and mechanism == "ALL"
    if rake is None or is_placeholder or (rake == 0 and mechanism in _RAKES):
        return _RAKES.get(mechanism)
    require_between("the rake", rake, -360, 360)
    return rake if abs(rake) <= 180 else rake - math.copysign(360, rake)
