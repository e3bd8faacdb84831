"""Lets a plot fill the screen. The menus import this at the launch, so it must not import pyqtgraph."""

from typing import Any

from PyQt6.QtCore import QEvent, Qt, QTimer
from PyQt6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from ..widgets import button, plain_label
from .panel import Panel

#: Every plot has this object name.
PLOT_NAME = "plot"
_CAPTION_MILLISECONDS = 120
#: The caption's type is this fraction of the screen's height.
_CAPTION_HEIGHT = 1 / 36


def ancestor(widget: QWidget, kind: type) -> Any:
    """Return the nearest widget of this kind that holds the given one, or None."""
    parent = widget.parentWidget()
    return parent if parent is None or isinstance(parent, kind) else ancestor(parent, kind)


def panel_of(widget: QWidget) -> Panel | None:
    """Return the panel that a widget belongs to, also while the widget fills the screen."""
    full_screen = ancestor(widget, FullScreen)
    panel: Panel | None = full_screen.panel if full_screen else ancestor(widget, Panel)
    return panel


def _replace(old: QWidget, new: QWidget) -> None:
    """Put a widget in the place of another."""
    parent: Any = old.parentWidget()
    if isinstance(parent, QSplitter):
        parent.replaceWidget(parent.indexOf(old), new)
    else:
        parent.layout().replaceWidget(old, new)


class FullScreen(QWidget):
    """A window that borrows a widget from its panel, and gives it back on closing. The menus' keys work in it."""

    def __init__(self, borrowed: QWidget, panel: Panel) -> None:
        window: Any = panel.window()
        super().__init__(window, Qt.WindowType.Window)
        self.panel = panel
        self._borrowed = borrowed
        self.setWindowTitle(panel.title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.addActions(window.actions())
        self._stand_in = QWidget()
        self._stand_in.setSizePolicy(borrowed.sizePolicy())
        self._stand_in.setMinimumSize(borrowed.minimumSize())
        _replace(borrowed, self._stand_in)
        self._stand_in.show()

        self.caption = plain_label(panel.message.text(), wrap=True)
        self.caption.setStyleSheet(f"font-size: {round(_CAPTION_HEIGHT * window.screen().size().height())}px")
        back = button("Back (Esc)", "Put the plot back into its panel.", self.close)
        back.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        heading = QHBoxLayout()
        heading.addWidget(self.caption, stretch=1)
        heading.addWidget(back)
        column = QVBoxLayout(self)
        column.addLayout(heading)
        column.addWidget(borrowed, stretch=1)
        borrowed.show()

        timer = QTimer(self)
        timer.timeout.connect(self._follow_panel)
        timer.start(_CAPTION_MILLISECONDS)
        self.setGeometry(window.screen().geometry())  # the screen that the window is on
        self.showFullScreen()
        self.activateWindow()
        borrowed.setFocus()

    def _follow_panel(self) -> None:
        """Repeat the panel's message. Close once the panel puts the widget away, because it would go stale."""
        self.caption.setText(self.panel.message.text())
        is_put_away = self._borrowed.isHidden() or not self._stand_in.isVisible()
        if is_put_away or not self.panel.on_top:
            self.close()

    def event(self, event: Any) -> bool:
        if event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Escape:
            return self.close()
        return super().event(event)

    def closeEvent(self, event: Any) -> None:
        if self._borrowed.parentWidget() is self:
            was_shown = not self._borrowed.isHidden()
            _replace(self._stand_in, self._borrowed)
            self._stand_in.hide()
            self._stand_in.deleteLater()
            self._borrowed.setVisible(was_shown)
            self.panel.activateWindow()
            self._borrowed.setFocus()
        event.accept()


def _rank(plot: QWidget) -> tuple[bool, bool, int]:
    """Return what puts the plot that the user most likely means first."""
    return not plot.underMouse(), not plot.hasFocus(), plot.mapToGlobal(plot.rect().topLeft()).y()


def switch_full_screen(window: QWidget) -> None:
    """Fill the screen with the plot under the pointer, or the focused one, or the first in sight. Or else go back."""
    for full_screen in window.findChildren(FullScreen):
        if full_screen.isVisible():
            full_screen.close()
            return
    plots: list[Any] = window.findChildren(QWidget, PLOT_NAME)
    in_sight = [plot for plot in plots if not plot.viewport().visibleRegion().isEmpty()]
    if in_sight:
        min(in_sight, key=_rank).switch_full_screen()
