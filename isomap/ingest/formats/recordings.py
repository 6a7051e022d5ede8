"""What the instruments of a ShakeMap station list recorded, whether the list is JSON or XML."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from isomap.errors import counted, warn
from isomap.ingest.cells import identifier, number, tidy
from isomap.ingest.components import Component, best_of, components_of, warn_of_stand_in
from isomap.ingest.site_table.instruments import OBSERVER_NETWORKS
from isomap.ingest.site_table.motion_headings import units_in_one
from isomap.ingest.table import UNKNOWN_UNITS, Table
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


class ListedInstruments:
    """Reads the instruments of one list, and keeps account of the channels that it chose."""

    def __init__(self) -> None:
        self._count = 0
        self._channels: set[str] = set()
        self._chosen: dict[Component, set[str]] = defaultdict(set)
        self._instruments_by_component: dict[Component, set[int]] = defaultdict(set)
        self._unknown_units: set[str] = set()

    def cells(self, channels: Sequence[Channel]) -> dict[str, float | str]:
        """The larger horizontal of each measure, and under `left_out` the amplitudes that could not count."""
        self._count += 1
        self._channels.update(channel.name for channel in channels)
        peaks: dict[str, float] = {}
        left_out = []
        for channel, component, measure, amplitude in _chosen_amplitudes(channels):
            self._chosen[component].add(channel)
            self._instruments_by_component[component].add(self._count)
            value = self._in_table_units(amplitude, measure)
            if (flag := identifier(amplitude.get("flag"))) not in ("", "0"):
                left_out.append(f"{channel} {measure} (flag {flag})")
            elif value >= 0:
                peaks[measure] = max(value, peaks.get(measure, 0))
            elif written := tidy(amplitude.get("value")):
                left_out.append(f"{channel} {measure} ({written} {tidy(amplitude.get('units'))}".rstrip() + ")")
        cells: dict[str, float | str] = {column: peaks[name] for name, column in RECORDED.items() if name in peaks}
        return cells | ({"left_out": ", ".join(left_out)} if left_out else {})

    def accounted_for(self, table: Table) -> Table:
        """The list's table, with the choices among its details. A stand-in is also warned of."""
        if not self._count:
            return table
        for component, names in sorted(self._chosen.items()):
            count = len(self._instruments_by_component[component])
            warn_of_stand_in(list(names), component, f"At {counted(count, 'instrument')}, the channel ")
        used = set().union(*self._chosen.values())
        told = {"channels": used, "channels_passed_over": self._channels - used, UNKNOWN_UNITS: self._unknown_units}
        details = {key: ", ".join(sorted(names)) for key, names in told.items() if names}
        return replace(table, details={**table.details, **details}, defines_units=True)

    def _in_table_units(self, amplitude: Mapping[str, Any], measure: str) -> float:
        value, units = number(amplitude.get("value")), tidy(amplitude.get("units")).lower().replace(" ", "")
        if logarithm := re.fullmatch(r"ln\((.+)\)", units):
            value, units = math.exp(value) if value < _LARGEST_LOGARITHM else math.nan, logarithm[1]
        # ShakeMap's formats define the unit of an amplitude that states none.
        wanted = "cm/s" if measure == "pgv" else "%g"
        if (per_unit := units_in_one(units or wanted, measure)) is None:
            self._unknown_units.add(units)
            warn(f"Amplitudes of {measure} in the unknown unit {units!r} were left out. Give them in {wanted}.")
            return math.nan
        # Rounded, so that 2.6122 %g is written out as 0.026122.
        return float(f"{value / per_unit:.12g}") if math.isfinite(value) else math.nan


class _Amplitude(NamedTuple):
    channel: str
    component: Component
    measure: str
    as_written: Mapping[str, Any]


def _chosen_amplitudes(channels: Sequence[Channel]) -> list[_Amplitude]:
    """For each measure, those of the best component that lists it. A mean of flagged channels is no way round them."""
    recorded = [channel for channel in channels if channel.name.lower().strip() not in _CONVERTED]
    components = components_of(tuple(channel.name for channel in recorded))
    amplitudes = [
        _Amplitude(channel.name, _as_oriented(component, channel.orientation), measure, amplitude)
        for channel, component in zip(recorded, components, strict=True)
        for amplitude in channel.amplitudes
        if (measure := _MEASURES.get(tidy(amplitude.get("name")).lower()))
    ]
    best = {measure: best_of(each.component for each in amplitudes if each.measure == measure) for measure in RECORDED}
    return [each for each in amplitudes if each.component == best[each.measure]]


def _as_oriented(by_name: Component, orientation: str) -> Component:
    """A stated orientation overrules the name, but a mean of horizontals is horizontal too."""
    if not orientation:
        return by_name
    if orientation[0].lower() in "vz":
        return Component.VERTICAL
    return by_name if by_name.serves else Component.HORIZONTAL
