"""Walks the lesson on the 1/n law, and checks after each step what its text claims."""

import numpy as np
import pytest
from driving import opened, settle

import barnes_viewer as bv
from barnes_viewer.chart.shown import predicted_on_screen
from barnes_viewer.projects.lesson import read_lesson, shipped_lessons


def rms(values):
    return np.sqrt(np.nanmean(values**2))


def moments(scene):
    """Return the area, the centre, the width and the excess kurtosis of the boxes in use."""
    facts = scene.field.analysis.box_facts
    weights = facts.box.profile()
    offsets = (np.arange(len(weights)) - facts.box.reach) * facts.step
    variance = weights @ offsets**2
    return weights.sum(), weights @ offsets, np.sqrt(variance), weights @ offsets**4 / variance**2 - 3


def error_of(scene):
    """Return the error on one grid for all steps, because the map's size follows the length of the text."""
    task = scene.field.task
    grid = bv.Grid.spanning(-7, 19, 42, 57, scene.settings.step)
    return task.field_on(grid).values - bv.analyse(task.stations, grid, bv.Barnes(1.0), "plane").values


def test_every_step_does_what_it_says(qtbot, new_window):
    window = new_window(None)
    lesson = read_lesson(shipped_lessons()[8])
    remaining = list(lesson.steps)

    def step():
        if len(remaining) == len(lesson.steps):
            window.commands[lesson.title].trigger()
        else:
            window.lessons.next.click()
        current = remaining.pop(0)
        qtbot.wait(20)
        settle(qtbot, window)
        assert window.lessons.text.text().split() == current.text.split()
        panel = opened(qtbot, window, current.panel) if current.panel else None
        return window.controller.scene, panel

    scene, panel = step()
    assert moments(scene) == pytest.approx((1, 0, 1, -0.24), abs=1e-3)
    of_five = panel.shapes.used - panel.shapes.gaussian
    distances = np.abs(panel.shapes.offsets)
    assert (of_five[(distances < 0.5) | (distances > 2.6)] < 0).all()

    scene, panel = step()
    assert moments(scene)[3] == pytest.approx(-0.12, abs=1e-3)
    of_ten = panel.shapes.used - panel.shapes.gaussian
    assert rms(of_ten - of_five / 2) < 0.1 * rms(of_ten)

    ten, _ = step()
    assert 0.01 < np.nanquantile(np.abs(ten.shown.values), 0.9) < 0.05
    assert rms(predicted_on_screen(ten.field) - ten.shown.values) < 0.25 * rms(ten.shown.values)
    assert ten.settings.comparison.mode == "predicted"

    twenty, _ = step()
    assert rms(twenty.shown.values) == pytest.approx(rms(ten.shown.values) / 2, rel=0.15)
    assert rms(error_of(twenty) - error_of(ten) / 2) < 0.15 * rms(error_of(twenty))

    _, panel = step()
    measured = np.array([row.optimized.rmse for row in panel.rows])
    n, law = panel.plot.points_of("1/n law")
    assert law * n == pytest.approx(law[0])
    assert measured[9:] == pytest.approx(law[9:], rel=0.1)
    repeats, bound = panel.plot.points_of("bound on optimized")
    assert (bound > measured[repeats.astype(int) - 1]).all()

    scene, panel = step()
    assert scene.settings.method.n == 1
    assert 3 * panel.prediction.law_constant < panel.rows[0].optimized.rmse < panel.bound.rms[0]
    assert not remaining
