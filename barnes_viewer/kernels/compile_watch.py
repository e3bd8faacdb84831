"""Tells whether this process is compiling a kernel, which it does for each one that is not in the cache."""

from typing import Any

from numba.core import event

_EVENT = "numba:compile"


class CompileWatch(event.Listener):
    """Follows the compiles of all threads until it is closed."""

    def __init__(self) -> None:
        #: How many kernels have begun to compile.
        self.count = 0
        #: A kernel's inlined functions are compiled within its own compile.
        self._depth = 0
        self._is_open = True
        event.register(_EVENT, self)

    @property
    def is_compiling(self) -> bool:
        """Whether a kernel is being compiled at this moment."""
        return self._depth > 0

    def close(self) -> None:
        """Stop following."""
        if self._is_open:
            event.unregister(_EVENT, self)
        self._is_open = False

    def on_start(self, compile_event: Any) -> None:
        if self._depth == 0:
            self.count += 1
        self._depth += 1

    def on_end(self, compile_event: Any) -> None:
        self._depth = max(self._depth - 1, 0)  # the compile may have begun before the watch did
