"""run.json: what made a folder, and what is in it."""

import json
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from isomap.pipeline.checksums import file_checksum
from isomap.pipeline.settings import JobSettings
from isomap.version import __version__

if TYPE_CHECKING:
    from isomap.export.result import MapResult

FORMAT_VERSION = 1
RECORD = "run.json"
_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "geopandas", "shapely", "pyproj", "rasterio", "xarray", "pykrige")


def write_record(
    folder: Path,
    settings: JobSettings,
    result: "MapResult",
    inputs: dict[str, str | None],
    stamp: dict[str, str] | None,
) -> dict[str, Any]:
    """`stamp` is what a pipeline compares to know that the folder is up to date."""
    record = {
        "format_version": FORMAT_VERSION,
        "kind": settings.kind,
        "command": result.command,
        "inputs": [{"path": path, "sha256": checksum} for path, checksum in inputs.items()],
        "settings": settings.model_dump(mode="json"),
        "versions": {"isomap": __version__} | {name: version(name) for name in _LIBRARIES},
        "method": result.model.name,
        "parameters": result.model.parameters,
        "relation": result.conversion.relation.name,
        "grid": {
            "bounds": result.grid.bounds,
            "shape": result.grid.shape,
            **{name: result.field.attrs[name] for name in ("resolution_km", "crs")},
        },
        "sites": _sites(result),
        "comparison": result.comparison,
        "summary": _summary(result),
        "warnings": result.warnings,
        "stamp": stamp,
        "outputs": {path.name: file_checksum(path) for path in sorted(folder.iterdir())},
    }
    (folder / RECORD).write_text(json.dumps(record, indent=1, allow_nan=False) + "\n")
    return record


def read_record(folder: Path) -> dict[str, Any] | None:
    """None where the folder has no sound run.json of isomap's."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        sound = "isomap" in record["versions"] and isinstance(record["outputs"], dict)
        return dict(record) if sound and record["summary"].keys() >= {"degree", "areas_km2"} else None
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


def _sites(result: "MapResult") -> dict[str, Any] | None:
    if result.sites is None:
        return None
    statuses = {status: int(count) for status, count in result.sites.status.value_counts().items()}
    counts = {"rows": len(result.sites), "used": statuses.pop("used"), "set_aside": statuses}
    return counts | {"outliers": int(result.sites.outlier.sum()), "files": result.sites.attrs.get("inputs", [])}


def _summary(result: "MapResult") -> dict[str, Any]:
    """The event's line in a catalogue. The maximum is the highest observed, or else the field's."""
    model = result.model
    used = None if result.sites is None else result.sites.intensity[result.sites.degree.notna()]
    of_field = float(result.field["intensity"].max())
    maximum = float(used.max()) if model.is_observed and used is not None else of_field
    degree = int(model.scale.degree_of(maximum))
    lon, lat = model.centre
    return {
        "lon": round((lon + 180) % 360 - 180, 5),
        "lat": round(lat, 5),
        "scale": model.scale.name,
        "max_intensity": round(maximum, 2),
        "max_of_field": round(of_field, 2),
        "degree": degree,
        "label": model.scale.numeral(degree),
        "sites_used": None if used is None else len(used),
        "areas_km2": dict(zip(map(str, result.zones.intensity), result.zones.area_km2.tolist(), strict=True)),
    }
