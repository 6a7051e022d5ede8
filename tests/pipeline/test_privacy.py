"""With `aggregate`, no file holds anything of a single report, whatever the job and however it ends."""

import re
import shutil
import zipfile

import pandas as pd
import pytest

from isomap.job.settings import JOB_KINDS
from tests.support import CASES, synthetic_rows, table_km

PRIVACY = CASES / "privacy"
QUICK = {
    "map": ["--method", "kriging", "--resolution", 10, "--format", "kml,shakemap"],
    "scenario": ["--lon", 22, "--lat", 39.5, "--depth", 10, "--magnitude", 6.4, "--resolution", 10, "--sites"],
    "invert": ["--demes", 1, "--bootstrap", 10, "--resolution", 10],
    "locate": [],
}


def leaks(folder):
    """The files that hold a reporter's name, or both numbers of a reporter's place."""
    places = pd.concat(pd.read_csv(PRIVACY / name, dtype=str) for name in ("reports.csv", "phones.csv"))
    pairs = [f"{lon}0*\\D{{1,12}}{lat}0*\\D" for lon, lat in zip(places.lon, places.lat, strict=True)]
    secret = re.compile("|".join(["PRIVATE", "shook hard", *pairs]).encode())

    def content(path):
        if not zipfile.is_zipfile(path):
            return path.read_bytes()
        with zipfile.ZipFile(path) as archive:
            return b"".join(map(archive.read, archive.namelist()))

    return [path.name for path in folder.rglob("*") if path.is_file() and secret.search(content(path))]


def test_a_pipeline_whose_jobs_are_refused_or_done(cli, tmp_path):
    shutil.copytree(PRIVACY, tmp_path, dirs_exist_ok=True)
    run = cli("run", tmp_path / "pipeline.toml", "--workers", 1)
    assert run.status != 0 and (tmp_path / "maps/phones/intensity.tif").exists()
    assert "were refused" in (tmp_path / "maps/index.html").read_text("utf-8")
    assert leaks(tmp_path / "maps") == []


@pytest.mark.parametrize("kind", [*JOB_KINDS, "locate"])
def test_every_kind_of_job_pools(cli, tmp_path, kind):
    sites = tmp_path / "reports.csv"
    others = table_km(synthetic_rows(40, half_width=60), name="PRIVATE").round(4)
    pd.concat([pd.read_csv(PRIVACY / "reports.csv"), others]).to_csv(sites, index=False)
    words = [*QUICK[kind], sites] if kind == "scenario" else [sites, *QUICK[kind]]
    assert cli(kind, *words, "--aggregate", 5, "-o", tmp_path / "out").status == 0
    assert leaks(tmp_path / "out") == []


def test_without_pooling_the_search_does_find_them(cli, tmp_path):
    cli("map", PRIVACY / "reports.csv", *QUICK["map"], "--no-pictures", "-o", tmp_path / "out")
    assert {"sites.csv", "sites.geojson"} <= set(leaks(tmp_path / "out"))


def test_the_user_at_the_terminal_is_told_the_cause(cli, tmp_path):
    run = cli("map", PRIVACY / "words.csv", "--aggregate", 5, "-o", tmp_path / "out")
    assert run.status == 2 and "shook hard" in run.err
