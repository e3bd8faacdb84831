"""SIMD operations on neighbouring pixels, to go with those of `simd`.

A pixel is 0xAARRGGBB. Lines and labels are painted in blocks of 8 pixels, and whole rows in spans of as many as the
processor can shuffle in one step. So an image's rows are padded to a multiple of `SPAN`.
"""

import functools
from typing import Any

from llvmlite import ir
from numba.core import config, types
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic

from .bounds import generate_check
from .simd import LANES, SINGLE_LANES, VectorType


def _target_features() -> list[str]:
    """Return the features of the processor that Numba compiles for, which NUMBA_CPU_NAME may set apart from this one.

    They are part of each cached kernel's key. So a kernel is never loaded for rows that are padded to another span.
    """
    chosen: str | None = vars(config)["CPU_FEATURES"]
    features: str = get_host_cpu_features() if chosen is None else chosen
    return features.split(",")


BLOCK = LANES
SPAN = SINGLE_LANES if "+avx512f" in _target_features() else BLOCK
#: A blend of this amount replaces the pixel.
FULL = 256
_OPAQUE = 0xFF000000
_RED_AND_BLUE = 0xFF00FF  # far enough apart to be blended in one multiplication
_GREEN = 0xFF00
_HALVES = 0x80_0080  # added to two channels in 256ths, they round them
_INT32 = ir.IntType(32)
_BYTES = ir.VectorType(ir.IntType(8), BLOCK)


def _integers_like(vector: Any) -> Any:
    """Return LLVM's type for as many 32-bit integers as a vector has lanes."""
    return ir.VectorType(_INT32, vector.type.count)


def _constant(number: int, like: Any) -> Any:
    return _integers_like(like)([number] * like.type.count)


def _repeated(builder: Any, number: Any, like: Any) -> Any:
    """Generate a vector with a number in each of as many lanes as another vector has."""
    empty = ir.VectorType(number.type, like.type.count)(ir.Undefined)
    in_first_lane = builder.insert_element(empty, number, _INT32(0))
    return builder.shuffle_vector(in_first_lane, in_first_lane, _constant(0, like))


def _load(context: Any, builder: Any, array: Any, index: Any, vector_type: Any) -> Any:
    generate_check(context, builder, array, index, vector_type.count)
    address = builder.bitcast(builder.gep(array.data, [index]), vector_type.as_pointer())
    return builder.load(address, align=1, typ=vector_type)


def _loading(array: Any, lanes: int) -> Any:
    """Return the signature and the code generator of an intrinsic that reads so many elements."""
    if array.layout != "C":
        return None
    vector_type = VectorType(array.dtype, lanes)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        elements = context.make_array(array)(context, builder, arguments[0])
        return _load(context, builder, elements, arguments[1], context.get_value_type(vector_type))

    return vector_type(array, types.intp), generate


@intrinsic
def load_block(typing_context: Any, array: Any, index: Any) -> Any:
    """Read a block of a C-contiguous array, from a flat index on."""
    return _loading(array, BLOCK)


@intrinsic
def load_span(typing_context: Any, array: Any, index: Any) -> Any:
    """Read a span of a C-contiguous array, from a flat index on."""
    return _loading(array, SPAN)


@intrinsic
def take(typing_context: Any, table: Any, indices: Any, before: Any) -> Any:
    """Return `table[indices]` for a vector of int32.

    It is quick if all lie within one vector of the table, which begins `before` places ahead of the first index. One
    load and a shuffle then replace a load for each lane.
    """
    if table.layout != "C":
        return None
    lanes = indices.lanes
    vector_type = VectorType(table.dtype, lanes)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        elements = context.make_array(table)(context, builder, arguments[0])
        block_type = context.get_value_type(vector_type)
        size_type = elements.nitems.type
        first = builder.sub(builder.extract_element(arguments[1], _INT32(0)), arguments[2])
        first = builder.select(builder.icmp_signed("<", first, _INT32(0)), _INT32(0), first)
        offsets = builder.sub(arguments[1], _repeated(builder, first, arguments[1]))
        start = builder.zext(first, size_type)
        strays = builder.bitcast(builder.icmp_unsigned(">=", offsets, _constant(lanes, offsets)), ir.IntType(lanes))
        fits = builder.icmp_signed("<=", start, builder.sub(elements.nitems, size_type(lanes)))
        are_neighbours = builder.and_(fits, builder.icmp_unsigned("==", strays, strays.type(0)))

        shuffled = gathered = block_type(ir.Undefined)
        with builder.if_else(are_neighbours, likely=True) as (near, scattered):
            with near:
                neighbours = _load(context, builder, elements, start, block_type)
                for lane in map(_INT32, range(lanes)):
                    element = builder.extract_element(neighbours, builder.extract_element(offsets, lane))
                    shuffled = builder.insert_element(shuffled, element, lane)
                after_shuffle = builder.block
            with scattered:
                for lane in map(_INT32, range(lanes)):
                    index = builder.sext(builder.extract_element(arguments[1], lane), size_type)
                    generate_check(context, builder, elements, index, count=1)
                    gathered = builder.insert_element(gathered, builder.load(builder.gep(elements.data, [index])), lane)
                after_gather = builder.block
        result = builder.phi(block_type)
        result.add_incoming(shuffled, after_shuffle)
        result.add_incoming(gathered, after_gather)
        return result

    return vector_type(table, indices, types.int32), generate


@intrinsic
def is_nan(typing_context: Any, vector: Any) -> Any:
    """Return the mask of the lanes that are NaN."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fcmp_unordered("!=", arguments[0], arguments[0])

    return VectorType(types.boolean, vector.lanes)(vector), generate


@intrinsic
def clamp(typing_context: Any, vector: Any, highest: Any) -> Any:
    """Limit each lane to the range from 0 to `highest`. NaN becomes 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = arguments[0]
        zeros = values.type([0.0] * vector.lanes)
        limits = _repeated(builder, arguments[1], values)
        values = builder.select(builder.fcmp_ordered(">", values, zeros), values, zeros)
        return builder.select(builder.fcmp_ordered("<", values, limits), values, limits)

    return vector(vector, vector.element), generate


@intrinsic
def truncate(typing_context: Any, vector: Any) -> Any:
    """Convert each lane to int32, by dropping its fraction."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fptosi(arguments[0], _integers_like(arguments[0]))

    return VectorType(types.int32, vector.lanes)(vector), generate


@intrinsic
def round_down(typing_context: Any, vector: Any) -> Any:
    """Drop the fraction of each lane, which must fit in int32. The lanes keep their type."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sitofp(builder.fptosi(arguments[0], _integers_like(arguments[0])), arguments[0].type)

    return vector(vector), generate


@intrinsic
def blend(typing_context: Any, pixels: Any, colours: Any, amounts: Any) -> Any:
    """Mix one colour, or one for each lane, into opaque pixels. The amounts are 256ths, and lose their fractions."""
    is_one_colour = not isinstance(colours, VectorType)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        constant = functools.partial(_constant, like=arguments[0])
        added = _repeated(builder, arguments[1], arguments[0]) if is_one_colour else arguments[1]
        amount = builder.fptosi(arguments[2], _integers_like(arguments[0]))
        rest = builder.sub(constant(FULL), amount)
        result = constant(_OPAQUE)
        for channels in map(constant, (_RED_AND_BLUE, _GREEN)):
            new_part = builder.mul(builder.and_(added, channels), amount)
            old_part = builder.mul(builder.and_(arguments[0], channels), rest)
            mixed = builder.lshr(builder.add(new_part, old_part), constant(8))
            result = builder.or_(result, builder.and_(mixed, channels))
        return result

    return pixels(pixels, types.uint32 if is_one_colour else colours, amounts), generate


@intrinsic
def mix(typing_context: Any, first: Any, second: Any, amounts: Any) -> Any:
    """Return the translucent pixels that lie so many whole 256ths of the way from the first to the second."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        constant = functools.partial(_constant, like=arguments[0])
        amount = builder.fptosi(arguments[2], _integers_like(arguments[0]))
        rest = builder.sub(constant(FULL), amount)
        two_channels = constant(_RED_AND_BLUE)
        result = constant(0)
        for shift in map(constant, (0, 8)):
            old, new = (builder.and_(builder.lshr(pixels, shift), two_channels) for pixels in arguments[:2])
            total = builder.add(builder.add(builder.mul(old, rest), builder.mul(new, amount)), constant(_HALVES))
            mixed = builder.and_(builder.lshr(total, constant(8)), two_channels)
            result = builder.or_(result, builder.shl(mixed, shift))
        return result

    return first(first, second, amounts), generate


@intrinsic
def lay_over(typing_context: Any, pixels: Any, upper: Any) -> Any:
    """Lay translucent pixels, whose colours are premultiplied by their alpha, over opaque ones."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        constant = functools.partial(_constant, like=arguments[0])
        rest = builder.sub(constant(FULL), builder.lshr(arguments[1], constant(24)))
        result = builder.or_(arguments[1], constant(_OPAQUE))
        for channels in map(constant, (_RED_AND_BLUE, _GREEN)):
            dimmed = builder.lshr(builder.mul(builder.and_(arguments[0], channels), rest), constant(8))
            result = builder.add(result, builder.and_(dimmed, channels))
        return result

    return pixels(pixels, upper), generate


@intrinsic
def pixel_middles(typing_context: Any) -> Any:
    """Return 0.5, 1.5, … 7.5 as float32: the x of each pixel's middle within its block."""
    vector_type = VectorType(types.float32, BLOCK)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_value_type(vector_type)([lane + 0.5 for lane in range(BLOCK)])

    return vector_type(), generate


@intrinsic
def bytes_of(typing_context: Any, word: Any) -> Any:
    """Return the 8 bytes of a uint64 as a vector of float32."""
    vector_type = VectorType(types.float32, BLOCK)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.uitofp(builder.bitcast(arguments[0], _BYTES), context.get_value_type(vector_type))

    return vector_type(types.uint64), generate


@intrinsic
def raise_bytes(typing_context: Any, word: Any, least: Any) -> Any:
    """Return a uint64 with each of its bytes raised to at least the whole part of a vector's lane, from 0 to 255."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        old = builder.bitcast(arguments[0], _BYTES)
        new = builder.trunc(builder.fptosi(arguments[1], _integers_like(arguments[1])), _BYTES)
        return builder.bitcast(builder.select(builder.icmp_unsigned(">", new, old), new, old), arguments[0].type)

    return types.uint64(types.uint64, least), generate


@intrinsic
def bits_of(typing_context: Any, mask: Any) -> Any:
    """Return a uint64 with a bit for each lane in which a mask holds, from the lowest bit up."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.zext(builder.bitcast(arguments[0], ir.IntType(mask.lanes)), ir.IntType(64))

    return types.uint64(mask), generate


@intrinsic
def lowest_bit(typing_context: Any, word: Any) -> Any:
    """Return the number of the lowest bit that is set in a uint64."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.uint64(types.uint64), generate
