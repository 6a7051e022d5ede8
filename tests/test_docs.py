"""The manual's examples, run as they are written."""

import re
import shlex
import shutil

import pytest

import isomap
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, page):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    for name in ("data", "pipelines"):
        shutil.copytree(ROOT / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "line",
    [
        line
        for page in PAGES
        for block in blocks("sh", page)
        for line in block.splitlines()
        if line.startswith("isomap ")
    ],
)
def test_command(cli, tmp_path, line):
    words = shlex.split(line, comments=True)[1:]
    finished = cli(*words)
    assert finished.status == 0, finished.err
    assert (tmp_path / words[words.index("-o") + 1] / "map.png").exists() if "-o" in words else finished.out


def test_the_python_page_runs_and_names_the_whole_interface():
    page, names = ROOT / "docs" / "python.md", {}
    exec("\n".join(blocks("python", page)), names)
    assert "VIII" in list(names["zones"].label)
    assert [name for name in isomap.__all__ if name not in page.read_text()] == []


def test_the_pipeline_example_plans_its_jobs(write):
    (text,) = blocks("toml", ROOT / "docs" / "pipelines.md")
    assert isomap.run_pipeline(write(text, "p.toml"), dry_run=True)["counts"] == {"would run": 3}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
