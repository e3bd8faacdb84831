"""The threads behind the window. Each lane runs one job at a time, and a new job replaces the waiting one."""

import contextlib
import functools
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from PyQt6.QtCore import QObject, Qt

from ...kernels.threads import Cancelled, monitored
from ..signals import Owned, Signal

#: Runs on the lane's thread. Whatever it yields is delivered on the GUI thread.
Job = Callable[[], Iterator[Any]]

_QUIET_SECONDS = 0.15  # after a frame, the next of a drag is likely
_POLL_SECONDS = 0.02


@dataclass(eq=False)
class _Request:
    job: Job
    deliver: Callable[[Any], None]
    fail: Callable[[Exception], None]
    #: When it began, or last yielded.
    fresh_since: float = field(default_factory=time.monotonic)
    cancelled: bool = False


class Worker(Owned):
    """Call from the GUI thread; only `clock` is for the job itself.

    A running job is abandoned for a newer one once it has yielded nothing for `timeout` seconds.
    With `gives_way_to`, it pauses while that lane is at work.
    """

    _posted = Signal(object)

    def __init__(
        self,
        parent: QObject,
        fail: Callable[[Exception], None],
        timeout: float = 0.0,
        gives_way_to: "Worker | None" = None,
    ) -> None:
        super().__init__(parent)
        self._fail, self._timeout, self._ahead = fail, timeout, gives_way_to
        self._lock, self._pause = threading.Lock(), threading.Lock()
        self._waiting: _Request | None = None
        self._running: _Request | None = None
        self._latest: _Request | None = None
        self._thread: threading.Thread | None = None
        #: The requests whose results have not all been delivered.
        self._unsettled: list[_Request] = []
        self._closed = False
        self._holds = 0
        self._held_back: list[Callable[[], None]] = []
        self._idle_since = self._paused_seconds = 0.0
        #: The share done of the job's current step.
        self.progress = 0.0
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        """Whether a job that was not cancelled has results to deliver yet."""
        return any(not request.cancelled for request in self._unsettled)

    @property
    def silent_seconds(self) -> float:
        running = self._running
        return time.monotonic() - running.fresh_since if running else 0.0

    def clock(self) -> float:
        """Seconds that stand still while the lane is paused."""
        return time.perf_counter() - self._paused_seconds

    def submit(self, job: Job, deliver: Callable[[Any], None], fail: Callable[[Exception], None] | None = None) -> None:
        with self._lock:
            if self._closed:
                return
            self._drop_waiting()
            self._waiting = self._latest = _Request(job, deliver, fail or self._fail)
            self._unsettled.append(self._waiting)
            if self._thread is None:
                self._thread = threading.Thread(target=self._work, name="barnes-worker", daemon=True)
                self._thread.start()

    def _drop_waiting(self) -> None:
        if self._waiting:
            self._unsettled.remove(self._waiting)
        self._waiting = None

    def cancel(self) -> None:
        """Deliver nothing more of any job so far, even of one that has just finished."""
        with self._lock:
            self._drop_waiting()
            for request in self._unsettled:
                request.cancelled = True

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        """Deliver nothing inside the block, though a dialog there runs the event loop."""
        self._holds += 1
        try:
            yield
        finally:
            self._holds -= 1
            if self._held_back:
                self._posted.emit(lambda: None)  # the event loop will deliver them

    def close(self, seconds: float = 0.5) -> bool:
        """Whether the thread has ended; compiling cannot be interrupted."""
        self.cancel()
        with self._lock:
            self._closed, thread = True, self._thread
        if thread:
            thread.join(seconds)
        return not (thread and thread.is_alive())

    def _call(self, delivery: Callable[[], None]) -> None:
        self._held_back.append(delivery)
        while self._held_back and not self._holds and not self._closed:
            self._held_back.pop(0)()

    def _post(self, delivery: Callable[[], None]) -> None:
        with self._lock:
            if not self._closed:
                self._posted.emit(delivery)

    def _deliver(self, request: _Request, result: Any) -> None:
        if not request.cancelled:
            request.deliver(result)

    def _report(self, request: _Request, error: Exception) -> None:
        # An error is of no interest once a newer job has been asked for.
        if request is self._latest and not request.cancelled:
            request.fail(error)

    def _check(self, request: _Request) -> None:
        if request.cancelled or (self._waiting and time.monotonic() - request.fresh_since >= self._timeout):
            raise Cancelled

    def _wants_the_processor(self) -> bool:
        return self._thread is not None or time.monotonic() - self._idle_since < _QUIET_SECONDS

    def _monitor(self, request: _Request, share: float) -> None:
        self.progress = share
        self._check(request)
        with self._pause:  # one of the job's threads keeps the time; the others queue here
            while self._ahead and self._ahead._wants_the_processor():
                start = time.perf_counter()
                time.sleep(_POLL_SECONDS)
                self._paused_seconds += time.perf_counter() - start
                self._check(request)

    def _next(self) -> _Request | None:
        with self._lock:
            self._running, self._waiting = self._waiting, None
            if self._running is None:
                self._thread, self._idle_since = None, time.monotonic()
            return self._running

    def _run(self, request: _Request) -> None:
        request.fresh_since, self.progress = time.monotonic(), 0.0
        try:
            with monitored(lambda share: self._monitor(request, share)):
                for result in request.job():
                    self._post(functools.partial(self._deliver, request, result))
                    request.fresh_since = time.monotonic()
                    if self._waiting or request.cancelled:
                        break
        except Cancelled:
            pass
        except Exception as error:
            self._post(functools.partial(self._report, request, error))
        self._post(lambda: self._unsettled.remove(request))

    def _work(self) -> None:
        while request := self._next():
            self._run(request)
