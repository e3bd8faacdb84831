"""The panels that verify an analysis, with kriging and with the correction for height."""

import numpy as np
import pytest
from driving import TIMEOUT, click, drag, opened, settle, write_guess
from PyQt6.QtCore import QPointF, Qt
from scenes import pixel_of

import barnes_viewer as bv


def as_number(text):
    return float(text.split()[0].replace("−", "-"))


def explained(qtbot, window, lon, lat):
    """Explain a point, check that its terms add up, and return the panel and the terms by their row's name."""
    panel = opened(qtbot, window, "explanation")
    scene = settle(qtbot, window)
    panel.choose(scene, QPointF(*pixel_of(scene, lon, lat)))
    opened(qtbot, window, "explanation")
    terms = {row[0]: as_number(row[5]) for row in panel.table.texts()}
    *parts, total = terms.values()
    assert sum(parts) == pytest.approx(total, abs=0.01)
    return panel, terms


def test_explaining_kriging(qtbot, alps):
    alps.controller.document.set("field.method", bv.Kriging(smoothness=1.5, length=2, noise=0.3))
    panel, terms = explained(qtbot, alps, 8.5, 46.75)
    scene = alps.controller.scene
    field = bv.analyse(scene.data.stations, bv.Grid(8.5, 46.75, 0.1, 1, 1), scene.settings.method)
    assert terms["Sum"] == pytest.approx(field.values.item(), abs=0.01)
    assert abs(terms.get("Approximation", 0)) < 0.01
    assert "Heights" not in terms
    assert min(as_number(row[3]) for row in panel.table.texts() if row[1]) < -1
    assert panel.table.texts()[-1][3] == "100.00 %"
    assert f"±{field.error.item():.2g} °C" in panel.message.text()
    assert "negative share" in panel.message.text()


@pytest.mark.parametrize("method", [bv.Kriging(), bv.Barnes(0.3)])
def test_the_heights_have_a_row_and_the_stations_keep_their_reports(qtbot, alps, method):
    alps.controller.document.edit(lambda settings: settings.with_method(method).with_heights(mode="on"))
    panel, terms = explained(qtbot, alps, 7.6, 47.6)  # in the valley of the Rhine, far below the stations
    stations = alps.controller.scene.data.stations
    corrected = bv.analyse_points(stations, [7.6], [47.6], method, terrain=bv.read_terrain())
    assert terms["Sum"] == pytest.approx(corrected.item(), abs=0.01)
    assert terms["Heights"] > 3
    assert abs(terms.get("Approximation", 0)) < 0.01
    reports = dict(zip(stations.ids, stations.values, strict=True))
    for name, distance, _, _, value, _ in panel.table.texts():
        assert not distance or as_number(value) == pytest.approx(reports[name])
    assert "falls 6." in panel.message.text()


@pytest.mark.parametrize("mode", ["off", "on"])
def test_explaining_kriging_from_a_first_guess(qtbot, alps, tmp_path, mode):
    guess = write_guess(tmp_path / "guess.nc", 2)
    alps.controller.document.edit(lambda settings: settings.with_field(guess=guess).with_heights(mode=mode))
    _, terms = explained(qtbot, alps, 7.6, 47.6)
    assert terms["First guess"] == 2
    assert abs(terms.get("Approximation", 0)) < 0.01


def test_rain_that_is_raised_to_0_is_not_called_an_approximation(qtbot, alps):
    overshooting = bv.Barnes(0.6, passes=2, gamma=0.5)
    alps.controller.document.edit(lambda old: old.with_selection(value="precipitation").with_method(overshooting))
    _, terms = explained(qtbot, alps, 7.8, 46.75)
    assert terms["Raised to 0"] > 0.05
    assert terms["Sum"] == 0
    assert "Approximation" not in terms


def test_the_card_and_the_ranking_score_kriging_with_the_heights(qtbot, alps):
    stations = alps.controller.scene.data.stations
    scores = {}
    for mode, terrain in (("off", None), ("on", bv.read_terrain())):
        alps.controller.document.set("field.heights.mode", mode)
        panel = opened(qtbot, alps, "suggestion")
        qtbot.waitUntil(lambda: not alps.metrics.validating.busy, timeout=TIMEOUT)
        scores[mode] = bv.cross_validate(stations, bv.Kriging(), terrain=terrain).rmse
        assert alps.metrics.values["left out"].text() == f"{scores[mode]:.3g} °C"
        ranked = {name: rmse for rmse, _, _, name in panel.table.texts()}
        assert ranked["Kriging"] == f"{scores[mode]:.3g}"
        assert panel.suggestion.method == bv.suggest(stations, terrain=terrain)
    assert scores["on"] < scores["off"] / 5

    panel.use.click()
    assert settle(qtbot, alps).settings.method.sigma == panel.suggestion.method.sigma
    panel.table.cellActivated.emit(list(ranked).index("Kriging"), 0)
    assert settle(qtbot, alps).settings.method == bv.Kriging()


def test_kriging_is_compared_with_barnes_unless_something_is_pinned(qtbot, alps):
    document = alps.controller.document
    document.set("field.heights.mode", "on")
    panel = opened(qtbot, alps, "comparison")
    assert "B will be Barnes" in panel.message.text()
    panel.mode.box.choose("difference")
    opened(qtbot, alps, "comparison")
    scene = alps.controller.scene
    stations = scene.data.stations
    assert scene.settings.comparison.mode == "difference"
    assert scene.other.task.method.sigma == bv.suggest(stations, terrain=bv.read_terrain()).sigma
    assert 0.05 < panel.differences.errors.rmse < 2  # much more if B lacked the heights
    document.undo()
    assert settle(qtbot, alps).other is None

    panel.pin.click()
    document.set("field.method", bv.Barnes(0.3))
    panel.mode.box.choose("off")
    scene = settle(qtbot, alps)
    panel.draw.click()
    start = pixel_of(scene, 7, 47)
    drag(qtbot, alps.map, start, pixel_of(scene, 8, 47), pixel_of(scene, 10, 46.5))
    profile = opened(qtbot, alps, "comparison").profile
    lon, lat = scene.canvas.locate_point(*map(round, start), stations.crs)
    kriged = bv.analyse_points(stations, [lon], [lat], bv.Kriging(), terrain=bv.read_terrain())
    assert profile.b[0] == pytest.approx(kriged.item(), abs=0.05)
    assert "B is Kriging" in panel.message.text()


def test_a_change_to_kriging_while_comparing_with_the_naive_sum(qtbot, alps):
    alps.controller.document.set("comparison.mode", "side")
    panel = opened(qtbot, alps, "comparison")
    assert "B is the same" in panel.message.text()
    assert panel.unpin.text() == "Use Barnes as B"
    panel.unpin.click()
    assert "B is Barnes" in opened(qtbot, alps, "comparison").message.text()
    assert panel.differences.errors.rmse > 0


def test_quality_control_and_the_series_with_kriging_and_heights(qtbot, alps):
    alps.controller.document.set("field.heights.mode", "on")
    scene = settle(qtbot, alps)
    stations = scene.data.stations
    central = np.hypot(stations.x - 8.5, stations.y - 46.5).argmin()
    click(qtbot, alps, *pixel_of(scene, stations.x[central], stations.y[central]))
    assert opened(qtbot, alps, "series").time_series.values.tolist() == [stations.values[central]] * 2

    alps.controller.document.set("threshold", 2.0)
    panel = opened(qtbot, alps, "quality")
    name, value, expected, _ = panel.table.texts()[0]
    assert as_number(expected) == pytest.approx(as_number(value), abs=3)  # the heights alone span 17 K
    panel.table.item(0, 0).setCheckState(Qt.CheckState.Unchecked)
    task = settle(qtbot, alps).field.task
    assert set(stations.ids) - set(task.stations.ids) == {name}
    assert task.method.is_fitted
