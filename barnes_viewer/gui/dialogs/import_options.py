"""Settling how a file is read, with a preview of the table and of the points."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPixmap
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ...geo.formatting import parse_number
from ...model.errors import InputError
from ...model.read_options import DATE_ORDERS, NONE, ReadOptions
from ...model.selection import ALL, Selection
from ...model.units import convertible_units
from ...observations.levels import level_label
from ...observations.schedule import schedule_of
from ...observations.time_labels import time_label
from ...paint.raster_chart import Chart, paint_chart
from ...projects.preview import Preview, Previewer
from ...state.changes import replaced
from ...state.settings import Viewport
from ..control.controller import Controller
from ..control.messages import explain
from ..sidebar.data import account
from ..widgets import DropDown, Option, TypedBox, button, plain_label, tooltip

_MAP_SIZE = 420, 330
_MOST_TIMES = 500
_AUTOMATIC: Option = (None, "Automatic")
# field of Reading or Choice: (caption, tip)
_LISTS = {
    "sheet": ("Sheet", "The workbook's sheet, or the archive's member."),
    "x": ("Longitude, x", "The column with the longitude or easting."),
    "y": ("Latitude, y", "The column with the latitude or northing."),
    "id_column": ("Station id", "The column that names the station."),
    "time_column": ("Time column", "The column with the time of each report."),
    "level_column": ("Level column", "The column with the pressure or height of each report."),
    "date_order": (
        "Dates",
        "Whether 01/02 has the day or the month first, and whether 1801011600 is a date or Unix time.",
    ),
    "decimal": ("Decimal mark", "Whether 1,013 is about one or about a thousand."),
    "value": ("Variable", "The column to map."),
    "unit": ("Unit", "The unit to show the values in; if the file names none, the unit that they are in."),
    "time": ("Time", "The time to map."),
    "level": ("Level", "The level to map."),
    "weights": ("Weights", "A column with each station's certainty."),
    "repeated": ("Repeated positions", "What to do with several reports at one position."),
}
_BOXES = {
    "crs": (
        "Coordinates",
        "The coordinate system of the positions, or none for a plain plane.",
        "Automatic, or EPSG:2056",
    ),
    "encoding": ("Encoding", "The text's code page.", "Automatic, or cp1250"),
    "window": ("Window (minutes)", "How far from the time a station's nearest report may be.", "Automatic"),
    "minimum": ("Drop below", "Values below this are left out.", "No limit"),
    "maximum": ("Drop above", "Values above this are left out.", "No limit"),
}
_OUTDATES = {"time_column": "time", "date_order": "time", "level_column": "level", "value": "unit"}
_READING_FIELDS = {field.name for field in dataclasses.fields(ReadOptions)}


class ImportDialog(QDialog):
    """Once accepted, `read_options` and `selection` are known to work."""

    def __init__(
        self, controller: Controller, read_options: ReadOptions, selection: Selection, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.read_options, self.selection = read_options, selection
        self._controller, self._previewer = controller, Previewer()
        self.worker = controller.new_worker(lambda error: self.message.setText(explain(error)), background=False)
        self.setWindowTitle(f"Import {Path(read_options.paths[0]).name}".replace("[*]", "[*][*]"))
        self.message, self.table, self.map = plain_label("Reading…", wrap=True), QTableWidget(), QLabel()
        self.message.setMinimumHeight(3 * self.fontMetrics().height())
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setAccessibleName("The first rows")
        self.table.setTabKeyNavigation(False)
        self.map.setFixedSize(*_MAP_SIZE)
        self.map.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.lists = {name: DropDown(caption) for name, (caption, _) in _LISTS.items()}
        self.boxes = {name: TypedBox(caption) for name, (caption, *_) in _BOXES.items()}
        self.station_list = button(
            "Choose…", "A file with the stations' positions, joined on their ids.", self._ask_for_list
        )
        self.no_list = button("Remove", "Use no list of stations.", lambda: self.change("stations", None))
        buttons = QDialogButtonBox()  # with no default button: Enter in a box only takes its text
        self.open_button = button("Open", "Map the file as shown.", self.accept)
        buttons.addButton(self.open_button, QDialogButtonBox.ButtonRole.ActionRole)
        buttons.addButton(
            button("Cancel", "Leave the map as it is.", self.reject), QDialogButtonBox.ButtonRole.ActionRole
        )
        self.finished.connect(lambda: controller.retire(self.worker))
        grid = QGridLayout(self)
        grid.addWidget(self.table, 0, 0)
        grid.addWidget(self.map, 0, 1)
        grid.addLayout(self._forms(), 1, 0, 1, 2)
        grid.addWidget(self.message, 2, 0, 1, 2)
        grid.addWidget(buttons, 3, 0, 1, 2)
        self.resize(980, 640)
        self._refresh()

    def keyPressEvent(self, event: Any) -> None:
        """Return ends the typing in a box; it must not close the dialog as well."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def _forms(self) -> QHBoxLayout:
        columns = QHBoxLayout()
        for names in (
            ("sheet", "x", "y", "crs", "id_column", "stations", "encoding"),
            ("time_column", "date_order", "time", "window", "level_column", "level", "decimal"),
            ("value", "unit", "weights", "minimum", "maximum", "repeated"),
        ):
            form = QFormLayout()
            form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
            columns.addLayout(form, 1)
            for name in names:
                if name == "stations":
                    row = QHBoxLayout()
                    row.addWidget(self.station_list, 1)
                    row.addWidget(self.no_list)
                    form.addRow("Station list", row)
                    continue
                caption, tip, *placeholder = _LISTS.get(name) or _BOXES[name]
                widget: QWidget = self.lists[name] if name in self.lists else self.boxes[name]
                widget.setToolTip(tooltip(tip))
                form.addRow(caption, widget)
                if placeholder:
                    self.boxes[name].setPlaceholderText(placeholder[0])
                    self.boxes[name].typed.connect(lambda text, name=name: self._typed(name, text.strip()))
                else:
                    self.lists[name].chosen.connect(lambda value, name=name: self.change(name, value))
        return columns

    def _ask_for_list(self) -> None:
        if path := QFileDialog.getOpenFileName(self, "Choose a list of stations")[0]:
            self.change("stations", path)

    def _typed(self, name: str, text: str) -> None:
        try:
            self.change(
                name, None if not text else text if name in _READING_FIELDS else parse_number(text, _BOXES[name][0])
            )
        except InputError as error:
            self.message.setText(str(error))
            self.open_button.setEnabled(False)

    def change(self, name: str, value: Any) -> None:
        if name == "sheet":  # another table, with other columns
            self.read_options, self.selection = (
                ReadOptions(self.read_options.paths, self.read_options.stations, value),
                Selection(),
            )
        elif name in _READING_FIELDS:
            self.read_options = dataclasses.replace(self.read_options, **{name: value})
        else:
            self.selection = replaced(
                dataclasses.replace(self.selection, theta=None) if name == "level" else self.selection, name, value
            )
        if name in _OUTDATES:
            self.selection = replaced(self.selection, _OUTDATES[name], None)
        self._refresh()

    def _refresh(self) -> None:
        read_options, selection = self.read_options, self.selection
        viewport = Viewport(*_MAP_SIZE, self.devicePixelRatioF(), self._controller.viewport.dark, 0.85)
        self.open_button.setEnabled(False)

        def job() -> Iterator[tuple[Preview, Chart | None]]:
            preview = self._previewer.preview(read_options, selection, viewport)
            yield preview, paint_chart(preview.scene) if preview.scene else None

        self.worker.submit(job, lambda result: self._show(*result))

    def _options(self, preview: Preview) -> dict[str, list[Option]]:
        def named(names: Any) -> list[Option]:
            return [(name, name) for name in names]

        reports, columns = preview.reports, named(preview.columns)
        times = list(schedule_of(reports).times[-_MOST_TIMES:]) if reports else []
        levels = reports.levels if reports else None
        unit = preview.scene.unit if preview.scene else ""
        return {
            **dict.fromkeys(("x", "y"), named(preview.position_columns)),
            **{name: [(NONE, "None"), *columns] for name in ("time_column", "level_column")},
            **dict.fromkeys(("value", "weights"), named(reports.variables) if reports else columns),
            "sheet": named(preview.sheets),
            "id_column": columns,
            "date_order": [(order, order.replace("-", " ").capitalize()) for order in DATE_ORDERS],
            "decimal": [("point", "Point: 1.5"), ("comma", "Comma: 1,5")],
            "unit": named(
                convertible_units(unit)
                if preview.file_names_unit
                else [*convertible_units("K"), *convertible_units("Pa")]
            ),
            "time": [*((str(time), time_label(time)) for time in times), (ALL, "All, mixed")] if times else [],
            "level": [*((level, level_label(levels, level)) for level in preview.levels), (ALL, "All, mixed")]
            if levels
            else [],
            "repeated": [("first", "Keep the first"), ("mean", "Take the mean")],
        }

    def _show(self, preview: Preview, chart: Chart | None) -> None:
        current = {**vars(self.read_options), **vars(self.selection)}
        first: dict[str, Option] = {"repeated": ("keep", "Keep all"), "weights": (None, "None")}
        first |= {
            name: (None, f"Automatic: {found}")
            for name, found in preview.found.items()
            if found and current[name] is None
        }
        for name, options in self._options(preview).items():
            self.lists[name].offer([first.get(name, _AUTOMATIC), *options], current[name])
            self.lists[name].setEnabled(bool(options))
        for name, box in self.boxes.items():
            box.display(
                "" if current[name] is None else current[name] if name in _READING_FIELDS else f"{current[name]:g}"
            )
        self.station_list.setText(
            Path(self.read_options.stations).name[:24].replace("&", "&&") if self.read_options.stations else "Choose…"
        )
        self.no_list.setVisible(self.read_options.stations is not None)
        self.table.setRowCount(len(preview.rows))
        self.table.setColumnCount(len(preview.columns))
        self.table.setHorizontalHeaderLabels(preview.columns)
        for row, cells in enumerate(preview.rows):
            for column, cell in enumerate(cells):
                self.table.setItem(row, column, QTableWidgetItem(cell))
        self.table.resizeColumnsToContents()
        self.open_button.setEnabled(chart is not None)
        if chart:
            stations = chart.scene.data.stations
            self.map.setPixmap(QPixmap.fromImage(chart.image.copy()))
            self.message.setText(
                " ".join([account(len(stations), dict(stations.description.dropped)), *stations.description.notes[:3]])
            )
        else:
            self.map.setText("No map yet")
            self.message.setText(str(preview.problem))
            if asked := self.lists.get(getattr(preview.problem, "option", "")):
                asked.setFocus()
