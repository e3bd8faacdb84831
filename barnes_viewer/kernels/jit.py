"""The decorators that compile kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from .cache import enable_caching
from .compiler import KernelCompiler
from .debugging import CHECK_BOUNDS

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "fastmath": {"contract"},  # only fused multiply-add: full fastmath would assume that there is no NaN
    "error_model": "numpy",  # a division by zero gives inf or NaN, and does not raise
    "_nrt": False,  # without Numba's runtime a kernel cannot allocate, and pays for no reference counts
    "boundscheck": CHECK_BOUNDS,
    "no_cfunc_wrapper": True,
    "pipeline_class": KernelCompiler,
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    # Numba's search for its plug-ins reads the metadata of every package. It is repeated before any real compile.
    compiled._compilation_chain_init_hook = lambda: None
    enable_caching(compiled)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a function into the kernels that call it."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))
