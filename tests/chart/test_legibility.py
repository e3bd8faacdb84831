"""Marks that could be taken for others, and words that a chart must not lose."""

import dataclasses
from xml.etree import ElementTree

import numpy as np
import pytest
from scenes import STORE, alpine_table, changed, line_lengths, pixel_of, scene_of, settings_for, strokes

import barnes_viewer as bv
from barnes_viewer.chart.fading import is_faint
from barnes_viewer.chart.report_text import report_text
from barnes_viewer.cli import main
from barnes_viewer.gui.readout import readout
from barnes_viewer.kernels.dashes import dashed
from barnes_viewer.model.selection import Selection
from barnes_viewer.observations.station_names import NamedStation
from barnes_viewer.state.settings import View
from barnes_viewer.state.viewport import Viewport

SMALL = Viewport(480, 400)


def network(write, heading, cells):
    """Write 144 stations 1° apart. `cells` is given a station's longitude and latitude."""
    rows = [f"{x},{y},{cells(x, y)}" for x in range(12) for y in range(40, 52)]
    return write("\n".join([f"lon,lat,{heading}", *rows]))


def test_long_dashes_follow_a_small_ring_and_keep_a_short_line():
    angles = np.linspace(0, 2 * np.pi, 60)
    ring = 8 * np.column_stack([np.cos(angles), np.sin(angles)])
    dashes = dashed(ring, dash=12, gap=4)
    middles = (dashes[1:] + dashes[:-1]) / 2
    assert np.nanmin(np.hypot(*middles.T)) > 7.4
    short_lines = np.array([[0, 0], [5, 0], [np.nan, np.nan], [0, 9], [20, 9]])
    assert line_lengths(dashed(short_lines, dash=12, gap=4)) == pytest.approx([5, 12, 4])


def test_falls_have_long_dashes_and_short_ones_where_the_data_are_thin(write):
    path = network(write, "pressure tendency [hPa]", lambda x, y: -1 - x / 4)
    view = View("plate-carree", "EPSG:4326", 6, 46, 30, 25)
    scene = scene_of(path, viewport=SMALL, method=bv.Barnes(1), view=view)
    faint = np.concatenate([stroke.points for stroke in scene.marks.strokes if is_faint(stroke)])
    assert np.median(line_lengths(strokes(scene, "negative isolines"))) > 3 * line_lengths(faint).max()


def test_station_values_leave_most_of_the_streamlines(write):
    path = network(write, "temperature [°C],wind_speed [kt],wind_direction", lambda x, y: f"{y - 60},20,360")

    def scene_with(*layers):
        return scene_of(path, viewport=SMALL, method=bv.Barnes(1), wind="streamlines", layers=frozenset(layers))

    with_values = scene_with("values")
    whole_length = line_lengths(strokes(scene_with(), "streamlines")).sum()
    assert len(with_values.marks.labels) > 10
    assert line_lengths(strokes(with_values, "streamlines")).sum() > 0.8 * whole_length


@pytest.mark.parametrize(("title", "is_whole"), [("Surface analysis of the day", True), ("Analysis " * 20, False)])
def test_a_long_title_keeps_its_time(qapp, write, tmp_path, title, is_whole):
    path = network(write, "time,value", lambda x, y: f"2031-03-01T06:00,{x}")
    picture = tmp_path / "a.svg"
    assert main(["render", path, "--title", title, "--size", "480x400", "--layers", "field", "-o", str(picture)]) == 0
    [shown] = [tag.text for tag in ElementTree.parse(picture).iter() if title[:8] in (tag.text or "")][-1:]
    assert shown.endswith("2031-03-01 06:00 UTC")
    assert (title in shown) == is_whole


def test_a_chart_says_that_its_month_is_assumed(write):
    path = str(write("EDDF 061200Z 10/05=\nEDDM 061200Z 11/05=\nEDDH 061200Z 12/05=", "metars.txt"))
    scene = scene_of(path, viewport=SMALL)
    assert scene.subtitle.startswith("Month and year assumed")
    with_month = dataclasses.replace(scene.settings.read_options, month="2020-01")
    settings = changed(scene.settings, read_options=with_month).with_selection(time=None)
    assert "assumed" not in scene_of(path, viewport=SMALL, **vars(settings)).subtitle


def test_a_chart_of_two_fields_says_which_is_corrected_for_height(write):
    settings = settings_for(write(alpine_table()), selection=Selection("temperature"), method=bv.Barnes(0.5))
    plain = settings.with_selection(value="mslp").field
    corrected = changed(settings, **{"field.heights.mode": "on"}).field
    scene = scene_of(settings.read_options.paths[0], viewport=SMALL, fields=(corrected, plain))
    assert scene.subtitle.startswith("Corrected for height: Air temperature  ·")


@pytest.mark.parametrize(("lowest", "title"), [(29.5, "Altimeter setting"), (1005, "Alti"), (250, "Alti")])
def test_alti_is_an_altimeter_setting_only_if_it_could_be_no_altitude(write, lowest, title):
    path = network(write, "alti", lambda x, y: lowest + x / 10)
    assert scene_of(path, viewport=SMALL, selection=Selection("alti")).title == title


def test_the_read_out_says_which_of_two_fields_a_station_reports(write):
    path = network(write, "temperature [°C],dewpoint [°C]", lambda x, y: f"{x + 10},{x}")
    fields = tuple(settings_for(path, selection=Selection(name)).field for name in ("temperature", "dewpoint"))
    scene = scene_of(path, viewport=SMALL, fields=fields, active_field=1)
    assert readout(scene, *pixel_of(scene, 5, 45)).endswith("station, Dew point: 5 °C")


def test_a_found_station_reports_in_fahrenheit_on_such_a_map(write):
    scene = scene_of(network(write, "id,tmpf,dwpf", lambda x, y: f"S{x}_{y},50,41"), viewport=SMALL)
    station = NamedStation(id="S5_45", name="", x=5, y=45)
    assert "Temperature: 50 °F\nDew point: 41 °F" in report_text(station, scene, STORE)


def test_a_loop_fits_its_wind_once(write):
    random = np.random.default_rng(0)
    places = random.uniform([0, 40], [10, 50], (40, 2))
    rows = ["lon,lat,time,temperature [°C],u [m/s],v [m/s]"]
    for hour, noise in enumerate([0.1, 3.0]):
        for x, y in places:
            rows.append(f"{x:.2f},{y:.2f},2031-03-01T0{hour}:00,{y:.1f},{x + random.normal(0, noise):.2f},1")
    settings = settings_for(write("\n".join(rows)), method=bv.Kriging())
    first, second = (settings.with_selection(time=f"2031-03-01T0{hour}:00:00") for hour in (0, 1))
    assert STORE.wind_task(first).method != STORE.wind_task(second).method
    assert STORE.wind_task(first, in_loop=True).method == STORE.wind_task(second, in_loop=True).method
    assert STORE.wind_task(second, in_loop=True).stations is STORE.wind_stations(second)
