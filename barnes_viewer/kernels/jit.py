"""How kernels are compiled."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from .cache import enable_caching

Function = TypeVar("Function", bound=Callable[..., Any])

# Only fused multiply-add is allowed: full fastmath would assume that there is no NaN.
# Without Numba's runtime a kernel cannot allocate, and pays for no reference counts.
_OPTIONS = {"fastmath": {"contract"}, "error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    enable_caching(compiled)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a function into the kernels that call it."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


class _CompileListener(event.Listener):
    def __init__(self, report: Callable[[str], None]) -> None:
        self._report = report

    def on_start(self, happening: Any) -> None:
        function = happening.data["dispatcher"].py_func
        if function.__module__.startswith(__package__):
            self._report(function.__name__)

    def on_end(self, happening: Any) -> None:
        """Only the start is of interest."""


@contextlib.contextmanager
def watching_compiles(report: Callable[[str], None]) -> Iterator[None]:
    """Call `report(name)`, on the compiling thread, whenever a kernel is not in the cache."""
    with event.install_listener("numba:compile", _CompileListener(report)):
        yield
