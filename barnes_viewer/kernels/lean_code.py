"""Has Numba write less LLVM code for a kernel. Every line must be built, printed, parsed and then optimised away.

Numba keeps each variable in memory, and copies an array's whole description there again for each use of it.
"""

from collections import defaultdict
from typing import Any

from numba.core import cgutils, ir, lowering, types
from numba.core.analysis import compute_cfg_from_blocks, compute_use_defs
from numba.core.compiler_machinery import register_pass
from numba.core.pythonapi import NativeValue, PythonAPI
from numba.core.typed_passes import NativeLowering

_unpack_with_checks = PythonAPI.to_native_value


class _Lower(lowering.Lower):
    """Turns one function into LLVM code, and keeps no variable in memory that is assigned only once."""

    def _find_singly_assigned_variable(self) -> None:
        """Find those variables. Numba would leave out each one that another block uses."""
        assigned_in = defaultdict(list)
        for label, block in self.blocks.items():
            for assignment in block.find_insts(ir.Assign):
                assigned_in[assignment.target.name].append(label)
        block_of = {name: labels[0] for name, labels in assigned_in.items() if len(labels) == 1}

        dominators = compute_cfg_from_blocks(self.blocks).dominators()
        for label, used_names in compute_use_defs(self.blocks).usemap.items():
            # Blocks are written in the order of their labels, and the value must exist on every path to its use.
            earlier = {dominator for dominator in dominators.get(label, ()) if dominator < label}
            for name in used_names:
                if block_of.get(name) not in earlier:
                    block_of.pop(name, None)
        self._singly_assigned_vars = set(block_of)
        self._blk_local_varmap: dict[str, Any] = {}


@register_pass(mutates_CFG=True, analysis_only=False)
class LeanLowering(NativeLowering):
    """The compiler's step that writes the LLVM code."""

    _name = "barnes_viewer_lowering"

    @property
    def lowering_class(self) -> Any:
        return _Lower


class _ArrayValue:
    """An existing array, whose `data`, `shape` and other members are read straight from its LLVM value."""

    __slots__ = ("_builder", "_model", "_value")  # so an attempt to change a member raises

    def __init__(self, model: Any, builder: Any, value: Any) -> None:
        self._model = model
        self._builder = builder
        self._value = value

    def __getattr__(self, member: str) -> Any:
        return self._model.get(self._builder, self._value, member)

    def _getvalue(self) -> Any:
        return self._value

    def _get_ptr_by_name(self, member: str) -> Any:
        return cgutils.alloca_once_value(self._builder, getattr(self, member))


def make_array(array_type: Any) -> Any:
    """Stand in for Numba's function, which returns the constructor of what gives access to an array's members."""

    def construct(context: Any, builder: Any, value: Any = None, ref: Any = None) -> Any:
        if value is None:  # a new array, such as a view
            return cgutils.create_struct_proxy(array_type)(context, builder, ref=ref)
        return _ArrayValue(context.data_model_manager[array_type], builder, value)

    return construct


def unpack_argument(python: Any, argument_type: Any, argument: Any) -> Any:
    """Convert a kernel's Python argument. Numba would test again what it has seen when it chose the code to call."""
    context = python.context
    builder = python.builder
    if isinstance(argument_type, types.Array):
        array = builder.alloca(context.get_value_type(argument_type))
        status = python.numba_array_adaptor(argument, builder.bitcast(array, python.voidptr))
        return NativeValue(builder.load(array), is_error=cgutils.is_not_null(builder, status))
    if isinstance(argument_type, types.BaseTuple):
        members = [
            unpack_argument(python, member_type, python.tuple_getitem(argument, index))
            for index, member_type in enumerate(argument_type)
        ]
        is_error = cgutils.false_bit
        for member in members:
            is_error = builder.or_(is_error, member.is_error)
        values = [member.value for member in members]
        return NativeValue(context.make_tuple(builder, argument_type, values), is_error=is_error)
    if argument_type == types.float64:
        return NativeValue(python.float_as_double(argument), is_error=python.c_api_error())
    if argument_type == types.int64:
        return NativeValue(python.long_as_longlong(argument), is_error=python.c_api_error())
    return _unpack_with_checks(python, argument_type, argument)
