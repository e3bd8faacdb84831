from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from driving import TIMEOUT, click, opened, settle, type_into
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication
from scenes import pixel_of, strokes

import barnes_viewer as bv
from barnes_viewer.analysis.methods import METHODS
from barnes_viewer.gui.widgets import Row
from barnes_viewer.model.guess_source import GuessSource


def test_every_method_and_its_own_controls(qtbot, window):
    section = window.method
    for kind in METHODS:
        section.kind.box.choose(name := kind.name)
        scene = settle(qtbot, window)
        assert isinstance(scene.settings.method, kind)
        assert np.isfinite(scene.field.values).mean() > 0.3
        captions = [row.caption.text() for row in section.findChildren(Row) if row.isVisible()]
        assert ("Width σ" in captions, "Power" in captions) == (name == "barnes", name == "inverse-distance")
    section.kind.box.choose("cressman")
    type_into(qtbot, section.parameters["radius"].box, "6; 3°; 111.195 km")
    assert settle(qtbot, window).settings.method == bv.Cressman([6, 3, 1])
    section.kind.box.choose("barnes")
    assert not section.parameters["gamma"].slider.isEnabled()
    section.parameters["passes"].slider.setValue(2)
    section.parameters["gamma"].slider.setValue(9)
    assert settle(qtbot, window).settings.method == bv.Barnes(2, "optimized", passes=3, gamma=0.5)
    type_into(qtbot, window.refinement.parameters["correction_sigmas"].box, "1")
    assert settle(qtbot, window).settings.method.correction_sigmas == (1,)


def test_one_click_suggests_and_ranks(qtbot, new_window):
    window = new_window("europe")
    window.method.suggest.click()
    panel = opened(qtbot, window, "suggestion")
    scene = settle(qtbot, window)
    best, method = bv.suggest(scene.data.stations), scene.settings.method
    assert (method.sigma, method.passes, method.gamma) == (best.sigma, best.passes, best.gamma)
    rows = panel.table.texts()
    assert len(rows) == 5
    assert rows[-1][3] == "Nearest station"
    qtbot.waitUntil(lambda: not window.metrics.validating.busy, timeout=TIMEOUT)
    expected = bv.cross_validate(scene.data.stations, method).rmse
    assert window.metrics.values["left out"].text() == f"{expected:.3g} hPa"
    panel.table.cellActivated.emit(4, 0)
    assert settle(qtbot, window).settings.method == bv.Nearest()


def test_the_card_scores_every_station_and_says_when_it_scores_the_exact_gaussian(qtbot, window):
    card = window.metrics

    def left_out_rmse(method):
        window.controller.document.apply(window.controller.settings.with_method(method))
        settle(qtbot, window)
        qtbot.waitUntil(lambda: card.values["left out"].text() != "…", timeout=TIMEOUT)
        return float(card.values["left out"].text().removesuffix(" hPa"))

    usual = left_out_rmse(bv.Barnes(1.2, "optimized"))
    assert "exact Gaussian" in card.captions["left out"].text()
    assert left_out_rmse(bv.Barnes(0.4)) > usual
    assert card.captions["left out"].text() == "Left-out RMSE"
    stations = window.controller.scene.data.stations
    reached = bv.cross_validate(stations, bv.Barnes(0.4)).count
    assert card.values["reached"].text() == f"{reached} of {len(stations)}"
    left_out_rmse(bv.Barnes(6))
    assert card.values["reached"].isHidden()


def test_a_suspect_is_listed_ringed_excluded_by_a_click_and_restored(qtbot, new_window):
    window = new_window("raw")
    source = Path(window.controller.settings.read_options.paths[0])
    content = source.read_bytes()
    window.commands["Quality control"].trigger()
    panel = opened(qtbot, window, "quality")
    before = settle(qtbot, window)
    stations = before.data.stations
    worst = stations.values.argmin()
    x, y = pixel_of(before, stations.x[worst], stations.y[worst])
    assert (panel.table.texts()[0][0], stations.values[worst] < 920, before.colours.low > 980) == (
        stations.ids[worst],
        True,
        True,
    )
    assert np.nanmin(np.hypot(*(strokes(before, "suspect") - [x, y]).T)) == pytest.approx(8)
    click(qtbot, window, x, y)
    after = settle(qtbot, window)
    assert after.settings.exclude == (stations.ids[worst],)
    assert after.value_at(x, y) > before.value_at(x, y) + 5
    assert opened(qtbot, window, "quality").table.item(0, 0).checkState() == Qt.CheckState.Unchecked
    window.commands["Undo"].trigger()
    assert settle(qtbot, window).value_at(x, y) == before.value_at(x, y)
    opened(qtbot, window, "quality").table.item(0, 0).setCheckState(Qt.CheckState.Unchecked)
    assert settle(qtbot, window).settings == after.settings
    count = panel.table.rowCount()
    panel.threshold.slider.setValue(0)
    assert opened(qtbot, window, "quality").table.rowCount() > count
    panel.table.sortItems(1)
    values = [float(row[1]) for row in panel.table.texts()]
    assert values == sorted(values)
    assert source.read_bytes() == content


@pytest.mark.parametrize("algorithm", ["optimized", "lattice"])
def test_a_click_explains_the_value_in_a_table_that_adds_up(qtbot, window, algorithm):
    window.method.parameters["algorithm"].box.choose(algorithm)
    click(qtbot, window, *pixel_of(settle(qtbot, window), -101.3, 45.2))
    panel = opened(qtbot, window, "explanation")
    scene = window.controller.scene
    *parts, total = (float(row[5].replace("−", "-")) for row in panel.table.texts())
    assert sum(parts) == pytest.approx(total, abs=0.02)
    assert total == pytest.approx(scene.value_at(*pixel_of(scene, -101.3, 45.2)), abs=0.1)
    assert ("Approximation" in [row[0] for row in panel.table.texts()]) == (algorithm == "optimized")


def test_a_copied_name_stays_text(qtbot, window, write):
    window.files.open([write("id,lat,lon,t\n=1+1,47,8,-1\nB,47.5,8.5,2\n")])
    click(qtbot, window, *pixel_of(settle(qtbot, window), 8.1, 47.1))
    opened(qtbot, window, "explanation").table.copy()
    row = QApplication.clipboard().text().splitlines()[1].split("\t")
    assert (row[0], row[4]) == ("'=1+1", "-1")


def test_a_first_guess_and_its_increment(qtbot, window, tmp_path):
    xr.Dataset({"p": (("lat", "lon"), np.full((2, 2), 1013.0))}, {"lat": [0, 90], "lon": [-180, 0]}).to_netcdf(
        tmp_path / "guess.nc"
    )
    window.refinement.use_guess(GuessSource(str(tmp_path / "guess.nc")))
    whole = settle(qtbot, window)
    void, land = pixel_of(whole, -133, 28), pixel_of(whole, -95, 60)
    window.refinement.increment.setChecked(True)
    increment = settle(qtbot, window)
    assert (whole.value_at(*void), increment.value_at(*void)) == (
        pytest.approx(1013, abs=0.01),
        pytest.approx(0, abs=0.01),
    )
    assert increment.value_at(*land) == pytest.approx(whole.value_at(*land) - 1013, abs=1e-3)
    assert increment.colours.low == -increment.colours.high
