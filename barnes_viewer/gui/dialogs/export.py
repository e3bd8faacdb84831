"""The dialog in which the user chooses what to export. Its formats come from the lists in `paint` and `writers`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PyQt6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from ...chart.compose import Scene
from ...chart.levels import round_interval
from ...chart.screen_field import fixed_grid
from ...geo.formatting import parse_length
from ...kernels.threads import current_monitor
from ...model.crs import crs_name
from ...model.errors import InputError, whole
from ...model.grid import Grid
from ...model.number_text import parse_number
from ...paint.export import write_picture
from ...paint.formats import PICTURE_FORMATS
from ...paint.paper import MARGIN_MILLIMETRES, ORIENTATIONS, PAPER_SIZES, Paper
from ...paint.picture_format import LoopFormat, PictureFormat, StillFormat
from ...paint.picture_options import DEFAULT_SPEED, PictureOptions
from ...projects.batch import Batch
from ...writers.data_format import DataFormat
from ...writers.formats import DATA_FORMATS
from ..control.advice import in_window_words
from ..control.controller import Controller
from ..widgets import DropDown, plain_label, tooltip
from .save_path import ask_where_to_save

#: Writes a file, and returns the warnings about what it holds.
Export = Callable[[], list[str]]

#: A picture is first offered at the size of the map on screen, with this many pixels to each of the screen's.
_FIRST_DENSITY = 2
#: Unless the settings fix a grid step, the first one offered is about this many pixels on screen.
_FIRST_STEP_PIXELS = 3
#: Qt cannot paint on an image whose side is much longer.
_MAX_SIDE_PIXELS = 30_000
#: In line heights, so that they grow with the font.
_BOX_WIDTH = 16
_MESSAGE_HEIGHT = 3

# The text boxes, in three groups. Each has a caption and a tooltip.
_PICTURE_BOXES = {
    "Width": "The picture's width in pixels.",
    "Height": "The picture's height in pixels.",
    "Density": "At 2, lines and text are twice as large, which suits high-resolution screens and print.",
}
_LOOP_BOXES = {"Frames per second": "The speed of the loop."}
_GRID_BOXES = {
    "West": "The first column of nodes, in the grid's coordinates.",
    "East": "The last column of nodes, in the grid's coordinates.",
    "South": "The first row of nodes, in the grid's coordinates.",
    "North": "The last row of nodes, in the grid's coordinates.",
    "Step": "The distance between nodes, in the grid's unit or with a unit, such as 10 km.",
    "Coordinates": "The grid's coordinate system. The extent and the step are given in it.",
}


def _captions_for(file_format: PictureFormat | DataFormat) -> list[str]:
    """Return the captions of the boxes that a format needs."""
    if isinstance(file_format, DataFormat):
        return list(_GRID_BOXES) if file_format.needs_grid else []
    if isinstance(file_format, LoopFormat):
        return [*_PICTURE_BOXES, *_LOOP_BOXES]
    return list(_PICTURE_BOXES)


def _first_texts(scene: Scene) -> dict[str, str]:
    """Return, by caption, what each box holds at first: a picture and a grid of what is on screen."""
    crs = scene.data.stations.crs
    step = scene.settings.step or round_interval(_FIRST_STEP_PIXELS / scene.canvas.pixels_for(1.0, crs), 1)
    grid = fixed_grid(scene.canvas, scene.field.task, step)
    numbers = {
        "Width": _FIRST_DENSITY * scene.viewport.width,
        "Height": _FIRST_DENSITY * scene.viewport.height,
        "Density": _FIRST_DENSITY,
        "Frames per second": DEFAULT_SPEED,
        "West": grid.x[0],
        "East": grid.x[-1],
        "South": grid.y[0],
        "North": grid.y[-1],
        "Step": step,
    }
    texts = {caption: f"{number:.10g}" for caption, number in numbers.items()}
    texts["Coordinates"] = crs or ""
    return texts


class ExportDialog(QDialog):
    """Asks for a format, its options and a path. Then it calls `start(path, write)`, which runs the export.

    `paper` is the sheet to offer first, for a format that has pages.
    """

    def __init__(
        self,
        controller: Controller,
        scene: Scene,
        start: Callable[[str, Export], None],
        parent: QWidget,
        paper: Paper | None = None,
    ) -> None:
        super().__init__(parent)
        self._store = controller.store
        self._scene = scene
        self._start = start
        self._has_several_times = len(scene.data.summary.times) > 1
        formats: list[PictureFormat | DataFormat] = [*PICTURE_FORMATS, *DATA_FORMATS]
        self._formats_by_suffix = {file_format.suffix: file_format for file_format in formats}

        self.format = DropDown("Format")
        self.format.setMinimumWidth(_BOX_WIDTH * self.fontMetrics().height())  # also when no box is on show
        self._offer_formats()
        self.paper_size = DropDown("Paper")
        self.orientation = DropDown("Orientation")
        self._offer_paper(paper)
        first_texts = _first_texts(scene)
        tips = _PICTURE_BOXES | _LOOP_BOXES | _GRID_BOXES
        self.boxes = {caption: self._new_box(caption, first_texts[caption], tip) for caption, tip in tips.items()}
        self.every_time = QCheckBox("All times")
        self.message = plain_label(wrap=True)
        self.message.setMinimumHeight(_MESSAGE_HEIGHT * self.fontMetrics().height())
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)

        self.setWindowTitle("Export")
        self._form = QFormLayout(self)
        self._form.setSizeConstraint(QFormLayout.SizeConstraint.SetFixedSize)
        self._form.addRow("Format", self.format)
        self._form.addRow("Paper", self.paper_size)
        self._form.addRow("Orientation", self.orientation)
        for caption, box in self.boxes.items():
            self._form.addRow(caption, box)
        self._form.addRow("", self.every_time)
        self._form.addRow(self.message)
        self._form.addRow(self._buttons)

        for drop_down in (self.format, self.paper_size, self.orientation):
            drop_down.chosen.connect(self._refresh)
        self._buttons.accepted.connect(self.save)
        self._buttons.rejected.connect(self.reject)
        self._refresh()

    def _offer_formats(self) -> None:
        options = []
        for suffix, file_format in self._formats_by_suffix.items():
            lacks_times = isinstance(file_format, LoopFormat) and not self._has_several_times
            why_disabled = "The data has only one time." if lacks_times else ""
            options.append((suffix, file_format.title, why_disabled))
        self.format.offer(options, PICTURE_FORMATS[0].suffix)

    def _offer_paper(self, paper: Paper | None) -> None:
        sizes = [(name, size.title) for name, size in PAPER_SIZES.items()]
        self.paper_size.offer([(None, "As large as the picture"), *sizes], paper.size if paper else None)
        area = self._scene.canvas.area
        suiting_the_map = "landscape" if self._scene.viewport.width >= area.height else "portrait"
        orientations = [(name, name.capitalize()) for name in ORIENTATIONS]
        self.orientation.offer(orientations, paper.orientation if paper else suiting_the_map)

    def _offers_paper(self) -> bool:
        file_format = self._chosen_format()
        return isinstance(file_format, StillFormat) and file_format.encode_on_paper is not None

    @property
    def paper(self) -> Paper | None:
        """The chosen sheet, or None if the export is not on paper."""
        if self._offers_paper() and self.paper_size.value:
            return Paper(self.paper_size.value, self.orientation.value)
        return None

    def _new_box(self, caption: str, text: str, tip: str) -> QLineEdit:
        box = QLineEdit(text)
        box.setToolTip(tooltip(tip))
        box.setAccessibleName(caption)
        box.setMinimumWidth(_BOX_WIDTH * self.fontMetrics().height())
        box.textChanged.connect(self._refresh)
        return box

    def _chosen_format(self) -> PictureFormat | DataFormat:
        return self._formats_by_suffix[self.format.value]

    def _offers_every_time(self) -> bool:
        file_format = self._chosen_format()
        return isinstance(file_format, DataFormat) and file_format.holds_several_fields and self._has_several_times

    def _number(self, caption: str) -> float:
        return parse_number(self.boxes[caption].text(), caption)

    def _picture_options(self) -> PictureOptions:
        screen = self._scene.viewport
        if self.paper:
            return PictureOptions(
                width=screen.width,
                height=screen.height,
                dark=screen.dark,
                text_scale=screen.text_scale,
                paper=self.paper,
            )
        is_loop = isinstance(self._chosen_format(), LoopFormat)
        return PictureOptions(
            width=whole("Width", self._number("Width"), 1, _MAX_SIDE_PIXELS),
            height=whole("Height", self._number("Height"), 1, _MAX_SIDE_PIXELS),
            density=self._number("Density"),
            frames_per_second=self._number("Frames per second") if is_loop else DEFAULT_SPEED,
            dark=screen.dark,
            text_scale=screen.text_scale,
        )

    def _grid(self) -> Grid:
        crs = crs_name(self.boxes["Coordinates"].text().strip() or self._scene.data.stations.crs)
        west, east, south, north = (self._number(side) for side in ("West", "East", "South", "North"))
        step = parse_length(self.boxes["Step"].text(), crs, "The step")
        return Grid.spanning(west, east, south, north, step, crs)

    def _summary(self) -> str:
        """Return a sentence on what will be written, or raise InputError if a box holds something wrong."""
        file_format = self._chosen_format()
        if paper := self.paper:
            width, height = paper.millimetres
            return (
                f"{width:.0f} × {height:.0f} mm, with margins of at least {MARGIN_MILLIMETRES} mm. "
                "The map shows the same region as on the screen."
            )
        if not isinstance(file_format, DataFormat):
            self._picture_options()
            return "The picture shows the chart with its title, time and colour bar."
        if file_format.needs_grid:
            grid = self._grid()
            return f"{grid.width:,} × {grid.height:,} nodes."
        return "The file lists every station."

    def _refresh(self, *_: Any) -> None:
        """Show the boxes that the chosen format needs, and allow saving only if they are valid."""
        self._form.setRowVisible(self.paper_size, self._offers_paper())
        self._form.setRowVisible(self.orientation, self.paper is not None)
        captions = [] if self.paper else _captions_for(self._chosen_format())
        for caption, box in self.boxes.items():
            self._form.setRowVisible(box, caption in captions)
        self._form.setRowVisible(self.every_time, self._offers_every_time())
        save_button = self._buttons.button(QDialogButtonBox.StandardButton.Save)
        assert save_button is not None
        try:
            self.message.setText(self._summary())
        except InputError as error:
            self.message.setText(in_window_words(str(error)))
            save_button.setEnabled(False)
        else:
            save_button.setEnabled(True)

    def _export_job(self, path: str) -> Export:
        """Return a function that writes the file. It reads no widget, since it will run on another thread."""
        file_format = self._chosen_format()
        settings = self._scene.settings
        store = self._store
        if isinstance(file_format, DataFormat):
            warnings: list[str] = []
            grid = self._grid() if file_format.needs_grid else self._scene.field.grid
            every_time = self._offers_every_time() and self.every_time.isChecked()
            batch = Batch([settings], grid, every_time=every_time, on_warning=warnings.append)

            def write_data() -> list[str]:
                batch.write(path, store)
                return warnings

            return write_data
        options = self._picture_options()

        def write_chart() -> list[str]:
            write_picture(path, settings, store, options, progress=current_monitor())
            return []  # a chart carries its warning under its title

        return write_chart

    def save(self) -> None:
        """Ask for a path, start the export, and close."""
        file_format = self._chosen_format()
        data_name = Path(self._scene.settings.read_options.paths[0]).name.partition(".")[0]
        suggested_name = f"{data_name}-analysis{file_format.suffix}"
        path = ask_where_to_save(self, "Export", suggested_name, f"{file_format.title} (*{file_format.suffix})")
        if path:
            self._start(path, self._export_job(path))
            self.accept()
