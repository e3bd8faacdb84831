"""Exports and the clipboard."""

import dataclasses

import xarray as xr
from driving import TIMEOUT, settle
from PIL import Image
from PyQt6.QtWidgets import QApplication

from barnes_viewer import Barnes


def test_exports_and_the_clipboard(qtbot, window, saves_to):
    def export(suffix, **texts):
        path = saves_to(f"out{suffix}")
        window.commands["Export"].trigger()
        dialog = window.sharing.dialog
        dialog.format.choose(suffix)
        for caption, text in texts.items():
            dialog.boxes[caption].setText(text)
        dialog.every_time.setChecked(True)
        message = dialog.message.text()
        dialog.save()
        qtbot.waitUntil(lambda: not window.sharing.worker.busy, timeout=TIMEOUT)
        assert window.status.currentMessage() == f"Wrote {path.name}."
        return path, message

    path, message = export(".nc", West="-100.2", East="-99.35", South="40", North="41", Step="0.05")
    assert message == "18 × 21 nodes."
    assert xr.load_dataset(path).sea_level_pressure.shape == (24, 21, 18)
    assert Image.open(export(".png", Width="3001", Height="1999")[0]).size == (3001, 1999)
    assert export(".csv")[0].read_text().count("\n") == len(window.controller.scene.data.stations) + 1
    window.commands["Copy picture"].trigger()
    assert QApplication.clipboard().image().size() == window.controller.chart.image.size()
    window.commands["Copy as command"].trigger()
    assert "--algorithm optimized" in QApplication.clipboard().text()
    window.commands["Copy as Python"].trigger()
    assert "bv.Barnes(sigma=2.0, algorithm='optimized')" in QApplication.clipboard().text()


def test_an_export_beyond_the_conformal_map_shows_its_warning(qtbot, new_window, saves_to):
    window = new_window("global")
    europe = (0.0, 20.0, 40.0, 55.0)
    window.controller.document.edit(
        lambda settings: dataclasses.replace(settings, fit_region=europe).with_field(
            method=Barnes(2.0, algorithm="optimized"), geometry=None
        )
    )
    settle(qtbot, window)
    saves_to("wide.nc")
    window.commands["Export"].trigger()
    dialog = window.sharing.dialog
    dialog.format.choose(".nc")
    for caption, text in {"West": "-180", "East": "-50", "South": "-60", "North": "0", "Step": "1"}.items():
        dialog.boxes[caption].setText(text)
    dialog.save()
    qtbot.waitUntil(lambda: not window.sharing.worker.busy, timeout=TIMEOUT)
    assert window.banner.label.text().startswith("Wrote wide.nc. The conformal map of the analysis does not fit")
