"""Keeps the readout up with the pointer, without making the GUI thread wait for an expected error."""

from collections.abc import Iterator

from PyQt6.QtCore import QObject, QTimer

from ...chart.compose import Scene
from ..preferences import preferences, stored_switch
from ..readout import readout, shows_field_with_error
from ..signals import Owned, Signal
from .controller import Controller

#: The readout waits this long for the expected error, so that it does not flicker between two forms.
_ERROR_WAIT_MILLISECONDS = 80
_FULL_PRECISION_KEY = "full_precision"


class ReadoutSender(Owned):
    """Sends the readout for the pointer. One with an expected error is worked out in the background."""

    changed = Signal(str)

    def __init__(self, controller: Controller, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = controller.new_worker(background=False)
        #: Whether it gives the nearest analysed node with all its digits.
        self.full_precision = stored_switch(_FULL_PRECISION_KEY, default=False)
        #: The scene and the pixel that were last asked for.
        self._wanted: tuple[Scene, float, float] | None = None
        self._wait = QTimer(self)
        self._wait.setSingleShot(True)
        self._wait.setInterval(_ERROR_WAIT_MILLISECONDS)
        self._wait.timeout.connect(self._send_without_error)

    def set_full_precision(self, on: bool) -> None:
        """Switch between the rounded value and the nearest node's, and remember that for the next run."""
        self.full_precision = on
        preferences().setValue(_FULL_PRECISION_KEY, on)

    def clear(self) -> None:
        """Send an empty readout, and drop the one that is under way."""
        self._drop_work()
        self.changed.emit("")

    def point_at(self, scene: Scene, x: float, y: float) -> None:
        """Send the readout for a pixel, at once or as soon as its expected error is known."""
        if self.full_precision or not any(shows_field_with_error(part) for part in (scene, scene.scene_b) if part):
            self._drop_work()
            self.changed.emit(readout(scene, x, y, full_precision=self.full_precision))
            return
        wanted = (scene, x, y)
        self._wanted = wanted

        def job() -> Iterator[str]:
            yield readout(scene, x, y, with_error=True)

        def deliver(text: str) -> None:
            if self._wanted is wanted:
                self._wait.stop()
            else:  # the pointer has moved on, so the wait for its new place begins
                self._wait.start()
            self.changed.emit(text)

        self.worker.submit(job, deliver)
        if not self._wait.isActive():
            self._wait.start()

    def _drop_work(self) -> None:
        self._wanted = None
        self._wait.stop()
        self.worker.cancel()

    def _send_without_error(self) -> None:
        if self._wanted:
            self.changed.emit(readout(*self._wanted))
