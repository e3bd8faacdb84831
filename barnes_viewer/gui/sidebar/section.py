"""A titled, foldable group of controls in the sidebar, bound to the settings."""

from collections.abc import Callable
from typing import Any, TypeVar

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QSizePolicy, QToolButton, QVBoxLayout, QWidget

from ...chart.compose import Scene
from ...state.changes import replaced
from ...state.settings import Settings
from ..control.controller import Controller
from ..widgets import ChoiceRow, SliderRow, Switch

AnyWidget = TypeVar("AnyWidget", bound=QWidget)

_WORDS_FOR_NONE = ("", "auto", "all", "off", "none")


def means_none(text: str) -> bool:
    """Tell whether the user typed nothing, or a word such as "off"."""
    return text.strip().lower() in _WORDS_FOR_NONE


def parser_allowing_none(parse: Callable[[str, str], float]) -> Callable[[str], float | None]:
    """Return a parser like `parse(text, name)` that also turns a word such as "off" into None."""
    return lambda text: None if means_none(text) else parse(text, "The value")


def column_of_rows(parent: QWidget) -> QVBoxLayout:
    """Give a widget the vertical layout that the sidebar's rows stand in."""
    column = QVBoxLayout(parent)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(5)
    return column


class Section(QWidget):
    """The base of the sections. A subclass adds its controls, and shows the settings in `refresh`.

    The preferences remember whether the section is open under its `name`, so the `title` is free to change.
    """

    def __init__(self, name: str, title: str, controller: Controller) -> None:
        super().__init__()
        self.name = name
        self._title = title
        self.controller = controller
        self.document = controller.document

        #: The button that folds the section. It is checked while the section is open.
        self.heading = QToolButton()
        self.heading.setProperty("role", "heading")
        self.heading.setCheckable(True)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.heading.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.heading.setAccessibleName(title)
        self._body = QWidget()
        self._rows = column_of_rows(self._body)
        column = column_of_rows(self)
        column.addWidget(self.heading)
        column.addWidget(self._body)

        self.heading.toggled.connect(self._open_or_fold)
        self.heading.setChecked(True)
        self.heading.toggled.connect(self.update_controls)
        self.document.changed.connect(self.update_controls)
        controller.charted.connect(self.update_controls)

    def _open_or_fold(self, is_open: bool) -> None:
        self._body.setVisible(is_open)
        arrow = "▾" if is_open else "▸"
        self.heading.setText(f"{arrow} {self._title}")

    def update_controls(self, *_: object) -> None:
        """Call `refresh`, once there is a chart."""
        if self.controller.settings and self.controller.scene:
            self.refresh(self.controller.settings, self.controller.scene)

    def refresh(self, settings: Settings, scene: Scene) -> None:
        """Show the settings. The scene may lag behind them."""
        raise NotImplementedError

    def add(self, widget: AnyWidget) -> AnyWidget:
        """Put a widget at the end of the section, and return it."""
        self._rows.addWidget(widget)
        return widget

    def add_choice(self, caption: str, tip: str, target: str | Callable[[Any], object]) -> ChoiceRow:
        """Add a drop-down. `target` is a dotted path into the settings, or a function to call with the value."""

        def choose(value: Any) -> None:
            if isinstance(target, str):
                self.document.set(target, value)
            else:
                target(value)

        return self.add(ChoiceRow(caption, tip, choose))

    def add_slider(
        self, caption: str, tip: str, target: str | Callable[[Settings, Any], Settings], parse: Callable[[str], Any]
    ) -> SliderRow:
        """Add a slider with a box, whose text `parse` turns into a value.

        `target` is a dotted path into the settings, or a function that returns the settings with the value.
        """

        def with_value(settings: Settings, value: Any) -> Settings:
            if isinstance(target, str):
                return replaced(settings, target, value)
            return target(settings, value)

        def on_slide(value: Any) -> None:
            self.document.edit(lambda settings: with_value(settings, value), gesture=caption)

        def on_typed(text: str) -> None:
            self.document.edit(lambda settings: with_value(settings, parse(text)))
            self.update_controls()  # this tidies the text, even if the value is the same

        row = self.add(SliderRow(caption, tip, self.document.hold))
        row.slid.connect(on_slide)
        row.box.typed.connect(on_typed)
        row.slider.sliderReleased.connect(self.update_controls)  # its last value may have been refused
        return row

    def add_switch(self, text: str, tip: str, path: str) -> Switch:
        """Add a check box for the setting at a dotted path."""
        return self.add(Switch(text, tip, lambda on: self.document.set(path, on)))
