"""The map keeps up with the controls."""

import threading

import numpy as np
from driving import TIMEOUT, drag, settle
from PyQt6.QtWidgets import QApplication

import barnes_viewer as bv
from barnes_viewer.analysis import task
from barnes_viewer.chart.compose import Composer
from barnes_viewer.kernels.threads import current_monitor


def expected_field(scene):
    geometry = scene.field.analysis.space.geometry  # the library would fit another conformal map to this grid
    return bv.analyse(scene.data.stations, scene.field.grid, scene.settings.method, geometry).values


def test_dragging_the_real_slider_moves_the_map_and_is_one_step_to_undo(qtbot, window):
    slider = window.method.parameters["sigma"].slider
    before = window.controller.scene
    handle = 8 + (slider.width() - 16) * slider.value() / slider.maximum()
    drag(qtbot, slider, *[(handle - step, slider.height() / 2) for step in range(0, 30, 3)])
    scene = settle(qtbot, window)
    assert scene.settings.method.sigma < 1.2
    np.testing.assert_allclose(scene.field.values, expected_field(scene), atol=2e-3)
    window.commands["Undo"].trigger()
    np.testing.assert_array_equal(settle(qtbot, window).field.values, before.field.values)
    window.commands["Redo"].trigger()
    assert settle(qtbot, window).settings == scene.settings


def test_a_storm_of_500_events_keeps_frames_coming_and_ends_on_the_last(qtbot, window, monkeypatch, gate):
    threads = set()
    frames = []
    random = np.random.default_rng(0)
    analyse = task.run_analysis
    monkeypatch.setattr(task, "run_analysis", lambda *given: threads.add(threading.current_thread()) or analyse(*given))
    window.controller.charted.connect(lambda: frames.append(window.controller.scene.settings))
    method = window.method
    held = gate(window.controller.frames)
    for event in range(500):
        if event % 50 == 0:
            method.parameters["algorithm"].box.choose(
                ["naive", "lattice", "radius", "convolution", "optimized"][event // 50 % 5]
            )
        elif event % 7 == 0:
            method.parameters["n"].slider.setValue(int(random.integers(0, 8)))
        elif event % 11 == 0:
            window.map.pan(*random.uniform(-5, 5, 2))
        else:
            method.parameters["sigma"].slider.setValue(int(random.integers(110, 170)))
        QApplication.processEvents()
        if event % 25 == 24:  # a frame is finished while newer settings are already waiting
            held.finish()
    held.lift()
    scene = settle(qtbot, window)
    assert len(set(frames)) >= 20
    assert threading.main_thread() not in threads
    np.testing.assert_allclose(scene.field.values, expected_field(scene), atol=5e-3)


def test_a_slow_algorithm_starts_with_a_draft_and_gives_way(qtbot, window, monkeypatch):
    def endless_if_naive(self, settings, *others):
        for scene in scenes(self, settings, *others):
            yield scene
            while settings.method.algorithm == "naive":  # the draft has come, and the full scene never does
                threading.Event().wait(0.005)
                current_monitor()(0.5)

    scenes = Composer.scenes
    monkeypatch.setattr(Composer, "scenes", endless_if_naive)
    window.method.parameters["algorithm"].box.choose("naive")
    qtbot.waitUntil(lambda: window.controller.scene.draft and window.status.bar.isVisible(), timeout=TIMEOUT)
    # The card changes its size with the method, which asks for another draft. Let that one arrive too.
    qtbot.waitUntil(lambda: window.controller.scene.viewport == window.controller.viewport, timeout=TIMEOUT)
    finished = []
    window.controller.charted.connect(lambda: finished.append(window.controller.scene.settings.method.algorithm))
    window.method.parameters["algorithm"].box.choose("lattice")
    settle(qtbot, window)
    assert set(finished) == {"lattice"}
