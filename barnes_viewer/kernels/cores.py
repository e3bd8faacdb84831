"""Keeping the pool's threads off the core of the thread that hands them work.

After a pause, Linux may wake a thread on the core that woke it, to let the others sleep. For a job of a few
milliseconds the two then take turns, which is slower than one alone. Other systems are left to choose.
"""

import contextlib
import ctypes
import os
import sys
import threading


class Helpers:
    """The threads of one pool."""

    def __init__(self) -> None:
        #: By each thread's id, the core that it avoids.
        self._avoided_cores: dict[int, int | None] = {}
        # PyDLL keeps the GIL during a call.
        self._current_core = ctypes.PyDLL(None).sched_getcpu if sys.platform == "linux" else None

    def enrol(self) -> None:
        """Count this thread among them."""
        self._avoided_cores[threading.get_native_id()] = None

    def avoid_this_core(self) -> None:
        """Confine them to the process's other cores, if it has any."""
        if self._current_core is None or threading.get_native_id() in self._avoided_cores:
            return  # a helper's call would send the others to the core of the thread that they all help
        core = self._current_core()
        for helper, avoided in list(self._avoided_cores.items()):
            if avoided != core:
                self._avoided_cores[helper] = core
                with contextlib.suppress(OSError):  # a sandbox may forbid it
                    cores = os.sched_getaffinity(os.getpid())  # the main thread's, since this one may be pinned
                    os.sched_setaffinity(helper, cores - {core} or cores)
