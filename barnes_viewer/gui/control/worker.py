"""A background thread that runs one job at a time, and delivers the results on the GUI thread."""

import contextlib
import functools
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from PyQt6.QtCore import QObject, Qt

from ...kernels.threads import Cancelled, current_monitor, monitored
from ..signals import Owned, Signal

#: A generator function that runs on the worker's thread. Whatever it yields is delivered on the GUI thread.
Job = Callable[[], Iterator[Any]]
#: Is called on the GUI thread with the error that ended a job.
Failure = Callable[[Exception], None]

#: A worker keeps its priority for this long after a job, because in a drag the next frame follows soon.
_PRIORITY_AFTER_JOB_SECONDS = 0.15
#: How often a paused job looks whether it may go on.
_POLL_SECONDS = 0.02
#: An idle thread waits this long for another job. A new one would have to load its own fonts and projections.
_IDLE_THREAD_SECONDS = 120


@dataclass(eq=False)
class _Request:
    """A submitted job, with the functions that receive its results and its error."""

    job: Job
    deliver: Callable[[Any], None]
    fail: Failure
    #: When the job began, or last yielded.
    last_output_time: float = field(default_factory=time.monotonic)
    cancelled: bool = False


class Worker(Owned):
    """Runs jobs in the background. At most one job waits, and a new job replaces it.

    A running job is abandoned for a newer one once it has yielded nothing for `timeout` seconds.
    With `gives_way_to`, a job pauses while that other worker is at work.
    Call every method from the GUI thread, except `clock` and `give_way`, which are for the job itself.
    """

    #: Carries a function from the worker's thread to the GUI thread, which calls it.
    _posted = Signal(object)

    def __init__(
        self, parent: QObject, fail: Failure, timeout: float = 0.0, gives_way_to: "Worker | None" = None
    ) -> None:
        super().__init__(parent)
        self._default_fail = fail
        self._timeout = timeout
        self._gives_way_to = gives_way_to
        #: How much of its current stage the job has done, from 0 to 1.
        self.progress = 0.0

        # The lock guards the hand-over of requests between the two threads.
        self._lock = threading.Lock()
        self._wake_up = threading.Condition(self._lock)
        self._waiting: _Request | None = None
        self._running: _Request | None = None
        self._thread: threading.Thread | None = None
        self._closed = False

        # Only the GUI thread uses these.
        self._latest: _Request | None = None
        #: The requests whose results have not all been delivered.
        self._unfinished: list[_Request] = []
        self._hold_count = 0
        self._pending_deliveries: list[Callable[[], None]] = []

        # These serve the pauses for another worker.
        self._pause_lock = threading.Lock()
        self._paused_seconds = 0.0
        self._idle_since = 0.0

        self._posted.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    # On the GUI thread

    @property
    def busy(self) -> bool:
        """Whether a job that was not cancelled has results to deliver yet."""
        return any(not request.cancelled for request in self._unfinished)

    @property
    def silent_seconds(self) -> float:
        """How long the running job has yielded nothing, or 0 if none runs."""
        running = self._running
        if running is None:
            return 0.0
        return time.monotonic() - running.last_output_time

    def submit(self, job: Job, deliver: Callable[[Any], None], fail: Failure | None = None) -> None:
        """Run a job next. `deliver` receives each of its results, and `fail` replaces the worker's own handler."""
        with self._lock:
            if self._closed:
                return
            self._drop_waiting()
            request = _Request(job, deliver, fail or self._default_fail)
            self._waiting = request
            self._latest = request
            self._unfinished.append(request)
            if self._thread is None:
                self._thread = threading.Thread(target=self._run_until_idle, name="barnes-worker", daemon=True)
                self._thread.start()
            self._wake_up.notify()

    def _drop_waiting(self) -> None:
        if self._waiting:
            self._unfinished.remove(self._waiting)
        self._waiting = None

    def cancel(self) -> None:
        """Deliver nothing more of any job so far, even of one that has just finished."""
        with self._lock:
            self._drop_waiting()
            for request in self._unfinished:
                request.cancelled = True

    def claim_priority(self) -> None:
        """Have other workers give way for a moment, as if a job had just ended."""
        self._idle_since = time.monotonic()

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        """Postpone all deliveries until after the block, even if a dialog in it runs the event loop."""
        self._hold_count += 1
        try:
            yield
        finally:
            self._hold_count -= 1
            if self._pending_deliveries:
                self._posted.emit(lambda: None)  # makes the event loop call `_receive`

    def close(self, seconds: float = 0.5) -> bool:
        """Cancel all jobs for good, wait up to `seconds`, and tell whether the thread has ended.

        It may not have, because compiling a kernel cannot be interrupted.
        """
        self.cancel()
        with self._lock:
            self._closed = True
            thread = self._thread
            is_idle = self._running is None
            self._wake_up.notify()
        if thread is None:
            return True
        thread.join(None if is_idle else seconds)  # an idle one ends at once
        return not thread.is_alive()

    def _receive(self, delivery: Callable[[], None]) -> None:
        """Queue a delivery, and make all that are pending unless they are held."""
        self._pending_deliveries.append(delivery)
        while self._pending_deliveries and self._hold_count == 0 and not self._closed:
            oldest = self._pending_deliveries.pop(0)
            oldest()

    def _deliver_result(self, request: _Request, result: Any) -> None:
        if not request.cancelled:
            request.deliver(result)

    def _deliver_error(self, request: _Request, error: Exception) -> None:
        # An error is of no interest once a newer job has been asked for.
        if request is self._latest and not request.cancelled:
            request.fail(error)

    # On the worker's thread

    def clock(self) -> float:
        """Return a time in seconds that stands still while the job is paused."""
        return time.perf_counter() - self._paused_seconds

    def give_way(self) -> None:
        """Pause the job until the other worker rests. Kernels do so by themselves, and other slow work should."""
        current_monitor()(0.0)

    def _run_until_idle(self) -> None:
        while request := self._take_next():
            self._run(request)
            del request  # or an idle thread would keep the job's arrays

    def _take_next(self) -> _Request | None:
        """Wait for a request, and make it the running one. If none comes, the thread is about to end."""
        with self._lock:
            self._running = None
            self._idle_since = time.monotonic()
            self._wake_up.wait_for(lambda: self._waiting or self._closed, _IDLE_THREAD_SECONDS)
            self._running = self._waiting
            self._waiting = None
            if self._running is None:
                self._thread = None
            return self._running

    def _run(self, request: _Request) -> None:
        """Run one job, and post its results or its error."""
        request.last_output_time = time.monotonic()
        self.progress = 0.0
        try:
            with monitored(functools.partial(self._on_progress, request)):
                for result in request.job():
                    self._post(functools.partial(self._deliver_result, request, result))
                    request.last_output_time = time.monotonic()
                    if self._waiting or request.cancelled:
                        break
        except Cancelled:
            pass
        except Exception as error:
            self._post(functools.partial(self._deliver_error, request, error))
        # This comes last, so the worker stays busy until every result has arrived.
        self._post(lambda: self._unfinished.remove(request))

    def _post(self, delivery: Callable[[], None]) -> None:
        with self._lock:
            if not self._closed:
                self._posted.emit(delivery)

    def _on_progress(self, request: _Request, progress: float) -> None:
        """Note a job's progress, and stop or pause the job if need be. Any of the job's threads may call this."""
        self.progress = progress
        self._stop_if_unwanted(request)
        with self._pause_lock:  # one thread counts the paused time, and the others queue here
            while self._gives_way_to and self._gives_way_to._needs_the_processor():
                start = time.perf_counter()
                time.sleep(_POLL_SECONDS)
                self._paused_seconds += time.perf_counter() - start
                self._stop_if_unwanted(request)

    def _stop_if_unwanted(self, request: _Request) -> None:
        """Raise Cancelled if the job was cancelled, or has kept a newer one waiting for too long."""
        timed_out = time.monotonic() - request.last_output_time >= self._timeout
        if request.cancelled or (self._waiting and timed_out):
            raise Cancelled

    def _needs_the_processor(self) -> bool:
        has_work = self._waiting is not None or self._running is not None
        return has_work or time.monotonic() - self._idle_since < _PRIORITY_AFTER_JOB_SECONDS
