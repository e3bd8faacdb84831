"""The decorators that compile kernels, and a way to watch them compile."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from .bounds import CHECK_BOUNDS
from .cache import enable_caching

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "fastmath": {"contract"},  # only fused multiply-add: full fastmath would assume that there is no NaN
    "error_model": "numpy",  # a division by zero gives inf or NaN, and does not raise
    "_nrt": False,  # without Numba's runtime a kernel cannot allocate, and pays for no reference counts
    "boundscheck": CHECK_BOUNDS,
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    enable_caching(compiled)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a function into the kernels that call it."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


class _CompileListener(event.Listener):
    """Reports the name of each kernel that Numba starts to compile."""

    def __init__(self, report: Callable[[str], None]) -> None:
        self._report = report

    def on_start(self, compile_event: Any) -> None:
        function = compile_event.data["dispatcher"].py_func
        if function.__module__.startswith(__package__):
            self._report(function.__name__)

    def on_end(self, compile_event: Any) -> None:
        """Do nothing: only the start is reported."""


@contextlib.contextmanager
def watching_compiles(report: Callable[[str], None]) -> Iterator[None]:
    """Call `report(name)`, on the compiling thread, whenever a kernel is not in the cache."""
    with event.install_listener("numba:compile", _CompileListener(report)):
        yield
