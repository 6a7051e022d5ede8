import errno
import json
import os
from pathlib import Path

import pytest
from filelock import Timeout

from isomap.errors import IsomapError
from isomap.export import products
from isomap.job.output import folder
from tests.pipeline.events import TOML
from tests.support import EXAMPLE, contents, link

QUICK = ("--resolution", 3, "--no-pictures", "--method")


@pytest.fixture(params=["exchange", "two renames", "in place"])
def out(request, tmp_path, monkeypatch):
    """An output folder, under each of the ways in which one can be replaced."""
    path = tmp_path / "out"
    if request.param == "two renames":
        monkeypatch.setattr(folder, "_exchange", lambda *_: False)
    elif request.param == "in place":
        path.mkdir()
        monkeypatch.chdir(path)
    return path


def test_a_rerun_replaces_its_own_files_and_keeps_the_user_s(cli, out):
    assert cli("map", EXAMPLE, "-o", out, *QUICK, "kriging").status == 0
    (out / "notes").mkdir()
    for name in ("notes/a.txt", "intensity_mine.tif"):
        (out / name).write_text("mine")
    assert cli("map", EXAMPLE, "-o", out, *QUICK, "natural-neighbour").status == 0
    assert (out / "notes/a.txt").read_text() == (out / "intensity_mine.tif").read_text() == "mine"
    assert not (out / "intensity_std.tif").exists()
    assert json.loads((out / "run.json").read_text())["method"] == "natural-neighbour"
    assert list(out.parent.rglob(".isomap-work-*")) == []


def test_a_full_disk_leaves_the_old_folder_whole(cli, out, monkeypatch):
    cli("map", EXAMPLE, "-o", out, *QUICK, "kriging")
    before = contents(out)

    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(products, "_ALWAYS", (*products._ALWAYS[:2], full))
    run = cli("map", EXAMPLE, "-o", out, *QUICK, "natural-neighbour")
    assert run.status == 1 and "No space" in run.err
    assert contents(out) == before and list(out.parent.rglob(".isomap-work-*")) == []


@pytest.mark.parametrize("name", ["sites.csv", "run.json"])
def test_a_stranger_s_file_is_never_overwritten(cli, write, tmp_path, name):
    write("mine", name)
    run = cli("map", EXAMPLE, "-o", tmp_path, *QUICK, "kriging")
    assert run.status == 2 and f"{name} was not written by isomap" in run.err
    assert contents(tmp_path) == {name: b"mine"}


@pytest.mark.parametrize("command", ["map", "run"])
@pytest.mark.parametrize(
    ("target", "cause"),
    [("loop/out", "symbolic links"), ("a-file/out", "is a file"), ("x" * 300, "too long"), ("read-only/out", "denied")],
    ids=["loop", "file", "long", "read-only"],
)
def test_an_output_that_cannot_be_written_is_one_line_before_the_work(
    cli, write, tmp_path, monkeypatch, command, target, cause
):
    if target.startswith("loop"):
        link(tmp_path / "loop", "loop")
    (tmp_path / "read-only").mkdir()
    write("", "a-file")
    mkdir = Path.mkdir

    def unless_read_only(path, *arguments, **keywords):  # root may write anywhere
        if path.parent.name == "read-only":
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        mkdir(path, *arguments, **keywords)

    monkeypatch.setattr(Path, "mkdir", unless_read_only)
    pipeline = write(TOML.replace('"out"', f'"{target}"'), "p.toml")
    # The sites do not exist, so a complaint about the folder shows that it was checked first.
    run = cli("run", pipeline) if command == "run" else cli("map", tmp_path / "none.csv", "-o", tmp_path / target)
    assert run.status == 2 and cause in run.err and run.err.count("\n") == 1


def test_a_work_folder_that_cannot_be_locked_is_an_error_and_no_wait_for_ever(tmp_path, monkeypatch):
    def refuse(lock):
        assert 0 < lock.timeout < 60
        raise Timeout(lock.lock_file)

    monkeypatch.setattr(folder.FileLock, "acquire", refuse)
    with pytest.raises(IsomapError, match="working locks"):
        folder.write_file(tmp_path / "a", b"x")
    assert list(tmp_path.iterdir()) == []


def test_a_run_that_died_between_its_two_renames_is_undone(write, tmp_path):
    write("old", ".isomap-work-dead/old/event/intensity.tif")
    folder.clear_leftovers(tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["event"]
    assert contents(tmp_path / "event") == {"intensity.tif": b"old"}


def test_a_living_run_s_work_is_left_alone(tmp_path):
    with folder.staged(tmp_path / "event") as new:
        (new / "a").write_text("x")
        folder.clear_leftovers(tmp_path)
    assert (tmp_path / "event" / "a").read_text() == "x"


@pytest.mark.parametrize(("stage", "kept"), [("new", b"old"), ("ready", b"new")])
def test_a_run_that_died_while_it_replaced_files_is_undone_or_finished(write, tmp_path, stage, kept):
    write("old", ".isomap-work-dead/old/run.json")
    write(kept, "intensity.tif")
    write("new", f".isomap-work-dead/{stage}/run.json")
    folder.clear_leftovers(tmp_path)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"intensity.tif": kept, "run.json": kept}
