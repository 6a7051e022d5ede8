"""The USGS's catalogue, ComCat: its origins, ShakeMap's input, and Did You Feel It?"""

import base64
import json
import math
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import timedelta
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from isomap.agencies.agency import Agency, Contents, Event, File
from isomap.agencies.search import Listed, Search, ago, all_pages
from isomap.agencies.service import Absent, Deleted
from isomap.agencies.station_lists import Kind, features_in, kind_of, responses_in, stations_in, without_dyfi
from isomap.dates import date_of_milliseconds
from isomap.errors import InputError, collect_warnings, warn

_QUERY = "/fdsnws/event/1/query"
_PAGE = 2000
_USUAL_PERIOD = timedelta(days=30)
_EARLIEST = "1000-01-01T00:00:00"
# By their names in the folder, and with the best first: how a product lists each kind of file.
_STATION_LISTS = {f"stationlist.{kind}": rf"download/stationlist\.{kind}" for kind in ("json", "xml")}
_RUPTURES = {"rupture.json": r"download/rupture\.json", "shakemap_fault.txt": r"download/[^/]*_fault\.txt"}
_CELLS = {f"dyfi_{kind}.geojson": rf"dyfi_{kind}\.geojson" for kind in ("geo_1km", "geo_10km", "geo", "zip")}

Product = Mapping[str, Any]
Files = dict[str, File]
Parse = Callable[[bytes], object]


class Usgs(Agency):
    name = "usgs"
    home = "https://earthquake.usgs.gov"
    dates_its_revisions = True

    def completed(self, search: Search) -> Search:
        return search._replace(start=search.start or (_EARLIEST if search.end else ago(_USUAL_PERIOD)))

    def search(self, search: Search) -> list[Listed]:
        def parse(body: bytes) -> tuple[list[Listed], int]:
            page = json.loads(body)
            size = int(page.get("metadata", {}).get("limit") or _PAGE)
            return [_listed(feature) for feature in page["features"]], min(size, _PAGE)

        def page_at(offset: int) -> tuple[list[Listed], int]:
            paging = {"limit": _PAGE, "offset": offset, "orderby": "time-asc", "eventtype": "earthquake"}
            return self.service.get(self.service.url(_QUERY, {"format": "geojson", **search.query, **paging}), parse)

        return all_pages(page_at)

    def event(self, identifier: str) -> Event:
        def parse(body: bytes) -> Event:
            feature = json.loads(body)
            if feature["properties"].get("status") == "deleted":
                raise Deleted("it lists the event as deleted")
            shakemap, dyfi = (_preferred(feature, kind) for kind in ("shakemap", "dyfi"))
            download = partial(self._download, shakemap, dyfi)
            references = ["The ANSS Comprehensive Earthquake Catalog, and the networks that contribute to it"]
            return Event(_listed(feature), url, _origin(feature), "U.S. Geological Survey (USGS)", references, download)

        query = {"format": "geojson", "eventid": identifier, "includedeleted": "false", "includesuperseded": "false"}
        url = self.service.url(_QUERY, query)
        return self.service.get(url, parse)

    def _download(self, shakemap: Product, dyfi: Product, kept: Mapping[str, File]) -> Contents:
        missing = []

        def optional(kinds: Mapping[str, str], download: Callable[[], Files]) -> Files:
            """The rest makes a good map without it."""
            try:
                return download()
            except Absent as error:
                missing.append(error)
                earlier = _among(kept, kinds)
                warn(f"{error}. {'The earlier one is kept' if earlier else 'The folder lacks it'}, until a later run.")
                return earlier

        lists = self._best(shakemap, _STATION_LISTS, kept, stations_in)
        lacks_its_dyfi = any(file.stored.note for file in lists.values())
        list_is_newer = bool(dyfi and shakemap) and shakemap["updateTime"] >= dyfi["updateTime"]
        list_will_do = list_is_newer and (lacks_its_dyfi or _responses_listed(lists) > 0)
        cells = {} if list_will_do else optional(_CELLS, partial(self._cells, dyfi, kept))
        earlier_cells = _among(kept, _CELLS)
        # Where the reply has no cells, the folder's own stay, and the list must go on without the same reports.
        cells_still_serve = _is_most(_responses(cells or earlier_cells), _responses(earlier_cells))
        if lacks_its_dyfi and (list_will_do or not cells_still_serve):
            lists = self._best(shakemap, _STATION_LISTS, {}, stations_in)
        if _is_most(_responses(cells), _responses_listed(lists)):
            lists = {name: without_dyfi(file) for name, file in lists.items()}
        else:
            cells = {}
        ruptures = optional(_RUPTURES, partial(self._best, shakemap, _RUPTURES, kept, _require_whole))
        usable = {name: file for name, file in ruptures.items() if file == kept.get(name) or _is_readable(name, file)}
        return Contents(lists | cells | usable, is_whole=not missing)

    def _cells(self, dyfi: Product, kept: Mapping[str, File]) -> Files:
        """The finest that hold most of the responses. Those with no address are only in the coarser files."""
        # The choice depends on them all, so it stands for as long as none has changed.
        listing = " | ".join(_listing(entry) for _, entry in _entries(dyfi, _CELLS))
        if earlier := {name: file for name, file in _among(kept, _CELLS).items() if file.stored.listing == listing}:
            return earlier
        total = str((dyfi.get("properties") or {}).get("num-responses"))
        candidates = []
        for name, file in self._available(dyfi, _CELLS, kept, features_in):
            candidates.append({name: file._replace(stored=file.stored._replace(listing=listing))})
            if total.isdecimal() and _is_most(_responses(candidates[-1]), int(total)):
                break
        fullest = max(map(_responses, candidates), default=0)
        return next((each for each in candidates if _is_most(_responses(each), fullest)), {})

    def _best(self, product: Product, kinds: Mapping[str, str], kept: Mapping[str, File], parse: Parse) -> Files:
        """The first of these files that the product lists and the service has; none if it lists none."""
        return dict(islice(self._available(product, kinds, kept, parse), 1))

    def _available(
        self, product: Product, kinds: Mapping[str, str], kept: Mapping[str, File], parse: Parse
    ) -> Iterator[tuple[str, File]]:
        """Each is downloaded only when it is asked for. It is an error if the service has none of those listed."""
        entries, absences = _entries(product, kinds), []
        for name, entry in entries:
            try:
                yield name, self._file(entry, kept.get(name), parse)
            except Absent as error:
                absences.append(error)
        if entries and len(absences) == len(entries):
            raise absences[0]

    def _file(self, entry: Mapping[str, Any], kept: File | None, parse: Parse) -> File:
        url, stated, listing = self.service.own(entry["url"]), _stated_checksum(entry), _listing(entry)
        if kept and (listing == kept.stored.listing or stated == (kept.stored.original_sha256 or kept.stored.sha256)):
            return kept

        def checked(body: bytes) -> File:
            parse(body)
            return File.from_service(body, url, listing)

        file = self.service.get(url, checked)
        if stated and stated != file.stored.sha256:
            warn(f"{url} is whole, but does not have the checksum that the service lists for it.")
        return file


def _entries(product: Product, kinds: Mapping[str, str]) -> list[tuple[str, Mapping[str, Any]]]:
    """Those files that the product lists, by their names in the folder."""
    contents = product.get("contents", {})
    return [
        (name, contents[path]) for name, pattern in kinds.items() for path in contents if re.fullmatch(pattern, path)
    ]


def _listing(entry: Mapping[str, Any]) -> str:
    return " ".join(str(entry.get(key)) for key in ("url", "lastModified", "length", "sha256"))


def _among(files: Mapping[str, File], kinds: Mapping[str, str]) -> Files:
    return {name: file for name, file in files.items() if name in kinds}


def _responses(cells: Files) -> int:
    return sum(responses_in(features_in(file.content)) for file in cells.values())


def _responses_listed(lists: Files) -> int:
    return responses_in(
        row for file in lists.values() for row in stations_in(file.content) if kind_of(row) == Kind.DYFI
    )


def _is_most(part: int, whole: int) -> bool:
    return 2 * part > whole


def _listed(feature: Mapping[str, Any]) -> Listed:
    identifier, properties = str(feature["id"]), feature["properties"]
    ids = sorted({identifier, *filter(None, (properties.get("ids") or "").split(","))})
    return Listed(identifier, ids, properties.get("updated") and str(properties["updated"]))


def _preferred(feature: Mapping[str, Any], kind: str) -> Product:
    """The service lists it first. Empty if there is none."""
    for product in (feature["properties"].get("products") or {}).get(kind, []):
        if str(product.get("status")).upper() != "DELETE":
            contents = {
                path: dict(entry, url=str(entry.get("url"))) for path, entry in (product.get("contents") or {}).items()
            }
            return {**product, "updateTime": int(product["updateTime"]), "contents": contents}
    return {}


def _origin(feature: Mapping[str, Any]) -> dict[str, Any]:
    properties = feature["properties"]
    lon, lat, depth, magnitude = (
        None if value is None else float(value)
        for value in (*feature["geometry"]["coordinates"], properties.get("mag"))
    )
    if (
        lon is None
        or lat is None
        or not (abs(lon) <= 360 and abs(lat) <= 90 and math.isfinite((depth or 0) + (magnitude or 0)))
    ):
        raise ValueError("the origin is impossible")
    return {
        "netid": properties.get("net"),
        "lon": lon,
        "lat": lat,
        "depth": depth,
        "mag": magnitude,
        "time": date_of_milliseconds(properties["time"]).iso,
        "locstring": properties.get("place"),
        "mech": _mechanism(_preferred(feature, "moment-tensor") or _preferred(feature, "focal-mechanism")),
    }


def _mechanism(product: Product) -> str | None:
    """ShakeMap's class, where both nodal planes have the same: within 30 degrees of horizontal is strike-slip."""
    with suppress(LookupError, TypeError, ValueError):
        sines = [math.sin(math.radians(float(product["properties"][f"nodal-plane-{n}-rake"]))) for n in (1, 2)]
        (only,) = {"RS" if sine > 0.5 else "NM" if sine < -0.5 else "SS" for sine in sines}
        return only
    return None


def _stated_checksum(entry: Mapping[str, Any]) -> str | None:
    with suppress(LookupError, TypeError, ValueError):
        return base64.b64decode(entry["sha256"]).hex()
    return None


def _require_whole(rupture: bytes) -> None:
    if rupture.lstrip().startswith(b"{") or not rupture.strip():
        json.loads(rupture)


def _is_readable(name: str, rupture: File) -> bool:
    """A fault that `map` would refuse must not cost the whole map."""
    from isomap.ingest.sources.files import read_statement

    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, name)).write_bytes(rupture.content)
        try:
            with collect_warnings():
                read_statement(path, None)
        except InputError as error:
            warn(f"{rupture.stored.url} is left out, so the source is a point: {error}")
            return False
    return True
