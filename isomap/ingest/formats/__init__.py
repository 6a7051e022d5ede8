"""Tell a file's format from its content, and hand it to the module that reads it."""

import io
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from isomap.errors import InputError, choose
from isomap.ingest.cells import words
from isomap.ingest.decoding import decode
from isomap.ingest.formats.archives import from_archive_text, is_archive_text, read_cfti, read_macroseismic_quakeml
from isomap.ingest.formats.delimited import read_delimited
from isomap.ingest.formats.flatfiles import with_esm_peaks
from isomap.ingest.formats.geojson import read_json
from isomap.ingest.formats.kml import read_placemarks
from isomap.ingest.formats.spreadsheet import read_xls, read_xlsx
from isomap.ingest.formats.station_xml import read_stations
from isomap.ingest.formats.vector import gis_format, read_vector
from isomap.ingest.formats.xml_records import read_records
from isomap.ingest.formats.xml_tree import parse_xml
from isomap.ingest.limits import LIMITS, enforce
from isomap.ingest.options import ReadOptions
from isomap.ingest.table import SHAKEMAP_VALUE, HeaderScore, Table

_ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
# Also what only looks like JSON, so that it is refused as such: under comments, assigned in a script, or badly quoted.
_JSON_START = re.compile(
    r"""(?:[\s\x1e]|(?://|\#).*|/\*(?s:.*?)\*/)*+ (?:(?:var|let|const)\s+\w+\s*=\s*|[\w.]+\()?
    (?:\{\s*(?:["'}\#]|/[/*]|\w+\s*:) | \[\s*(?:[\[{\]]|/[/*]))""",
    re.VERBOSE,
)
_WEB_PAGE = re.compile(r"\s*<(!doctype\s+)?html", re.IGNORECASE)
_ESSENTIAL_COLUMNS = 3
_XML_START = re.compile(r"\s*<[?!A-Za-z]")
_DECLARATION_OR_SCHEMA = re.compile(r"""<\?xml[^>]*>|\s[\w:]*schemaLocation\s*=\s*("[^"]*"|'[^']*')""")
# What to look for in an archive, in order: a Shapefile often travels with a text file of notes.
_ARCHIVED = (".shp .gpkg .fgb .tab .gdb", ".kml .geojson .gml .xlsx .xls", ".csv .tsv .json", ".xml .txt .dat")


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError("it is a folder. Name the files in it." if path.is_dir() else "there is no such file.")
        enforce("bytes", path.stat().st_size)
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}.") from None
    if not data.strip():
        raise InputError("the file is empty.")
    return data


def read_table(path: Path, options: ReadOptions, score: HeaderScore) -> Table:
    """`score` counts the names in a header that the caller knows; it picks the header, sheet or layer."""

    def archive_aware_score(header: Sequence[str]) -> int:
        return max(score(header), _ESSENTIAL_COLUMNS * is_archive_text(header))

    table = _read_any(path, options, archive_aware_score, archived=False)
    return from_archive_text(table, options) if is_archive_text(table.cells.columns) else with_esm_peaks(table)


def text_in(data: bytes) -> str | None:
    """None for a format that is not text."""
    if gis_format(data) or data.startswith((_OLD_EXCEL, _ZIP)):
        return None
    return decode(_gunzipped(data) if data.startswith(_GZIP) else data)[0]


def _read_any(path: Path, options: ReadOptions, score: HeaderScore, archived: bool) -> Table:
    table = _read_by_content(path, options, score, archived)
    # Only its name tells ShakeMap's layer of intensity from those of the motions.
    name = table.details.get("layer", path.stem)
    if SHAKEMAP_VALUE in table.cells and {"mi", "mmi", "intensity"}.intersection(words(name)):
        return replace(table, intensity_column=SHAKEMAP_VALUE)
    return table


def _read_by_content(path: Path, options: ReadOptions, score: HeaderScore, archived: bool) -> Table:
    if path.suffix.lower() == ".gdb" and path.is_dir():
        return read_vector(path, "file geodatabase", options.layer, None, score)
    data = read_bytes(path)
    if format_name := gis_format(data):
        return read_vector(path, format_name, options.layer, options.encoding, score)
    if data.startswith(_OLD_EXCEL):
        return read_xls(data, options.layer, score)
    if data.startswith(_ZIP):
        return _read_zip(path, data, options, score, archived)
    text, encoding = decode(_gunzipped(data) if data.startswith(_GZIP) else data, options.encoding)
    table = _read_text(text, options, score)
    return replace(table, details={"encoding": encoding, **table.details})


def is_json(text: str) -> bool:
    return bool(_JSON_START.match(text))


def is_xml(text: str) -> bool:
    return bool(_XML_START.match(text))


def _read_text(text: str, options: ReadOptions, score: HeaderScore) -> Table:
    if is_json(text):
        return read_json(text)
    if not is_xml(text):
        return read_delimited(text, options.delimiter, score)
    if _WEB_PAGE.match(text):
        raise InputError("it is a web page. Download the data file that it shows or links to.")
    root = parse_xml(text)
    if root.tag == "kml":
        return read_placemarks(root, score)
    if root.tag == "featurecollection":
        # Alone in a folder, with no schema beside it or named in it for GDAL to follow.
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder) / "sites.gml"
            copy.write_text(_DECLARATION_OR_SCHEMA.sub("", text).lstrip(), "utf-8")
            return read_vector(copy, "GML", None, None, score)
    if root.tag == "quakeml":
        return read_macroseismic_quakeml(root, options)
    if root.tag == "quake":
        return read_cfti(root, options)
    if any(root.find("station")):
        return read_stations(root)
    if root.tag in ("earthquake", "nrml"):
        raise InputError("it describes an earthquake and holds no sites. Give it with --source, beside a site file.")
    if root.tag == "shakemap_grid":
        raise InputError("it is ShakeMap's computed grid, not observations. Give the event's station list.")
    if any(root.find("stationlist", "cdidata")) and not any(root.find("location")):
        raise InputError("it has no rows of data.")
    if table := read_records(root, score):
        return table
    raise InputError(
        f"no element of its XML (<{root.tag}>) has fields that isomap knows as a site's. "
        "Name them with --lon-column, --lat-column and --intensity-column, or save the sites as CSV."
    )


def _gunzipped(data: bytes) -> bytes:
    inflater = zlib.decompressobj(wbits=31)
    try:
        inflated = inflater.decompress(data, LIMITS["bytes"] + 1)
    except zlib.error:
        inflated = b""
    enforce("bytes", len(inflated))
    if not inflater.eof or inflater.unused_data:
        raise InputError("the archive is damaged or in several parts. Unpack it first.")
    return inflated


def _read_zip(path: Path, data: bytes, options: ReadOptions, score: HeaderScore, archived: bool) -> Table:
    with _open_zip(data) as archive:
        names = archive.namelist()
    if "xl/workbook.xml" in names:
        return read_xlsx(data, options.layer, score)
    if "content.xml" in names and "mimetype" in names:
        return read_vector(path, "OpenDocument", options.layer, None, score)
    if archived:
        raise InputError("it is an archive inside an archive. Unpack it first.")
    with tempfile.TemporaryDirectory() as folder:
        with _open_zip(data) as archive:
            archive.extractall(folder)
        members = _data_files(Path(folder))
        if len(members) > 1:
            if options.layer is None:
                raise InputError(f"it holds several files: {', '.join(members)}. Choose one with --layer.")
            member, options = choose("layer", options.layer, members), replace(options, layer=None)
        else:
            (member,) = members.values()
        table = _read_any(member, options, score, archived=True)
    return replace(table, format=f"zipped {table.format}")


@contextmanager
def _open_zip(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            enforce("zipped files", len(archive.infolist()))
            enforce("unzipped bytes", sum(member.file_size for member in archive.infolist()))
            yield archive
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"the archive cannot be unpacked ({error.strerror or error}). Unpack it first.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(f"the archive is damaged or has a password ({error}). Unpack it first.") from None


def _data_files(folder: Path) -> dict[str, Path]:
    files = sorted(path for path in folder.rglob("*") if not path.name.startswith("."))
    # The doc.kml of a KMZ often does no more than link to the layers beside it.
    files = [path for path in files if not (path.name == "doc.kml" and b"Placemark" not in read_bytes(path))]
    for suffixes in _ARCHIVED:
        if found := [path for path in files if path.suffix.lower() in suffixes.split()]:
            distinct_stems = len({path.stem for path in found}) == len(found)
            return {path.stem if distinct_stems else str(path.relative_to(folder)): path for path in found}
    raise InputError("the archive holds no file that isomap can read.")
