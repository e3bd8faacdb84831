"""The status bar, with the readout under the pointer and the progress of slow work."""

from typing import NamedTuple

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar, QToolButton

from ..kernels.compile_watch import CompileWatch
from .control.controller import Controller
from .control.worker import Worker
from .signals import Signal
from .widgets import plain_label

#: Work that gives a result sooner than this gets no progress bar, which would only flicker.
_SLOW_WORK_SECONDS = 0.2
#: How often the bar looks at the workers.
_POLL_MILLISECONDS = 80
_ANNOUNCEMENT_MILLISECONDS = 5000
#: What the slow edits do that read no file.
_EDIT_ACTIVITIES = {"method": "Finding the best σ…", "field": "Adding a field…", "view": "Fitting the map…"}


class _Watched(NamedTuple):
    """A worker whose progress the bar shows."""

    worker: Worker
    activity: str
    cancellable: bool


class StatusBar(QStatusBar):
    """Shows the progress of the first watched worker that is slow, with a button to cancel its job."""

    #: Sends True when the readout needs more room, and False once there is no readout. So nothing flickers between.
    crowded = Signal(bool)

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.readout = plain_label()
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.activity = plain_label(muted=True)
        self.bar = QProgressBar()
        self.bar.setFixedSize(130, 8)
        self.bar.setTextVisible(False)
        self.bar.setAccessibleName("Progress")
        self.cancel = QToolButton()
        self.cancel.setText("Cancel")
        self.cancel.setProperty("role", "link")
        self.cancel.clicked.connect(self._cancel_work)
        self.addWidget(self.readout, stretch=1)
        for widget in (self.activity, self.bar, self.cancel):
            self.addPermanentWidget(widget)
        self.setSizeGripEnabled(False)

        self._watched: list[_Watched] = []
        self._on_show: _Watched | None = None
        self.watch(controller.opening, "Reading…")
        for kind, worker in controller.slow_edits.items():
            self.watch(worker, _EDIT_ACTIVITIES.get(kind, "Reading…"))
        self.watch(controller.frames, "Analysing…", cancellable=False)

        self._compiles = CompileWatch()

        self._timer = QTimer(self)
        self._timer.timeout.connect(self._poll)
        self._timer.start(_POLL_MILLISECONDS)
        self._poll()

    def watch(self, worker: Worker, activity: str, cancellable: bool = True) -> None:
        """Show a worker's progress whenever it is slow, with a text such as "Reading…"."""
        self._watched.append(_Watched(worker, activity, cancellable))

    def show_readout(self, text: str) -> None:
        """Show what is under the pointer, or "" once the pointer has left the map."""
        self.readout.setText(text)
        if not text:
            self.crowded.emit(False)
        elif self.readout.sizeHint().width() > self.readout.width():
            self.crowded.emit(True)

    def announce(self, message: str) -> None:
        """Show a message for a few seconds."""
        self.showMessage(message, _ANNOUNCEMENT_MILLISECONDS)

    def stop(self) -> None:
        """Stop watching, because the window is closing."""
        self._timer.stop()
        self._compiles.close()

    def _cancel_work(self) -> None:
        """Cancel the work that the bar shows, and no other."""
        if self._on_show and self._on_show.cancellable:
            self._on_show.worker.cancel()

    def _first_slow_work(self) -> _Watched | None:
        for watched in self._watched:
            if watched.worker.busy and watched.worker.silent_seconds > _SLOW_WORK_SECONDS:
                return watched
        return None

    def _poll(self) -> None:
        """Show the slow work or the compile that holds it up, or hide the bar if there is neither."""
        slow = self._first_slow_work()
        self._on_show = slow
        is_compiling = self._compiles.is_compiling  # also for a worker that is not watched
        self.activity.setVisible(slow is not None or is_compiling)
        self.bar.setVisible(slow is not None or is_compiling)
        self.cancel.setVisible(slow is not None and slow.cancellable)
        if is_compiling:
            self.activity.setText(f"Compiling kernel {self._compiles.count}. This happens only on first use…")
            self._show_progress(0.0)
        elif slow:
            self.activity.setText(slow.activity)
            self._show_progress(slow.worker.progress)

    def _show_progress(self, fraction: float) -> None:
        self.bar.setRange(0, 100 if fraction > 0 else 0)  # an empty range shows activity without an amount
        self.bar.setValue(round(100 * fraction))
