"""Choosing what to export, and writing it behind the window."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PyQt6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFileDialog, QFormLayout, QLineEdit, QWidget

from ...chart.compose import Scene
from ...chart.levels import round_interval
from ...chart.screen_field import fixed_grid
from ...geo.formatting import parse_length, parse_number
from ...kernels.threads import current_monitor
from ...model.crs import crs_name
from ...model.errors import InputError, whole
from ...model.grid import Grid
from ...paint.pictures import write_picture
from ...projects.batch import Batch
from ...state.settings import Viewport
from ..control.controller import Controller
from ..widgets import DropDown, plain_label, tooltip

FORMATS = {
    ".png": "Picture: PNG",
    ".pdf": "Vector picture: PDF",
    ".svg": "Vector picture: SVG",
    ".gif": "Loop: animated GIF",
    ".webp": "Loop: animated WebP",
    ".nc": "Grid: CF NetCDF",
    ".tif": "Grid: GeoTIFF",
    ".geojson": "Isolines: GeoJSON",
    ".csv": "Stations with residuals: CSV",
}
_PICTURES, _LOOPS, _GRIDS = (".png", ".pdf", ".svg", ".gif", ".webp"), (".gif", ".webp"), (".nc", ".tif", ".geojson")
_SIDES = ("West", "East", "South", "North")
# caption: (the formats that need it, tip)
_BOXES = {
    "Width": (_PICTURES, "In pixels."),
    "Height": (_PICTURES, "In pixels."),
    "Density": (_PICTURES, "2 draws lines and text twice as large, for fine screens and print."),
    "Frames a second": (_LOOPS, "The speed of the loop."),
    **dict.fromkeys(_SIDES, (_GRIDS, "Where the nodes begin or end, in the grid's coordinates.")),
    "Step": (_GRIDS, "The distance between nodes, in the grid's unit or like 10 km."),
    "Coordinates": (_GRIDS, "The grid's coordinate system; the extent and the step are in it."),
}


class ExportDialog(QDialog):
    def __init__(
        self, controller: Controller, scene: Scene, start: Callable[[str, Callable[[], None]], None], parent: QWidget
    ) -> None:
        """`start(path, write)` runs the export."""
        super().__init__(parent)
        self._store, self._scene, self._start = controller.store, scene, start
        self.setWindowTitle("Export")
        self.format, self.every_time, self.message = DropDown("Format"), QCheckBox("All times"), plain_label(wrap=True)
        lacking = "" if len(scene.data.summary.times) > 1 else "The data has only one time."
        self.format.offer([(suffix, text, lacking * (suffix in _LOOPS)) for suffix, text in FORMATS.items()], ".png")
        self.boxes = {caption: QLineEdit(text) for caption, text in zip(_BOXES, self._first_texts(), strict=True)}
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        self._form = QFormLayout(self)
        self._form.setSizeConstraint(QFormLayout.SizeConstraint.SetFixedSize)
        self._form.addRow("Format", self.format)
        for caption, box in self.boxes.items():
            box.setToolTip(tooltip(_BOXES[caption][1]))
            box.setAccessibleName(caption)
            box.setMinimumWidth(16 * self.fontMetrics().height())
            box.textChanged.connect(self._check)
            self._form.addRow(caption, box)
        self._form.addRow("", self.every_time)
        self.message.setMinimumHeight(3 * self.fontMetrics().height())
        self._form.addRow(self.message)
        self._form.addRow(self._buttons)
        self.format.chosen.connect(self._check)
        self._buttons.accepted.connect(self.save)
        self._buttons.rejected.connect(self.reject)
        self._check()

    def _first_texts(self) -> list[str]:
        scene, crs = self._scene, self._scene.data.stations.crs
        step = scene.settings.step or round_interval(3 / scene.canvas.pixels_for(1.0, crs), 1)
        grid = fixed_grid(scene.canvas, scene.field.task, step)
        sizes = (2 * scene.viewport.width, 2 * scene.viewport.height, 2, 4, *grid.x[[0, -1]], *grid.y[[0, -1]], step)
        return [*(f"{size:.10g}" for size in sizes), crs or ""]

    def _number(self, caption: str) -> float:
        return parse_number(self.boxes[caption].text(), caption)

    def _viewport(self) -> Viewport:
        density = self._number("Density")
        if not 0.5 <= density <= 16 or not 0.1 <= self._number("Frames a second") <= 50:
            raise InputError("The density must lie from 0.5 to 16, and the frames a second from 0.1 to 50.")
        width, height = (whole(side, self._number(side), 1, 30_000) for side in ("Width", "Height"))
        return self._scene.viewport.for_file(width, height, density)

    def _grid(self) -> Grid:
        crs = crs_name(self.boxes["Coordinates"].text().strip() or self._scene.data.stations.crs)
        west, east, south, north = map(self._number, _SIDES)
        return Grid.spanning(west, east, south, north, parse_length(self.boxes["Step"].text(), crs, "The step"), crs)

    def _check(self, *_: Any) -> None:
        suffix, valid = self.format.value, True
        for caption, box in self.boxes.items():
            self._form.setRowVisible(box, suffix in _BOXES[caption][0])
        self._form.setRowVisible(self.every_time, suffix == ".nc" and len(self._scene.data.summary.times) > 1)
        try:
            summary = "Every station, with its residual and flags."
            if suffix in _GRIDS:
                summary = "{0.width:,} × {0.height:,} nodes.".format(self._grid())
            elif suffix in _PICTURES:
                self._viewport()
                summary = "The chart with its title, time and colour bar."
        except InputError as error:
            summary, valid = str(error), False
        self.message.setText(summary)
        self._buttons.button(QDialogButtonBox.StandardButton.Save).setEnabled(valid)  # type: ignore[union-attr]

    def save(self) -> None:
        suffix, settings, store = self.format.value, self._scene.settings, self._store
        name = Path(settings.read_options.paths[0]).name.partition(".")[0] + "-analysis" + suffix
        path = ask_where_to_save(self, "Export", name, f"{FORMATS[suffix]} (*{suffix})")
        if not path:
            return
        if suffix in _PICTURES:
            viewport, speed = self._viewport(), self._number("Frames a second")
            self._start(path, lambda: write_picture(path, settings, store, viewport, speed, current_monitor()))
        else:
            batch = Batch(
                [settings],
                self._grid() if suffix in _GRIDS else self._scene.field.grid,
                suffix == ".nc" and self.every_time.isChecked(),
            )
            self._start(path, lambda: batch.write(path, store))
        self.accept()


def ask_where_to_save(parent: QWidget, title: str, name: str, kinds: str) -> str:
    """With the name's suffix, added before the dialog asks about overwriting."""
    suffix = Path(name).suffix
    while path := QFileDialog.getSaveFileName(parent, title, name, kinds)[0]:
        if path.lower().endswith(suffix) or not Path(path + suffix).exists():
            return path if path.lower().endswith(suffix) else path + suffix
        name = path + suffix
    return ""
