"""An output format needs one module and one line in a list. The commands and the dialog must follow."""

from pathlib import Path

import numpy as np
import pytest
from driving import TIMEOUT, settle
from PIL import Image
from toys.toy_output_formats import BITMAP, MATRIX

import barnes_viewer as bv
from barnes_viewer.cli import main
from barnes_viewer.paint.formats import PICTURE_FORMATS
from barnes_viewer.writers.formats import DATA_FORMATS

FIVE = str(Path(__file__).parent.parent / "fixtures" / "five.csv")


@pytest.fixture(autouse=True)
def toys():
    DATA_FORMATS.append(MATRIX)
    PICTURE_FORMATS.append(BITMAP)
    yield
    DATA_FORMATS.remove(MATRIX)
    PICTURE_FORMATS.remove(BITMAP)


def test_the_commands_write_them(qapp, tmp_path):
    flags = ["--sigma", "1", "--extent", "7,9,46,47", "--step", "0.5"]
    assert main(["grid", FIVE, *flags, "-o", str(tmp_path / "a.txt")]) == 0
    expected = bv.analyse(bv.read_stations(FIVE), bv.Grid.spanning(7, 9, 46, 47, 0.5), bv.Barnes(1))
    np.testing.assert_array_equal(np.loadtxt(tmp_path / "a.txt"), expected.values)

    assert main(["render", FIVE, "--size", "400x300", "-o", str(tmp_path / "a.bmp")]) == 0
    with Image.open(tmp_path / "a.bmp") as picture:
        assert (picture.format, picture.size) == ("BMP", (400, 300))


@pytest.mark.parametrize(("command", "toy"), [("grid", MATRIX), ("render", BITMAP)])
def test_the_help_and_the_errors_name_them(qapp, tmp_path, capsys, command, toy):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"{toy.suffix} {toy.title}" in " ".join(capsys.readouterr().out.split())
    assert main([command, FIVE, "-o", str(tmp_path / "a.unknown")]) == 2
    assert capsys.readouterr().err.endswith(f" or {toy.suffix}.\n")
    assert not list(tmp_path.iterdir())


def test_the_dialog_offers_them_with_the_boxes_that_they_need(qtbot, new_window, saves_to):
    window = new_window(None)
    window.files.open([FIVE])
    settle(qtbot, window)

    def export(toy, **texts):
        path = saves_to(f"out{toy.suffix}")
        window.commands["Export"].trigger()
        dialog = window.sharing.dialog
        dialog.format.choose(toy.suffix)
        assert dialog.format.currentText() == toy.title
        assert {caption for caption, box in dialog.boxes.items() if not box.isHidden()} == set(texts)
        for caption, text in texts.items():
            dialog.boxes[caption].setText(text)
        dialog.save()
        qtbot.waitUntil(lambda: not window.sharing.worker.busy, timeout=TIMEOUT)
        return path

    matrix = export(MATRIX, West="7", East="9", South="46", North="47", Step="0.5", Coordinates="EPSG:4326")
    assert np.loadtxt(matrix).shape == (3, 5)
    assert Image.open(export(BITMAP, Width="400", Height="300", Density="1")).size == (400, 300)
