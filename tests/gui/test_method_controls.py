import numpy as np
import pytest
import xarray as xr
from driving import TIMEOUT, settle, type_into
from scenes import pixel_of

import barnes_viewer as bv
from barnes_viewer.analysis.methods import METHODS
from barnes_viewer.gui.rows import Row
from barnes_viewer.model.guess_source import GuessSource


def test_every_method_and_its_own_controls(qtbot, window):
    section = window.method
    for kind in METHODS:
        name = kind.name
        section.kind.box.choose(name)
        scene = settle(qtbot, window)
        assert isinstance(scene.settings.method, kind)
        assert np.isfinite(scene.field.values).mean() > 0.3
        captions = [row.caption.text() for row in section.findChildren(Row) if row.isVisible()]
        assert ("Width σ" in captions) == (name == "barnes")
        assert ("Power" in captions) == (name == "inverse-distance")
    section.kind.box.choose("cressman")
    type_into(qtbot, section.parameters["radius"].box, "6; 3°; 111.195 km")
    assert settle(qtbot, window).settings.method == bv.Cressman([6, 3, 1])
    section.kind.box.choose("barnes")
    assert not section.parameters["gamma"].slider.isEnabled()
    section.parameters["passes"].slider.setValue(2)
    section.parameters["gamma"].slider.setValue(9)
    assert settle(qtbot, window).settings.method == bv.Barnes(2, "optimized", passes=3, gamma=0.5)
    type_into(qtbot, window.advanced.parameters["correction_sigmas"].box, "1°")
    assert settle(qtbot, window).settings.method.correction_sigmas == (1,)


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


def test_a_first_guess_and_its_increment(qtbot, window, tmp_path):
    xr.Dataset({"p": (("lat", "lon"), np.full((2, 2), 1013.0))}, {"lat": [0, 90], "lon": [-180, 0]}).to_netcdf(
        tmp_path / "guess.nc"
    )
    window.advanced.use_guess(GuessSource(str(tmp_path / "guess.nc")))
    whole = settle(qtbot, window)
    void = pixel_of(whole, -133, 28)
    land = pixel_of(whole, -95, 60)
    window.advanced.increment.setChecked(True)
    increment = settle(qtbot, window)
    assert whole.value_at(*void) == pytest.approx(1013, abs=0.01)
    assert increment.value_at(*void) == pytest.approx(0, abs=0.01)
    assert increment.value_at(*land) == pytest.approx(whole.value_at(*land) - 1013, abs=1e-3)
    assert increment.colours.low == -increment.colours.high
