"""The files of a ShakeMap event folder, version 3 or 4, that are input. It goes by names, and imports nothing heavy."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path

_STATION_LIST = re.compile(r"(.*_dat|stationlist)\.(xml|json)")
_INPUT_FOLDERS = ("current", "input")
_PRODUCT_FOLDERS = ("products", "download", "output")
_EARLIER_RUN = re.compile(r"backup\d+|pdl")
# What stands in for the input, where only ShakeMap's products were kept.
_PRODUCTS_THAT_SERVE = re.compile(r"stationlist\.(xml|json)|(rupture|info)\.json|.*_fault\.txt|(event|grid)\.xml")
_NEVER_INPUT = re.compile(
    r"""
    \..* | .*~ | readme.* | licen[cs]e.* | .*\.conf(\..*)?
    | .*\.(ini|log|hdf5?|h5|db|npz|grd|nc|flt|hdr|tiff?|png|pngw|jpe?g|gif|svg|pdf|e?ps|html?|md|covjson|xsd|dtd)
    | .*\.(shx|dbf|prj|cpg|qml|qix)
    | .*_dat\.(xml|json)\.(?!gz$|zip$).+
    | (attenuation_curves|strec_results|properties|fetch)\.json
    | (uncertainty|rock_grid|contents|info|metadata|product|\w+_estimates|\w+_sd)\.xml(\.zip|\.gz)?
    | grid\.(xyz|xyz\.zip|xml\.zip|xml\.gz) | (shape|raster|hazus)\.zip
    | (shakemap|epicenter|overlay|fault)\.km[lz]
    | (flagged_stations|metadata|tvguide)\.txt
    """,
    re.VERBOSE,
)
# Files that say again what another one says, if that other is there.
_REPEATS = {
    r"(dyfi|cdi)_(geo|zip).*": r"dyfi_dat\.(xml|json)",
    r"stations\.km[lz]|stationlist\.(txt|csv)": _STATION_LIST.pattern,
    r"cont_\w+\.\w+|(contours?|polygons(_\w+)?)\.km[lz]": rf"{_STATION_LIST.pattern}|grid\.xml",
    r"grid\.xml|info\.json": r"event\.xml",
}


def is_station_list(path: Path) -> bool:
    return bool(_STATION_LIST.fullmatch(path.name.lower()))


def is_event_folder(path: Path) -> bool:
    return path.is_dir() and any(map(_marks_an_event, [*_inputs_in(path), *_products_in(path)]))


def is_bare_event_folder(path: Path) -> bool:
    """Laid out as an event's, with neither an event.xml nor a station list."""
    return (path / "current").is_dir() and not is_event_folder(path)


def event_files(names: Sequence[str]) -> list[str]:
    """The names, with each event folder replaced by its files, and without what ShakeMap keeps beside its input.

    Only what lies beside an event.xml, a station list or a folder of input is ever left out.
    """
    homes = {path.parent for path in map(Path, names) if _marks_an_event(path) or _is_input_folder(path)}
    files: list[str] = []
    products: list[Path] = []
    for name, path in zip(names, map(Path, names), strict=True):
        is_inside = path.parent in homes
        if is_inside and path.name in _PRODUCT_FOLDERS:
            products += _serving(path)
        elif is_event_folder(path) and not (is_inside and _EARLIER_RUN.fullmatch(path.name)):
            inputs, products = _inputs_in(path), products + _products_in(path)
            files += map(str, inputs)
            homes |= {file.parent for file in inputs}
        elif not (is_inside and path.is_dir() and path.suffix.lower() != ".gdb"):
            files.append(name)
    if not any(is_station_list(Path(name)) for name in files):
        present = {Path(name).name for name in files}
        files += {path.name: str(path) for path in products if path.name not in present}.values()
        homes |= {path.parent for path in products}
    inside = {name: Path(name).name.lower() for name in files if Path(name).parent in homes and Path(name).exists()}
    return [name for name in files if name not in inside or _is_input(inside[name], inside.values())]


def _marks_an_event(path: Path) -> bool:
    return path.name.lower() == "event.xml" or is_station_list(path)


def _is_input_folder(path: Path) -> bool:
    return path.name in _INPUT_FOLDERS and is_event_folder(path)


def _is_input(name: str, beside: Collection[str]) -> bool:
    is_spare_copy = name.count(".") > 1 and Path(name).stem in beside
    is_repeat = any(
        re.fullmatch(repeat, name) and any(re.fullmatch(original, other) for other in beside)
        for repeat, original in _REPEATS.items()
    )
    return not (_NEVER_INPUT.fullmatch(name) or is_spare_copy or is_repeat)


def _listed(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if path.is_file())
    except OSError:
        return []


def _inputs_in(folder: Path) -> list[Path]:
    return [path for name in _INPUT_FOLDERS for path in _listed(folder / name)] or _listed(folder)


def _products_in(folder: Path) -> list[Path]:
    return [path for run in (folder, folder / "current") for name in _PRODUCT_FOLDERS for path in _serving(run / name)]


def _serving(products: Path) -> list[Path]:
    return [path for path in _listed(products) if _PRODUCTS_THAT_SERVE.fullmatch(path.name.lower())]
