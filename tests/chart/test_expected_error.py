"""Kriging on the chart: the layer of its expected error, the other layers, and loops."""

import dataclasses

import numpy as np
import pytest
from networks import HOURS, hourly_table, library_error_at
from scenes import ALL_LAYERS, PEAK, STORE, VIEWPORT, changed, peak_table, pixel_of, scene_of, settings_for, strokes

import barnes_viewer as bv
from barnes_viewer.analysis.task import Task
from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.expected_error import error_at
from barnes_viewer.chart.layers import layers_named
from barnes_viewer.chart.navigation import panned
from barnes_viewer.model.selection import Selection
from barnes_viewer.state.settings import Comparison

ERROR_LAYERS = frozenset({"field", "isolines", "error"})


@pytest.fixture
def settings(write):
    first_hour = Selection(time=HOURS[0])
    path = write(hourly_table(hour_count=4))
    return settings_for(path, selection=first_hour, method=bv.Kriging(), layers=ERROR_LAYERS, interval=1.0)


def error_labels(scene):
    return [label for label in scene.marks.labels if label.pen == "expected error label"]


def library_error_under(scene, x, y):
    longitude, latitude = scene.canvas.locate_point(x, y, "EPSG:4326")
    return library_error_at(scene.data.stations, bv.Kriging(), longitude, latitude)


def test_each_label_lies_where_the_library_gives_that_error(settings):
    scene = Composer(STORE).compose(settings, VIEWPORT)
    labels = error_labels(scene)
    assert len({label.text for label in labels}) >= 2
    for label in labels:
        assert library_error_under(scene, label.x, label.y) == pytest.approx(float(label.text[1:]), rel=0.1)
    assert [text for _, text in scene.legend] == ["expected error, hPa", "error above 1 hPa"]


def test_every_dash_is_short_and_lies_on_a_round_error(settings):
    scene = Composer(STORE).compose(settings, VIEWPORT)
    dashes = strokes(scene, "expected error").reshape(-1, 3, 2)
    assert np.hypot(*(dashes[:, 1] - dashes[:, 0]).T).max() <= 6.001
    starts = dashes[scene.canvas.shows(dashes[:, 0]), 0]
    levels = np.array([0.1, 0.2, 0.5, 1, 2, 5])
    for x, y in starts[:: len(starts) // 60]:
        assert np.abs(error_at(scene.field, x, y) / levels - 1).min() < 0.25  # the mesh rounds off the dip at a station


def test_an_even_network_gets_lines_too_although_its_error_varies_little(write):
    longitude, latitude = np.meshgrid(np.arange(12), np.arange(44, 56))
    values = np.random.default_rng(0).normal(size=longitude.size)
    rows = "".join(f"{x},{y},{value}\n" for x, y, value in zip(longitude.flat, latitude.flat, values, strict=True))
    method = bv.Kriging(smoothness=0.5, length=2, noise=2)
    scene = scene_of(write(f"lon,lat,v\n{rows}"), method=method, layers=ERROR_LAYERS)
    levels = {float(label.text[1:]) for label in error_labels(scene)}
    assert 1 < max(levels) / min(levels) < 2


def test_the_dots_cover_the_areas_where_the_error_is_above_the_isoline_interval(settings):
    scene = Composer(STORE).compose(settings, VIEWPORT)
    dots = strokes(scene, "large error")
    assert min(error_at(scene.field, x, y) for x, y in dots[:: len(dots) // 20]) > 1
    x, y = scene.canvas.sample(count=9)
    probes = np.column_stack([x.ravel(), y.ravel()])
    doubtful = [probe for probe in probes if error_at(scene.field, *probe) > 1.5]
    assert doubtful
    assert max(np.hypot(*(dots - probe).T).min() for probe in doubtful) < 20


def test_a_pan_computes_only_the_nodes_that_come_into_view_and_draws_the_same(settings, monkeypatch):
    counts = []
    errors = Task.errors
    monkeypatch.setattr(Task, "errors", lambda task, targets: counts.append(targets.x.size) or errors(task, targets))
    composer = Composer(STORE)
    first = composer.compose(settings, VIEWPORT)
    composer.compose(changed(settings, palette="vik"), VIEWPORT)
    moved = changed(settings, view=panned(first.canvas, 23, -11))
    reused = composer.compose(moved, VIEWPORT)
    [whole_mesh, new_strips] = counts
    assert new_strips < whole_mesh / 10
    afresh = Composer(STORE).compose(moved, VIEWPORT)
    for pen in ("expected error", "large error"):
        np.testing.assert_allclose(strokes(reused, pen), strokes(afresh, pen), atol=0.01)


def test_a_draft_comes_first_only_while_the_errors_are_new_and_no_loop_plays(settings):
    composer = Composer(STORE)

    def starts_with_draft(settings, viewport=VIEWPORT):
        scenes = list(composer.scenes(settings, viewport))
        assert not scenes[-1].draft
        return scenes[0].draft

    assert not starts_with_draft(changed(settings, layers=frozenset({"field"})))
    assert not starts_with_draft(changed(settings, comparison=Comparison("difference", bv.Kriging(noise=1))))
    assert starts_with_draft(settings)
    assert not starts_with_draft(changed(settings, view=panned(composer.compose(settings, VIEWPORT).canvas, 30, 0)))
    assert not starts_with_draft(settings.with_selection(time=HOURS[1]), dataclasses.replace(VIEWPORT, in_loop=True))


@pytest.mark.parametrize("geometry", ["plane", "sphere"])
def test_the_error_is_the_same_after_a_pan_round_the_globe(write, geometry):
    path = write(hourly_table())
    settings = settings_for(path, "plate-carree", method=bv.Kriging(), geometry=geometry, layers=ERROR_LAYERS)
    turned = changed(settings, view=dataclasses.replace(settings.view, x=settings.view.x + 360))
    here, there = (Composer(STORE).compose(each, VIEWPORT) for each in (settings, turned))
    assert error_at(there.field, 400, 300) == pytest.approx(error_at(here.field, 400, 300))
    assert {label.text for label in error_labels(there)} == {label.text for label in error_labels(here)} != set()


def test_another_method_has_no_error_layer_and_says_why(settings):
    [layer] = layers_named(["error"])
    with_barnes = changed(settings, method=bv.Barnes(1))
    assert layer.unavailable_because(settings, "EPSG:4326") == ""
    assert "kriging" in layer.unavailable_because(with_barnes, "EPSG:4326")
    assert Composer(STORE).compose(with_barnes, VIEWPORT).legend == []


def test_the_other_layers_work_with_kriging(write):
    scene = scene_of(write(peak_table()), method=bv.Kriging(), layers=ALL_LAYERS)
    [high] = [label for label in scene.marks.labels if label.text == "H"]
    np.testing.assert_allclose([high.x, high.y], pixel_of(scene, *PEAK), atol=4)
    assert not [label for label in scene.marks.labels if label.text == "L"]
    assert not len(strokes(scene, "true circle"))


def test_a_loop_keeps_one_fit_for_a_and_b_even_at_a_time_with_two_stations(settings):
    settings = changed(settings, comparison=Comparison("isolines", bv.Kriging(smoothness=0.5)))
    composer = Composer(STORE)
    playing = dataclasses.replace(VIEWPORT, width=300, height=300, in_loop=True)
    frames = [composer.compose(settings.with_selection(time=time), playing) for time in HOURS]
    [method] = {frame.field.task.method for frame in frames}
    [method_b] = {frame.other.task.method for frame in frames}
    assert method.is_fitted
    assert method_b.smoothness == 0.5
    assert len(frames[-1].data.stations) == 2
    for frame in frames:
        expected = bv.analyse(frame.data.stations, frame.field.grid, method).values
        np.testing.assert_allclose(frame.field.values, expected, atol=1e-3)
    stills = {STORE.task(settings.with_selection(time=time)).method for time in HOURS[:3]}
    assert len(stills) == 3
