"""Timing the stages of an analysis."""

import threading
import time
from typing import Any

from numba.core import event


class _Waits(threading.local):
    """One thread's time inside Numba's compiler lock, or waiting for it."""

    seconds = 0.0
    depth = 0
    began = 0.0


class _LockWatch(event.Listener):
    """Adds up that time. A thread takes the lock to compile a kernel or to load it, and may take it again inside."""

    waits = _Waits()

    def on_start(self, lock_event: Any) -> None:
        if self.waits.depth == 0:
            self.waits.began = time.perf_counter()
        self.waits.depth += 1

    def on_end(self, lock_event: Any) -> None:
        if self.waits.depth == 1:
            self.waits.seconds += time.perf_counter() - self.waits.began
        self.waits.depth = max(self.waits.depth - 1, 0)


event.register("numba:compiler_lock", _LockWatch())


def _clock() -> float:
    """Return a time in seconds that stands still while this thread waits for a kernel to be compiled or loaded."""
    return time.perf_counter() - _LockWatch.waits.seconds


class Stopwatch:
    """Adds up the seconds that each named stage takes, without compiling. Use it on one thread."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self._last = _clock()

    def lap(self, stage: str) -> None:
        """Add the time since the last lap to this stage."""
        now = _clock()
        self.seconds[stage] = self.seconds.get(stage, 0.0) + now - self._last
        self._last = now
