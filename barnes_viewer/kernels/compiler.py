"""Numba's compiler without the work that kernels do not need, which is about half of it.

Numba treats every inlined function as a program of its own: it optimises it twice and turns it into machine code,
which nobody calls. Here only the whole kernel gets that treatment, and at the same level of optimisation.
"""

import contextlib
import gc
from collections.abc import Iterator
from typing import Any

import llvmlite.binding as llvm
from numba.core import typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.runtime import rtsys
from numba.core.targetconfig import ConfigStack

#: These serve closures, list comprehensions and whole-array arithmetic, none of which a kernel has.
_NEEDLESS_PASSES = (untyped_passes.InlineClosureLikes, typed_passes.NopythonRewrites)
#: Numba's name for the module that unpacks the Python arguments of a kernel.
_WRAPPER_MODULE = "wrapper"


class _NoMachineCode:
    """Stands in for the code generator of a finished function that is only ever inlined."""

    def __init__(self, code_generator: Any) -> None:
        self._engine = code_generator._engine

    def set_env(self, name: str, environment: Any) -> None:
        """Do nothing. Numba would write to an address in the function's machine code."""


class _Library(JITCodeLibrary):
    """The LLVM code of one function. It becomes machine code only if Python can call it."""

    _codegen: Any
    _has_wrapper = False

    def add_linking_library(self, library: Any) -> None:
        if library is not rtsys.library:  # kernels do without Numba's runtime
            super().add_linking_library(library)

    def add_ir_module(self, module: Any) -> None:
        if module.name != _WRAPPER_MODULE:
            super().add_ir_module(module)
            return
        self._has_wrapper = True
        # The wrapper is often longer than the kernel, and runs once for each call. Optimising it does not pay.
        for function in module.functions:
            if not function.is_declaration:
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        wrapper = llvm.parse_assembly(str(module))
        self._final_module.link_in(wrapper)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

    def finalize(self) -> None:
        if self._has_wrapper:
            super().finalize()
            return
        for library in dict.fromkeys(self._linking_libraries):
            self._final_module.link_in(library._get_module_for_linking(), preserve=True)
        self._finalized = True
        self._codegen = _NoMachineCode(self._codegen)


@contextlib.contextmanager
def _using_own_libraries(code_generator: Any) -> Iterator[None]:
    """Use `_Library` within the block. Numba compiles under a lock, so this touches no other program's functions."""
    previous = code_generator._library_class
    code_generator._library_class = _Library
    try:
        yield
    finally:
        code_generator._library_class = previous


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


class KernelCompiler(CompilerBase):
    """Compiles a kernel or an inlined function."""

    def compile_extra(self, function: Any) -> Any:
        with _using_own_libraries(self.state.targetctx.codegen()), _without_garbage_collection():
            return super().compile_extra(function)

    def define_pipelines(self) -> list[Any]:
        # Numba compiles an inlined function anew for each set of options that its callers have. So all show the same.
        shown_to_callees = ConfigStack().top()
        shown_to_callees.forceinline = True
        shown_to_callees.no_cpython_wrapper = True
        shown_to_callees.release_gil = False

        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [(step, title) for step, title in pipeline.passes if step not in _NEEDLESS_PASSES]
        pipeline.finalize()
        return [pipeline]
