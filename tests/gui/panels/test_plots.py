from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from driving import opened
from PIL import Image, ImageColor
from PyQt6.QtCore import Qt

from barnes_viewer.gui.panels.plot_files import save_plot
from barnes_viewer.gui.panels.plots import BLUE, Plot, with_unit


def test_a_relabelled_axis_keeps_its_numbers(qtbot):
    plot = Plot("Hours", "Value")
    qtbot.addWidget(plot)
    plot.show()
    plot.setXRange(0, 0.002)
    plot.label("Hours from noon", "hPa")
    plot.setXRange(0, 24)
    axis = plot.getAxis("bottom")
    assert axis.autoSIPrefixScale == 1
    assert axis.label.toPlainText().strip() == "Hours from noon"


@pytest.fixture
def plot(qtbot):
    plot = Plot("=Distance", with_unit("Error", "<m>"), log_x=True, log_y=True, legend=True)
    qtbot.addWidget(plot)
    plot.resize(400, 300)
    plot.show()
    plot.curve("@risk", [1, 10, 100], [0.5, np.nan, 1e-7], BLUE, solid_dots=[True, True, False])
    plot.thin_curves("thin", np.array([2.0, 3.0]), np.array([[1.0, 3.0], [2.0, 4.0]]), BLUE)
    return plot


def test_a_table_has_true_values_and_no_formulas(plot, tmp_path):
    save_plot(plot, str(tmp_path / "plot.csv"))
    assert (tmp_path / "plot.csv").read_text("utf-8-sig").splitlines() == [
        "curve,'=Distance,Error (<m>)",
        "'@risk,1.0,0.5",
        "'@risk,100.0,1e-07",
        "thin 1,2.0,1.0",
        "thin 1,3.0,2.0",
        "thin 2,2.0,3.0",
        "thin 2,3.0,4.0",
    ]


def test_pictures_show_the_curves_and_leave_the_plot_as_it_was(plot, tmp_path, saves_to):
    for action, name in zip(plot.save_menu.actions(), ("a.png", "a.svg", "a.pdf"), strict=False):
        saves_to(name)
        action.trigger()
    image = Image.open(tmp_path / "a.png").convert("RGB")
    assert image.size == (1600, 1000)
    assert (np.asarray(image) == ImageColor.getrgb(BLUE)).all(axis=-1)[200:, 1200:].any()
    assert "Error (<m>)" in "".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert plot.magnification == 1
    assert plot.plotItem.size().toSize() == plot.size()


def test_a_table_never_replaces_the_reports(qtbot, own, a_csv, saves_to, monkeypatch):
    told = []
    monkeypatch.setattr("barnes_viewer.gui.panels.plots.ask", lambda _, text, *answers: told.append(text) or "Cancel")
    reports = Path(a_csv).read_bytes()
    saves_to("a.csv")
    opened(qtbot, own, "kernel").weights.save_menu.actions()[-1].trigger()
    assert "is one of the inputs" in told[0]
    assert Path(a_csv).read_bytes() == reports


def test_a_plot_grows_with_the_text_and_stays_live_on_the_full_screen(qtbot, europe):
    panel = opened(qtbot, europe, "kernel")
    plot = panel.weights
    usual_type = plot.scaled_font().pixelSize()
    europe.present(True)
    qtbot.waitUntil(lambda: plot.getAxis("left").style["tickFont"].pixelSize() > 1.2 * usual_type)
    home = plot.parentWidget()
    europe.commands["Fill the screen with a plot"].trigger()
    screen = plot.window()
    assert screen is not europe
    assert screen.isFullScreen()
    qtbot.waitUntil(screen.isActiveWindow)
    qtbot.keyClick(plot, Qt.Key.Key_BraceRight)
    qtbot.waitUntil(lambda: screen.caption.text().startswith("n = 5"))
    np.testing.assert_array_equal(plot.points_of("in use")[1], panel.shapes.used)
    qtbot.keyClick(plot, Qt.Key.Key_Escape)
    assert plot.parentWidget() is home
    assert plot.isVisible()
    assert europe.commands["Presentation"].isChecked()

    plot.full_screen_button.click()
    panel.close()
    qtbot.waitUntil(lambda: plot.parentWidget() is home)


def test_a_marker_does_not_strike_through_the_name_of_another(qtbot):
    plot = Plot("x", "y")
    qtbot.addWidget(plot)
    plot.resize(400, 300)
    plot.setRange(xRange=(0, 10), yRange=(0, 1))
    plot.mark("a long name", 2, "#000000", height=0.5)
    plot.mark("other", 3, "#ff0000")
    plot.show()
    image = plot.grab().toImage()
    name = plot.mapFromScene(plot._markers["a long name"].carrier.label.sceneBoundingRect()).boundingRect()

    def has_red(rows):
        colours = [image.pixelColor(x, y) for x in range(name.left(), name.right()) for y in rows]
        return any(colour.red() - colour.green() > 100 for colour in colours)

    assert has_red(range(name.bottom() + 2, name.bottom() + 20))
    assert not has_red(range(name.top() + 2, name.bottom() - 2))
