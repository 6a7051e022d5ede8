"""The sites of a result, with what its model says of each."""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from isomap.arrays import Floats, Ints
from isomap.field.model import Model
from isomap.intensity.bounds import BoundReports
from isomap.intensity.screening import Screened
from isomap.interpolate.interpolator import Interpolator
from isomap.relations.scales import Scale
from isomap.sites.columns import EVIDENCE, GROSS_ERROR, EvidenceKind
from isomap.sites.status import Status
from isomap.sites.used import is_drawn, is_used_site, recordings_of
from isomap.source.scenario import Scenario


def whole_degrees(sites: pd.DataFrame, scale: Scale) -> pd.Series:
    """Of the used rows; the others have none."""
    degree = pd.Series(scale.degree_of(sites.intensity.fillna(1)), sites.index, dtype="Int32")
    return degree.where(sites.status == Status.USED)


def evidence_columns(
    count: int, degree_rows: Ints, bounds: BoundReports | None, gross_errors: Mapping[int, str]
) -> dict[str, NDArray[np.object_]]:
    """For so many rows: what each gave an estimate, and any gross error's cause."""
    gave, causes = (np.full(count, "", dtype=object) for _ in range(2))
    gave[degree_rows] = EvidenceKind.DEGREE.value
    if bounds is not None:
        gave[bounds.rows] = np.where(bounds.side > 0, EvidenceKind.LOWER_BOUND.value, EvidenceKind.UPPER_BOUND.value)
    causes[list(gross_errors)] = list(gross_errors.values())
    return {EVIDENCE: gave, GROSS_ERROR: causes}


def with_residuals(sites: gpd.GeoDataFrame, model: Model, predicted: Floats) -> gpd.GeoDataFrame:
    return sites.assign(
        degree=whole_degrees(sites, model.scale),
        predicted=predicted.round(3),
        residual=(sites.intensity - predicted).round(3),
    )


def add_fit_residuals(sites: gpd.GeoDataFrame, screened: Screened, model: Interpolator) -> gpd.GeoDataFrame:
    """The sites with what each gave the fit, any gross error's cause, and what the other sites say of each."""
    predicted = np.full(len(sites), np.nan)
    if (evidence := model.evidence) is None:
        columns = evidence_columns(len(sites), np.empty(0, dtype=int), None, screened.causes)
        columns[EVIDENCE][is_drawn(sites)] = EvidenceKind.ISOSEISMAL.value
        compared = np.flatnonzero(is_used_site(sites))
    else:
        columns = evidence_columns(len(sites), model.observations.rows, evidence.bounds, screened.causes)
        predicted[model.observations.rows] = model.scale.clip(model.withheld())
        compared = np.flatnonzero((columns[GROSS_ERROR] != "") & (columns[EVIDENCE] == "") & is_used_site(sites))
    columns[EVIDENCE][recordings_of(screened.sites).index] = EvidenceKind.RECORDING.value
    if len(compared):
        predicted[compared] = model.predict(sites.lon.iloc[compared], sites.lat.iloc[compared]).intensity
    return with_residuals(sites, model, predicted).assign(**columns)


def add_scenario_residuals(sites: gpd.GeoDataFrame, model: Scenario) -> gpd.GeoDataFrame:
    """The sites with a scenario's prediction, where they lie within its range."""
    predicted = np.where(model.holds_at(sites.lon, sites.lat), model.predict(sites.lon, sites.lat).intensity, np.nan)
    return with_residuals(sites, model, predicted)
