"""Charts with the analysed wind, and with station plots."""

import dataclasses
import json
import shlex

import numpy as np
import pytest
from PIL import Image
from scenes import STORE, VIEWPORT, changed, pixel_of, scene_of, settings_for, strokes
from scipy.spatial.distance import pdist

from barnes_viewer.analysis.methods.barnes import Barnes
from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.navigation import panned
from barnes_viewer.chart.station_model import (
    CHARACTER_WIDTH,
    TEXT_HEIGHT,
    barb_outline,
    place_numbers,
    sky_filling,
    sky_lines,
)
from barnes_viewer.chart.theme import text_size
from barnes_viewer.chart.thinning import spread_out
from barnes_viewer.chart.wind_symbols import SHAFT, as_complex
from barnes_viewer.cli import main
from barnes_viewer.paint.raster_chart import paint_chart
from barnes_viewer.projects.copied_script import command_for
from barnes_viewer.projects.schema import decode_settings, encode
from barnes_viewer.writers.polylines import split_lines

PLOTS = frozenset(["field", "isolines", "stations", "values", "plots"])
METHOD = Barnes(1.5)


def westerlies(write, south=40):
    """Write a network with a west wind of 20 kt, in which every third station reports only its temperature."""
    random = np.random.default_rng(1)
    rows = ["id,lon,lat,temperature [°C],dewpoint [°C],mslp [hPa],wind_speed [kt],wind_direction,skyc1"]
    for index, (x, y) in enumerate(random.uniform([0, south], [20, south + 12], (600, 2))):
        rest = f"-3.5,{995 + x:.1f},20,270,BKN" if index % 3 else ",,,,"
        rows.append(f"S{index},{x:.3f},{y:.3f},{y - south:.1f},{rest}")
    return write("\n".join(rows))


@pytest.mark.parametrize(("south", "downwards"), [(40, -1), (-52, 1)])
def test_the_feathers_of_westerlies_point_to_the_pole(write, south, downwards):
    scene = scene_of(westerlies(write, south), "mercator", method=METHOD, wind="barbs")
    starts, ends = np.array([as_complex(line) for line in split_lines(strokes(scene, "wind"))]).T
    steps = ends - starts
    is_shaft = np.isclose(np.abs(steps), SHAFT)
    assert is_shaft.sum() > 60
    # Beyond the network, the mean of the stations' vectors leaves the parallel along a great circle.
    is_inside = (starts.real > pixel_of(scene, 4, south)[0]) & (starts.real < pixel_of(scene, 16, south)[0])
    assert steps[is_shaft & is_inside] == pytest.approx(-SHAFT, abs=0.3)
    assert (~is_shaft).sum() == 2 * is_shaft.sum()
    assert (np.sign(steps[~is_shaft].imag) == downwards).all()
    assert ("wind", "Wind barbs, kt") in scene.legend


@pytest.mark.parametrize(("style", "pen"), [("barbs", "wind"), ("arrows", "wind"), ("streamlines", "streamlines")])
def test_the_wind_keeps_to_the_data_and_off_the_labels_and_is_drawn_once(write, style, pen):
    settings = settings_for(westerlies(write), "mercator", method=METHOD, wind=style)
    view = dataclasses.replace(settings.view, width=2 * settings.view.width, height=2 * settings.view.height)
    settings = changed(settings, view=view)
    composer = Composer(STORE)
    scene = composer.compose(settings, VIEWPORT)
    stroke = [stroke for stroke in scene.marks.strokes if stroke.pen == pen][-1]
    points = stroke.points[np.isfinite(stroke.points[:, 0])]
    assert len(points) > 100
    assert points[:, 0].min() > pixel_of(scene, -6, 46)[0]
    assert points[:, 0].max() < pixel_of(scene, 26, 46)[0]
    assert scene.marks.labels
    for label in scene.marks.labels:
        width, height = text_size(label.text, label.pen, 1)
        offsets = (as_complex(points) - complex(label.x, label.y)) * np.exp(-1j * np.radians(label.degrees))
        assert not ((np.abs(offsets.real) < width / 2 - 2) & (np.abs(offsets.imag) < height / 2 - 2)).any()
    assert stroke in composer.compose(settings, VIEWPORT).marks.strokes
    assert decode_settings(json.loads(json.dumps(encode(settings)))).wind == style


def test_arrows_are_as_long_as_their_key_says(write):
    scene = scene_of(westerlies(write), "mercator", method=METHOD, wind="arrows")
    (label,) = [label for label in scene.marks.labels if label.pen == "wind key"]
    key, arrow = [stroke.points[1] - stroke.points[0] for stroke in scene.marks.strokes if stroke.pen == "wind"]
    assert float(label.text.removesuffix(" m/s")) * arrow[0] / key[0] == pytest.approx(10.29, abs=0.05)


def test_a_file_without_wind_is_still_drawn_and_says_so(write):
    scene = scene_of(write("lon,lat,value\n1,50,1\n2,51,2\n3,50,3"), wind="barbs", layers=PLOTS)
    assert [text for _, text in scene.legend] == ["No weather for station plots", "No wind to analyse"]
    assert len(strokes(scene, "stations")) == 3


def test_plots_prefer_complete_reports_and_replace_the_dots(write):
    scene = scene_of(westerlies(write), "mercator", method=METHOD, layers=PLOTS)
    complete = strokes(scene, "sky paper")
    partial = strokes(scene, "plot dot")
    assert len(complete) > 5 * len(partial)
    assert pdist(np.vstack([complete, partial])).min() >= 54
    assert not len(strokes(scene, "stations"))
    assert "station value" not in {label.pen for label in scene.marks.labels}
    assert {label.text for label in scene.marks.labels if label.pen == "plot dew point"} == {"-3"}
    assert ("plot temperature", "Temperature, °C") in scene.legend


@pytest.mark.parametrize("projection", ["mercator", "globe"])
def test_plots_hold_still_during_a_pan(write, projection):
    settings = settings_for(westerlies(write), projection, method=METHOD, layers=frozenset(["plots"]))
    if projection == "globe":
        settings = changed(settings, view=dataclasses.replace(settings.view, width=2e6, height=2e6))
    before = Composer(STORE).compose(settings, VIEWPORT)
    after = Composer(STORE).compose(changed(settings, view=panned(before.canvas, 37, -21)), VIEWPORT)

    def plotted(scene):
        places = zip(*scene.canvas.locate(*strokes(scene, "sky paper").T, scene.data.stations.crs), strict=True)
        return {(round(x, 3), round(y, 3)) for x, y in places if 4 < x < 16 and 42 < y < 50}

    assert plotted(before) == plotted(after) != set()


def test_a_plot_has_the_wmo_layout_and_leaves_out_an_excluded_station(write):
    text = "id,lon,lat,tmpf,dwpf,mslp,sknt,drct\nA,5,50,68,50,998.7,10,135\nB,9,52,41,,1013.2,,\nC,1,48,32,,,,"
    scene = scene_of(write(text), layers=PLOTS, exclude=("C",), method=METHOD)
    numbers = {label.text: np.array([label.x, label.y]) for label in scene.marks.labels if "plot" in label.pen}
    assert numbers.keys() == {"68", "50", "987", "41", "132"}  # in °F, as the map is
    corners = [np.sign(numbers[text] - pixel_of(scene, 5, 50)).tolist() for text in ("68", "50", "987")]
    assert corners == [[-1, -1], [-1, 1], [1, -1]]


def test_the_numbers_make_way_for_a_barb_from_any_side():
    upwind = np.exp(1j * np.radians(np.arange(0, 360, 10)))
    for is_southern in (False, True):
        outline = barb_outline(upwind, np.full(36, 20), np.full(36, is_southern))
        middles = place_numbers(np.full((3, 36), 3 * CHARACTER_WIDTH), outline)
        assert (middles[0].imag < middles[1].imag).all()  # the temperature stays above the dew point
        on_shaft = upwind[:, None] * np.linspace(5, SHAFT, 40)
        for gaps in (middles[:, :, None] - on_shaft, (middles - np.roll(middles, 1, axis=0)) / 2):
            assert not ((np.abs(gaps.real) < 1.4 * CHARACTER_WIDTH) & (np.abs(gaps.imag) < 0.45 * TEXT_HEIGHT)).any()


def test_more_cloud_takes_more_ink():
    ink = [
        np.nansum(np.abs(np.diff(np.append(sky_lines(oktas), sky_filling(oktas)))))
        for oktas in (0, 1, 2, 3, 4, 5, 6, 8)
    ]
    assert (np.diff(ink) > 0).all()


def test_thinning_keeps_the_earlier_of_two_and_frees_its_rivals_neighbour():
    points = np.array([[0, 0], [8, 0], [16, 0], [np.nan, 0], [24, 0], [1, 1]])
    assert spread_out(points, 10).tolist() == [0, 2]


def test_the_copied_command_draws_the_same_wind_and_plots(qapp, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    chart = paint_chart(scene_of(westerlies(write), method=METHOD, wind="arrows", layers=PLOTS))
    assert main(shlex.split(command_for(chart.scene))[1:]) == 0
    copied = np.asarray(Image.open("map.png").convert("RGB")) @ [65536, 256, 1]
    np.testing.assert_array_equal(copied, chart.pixels & 0xFFFFFF)
