"""The list of a chart's fields, which adds, hides, removes and selects them, and chooses the one in colours."""

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtWidgets import QHBoxLayout, QSizePolicy, QToolButton, QWidget

from ...chart.compose import Scene
from ...chart.field_captions import field_names
from ...projects.overlays import next_field
from ...state.changes import Change
from ...state.settings import MOST_FIELDS, Settings
from ...state.store import DataStore
from ..control.controller import Controller
from ..widgets import Switch, link, literal_mnemonics, tooltip
from .fold import column_of_rows
from .pen_menu import SAMPLE_HEIGHT, SAMPLE_WIDTH, PenMenu, pen_icon

#: In pixels: what a name's button needs beside its text.
_NAME_PADDING = SAMPLE_WIDTH + 20


def _flat_button(text: str, tip: str) -> QToolButton:
    """Return a button that has a frame while it is checked."""
    button = QToolButton()
    button.setProperty("role", "field")
    button.setCheckable(True)
    button.setText(text)
    button.setToolTip(tooltip(tip))
    return button


def _name_of(settings: Settings, scene: Scene, index: int) -> str:
    """Return a field's name as the chart has it, or else as the file has it."""
    variable = settings.fields[index].variable
    parts = (*scene.fields, scene.active)
    for part, name in zip(parts, field_names(parts), strict=True):
        if part.settings.field.variable == variable:
            return name
    name = variable.value or scene.data.reports.variables[0]
    return f"{name}, {variable.level:g}" if isinstance(variable.level, float) else name


class FieldRow(QWidget):
    """The line of one field."""

    def __init__(self, controller: Controller, index: int) -> None:
        super().__init__()
        self._document = controller.document
        self._index = index
        self._text = ""
        self._drawn_icon: object = None
        self.shown = Switch("", "Show or hide this field.", self._show_or_hide)
        self.name = _flat_button("", "Select this field, so that the controls and the panels act on it.")
        self.name.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.name.setIconSize(QSize(SAMPLE_WIDTH, SAMPLE_HEIGHT))
        self.name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.name.clicked.connect(self._select)
        self.coloured = _flat_button("colours", "Draw this field in colours. One field at most has them.")
        self.coloured.setProperty("faint", True)
        self.coloured.clicked.connect(self._give_colours)
        self.remove = link("×", "Remove this field.", self._remove)
        line = QHBoxLayout(self)
        line.setContentsMargins(0, 0, 0, 0)
        line.setSpacing(2)
        line.addWidget(self.shown)
        line.addWidget(self.name, stretch=1)
        line.addWidget(self.coloured)
        line.addWidget(self.remove)
        self._name_for_screen_readers(f"field {index + 1}")

    def _name_for_screen_readers(self, name: str) -> None:
        self.name.setAccessibleName(f"Select {name}")
        self.shown.setAccessibleName(f"Show {name}")
        self.coloured.setAccessibleName(f"Draw {name} in colours")
        self.remove.setAccessibleName(f"Remove {name}")

    def _show_or_hide(self, visible: bool) -> None:
        self._document.edit(lambda settings: settings.with_field_at(self._index, visible=visible))

    def _select(self) -> None:
        self.name.setChecked(True)  # a click on the selected one leaves it so
        self._document.edit(lambda settings: settings.with_active_field(self._index))

    def _give_colours(self, on: bool) -> None:
        self._document.edit(lambda settings: settings.with_colours_at(self._index if on else None))

    def _remove(self) -> None:
        self._document.edit(lambda settings: settings.without_field(self._index))

    def resizeEvent(self, event: object) -> None:
        self._fit_name()

    def _fit_name(self) -> None:
        width = self.name.width() - _NAME_PADDING
        elided = self.name.fontMetrics().elidedText(self._text, Qt.TextElideMode.ElideMiddle, width)
        self.name.setText(literal_mnemonics(elided))

    def display(self, settings: Settings, scene: Scene) -> None:
        field = settings.fields[self._index]
        name = _name_of(settings, scene, self._index)
        is_absent = self._index in scene.absent and len(scene.settings.fields) == len(settings.fields)
        text = f"{name} (no reports)" if is_absent else name
        if text != self._text:
            self._text = text
            self._fit_name()
            self._name_for_screen_readers(name)
        icon = (field.pen if field.isolines else None, scene.viewport.dark)
        if icon != self._drawn_icon:
            self._drawn_icon = icon
            self.name.setIcon(pen_icon(*icon))
        self.name.setEnabled(not is_absent)
        self.name.setChecked(self._index == settings.active_field)
        self.coloured.setChecked(self._index == settings.coloured_field)
        self.shown.display(field.visible)
        self.shown.setEnabled(settings.visible_fields != [self._index])


class FieldList(QWidget):
    """A line for each field, once there are several. `pen` and `add` are buttons for the section's heading."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        column = column_of_rows(self)
        column.setSpacing(0)
        self.rows = [FieldRow(controller, index) for index in range(MOST_FIELDS)]
        for row in self.rows:
            column.addWidget(row)
        self.pen_menu = PenMenu(controller.document, self)
        self.pen = link("Pen…", "Choose the colour, width and dash of the selected field's isolines.", self._open_pens)
        self.add = link("Add field", f"Draw another variable as isolines. A chart holds {MOST_FIELDS}.", self._add)

    def _open_pens(self) -> None:
        if self._controller.settings:
            self.pen_menu.display(self._controller.settings)
            self.pen_menu.popup(self.pen.mapToGlobal(self.pen.rect().bottomLeft()))

    def _add(self) -> None:
        stand_ins = self._controller.stand_ins

        def prepare(asked_with: Settings, store: DataStore) -> Change:
            field = next_field(stand_ins.as_wanted(asked_with), store)
            return lambda settings: settings.with_overlay(field).with_active_field(len(settings.fields))

        self._controller.edit_later("field", prepare)

    def display(self, settings: Settings, scene: Scene) -> None:
        count = len(settings.fields)
        self.setVisible(count > 1)
        self.add.setEnabled(count < MOST_FIELDS)
        for index, row in enumerate(self.rows):
            row.setVisible(index < count)
            if count > 1 and index < count:
                row.display(settings, scene)
