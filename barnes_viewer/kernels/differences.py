"""How far two fields lie apart."""

import math

from .jit import kernel
from .simd import Array


@kernel
def difference_sums(one: Array, other: Array) -> tuple[int, float, float]:
    """Return the count, the sum of squares and the largest size of the differences, where both fields are defined."""
    count = 0
    squares = 0.0
    largest = 0.0
    for row in range(one.shape[0]):
        for column in range(one.shape[1]):
            difference = one[row, column] - other[row, column]
            if not math.isnan(difference):
                count += 1
                squares += difference * difference
                largest = max(largest, abs(difference))
    return count, squares, largest
