"""run.json: what made a folder, and what is in it."""

import json
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from isomap.export.writing import write_bytes
from isomap.job.output.provenance import Provenance, file_checksum
from isomap.job.output.relative_paths import relative_path, with_relative_paths
from isomap.version import __version__

FORMAT_VERSION = 1
RECORD = "run.json"
_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "geopandas", "shapely", "pyproj", "rasterio", "xarray", "pykrige")


def write_record(folder: Path, provenance: Provenance, results: dict[str, Any]) -> dict[str, Any]:
    settings, home = provenance.settings, provenance.home
    if home:
        # Before the command is made, which quotes them.
        settings = settings.with_paths(partial(relative_path, home=home))
    record = {
        "format_version": FORMAT_VERSION,
        "kind": settings.kind,
        "command": settings.command(),
        "inputs": [{"path": path, "sha256": checksum} for path, checksum in provenance.checksums.items()],
        "settings": settings.model_dump(mode="json"),
        "versions": dict(_versions()),
        **results,
        "credits": provenance.credits,
        "warnings": list(provenance.warnings),
        "stamp": provenance.stamp,
        "outputs": {path.name: file_checksum(path) for path in sorted(folder.iterdir())},
    }
    if home:
        record = with_relative_paths(record, home, {Path(path).parent for path in provenance.checksums})
    write_bytes(folder / RECORD, json.dumps(record, indent=1, allow_nan=False).encode() + b"\n")
    return record


@cache
def _versions() -> dict[str, str]:
    return {"isomap": __version__} | {name: version(name) for name in _LIBRARIES}


def read_record(folder: Path) -> dict[str, Any] | None:
    """None where the folder has no sound run.json of isomap's. One of a newer format is returned as it is."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        if "isomap" not in record["versions"]:
            return None
        if is_newer(record):
            return {"outputs": {}, **record}
        has_result = record.keys() & {"location", "history"} or record["summary"].keys() >= {"degree", "areas_km2"}
        return dict(record) if has_result and isinstance(record["outputs"], dict) else None
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


def is_newer(record: dict[str, Any]) -> bool:
    written_by = record.get("format_version")
    return isinstance(written_by, int) and written_by > FORMAT_VERSION
