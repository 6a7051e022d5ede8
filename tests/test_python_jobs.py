"""A whole job from Python."""

import inspect
import json
import re

import geopandas as gpd
import matplotlib
import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.figure import Figure

import isomap
from isomap.job.kinds import mapping
from tests.support import EXAMPLE, contents, link

QUICK = {"method": "kriging", "resolution": 3}
SOURCE = {"lon": 20.6, "lat": 38.8, "depth": 8, "magnitude": 6.4}


@pytest.fixture(scope="module")
def result():
    return isomap.make_map(EXAMPLE, mask="land", **QUICK)


def flags(settings):
    return [word for name, value in settings.items() for word in (f"--{name}", value)]


def test_save_writes_the_same_bytes_as_the_command(cli, result, tmp_path):
    record = result.save(tmp_path / "python")
    assert cli("map", EXAMPLE, "-o", tmp_path / "command", "--mask", "land", *flags(QUICK)).status == 0
    assert contents(tmp_path / "python") == contents(tmp_path / "command")
    assert record["summary"] == json.loads((tmp_path / "python/run.json").read_text())["summary"]


def test_so_does_a_scenario(cli, tmp_path):
    isomap.make_scenario(**SOURCE, resolution=8, pictures=False).save(tmp_path / "python")
    assert cli("scenario", "-o", tmp_path / "command", "--resolution", 8, "--no-pictures", *flags(SOURCE)).status == 0
    assert contents(tmp_path / "python") == contents(tmp_path / "command")


def test_frames_and_objects_serve_in_place_of_files(write, tmp_path):
    box = shapely.box(20.5, 38.5, 20.9, 39)
    gpd.GeoSeries([box], crs=4326).to_file(tmp_path / "mask.geojson")
    event = write('<earthquake id="a" lon="20.6" lat="38.8" depth="8" mag="6.4"/>', "event.xml")
    from_files = isomap.make_map([EXAMPLE], mask=tmp_path / "mask.geojson", source=event, **QUICK)
    origin = isomap.Origin(20.6, 38.8, 8, 6.4)
    for sites, mask in (
        (pd.read_csv(EXAMPLE, comment="#"), box),
        (isomap.read_sites(EXAMPLE), gpd.GeoDataFrame(geometry=[box], crs=4326)),
    ):
        from_objects = isomap.make_map(sites, mask=mask, source=origin, pictures=False, **QUICK)
        np.testing.assert_array_equal(from_objects.field.pga, from_files.field.pga)
    assert from_objects.sites.line.equals(from_files.sites.line)
    # No checksum vouches for an object, so no pipeline may take the folder as up to date.
    assert from_objects.save(tmp_path / "out")["stamp"] is None


def test_plot_draws_into_the_user_s_axes_or_its_own(result):
    axes = Figure().subplots(1, 2)[1]
    assert result.plot(ax=axes) is axes
    assert set(result.zones.label) <= {text.get_text() for text in axes.get_legend().get_texts()}
    matplotlib.use("agg")
    assert result.plot().patches


def test_a_notebook_shows_the_picture(result):
    assert result._repr_png_().startswith(b"\x89PNG") and len(repr(result)) < 100


def test_warnings_are_issued_and_kept():
    table = pd.DataFrame({"lon": [20, 21, 20.5, 20.2], "lat": [38, 38, 39, 38.4], "intensity": [5, 6, 7, "?!"]})
    with pytest.warns(isomap.IsomapWarning, match="1 bad rows"):
        made = isomap.make_map(table, method="natural-neighbour", resolution=5)
    assert any("1 bad rows" in warning for warning in made.warnings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"methd": "kriging"}, "Did you mean 'method'"),
        ({"mask": "absent.gpkg"}, "no such file"),
        ({"mask": object()}, "a mask is"),
        ({"source": pd.Series([1])}, "Series was given where a path or Origin"),
        ({"relation": "absent.csv"}, "no such file"),
        ({"arias": True, "epicentre": (20.6, 38.8), "magnitude": 6, "soil": EXAMPLE}, "must be a GeoTIFF"),
        ({"probability": 13}, "not a whole degree"),
        ({"crs": "EPSG:0"}, "EPSG:0"),
    ],
)
def test_a_bad_input_fails_before_the_work(monkeypatch, settings, message):
    monkeypatch.setattr(mapping, "fit_intensity", lambda *_, **__: pytest.fail("the work began"))
    with pytest.raises(isomap.InputError, match=message):
        isomap.make_map(EXAMPLE, **settings)


@pytest.mark.parametrize("fault", ["loop", "loop/below", "file/below", "x" * 300, "/proc/maps"], ids=lambda f: f[:10])
def test_an_unwritable_folder_fails_before_the_work(cli, monkeypatch, tmp_path, fault):
    if fault.startswith("/") and not (tmp_path / fault).parent.exists():
        pytest.skip("needs /proc, in which not even root can write")
    monkeypatch.setattr(mapping, "fit_intensity", lambda *_, **__: pytest.fail("the work began"))
    link(tmp_path / "loop", "loop")
    (tmp_path / "file").touch()
    run = cli("map", EXAMPLE, "-o", tmp_path / fault)
    assert run.status == 2 and run.err.count("\n") == 1 and "Choose another" in run.err


def test_help_lists_the_common_options_first_and_the_rest_by_purpose(cli):
    sections = re.split(r"^(\S.*):$", cli("map", "--help").out, flags=re.MULTILINE)
    options = {
        name: re.findall(r"^  (-[-\w]+)", text, re.M) for name, text in zip(sections[1::2], sections[2::2], strict=True)
    }
    assert list(options)[:2] == ["Arguments", "Common options"] and len(options["Common options"]) < 10
    assert "--mask" in options["Common options"] and "--encoding" in options["Reading the sites"]


@pytest.mark.parametrize("name", [name for name in isomap.__all__ if inspect.isfunction(getattr(isomap, name))])
def test_a_public_function_describes_every_parameter_and_has_an_example(name):
    function = getattr(isomap, name)
    parameters = inspect.signature(function).parameters
    assert [each for each in parameters if not re.search(rf"^\s+(\w+, )*{each}[:,]", function.__doc__, re.M)] == []
    assert ">>> " in function.__doc__


def test_read_sites_takes_an_event_s_folder(write):
    write('<earthquake id="a" lon="20.6" lat="38.8" depth="8" mag="6.4"/>', "event/event.xml")
    path = write(EXAMPLE.read_bytes(), "event/sites.csv")
    assert isomap.read_sites(path.parent).intensity.equals(isomap.read_sites(path).intensity)


def test_fit_takes_a_plain_table_and_a_plain_origin_and_its_model_prints_in_one_line():
    table = pd.read_csv(EXAMPLE, comment="#")
    plain, proper = (
        isomap.fit(table, origin=(20.6, 38.8)),
        isomap.fit(isomap.read_sites(table), origin=isomap.Origin(20.6, 38.8)),
    )
    assert plain.predict(20.7, 38.8).intensity == proper.predict(20.7, 38.8).intensity
    with pytest.raises(isomap.InputError, match=r"must be an isomap.Origin.*read_origin"):
        isomap.fit(table, origin="event.xml")
    for model in (plain, isomap.fit(table, "kriging"), isomap.scenario(20.6, 38.8, 10, 6)):
        assert model.name in repr(model) and len(repr(model)) < 100
