"""Choosing the type of a result, and rounding its lowest bits away."""

import numpy as np

from ..kernels.normalisation import quantize
from ..model.arrays import Array
from ..model.stations import Stations
from .method import FLOAT32_BITS, Method

# float32 spans 1e-38 to 3e38. These leave a margin for results that are smaller or larger than any value.
_SMALLEST_FOR_FLOAT32 = 1e-25
_LARGEST_FOR_FLOAT32 = 1e35


def result_type(method: Method, stations: Stations) -> type:
    """Return float32 if the method rounds to its precision and the values are within its range, or else float64."""
    largest = max(-stations.values.min(), stations.values.max())
    is_in_range = largest == 0 or _SMALLEST_FOR_FLOAT32 < largest < _LARGEST_FOR_FLOAT32
    return np.float32 if method.rounded_bits == FLOAT32_BITS and is_in_range else np.float64


def rounded(values: Array, method: Method, dtype: type) -> Array:
    """Return the values rounded as the method asks, in the `result_type`. The array may be changed in place."""
    if dtype is np.float32:
        return values.astype(np.float32, copy=False)
    quantize(values, method.rounded_bits)
    return values
