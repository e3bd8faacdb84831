"""Remembering the last few results of costly steps."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Result = TypeVar("Result")


class Memo:
    """Any thread may call. Two that miss at once both compute: a slow one never blocks a quick one."""

    def __init__(self, size: int = 1) -> None:
        self._size, self._lock = size, threading.Lock()
        self._results: OrderedDict[Hashable, Any] = OrderedDict()

    def get(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
                return self._results[key]
        return self.put(key, compute())

    def copy(self) -> "Memo":
        other = Memo(self._size)
        with self._lock:
            other._results = self._results.copy()
        return other

    def holds(self, key: Hashable) -> bool:
        with self._lock:
            return key in self._results

    def put(self, key: Hashable, result: Result) -> Result:
        with self._lock:
            self._results[key] = result
            self._results.move_to_end(key)
            while len(self._results) > self._size:
                self._results.popitem(last=False)
        return result
