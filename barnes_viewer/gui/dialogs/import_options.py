"""The dialog that settles how a file is read, with a preview of its table and of its map."""

import dataclasses
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QPixmap
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QVBoxLayout,
    QWidget,
)

from ...model.errors import InputError
from ...model.read_options import ReadOptions
from ...model.selection import Selection
from ...paint.raster_chart import Chart, paint_chart
from ...projects.preview import Preview, Previewer
from ...state.changes import replaced
from ...state.viewport import Viewport
from ..control.advice import in_window_words
from ..control.controller import Controller
from ..control.messages import explain
from ..long_entries import shorten_long_entries
from ..station_summary import station_summary
from ..widgets import DropDown, TypedBox, button, literal_mnemonics, literal_title, plain_label, tooltip
from .import_fields import (
    CLEARS,
    COLUMNS,
    DROP_DOWNS,
    RESETS,
    TEXT_BOXES,
    default_option,
    options_by_field,
    text_from_value,
    value_from_text,
)
from .import_table import FileView

_DIALOG_SIZE = QSize(1140, 640)
_MAP_SIZE = QSize(420, 270)
#: The small map has smaller text than the window's.
_MAP_TEXT_SCALE = 0.85
#: The message keeps this many lines free, so that the dialog does not jump when it changes.
_MESSAGE_LINES = 3
#: A station list's name is cut to this many characters, so that its button does not widen the dialog.
_MAX_NAME_LENGTH = 24
#: The fields that belong to `ReadOptions`. All others belong to `Selection`.
_READ_OPTION_NAMES = {field.name for field in dataclasses.fields(ReadOptions)}


class ImportDialog(QDialog):
    """Lets the user change `read_options` and `selection`. It can be accepted only while they give a map."""

    def __init__(
        self, controller: Controller, read_options: ReadOptions, selection: Selection, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.read_options = read_options
        self.selection = selection
        self._controller = controller
        self._previewer = Previewer()
        self.worker = controller.new_worker(lambda error: self._say(explain(error)), background=False)
        self.finished.connect(lambda: controller.retire(self.worker))
        self.setWindowTitle(literal_title(f"Import {Path(read_options.paths[0]).name}"))

        self.file_view = FileView()
        self.table = self.file_view.table
        self.map = QLabel()
        self.map.setFixedSize(_MAP_SIZE)
        self.map.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.lists = {name: self._make_drop_down(name) for name in DROP_DOWNS}
        self.boxes = {name: self._make_text_box(name) for name in TEXT_BOXES}
        self.station_list = button(
            "Choose…", "Take the stations' positions from another file, matched by id.", self._choose_station_list
        )
        self.no_list = button("Remove", "Stop using the list of stations.", lambda: self._change("stations", None))
        self.message = plain_label("Reading…", wrap=True)
        self.message.setMinimumHeight(_MESSAGE_LINES * self.fontMetrics().height())
        self.open_button = button("Open", "Map the file as shown.", self.accept)

        self._lay_out()
        self.resize(_DIALOG_SIZE)
        self._request_preview()

    # Building the dialog

    def _make_drop_down(self, name: str) -> DropDown:
        text = DROP_DOWNS[name]
        drop_down = DropDown(text.caption)
        drop_down.setToolTip(tooltip(text.tip))
        shorten_long_entries(drop_down)
        drop_down.chosen.connect(partial(self._change, name))
        return drop_down

    def _make_text_box(self, name: str) -> TypedBox:
        text = TEXT_BOXES[name]
        box = TypedBox(text.caption)
        box.setToolTip(tooltip(text.tip))
        box.setPlaceholderText(text.placeholder)
        box.typed.connect(partial(self._on_typed, name))
        return box

    def _make_form(self, names: tuple[str, ...]) -> QFormLayout:
        """Return one column of captioned fields."""
        form = QFormLayout()
        form.setSpacing(6)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for name in names:
            if name == "stations":
                buttons = QHBoxLayout()
                buttons.addWidget(self.station_list, stretch=1)
                buttons.addWidget(self.no_list)
                form.addRow("Station list", buttons)
            elif name in DROP_DOWNS:
                form.addRow(DROP_DOWNS[name].caption, self.lists[name])
            else:
                form.addRow(TEXT_BOXES[name].caption, self.boxes[name])
        return form

    def _lay_out(self) -> None:
        # With equal heights, the rows of the three columns line up.
        for field in (*self.lists.values(), *self.boxes.values(), self.station_list, self.no_list):
            field.setMinimumHeight(self.lists["sheet"].sizeHint().height())
        previews = QHBoxLayout()
        previews.addWidget(self.file_view)
        previews.addWidget(self.map)
        forms = QHBoxLayout()
        forms.setSpacing(18)
        for names in COLUMNS:
            forms.addLayout(self._make_form(names), stretch=1)
        # Neither button is the default, so Enter in a box only applies its text.
        buttons = QDialogButtonBox()
        cancel = button("Cancel", "Leave the map as it is.", self.reject)
        buttons.addButton(self.open_button, QDialogButtonBox.ButtonRole.ActionRole)
        buttons.addButton(cancel, QDialogButtonBox.ButtonRole.ActionRole)
        column = QVBoxLayout(self)
        column.addLayout(previews)
        column.addLayout(forms)
        column.addWidget(self.message)
        column.addWidget(buttons)

    # What the user does

    def keyPressEvent(self, event: Any) -> None:
        """Ignore Enter, which ends the typing in a box and must not close the dialog as well."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def _choose_station_list(self) -> None:
        path, _ = QFileDialog.getOpenFileName(self, "Choose a list of stations")
        if path:
            self._change("stations", path)

    def _on_typed(self, name: str, text: str) -> None:
        try:
            self._change(name, value_from_text(name, text))
        except InputError as error:
            self._say(str(error))
            self.open_button.setEnabled(False)

    def _change(self, name: str, value: Any) -> None:
        """Set one field, reset those that depend on it, and preview the result."""
        if name == "sheet":  # another table has other columns, so all else starts again
            self.read_options = ReadOptions(self.read_options.paths, stations=self.read_options.stations, sheet=value)
            self.selection = Selection()
        elif name in _READ_OPTION_NAMES:
            changes: dict[str, Any] = dict.fromkeys(CLEARS.get(name, ())) | {name: value}
            self.read_options = dataclasses.replace(self.read_options, **changes)
        elif name == "level":  # a level takes the place of an isentropic surface
            without_theta = dataclasses.replace(self.selection, theta=None)
            self.selection = replaced(without_theta, name, value)
        else:
            self.selection = replaced(self.selection, name, value)
        if name in RESETS:
            self.selection = replaced(self.selection, RESETS[name], None)
        self._request_preview()

    # The preview

    def _request_preview(self) -> None:
        """Read the file with the current choices in the background, and show the result."""
        read_options = self.read_options
        selection = self.selection
        viewport = Viewport(
            width=_MAP_SIZE.width(),
            height=_MAP_SIZE.height(),
            ratio=self.devicePixelRatioF(),
            dark=self._controller.viewport.dark,
            text_scale=_MAP_TEXT_SCALE,
        )

        def job() -> Iterator[tuple[Preview, Chart | None]]:
            preview = self._previewer.preview(read_options, selection, viewport)
            chart = paint_chart(preview.scene) if preview.scene else None
            yield preview, chart

        self.open_button.setEnabled(False)
        self.worker.submit(job, lambda result: self._show_preview(*result))

    def _show_preview(self, preview: Preview, chart: Chart | None) -> None:
        self._show_fields(preview)
        self.file_view.display(preview)
        self.open_button.setEnabled(chart is not None)
        if chart:
            self.map.setPixmap(QPixmap.fromImage(chart.image.copy()))
            self._say(station_summary(chart.scene.data.stations))
            return
        self.map.setText("No map yet")
        self._say(str(preview.problem))
        field_that_settles_it = getattr(preview.problem, "option", "")
        if field_that_settles_it in self.lists:
            self.lists[field_that_settles_it].setFocus()
        elif field_that_settles_it in self.boxes:
            self.boxes[field_that_settles_it].setFocus()

    def _say(self, message: str) -> None:
        self.message.setText(in_window_words(message))

    def _value_of(self, name: str) -> Any:
        owner = self.read_options if name in _READ_OPTION_NAMES else self.selection
        return getattr(owner, name)

    def _show_fields(self, preview: Preview) -> None:
        for name, options in options_by_field(preview).items():
            value = self._value_of(name)
            self.lists[name].offer([default_option(name, value, preview), *options], value)
            self.lists[name].setEnabled(bool(options))
        for name, box in self.boxes.items():
            box.display(text_from_value(name, self._value_of(name)))
        list_path = self.read_options.stations
        list_name = Path(list_path).name[:_MAX_NAME_LENGTH] if list_path else "Choose…"
        self.station_list.setText(literal_mnemonics(list_name))
        self.no_list.setVisible(list_path is not None)
