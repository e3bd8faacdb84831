"""What one kriged frame keeps for the next changes nothing."""

import dataclasses

import numpy as np
from scenes import VIEWPORT, settings_for

import barnes_viewer as bv
from barnes_viewer.analysis import confidence
from barnes_viewer.analysis.methods.kriging import mask, sums
from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.navigation import panned, zoomed
from barnes_viewer.state.store import DataStore


def assert_same_as_afresh(scene):
    afresh = Composer(DataStore()).compose(scene.settings, VIEWPORT)
    assert np.isfinite(afresh.field.values).mean() > 0.3
    np.testing.assert_array_equal(scene.field.values, afresh.field.values)
    np.testing.assert_array_equal(scene.field.confidence.values, afresh.field.confidence.values)


def record_calls(monkeypatch, module, name):
    calls = []
    function = getattr(module, name)
    monkeypatch.setattr(
        module, name, lambda *arguments, **options: calls.append(arguments) or function(*arguments, **options)
    )
    return calls


def test_smoothing_sums_only_the_gaussians_that_it_changes(monkeypatch):
    composer = Composer(DataStore())
    settings = settings_for("europe", method=bv.Kriging(smoothing=1.0))
    composer.compose(settings, VIEWPORT)
    spreads = record_calls(monkeypatch, sums, "add_gaussians")
    direct_sums = record_calls(monkeypatch, sums, "direct_sums")
    scene = composer.compose(settings.with_method(bv.Kriging(smoothing=1.02)), VIEWPORT)
    assert 1 <= len(spreads) <= 2
    assert not direct_sums
    assert_same_as_afresh(scene)


def test_a_pan_keeps_the_spacings_of_the_stations(monkeypatch):
    composer = Composer(DataStore())
    searches = record_calls(monkeypatch, confidence, "nearest_stations")
    scene = composer.compose(settings_for("europe", method=bv.Kriging()), VIEWPORT)
    for move in (lambda canvas: panned(canvas, 90, 0), lambda canvas: panned(canvas, -150, 70)):
        scene = composer.compose(dataclasses.replace(scene.settings, view=move(scene.canvas)), VIEWPORT)
    assert len(searches) == 1
    assert_same_as_afresh(scene)
    closer = dataclasses.replace(scene.settings, view=zoomed(scene.canvas, 1.3, 300, 300))
    assert_same_as_afresh(composer.compose(closer, VIEWPORT))


def test_a_pan_solves_for_the_rim_only_at_the_nodes_that_come_into_view(monkeypatch):
    composer = Composer(DataStore())
    solves = record_calls(monkeypatch, mask, "krige_locally")
    scene = composer.compose(settings_for("europe", method=bv.Kriging()), VIEWPORT)
    whole = max(len(x) for _, x, *_ in solves)
    solves.clear()
    scene = composer.compose(dataclasses.replace(scene.settings, view=panned(scene.canvas, -250, 150)), VIEWPORT)
    assert 0 < max(len(x) for _, x, *_ in solves) < whole / 2
    assert_same_as_afresh(scene)


def test_a_chart_in_single_precision_has_the_values_of_double_precision(monkeypatch):
    singles = record_calls(monkeypatch, sums, "interpolated_in_single")
    field = Composer(DataStore()).compose(settings_for("europe", method=bv.Kriging()), VIEWPORT).field
    assert singles
    monkeypatch.setattr(sums, "single_precision", lambda lattice: lattice)

    def interpolated_in_double(lattice, x, y, offset):
        return sums.interpolated_at(lattice, x, y, 12) + offset

    monkeypatch.setattr(sums, "interpolated_in_single", interpolated_in_double)
    in_double = bv.analyse(field.task.stations, field.grid, field.task.method).values
    np.testing.assert_allclose(field.values, in_double, rtol=0, atol=1e-5 * np.ptp(field.task.stations.values))
