"""Has Numba write less LLVM code for a kernel. Every line must be built, printed, parsed and then optimised away.

Numba keeps each variable in memory, and copies the whole description of an array or a range there for each use of it.
"""

import operator
from collections import defaultdict
from typing import Any

from numba.core import cgutils, ir, lowering, types
from numba.core.analysis import compute_cfg_from_blocks, compute_use_defs
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import get_definition, guard
from numba.core.pythonapi import NativeValue, PythonAPI
from numba.core.typed_passes import NativeLowering
from numba.cpython.builtins import do_minmax
from numba.extending import intrinsic

_RANGE_ITERATOR = types.range_state64_type.iterator_type
_PAIR_MEMBERS = {"pair_first": 0, "pair_second": 1}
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

    def lower_expr(self, result_type: Any, expression: Any) -> Any:
        """Write the code of an expression. Numba's for a plain `for` loop is a third of all."""
        if expression.op in _PAIR_MEMBERS and result_type in (types.intp, types.boolean):
            return self.builder.extract_value(self.loadvar(expression.value.name), _PAIR_MEMBERS[expression.op])
        if expression.op == "getiter" and result_type == _RANGE_ITERATOR and self._has_step_of_one(expression.value):
            return self._begin_range(self.loadvar(expression.value.name))
        if expression.op == "iternext" and self.typeof(expression.value.name) == _RANGE_ITERATOR:
            return self._next_in_range(self.loadvar(expression.value.name))
        return super().lower_expr(result_type, expression)

    def _has_step_of_one(self, iterable: Any) -> bool:
        call = guard(get_definition, self.func_ir, iterable)
        if getattr(call, "op", None) != "call" or len(call.args) > 2 or call.vararg:
            return False
        return getattr(guard(get_definition, self.func_ir, call.func), "value", None) is range

    def _begin_range(self, numbers: Any) -> Any:
        """Return Numba's iterator: where the next number is, the stop, the step, and where the remaining count is."""
        builder = self.builder
        start, stop, step = cgutils.unpack_tuple(builder, numbers)
        span = builder.sub(stop, start)
        count = builder.select(builder.icmp_signed(">", span, span.type(0)), span, span.type(0))
        members = [cgutils.alloca_once_value(builder, start), stop, step, cgutils.alloca_once_value(builder, count)]
        return cgutils.make_anonymous_struct(builder, members)

    def _next_in_range(self, iterator: Any) -> Any:
        """Return the next number and whether there is one, and advance the iterator."""
        builder = self.builder
        number_address, _, step, count_address = cgutils.unpack_tuple(builder, iterator)
        number = builder.load(number_address)
        count = builder.load(count_address)
        is_valid = builder.icmp_signed(">", count, count.type(0))
        with builder.if_then(is_valid):
            builder.store(builder.sub(count, count.type(1), flags=["nsw"]), count_address)
            builder.store(builder.add(number, step), number_address)
        return cgutils.make_anonymous_struct(builder, [number, is_valid])


@register_pass(mutates_CFG=True, analysis_only=False)
class LeanLowering(NativeLowering):
    """The compiler's step that writes the LLVM code."""

    _name = "barnes_viewer_lowering"

    @property
    def lowering_class(self) -> Any:
        return _Lower


def _choice_of_two(is_better: Any) -> Any:
    """Return an intrinsic that chooses between two numbers, with the code that Numba has for `min` and `max`."""

    def choose(typing_context: Any, first: Any, second: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return do_minmax(context, builder, signature.args, arguments, is_better)

        return typing_context.unify_types(first, second)(first, second), generate

    return intrinsic(choose)


_DIRECT_CHOICES = {min: _choice_of_two(operator.lt), max: _choice_of_two(operator.gt)}


@register_pass(mutates_CFG=False, analysis_only=False)
class DirectMinAndMax(FunctionPass):
    """The step that replaces `min(a, b)` and `max(a, b)`. Numba would compile a function for each pair of types."""

    _name = "barnes_viewer_min_and_max"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for call in block.find_exprs("call"):
                function = guard(get_definition, state.func_ir, call.func)
                is_of_two = len(call.args) == 2 and not call.kws and not call.vararg
                serves_only_this_call = call.func.is_temp and isinstance(function, ir.Global)
                if is_of_two and serves_only_this_call and function.value in (min, max):
                    function.value = _DIRECT_CHOICES[function.value]
        return True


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
