"""Each SIMD operation against NumPy, for both vector types."""

import itertools

import numpy as np
import pytest
from numba.core.errors import TypingError
from numpy.testing import assert_array_equal

from barnes_viewer.kernels import simd
from barnes_viewer.kernels.jit import inlined, kernel
from barnes_viewer.kernels.simd import any_lane, lane, lane_sum, load, store, where

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")  # NumPy's, about NaN and overflow
UNTOUCHED = -77.0


@pytest.fixture(params=[np.float64, np.float32])
def dtype(request):
    return request.param


@pytest.fixture
def lanes(dtype):
    return simd.LANES if dtype == np.float64 else simd.SINGLE_LANES


def special_values(dtype):
    """Return 17 values. That is prime, so in a repeated list each of them visits every lane."""
    limits = np.finfo(dtype)
    extremes = [limits.max, limits.min, limits.tiny, limits.smallest_subnormal, limits.eps, 1 + limits.eps]
    return np.array([np.nan, np.inf, -np.inf, 0.0, -0.0, 1.0, -1.0, 0.1, -2.5, 3.0, 1e10, *extremes], dtype)


def every_pair(dtype, lanes):
    """Return two arrays that hold every pair of special values in every lane."""
    values = special_values(dtype)
    left, right = np.meshgrid(values, values)
    return np.tile(left.ravel(), lanes), np.tile(right.ravel(), lanes)


def assert_identical(actual, expected):
    """Compare exactly, including the sign of zero."""
    assert_array_equal(actual, expected)
    defined = ~np.isnan(expected)
    assert_array_equal(np.signbit(actual[defined]), np.signbit(expected[defined]))


@inlined
def apply_operators(a, b, result, at):
    pitch = result.shape[1]
    store(result, at, a + b)
    store(result, at + pitch, a - b)
    store(result, at + 2 * pitch, a * b)
    store(result, at + 3 * pitch, a / b)
    store(result, at + 4 * pitch, where(a < b, 1.0, 0.0))
    store(result, at + 5 * pitch, where(a <= b, 1.0, 0.0))
    store(result, at + 6 * pitch, where(a > b, 1.0, 0.0))
    store(result, at + 7 * pitch, where(a >= b, 1.0, 0.0))
    total = difference = product = a
    total += b
    difference -= b
    product *= b
    store(result, at + 8 * pitch, total)
    store(result, at + 9 * pitch, difference)
    store(result, at + 10 * pitch, product)


def numpy_operators(a, b):
    return np.array([a + b, a - b, a * b, a / b, a < b, a <= b, a > b, a >= b, a + b, a - b, a * b], np.float64)


@kernel
def operators_on_vectors(left, right, lanes, result):
    for at in range(0, len(left), lanes):
        apply_operators(load(left, at), load(right, at), result, at)


@kernel
def operators_with_a_scalar(values, scalar, lanes, scalar_right, scalar_left):
    for at in range(0, len(values), lanes):
        apply_operators(load(values, at), scalar, scalar_right, at)
        apply_operators(scalar, load(values, at), scalar_left, at)


def test_operators_on_two_vectors(dtype, lanes):
    left, right = every_pair(dtype, lanes)
    expected = numpy_operators(left, right)
    result = np.empty_like(expected)
    operators_on_vectors(left, right, lanes, result)
    assert_identical(result, expected)


@pytest.mark.parametrize("scalar", [0.1, -0.0, np.inf, np.nan, 1e300, 3])
def test_a_scalar_on_either_side_takes_the_vectors_precision(dtype, lanes, scalar):
    values = np.tile(special_values(dtype), lanes)
    scalar_right, scalar_left = np.empty((2, 11, len(values)))
    operators_with_a_scalar(values, scalar, lanes, scalar_right, scalar_left)
    assert_identical(scalar_right, numpy_operators(values, dtype(scalar)))
    assert_identical(scalar_left, numpy_operators(dtype(scalar), values))


@kernel
def copy_vector(source, start, target, at):
    simd.prefetch(target, at)
    store(target, at, load(source, start))


@pytest.mark.parametrize("target_type", [np.float64, np.float32])
def test_loads_and_stores_convert_and_touch_only_their_lanes_at_any_offset(dtype, lanes, target_type):
    source = np.tile(special_values(dtype), (2, 1))
    for start, at in itertools.product(range(source.size - lanes + 1), [0, 1, 40 - lanes]):
        target = np.full(40, UNTOUCHED, target_type)
        expected = target.copy()
        expected[at : at + lanes] = source.ravel()[start : start + lanes]
        copy_vector(source, start, target, at)
        assert_identical(target, expected)


def test_an_array_with_gaps_is_refused():
    whole = np.zeros(32)
    with pytest.raises(TypingError):
        copy_vector(whole[::2], 0, whole, 0)
    with pytest.raises(TypingError):
        copy_vector(whole, 0, whole[::2], 0)


@kernel
def choose(left, right, lanes, result):
    pitch = result.shape[1]
    for at in range(0, len(left), lanes):
        a, b = load(left, at), load(right, at)
        store(result, at, where(a < b, a, b))
        store(result, at + pitch, where(a < b, a, 0.1))
        store(result, at + 2 * pitch, where(a < b, 0.1, b))
        store(result, at + 3 * pitch, where(a < b, 0.1, np.nan))


def test_where_chooses_among_vectors_and_scalars(dtype, lanes):
    left, right = every_pair(dtype, lanes)
    result = np.empty((4, len(left)))
    choose(left, right, lanes, result)
    choices = [(left, right), (left, 0.1), (0.1, right), (0.1, np.nan)]
    assert_identical(result, np.array([np.where(left < right, *choice) for choice in choices]))


@kernel
def one_operand(values, lanes, roots, widened, powers):
    for at in range(0, len(values), lanes):
        vector = load(values, at)
        store(roots, at, simd.sqrt(vector))
        store(widened, at, simd.widen(vector) / 3)
        store(powers, at, simd.low_bits_as_exponent(vector))


def test_sqrt_widen_and_the_shift_into_the_exponent(dtype, lanes):
    values = np.tile(special_values(dtype), lanes)
    roots, widened, powers = np.empty((3, len(values)))
    one_operand(values, lanes, roots, widened, powers)
    assert_identical(roots, np.sqrt(values))
    assert_identical(widened, values.astype(np.float64) / 3)
    bits = values.view(f"u{values.itemsize}")
    assert_identical(powers, (bits << np.finfo(dtype).nmant).view(dtype))


@kernel
def constants(scalar, as_doubles, as_singles, numbers):
    store(as_doubles, 0, simd.doubles(scalar))
    store(as_singles, 0, simd.singles(scalar))
    store(numbers, 0, simd.lane_numbers())


@pytest.mark.parametrize("scalar", [0.1, -0.0, -np.inf, np.nan, 1e300, 3])
def test_constant_vectors(scalar):
    as_doubles, as_singles, numbers = np.full((3, 17), UNTOUCHED)
    constants(scalar, as_doubles, as_singles, numbers)
    assert_identical(as_doubles, np.array(8 * [scalar] + 9 * [UNTOUCHED]))
    assert_identical(as_singles, np.array(16 * [np.float32(scalar)] + [UNTOUCHED]))
    assert_identical(numbers, np.array([*range(8)] + 9 * [UNTOUCHED]))


@kernel
def reductions(values, index):
    vector = load(values, 0)
    return lane(vector, index), lane_sum(vector), any_lane(vector > 0)


@pytest.mark.parametrize("odd_one", [0.5, -0.5, np.inf, -np.inf, np.nan])
def test_each_lane_can_be_read_summed_and_tested(dtype, lanes, odd_one):
    for index in range(lanes):
        values = -(2 ** np.arange(lanes)).astype(dtype)  # their sum is exact in any order
        values[index] = odd_one
        assert_array_equal(reductions(values, index), [odd_one, values.sum(), odd_one > 0])


def test_opposite_infinities_sum_to_nan(dtype, lanes):
    values = np.zeros(lanes, dtype)
    values[[0, -1]] = np.inf, -np.inf
    _, total, _ = reductions(values, 0)
    assert np.isnan(total)


@pytest.mark.parametrize("shape", [(1,), (3, 5), (2, 2, 16)])
def test_aligned_arrays_start_on_a_cache_line(dtype, shape):
    arrays = [simd.aligned(shape, dtype, zeroed=True) for _ in range(20)]
    for array in arrays:
        assert array.ctypes.data % 64 == 0
        assert array.flags.c_contiguous
        assert_array_equal(array, np.zeros(shape, dtype), strict=True)
