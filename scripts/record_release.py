"""Record what the installed release promises, for tests/compatibility: its interface, and files that it stored.

usage: python scripts/record_release.py tests/compatibility/releases
"""

import contextlib
import dataclasses
import inspect
import io
import json
import runpy
import shutil
import sys
import tempfile
from pathlib import Path

import typer

import isomap
from isomap.cli import app, main

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = ROOT / "data" / "lefkada_synthetic.csv"
# Stands for the folder in which the files were made, which is nobody's business.
STAND_IN = "/srv/project"
PIPELINE = """format_version = 1
output = "maps"

[defaults]
pictures = false
resolution = 12

[[map]]
name = "observed"
sites = "sites.csv"
method = "kriging"

[[map]]
name = "combined"
sites = "sites.csv"
source = "located/event.xml"
aggregate = 5
without = ["bounds"]
vs30 = 500
towns = false
borders = false

[[scenario]]
name = "what-if"
lon = 20.58
lat = 38.76
depth = 10
magnitude = [6.2, 6.6]
strike = 18
dip = 75
rake = 175
members = 4
model = "kf"
calibration = "calibration.json"
probability = [6]

[[invert]]
name = "inverted"
sites = "sites.csv"
bootstrap = 10
demes = 2
"""
EVENTS = ["usgs:synthetic1", "ahead:18671200_0000_000"]
HISTORY = [
    "history",
    "maps/observed",
    "maps/what-if",
    "--at",
    20.7,
    38.8,
    "--no-pictures",
    "--no-towns",
    "--no-borders",
]


def parameters(function):
    """Each parameter's name, kind and default. A default that is no plain value is only said to exist."""

    def default(value):
        if value is inspect.Parameter.empty:
            return {}
        return {"default": value if isinstance(value, str | int | float | None) else "..."}

    signature = inspect.signature(function)
    return [{"name": p.name, "kind": p.kind.name, **default(p.default)} for p in signature.parameters.values()]


def members(value):
    """The public attributes of an object; those that are methods with their parameters."""
    names = {*dir(type(value)), *(f.name for f in dataclasses.fields(value))}
    public = sorted(name for name in names if not name.startswith("_"))
    methods = [name for name in public if inspect.isfunction(getattr(type(value), name, None))]
    return {name: parameters(getattr(value, name)) if name in methods else None for name in public}


def returned_objects():
    sites = isomap.read_sites(EXAMPLE)
    model = isomap.fit(sites)
    return {
        "fit": model,
        "predict": model.predict(20.7, 38.8),
        "scenario": isomap.scenario(20.6, 38.8, 10, 6.4),
        "locate": isomap.locate(sites),
        "invert": isomap.invert(sites, demes=2, bootstrap=10),
        "fit_magnitude_intensity": isomap.fit_magnitude_intensity(EXAMPLE.with_name("lefkada_instrumental.csv")),
        "make_map": isomap.make_map(sites, resolution=12),
        "make_scenario": isomap.make_scenario(lon=20.6, lat=38.8, depth=10, magnitude=6.4, resolution=12),
        "Origin": isomap.Origin(20, 38),
        "Variogram": isomap.Variogram(),
    }


def commands(group=None, prefix=""):
    """For each command, its arguments and flags with the number of words that each takes."""
    group = group or typer.main.get_command(app)
    found = {}
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            found |= commands(command, f"{name} ")
        else:
            found[prefix + name] = {
                flag: 0 if getattr(p, "is_flag", False) else p.nargs
                for p in command.params
                for flag in (*p.opts, *p.secondary_opts)
            }
    return found


def interface():
    public = {name: getattr(isomap, name) for name in isomap.__all__}
    has_signature = [n for n, v in public.items() if inspect.isfunction(v) or dataclasses.is_dataclass(v)]
    return {
        "names": {name: parameters(value) if name in has_signature else None for name, value in public.items()},
        "returned": {name: members(value) for name, value in returned_objects().items()},
        "commands": commands(),
    }


def printed_by(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            main(list(map(str, arguments)))
        except SystemExit as ended:
            assert not ended.code, arguments
    return printed.getvalue()


@contextlib.contextmanager
def agencies():
    """The tests' stand-in on loopback, with the synthetic EVENTS. It is loaded by path, to serve any release."""
    mock = runpy.run_path(str(ROOT / "tests" / "agencies" / "service.py"))
    rows = [
        mock["instrument"](22.2, 39.1, "S1"),
        mock["report"](22.1, 39, 7),
        mock["report"](21.7, 38.8, 6, "INTENSITY"),
    ]
    cells = [mock["cell"](22.1, 39.01, 7.2), mock["cell"](22.4, 39.21, 5.1)]
    fault = b"22 39 1\n22.1 39 1\n22.1 39.05 9\n22 39.05 9\n22 39 1\n"
    with mock["Service"]() as service:
        service.add("synthetic1")["properties"] |= {"time": 1_600_000_000_000, "place": "A synthetic earthquake"}
        shakemap = {"download/stationlist.json": mock["collection"](*rows), "download/synthetic_fault.txt": fault}
        service.publish("synthetic1", "shakemap", shakemap)
        service.publish("synthetic1", "dyfi", {"dyfi_geo_1km.geojson": mock["collection"](*cells)})
        service.archive = [("18671200_0000_000", "1867-12-01T00:00:00", "8")]
        yield service


def store_events_and_history(folder):
    """The history is of the maps that are already there."""
    with contextlib.chdir(folder), agencies() as service:
        printed_by("fetch", *EVENTS, "--service", service.address, "-o", "events")
        printed_by(*HISTORY, "-o", "history")
    for path in folder.glob("events/*/fetch.json"):
        path.write_text(path.read_text().replace(service.address, "http://127.0.0.1:8000"))


def store(folder):
    shutil.copy(EXAMPLE, folder / "sites.csv")
    rows = [f"{folder / 'sites.csv'},20.58,38.76,10,{magnitude},18,75,175" for magnitude in (6.2, 6.4, 6.6)]
    (known := folder / "known.csv").write_text("\n".join(["sites,lon,lat,depth,magnitude,strike,dip,rake", *rows]))
    (folder / "calibration.json").write_text(printed_by("calibrate", known))
    known.unlink()
    printed_by("locate", folder / "sites.csv", "--no-pictures", "-o", folder / "located")
    (folder / "pipeline.toml").write_text(PIPELINE)
    assert isomap.run_pipeline(folder / "pipeline.toml", workers=1)["ok"]
    store_events_and_history(folder)
    for path in folder.rglob("*.json"):
        path.write_text(path.read_text().replace(str(folder), STAND_IN))


if __name__ == "__main__":
    target = Path(sys.argv[1]) / isomap.__version__
    target.mkdir(parents=True)
    (target / "interface.json").write_text(json.dumps(interface(), indent=1) + "\n")
    with tempfile.TemporaryDirectory() as scratch:
        store(Path(scratch).resolve())
        shutil.copytree(scratch, target / "stored")
