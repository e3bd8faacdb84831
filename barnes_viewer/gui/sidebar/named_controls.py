"""The sidebar's controls by the names that lessons give them, and their highlighting."""

from collections.abc import Iterable, Iterator

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QWidget

from .dock import Sidebar
from .fold import Fold


def _folds_around(widget: QWidget) -> Iterator[Fold]:
    parent = widget.parentWidget()
    while parent is not None:
        if isinstance(parent, Fold):
            yield parent
        parent = parent.parentWidget()


def set_highlighted(widget: QWidget, highlighted: bool) -> None:
    """Give a widget the look of a control that a lesson uses, or take that away."""
    widget.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
    widget.setProperty("highlighted", highlighted)
    if style := widget.style():  # the style sheet does not notice a new property by itself
        style.unpolish(widget)
        style.polish(widget)
    widget.update()


class NamedControls:
    """Finds controls by name, and highlights them where they stand in the sidebar."""

    def __init__(self, sidebar: Sidebar) -> None:
        self._sidebar = sidebar
        self._highlighted: list[QWidget] = []
        #: The folds that were opened only to show a highlighted control.
        self._opened_folds: list[Fold] = []

    def find(self, names: Iterable[str]) -> list[QWidget]:
        """Return the controls with these names. A parameter has one for each method, of which one at most is shown."""
        named = [entry for section in self._sidebar.sections for entry in section.named_controls()]
        return [control for wanted in names for name, control in named if name == wanted]

    def highlight(self, names: Iterable[str]) -> None:
        """Highlight these controls and no others, and bring them into sight."""
        for control in self._highlighted:
            set_highlighted(control, False)
        self._highlighted = self.find(names)
        for control in self._highlighted:
            set_highlighted(control, True)
        in_use = [control for control in self._highlighted if not control.isHidden()]
        self._open_only([fold for control in in_use for fold in _folds_around(control)])
        self._sidebar.scroll_to(in_use)

    def _open_only(self, folds: list[Fold]) -> None:
        """Open these folds, and close those again that were opened for earlier controls."""
        for fold in self._opened_folds:
            fold.heading.setChecked(False)
        self._opened_folds = [fold for fold in folds if not fold.heading.isChecked()]
        for fold in self._opened_folds:
            fold.heading.setChecked(True)
