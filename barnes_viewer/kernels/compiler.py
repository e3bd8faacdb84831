"""Numba's compiler without the work that kernels do not need, which is more than half of it.

Numba treats every inlined function as a program of its own: it optimises it twice and turns it into machine code,
which nobody calls. Here only the whole kernel gets that treatment, and at the same level of optimisation. `shortcuts`
and `lean_code` save more, within the steps that remain.
"""

from typing import Any

import llvmlite.binding as llvm
from numba.core import typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.targetconfig import ConfigStack

from .lean_code import DirectMinAndMax, LeanLowering
from .shortcuts import call_with_large_stack, replaced, taking_shortcuts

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
        if library is not None:  # which stands for Numba's runtime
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


class KernelCompiler(CompilerBase):
    """Compiles a kernel or an inlined function."""

    def __init__(self, *arguments: Any) -> None:
        with taking_shortcuts():
            super().__init__(*arguments)

    def compile_extra(self, function: Any) -> Any:
        with taking_shortcuts(), replaced(self.state.targetctx.codegen(), "_library_class", _Library):
            return call_with_large_stack(super().compile_extra, function)

    def define_pipelines(self) -> list[Any]:
        # Numba compiles an inlined function anew for each set of options that its callers have. So all show the same.
        shown_to_callees = ConfigStack().top()
        shown_to_callees.forceinline = True
        shown_to_callees.no_cpython_wrapper = True
        shown_to_callees.release_gil = False

        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (LeanLowering if step is typed_passes.NativeLowering else step, title)
            for step, title in pipeline.passes
            if step not in _NEEDLESS_PASSES
        ]
        pipeline.add_pass_after(DirectMinAndMax, untyped_passes.IRProcessing)
        pipeline._ENFORCING = False  # or the whole function is analysed anew after most passes
        pipeline.finalize()
        return [pipeline]
