"""Charts of several fields, below the window: what they show, how they are copied, and what they export."""

import dataclasses
import json
import shlex

import numpy as np
import pytest
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker
from networks import weather_table
from PIL import Image

from barnes_viewer import Barnes, InputError, Kriging
from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.layers.layer import Drawing
from barnes_viewer.chart.theme import PENS
from barnes_viewer.cli import main
from barnes_viewer.gui.readout import readout
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.model.shipped import shipped
from barnes_viewer.paint.footer import footer_of, legend_columns
from barnes_viewer.paint.raster_chart import paint_chart
from barnes_viewer.projects.copied_script import command_for, python_for
from barnes_viewer.projects.defaults import default_settings
from barnes_viewer.projects.overlays import next_field
from barnes_viewer.projects.project import load_project, save_project
from barnes_viewer.projects.schema import decode_settings, encode
from barnes_viewer.state.pens import IsolinePen
from barnes_viewer.state.settings import Comparison
from barnes_viewer.state.store import DataStore
from barnes_viewer.state.viewport import Viewport

pytestmark = pytest.mark.usefixtures("qapp")
VIEWPORT = Viewport(600, 420)
SOUNDINGS = str(shipped("sample_data") / "synthetic_soundings.csv")
WITHOUT_PRESSURE = "2024-01-01T00:00"


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "weather.csv"
    path.write_text(weather_table())
    return str(path)


@pytest.fixture
def store():
    return DataStore()


@pytest.fixture
def three(table, store):
    """Temperature in colours, under pressure and dew point."""
    settings = default_settings(
        store, ReadOptions((table,)), Selection(value="temperature", time="2024-01-01T01:00"), Barnes(1.5)
    )
    for _ in range(2):
        settings = settings.with_overlay(next_field(settings, store))
    return settings


def pixels(settings, store):
    return paint_chart(Composer(store).compose(settings, VIEWPORT)).pixels


def pens_of_isolines(scene):
    return {stroke.pen for stroke in scene.marks.strokes if "isoline" in stroke.pen}


def passes_cf(path):
    CheckSuite.load_all_available_checkers()
    passed, crashed = ComplianceChecker.run_checker(str(path), ["cf:1.8"], 0, "normal")
    return passed and not crashed


def test_pressure_comes_first_and_takes_over_the_isolines(three, store):
    assert [field.variable.value for field in three.fields] == ["temperature", "mslp [hPa]", "dewpoint [°C]"]
    assert [field.isolines for field in three.fields] == [False, True, True]
    scene = Composer(store).compose(three, VIEWPORT)
    assert [(key.in_colours, bool(key.pen)) for key in scene.field_keys] == [
        (True, False),
        (False, True),
        (False, True),
    ]
    assert {key.pen for key in scene.field_keys if key.pen} <= pens_of_isolines(scene)
    label_colours = {PENS[label.pen].light & 0xFFFFFF for label in scene.marks.labels if "isoline" in label.pen}
    assert label_colours == {PENS[key.pen].light & 0xFFFFFF for key in scene.field_keys if key.pen}
    assert len(label_colours) == 2


def test_a_bare_height_on_a_level_comes_before_the_dew_point(tmp_path, store):
    rows = [
        f"{lon},{lat},{level},{-lat / 2},{-lat},{9000 - 5 * level - 20 * lat}"
        for lon in range(4)
        for lat in range(45, 49)
        for level in (500, 300)
    ]
    path = tmp_path / "upper.csv"
    path.write_text("\n".join(["lon,lat,pressure,temperature,dewpoint,height", *rows]))
    settings = default_settings(store, ReadOptions((str(path),)), Selection(value="temperature", level=300.0))
    variable = next_field(settings, store).variable
    assert (variable.value, variable.level) == ("height", 300)


def test_an_overlay_has_fewer_lines_unless_its_interval_was_chosen(three, store):
    def dew_point_interval(settings):
        return Composer(store).compose(settings, VIEWPORT).fields[2].shown.isolines.interval

    in_colours = dew_point_interval(three.with_colours_at(2))
    assert dew_point_interval(three) == 2 * in_colours
    assert dew_point_interval(dataclasses.replace(three, active_field=2).with_style(isoline_interval=0.5)) == 0.5


def test_the_title_and_the_readout_name_every_field(three, store):
    scene = Composer(store).compose(three, VIEWPORT)
    text = readout(scene, *scene.canvas.area.centre).lower()
    for word in ("temperature", "pressure", "dew"):
        assert word in scene.title.lower()
        assert word in text
    assert "hpa" in text


def test_selecting_leaves_the_picture_as_it_is_and_hiding_does_not(three, store):
    first = pixels(three, store)
    for index in (1, 2):
        selected = dataclasses.replace(three, active_field=index)
        assert Composer(store).compose(selected, VIEWPORT).active.index == index
        assert np.array_equal(pixels(selected, store), first)
    hidden = three.with_field_at(2, visible=False)
    assert not np.array_equal(pixels(hidden, store), first)
    assert np.array_equal(pixels(dataclasses.replace(hidden, active_field=2), store), pixels(hidden, store))


def test_new_isolines_differ_from_the_others_in_more_than_their_width(three):
    settings = three.with_field_at(1, pen=IsolinePen(width=1.8)).with_isolines_at(0)
    assert len({field.pen.colour for field in settings.fields}) == 3


def test_a_comparison_names_no_field_that_it_leaves_undrawn(three, store):
    settings = dataclasses.replace(three, active_field=1, comparison=Comparison("difference"))
    scene = Composer(store).compose(settings, VIEWPORT)
    assert "temperature" not in scene.title.lower()
    assert len(scene.field_keys) == 2


def test_a_narrow_legend_keeps_every_field(three, store):
    scene = Composer(store).compose(dataclasses.replace(three, layers=three.layers | {"suspects"}), VIEWPORT)
    columns = legend_columns(footer_of(scene), footer_width=300)
    assert set(scene.field_keys) <= {entry for entries, _ in columns for entry in entries}
    assert sum(width for _, width in columns) <= 150.001


def test_a_change_of_one_field_redoes_only_that_one(three, store, monkeypatch):
    composer = Composer(store)
    before = composer.compose(three, VIEWPORT)
    traced = []
    trace = Drawing.trace
    monkeypatch.setattr(Drawing, "trace", lambda drawing, *rest: traced.append(drawing.field) or trace(drawing, *rest))
    after = composer.compose(three.with_method_at(2, Barnes(2.0)), VIEWPORT)
    assert [old is new for old, new in zip(before.fields, after.fields, strict=True)] == [True, True, False]
    assert traced == [after.fields[2].field]
    isobars = [stroke for stroke in before.marks.strokes if stroke.pen == "isolines"]
    assert isobars
    assert all(stroke in after.marks.strokes for stroke in isobars)


@pytest.mark.parametrize("active", [0, 1])
def test_a_field_without_reports_is_left_out_with_a_note(three, store, active):
    settings = dataclasses.replace(three, active_field=active).with_selection(time=WITHOUT_PRESSURE)
    scene = Composer(store).compose(settings, VIEWPORT)
    assert [part.index for part in scene.fields] == [0, 2]
    assert scene.subtitle.startswith("No reports of mslp at this time")


def test_a_command_goes_on_without_its_first_field_unless_all_are_missing(table, tmp_path, capsys):
    words = ["grid", table, "--value", "mslp", "--overlay", "temperature", "-o", str(tmp_path / "out.nc"), "--time"]
    assert main([*words, WITHOUT_PRESSURE]) == 0
    assert set(xr.load_dataset(tmp_path / "out.nc").data_vars) == {"crs", "temperature"}
    assert "mslp has no reports" in capsys.readouterr().err
    assert main([*words, "1999-01-01T00:00"]) == 2


def test_a_loop_has_a_frame_where_a_field_is_missing(table, tmp_path):
    path = tmp_path / "loop.gif"
    assert (
        main(["render", table, "--value", "mslp", "--overlay", "temperature", "--size", "400x300", "-o", str(path)])
        == 0
    )
    assert Image.open(path).n_frames == 3


def test_a_project_and_the_copied_command_give_the_same_pixels(three, store, tmp_path):
    settings = three.with_method_at(1, Kriging()).with_field_at(2, pen=IsolinePen("blue", 2.0, "dotted"))
    settings = dataclasses.replace(settings.with_colours_at(2), active_field=1)
    project = str(tmp_path / "three.barnes")
    save_project(project, settings, store)
    assert load_project(project, DataStore()) == settings

    copied = shlex.split(command_for(Composer(store).compose(settings, VIEWPORT)))[1:-2]
    for words in (copied, ["render", project, "--size", "600x420"]):
        assert main([*words, "-o", str(tmp_path / "map.png")]) == 0
        drawn = np.asarray(Image.open(tmp_path / "map.png").convert("RGB")).astype(np.uint32)
        assert np.array_equal(drawn @ [0x10000, 0x100, 1], pixels(settings, store) & 0xFFFFFF)


def test_the_pen_of_a_lone_field_is_copied(three, store):
    settings = three.alone(0).with_field(isolines=True, pen=IsolinePen("green"))
    assert '"colour": "green"' in command_for(Composer(store).compose(settings, VIEWPORT))


def test_the_copied_python_gives_each_field(three, store):
    scene = Composer(store).compose(three, VIEWPORT)
    names = {}
    exec(python_for(scene), names)
    for name, part in zip(("field", "field_2", "field_3"), scene.fields, strict=True):
        np.testing.assert_allclose(names[name].values, part.field.analysis.values, atol=0.02)


def test_settings_saved_when_a_chart_showed_one_field_still_do(three):
    table = json.loads(json.dumps(encode(dataclasses.replace(three, active_field=1))))
    del table["coloured_field"]
    settings = decode_settings(table)
    assert settings.visible_fields == [1]
    assert settings.coloured_field == 1


def test_removing_fields_leaves_a_chart_as_it_began(three):
    settings = dataclasses.replace(three, active_field=2).without_field(1)
    assert settings.field.variable.value == "dewpoint [°C]"
    assert three.without_field(0).coloured_field is None
    alone = settings.without_field(1)
    assert alone.fields == (dataclasses.replace(three.fields[0], isolines=True),)
    assert alone.coloured_field == 0


def test_a_fifth_field_is_refused(three):
    with pytest.raises(InputError, match="at most 4"):
        three.with_overlay(three.field).with_overlay(three.field)


def test_an_unknown_overlay_is_refused(table, tmp_path, capsys):
    assert main(["grid", table, "--overlay", "ozone", "-o", str(tmp_path / "out.nc")]) != 0
    assert "--overlay ozone" in capsys.readouterr().err


def test_netcdf_holds_every_field_at_every_time(table, tmp_path, capsys):
    def grid(name, *flags):
        words = ["grid", table, "--sigma", "1.5", "--step", "1", "--extent", "0,10,45,53", *flags]
        assert main([*words, "-o", str(tmp_path / name)]) == 0
        return xr.load_dataset(tmp_path / name)

    both = grid("both.nc", "--value", "mslp", "--overlay", "temperature", "--time", "all")
    assert "mslp has no reports at 2024-01-01T00:00" in capsys.readouterr().err
    assert both.mslp.isnull().all(["lat", "lon"]).values.tolist() == [True, False, False]
    xr.testing.assert_equal(both.temperature, grid("one.nc", "--value", "temperature", "--time", "all").temperature)
    xr.testing.assert_equal(both.mslp[2], grid("last.nc", "--value", "mslp", "--time", "2024-01-01T02:00").mslp)
    assert both.temperature.attrs["method_sigma"] == 1.5
    assert passes_cf(tmp_path / "both.nc")


@pytest.mark.parametrize("level", ["500", "all"])
def test_one_variable_at_two_levels_gets_two_names(tmp_path, level):
    words = ["grid", SOUNDINGS, "--value", "temperature", "--sigma", "4", "--step", "4"]
    assert main([*words, "--level", level, "--overlay", "temperature@850", "-o", str(tmp_path / "two.nc")]) == 0
    assert main([*words, "--level", "850", "-o", str(tmp_path / "one.nc")]) == 0
    two = xr.load_dataset(tmp_path / "two.nc")
    np.testing.assert_array_equal(two.temperature_850hPa, xr.load_dataset(tmp_path / "one.nc").temperature)
    assert two.level_2 == 850
    assert 500 in two.level
    assert passes_cf(tmp_path / "two.nc")


def test_a_format_for_one_field_says_which_it_holds(table, tmp_path, capsys):
    assert main(["grid", table, "--value", "dewpoint", "--overlay", "temperature", "-o", str(tmp_path / "a.csv")]) == 0
    assert "this file has only dewpoint" in capsys.readouterr().err
