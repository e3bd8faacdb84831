"""A method and a layer need one module and one line in a list each. All the rest must follow."""

import shlex
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from driving import click, opened, settle, type_into
from PIL import Image
from PyQt6.QtWidgets import QApplication
from scenes import pixel_of
from toys.toy_layer import LAYER
from toys.toy_method import ScaledMean

import barnes_viewer as bv
from barnes_viewer.analysis.methods import METHODS
from barnes_viewer.chart.layers import LAYERS
from barnes_viewer.cli import main

FIVE = str(Path(__file__).parent.parent / "fixtures" / "five.csv")


@pytest.fixture(autouse=True)
def toys():
    METHODS.append(ScaledMean)
    LAYERS.append(LAYER)
    yield
    METHODS.remove(ScaledMean)
    LAYERS.remove(LAYER)


def test_in_the_window_in_the_copied_command_and_in_a_project(qtbot, new_window, saves_to, tmp_path, monkeypatch):
    window = new_window(None)
    window.files.open([FIVE])
    mean = settle(qtbot, window).data.stations.values.mean()
    window.method.kind.box.choose("scaled-mean")
    type_into(qtbot, window.method.parameters["factor"].box, "1.5")
    window.commands["Highest report"].trigger()
    scene = settle(qtbot, window)
    assert scene.value_at(300, 300) == pytest.approx(1.5 * mean)
    assert scene.legend == [("filled", "highest report")]
    assert window.drawing.layers["highest"].isChecked()
    assert "Scaled mean, factor = 1.5" in scene.subtitle

    window.commands["Copy as command"].trigger()
    command = QApplication.clipboard().text()
    assert "--method scaled-mean --factor 1.5" in command
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(command)[1:]) == 0
    assert Image.open("map.png").width == scene.viewport.width

    project = saves_to("toys.barnes")
    window.commands["Save project"].trigger()
    other = new_window(None)
    other.files.open([str(project)])
    reopened = settle(qtbot, other)
    assert reopened.settings.method == ScaledMean(1.5)
    assert reopened.legend == scene.legend

    click(qtbot, window, *pixel_of(scene, 8, 46.5))
    assert "Scaled mean cannot tell" in opened(qtbot, window, "explanation").message.text()
    assert any("Scaled mean" in row[3] for row in opened(qtbot, window, "suggestion").table.texts())


def test_on_the_command_line(tmp_path, capsys):
    assert main(["grid", FIVE, "--method", "scaled-mean", "--factor", "2", "-o", str(tmp_path / "a.nc")]) == 0
    written = xr.load_dataset(tmp_path / "a.nc")
    assert written.method == "scaled-mean"
    assert written.method_factor == 2
    np.testing.assert_allclose(written.temp, 2 * bv.read_stations(FIVE).values.mean())
    assert main(["grid", FIVE, "--method", "scaled-mean", "--factor", "-1", "-o", str(tmp_path / "b.nc")]) == 2
    with pytest.raises(SystemExit):
        main(["render", "--help"])
    printed = " ".join(capsys.readouterr().out.split())
    assert "What the mean is multiplied by." in printed
    assert "highest" in printed


def test_a_method_without_a_shortcut_is_cross_validated_station_by_station():
    stations = bv.Stations([0, 1, 2, 2], [0, 0, 0, 0], [1.0, 2.0, 5.0, 7.0], crs=None)
    np.testing.assert_allclose(bv.cross_validate(stations, ScaledMean()).errors, [14 / 3 - 1, 13 / 3 - 2, -3.5, -5.5])
