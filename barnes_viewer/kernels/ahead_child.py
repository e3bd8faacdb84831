"""The child process that `ahead` starts. It compiles every signature that is not yet in the cache.

The window compiles the kernels of its first map as it meets them. This process begins at the other end of that list,
so the two share the work until they meet. It then takes the lowest priority, and compiles the rest.
"""

import contextlib
import ctypes
import os
import sys
import threading
from pathlib import Path

import locket

from .cache import is_cached, writing
from .signatures import FIRST_MAP, LATER, Signature, kernel_and_types, read_signatures
from .threads import thread_count

_NICEST = 19
_WINDOWS_IDLE_PRIORITY_CLASS = 0x40


def _exit_with_parent() -> None:
    """Arrange to end this process once the parent's end of standard input closes."""
    # On Windows a library can hang while it loads if another thread reads standard input itself.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def wait_and_exit() -> None:
        os.read(pipe, 1)
        with writing:  # so that no half-written file stays behind
            os._exit(0)

    threading.Thread(target=wait_and_exit, daemon=True).start()


def _take_lowest_priority() -> None:
    if sys.platform == "win32":
        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.SetPriorityClass(this_process, _WINDOWS_IDLE_PRIORITY_CLASS)
        return
    with contextlib.suppress(OSError):  # a sandbox may forbid it
        os.setpriority(os.PRIO_PROCESS, 0, _NICEST)
        if sys.platform == "linux":  # this gives way at once to any thread that wakes
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))


def _fill_cache(signatures: list[Signature]) -> bool:
    """Compile those that the cache lacks. Stop and return False if it does not keep one, as on a full disk."""
    for signature in signatures:
        try:
            kernel, argument_types = kernel_and_types(signature)
            if is_cached(kernel, argument_types):
                continue
            kernel.compile(argument_types)
        except Exception:  # the kernel was edited since the list was written, so its first call will compile it
            continue
        if not is_cached(kernel, argument_types):
            return False
    return True


def run(marker_path: str) -> None:
    """Fill the cache, and create the marker once it is complete."""
    _exit_with_parent()
    marker = Path(marker_path)
    signatures = read_signatures()
    # The child of a second window waits here, and takes over if the first window closes.
    with locket.lock_file(str(marker.with_name("lock"))):
        if thread_count() == 1:  # there is no second core to share the first map with
            _take_lowest_priority()
        if not _fill_cache(signatures[FIRST_MAP][::-1]):
            return
        _take_lowest_priority()
        if _fill_cache(signatures[LATER]):
            marker.touch()
