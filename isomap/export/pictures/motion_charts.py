"""The report's charts of the recordings: against distance, and their errors when withheld."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from isomap.arrays import Floats
from isomap.export.content import MapContent
from isomap.export.pictures.plots import Axis, Chart, Series
from isomap.geo.plane import circle, length
from isomap.relations.measures import LABELS, MEASURES, UNITS
from isomap.sites.columns import RECORDED, SLIP

_MOST_POINTS = 3000
_RINGS = 30
_POINTS_ON_A_RING = 24
_NEAREST_KM = 1
_FAULTY = "#e08214"


def recording_charts(result: MapContent) -> list[Chart]:
    sites = result.sites
    measures = (
        [] if sites is None else [name for name in MEASURES if {RECORDED[name], f"{name}_residual"} <= set(sites)]
    )
    if sites is None or not measures:
        return []
    centre = result.model.plane.to_km(*result.model.centre)
    stations = sites[sites[[f"{name}_residual" for name in measures]].notna().any(axis=1)]
    if stations.empty:
        return []
    distance = np.maximum(length(result.model.plane.to_km(stations.lon, stations.lat) - centre), _NEAREST_KM)
    faulty = stations[SLIP].fillna("") != "" if SLIP in stations else False
    table = pd.DataFrame(stations).assign(km=distance, faulty=faulty)
    radii = np.geomspace(max(distance.min() / 2, _NEAREST_KM), distance.max(), _RINGS)
    lon, lat = result.model.plane.to_lonlat([centre + circle(radius, _POINTS_ON_A_RING) for radius in radii])
    on_rings = result.model.predict_motion(lon, lat, spectral=any(name.startswith("sa") for name in measures))
    curves = {name: 10 ** pd.DataFrame(np.log10(on_rings[name])).mean(axis=1).to_numpy() for name in measures}
    return [chart for name in measures for chart in _charts(result, name, table, radii, curves[name])]


def _charts(result: MapContent, measure: str, stations: pd.DataFrame, radii: Floats, curve: Floats) -> Iterator[Chart]:
    residual, label = f"{measure}_residual", LABELS[measure]
    stations = stations[stations[residual].notna()]
    if stations.empty:
        return
    sound, faulty = stations[~stations.faulty], stations[stations.faulty]
    shown = sound.iloc[:: len(sound) // _MOST_POINTS + 1]

    def points(column: str) -> list[Series]:
        marked = [Series("points", faulty.km, faulty[column], "With a faulty channel", _FAULTY)] if len(faulty) else []
        return [Series("points", shown.km, shown[column]), *marked]

    across = Axis("Distance, km", log=True)
    origin = "the epicentre" if result.model.origin else "the strongest shaking"
    yield Chart(
        f"Recorded {label} against distance",
        f"Distance is from {origin}. The line is the mapped motion, averaged over azimuth.",
        across,
        Axis(f"{label}, {UNITS[measure]}", log=True),
        [*points(RECORDED[measure]), Series("line", radii, curve)],
    )
    errors = stations[residual] if sound.empty else sound[residual]
    which = "instruments with no faulty channel" if len(sound) and len(faulty) else "instruments"
    rms = float(np.sqrt((errors**2).mean()))
    yield Chart(
        f"Errors on withheld {label}",
        f"Each recording is predicted without it. {len(errors):,} {which}: rms {rms:.2f} in log10, "
        f"a factor of {10**rms:.1f}; mean {errors.mean():+.2f}.",
        across,
        Axis("log10 of recorded over predicted"),
        [*points(residual), Series("line", radii[[0, -1]], [0, 0])],
    )
