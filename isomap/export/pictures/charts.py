"""The report's charts of how well the model fits the sites and the recordings."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from isomap.arrays import Floats
from isomap.export.content import MapContent
from isomap.export.marks import is_drawn
from isomap.export.pictures.plots import Axis, Chart, Series
from isomap.geo.plane import circle, length
from isomap.interpolate.semivariance import Semivariance
from isomap.relations.measures import LABELS, MEASURES, UNITS
from isomap.sites.columns import GROSS_ERROR, RECORDED
from isomap.sites.status import Status

_MOST_POINTS = 5000
_BIN_DEGREES = 0.25


_MOST_INSTRUMENTS = 3000
_RINGS = 30
_POINTS_ON_A_RING = 24
_NEAREST_KM = 1
_BAD_CHANNEL = "#e08214"


def charts(result: MapContent) -> Iterator[Chart]:
    sites = result.sites
    used = None
    if sites is not None:
        used = sites.loc[(sites.status == Status.USED) & ~is_drawn(sites), ["lon", "lat", "intensity", "residual"]]
    yield _attenuation(result, used)
    if (semivariance := result.semivariance) is not None:
        yield _variogram(semivariance)
    if used is not None and used.residual.notna().any():
        yield _errors(used.residual.dropna(), withheld=result.model.is_observed)
    yield from recording_charts(result)


def _attenuation(result: MapContent, used: pd.DataFrame | None) -> Chart:
    model, series = result.model, []
    centre = model.plane.to_km(*model.centre)
    if used is not None:
        shown = used.iloc[:: len(used) // _MOST_POINTS + 1]
        distance = np.maximum(length(model.plane.to_km(shown.lon, shown.lat) - centre), 1)
        series.append(Series("points", distance, shown.intensity))
    radii = np.geomspace(1, max(max(result.grid.bounds.size_km) / 2, 2), 25)
    lon, lat = model.plane.to_lonlat([centre + circle(radius, 24) for radius in radii])
    rings = pd.DataFrame(result.grid.sample(result.field["intensity"].to_numpy(), lon, lat))
    origin = "the epicentre" if model.origin else "the strongest sites"
    return Chart(
        "Intensity against distance",
        f"Distance is from {origin}. The line is the field, averaged over azimuth.",
        Axis("Distance, km", log=True),
        Axis(f"Intensity, {model.scale.label}"),
        [*series, Series("line", radii, rings.mean(axis=1))],
    )


def _variogram(view: Semivariance) -> Chart:
    series, caption = [Series("points", view.lag_km, view.empirical)], f"Of {view.subject}."
    if view.fitted is not None:
        series.append(Series("line", view.lag_km, view.fitted))
        caption += " The line is the fitted model, for the same pairs."
    axes = Axis("Separation, km", from_zero=True), Axis("Semivariance, degrees²", from_zero=True)
    return Chart("Variogram", caption, *axes, series)


def _errors(residual: pd.Series, withheld: bool) -> Chart:
    reach = max(2, np.ceil(residual.abs().max()))
    middles = np.arange(-reach, reach + _BIN_DEGREES / 2, _BIN_DEGREES)
    counts = np.histogram(residual, np.append(middles, reach + _BIN_DEGREES) - _BIN_DEGREES / 2)[0]
    method = "Each place is predicted from the others, with the parameters fitted to all. " if withheld else ""
    return Chart(
        "Errors on withheld sites" if withheld else "Errors at the observed sites",
        f"{method}{len(residual):,} sites: rms {np.sqrt((residual**2).mean()):.2f}, mean {residual.mean():+.2f}, "
        f"{(residual.abs() <= 0.5).mean():.0%} within half a degree.",
        Axis("Observed minus predicted, degrees"),
        Axis("Sites", from_zero=True),
        [Series("bars", middles, counts)],
    )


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
    bad = stations[GROSS_ERROR].fillna("") != "" if GROSS_ERROR in stations else False
    table = pd.DataFrame(stations).assign(km=distance, bad=bad)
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
    sound, bad = stations[~stations.bad], stations[stations.bad]
    shown = sound.iloc[:: len(sound) // _MOST_INSTRUMENTS + 1]

    def points(column: str) -> list[Series]:
        marked = [Series("points", bad.km, bad[column], "Faulty, and left out", _BAD_CHANNEL)] if len(bad) else []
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
    which = "sound instruments" if len(sound) and len(bad) else "instruments"
    rms = float(np.sqrt((errors**2).mean()))
    yield Chart(
        f"Errors on withheld {label}",
        f"Each recording is predicted without it. {len(errors):,} {which}: rms {rms:.2f} in log10, "
        f"a factor of {10**rms:.1f}; mean {errors.mean():+.2f}.",
        across,
        Axis("log10 of recorded over predicted"),
        [*points(residual), Series("line", radii[[0, -1]], [0, 0])],
    )
