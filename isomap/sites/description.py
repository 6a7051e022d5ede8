"""What was understood of the sites, as plain values."""

from typing import Any

import pandas as pd

from isomap.geo.plane import LocalPlane, wrap_longitude
from isomap.sites.columns import AT_LEAST, AT_MOST, DRAWN, RECORDED
from isomap.sites.status import Status
from isomap.sites.used import recordings_of, scale_of


def describe(sites: pd.DataFrame) -> dict[str, Any]:
    scale, used = scale_of(sites), sites[sites.status == Status.USED]
    recordings = recordings_of(sites)
    files = sites.attrs["inputs"]
    degrees = pd.Series(scale.degree_of(used.intensity)).value_counts().sort_index()
    facts = {
        **{name: files[0].get(name) for name in ("format", "encoding", "columns", "scale")},
        "rows": len(sites),
        "used": len(used),
        "set_aside": sites.status[sites.status != Status.USED].value_counts().to_dict(),
        "bounds": int(sites.filter([AT_LEAST, AT_MOST]).notna().any(axis=1).sum()),
        "recordings": {measure: count for measure, count in recordings[list(RECORDED)].count().items() if count},
        "drawn": int(used[DRAWN].sum()) if DRAWN in used else 0,
        "extent": None,
        "intensity": None,
        "degrees": {scale.numeral(degree): count for degree, count in degrees.items()},
        "files": files,
    }
    if len(placed := used if len(used) else recordings):
        lon = wrap_longitude(placed.lon, LocalPlane.around(placed.lon, placed.lat).lon)
        west, east = wrap_longitude([lon.min(), lon.max()])
        facts["extent"] = _rounded(west=west, south=placed.lat.min(), east=east, north=placed.lat.max())
    if len(used):
        facts["intensity"] = _rounded(min=used.intensity.min(), mean=used.intensity.mean(), max=used.intensity.max())
    return facts


def _rounded(**values: float) -> dict[str, float]:
    return {name: round(float(value), 5) for name, value in values.items()}
