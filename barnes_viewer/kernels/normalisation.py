"""The last stage of every weighted mean: divide, clamp, mask, undo the centring, round."""

import math
from typing import NamedTuple

import numpy as np

from .jit import inlined, kernel
from .simd import LANES, Array, Vector, load, store, store_first, where, widen
from .threads import range_size, run_ranges

_MANTISSA_BITS = 52  # of float64
_NOT_FINITE = 0x7FF  # the exponent field of inf and NaN
_MIN_VALUES_PER_TASK = 65_536  # fewer are not worth another thread


class Normalisation(NamedTuple):
    """How the two sums become a value.

    The value is `offset + scale · Σwv / (Σw + damping)` where `Σw ≥ threshold`, and `fill_value` elsewhere.
    """

    offset: float
    scale: float
    #: The clamp: no true mean of the scaled values lies beyond `middle` ± limit, so round-off is cut off there.
    #: Infinity turns it off.
    limit: float
    threshold: float
    damping: float = 0.0
    fill_value: float = math.nan
    #: The factor of Σw in the divisor. With 0, and a damping of 1, the result is the sum Σwv itself.
    normalising: float = 1.0
    middle: float = 0.0

    def for_weights_times(self, factor: float) -> "Normalisation":
        """Return the normalisation that gives the same values once every weight is multiplied by `factor`."""
        return self._replace(threshold=self.threshold * factor, damping=self.damping * factor)


class Output(NamedTuple):
    """Flat storage for a float32 or a float64 result. The other array is empty, so one compiled kernel serves both."""

    single: Array
    double: Array

    @classmethod
    def of(cls, array: Array) -> "Output":
        """Return the output that writes into a contiguous array."""
        flat = array.reshape(-1)
        if array.dtype == np.float32:
            return cls(single=flat, double=np.empty(0))
        return cls(single=np.empty(0, np.float32), double=flat)


@inlined
def divide(numerator: Vector, denominator: Vector, normalisation: Normalisation) -> Vector:
    """Turn a vector of each sum into float64 values, as `Normalisation` describes."""
    lowest, highest = normalisation.middle - normalisation.limit, normalisation.middle + normalisation.limit
    mean = numerator / (denominator * normalisation.normalising + normalisation.damping)
    clamped = where(mean > highest, highest, where(mean < lowest, lowest, mean))
    defined = denominator >= normalisation.threshold
    return where(defined, widen(clamped) * normalisation.scale + normalisation.offset, normalisation.fill_value)


@inlined
def divide_singles(numerator: Vector, denominator: Vector, normalisation: Normalisation) -> Vector:
    """Return the values of `divide` in float32. It is quicker, because it does without float64.

    The normalisation must be that of a mean, with 1 for `normalising`. If float32 holds its offset exactly, the values
    are correctly rounded. Otherwise the rest of the offset is added first.
    """
    lowest, highest = normalisation.middle - normalisation.limit, normalisation.middle + normalisation.limit
    mean = numerator / (denominator + normalisation.damping)
    mean = where(mean > highest, highest, mean)
    mean = where(mean < lowest, lowest, mean)
    offset = np.float32(normalisation.offset)
    values = (mean * normalisation.scale + (normalisation.offset - offset)) + offset
    return where(denominator >= normalisation.threshold, values, normalisation.fill_value)


@inlined
def write_values(output: Output, index: int, remaining: int, values: Vector, lanes: int) -> None:
    """Write a vector of `lanes` values from `index` on, or only the first `remaining` of them at the end of a row."""
    if len(output.single):
        if remaining >= lanes:
            store(output.single, index, values)
        else:
            store_first(output.single, index, values, remaining)
    elif remaining >= lanes:
        store(output.double, index, values)
    else:
        store_first(output.double, index, values, remaining)


@kernel
def divide_rows(sums: Array, width: int, normalisation: Normalisation, output: Output, start: int) -> None:
    """Divide `sums[row, numerator or denominator, column]`, and write the values from flat index `start` on.

    The rows of the sums are padded from `width` to whole vectors.
    """
    pitch = sums.shape[2]
    for row in range(sums.shape[0]):
        for column in range(0, width, LANES):
            at = 2 * row * pitch + column
            values = divide(load(sums, at), load(sums, at + pitch), normalisation)
            write_values(output, start + row * width + column, width - column, values, LANES)


@kernel
def _round_bits(patterns: Array, bits: int) -> None:
    """Round away the lowest bits of float64 values that are viewed as integers. Ties go to even."""
    dropped = (1 << bits) - 1
    for i in range(len(patterns)):
        pattern = patterns[i]
        lowest_kept_bit = (pattern >> bits) & 1
        rounded = (pattern + (dropped >> 1) + lowest_kept_bit) & ~dropped
        overflows = (rounded >> _MANTISSA_BITS) & _NOT_FINITE == _NOT_FINITE
        not_finite = (pattern >> _MANTISSA_BITS) & _NOT_FINITE == _NOT_FINITE
        patterns[i] = pattern if overflows or not_finite else rounded


def quantize(values: Array, bits: int) -> None:
    """Round away the lowest mantissa bits of contiguous float64 values, in place."""
    if bits:
        patterns = values.reshape(-1).view(np.int64)
        size = max(range_size(len(patterns)), _MIN_VALUES_PER_TASK)
        run_ranges(len(patterns), size, lambda start, stop: _round_bits(patterns[start:stop], bits))
