import dataclasses
import math

import numpy as np
import pytest
from driving import complaint, drag, opened, settle, type_into
from PyQt6.QtCore import QPointF
from scenes import pixel_of, strokes

import barnes_viewer as bv
from barnes_viewer.analysis.box_error import why_no_prediction
from barnes_viewer.chart.compose import Composer
from barnes_viewer.gui.readout import readout
from barnes_viewer.model.stations import altered
from barnes_viewer.state.settings import Comparison


def test_comparing(qtbot, europe):
    panel = opened(qtbot, europe, "comparison")
    panel.mode.box.choose("difference")
    opened(qtbot, europe, "comparison")
    scene = settle(qtbot, europe)
    assert scene.other.task.method.algorithm == "naive"
    np.testing.assert_allclose(scene.shown.values, scene.field.values - scene.other.values)
    assert panel.differences.counts.sum() == np.isfinite(scene.shown.values).sum()
    _, counts_to_save = panel.histogram.points_of("histogram")
    assert counts_to_save.min() == 0
    np.testing.assert_array_equal(counts_to_save[::2], panel.differences.counts)
    worst = panel.differences.worst
    largest = panel.differences.errors.largest
    assert abs(scene.value_at(*pixel_of(scene, *worst))) == largest
    panel.go.click()
    assert (settle(qtbot, europe).settings.view.x, europe.controller.settings.view.y) == pytest.approx(worst)
    europe.commands["Undo"].trigger()

    panel.pin.click()
    europe.controller.document.set("field.method.sigma", 3.0)
    panel.mode.box.choose("side")
    scene = settle(qtbot, europe)
    x, y = pixel_of(scene, -4, 57)
    assert scene.value_at(x, y) > scene.scene_b.value_at(x, y) + 3
    assert readout(scene, x + scene.canvas.area.width, y) == "B     " + readout(scene.scene_b, x, y)
    panel.mode.box.choose("swipe")
    width = settle(qtbot, europe).viewport.width
    middle = europe.controller.chart.pixels[100:-60]
    drag(qtbot, europe.map, (width / 2, 300), (width / 3, 300), (width / 4, 300))
    assert settle(qtbot, europe).settings.comparison.divider == pytest.approx(0.25, abs=0.01)
    changed = np.flatnonzero((europe.controller.chart.pixels[100:-60] != middle).mean(axis=0) > 0.25)
    assert (changed.min(), changed.max()) == pytest.approx((width / 4, width / 2), abs=12)
    panel.mode.box.choose("isolines")
    scene = settle(qtbot, europe)
    assert len(strokes(scene, "isolines of B")) > len(strokes(scene, "isolines")) > 100

    panel.draw.click()
    drag(qtbot, europe.map, pixel_of(scene, -4, 57), pixel_of(scene, 5, 52), pixel_of(scene, 24, 49))
    profile = opened(qtbot, europe, "comparison").profile
    ends = [
        bv.analyse_points(altered(scene.data.stations, crs=None), [-4, 24], [57, 49], bv.Barnes(sigma))
        for sigma in (3, 1)
    ]
    np.testing.assert_allclose([profile.a[[0, -1]], profile.b[[0, -1]]], ends, atol=0.3)
    assert profile.distances[-1] == pytest.approx(2080, rel=0.03)
    np.testing.assert_array_equal(panel.difference_plot.points_of("A − B")[1], profile.a - profile.b)
    assert panel.difference_plot.isVisible()
    panel.erase.click()
    assert opened(qtbot, europe, "comparison").histogram.isVisible()


def from_the_menu(qtbot, window):
    window.commands["Compare"].trigger()
    return opened(qtbot, window, "comparison")


def test_it_opens_on_a_difference_and_closing_gives_the_map_back(qtbot, window):
    document = window.controller.document
    for method in (bv.Barnes(1.5), bv.Barnes(1.5, "convolution"), bv.Nearest()):
        document.set("field.method", method)
        before = settle(qtbot, window).settings
        panel = from_the_menu(qtbot, window)
        assert window.controller.scene.shown.is_difference
        assert panel.differences.errors.rmse > 0.005
        compared = document.settings
        document.undo()
        assert document.settings == before
        document.redo()
        panel.close()
        assert document.settings == before
        document.undo()
        assert document.settings == compared
        assert panel.isVisible()
        window.commands["Close all"].trigger()
        assert document.settings == before


def test_another_tab_and_a_comparison_that_was_there_first_are_left_alone(qtbot, window):
    document = window.controller.document
    document.set("comparison.mode", "swipe")
    before = settle(qtbot, window).settings
    panel = from_the_menu(qtbot, window)
    panel.mode.box.choose("isolines")
    opened(qtbot, window, "kernel")
    assert document.settings.comparison.mode == "isolines"
    assert document.settings.has_locked_grid
    panel.close()
    assert document.settings == before
    window.commands["Close all"].trigger()
    assert document.settings == before


def test_a_locked_node_keeps_its_values_through_a_zoom(qtbot, window):
    def node_at_a_place():
        scene = settle(qtbot, window)
        return readout(scene, *pixel_of(scene, -95, 40), full_precision=True).split("     ")[1]

    window.controller.document.set("field.method", bv.Barnes(1.5, "optimized"))
    settle(qtbot, window)
    panel = from_the_menu(qtbot, window)
    assert "are locked" in panel.lock_note.text()
    first = node_at_a_place()
    assert first.startswith("node (−95°, 40°): A ")
    window.map.zoom(3, QPointF(*pixel_of(window.controller.scene, -95, 40)))
    assert first.partition(", B")[0] == node_at_a_place().partition(", B")[0]
    panel.lock.click()
    assert node_at_a_place().startswith("screen node")
    panel.lock.click()
    window.controller.document.set("step", 0.3)
    panel.close()
    assert window.controller.settings.step == 0.3


def test_a_lock_made_close_up_does_not_refuse_a_wide_view(qtbot, window):
    settings = window.controller.settings
    step = 2.0**-10
    settings = dataclasses.replace(settings, step=step, comparison=Comparison(locked_step=step))
    nodes = Composer(window.controller.store).compose(settings, window.controller.viewport).field.layout.nodes
    assert 400_000 < math.prod(nodes.shape) < 2_100_000
    assert math.log2(nodes.step).is_integer()


def test_a_fixed_grid_holds_all_of_a_wider_b(qtbot, europe):
    settings = europe.controller.settings.with_method(bv.Barnes(0.3))
    view = dataclasses.replace(settings.view, width=2 * settings.view.width)
    settings = dataclasses.replace(
        settings, view=view, step=0.25, comparison=Comparison("swipe", bv.Barnes(3.0), "plane")
    )
    composer = Composer(europe.controller.store)
    b = composer.compose(settings, europe.controller.viewport).other
    alone = dataclasses.replace(settings.with_method(bv.Barnes(3.0)), comparison=Comparison())
    assert b.grid == composer.compose(alone, europe.controller.viewport).field.grid


def test_a_fixed_scale_stays_while_the_error_falls(qtbot, europe):
    document = europe.controller.document
    panel = from_the_menu(qtbot, europe)
    first = europe.controller.scene.colours.edges.high
    panel.fix_scale.click()
    document.set("field.method.n", 20)
    assert settle(qtbot, europe).colours.edges.high == pytest.approx(first)
    type_into(qtbot, panel.limit, "± 3,7 Pa")
    assert opened(qtbot, europe, "comparison").differences.edges[-1] == 0.037
    assert europe.controller.scene.colours.edges.values[-1] == 0.037
    type_into(qtbot, panel.limit, "0")
    assert "limit is 0" in complaint(qtbot, europe)
    panel.fix_scale.click()
    assert settle(qtbot, europe).colours.edges.high < first
    document.set("comparison.limit", 0.5)
    europe.drawing.scale.customary.click()  # which may change the unit
    assert document.settings.comparison.limit is None


def test_the_predicted_error_stands_beside_the_measured_one(qtbot, europe):
    document = europe.controller.document
    document.set("field.method.n", 20)
    panel = from_the_menu(qtbot, europe)
    panel.mode.box.choose("predicted")
    agreement = opened(qtbot, europe, "comparison").differences.agreement
    scene = europe.controller.scene
    assert scene.scene_b.colours == scene.colours
    assert "Measured" in [label.text for label in scene.marks.labels]
    assert "Predicted" in [label.text for label in scene.scene_b.marks.labels]
    assert 0.9 < agreement.correlation < 1
    assert agreement.predicted_rms == pytest.approx(agreement.measured_rms, rel=0.2)

    document.set("field.method.n", 3)
    assert "often too small" in opened(qtbot, europe, "comparison").message.text()

    document.set("field.method.algorithm", "lattice")
    assert opened(qtbot, europe, "comparison").differences.agreement is None
    scene = europe.controller.scene
    reason = why_no_prediction(scene.field.task)
    assert reason in panel.message.text()
    assert reason in scene.subtitle
    assert not panel.mode.box.model().item(panel.mode.box.currentIndex()).isEnabled()


def test_closing_gives_back_the_stage_while_its_panel_is_open(qtbot, window):
    document = window.controller.document
    stages = opened(qtbot, window, "stages")
    stages.stages.setCurrentRow(0)
    before = settle(qtbot, window).settings
    assert before.stage == 0
    panel = from_the_menu(qtbot, window)
    assert document.settings.stage is None
    panel.close()
    assert document.settings == before
    from_the_menu(qtbot, window)
    stages.close()
    panel.close()
    assert document.settings.stage is None


def test_each_field_has_a_b_of_its_own(qtbot, window):
    document = window.controller.document
    panel = from_the_menu(qtbot, window)
    panel.pin.click()
    first = document.settings
    variable = dataclasses.replace(first.field.variable, value="temperature")
    second = dataclasses.replace(first.field, variable=variable, method=bv.Barnes(2.5))
    document.edit(lambda settings: settings.with_overlay(second).with_active_field(1))
    assert settle(qtbot, window).other.task.method == bv.Barnes(2.5, "optimized")

    document.set("field.method", bv.Nearest())
    document.edit(lambda settings: settings.with_active_field(0))
    assert document.settings.comparison.method == first.method
    for _ in range(3):
        document.undo()
    assert document.settings == first
