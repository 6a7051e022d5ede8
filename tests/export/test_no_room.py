"""Every kind of output, under a real limit on the size of a file."""

import errno
from contextlib import contextmanager

import pytest

import isomap
from isomap.export import products
from isomap.export.gis.qgis import write_qgis
from isomap.export.pictures.scene import Scene
from isomap.job.output.folder import staged, write_file
from tests.support import contents

resource = pytest.importorskip("resource")


@contextmanager
def files_limited_to(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def write_project(result, folder):
    write_qgis(Scene.of(result), folder)


@pytest.fixture(scope="module")
def small():
    return isomap.make_scenario(lon=22, lat=39.5, depth=10, magnitude=4.5, resolution=10, towns=False)


@pytest.mark.parametrize(
    "write",
    [
        products.write_geotiffs,
        products.write_netcdf,
        products.write_geojson,
        write_project,
        *products._ON_REQUEST.values(),
    ],
    ids=lambda write: write.__name__,
)
def test_a_file_that_does_not_fit_is_named_and_the_folder_stays(small, tmp_path, write):
    with staged(out := tmp_path / "out") as new:
        write(small, new)
    whole = contents(out)
    # GDAL reports the first of these, but not the second.
    for limit in (200, max(map(len, whole.values())) - 1):
        with pytest.raises(isomap.IsomapError) as caught, files_limited_to(limit), staged(out) as new:
            write(small, new)
        named, _, cause = str(caught.value).partition(" could not be written: ")
        assert named in {str(out / name) for name in whole} and cause.startswith("File too large")
        assert caught.value.errno == errno.EFBIG and contents(out) == whole


def test_so_is_a_file_that_is_written_alone(tmp_path):
    with pytest.raises(OSError, match=r"index\.html could not be written"), files_limited_to(10):
        write_file(tmp_path / "index.html", bytes(100))
    assert list(tmp_path.iterdir()) == []
