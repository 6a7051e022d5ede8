import os
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

from tests.motion.recordings import recordings
from tests.support import EXAMPLE, contents, synthetic_rows, table_km

# In a process of its own: pytest's has threads, and so is never forked.
PROGRAM = """
import os, sys, traceback
from isomap.errors import IsomapError, collect_warnings, warn
from isomap.processes import side_by_side, owns_the_process
owns_the_process.set(True)
def full(): raise OSError(28, "No space")
for work in (lambda: warn(str(os.getpid())), full, lambda: os._exit(9)):
    try:
        with collect_warnings() as said:
            side_by_side(int, work)
        print("elsewhere" if said != [str(os.getpid())] and len(said) == 1 else said)
    except (OSError, IsomapError) as error:
        print(error)
class Odd(Exception):
    def __init__(self, one, other): super().__init__(one)
def deep_in_the_child(): raise KeyError("lost")
def that_cannot_be_pickled(): raise Odd("odd", 2)
for work in (deep_in_the_child, that_cannot_be_pickled):
    try:
        side_by_side(int, work)
    except Exception as error:
        print(repr(error), "in " + work.__name__ in "".join(traceback.format_exception(error)))
"""
TWO_THREADS = os.environ | {"ISOMAP_THREADS": "2"}


@pytest.mark.skipif(sys.platform != "linux", reason="isomap forks on Linux only")
def test_a_child_s_warning_error_and_death_all_reach_its_parent():
    run = subprocess.run([sys.executable, "-c", PROGRAM], env=TWO_THREADS, capture_output=True, text=True, check=True)
    warned, failed, died, *unexpected = run.stdout.splitlines()
    assert unexpected == ["KeyError('lost') True", "RuntimeError('Odd: odd') True"]
    assert warned == "elsewhere" and "No space" in failed and "died" in died


def test_the_real_command_writes_the_same_bytes_as_one_process_does(cli, tmp_path):
    words = ["map", str(EXAMPLE), "--method", "kriging", "--resolution", "3", "--format", "gpkg,shp", "-o"]
    subprocess.run([sys.executable, "-m", "isomap", *words, tmp_path / "forked"], env=TWO_THREADS, check=True)
    assert cli(*words, tmp_path / "plain").status == 0
    assert contents(tmp_path / "forked") == contents(tmp_path / "plain")


def test_a_large_map_with_instruments_is_the_same_whether_or_not_the_command_forks(cli, tmp_path):
    """Its grid has two blocks."""
    sites = tmp_path / "sites.csv"
    pd.concat([table_km(synthetic_rows(125)), recordings(125)]).to_csv(sites, index=False)
    words = ["map", str(sites), "--bounds", "20.5", "39", "23.5", "39.05", "--resolution", "0.2", "--lean", "-o"]
    subprocess.run([sys.executable, "-m", "isomap", *words, tmp_path / "forked"], env=TWO_THREADS, check=True)
    assert cli(*words, tmp_path / "plain").status == 0
    assert contents(tmp_path / "forked") == contents(tmp_path / "plain")


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork and POSIX signals")
@pytest.mark.parametrize("how", ["terminate", "kill"])
def test_the_writers_end_with_the_command(tmp_path, how):
    words = [sys.executable, "-m", "isomap", "map", EXAMPLE, "--method", "kriging", "-o", tmp_path / "out"]
    command = psutil.Popen(words, env=os.environ | {"ISOMAP_THREADS": "2"})
    writers = []
    while not (writers and list(tmp_path.iterdir())):
        assert command.poll() is None
        time.sleep(0.01)
        writers = command.children()
    getattr(command, how)()
    command.wait()
    time.sleep(1)
    assert [each for each in writers if each.is_running() and each.status() != psutil.STATUS_ZOMBIE] == []
    assert not (tmp_path / "out/run.json").exists() and (how == "kill" or list(tmp_path.iterdir()) == [])
