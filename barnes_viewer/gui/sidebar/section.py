"""A titled, foldable group of controls in the side panel, bound to the settings."""

from collections.abc import Callable
from typing import Any, TypeVar

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QSizePolicy, QToolButton, QVBoxLayout, QWidget

from ...chart.compose import Scene
from ...geo.formatting import parse_length, parse_number
from ...state.changes import replaced
from ...state.settings import Settings
from ..control.controller import Controller
from ..widgets import ChoiceRow, SliderRow, Switch

Widget = TypeVar("Widget", bound=QWidget)


class Section(QWidget):
    def __init__(self, title: str, controller: Controller) -> None:
        super().__init__()
        self.controller, self.document = controller, controller.document
        self.heading, body = QToolButton(), QWidget()
        self.heading.setText(title)
        self.heading.setProperty("role", "heading")
        self.heading.setCheckable(True)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.heading.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.heading.setAccessibleName(title)
        self.heading.toggled.connect(body.setVisible)
        self.heading.toggled.connect(lambda is_open: self.heading.setText(f"{'▾' if is_open else '▸'} {title}"))
        self._rows, outer = QVBoxLayout(body), QVBoxLayout(self)
        for layout in (self._rows, outer):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(5)
        outer.addWidget(self.heading)
        outer.addWidget(body)
        self.heading.setChecked(True)
        self.heading.toggled.connect(self.update_controls)
        self.setObjectName(title)
        self.document.changed.connect(self.update_controls)
        controller.charted.connect(self.update_controls)

    def update_controls(self, *_: object) -> None:
        if self.controller.settings and self.controller.scene:
            self.refresh(self.controller.settings, self.controller.scene)

    def refresh(self, settings: Settings, scene: Scene) -> None:
        """Show the settings. The scene may lag behind them."""
        raise NotImplementedError

    def add(self, widget: Widget) -> Widget:
        self._rows.addWidget(widget)
        return widget

    def add_choice(self, caption: str, tip: str, target: str | Callable[[Any], object]) -> ChoiceRow:
        """`target` is a path into the settings, or a function to call."""
        return self.add(
            ChoiceRow(caption, tip, target if callable(target) else lambda value: self.document.set(target, value))
        )

    def add_slider(
        self,
        caption: str,
        tip: str,
        target: str | Callable[[Settings, Any], Settings],
        parse: Callable[[str], Any] | None = None,
    ) -> SliderRow:
        """`target` is a path into the settings, or a function that puts the value there."""
        row = self.add(SliderRow(caption, tip, self.document.hold))
        put = target if callable(target) else lambda settings, value: replaced(settings, target, value)
        read = parse or (lambda text: parse_number(text, caption))
        row.slid.connect(lambda value: self.document.edit(lambda settings: put(settings, value), caption))
        row.box.typed.connect(lambda text: self.document.edit(lambda settings: put(settings, read(text))))
        row.box.typed.connect(self.update_controls)
        row.slider.sliderReleased.connect(self.update_controls)  # its last value may have been refused
        return row

    def add_switch(self, text: str, tip: str, path: str) -> Switch:
        return self.add(Switch(text, tip, lambda on: self.document.set(path, on)))

    def parse_length(self, text: str, name: str) -> float:
        scene = self.controller.scene
        return parse_length(text, scene.data.stations.crs if scene else None, name)

    def length_parser(self, name: str) -> Callable[[str], float]:
        return lambda text: self.parse_length(text, name)

    @staticmethod
    def optional(parse: Callable[[str, str], float]) -> Callable[..., float | None]:
        """Also takes the words for no value."""
        return lambda text, name="The value": (
            None if text.strip().lower() in ("", "auto", "all", "off", "none") else parse(text, name)
        )
