"""Sort the files of a job into sites and source, so that a ShakeMap event folder, or all in it, can be given."""

import re
from collections.abc import Sequence
from pathlib import Path

from isomap.errors import InputError, collect_warnings, warn
from isomap.ingest.event_folder import event_files, is_station_list
from isomap.ingest.formats import read_table
from isomap.ingest.options import ReadOptions
from isomap.ingest.site_table.names import site_header_score
from isomap.ingest.sources.files import is_source_file

_LARGEST_PROBED_BYTES = 100_000
_LARGEST_EMPTY_TABLE_BYTES = 20_000
_EMPTY_LIST = re.compile(rb'<stationlist[^<>]*(/>|>\s*</stationlist>)|"features"\s*:\s*\[\s*\]')
_SURELY_MEANT = (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".geojson", ".gpkg", ".shp", ".fgb", ".gml", ".tab", ".gdb")


def sort_files(names: Sequence[str]) -> tuple[list[str], list[str]]:
    """The site files, and the source files."""
    files = event_files(names)
    sources = [name for name in files if is_source_file(Path(name))]
    sites = [name for name in files if name not in sources]
    homes = {Path(name).parent for name in sites if is_station_list(Path(name))}
    doubtful = [name for name in sites if name not in names or Path(name).parent in homes]
    strays = [name for name in doubtful if len(sites) > 1 and _is_stray(Path(name))]
    kept = [name for name in sites if name not in strays] or sites
    homes |= {Path(name).parent for name in sources if Path(name).name.lower() == "event.xml"}
    unfilled = [name for name in kept if Path(name).parent in homes and _is_header_alone(Path(name))]
    if sources or len(unfilled) < len(kept):
        for name in unfilled:
            warn(f"{name} was passed over: it has no rows of data.")
        kept = [name for name in kept if name not in unfilled]
    return [name for name in kept if not (sources and _is_empty_list(Path(name)))], sources


def _is_header_alone(path: Path) -> bool:
    """A table that awaits its first report. Whatever else is wrong with it, reading it will say."""
    try:
        if is_station_list(path) or path.stat().st_size > _LARGEST_EMPTY_TABLE_BYTES:
            return False
        with collect_warnings():
            table = read_table(path, ReadOptions(), site_header_score(ReadOptions()))
    except (OSError, InputError):
        return False
    # In a file of several sheets or layers, the user may mean another.
    return not len(table.cells) and not {"sheet", "layer"} & set(table.details)


def _is_empty_list(path: Path) -> bool:
    """As ShakeMap leaves one, where nothing has been observed."""
    return is_station_list(path) and _is_stray(path)


def _is_stray(path: Path) -> bool:
    """Whether a file of an event folder holds no sites: notes, or one of the lists that ShakeMap leaves empty."""
    try:
        if path.suffix.lower() in _SURELY_MEANT or path.stat().st_size > _LARGEST_PROBED_BYTES:
            return False
        if is_station_list(path):
            return bool(_EMPTY_LIST.search(path.read_bytes()))
        with collect_warnings():
            read_table(path, ReadOptions(), site_header_score(ReadOptions()))
    except OSError:
        return False
    except InputError as error:
        warn(f"{path} was passed over: {error}")
        return True
    return False
