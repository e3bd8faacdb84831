"""Fading where the data are thin, the smooth rim, the empty view, and terrain as fine as the zoom."""

import dataclasses
from pathlib import Path

import numpy as np
import pytest
import xarray
from PyQt6.QtGui import QPainter
from scenes import STORE, alpine_table, changed, line_lengths, pixel_of, scene_of, settings_for, strokes

import barnes_viewer as bv
from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.confidence import THIN
from barnes_viewer.chart.fading import is_faint
from barnes_viewer.chart.theme import PENS
from barnes_viewer.model.guess_source import GuessSource
from barnes_viewer.model.selection import Selection
from barnes_viewer.paint.raster_chart import as_image, paint_chart
from barnes_viewer.paint.vector_chart import paint_vectors
from barnes_viewer.projects.lesson import read_lesson, step_settings
from barnes_viewer.state.changes import replaced
from barnes_viewer.state.settings import View
from barnes_viewer.state.viewport import Viewport

SMALL = Viewport(480, 400)
VIEW = View("plate-carree", "EPSG:4326", 2, 0, 40, 25)
LAYERS = frozenset({"field", "isolines", "undefined", "fade"})
METHODS = [bv.Barnes(1.5), bv.Barnes(1.5, "optimized"), bv.Kriging(), bv.Nearest(), bv.InverseDistance(neighbours=6)]


@pytest.fixture
def network(write):
    """Return a file of stations 1.5° apart, up to 6° from the origin, with a gap of 6° in their middle."""
    steps = np.arange(-6, 6.1, 1.5)
    places = [(x, y) for x in steps for y in steps if max(abs(x), abs(y)) > 2]
    rows = "".join(f"{x},{y},{20 + y + np.sin(x / 3):.3f}\n" for x, y in places)
    return write("lon,lat,quantity\n" + rows, "network with a gap.csv")


def chart(path, viewport=SMALL, **changes):
    return scene_of(path, viewport=viewport, **{"view": VIEW, "layers": LAYERS, "method": METHODS[0], **changes})


def confidence(scene, x, y):
    return scene.field.confidence.at(pixel_of(scene, x, y)[None])[0]


def raster(scene):
    return paint_chart(scene).pixels


def vector(scene):
    pixels = np.zeros((scene.viewport.height, scene.viewport.width), np.uint32)
    image = as_image(pixels)
    with QPainter(image) as painter:
        paint_vectors(painter, scene)
    return pixels


def rgb(pixels):
    return (np.asarray(pixels)[..., None] >> np.array([16, 8, 0]) & 255).astype(float)


def patch(scene, pixels, x, y):
    """Return the colours of 8 × 8 pixels about a position."""
    column, row = (pixel_of(scene, x, y) * scene.viewport.ratio).astype(int)
    return rgb(pixels[row - 4 : row + 4, column - 4 : column + 4])


def strength(colours):
    """Return how far colours are from grey."""
    return np.ptp(colours, axis=-1).mean()


@pytest.mark.parametrize("method", METHODS)
def test_a_gap_in_the_network_is_trusted_and_a_place_as_far_outside_it_is_not(network, method):
    scene = chart(network, method=method)
    assert confidence(scene, 4.5, 4.5) > 0.99
    assert confidence(scene, 0, 0) > THIN
    assert confidence(scene, 9.5, 0) < THIN
    assert confidence(scene, 13, 0) < 0.02


def test_a_remote_station_does_not_widen_the_trust_in_the_others(network, write):
    remote = write(Path(network).read_text() + "100,0,20\n", "network and a remote station.csv")
    assert confidence(chart(remote, method=bv.Nearest()), 10, 0) < 0.4


def test_a_field_has_faded_where_its_search_radius_ends_it(network):
    scene = chart(network, method=bv.Cressman(2.5, min_neighbours=1))
    assert confidence(scene, 6, 3) > 0.99
    assert confidence(scene, 8.4, 3) < 0.2


def test_lessons_start_without_fading_and_new_charts_with_it(tmp_path):
    (tmp_path / "a.toml").write_text('version = 2\ntitle = "A"\n[[step]]\ntext = "C"\nsample = "europe"\n')
    assert "fade" in settings_for("europe").layers
    assert "fade" not in step_settings(read_lesson(tmp_path / "a.toml"), 0, STORE).layers


def test_confidence_holds_still_in_a_pan_and_round_the_globe(network):
    views = [dataclasses.replace(VIEW, x=x) for x in (2, 9.3, 362)]
    values = [confidence(chart(network, view=view), 9, 1) for view in views]
    assert 0.1 < values[0] < 0.9
    assert np.ptp(values) < 0.03


@pytest.mark.parametrize(("paint", "ratio"), [(raster, 1.0), (raster, 2.0), (vector, 1.0)])
def test_colours_fade_into_hatching(qapp, network, paint, ratio):
    viewport = dataclasses.replace(SMALL, ratio=ratio)
    faded = chart(network, viewport, method=bv.Nearest(), layers=LAYERS - {"isolines"})
    plain = chart(network, viewport, method=bv.Nearest(), layers=LAYERS - {"isolines", "fade"})
    faded_pixels = paint(faded)
    plain_pixels = paint(plain)
    np.testing.assert_array_equal(patch(faded, faded_pixels, 4.5, -4.5), patch(plain, plain_pixels, 4.5, -4.5))
    halfway = patch(faded, faded_pixels, 9.2, -6)
    whole = patch(plain, plain_pixels, 9.2, -6)
    assert 0.1 < strength(halfway) / strength(whole) < 0.8
    diagonals = np.indices((8, 8)).sum(axis=0) % 8
    by_diagonal = [strength(patch(faded, faded_pixels, 8.7, -6)[diagonals == place]) for place in range(8)]
    assert ratio > 1 or min(by_diagonal) < 0.75 * np.median(by_diagonal)
    assert strength(patch(faded, faded_pixels, 16, -6)) < 4 < strength(patch(plain, plain_pixels, 16, -6))


def test_isolines_turn_to_faint_dashes_with_a_key_and_then_end(network):
    scene = chart(network)
    at = scene.field.confidence.at
    (faint,) = filter(is_faint, scene.marks.strokes)
    assert np.nanmin(at(strokes(scene, "isolines"))) > THIN - 0.02
    assert 0.05 < np.nanmin(at(faint.points)) < np.nanmax(at(faint.points)) < THIN + 0.02
    assert np.nanmax(np.hypot(*np.diff(faint.points, axis=0).T)) < 4
    assert PENS[faint.pen].size < PENS["isolines"].size
    assert scene.legend == [("thin data", "few stations")]
    plain = chart(network, layers=LAYERS - {"fade"})
    assert not plain.legend
    assert np.nanmin(at(strokes(plain, "isolines"))) < 0.05


def test_a_dashed_pen_has_longer_and_stronger_dashes_than_thin_data(network):
    settings = replaced(chart(network).settings, "field.pen.dash", "dashed")
    own, faint = (stroke for stroke in Composer(STORE).compose(settings, SMALL).marks.strokes if len(stroke.points))
    own_dash, faint_dash = (np.median(line_lengths(each.points)) for each in (own, faint))
    assert own_dash > 3 * faint_dash
    assert PENS[own.pen].light >> 24 > 1.5 * (PENS[faint.pen].light >> 24)


@pytest.mark.parametrize("method", [bv.Barnes(1.5), bv.Kriging()])
def test_a_first_guess_does_not_vanish(qapp, network, tmp_path, method):
    values = ("lat", "lon"), np.array([[-10.0, -10.0], [50.0, 50.0]])
    xarray.Dataset({"quantity": values}, {"lat": [-30, 30], "lon": [-40, 40]}).to_netcdf(tmp_path / "guess.nc")
    scene = chart(network, method=method, guess=GuessSource(str(tmp_path / "guess.nc")))
    plain = Composer(STORE).compose(changed(scene.settings, layers=LAYERS - {"fade"}), SMALL)
    assert 0.4 < strength(patch(scene, raster(scene), 18, -9)) / strength(patch(plain, raster(plain), 18, -9)) < 0.8
    (faint,) = filter(is_faint, scene.marks.strokes)
    assert np.nanmax(faint.points[:, 0]) > SMALL.width - 10


@pytest.mark.parametrize("paint", [raster, vector])
@pytest.mark.parametrize(("step", "roughness"), [(None, 0.3), (0.5, 0.8)])
def test_the_rim_round_one_station_is_a_circle(qapp, write, paint, step, roughness):
    path = write("lon,lat,quantity\n0,0,1\n80,0,2\n", "two far stations.csv")
    scene = chart(path, method=bv.Barnes(2.5), geometry="plane", step=step, layers=frozenset({"field"}))
    x, y = pixel_of(scene, 0, 0)
    contrast = np.abs(rgb(paint(scene)) - rgb(PENS["paper"].light)).sum(axis=-1)
    cover = contrast / contrast[int(y), int(x)]
    distances = np.arange(0, 130, 0.1)
    angles = np.linspace(0, 2 * np.pi, 200)[:, None]
    radii = (
        cover[(y + distances * np.sin(angles)).astype(int), (x + distances * np.cos(angles)).astype(int)].sum(1) / 10
    )
    assert radii.mean() == pytest.approx(3.5 * 2.5 * 12, abs=1.5 * (step or 1 / 6) * 12)  # 12 pixels to the degree
    assert np.diff(radii).std() < 1.5 * roughness


def test_smoothing_the_rim_keeps_an_island_of_a_few_pixels(qapp, network):
    scene = chart(network, method=bv.Barnes(0.05), layers=frozenset({"field"}))
    assert np.ptp(patch(scene, raster(scene), 6, -6), axis=-1).max() > 40


def texts(scene):
    return " ".join(label.text for label in scene.marks.labels)


@pytest.mark.parametrize("method", [bv.Barnes(1.5), bv.Nearest()])
def test_an_empty_view_says_how_to_get_back(network, method):
    far_away = dataclasses.replace(VIEW, x=100)
    assert "leave out --view" in texts(chart(network, view=far_away, method=method))
    assert "+0 to fit" in texts(
        chart(network, dataclasses.replace(SMALL, in_window=True), view=far_away, method=method)
    )
    assert "view" not in texts(chart(network, method=method))


def test_a_field_with_no_value_among_its_stations_names_the_width(network):
    assert "--radius" in texts(chart(network, method=bv.Cressman(0.5)))


def test_terrain_is_as_fine_as_the_zoom_can_show(write):
    settings = settings_for(write(alpine_table(), "alps to fade.csv"), selection=Selection("temperature"))
    settings = replaced(settings, "field.heights.mode", "on")

    view = View("plate-carree", "EPSG:4326", 8.5, 46.5, 30, 15)
    field = Composer(STORE).compose(changed(settings, view=view, method=bv.Barnes(1.0)), SMALL).field
    exported = field.task.field_on(field.grid).values
    assert np.nanstd(np.diff(field.values, n=2)) < np.nanstd(np.diff(exported, n=2)) / 8
    assert np.nanmean(field.values) == pytest.approx(np.nanmean(exported), abs=0.1)
