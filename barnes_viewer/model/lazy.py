"""A property that is computed once, for objects that several threads use."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Result = TypeVar("Result")


class cached_property(Generic[Result]):
    """Computes an attribute when it is first read, and keeps it. Two threads that miss at once both compute.

    Before Python 3.12, the one in functools holds a lock that all instances share. A background job that pauses
    for a frame while it holds that lock would keep the frame waiting for ever.
    """

    def __init__(self, compute: Callable[[Any], Result]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Result:
        if instance is None:
            return self  # type: ignore[return-value]
        # The first result stays, so that all threads get the same object.
        result: Result = vars(instance).setdefault(self._compute.__name__, self._compute(instance))
        return result
