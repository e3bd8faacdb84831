"""Numba's compiler without the work that kernels do not need, which is more than half of it.

Numba treats every inlined function as a program of its own: it optimises it twice and turns it into machine code,
which nobody calls. Here only the whole kernel gets that treatment, and at the same level of optimisation. Numba also
works out the same answers many times, and here they are remembered.
"""

import contextlib
import gc
import importlib
from collections.abc import Iterator
from typing import Any

import llvmlite.binding as llvm
from numba.core import errors, typed_passes, untyped_passes
from numba.core.base import BaseContext
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.runtime import rtsys
from numba.core.targetconfig import ConfigStack
from numba.core.types.functions import BaseFunction

_NEEDLESS_PASSES = (
    # For what no kernel has: closures, list comprehensions, `with` blocks and arithmetic on whole arrays.
    untyped_passes.InlineClosureLikes,
    untyped_passes.WithLifting,
    typed_passes.NopythonRewrites,
    # This marks where each variable's reference ends, and kernels count no references.
    typed_passes.IRLegalization,
    # This serves `inspect_types`, and needs those marks.
    typed_passes.AnnotateTypes,
)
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
        """Only tidy up. The kernel is optimised as a whole, once all is inlined."""
        module.data_layout = self._codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._codegen._pass_builder())

    def finalize(self) -> None:
        if self._has_wrapper:
            super().finalize()
            return
        for library in dict.fromkeys(self._linking_libraries):
            self._final_module.link_in(library._get_module_for_linking(), preserve=True)
        self._finalized = True
        self._codegen = _NoMachineCode(self._codegen)


_resolve_call = BaseFunction.get_call_type
_size_of_type = BaseContext.get_abi_sizeof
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


def _import_array_functions() -> None:
    """Import that part of Numba without its test for SciPy, which is a dependency here and takes 0.2 s to load."""
    linear_algebra = importlib.import_module("numba.np.linalg")
    with replaced(linear_algebra, "ensure_blas", lambda: None):
        importlib.import_module("numba.np.arraymath")


class KernelCompiler(CompilerBase):
    """Compiles a kernel or an inlined function."""

    def __init__(self, *arguments: Any) -> None:
        with _without_garbage_collection():
            _import_array_functions()
            super().__init__(*arguments)

    def compile_extra(self, function: Any) -> Any:
        with (
            replaced(self.state.targetctx.codegen(), "_library_class", _Library),
            replaced(BaseFunction, "get_call_type", _resolve_call_once),
            replaced(BaseContext, "get_abi_sizeof", _size_of_type_once),
            replaced(errors.termcolor(), "errmsg", str),  # Numba colours thousands of errors that it then catches
            _without_garbage_collection(),
        ):
            return super().compile_extra(function)

    def define_pipelines(self) -> list[Any]:
        # Numba compiles an inlined function anew for each set of options that its callers have. So all show the same.
        shown_to_callees = ConfigStack().top()
        shown_to_callees.forceinline = True
        shown_to_callees.no_cpython_wrapper = True
        shown_to_callees.release_gil = False

        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [(step, title) for step, title in pipeline.passes if step not in _NEEDLESS_PASSES]
        pipeline._ENFORCING = False  # or the whole function is analysed anew after most passes
        pipeline.finalize()
        return [pipeline]
