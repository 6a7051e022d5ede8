"""Tell instruments from observers. A motion converted from an intensity is no recording, nor the reverse."""

from collections.abc import Mapping

import numpy as np

from isomap.arrays import Bools
from isomap.errors import collect_warnings, warn
from isomap.ingest.cells import mapped, tidy, words
from isomap.ingest.table import Table

_QUESTIONNAIRE_NETWORKS = ("ciim", "dyfi")
OBSERVER_NETWORKS = ("intensity", "mmi", *_QUESTIONNAIRE_NETWORKS)
_INSTRUMENT_KINDS = ("seismic", "instrument", "instrumental", "strong motion", "accelerometer")
_OBSERVER_KINDS = ("macroseismic", "observed", "observation", "observer", "report", *OBSERVER_NETWORKS)


def instrument_rows(table: Table, roles: Mapping[str, str], has_motion: Bools, has_report: Bools) -> Bools:
    """As the table says; where it is silent, the rows that hold a motion and no intensity."""
    instruments, observers = _as_stated(table, roles)
    unstated = ~instruments & ~observers
    if (both := unstated & has_motion & has_report).any():
        warn(
            f"{both.sum():,} rows, such as {table.place(int(both.argmax()))}, hold both an intensity and a motion. "
            "One may be converted from the other, so only the intensity is used. To say which was measured, "
            "add a column station_type that holds seismic or macroseismic."
        )
    return np.asarray(instruments | unstated & ~has_report & (has_motion | ("intensity" not in roles)))


def presumed_instruments(table: Table, roles: Mapping[str, str], instruments: Bools) -> Bools:
    """Those that stand among reports, and that the table does not call instruments. They may be people's phones."""
    stated, observers = _as_stated(table, roles) if instruments.any() else (instruments, instruments)
    is_plain = "kind" in roles or observers.any()
    return np.asarray(instruments & ("intensity" in roles) & ~(stated & is_plain))


def may_be_assigned(table: Table, roles: Mapping[str, str]) -> Bools:
    """False for the rows whose intensity was computed: from an instrument's motion, or from questionnaires."""
    computed = np.full(len(table.cells), "cdi" in words(roles.get("intensity", "")))
    with collect_warnings():
        computed |= _as_stated(table, roles)[0]
    if "network" in roles:
        networks = mapped(table.cells[roles["network"]], lambda cell: tidy(cell).lower())
        computed |= networks.isin(_QUESTIONNAIRE_NETWORKS).to_numpy()
    return ~computed


def _as_stated(table: Table, roles: Mapping[str, str]) -> tuple[Bools, Bools]:
    """The instruments, and the observers."""

    def holds(role: str, values: tuple[str, ...]) -> Bools:
        return np.asarray(mapped(table.cells[roles[role]], lambda cell: tidy(cell).lower() in values), bool)

    if "kind" in roles and not holds("kind", ("",)).all():
        return holds("kind", _INSTRUMENT_KINDS), holds("kind", _OBSERVER_KINDS)
    if "network" in roles:
        observers = holds("network", OBSERVER_NETWORKS)
        others = ~observers & ~holds("network", ("",))
        if (
            observers.any()
            or "intensity" not in roles
            or any({"pga", "pgv"} & set(words(name)) for name in table.cells)
        ):
            return others, observers
        if others.any():
            warn("The rows name a network but hold no recorded motion, so their intensities count as observed.")
    nobody = np.zeros(len(table.cells), dtype=bool)
    return nobody, nobody
