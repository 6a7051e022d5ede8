"""The Python API, called from several threads at once."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pyogrio
from threadpoolctl import threadpool_info, threadpool_limits

import isomap
from isomap.export.pictures.figures import new_figure
from isomap.job.output import folder
from isomap.parallel import serial_blas
from tests.support import ROOT, contents


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def overlapping(block, look):
    """What a second thread sees in the block, which it tries to enter after the first and to leave last."""
    first_is_in, second_is_in, first_is_out = (threading.Event() for _ in range(3))

    def first():
        with block():
            first_is_in.set()
            second_is_in.wait(0.2)
        first_is_out.set()

    def second():
        first_is_in.wait()
        with block():
            second_is_in.set()
            first_is_out.wait()
            return look()

    with ThreadPoolExecutor(2) as pool:
        return [job.result() for job in (pool.submit(first), pool.submit(second))][1]


def test_blas_is_held_until_the_last_thread_has_done_and_then_put_back():
    with serial_blas():  # it loads every BLAS
        pass
    # While the thread that set a limit lives, no other may change it.
    with ThreadPoolExecutor(1) as pool:
        limit = pool.submit(threadpool_limits, 2, "blas").result()
    try:
        before = blas_threads()
        assert overlapping(serial_blas, blas_threads) == {1} and blas_threads() == before
        with threadpool_limits(3, "blas"):
            with serial_blas():
                assert blas_threads() == {1}
            assert blas_threads() == {3}
    finally:
        with ThreadPoolExecutor(1) as pool:
            pool.submit(limit.restore_original_limits).result()


def test_a_figure_keeps_its_style_and_the_caller_keeps_theirs():
    with matplotlib.rc_context({"font.size": 21}):
        assert overlapping(lambda: new_figure(1, 1), lambda: matplotlib.rcParams["font.size"]) == 9
        assert matplotlib.rcParams["font.size"] == 21


def test_jobs_in_threads_write_what_one_writes_alone(tmp_path):
    def job(name):
        source = {"lon": 22, "lat": 39.5, "depth": 10, "magnitude": 5}
        isomap.make_scenario(**source, resolution=8, pictures=False, towns=False, format="gpkg").save(tmp_path / name)
        return contents(tmp_path / name)

    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(job, "abc"))
    assert together == [job("alone")] * 3
    assert pyogrio.get_gdal_config_option("OGR_CURRENT_DATE") is None


def test_a_work_folder_that_is_not_yet_locked_is_no_leftover_until_it_is_old(tmp_path):
    (work := tmp_path / ".isomap-work-starting").mkdir()
    folder.clear_leftovers(tmp_path)
    assert work.exists()
    os.utime(work, (0, 0))
    folder.clear_leftovers(tmp_path)
    assert not work.exists()


def test_only_one_module_changes_the_filters_of_warnings():
    """Two threads that do so at once can leave every warning ignored for good."""
    sources = (ROOT / "isomap").rglob("*.py")
    assert [path.name for path in sources if "warnings.catch_warnings" in path.read_text("utf-8")] == ["libraries.py"]
