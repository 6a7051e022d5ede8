"""The report's charts of how well the model fits."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from isomap.export.content import MapContent
from isomap.export.marks import is_drawn
from isomap.export.pictures.motion_charts import recording_charts
from isomap.export.pictures.plots import Axis, Chart, Series
from isomap.geo.plane import circle, length
from isomap.interpolate.semivariance import Semivariance
from isomap.sites.status import Status

_MOST_POINTS = 5000
_BIN_DEGREES = 0.25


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
