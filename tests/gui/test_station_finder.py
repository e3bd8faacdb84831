"""Finding a station, and the controls of the wind and the plots."""

import pytest
from driving import settle
from PyQt6.QtCore import Qt
from scenes import pixel_of

TABLE = """id,name,lon,lat,temperature [°C],wind_speed [kt],wind_direction
A,<b>Zürich</b>,8.5,47.4,3.5,10,240
B,Bern,7.4,46.9,2,0,0
C,Chur,9.5,46.8,1,5,90
"""


def test_a_station_is_found_centred_and_described(qtbot, new_window, write):
    window = new_window(None)
    window.files.open([write(TABLE)])
    settle(qtbot, window)
    finder = window.finder
    window.commands["Find a station"].trigger()
    qtbot.keyClicks(finder.box, "zuri")
    qtbot.keyClick(finder.box, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: "Wind: 240°, 10 kt" in finder.report.text())
    settle(qtbot, window)
    assert finder.report.text().startswith("A · <b>Zürich</b>\nTemperature: 3.5 °C")
    assert finder.report.textFormat() == Qt.TextFormat.PlainText
    scene = window.controller.scene
    assert pixel_of(scene, 8.5, 47.4) == pytest.approx(scene.canvas.area.centre)

    qtbot.keyClicks(finder.box, "x")
    qtbot.waitUntil(lambda: finder.report.text() == "No station's id or name holds “zurix”.")
    assert finder.found is None
    qtbot.keyClick(finder.box, Qt.Key.Key_Escape)
    assert finder.isHidden()

    symbols = window.drawing.symbols
    symbols.wind.box.chosen.emit("barbs")
    symbols.plots.click()
    settle(qtbot, window)
    assert {"wind", "plot"} <= {stroke.pen for stroke in window.controller.scene.marks.strokes}


def test_the_winds_control_says_why_it_is_disabled(own):
    wind = own.drawing.symbols.wind
    assert not wind.box.isEnabled()
    assert "no wind" in wind.toolTip()
