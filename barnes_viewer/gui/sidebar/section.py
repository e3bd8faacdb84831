"""A titled, foldable group of controls in the sidebar, bound to the settings."""

from collections.abc import Callable
from typing import Any

from PyQt6.QtWidgets import QWidget

from ...chart.compose import Scene
from ...state.changes import replaced
from ...state.settings import Settings
from ..control.controller import Controller
from ..rows import ChoiceRow, SliderRow
from ..widgets import Switch
from .fold import Fold

_WORDS_FOR_NONE = ("", "auto", "all", "off", "none")


def means_none(text: str) -> bool:
    """Tell whether the user typed nothing, or a word such as "off"."""
    return text.strip().lower() in _WORDS_FOR_NONE


def parser_allowing_none(parse: Callable[[str, str], float]) -> Callable[[str], float | None]:
    """Return a parser like `parse(text, name)` that also turns a word such as "off" into None."""
    return lambda text: None if means_none(text) else parse(text, "The value")


class Section(Fold):
    """The base of the sections. A subclass adds its controls, and shows the settings in `refresh`.

    Rows that are seldom used belong in a fold of their own: `self.add(Fold(title))`, and then that fold's `add`.
    The preferences remember whether the section is open under its `name`, so the `title` is free to change.
    """

    def __init__(self, name: str, title: str, controller: Controller, major: bool = True) -> None:
        super().__init__(title, major)
        self.name = name
        self.major = major
        self.controller = controller
        self.document = controller.document
        self.heading.toggled.connect(self.update_controls)
        self._slider_gestures: set[str] = set()
        self.document.changed.connect(self._follow_document)
        self.document.rested.connect(self.update_controls)
        controller.charted.connect(self._follow_chart)

    def has_control_for(self, gesture: str) -> bool:
        """Tell whether a gesture moves one of this section's controls, so that it must keep up with the drag."""
        return gesture in self._slider_gestures

    def named_controls(self) -> list[tuple[str, QWidget]]:
        """Return the controls that a lesson can point at, each with its name in `projects/lesson_controls.py`."""
        return []

    def _follow_document(self) -> None:
        drag = self.document.drag
        if drag is None or self.has_control_for(drag):
            self.update_controls()

    def _follow_chart(self) -> None:
        if self.document.drag is None:
            self.update_controls()

    def update_controls(self, *_: object) -> None:
        """Call `refresh`, once there is a chart."""
        if self.controller.settings and self.controller.scene:
            self.refresh(self.controller.settings, self.controller.scene)

    def refresh(self, settings: Settings, scene: Scene) -> None:
        """Show the settings. The scene may lag behind them."""
        raise NotImplementedError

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
        self._slider_gestures.add(caption)
        row.slid.connect(on_slide)
        row.box.typed.connect(on_typed)
        row.slider.sliderReleased.connect(self.update_controls)  # its last value may have been refused
        return row

    def add_switch(self, text: str, tip: str, path: str) -> Switch:
        """Add a check box for the setting at a dotted path."""
        return self.add(Switch(text, tip, lambda on: self.document.set(path, on)))
