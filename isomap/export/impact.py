"""People at each degree and the user's assets, as CSV and as tables of the report."""

from pathlib import Path

import geopandas as gpd
import pandas as pd

from isomap.export.content import MapContent, ReportTable, rounded
from isomap.export.tables import to_csv
from isomap.export.writing import write_bytes
from isomap.impact.exposure import PERCENTILES

_MOST_ASSETS_LISTED = 20
_OWN_COLUMNS_LISTED = 3
_SHAKING_LISTED = {
    "intensity": "Intensity",
    "intensity_max": "Highest",
    "intensity_std": "Deviation",
    "pga": "PGA, g",
    "pgv": "PGV, cm/s",
}


def write_impact(result: MapContent, folder: Path) -> None:
    if result.exposure is not None:
        write_bytes(folder / "exposure.csv", to_csv(result.exposure).encode())
    if "assets" in result.features:
        write_bytes(folder / "assets.csv", to_csv(result.features["assets"]).encode("utf-8-sig"))


def exposure_table(exposure: pd.DataFrame) -> ReportTable:
    """The degrees at which anyone was counted, and the next one up, which the range may reach."""
    counted = exposure.degree[exposure.population > 0]
    rows = exposure[exposure.degree.between(counted.min(), counted.max() + 1)][::-1]
    has_range = bool(exposure.population_high.notna().any())
    shown = pd.DataFrame({"degree": rows.degree})
    for name, heading, is_cut in (
        ("population", "People", rows.truncated),
        ("cumulative_population", "With higher degrees", rows.truncated.cummax()),
    ):
        shown[heading] = [f"{'≥ ' * cut}{count:,}" for cut, count in zip(is_cut, rows[name], strict=True)]
        if has_range:
            ends = zip(rows[f"{name}_low"], rows[f"{name}_high"], strict=True)
            shown[f"{heading}: range"] = [f"{low:,} to {high:,}" for low, high in ends]
    of_range = (
        "With higher degrees, the range spans percentiles {} to {}, whatever share of the field's error is common to "
        "the whole map; that of one degree follows from it. Errors of the raster are left out.".format(*PERCENTILES)
        if has_range
        else "This model has no measure of its error, so there is no range."
    )
    notes = [f"Counted from {exposure.attrs['raster']}.", of_range, "≥ marks a count that is cut short."]
    if rows.empty:
        notes = [f"{exposure.attrs['raster']} has nobody on the map."]
    return ReportTable("People exposed", shown, " ".join(notes + exposure.attrs["notes"]))


def assets_table(assets: gpd.GeoDataFrame) -> ReportTable:
    """The most shaken, by the first of the user's columns."""
    order = "intensity_max" if "intensity_max" in assets else "intensity"
    mapped = assets[assets.intensity.notna()].reset_index(drop=True)
    rows = mapped.nlargest(_MOST_ASSETS_LISTED, order)
    own = rows.columns[: min(rows.columns.get_loc("degree"), _OWN_COLUMNS_LISTED)]
    shown = pd.DataFrame({"degree": rows.degree, **{name: rows[name].astype("string").fillna("") for name in own}})
    for name, heading in _SHAKING_LISTED.items():
        if name in rows:
            as_text = "{:.1f}".format if name.startswith("intensity") else rounded
            shown[heading] = rows[name].map(as_text, na_action="ignore").fillna("")
    note = f"{len(mapped):,} of {len(assets):,} assets lie on the map; assets.csv has them all."
    of_extent = " A line or a polygon has the mean over its mapped part." if order == "intensity_max" else ""
    return ReportTable("The most shaken assets", shown, note + of_extent)
