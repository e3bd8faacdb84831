from driving import TIMEOUT, opened


def test_timing_measures_every_algorithm_marks_extrapolation_and_cancels(qtbot, europe, monkeypatch, gate):
    panel = opened(qtbot, europe, "timing")
    monkeypatch.setattr("barnes_viewer.gui.panels.timing._SECONDS_PER_POINT", 1e-4)
    panel.start.click()
    points = opened(qtbot, europe, "timing").points
    assert len(points) == 20
    assert {point.algorithm for point in points if point.timing.extrapolated} == {"naive", "radius"}
    assert panel.table.texts()[-1][1].startswith("≈")
    for axis, count in (("grid", 20), ("n", 14), ("sigma", 25)):
        panel.axis.box.choose(axis)
        assert len(opened(qtbot, europe, "timing").points) == count
    held = gate(panel.worker)
    panel.start.click()
    qtbot.waitUntil(panel.cancel.isEnabled, timeout=TIMEOUT)
    panel.cancel.click()
    held.finish()
    assert opened(qtbot, europe, "timing").points == []
