"""Explicit SIMD for Numba: a 64-byte vector with arithmetic, loads and stores.

LLVM maps it onto whatever the processor has. Unlike auto-vectorised loops it keeps sums in
registers across taps, and it cannot silently fall back to scalar code.

Inside a kernel, vectors take `+ - * /` and `< <= > >=`. A scalar operand is repeated in every lane, and a comparison
gives a mask for `where` and `any_lane`. This doubles an array whose size is a multiple of `LANES`:

    for at in range(0, values.size, LANES):
        store(values, at, load(values, at) * 2)

Loads and stores take a flat index into a C-contiguous array, and callers pad their arrays to whole vectors. The index
is checked only in the mode that `bounds` describes.

Each operation is a Numba intrinsic. It is called at compile time with the types of its arguments, and returns its
signature together with a function that generates the LLVM instructions.
"""

import ctypes
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

from .bounds import generate_check

Array = NDArray[Any]
Vector = Any  # exists in compiled code only

LANES = 8  # of float64
SINGLE_LANES = 16  # of float32
_VECTOR_BYTES = 64  # also the size of a cache line
_INT32 = ir.IntType(32)


def aligned(shape: tuple[int, ...], dtype: DTypeLike = np.float64, zeroed: bool = False) -> Array:
    """Return a new array that starts on a cache line."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    allocate = np.zeros if zeroed else np.empty
    raw = allocate(size + 2 * _VECTOR_BYTES, np.uint8)  # one vector to shift by, and one as a safety margin
    address = ctypes.addressof(ctypes.c_char.from_buffer(raw.data))  # several times quicker than `raw.ctypes`
    return np.ndarray(shape, dtype, raw, offset=-address % _VECTOR_BYTES)


class VectorType(types.Type):
    """Numba's type for a vector of `lanes` numbers, or for a mask of as many booleans."""

    def __init__(self, element: Any, lanes: int) -> None:
        self.element = element
        self.lanes = lanes
        super().__init__(f"Vector({element}, {lanes})")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    """Tells Numba to hold a `VectorType` as an LLVM vector."""

    def __init__(self, manager: Any, vector_type: VectorType) -> None:
        element = manager.lookup(vector_type.element).get_value_type()
        super().__init__(manager, vector_type, ir.VectorType(element, vector_type.lanes))


def _first_vector(*operand_types: Any) -> Any:
    """Return the first of the types that is a vector, or None."""
    return next((operand for operand in operand_types if isinstance(operand, VectorType)), None)


def _convert(context: Any, builder: Any, value: Any, source: Any, target: VectorType) -> Any:
    """Repeat a scalar in every lane, or change a vector's precision."""
    if source == target:
        return value
    llvm_type = context.get_value_type(target)
    if isinstance(source, VectorType):
        if target.element.bitwidth > source.element.bitwidth:
            return builder.fpext(value, llvm_type)
        return builder.fptrunc(value, llvm_type)
    scalar = context.cast(builder, value, source, target.element)
    in_first_lane = builder.insert_element(llvm_type(ir.Undefined), scalar, _INT32(0))
    all_zeros = ir.VectorType(_INT32, target.lanes)(None)
    return builder.shuffle_vector(in_first_lane, in_first_lane, all_zeros)


def _shuffled(builder: Any, first: Any, second: Any, lanes: range | None = None) -> Any:
    """Return these lanes of two vectors that are joined end to end, or all of them."""
    chosen = list(lanes or range(2 * first.type.count))
    return builder.shuffle_vector(first, second, ir.VectorType(_INT32, len(chosen))(chosen))


def _array_and_index(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any]:
    """Unpack the first two arguments of a memory operation."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return array, index


def _vector_address(context: Any, builder: Any, signature: Any, arguments: Any, vector_type: VectorType) -> Any:
    """Return the pointer for a load or a store, after the bounds check if that is on."""
    array, index = _array_and_index(context, builder, signature, arguments)
    generate_check(context, builder, array, index, vector_type.lanes)
    return builder.bitcast(builder.gep(array.data, [index]), context.get_value_type(vector_type).as_pointer())


@intrinsic
def load(typing_context: Any, array: Any, index: Any) -> Any:
    """Read 8 float64 or 16 float32 values from a flat index on."""
    if array.layout != "C":
        return None
    vector_type = VectorType(array.dtype, _VECTOR_BYTES * 8 // array.dtype.bitwidth)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _vector_address(context, builder, signature, arguments, vector_type)
        return builder.load(address, align=1, typ=context.get_value_type(vector_type))

    return vector_type(array, index), generate


@intrinsic
def element(typing_context: Any, array: Any, index: Any) -> Any:
    """Read the one value at a flat index. Unlike indexing, this spends no time on a test for a negative index."""
    if array.layout != "C":
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        elements, at = _array_and_index(context, builder, signature, arguments)
        generate_check(context, builder, elements, at, count=1)
        return builder.load(builder.gep(elements.data, [at]))

    return array.dtype(array, index), generate


@intrinsic
def store(typing_context: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write every lane from a flat index on, in the array's precision."""
    if array.layout != "C":
        return None
    stored_type = VectorType(array.dtype, vector.lanes)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        value = _convert(context, builder, arguments[2], vector, stored_type)
        builder.store(value, _vector_address(context, builder, signature, arguments, stored_type), align=1)

    return types.void(array, index, vector), generate


@intrinsic
def store_first(typing_context: Any, array: Any, index: Any, vector: Any, count: Any) -> Any:
    """Write the first `count` lanes from a flat index on, in the array's precision. It is slower than `store`."""
    if array.layout != "C":
        return None
    stored_type = VectorType(array.dtype, vector.lanes)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        elements, first = _array_and_index(context, builder, signature, arguments)
        value = _convert(context, builder, arguments[2], vector, stored_type)
        lanes = builder.bitcast(cgutils.alloca_once_value(builder, value), value.type.element.as_pointer())
        with cgutils.for_range(builder, context.cast(builder, arguments[3], count, types.intp)) as loop:
            at = builder.add(first, loop.index)
            generate_check(context, builder, elements, at, count=1)
            # An atomic load keeps LLVM from unrolling and vectorising this short loop, which is slow to compile.
            number = builder.load_atomic(builder.gep(lanes, [loop.index]), "monotonic", array.dtype.bitwidth // 8)
            builder.store(number, builder.gep(elements.data, [at]))

    return types.void(array, index, vector, count), generate


@intrinsic
def load_pairs(typing_context: Any, array: Any, indices: Any) -> Any:
    """Return two vectors: the elements at a vector of flat indices, which are whole floats, and those after them."""
    if array.layout != "C":
        return None
    result_type = types.UniTuple(VectorType(array.dtype, indices.lanes), 2)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        elements = context.make_array(array)(context, builder, arguments[0])
        pair_type = ir.VectorType(context.get_value_type(array.dtype), 2)
        whole = builder.fptosi(arguments[1], ir.VectorType(_INT32, indices.lanes))
        parts = []
        for number in range(indices.lanes):
            index = builder.zext(builder.extract_element(whole, _INT32(number)), elements.nitems.type)
            generate_check(context, builder, elements, index, count=2)
            address = builder.bitcast(builder.gep(elements.data, [index]), pair_type.as_pointer())
            parts.append(builder.load(address, align=1, typ=pair_type))
        while len(parts) > 2:
            parts = [_shuffled(builder, a, b) for a, b in zip(parts[::2], parts[1::2], strict=True)]
        vectors = [_shuffled(builder, parts[0], parts[1], range(first, 2 * indices.lanes, 2)) for first in (0, 1)]
        return context.make_tuple(builder, result_type, vectors)

    return result_type(array, indices), generate


@intrinsic
def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Fetch an element's cache line for writing. An index out of bounds does no harm, so it is never checked."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        elements, offset = _array_and_index(context, builder, signature, arguments)
        address = builder.bitcast(builder.gep(elements.data, [offset]), ir.IntType(8).as_pointer())
        function_type = ir.FunctionType(ir.VoidType(), [address.type, _INT32, _INT32, _INT32])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], function_type)
        for_writing, moderate_locality, data_cache = _INT32(1), _INT32(2), _INT32(1)
        builder.call(function, [address, for_writing, moderate_locality, data_cache])

    return types.void(array, index), generate


def _conversion(source: Any, target: VectorType) -> Any:
    """Return the signature and the code generator of an intrinsic that converts its one argument."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _convert(context, builder, arguments[0], source, target)

    return target(source), generate


@intrinsic
def doubles(typing_context: Any, scalar: Any) -> Any:
    """Repeat a number in 8 lanes of float64."""
    return _conversion(scalar, VectorType(types.float64, LANES))


@intrinsic
def singles(typing_context: Any, scalar: Any) -> Any:
    """Repeat a number in 16 lanes of float32."""
    return _conversion(scalar, VectorType(types.float32, SINGLE_LANES))


@intrinsic
def widen(typing_context: Any, vector: Any) -> Any:
    """Convert a vector to float64, keeping its number of lanes."""
    return _conversion(vector, VectorType(types.float64, vector.lanes))


@intrinsic
def halves(typing_context: Any, vector: Any) -> Any:
    """Return the first half of the lanes, and the second."""
    half = vector.lanes // 2
    result_type = types.UniTuple(VectorType(vector.element, half), 2)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = [_shuffled(builder, arguments[0], arguments[0], range(first, first + half)) for first in (0, half)]
        return context.make_tuple(builder, result_type, parts)

    return result_type(vector), generate


@intrinsic
def joined_singles(typing_context: Any, first: Any, second: Any) -> Any:
    """Join two vectors of float64 into one of float32."""
    half_type = VectorType(types.float32, LANES)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lower, upper = (_convert(context, builder, argument, first, half_type) for argument in arguments)
        return _shuffled(builder, lower, upper)

    return VectorType(types.float32, SINGLE_LANES)(first, second), generate


@intrinsic
def lane_numbers(typing_context: Any) -> Any:
    """Return 0, 1, … 7 as float64."""
    vector_type = VectorType(types.float64, LANES)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_value_type(vector_type)([float(number) for number in range(LANES)])

    return vector_type(), generate


@intrinsic
def lane(typing_context: Any, vector: Any, index: Any) -> Any:
    """Return the number in one lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.extract_element(arguments[0], arguments[1])

    return vector.element(vector, index), generate


@intrinsic
def lane_sum(typing_context: Any, vector: Any) -> Any:
    """Return the sum of all lanes, by adding the upper half to the lower until one lane is left."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = arguments[0]
        while value.type.count > 1:
            half = value.type.count // 2
            lower, upper = (_shuffled(builder, value, value, range(first, first + half)) for first in (0, half))
            value = builder.fadd(lower, upper)
        return builder.extract_element(value, _INT32(0))

    return vector.element(vector), generate


@intrinsic
def any_lane(typing_context: Any, mask: Any) -> Any:
    """Return whether the mask is true in at least one lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = ir.IntType(mask.lanes)
        return builder.icmp_unsigned("!=", builder.bitcast(arguments[0], bits), bits(0))

    return types.boolean(mask), generate


@intrinsic
def where(typing_context: Any, mask: Any, if_true: Any, if_false: Any) -> Any:
    """Choose lane by lane, like `np.where`. Two scalars give float64."""
    result_type = _first_vector(if_true, if_false) or VectorType(types.float64, mask.lanes)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        true_values = _convert(context, builder, arguments[1], if_true, result_type)
        false_values = _convert(context, builder, arguments[2], if_false, result_type)
        return builder.select(arguments[0], true_values, false_values)

    return result_type(mask, if_true, if_false), generate


def _lane_by_lane(function_name: str, vector: Any) -> Any:
    """Return the signature and the code generator of an intrinsic that calls one of LLVM's functions."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        llvm_type = arguments[0].type
        name = f"llvm.{function_name}.v{llvm_type.count}{llvm_type.element.intrinsic_name}"
        function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(llvm_type, [llvm_type]), name)
        return builder.call(function, [arguments[0]])

    return vector(vector), generate


@intrinsic
def sqrt(typing_context: Any, vector: Any) -> Any:
    """Return the square root of each lane."""
    return _lane_by_lane("sqrt", vector)


@intrinsic
def floor(typing_context: Any, vector: Any) -> Any:
    """Round each lane down to a whole number."""
    return _lane_by_lane("floor", vector)


@intrinsic
def absolute(typing_context: Any, vector: Any) -> Any:
    """Return each lane without its sign."""
    return _lane_by_lane("fabs", vector)


@intrinsic
def low_bits_as_exponent(typing_context: Any, vector: Any) -> Any:
    """Shift the lowest bits of each lane's mantissa into its exponent field, which makes a power of two."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        integers = ir.VectorType(ir.IntType(vector.element.bitwidth), vector.lanes)
        mantissa_bits = int(np.finfo(vector.element.name).nmant)
        shifted = builder.shl(builder.bitcast(arguments[0], integers), integers([mantissa_bits] * vector.lanes))
        return builder.bitcast(shifted, arguments[0].type)

    return vector(vector), generate


def _define_operator(operators: tuple[Any, ...], instruction: Callable[..., Any], gives_mask: bool = False) -> None:
    """Make Python's operators work on vectors. Both operands take the type of the first that is a vector."""

    def result_type(left: Any, right: Any) -> Any:
        operand_type = _first_vector(left, right)
        if operand_type and gives_mask:
            return VectorType(types.boolean, operand_type.lanes)
        return operand_type

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, right = signature.args
        operand_type = _first_vector(left, right)
        left_values = _convert(context, builder, arguments[0], left, operand_type)
        right_values = _convert(context, builder, arguments[1], right, operand_type)
        return instruction(builder, left_values, right_values)

    # Numba's `overload` would be shorter, but compiles a function for each pair of types.
    for python_operator in operators:
        type_callable(python_operator)(lambda typing_context: result_type)
        for operand_types in ((VectorType, types.Any), (types.Number, VectorType), (types.Boolean, VectorType)):
            lower_builtin(python_operator, *operand_types)(generate)


_FUSED = ("contract",)  # lets LLVM fuse a multiplication with an addition
_define_operator((operator.add, operator.iadd), lambda builder, a, b: builder.fadd(a, b, flags=_FUSED))
_define_operator((operator.sub, operator.isub), lambda builder, a, b: builder.fsub(a, b, flags=_FUSED))
_define_operator((operator.mul, operator.imul), lambda builder, a, b: builder.fmul(a, b, flags=_FUSED))
_define_operator((operator.truediv,), lambda builder, a, b: builder.fdiv(a, b))
# An ordered comparison is false for NaN, as in NumPy.
_define_operator((operator.lt,), lambda builder, a, b: builder.fcmp_ordered("<", a, b), gives_mask=True)
_define_operator((operator.le,), lambda builder, a, b: builder.fcmp_ordered("<=", a, b), gives_mask=True)
_define_operator((operator.gt,), lambda builder, a, b: builder.fcmp_ordered(">", a, b), gives_mask=True)
_define_operator((operator.ge,), lambda builder, a, b: builder.fcmp_ordered(">=", a, b), gives_mask=True)
