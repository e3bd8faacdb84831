"""Messages above the map, and progress below it."""

import contextlib

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QSizePolicy, QStatusBar, QToolButton, QWidget

from ..kernels.jit import watching_compiles
from .control.controller import Controller
from .control.worker import Worker
from .signals import Signal
from .widgets import plain_label

_WORTH_SHOWING = 0.2  # seconds


class Banner(QFrame):
    dismissed = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setProperty("role", "banner")
        self.label, close = plain_label(wrap=True), QToolButton()
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        close.setText("✕")
        close.setProperty("role", "link")
        close.setAccessibleName("Dismiss the message")
        close.clicked.connect(self.dismissed)
        row = QHBoxLayout(self)
        row.addWidget(self.label, 1)
        row.addWidget(close, 0, Qt.AlignmentFlag.AlignTop)
        self.hide()

    def tell(self, message: str) -> None:
        self.label.setText(message)
        self.setVisible(bool(message))
        self.fit()

    def fit(self) -> None:
        if not self.isHidden() and (parent := self.parentWidget()):
            width = min(parent.width() - 24, 760)
            height = self.heightForWidth(width)
            self.setGeometry((parent.width() - width) // 2, parent.height() - height - 80, width, height)
            self.raise_()


class StatusBar(QStatusBar):
    _compiling = Signal(str)

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.readout, self.activity = plain_label(), plain_label(muted=True)
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.bar, self.cancel = QProgressBar(), QToolButton()
        self.bar.setFixedSize(130, 8)
        self.bar.setTextVisible(False)
        self.bar.setAccessibleName("Progress")
        self.cancel.setText("Cancel")
        self.cancel.setProperty("role", "link")
        self.cancel.clicked.connect(self.cancel_work)
        self.addWidget(self.readout, 1)
        for widget in (self.activity, self.bar, self.cancel):
            self.addPermanentWidget(widget)
        self.setSizeGripEnabled(False)
        self._watched: list[tuple[Worker, str, bool]] = []
        self.watch(controller.opening, "Reading…")
        for worker in controller.slow_edits.values():
            self.watch(worker, "Reading…")
        self.watch(controller.frames, "Analysing…", cancellable=False)
        self._cancellable: Worker | None = None
        self._kernels = 0
        self._compiling.connect(self._count_kernel)
        self._listening = contextlib.ExitStack()
        self._listening.enter_context(watching_compiles(self._compiling.emit))
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._poll)
        self._timer.start(80)
        self._poll()

    def watch(self, worker: Worker, activity: str, cancellable: bool = True) -> None:
        self._watched.append((worker, activity, cancellable))

    def announce(self, message: str) -> None:
        self.showMessage(message, 5000)

    def _slow_work(self) -> tuple[Worker, str, bool] | None:
        for worker, activity, cancellable in self._watched:
            if worker.busy and worker.silent_seconds > _WORTH_SHOWING:
                return worker, activity, cancellable
        return None

    def cancel_work(self) -> None:
        """Cancel the work that the bar shows, and no other."""
        if self._cancellable:
            self._cancellable.cancel()

    def stop(self) -> None:
        self._timer.stop()
        self._listening.close()

    def _count_kernel(self) -> None:
        self._kernels += 1

    def _poll(self) -> None:
        slow = self._slow_work()
        self._cancellable = slow[0] if slow and slow[2] else None
        if not any(worker.busy for worker, _, _ in self._watched) or (slow and slow[0].progress):
            self._kernels = 0
        for widget in (self.activity, self.bar):
            widget.setVisible(slow is not None)
        self.cancel.setVisible(self._cancellable is not None)
        if slow:
            self.activity.setText(
                f"Compiling for this processor, once: kernel {self._kernels}…" if self._kernels else slow[1]
            )
            self.bar.setRange(0, 100 if slow[0].progress else 0)
            self.bar.setValue(round(100 * slow[0].progress))
