"""What the instruments of a ShakeMap station list recorded, whether the list is JSON or XML."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from isomap.errors import warn
from isomap.ingest.cells import identifier, number, tidy
from isomap.ingest.site_table.instruments import OBSERVER_NETWORKS
from isomap.ingest.site_table.motion_headings import units_in_one
from isomap.sites.columns import RECORDED

_MEASURES = {
    **dict.fromkeys(("pga", "acc"), "pga"),
    **dict.fromkeys(("pgv", "vel"), "pgv"),
    **dict.fromkeys(("psa03", "sa(0.3)"), "sa03"),
    **dict.fromkeys(("psa10", "sa(1.0)", "sa(1)"), "sa10"),
    **dict.fromkeys(("psa30", "sa(3.0)", "sa(3)"), "sa30"),
}
# The channels under which ShakeMap lists motions that it converted from an intensity.
_CONVERTED = ("derived", "intensity questionnaire", "mmi")
_VERTICAL = re.compile(r".*Z|.*(UP|U-?D|DO?WN)\d?|VER.*")
_LARGEST_LOGARITHM = 50


class Channel(NamedTuple):
    name: str
    # "h" or "v", where the file says.
    orientation: str
    # Each has a name and a value, and perhaps units and a flag.
    amplitudes: Sequence[Mapping[str, Any]]


def is_observation(network: object, instrument_type: object, channels: Sequence[Channel]) -> bool:
    """Whether a station's intensity was reported by people, and not converted from motion."""
    if tidy(network).lower() in OBSERVER_NETWORKS or tidy(instrument_type).lower() == "observed":
        return True
    return all(channel.name.lower() in _CONVERTED for channel in channels) if channels else not tidy(network)


def recorded_cells(channels: Sequence[Channel]) -> dict[str, float | str]:
    """The larger horizontal of each measure, and under `left_out` the amplitudes that could not count."""
    peaks: dict[str, float] = {}
    left_out = []
    for channel in horizontal_channels(channels):
        for amplitude in channel.amplitudes:
            if (measure := _MEASURES.get(tidy(amplitude.get("name")).lower())) is None:
                continue
            value = _in_table_units(amplitude, measure)
            if (flag := identifier(amplitude.get("flag"))) not in ("", "0"):
                left_out.append(f"{channel.name} {measure} (flag {flag})")
            elif value >= 0:
                peaks[measure] = max(value, peaks.get(measure, 0))
            elif written := tidy(amplitude.get("value")):
                left_out.append(f"{channel.name} {measure} ({written} {tidy(amplitude.get('units'))}".rstrip() + ")")
    cells: dict[str, float | str] = {column: peaks[name] for name, column in RECORDED.items() if name in peaks}
    return cells | ({"left_out": ", ".join(left_out)} if left_out else {})


def horizontal_channels(channels: Sequence[Channel]) -> list[Channel]:
    codes = [channel.name.upper().strip() for channel in channels]
    # Beside a Z, channels 2 and 3, or U and V, are the horizontals. Without one, the last letter may mean vertical.
    has_vertical = any(_VERTICAL.fullmatch(code) for code in codes)
    has_three_numbered = {"1", "2", "3"} <= {code[-1:] for code in codes}
    doubtful = () if has_vertical else ("U", "V", "3") if has_three_numbered else ("U", "V")

    def is_horizontal(channel: Channel, code: str) -> bool:
        if stated := channel.orientation[:1].lower():
            return stated not in "vz"
        return not (_VERTICAL.fullmatch(code) or code.endswith(doubtful))

    return [
        channel
        for channel, code in zip(channels, codes, strict=True)
        if code.lower() not in _CONVERTED and is_horizontal(channel, code)
    ]


def _in_table_units(amplitude: Mapping[str, Any], measure: str) -> float:
    value, units = number(amplitude.get("value")), tidy(amplitude.get("units")).lower().replace(" ", "")
    if logarithm := re.fullmatch(r"ln\((.+)\)", units):
        value, units = math.exp(value) if value < _LARGEST_LOGARITHM else math.nan, logarithm[1]
    # ShakeMap's formats define the unit of an amplitude that states none.
    wanted = "cm/s" if measure == "pgv" else "%g"
    if (per_unit := units_in_one(units or wanted, measure)) is None:
        warn(f"Amplitudes of {measure} in the unknown unit {units!r} were left out. Give them in {wanted}.")
        return math.nan
    # Rounded, so that 2.6122 %g is written out as 0.026122.
    return float(f"{value / per_unit:.12g}") if math.isfinite(value) else math.nan
