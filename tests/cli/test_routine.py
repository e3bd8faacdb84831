"""Applying a saved chart to other reports, and PDF on paper."""

import dataclasses
import json
import os
import re

import numpy as np
import pytest
import xarray as xr

from barnes_viewer.chart.canvas import Canvas, map_area
from barnes_viewer.cli import main, render
from barnes_viewer.cli.settings import settings_of
from barnes_viewer.model.guess_source import GuessSource
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection, VariableSelection
from barnes_viewer.paint.export import viewport_on_paper
from barnes_viewer.paint.paper import ORIENTATIONS, PAPER_SIZES, Paper
from barnes_viewer.projects.defaults import ANY_METHOD, default_settings
from barnes_viewer.projects.project import save_project
from barnes_viewer.state.settings import FieldSettings
from barnes_viewer.state.store import DataStore
from barnes_viewer.state.viewport import Viewport


@pytest.fixture
def day(tmp_path):
    """A function that writes the reports of a day in March."""

    def write(number, hours=(0, 6, 12), columns="temperature [°C],humidity [%]", first_value=10):
        lines = [f"id,lat,lon,time,{columns}"]
        for hour in hours:
            time = f"2031-03-{number:02}T{hour:02}:00"
            lines += [f"S{n},{45 + n % 3},{5 + n},{time},{first_value + n},{60 + n}" for n in range(8)]
        path = tmp_path / f"day{number}.csv"
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return str(path)

    return write


def save(path, selection, change=lambda settings: settings, **options):
    """Save a chart of a file, and return the project's path and its settings."""
    store = DataStore()
    settings = change(default_settings(store, ReadOptions((path,), **options), selection, ANY_METHOD))
    save_project(path + ".barnes", settings, store)
    return path + ".barnes", settings


def applied(*words):
    store = DataStore()
    settings = settings_of(render.parser().parse_args([*words, "-o", "map.png"]), store)
    return settings, store.data_for(settings).stations


def test_all_stays_but_the_file_and_the_day(day):
    def with_overlay(settings):
        return settings.with_overlay(FieldSettings(VariableSelection("humidity"), ANY_METHOD))

    project, saved = save(day(1), Selection(time="2031-03-01T06:00", exclude=("S2",)), with_overlay)
    os.remove(day(1))
    settings, _ = applied(project, day(2))
    expected = dataclasses.replace(saved, read_options=ReadOptions((day(2),)))
    assert settings == expected.with_selection(time="2031-03-02T06:00:00")
    assert applied(project, day(2), "--time", "2031-03-02T12:00")[0].selection.time == "2031-03-02T12:00"


def test_a_missing_hour_is_told(day, capsys):
    project, _ = save(day(1), Selection(time="2031-03-01T06:00"))
    _, stations = applied(project, day(2, hours=(3, 9)))
    assert stations.description.moment == np.datetime64("2031-03-02T09:00")
    assert "no reports for the chart's 06:00 UTC" in capsys.readouterr().err


def test_a_missing_wind_is_told_and_stays_chosen(day, capsys):
    path = day(1, columns="wind speed [m/s],wind direction")
    project, _ = save(path, Selection("wind speed"), lambda settings: dataclasses.replace(settings, wind="barbs"))
    settings, _ = applied(project, day(2, columns="wind speed [m/s],humidity [%]"))
    assert settings.wind == "barbs"
    assert "day2.csv has no wind" in capsys.readouterr().err


def test_values_in_another_unit_are_converted(day):
    project, _ = save(day(1), Selection())
    _, stations = applied(project, day(2, columns="temperature [°F],humidity [%]", first_value=50))
    assert stations.description.unit == "°C"
    assert stations.values[0] == pytest.approx(10)


@pytest.mark.parametrize("has_record", [True, False])
def test_a_missing_variable_is_named_even_if_the_chart_left_it_to_the_file(day, tmp_path, capsys, has_record):
    project, _ = save(day(1), Selection())
    if has_record:
        os.remove(day(1))
    else:  # as an earlier release wrote it
        saved = json.loads((tmp_path / project).read_bytes())
        del saved["mapped"]
        (tmp_path / project).write_text(json.dumps(saved))
    other = day(2, columns="dew point [°C],humidity [%]")
    assert main(["grid", project, other, "-o", str(tmp_path / "out.nc")]) == 2
    assert "day2.csv: The chart shows 'temperature [°C]'" in capsys.readouterr().err
    assert applied(project, other, "--value", "dew point")[1].description.variable == "dew point"


def test_a_first_guess_for_another_day_is_left_out_with_a_warning(day, tmp_path, capsys):
    def write_guess(number):
        field = (("time", "lat", "lon"), np.full((1, 2, 2), 12.0))
        axes = {"time": [np.datetime64(f"2031-03-0{number}T12:00", "ns")], "lat": [0, 90], "lon": [0, 20]}
        xr.Dataset({"t": field}, axes).to_netcdf(tmp_path / f"guess{number}.nc")
        return GuessSource(str(tmp_path / f"guess{number}.nc"))

    project, saved = save(day(1), Selection(), lambda settings: settings.with_field(guess=write_guess(1)))
    assert applied(project, day(1))[0].field.guess == saved.field.guess
    assert applied(project, day(2))[0].field.guess is None
    assert re.search("without its first guess, guess1.nc.*valid at 2031-03-01", capsys.readouterr().err)
    fresh = write_guess(2)
    assert applied(project, day(2), "--first-guess", fresh.path)[0].field.guess == fresh
    assert not capsys.readouterr().err


def test_the_month_of_coded_reports_follows_the_new_file(tmp_path):
    path = tmp_path / "metar.txt"
    path.write_text("".join(f"METAR {name} 051200Z 27010KT 10/05 Q1013=\n" for name in ("LSZH", "LSGG", "LFSB")))
    project, _ = save(str(path), Selection(time="2020-01-05T12:00"), month="2020-01")
    written = np.datetime64("2021-06-05T12:30", "s").astype(int)
    os.utime(path, (written, written))
    assert applied(project, str(path))[1].description.moment == np.datetime64("2021-06-05T12:00")
    assert applied(project, str(path), "--month", "2020-02")[1].description.moment == np.datetime64("2020-02-05T12:00")


def test_grid_applies_a_chart_to_each_file(day, tmp_path):
    project, _ = save(day(1), Selection(time="2031-03-01T06:00"))
    assert main(["grid", project, day(2), day(3), "--step", "1", "-o", str(tmp_path / "out.nc")]) == 0
    with xr.open_dataset(tmp_path / "out.nc") as written:
        assert written.time.values.astype("M8[h]").astype(str).tolist() == ["2031-03-02T06", "2031-03-03T06"]


@pytest.mark.parametrize(
    ("flags", "points"),
    [
        ("--paper A4", (842, 595)),
        ("--paper a3 --orientation portrait", (842, 1191)),
        ("--paper letter --orientation portrait --size 900x500", (612, 792)),
        ("--size 400x300", (300, 225)),
    ],
)
def test_the_page_has_its_true_size(day, tmp_path, flags, points):
    output = tmp_path / "map.pdf"
    assert main(["render", day(1), "--sigma", "1", "--layers", "stations", *flags.split(), "-o", str(output)]) == 0
    box = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", output.read_bytes())
    assert tuple(map(float, box.groups())) == points


@pytest.mark.parametrize("size", PAPER_SIZES)
@pytest.mark.parametrize("orientation", ORIENTATIONS)
@pytest.mark.parametrize("screen", [Viewport(1000, 600), Viewport(500, 900, text_scale=1.45)])
def test_paper_shows_the_region_of_the_screen_within_its_margins(day, size, orientation, screen):
    settings = default_settings(DataStore(), ReadOptions((day(1),)), Selection(), ANY_METHOD)

    def region(viewport):
        canvas = Canvas(settings.view, map_area(viewport, settings))
        return canvas.scale * canvas.area.width, canvas.scale * canvas.area.height

    paper = Paper(size, orientation)
    printed = viewport_on_paper(paper, screen, settings)
    assert region(printed) == pytest.approx(region(screen), rel=0.005)
    millimetres = np.array([printed.width, printed.height]) * paper.magnification * 25.4 / 96
    assert ((paper.millimetres - millimetres) / 2).min() == pytest.approx(10.2, abs=0.2)


@pytest.mark.parametrize(("flags", "remedy"), [("--paper a4", "write a .pdf"), ("--orientation portrait", "--paper")])
def test_paper_flags_that_cannot_act_are_refused(day, tmp_path, capsys, flags, remedy):
    assert main(["render", day(1), "--sigma", "1", *flags.split(), "-o", str(tmp_path / "map.png")]) == 2
    assert remedy in capsys.readouterr().err
