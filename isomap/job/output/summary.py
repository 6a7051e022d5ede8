"""A result as plain values, for run.json and a pipeline's catalogue."""

from typing import Any

import numpy as np

from isomap.export.content import MapContent
from isomap.job.impact import describe_exposure
from isomap.relations.setting import region_in_words, setting_shares, shares_in_words
from isomap.sites.columns import EVIDENCE, GROSS_ERROR, REPORTS


def describe(result: MapContent) -> dict[str, Any]:
    return {
        "method": result.model.name,
        "parameters": result.model.parameters,
        "tectonics": _tectonics(result),
        "relation": result.conversion.relation.name,
        "ground_motion": result.model.motion.parameters,
        "grid": describe_grid(result),
        "sites": _sites(result),
        "summary": _summary(result),
        "exposure": describe_exposure(result.exposure),
    }


def _tectonics(result: MapContent) -> dict[str, Any]:
    """The region and the models, in plain words and as weights."""
    model, source = result.model, result.model.placed_source
    return {
        "region": region_in_words(source),
        "setting": shares_in_words(setting_shares(source)),
        "intensity_model": model.parameters.get("equation", model.name),
        "motion_model": result.motions.credit,
        "is_given": source.setting is not None,
        **model.tectonics._asdict(),
    }


def describe_grid(result: MapContent) -> dict[str, Any]:
    stated = {name: result.field.attrs[name] for name in ("resolution_km", "crs")}
    return {"bounds": result.grid.bounds, "shape": result.grid.shape, **stated}


def _sites(result: MapContent) -> dict[str, Any] | None:
    if result.sites is None:
        return None
    statuses = {status: int(count) for status, count in result.sites.status.value_counts().items()}
    counts: dict[str, Any] = {"rows": len(result.sites), "used": statuses.pop("used", 0), "set_aside": statuses}
    if EVIDENCE in result.sites:
        gave = result.sites[EVIDENCE].value_counts().drop("", errors="ignore")
        counts |= {
            "evidence": {kind: int(count) for kind, count in gave.items()},
            "slips": int((result.sites[GROSS_ERROR] != "").sum()),
        }
    if REPORTS in result.sites:
        counts["reports"] = int(result.sites[REPORTS].sum())
    return counts | {"outliers": int(result.sites.outlier.sum()), "files": result.sites.attrs.get("inputs", [])}


def _summary(result: MapContent) -> dict[str, Any]:
    """The event's line in a catalogue. It describes the field; `max_observed` is that of the sound sites."""
    model, sites = result.model, result.sites
    used = None if sites is None else sites.degree.notna()
    sound = [] if sites is None else sites.intensity[used & (sites.get(GROSS_ERROR, "") == "")]
    maximum = float(result.field["intensity"].max())
    degree = int(model.scale.degree_of(maximum))
    supported = maximum if not model.is_predicted and not result.unobserved_degrees else model.highest_observed
    lon, lat = model.epicentre
    return {
        "lon": round((lon + 180) % 360 - 180, 5),
        "lat": round(lat, 5),
        "source_name": model.origin and model.origin.name,
        "time": model.origin and model.origin.time,
        "magnitude": model.origin and model.origin.magnitude,
        "scale": model.scale.name,
        "max_intensity": round(maximum, 2),
        "max_of_field": round(maximum, 2),
        "max_observed": round(float(np.max(sound)), 2) if len(sound) else None,
        "max_supported": None if supported is None else round(supported, 2),
        "extrapolated_degrees": ", ".join(each.label for each in result.unobserved_degrees),
        "predicted": model.is_predicted,
        "remarks": "; ".join(model.remarks),
        "degree": degree,
        "label": model.scale.numeral(degree),
        "sites_used": None if used is None else int(used.sum()),
        "areas_km2": dict(zip(map(str, result.zones.intensity), result.zones.area_km2.tolist(), strict=True)),
    }
