"""The instruments as arrays."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from isomap.arrays import Bools, Floats, Ints
from isomap.geo.raster import Raster
from isomap.relations.measures import MEASURE_TABLE, MEASURES, possible_vs30
from isomap.sites.used import recordings_of


@dataclass(frozen=True, eq=False)
class Stations:
    """In an order of their own, so that the order of the input's rows changes nothing. NaN is not known."""

    lon: Floats
    lat: Floats
    vs30: Floats
    # log10 of each measure, in g or cm/s.
    log_motion: dict[str, Floats]
    # The position of each station among the rows of the sites.
    rows: Ints
    # How a message names each.
    labels: list[str]

    @classmethod
    def of(cls, sites: pd.DataFrame | None, ground: Raster | None = None) -> Self:
        """`ground` gives the Vs30 of the stations that bring none."""
        if sites is None:
            nothing = np.empty(0)
            return cls(nothing, nothing, nothing, dict.fromkeys(MEASURES, nothing), np.empty(0, dtype=int), [])
        table = recordings_of(sites).sort_values(["lon", "lat", *MEASURES])
        lon, lat, vs30 = (table[name].to_numpy(float) for name in ("lon", "lat", "vs30"))
        vs30 = possible_vs30(vs30)
        if ground is not None and len(table):
            vs30 = np.where(np.isnan(vs30), possible_vs30(ground.at(lon, lat)), vs30)
        log_motion = {measure: np.log10(table[measure].to_numpy(float)) for measure in MEASURES}
        return cls(lon, lat, vs30, log_motion, table.index.to_numpy(), _labels(sites.iloc[table.index]))

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, which: Ints | Bools) -> Self:
        log_motion = {measure: values[which] for measure, values in self.log_motion.items()}
        labels = [self.labels[station] for station in np.arange(len(self))[which]]
        return type(self)(self.lon[which], self.lat[which], self.vs30[which], log_motion, self.rows[which], labels)

    def recorders_of(self, measure: str) -> dict[str, Ints]:
        """The stations that recorded a measure and then, under each stand-in, those that have nothing better."""
        waiting, recorders = np.ones(len(self), dtype=bool), dict[str, Ints]()
        for name in (measure, *MEASURE_TABLE[measure].substitutes):
            recorded = waiting & np.isfinite(self.log_motion[name])
            if recorded.any():
                recorders[name] = np.flatnonzero(recorded)
            waiting &= ~recorded
        return recorders


def _labels(rows: pd.DataFrame) -> list[str]:
    names = rows["name"].fillna("") if "name" in rows else [""] * len(rows)
    places = (f"{lon:.4f}, {lat:.4f}" for lon, lat in zip(rows.lon, rows.lat, strict=True))
    return [f"{name} at {place}" if name else f"the one at {place}" for name, place in zip(names, places, strict=True)]
