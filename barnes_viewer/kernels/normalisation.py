"""The last step of every weighted mean: divide, clamp, mask, undo the centring, round."""

import math
from typing import NamedTuple

import numpy as np

from .jit import inlined, kernel
from .simd import LANES, Array, Vector, lane, load, store, where, widen
from .threads import run_ranges, share_of


class Normalisation(NamedTuple):
    """`offset + scale · Σwv / (Σw + damping)` where `Σw ≥ threshold`, and `fill_value` elsewhere."""

    offset: float
    scale: float
    #: The clamp: no true mean of the scaled values lies beyond ±limit, so round-off is cut off there.
    #: Infinity turns it off.
    limit: float
    threshold: float
    damping: float = 0.0
    fill_value: float = math.nan
    #: 0 leaves Σw out of the divisor, to get at the sums themselves.
    normalising: float = 1.0

    def for_weights_times(self, factor: float) -> "Normalisation":
        return self._replace(threshold=self.threshold * factor, damping=self.damping * factor)


class Output(NamedTuple):
    """Flat storage for a result. One of the two is empty, so one compiled kernel serves both."""

    single: Array
    double: Array

    @classmethod
    def of(cls, array: Array) -> "Output":
        flat = array.reshape(-1)
        return cls(flat, np.empty(0)) if array.dtype == np.float32 else cls(np.empty(0, np.float32), flat)


@inlined
def divide(numerator: Vector, denominator: Vector, normalisation: Normalisation) -> Vector:
    mean = numerator / (denominator * normalisation.normalising + normalisation.damping)
    mean = where(
        mean > normalisation.limit, normalisation.limit, where(mean < -normalisation.limit, -normalisation.limit, mean)
    )
    return where(
        denominator >= normalisation.threshold,
        widen(mean) * normalisation.scale + normalisation.offset,
        normalisation.fill_value,
    )


@inlined
def emit(output: Output, index: int, room: int, values: Vector, lanes: int) -> None:
    """Write the vector's lanes from `index` on, but no more than `room` of them."""
    if room >= lanes:
        if len(output.single):
            store(output.single, index, values)
        else:
            store(output.double, index, values)
    else:
        for i in range(room):
            if len(output.single):
                output.single[index + i] = lane(values, i)
            else:
                output.double[index + i] = lane(values, i)


@kernel
def divide_rows(sums: Array, width: int, normalisation: Normalisation, output: Output, start: int) -> None:
    """Finish `sums[row, numerator or denominator, column]` into the output from index `start` on."""
    pitch = sums.shape[2]
    for row in range(sums.shape[0]):
        for column in range(0, width, LANES):
            at = 2 * row * pitch + column
            values = divide(load(sums, at), load(sums, at + pitch), normalisation)
            emit(output, start + row * width + column, width - column, values, LANES)


@kernel
def _round_bits(patterns: Array, bits: int) -> None:
    low = (1 << bits) - 1
    for i in range(len(patterns)):
        pattern = patterns[i]
        rounded = (pattern + (low >> 1) + ((pattern >> bits) & 1)) & ~low  # ties go to even
        patterns[i] = pattern if (rounded >> 52) & 0x7FF == 0x7FF or (pattern >> 52) & 0x7FF == 0x7FF else rounded


def quantize(values: Array, bits: int) -> None:
    """Round away the lowest mantissa bits of contiguous float64 values, in place."""
    if bits:
        patterns = values.reshape(-1).view(np.int64)
        size = max(share_of(len(patterns)), 65536)
        run_ranges(len(patterns), size, lambda start, stop: _round_bits(patterns[start:stop], bits))
