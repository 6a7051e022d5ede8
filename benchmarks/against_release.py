"""isomap as the user feels it, beside release 0.2.0, in alternating runs. It needs the git history, and Python 3.11.

python benchmarks/against_release.py [napa] [historical] [pipeline] [archive] [first] [crowds]
"""

import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np
from common import crowd, real

RELEASE = "c9b67e8"
ROOT = Path(__file__).resolve().parents[1]
# For a quick look, ISOMAP_EVERY=5 takes every fifth event of the pipeline.
EVERY = int(os.environ.get("ISOMAP_EVERY", 1))
METHODS = ("trend-kriging", "kriging", "natural-neighbour")


def lay_out(scratch):
    """A fresh copy of each package: the release's, and today's."""
    archive = subprocess.run(["git", "archive", RELEASE, "isomap"], cwd=ROOT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(scratch / "release", filter="data")
    shutil.copytree(ROOT / "isomap", scratch / "today" / "isomap", ignore=shutil.ignore_patterns("__pycache__"))
    # As pip does when it installs.
    subprocess.run([sys.executable, "-m", "compileall", "-q", str(scratch)], check=True)
    return scratch / "release", scratch / "today"


def timed(tree, *words, **variables):
    """Seconds, the peak memory of any one process in MB, and the exit status."""
    start = time.perf_counter()
    line, quiet = [sys.executable, "-m", "isomap", *map(str, words)], subprocess.DEVNULL
    child = subprocess.Popen(line, cwd=tree, env=os.environ | variables, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(child.pid, 0)
    return time.perf_counter() - start, usage.ru_maxrss / 1024, status


def run(tree, *arguments, **variables):
    *measured, status = timed(tree, "map", *arguments, "-o", "out", **variables)
    if status:
        sys.exit(f"{tree.name} failed on {arguments}")
    return measured


def show(label, release, today):
    print(f"{label:<44}release {release:6.2f} s   today {today:6.2f} s   ratio {today / release:.2f}", flush=True)


def one_map(scratch, label, path, repeats):
    """The medians, after a run that compiles the kernels."""
    trees = lay_out(scratch)
    seconds, megabytes = np.median([[run(tree, path) for tree in trees] for _ in range(repeats + 1)][1:], axis=0).T
    show(label, *seconds)
    print("    memory {:.0f} and {:.0f} MB".format(*megabytes))


def napa(scratch):
    one_map(scratch, "Napa: 1,641 reports and 333 instruments", real("originals", "napa2014"), 3)


def historical(scratch):
    one_map(scratch, "Lesvos 1867: 100 sites", real("originals", "lesvos1867"), 7)


def _pipeline(tree, folders, name):
    """Its seconds, its memory, and the events that it mapped."""
    text = f'format_version = 1\noutput = "{name}"\n[[map]]\nsites = {json.dumps(list(map(str, folders)))}\n'
    (tree / "events.toml").write_text(text)
    seconds, megabytes, _ = timed(tree, "run", "events.toml")
    jobs = json.loads((tree / name / "summary.json").read_text())["jobs"]
    size = sum(path.stat().st_size for path in (tree / name).glob("*/*")) / 1e6
    mapped = [job["name"] for job in jobs if job["state"] == "done"]
    print(f"    {tree.name}: {len(mapped)} maps, {60 * len(mapped) / seconds:.0f} a minute, ", end="")
    print(f"{size / len(mapped):.1f} MB each, memory {megabytes:.0f} MB", flush=True)
    shutil.rmtree(tree / name)
    return seconds, mapped


def pipeline(scratch):
    """The first run finds the events that the release can map, and is not timed."""
    trees, greece = lay_out(scratch), real("archives", "greece")
    run(trees[1], real("originals", "lesvos1867"))
    folders = [greece / name for name in _pipeline(trees[0], sorted(greece.iterdir())[::EVERY], "trial")[1]]
    show(f"A pipeline of {len(folders)} Greek events", *(_pipeline(tree, folders, "maps")[0] for tree in trees))


def archive(scratch):
    today = lay_out(scratch)[1]
    print(f"The whole Greek archive: {_pipeline(today, sorted(real('archives', 'greece').iterdir()), 'maps')[0]:.0f} s")


def first(scratch):
    """With no compiled kernel and no font cache."""
    for method in METHODS:
        trees, arguments = lay_out(scratch / method), (real("events", "kozani1995.csv"), "--method", method)
        show(f"First run, {method}", *(run(tree, *arguments, MPLCONFIGDIR=str(tree / "fonts"))[0] for tree in trees))


def crowds(scratch):
    trees = lay_out(scratch)
    for count in (100_000, 1_000_000):
        crowd(count).to_csv(scratch / "crowd.csv", index=False)
        seconds, megabytes = zip(*(run(tree, scratch / "crowd.csv") for tree in trees), strict=True)
        show(f"{count:,} reports, clustered in towns", *seconds)
        layers = [(tree / "out" / "sites.geojson").stat().st_size / 1e6 for tree in trees]
        print("    memory {:.0f} and {:.0f} MB; sites.geojson {:.0f} and {:.0f} MB".format(*megabytes, *layers))


if __name__ == "__main__":
    benchmarks = {each.__name__: each for each in (napa, historical, pipeline, archive, first, crowds)}
    for name in sys.argv[1:] or benchmarks:
        with tempfile.TemporaryDirectory() as folder:
            benchmarks[name](Path(folder))
