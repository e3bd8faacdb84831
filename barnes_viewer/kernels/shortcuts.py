"""The parts of Numba that are replaced while a kernel compiles. They leave out work, or remember its answers."""

import contextlib
import functools
import gc
import importlib
from collections.abc import Callable, Iterator
from typing import Any

import llvmlite.binding as llvm
from numba.core import base, errors, postproc, transforms
from numba.core.base import BaseContext
from numba.core.cpu import CPUContext
from numba.core.pythonapi import PythonAPI
from numba.core.runtime import rtsys
from numba.core.types.functions import BaseFunction

from . import lean_code

#: The modules of Numba that implement what a kernel may use. The others are for strings, lists and such.
_IMPLEMENTATIONS = (
    "core.optional",
    "cpython.builtins",
    "cpython.iterators",
    "cpython.mathimpl",
    "cpython.numbers",
    "cpython.rangeobj",
    "cpython.slicing",
    "cpython.tupleobj",
    "np.arraymath",
    "np.arrayobj",
    "np.npyimpl",
)

_resolve_call = BaseFunction.get_call_type
_size_of_type = BaseContext.get_abi_sizeof
_analyse_at_once = postproc.PostProcessor.run
_takes_location_once = functools.cache(base._has_loc)
#: By function and argument types, the signature and the implementation that Numba chose.
_resolved_calls: dict[Any, tuple[Any, Any]] = {}
_type_sizes: dict[str, int] = {}


def _resolve_call_once(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
    """Remember what Numba would work out several times for every `a + b`, by trying each kind of addition."""
    key = (function, tuple(arguments), tuple(dict(keywords).items()))
    if key not in _resolved_calls:
        signature = _resolve_call(function, context, arguments, keywords)
        _resolved_calls[key] = signature, function.get_impl_key(signature)
    signature, implementation = _resolved_calls[key]
    function._impl_keys[signature.args] = implementation
    return signature


def _size_of_type_once(context: Any, llvm_type: Any) -> int:
    """Remember a size, for which Numba would build and parse an LLVM module."""
    key = str(llvm_type)
    if key not in _type_sizes:
        _type_sizes[key] = _size_of_type(context, llvm_type)
    return _type_sizes[key]


def _analyse_on_demand(processor: Any, emit_dels: bool = False, **options: Any) -> None:
    """Work out where each variable is alive only if a step asks for it. Numba would do so after most steps."""
    function = processor.func_ir
    if emit_dels or function.is_generator:  # for some of Numba's own functions
        _analyse_at_once(processor, emit_dels, **options)
        return
    function.blocks = transforms.canonicalize_cfg(function.blocks)
    function.variable_lifetime = postproc.VariableLifetime(function.blocks)
    function.generator_info = None


@functools.cache
def _import_implementations() -> None:
    # This skips a test for SciPy, which is a dependency here and takes 0.2 s to load.
    with replaced(importlib.import_module("numba.np.linalg"), "ensure_blas", lambda: None):
        for name in _IMPLEMENTATIONS:
            importlib.import_module(f"numba.{name}")


def _install_implementations(context: Any) -> None:
    """Load only `_IMPLEMENTATIONS`. Numba would load all, compile its runtime, and search for plug-ins."""
    from numba.cpython import mathimpl
    from numba.np import npyimpl

    # Numba adds each intrinsic to the first registry that it installed. That is another one if it has compiled
    # a function of the user's, so those that it has are brought up to date too.
    for registry in dict.fromkeys([*context._registries, mathimpl.registry, npyimpl.registry]):
        context.install_registry(registry)


@contextlib.contextmanager
def replaced(owner: Any, name: str, value: Any) -> Iterator[None]:
    """Replace a part of Numba within the block.

    Numba compiles and loads under one lock, so this touches no other function of a program that uses Numba itself.
    """
    previous = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, previous)


@contextlib.contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Collect after the block, and not over and over while it builds its many small objects."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextlib.contextmanager
def taking_shortcuts() -> Iterator[None]:
    """Have Numba use the functions of this module and of `lean_code` within the block."""
    with _without_garbage_collection():
        _import_implementations()
        from numba.np import arrayobj

        with (
            replaced(CPUContext, "load_additional_registries", _install_implementations),
            replaced(type(rtsys), "library", None),  # kernels do without Numba's runtime
            replaced(postproc.PostProcessor, "run", _analyse_on_demand),
            replaced(BaseFunction, "get_call_type", _resolve_call_once),
            replaced(BaseContext, "get_abi_sizeof", _size_of_type_once),
            replaced(base, "_has_loc", _takes_location_once),
            replaced(arrayobj, "make_array", lean_code.make_array),
            replaced(PythonAPI, "to_native_value", lean_code.unpack_argument),
            replaced(errors.termcolor(), "errmsg", str),  # Numba colours thousands of errors that it then catches
            without_timing_llvm(),
        ):
            yield


def without_timing_llvm() -> contextlib.AbstractContextManager[None]:
    """Spare each call into LLVM the two events by which Numba times it."""
    return replaced(llvm.ffi.lib._lock, "_cblist", [])


def call_with_large_stack(function: Callable[[Any], Any], argument: Any) -> Any:
    """Return `function(argument)`, with the frames of all its calls in one block of memory.

    Python keeps frames in blocks of 16 kB, which it maps and unmaps whenever a call crosses the end of one. Numba's
    deep calls do that all the time. A frame that needs over half a megabyte gets a whole one, and they use the rest.
    """
    return function(argument)


call_with_large_stack.__code__ = call_with_large_stack.__code__.replace(co_stacksize=2**16)
