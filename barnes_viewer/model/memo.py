"""Remembering the last few results of costly computations."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Result = TypeVar("Result")


class Memo:
    """A cache of the `size` most recently used results.

    Any thread may call. Two that miss at once both compute, so a slow one never blocks a quick one.
    """

    def __init__(self, size: int = 1) -> None:
        self._size = size
        self._lock = threading.Lock()
        self._results: OrderedDict[Hashable, Any] = OrderedDict()

    def __reduce__(self) -> tuple[type, tuple[int]]:
        """Pickle it empty: a lock cannot be sent to another process, and the results can be computed again."""
        return Memo, (self._size,)

    def get(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        """Return the result for a key, and compute it if it is not held."""
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
                return self._results[key]
        return self.put(key, compute())

    def copy(self) -> "Memo":
        """Return an independent cache that starts with the same results."""
        other = Memo(self._size)
        with self._lock:
            other._results = self._results.copy()
        return other

    def holds(self, key: Hashable) -> bool:
        with self._lock:
            return key in self._results

    def put(self, key: Hashable, result: Result) -> Result:
        """Keep a result and return it. The least recently used one makes way."""
        with self._lock:
            self._results[key] = result
            self._results.move_to_end(key)
            while len(self._results) > self._size:
                self._results.popitem(last=False)
        return result
