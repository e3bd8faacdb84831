"""Numbers and lines that must not depend on round-off, on the view or on a stale cache."""

import hashlib
import json
import shlex
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from scenes import STORE, VIEWPORT, pixel_of, scene_of, settings_for

import barnes_viewer as bv
from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.contouring import isolines_of
from barnes_viewer.cli import main
from barnes_viewer.model.guess_source import GuessSource
from barnes_viewer.model.selection import Selection
from barnes_viewer.projects.batch import Batch
from barnes_viewer.projects.copied_script import command_for, python_for
from barnes_viewer.projects.project import save_project
from barnes_viewer.state.settings import View
from barnes_viewer.state.store import DataStore
from barnes_viewer.state.viewport import Viewport


def isolines(scene):
    return isolines_of(scene.canvas, scene.field.layout.size, scene.shown.values, 1, scene.shown.isolines)


@pytest.mark.parametrize("algorithm", ["optimized", "convolution", "naive", "radius", "lattice"])
def test_the_isoline_at_zero_stays_whole_on_a_plateau(algorithm):
    selection = Selection("sea-level pressure", "1995-03-18T04:00", change=180)
    puerto_rico = View("plate-carree", "EPSG:4326", -66, 19, 24, 18)
    scene = scene_of(
        "north-america", selection=selection, view=puerto_rico, interval=1.0, method=bv.Barnes(2.0, algorithm)
    )
    assert abs(scene.value_at(*pixel_of(scene, -66, 18.4))) < 1e-6
    line = isolines(scene).get(0.0, np.empty((0, 2)))
    assert np.isnan(line[:, 0]).sum() <= 3


@pytest.mark.parametrize("algorithm", ["optimized", "naive", "lattice"])
def test_no_isoline_crosses_dry_land(write, algorithm):
    rows = [f"{x},{y},{12 if (x, y) == (4, 46) else 0}" for x in range(21) for y in range(42, 55)]
    scene = scene_of(write("lon,lat,rain [mm]\n" + "\n".join(rows)), method=bv.Barnes(0.8, algorithm), interval=1.0)
    assert min(isolines(scene)) == 1


def test_excluding_a_gross_error_mends_the_colours(write):
    path = write("id,lat,lon,t\nA,47,8,3\nB,46,9,5\nC,46.5,7,7\nD,47.5,9,9\nE,46,8,550\n")
    assert scene_of(path).colours.high >= 550
    colours = scene_of(path, selection=Selection(exclude=("E",))).colours
    assert (colours.edges.low, colours.edges.high) == (3, 9)


def test_the_values_of_the_boxes_do_not_depend_on_the_size_of_the_window():
    wide, narrow = (scene_of("north-america", viewport=Viewport(width, 700), step=0.25) for width in (1400, 800))
    assert wide.field.analysis.space.geometry == narrow.field.analysis.space.geometry
    for place in ((-120, 50), (-80, 30), (-100, 65)):
        assert wide.value_at(*pixel_of(wide, *place)) == pytest.approx(
            narrow.value_at(*pixel_of(narrow, *place)), abs=0.15
        )


def test_exports_projects_and_the_copied_command_keep_the_fitted_map(tmp_path):
    scene = scene_of("north-america", view=View("plate-carree", "EPSG:4326", -80, 30, 8, 6))
    geometry = scene.field.analysis.space.geometry
    assert geometry == scene_of("north-america").field.analysis.space.geometry
    save_project(str(tmp_path / "a.barnes"), scene.settings, STORE)
    assert main(["grid", str(tmp_path / "a.barnes"), "--extent", "-82,-78,28,32", "-o", str(tmp_path / "a.nc")]) == 0
    assert xr.load_dataset(tmp_path / "a.nc").attrs["analysis_geometry"] == geometry
    assert any("fit_region" in word for word in shlex.split(command_for(scene)))


@pytest.mark.parametrize("centre", [370.0, -350.0, 180.0, 560.0])
@pytest.mark.parametrize("method", [bv.Barnes(4.0), bv.Barnes(4.0, "optimized")])
def test_the_copied_python_gives_the_map_after_panning_round_the_globe(centre, method):
    scene = scene_of(
        "global", view=View("plate-carree", "EPSG:4326", centre, 10, 90, 60), geometry="plane", method=method
    )
    names = {}
    exec(python_for(scene), names)
    assert np.isfinite(names["field"].values).mean() > 0.9
    np.testing.assert_allclose(names["field"].values, scene.field.values, atol=2e-3)


def test_an_export_records_the_checksum_of_the_first_guess_that_it_used(tmp_path):
    def write_guess(value):
        field = (("lat", "lon"), np.full((2, 2), value))
        xr.Dataset({"p": field}, {"lat": [-80, 90], "lon": [-90, 90]}).to_netcdf(tmp_path / "guess.nc")
        return hashlib.sha256((tmp_path / "guess.nc").read_bytes()).hexdigest()

    checksums = {1000.0: write_guess(1000.0)}
    store = DataStore()
    settings = settings_for("europe", guess=GuessSource(str(tmp_path / "guess.nc")))
    Composer(store).compose(settings, VIEWPORT)
    checksums[900.0] = write_guess(900.0)
    Batch([settings], bv.Grid(0, -60, 1, 2, 2)).write(str(tmp_path / "out.nc"), store)
    written = xr.load_dataset(tmp_path / "out.nc")
    assert written.attrs["first_guess_sha256"] == checksums[float(written.pressure[0, 0])]


def test_an_export_of_isolines_has_all_of_them(write, tmp_path):
    rows = [f"{x},{y},{1000 if (x, y) == (4, 46) else x}" for x in range(21) for y in range(42, 55)]
    path = write("lon,lat,t\n" + "\n".join(rows))
    output = tmp_path / "lines.geojson"
    assert main(["grid", path, "--sigma", "0.3", "--interval", "2", "-o", str(output)]) == 0
    levels = [line["properties"]["value"] for line in json.loads(output.read_text())["features"]]
    assert max(levels) > 800  # a chart stops at 250 lines


def test_the_chart_warns_far_from_where_its_conformal_map_was_fitted():
    def chart(x, y):
        view = View("plate-carree", "EPSG:4326", x, y, 40, 25)
        return scene_of("global", view=view, method=bv.Barnes(3, "optimized"), fit_region=(-10, 30, 35, 60))

    assert chart(10, 48).warning == ""
    assert chart(135, -25).subtitle.startswith("Warning: distances are ")


@pytest.mark.parametrize("step", [None, 0.5])
def test_a_wind_that_veers_through_north_has_one_isoline_there_and_never_blows_from_the_south(write, step):
    places = [(x, y) for x in range(11) for y in range(45, 54)]
    rows = "".join(f"{x},{y},{(10 * x - 52) % 360}\n" for x, y in places)
    path = write("lon,lat,wind direction [deg]\n" + rows, f"veering {step}.csv")
    scene = scene_of(path, method=bv.Barnes(0.7), step=step, interval=20.0)
    assert sorted(isolines(scene)) == [0, 20, 40, 320, 340]
    assert np.nanmin(np.abs(scene.shown.values - 180)) > 120
    assert not [label for label in scene.marks.labels if label.text in ("H", "L")]


def test_a_still_picture_of_a_clean_day_has_its_own_colours_and_a_loop_those_of_all_days():
    path = str(Path(__file__).parent.parent / "fixtures" / "cases" / "scale_over_all_days.csv")
    clean_day = Selection(time="2031-03-01")
    still = scene_of(path, selection=clean_day).colours.edges
    assert (still.low, still.high) == (0, 17)  # a concentration's scale begins at 0
    frame = scene_of(path, selection=clean_day, viewport=Viewport(900, 700, in_loop=True)).colours.edges
    assert (frame.low, frame.high) == (0, 550)
